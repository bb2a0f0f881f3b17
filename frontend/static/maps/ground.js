"use strict";

/** @typedef {{name: string, url: string, colour: string, credit: string}} LayerSource */
/** @typedef {{areas: MapOutlines, lines: MapOutlines, dots: number[][], words: Word[]}} LayerDrawing */
/** @typedef {LayerSource & {shown: boolean, drawing?: LayerDrawing}} Layer */

/**
 * What lies under a BaseMap: the built-in map, street tiles and the city's layers, on one canvas.
 * It is painted only when the view moves, so it costs nothing while aircraft fly over it.
 */
// biome-ignore lint/correctness/noUnusedVariables: base.js uses it
class MapGround {
  static COLOURS = { built: "#eae5d8", road: "#dccfb2", shore: "#a9c3d6", river: "#a5c6e0" };
  static SOURCES = [
    ["© OpenStreetMap", "https://www.openstreetmap.org/copyright"],
    ["GeoNames", "https://www.geonames.org/"],
    ["GSHHG"],
    ["Natural Earth"],
  ];

  /** @param {any} map @param {{name?: string}[]} places */
  constructor(map, places) {
    /** A replay's file has no settings, and so asks no server for anything. @type {{tiles?: TileSource?, layers?: LayerSource[]}} */
    const { tiles, layers = [] } = JSON.parse(document.getElementById("map-settings")?.textContent ?? "{}");
    const { land, low, high } = map;
    this.map = map;
    this.canvas = map.element.appendChild(document.createElement("canvas"));
    Object.assign(this.canvas, { className: "basemap-ground", ariaHidden: "true" });
    this.origin = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
    this.outlines = Object.fromEntries(
      ["rings", "built", "rivers", "streams", "roads"].map((name) => [
        name,
        new MapOutlines(land[name] ?? [], this.origin, name === "rings" || name === "built"),
      ]),
    );
    this.font = BaseMap.token("font");
    this.colours = { ...MapGround.COLOURS, land: BaseMap.token("land"), water: BaseMap.token("water") };
    const named = new Set(places.map((place) => place.name)); // a vertiport may be called after its town
    this.words = this.#words(land).filter((word) => !named.has(word.text));
    this.tiles = tiles ? new MapTiles(map, tiles, () => this.repaint()) : null;
    /** Pixels a degree. Streets are worth a closer look. */
    this.closest = Math.max(60_000, this.tiles?.closest ?? 0);
    /** @type {{point: number[], width: number, height: number}[]} */
    this.clear = [];
    this.due = false;
    this.layers = layers.map((source) => this.#addLayer(source));
    this.#addCredits([tiles?.credit, ...layers.map((layer) => layer.credit)]);
  }

  /** Keep names off these boxes, which from now on move with the map. @param {PixelBox[]} boxes */
  keepClear(boxes) {
    const clear = boxes.map(({ left, top, right, bottom }) => ({
      point: this.map.toPoint([(left + right) / 2, (top + bottom) / 2]),
      width: right - left,
      height: bottom - top,
    }));
    if (JSON.stringify(clear) !== JSON.stringify(this.clear)) this.repaint();
    this.clear = clear;
  }

  repaint() {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame(() => {
      this.due = false;
      this.#paint();
    });
  }

  #paint() {
    const { map, canvas } = this;
    const taken = this.clear.map(({ point, width, height }) => {
      const [x, y] = map.toPixel(point);
      return Labels.boxAt(x - width / 2, y - height / 2, width, height);
    });
    const ratio = Math.min(2, devicePixelRatio);
    const [width, height] = [map.width, map.height].map((pixels) => Math.round(pixels * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.reset();
    context.scale(ratio, ratio);
    context.lineJoin = "round";
    this.#inDegrees(context, () => this.#paintLand(context));
    const streets = this.tiles?.paint(context);
    const layers = this.layers.flatMap(({ shown, drawing, colour }) =>
      shown && drawing ? [{ ...drawing, colour }] : [],
    );
    for (const layer of layers) this.#paintLayer(context, layer);
    const lettering = new MapLettering(map, context, [...map.controls(), ...taken]);
    lettering.write(layers.flatMap((layer) => layer.words));
    lettering.write(this.words, streets); // tiles have names of their own
  }

  /** @param {CanvasRenderingContext2D} context @param {() => void} paint */
  #inDegrees(context, paint) {
    const [x, y] = this.map.toPixel(this.origin);
    context.save();
    context.transform(this.map.scale, 0, 0, -this.map.scale, x, y);
    paint();
    context.restore();
  }

  /** @param {CanvasRenderingContext2D} context @param {MapOutlines} outlines @param {string} colour @param {number} pixels */
  #stroke(context, outlines, colour, pixels) {
    Object.assign(context, { strokeStyle: colour, lineWidth: pixels / this.map.scale });
    context.stroke(outlines.at(this.map.scale));
  }

