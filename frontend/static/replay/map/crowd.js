// Paints ordinary aircraft when there are too many to give each an element and still play smoothly.
"use strict";

Replay.Crowd = class {
  /** @type {Map<string, Path2D>} */
  #shapes = new Map();

  /**
   * @param {any} map
   * @param {Element} layer Of the other aircraft, which lie over these.
   */
  constructor(map, layer) {
    this.map = map;
    this.canvas = Replay.html("canvas", { class: "replay-layer", "aria-hidden": "true", hidden: "" });
    layer.before(this.canvas);
  }

  /** @param {{flight: any, pixel: number[], heading: number, size: number}[]} aircraft */
  paint(aircraft) {
    const { canvas, map } = this;
    canvas.hidden = !aircraft.length;
    if (canvas.hidden) return;
    const ratio = devicePixelRatio;
    // Setting the size also clears it.
    Object.assign(canvas, { width: map.width * ratio, height: map.height * ratio });
    const context = canvas.getContext("2d");
    for (const { flight, pixel, heading, size } of aircraft) {
      const [[x, y], { colour, shape }] = [pixel, flight.route.operator];
      if (x < 0 || y < 0 || x > map.width || y > map.height) continue;
      if (!this.#shapes.has(shape)) this.#shapes.set(shape, new Path2D(shape));
      const [cos, sin] = [Math.cos(heading) * size * ratio, Math.sin(heading) * size * ratio];
      context.setTransform(cos, sin, -sin, cos, x * ratio, y * ratio);
      context.globalAlpha = !flight.focused ? 0.2 : flight.progress === "not-reported" ? 0.55 : 1;
      context[flight.real ? "fillStyle" : "strokeStyle"] = colour;
      context[flight.real ? "fill" : "stroke"](this.#shapes.get(shape));
    }
  }
};
