import assert from "node:assert/strict";
import { test } from "node:test";
import { open, plain } from "./page.mjs";

const [BaseMap, Labels] = open(["maps/labels.js", "maps/base.js"]).get("[BaseMap, Labels]");
const FRAME = [400, 300];
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const pairs = (items) => items.flatMap((a, n) => items.slice(n + 1).map((b) => [a, b]));
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

test("a place goes to a pixel and back, also across the date line", () => {
  const view = { land: { west: 178, east: 182 }, centre: [180, -17], scale: 200, width: 400, height: 300 };
  const map = Object.assign(Object.create(BaseMap.prototype), view);
  const pixel = map.toPixel(map.point({ latitude: -16.8, longitude: -179.5 }));
  const { latitude, longitude } = map.place(map.toPoint(pixel));
  assert.equal(pixel[0], 300);
  assert.ok(distance([latitude, longitude], [-16.8, -179.5]) < 1e-9);
});

test("a name gives Plotly no markup", () => {
  assert.equal(BaseMap.plain("<b>%{x}&"), "&#60;b&#62;&#37;{x}&#38;");
});

test("marks on one spot are parted, and one that has room stays", () => {
  const marks = [...Array(6).fill([200, 150]), [30, 30]].map((pixel) => ({ pixel, radius: 10 }));
  const pixels = Labels.spread(marks, FRAME);
  for (const [a, b] of pairs(pixels)) assert.ok(distance(a, b) >= 20);
  assert.ok(distance(pixels.at(-1), [30, 30]) < 0.1);
});

test("marks in a corner are not pushed out of the frame", () => {
  const pixels = Labels.spread(Array(4).fill({ pixel: [12, 12], radius: 10 }), FRAME);
  assert.ok(pixels.flat().every((value) => value >= 10));
});

test("names cover no mark and no other name, and one with no room is left out", () => {
  const mark = (x, y, width) => ({
    pixel: [x, y],
    radius: 10,
    boxes: [Labels.boxAt(x - 10, y - 10, 20, 20)],
    label: [width, 14],
  });
  const marks = [mark(15, 150, 80), mark(45, 150, 80), mark(75, 150, 80), mark(300, 50, 500)];
  const names = plain(Labels.placeLabels(marks, FRAME, []));
  assert.equal(names.pop(), null);
  assert.ok(names.every((box) => box.left >= 0));
  for (const [a, b] of pairs([...names, ...marks.flatMap(({ boxes }) => boxes)])) assert.ok(!overlap(a, b));
});