  /** @param {CanvasRenderingContext2D} context */
  #paintLand(context) {
    const { map, colours, outlines } = this;
    const [width, height] = [map.high[0] - map.low[0], map.high[1] - map.low[1]];
    const sheet = new Path2D();
    sheet.rect(-width / 2, -height / 2, width, height);
    const water = new Path2D(sheet);
    water.addPath(outlines.rings.at(map.scale));
    const fill = (/** @type {Path2D} */ path, /** @type {string} */ colour) => {
      context.fillStyle = colour;
      context.fill(path, "evenodd");
    };
    const broad = Math.max(1, Math.min(5, map.scale / 350)); // pixels, for a river about 200 m across
    context.clip(sheet);
    fill(sheet, colours.land);
    fill(outlines.built.at(map.scale), colours.built);
    this.#stroke(context, outlines.streams, colours.river, Math.max(1, broad * 0.7));
    this.#stroke(context, outlines.rivers, colours.river, broad);
    fill(water, colours.water);
    this.#stroke(context, outlines.rings, colours.shore, 0.8);
    this.#stroke(context, outlines.roads, colours.road, 1);
  }

  /** @param {CanvasRenderingContext2D} context @param {LayerDrawing & {colour: string}} layer */
  #paintLayer(context, { areas, lines, dots, colour }) {
    const { map } = this;
    this.#inDegrees(context, () => {
      context.fillStyle = `${colour}1f`;
      context.fill(areas.at(map.scale));
      this.#stroke(context, areas, colour, 1);
      this.#stroke(context, lines, colour, 1);
    });
    context.fillStyle = colour;
    for (const dot of dots) {
      const [x, y] = map.toPixel(dot);
      context.fillRect(x - 2, y - 2, 4, 4);
    }
  }

  /** Cities first, then rivers and lakes, then towns. @param {any} land @returns {Word[]} */
  #words({ towns = [], waters = [] }) {
    const [capital, city, town, water] = [
      { font: `600 13px ${this.font}`, colour: "#66645c", margin: 10 },
      { font: `11.5px ${this.font}`, colour: "#6c6a61", margin: 16 },
      { font: `10.5px ${this.font}`, colour: "#77746a", margin: 22 },
      { font: `italic 11.5px ${this.font}`, colour: "#3f74a0", margin: 6, once: true },
    ];
    const word = (/** @type {any[]} */ [text, longitude, latitude, people]) => ({
      text,
      point: this.map.point({ latitude, longitude }),
      hand: people === undefined ? water : people >= 750_000 ? capital : people >= 100_000 ? city : town,
    });
    /** @type {Word[][]} */
    const [places, wet] = [towns.map(word), waters.map(word)];
    return [
      ...places.filter(({ hand }) => hand === capital),
      ...wet,
      ...places.filter(({ hand }) => hand !== capital),
    ];
  }

  /** @param {LayerSource} source @returns {Layer} */
  #addLayer(source) {
    /** @type {Layer} */
    const layer = { ...source, shown: true };
    const label = this.map.foot.appendChild(document.createElement("label"));
    const tick = Object.assign(document.createElement("input"), { type: "checkbox", checked: true });
    label.className = "basemap-layer";
    label.append(tick, source.name);
    tick.style.accentColor = source.colour;
    tick.addEventListener("change", (event) => {
      event.stopPropagation(); // it is no part of a form that the map may stand in
      layer.shown = tick.checked;
      this.repaint();
    });
    const at = (/** @type {number[]} */ [longitude, latitude]) => this.map.point({ latitude, longitude });
    const hand = { font: `500 11px ${this.font}`, colour: source.colour, margin: 8 };
    fetch(source.url)
      .then((response) => response.json())
      .then(({ areas, lines, points, names }) => {
        layer.drawing = {
          areas: new MapOutlines(areas, this.origin, true),
          lines: new MapOutlines(lines, this.origin, false),
          dots: points.map(at),
          words: names.map((/** @type {any[]} */ [text, ...spot]) => ({ text, point: at(spot), hand })),
        };
        this.repaint();
      })
      .catch(() => {
        Object.assign(tick, { checked: false, disabled: true });
        label.append(" (not loaded)");
      });
    return layer;
  }

  /** @param {(string | undefined)[]} others */
  #addCredits(others) {
    const credits = this.map.foot.appendChild(document.createElement("div"));
    const own = MapGround.SOURCES.map(([textContent]) => textContent);
    const more = [...new Set(others)].filter((text) => text && !own.includes(text)).map((text) => [text]);
    credits.className = "basemap-credit";
    for (const [textContent, href] of [...more, ...MapGround.SOURCES]) {
      const link = { textContent, href, target: "_blank", rel: "noreferrer" };
      if (credits.hasChildNodes()) credits.append(" · ");
      credits.append(href ? Object.assign(document.createElement("a"), link) : textContent);
    }
  }
}
