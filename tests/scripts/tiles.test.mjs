import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./page.mjs";

/** A view of 200 pixels, whose images are only listed. */
function view(centre, zoom, source = {}) {
  const images = [];
  const clock = { now: 1e6 };
  class Image {
    constructor() {
      images.push(this);
    }
  }
  const page = open(["maps/tiles.js", "maps/base.js"], { globals: { Image } });
  const [BaseMap, MapTiles] = page.get("[BaseMap, MapTiles]");
  page.get("Date").now = () => clock.now;
  const scale = (256 * 2 ** zoom) / 360;
  const map = Object.assign(Object.create(BaseMap.prototype), { centre, scale, width: 200, height: 200 });
  const tiles = new MapTiles(map, { url: "{z}/{x}/{y}", min_zoom: 0, max_zoom: 19, ...source }, () => {});
  tiles.fetch();
  return { tiles, images, clock, asked: () => images.map(({ src }) => src) };
}

test("columns start again past the date line, and rows may count from the south", () => {
  assert.deepEqual(view([180, 22.5], 3).asked(), ["3/7/3", "3/0/3"]);
  assert.deepEqual(view([22.5, 22.5], 3, { url: "{z}/{x}/{-y}" }).asked(), ["3/4/4"]);
});

test("the finest tiles are stretched only so far, and none is asked for above the coarsest", () => {
  assert.deepEqual(view([22.5, 22.5], 6, { max_zoom: 3 }).asked(), ["3/4/3"]);
  assert.deepEqual(view([22.5, 22.5], 7, { max_zoom: 3 }).asked(), []);
  assert.deepEqual(view([22.5, 22.5], 3, { min_zoom: 4 }).asked(), []);
});

test("a failing server is asked for three coarser tiles, and then left alone for a minute", () => {
  const { tiles, images, clock, asked } = view([5.625, 5.625], 5);
  for (const image of images) image.onerror();
  tiles.fetch();
  assert.deepEqual(asked(), ["5/16/15", "4/8/7", "3/4/3", "2/2/1"]);
  clock.now += 61_000;
  tiles.fetch();
  assert.deepEqual(asked().slice(4), ["5/16/15"]);
});
