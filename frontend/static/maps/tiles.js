"use strict";

/** @typedef {{url: string, credit: string, min_zoom: number, max_zoom: number}} TileSource */
/** @typedef {{z: number, x: number, y: number}} Tile */

/** Street tiles. Where one is missing, a coarser one stands in, or else the built-in map shows. */
// biome-ignore lint/correctness/noUnusedVariables: ground.js uses it
class MapTiles {
  static SIZE = 256;
  static COARSER = 3; // levels; any more and it would be a blur
  static KEPT = 400;
  static RETRY = 60_000; // milliseconds

  /** @param {any} map @param {TileSource} source @param {() => void} arrived */
  constructor(map, source, arrived) {
    this.map = map;
    this.source = source;
    this.arrived = arrived;
    /** @type {Map<string, {image: HTMLImageElement, ready?: boolean, failedAt?: number}>} */
    this.known = new Map();
    this.timer = 0;
    /** Pixels a degree, at which roofs show or the finest tiles begin to blur. */
    this.closest = (MapTiles.SIZE * 2 ** Math.min(18, source.max_zoom + MapTiles.COARSER)) / 360;
  }

  /** The tiles under the view, each with its box. Columns run on past the date line. */
  inView() {
    const { map, source } = this;
    const wanted = Math.max(0, Math.round(Math.log2((360 * map.scale) / MapTiles.SIZE)));
    if (wanted < source.min_zoom || wanted > source.max_zoom + MapTiles.COARSER) return [];
    const z = Math.min(wanted, source.max_zoom);
    const side = 360 / 2 ** z;
    const cell = (/** @type {number[]} */ [x, y]) => [(x + 180) / side, (180 - y) / side].map(Math.floor);
    const corner = (/** @type {number} */ x, /** @type {number} */ y) =>
      map.toPixel([x * side - 180, 180 - y * side]).map(Math.round);
    const [[x0, y0], [x1, y1]] = [cell(map.toPoint([0, 0])), cell(map.toPoint([map.width, map.height]))];
    const tiles = [];
    for (let y = Math.max(0, y0); y <= Math.min(2 ** z - 1, y1); y++) {
      for (let x = x0; x <= x1; x++) {
        const [[left, top], [right, bottom]] = [corner(x, y), corner(x + 1, y + 1)];
        tiles.push({ z, x: x & (2 ** z - 1), y, box: { left, top, right, bottom } });
      }
    }
    return tiles;
  }

  /** Returns the boxes that it covered. @param {CanvasRenderingContext2D} context */
  paint(context) {
    // Tiles are asked for once the view rests, so that a zoom does not fetch each level on its way.
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.fetch(), 100);
    return this.inView().flatMap(({ box, ...tile }) => {
      const found = this.#ancestry(tile).map((one) => this.known.get(this.#address(one)));
      const up = found.findIndex((entry) => entry?.ready);
      const image = found[up]?.image;
      if (!image) return [];
      const part = image.naturalWidth / 2 ** up;
      const [left, top] = [tile.x, tile.y].map((index) => (index % 2 ** up) * part);
      const [width, height] = [box.right - box.left, box.bottom - box.top];
      context.drawImage(image, left, top, part, part, box.left, box.top, width, height);
      // Paler, so that vertiports and aircraft stand out.
      context.fillStyle = "#ffffff40";
      context.fillRect(box.left, box.top, width, height);
      return [box];
    });
  }

  fetch() {
    for (const tile of this.inView()) {
      const address = this.#ancestry(tile)
        .map((one) => this.#address(one))
        .find((one) => Date.now() - (this.known.get(one)?.failedAt ?? 0) > MapTiles.RETRY);
      if (address) this.#want(address);
    }
    for (const address of [...this.known.keys()].slice(0, -MapTiles.KEPT)) this.known.delete(address);
  }

  /** @param {string} address */
  #want(address) {
    let entry = this.known.get(address);
    if (!entry || entry.failedAt) {
      /** @type {{image: HTMLImageElement, ready?: boolean, failedAt?: number}} */
      const fresh = { image: new Image() };
      // Tile servers ask who uses them. They learn the site's address, and never the page's.
      fresh.image.referrerPolicy = "strict-origin";
      fresh.image.onload = () => {
        fresh.ready = true;
        this.arrived();
      };
      fresh.image.onerror = () => {
        fresh.failedAt = Date.now();
        this.fetch();
      };
      fresh.image.src = address;
      entry = fresh;
    }
    this.known.delete(address); // the last in the map are the last to be forgotten
    this.known.set(address, entry);
  }

  /** The tile, and then the coarser ones that hold it. @param {Tile} tile @returns {Tile[]} */
  #ancestry({ z, x, y }) {
    const length = Math.min(MapTiles.COARSER, z - this.source.min_zoom) + 1;
    return Array.from({ length }, (_, up) => ({ z: z - up, x: x >> up, y: y >> up }));
  }

  /** @param {Tile} tile */
  #address({ z, x, y }) {
    /** @type {Record<string, number>} */
    const values = { z, x, y, "-y": 2 ** z - 1 - y };
    return this.source.url.replace(/\{(z|x|-?y)\}/g, (_, name) => String(values[name]));
  }
}
