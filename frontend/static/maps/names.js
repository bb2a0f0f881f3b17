"use strict";

/** @typedef {{place: object, radius: number, text: string, strong?: boolean, faint?: boolean}} NamedMark */

/** The names of a page's own marks, over a BaseMap. A name with no room is left out until one zooms in. */
// biome-ignore lint/correctness/noUnusedVariables: base.js uses it
class MapNames {
  static MOST = 120; // names tried in one view; more would not fit, and would slow each move
  static LETTERS = 32;
  static HEIGHT = 15;

  /** @param {any} map */
  constructor(map) {
    this.map = map;
    this.layer = document.createElement("div");
    map.plot.before(this.layer); // under what Plotly shows on hover
    Object.assign(this.layer, { className: "basemap-names", ariaHidden: "true" });
    /** @type {NamedMark[]} */
    this.marks = [];
    /** @type {{node: HTMLElement, point: number[], offset: number[]}[]} */
    this.shown = [];
    map.element.addEventListener("map:move", () => this.#move());
    map.element.addEventListener("map:moved", () => this.show(this.marks));
  }

  /** Earlier marks choose first. @param {NamedMark[]} marks */
  show(marks) {
    const { map } = this;
    this.marks = marks;
    const inView = marks
      .map((mark) => {
        const point = map.point(mark.place);
        const [[x, y], { radius }] = [map.toPixel(point), mark];
        const boxes = [Labels.boxAt(x - radius, y - radius, 2 * radius, 2 * radius)];
        return { ...mark, point, pixel: [x, y], boxes };
      })
      .filter(({ pixel: [x, y] }) => x > 0 && x < map.width && y > 0 && y < map.height);
    const named = inView.filter((mark) => mark.text).slice(0, MapNames.MOST);
    const nodes = named.map(MapNames.#node);
    this.layer.replaceChildren(...nodes);
    const boxes = map.name(
      named.map((mark, n) => ({ ...mark, label: [nodes[n].offsetWidth, MapNames.HEIGHT] })),
      inView.filter((mark) => !named.includes(mark)).flatMap((mark) => mark.boxes),
    );
    this.shown = named.flatMap(({ point, pixel: [x, y] }, n) =>
      boxes[n] ? [{ node: nodes[n], point, offset: [boxes[n].left - x, boxes[n].top - y] }] : [],
    );
    this.layer.replaceChildren(...this.shown.map(({ node }) => node));
    this.#move();
  }

  /** @param {NamedMark} mark */
  static #node({ text, strong, faint }) {
    const letters = [...text];
    return Object.assign(document.createElement("span"), {
      textContent:
        letters.length > MapNames.LETTERS ? `${letters.slice(0, MapNames.LETTERS - 1).join("")}…` : text,
      className: strong ? "strong" : faint ? "faint" : "",
    });
  }

  #move() {
    for (const { node, point, offset } of this.shown) {
      const [x, y] = this.map.toPixel(point);
      node.style.translate = `${x + offset[0]}px ${y + offset[1]}px`;
    }
  }
}
