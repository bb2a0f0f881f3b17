"use strict";

/** @typedef {{left: number, top: number, right: number, bottom: number}} PixelBox */
/** @typedef {{font: string, colour: string, margin: number, once?: boolean}} Hand */
/** @typedef {{text: string, point: number[], hand: Hand, width?: number}} Word */

/** Writes the names of towns, waters and layers on a canvas, wherever nothing else is. */
// biome-ignore lint/correctness/noUnusedVariables: ground.js uses it
class MapLettering {
  static HEIGHT = 14;

  /** Free of all that is `taken`. @param {any} map @param {CanvasRenderingContext2D} context @param {PixelBox[]} taken */
  constructor(map, context, taken) {
    this.map = map;
    this.context = context;
    this.taken = taken;
    /** @type {PixelBox[]} */
    this.written = [];
    /** @type {Set<string>} */
    this.said = new Set();
    Object.assign(context, {
      textBaseline: "middle",
      lineJoin: "round",
      lineWidth: 3,
      strokeStyle: "#ffffffb0",
    });
  }

  /** Earlier words choose first. None is written on what is `covered`. @param {Word[]} words @param {PixelBox[]} covered */
  write(words, covered = []) {
    const { map, context } = this;
    for (const word of words) {
      const { text, hand } = word;
      const [x, y] = map.toPixel(word.point);
      if (x < 0 || y < 0 || x > map.width || y > map.height || (hand.once && this.said.has(text))) continue;
      if (word.width === undefined) {
        context.font = hand.font;
        word.width = context.measureText(text).width;
      }
      const box = this.#room(x, y, word.width, hand.margin, covered);
      if (!box) continue;
      this.written.push(box);
      if (hand.once) this.said.add(text);
      Object.assign(context, { font: hand.font, fillStyle: hand.colour });
      context.strokeText(text, box.left, box.top + MapLettering.HEIGHT / 2);
      context.fillText(text, box.left, box.top + MapLettering.HEIGHT / 2);
    }
  }

  /**
   * On the spot, or else just below or above it, and `margin` away from the other words.
   * @param {number} x @param {number} y @param {number} width @param {number} margin @param {PixelBox[]} covered
   * @returns {PixelBox | undefined}
   */
  #room(x, y, width, margin, covered) {
    const { HEIGHT } = MapLettering;
    const free = (
      /** @type {PixelBox} */ box,
      /** @type {PixelBox[]} */ others,
      /** @type {number} */ gap,
    ) => {
      const around = Labels.boxAt(box.left - gap, box.top - gap, width + 2 * gap, HEIGHT + 2 * gap);
      return !others.some((other) => Labels.collide(around, other));
    };
    const boxes = [0, 18, -18].map((down) =>
      Labels.boxAt(x - width / 2, y + down - HEIGHT / 2, width, HEIGHT),
    );
    // A crowded-out name is dropped. Only the page's own marks are worth stepping aside for.
    const box = boxes.find((one) => free(one, this.taken, 2));
    const whole =
      box && box.left >= 0 && box.top >= 0 && box.right <= this.map.width && box.bottom <= this.map.height;
    return whole && free(box, this.written, margin) && free(box, covered, 0) ? box : undefined;
  }
}
