"use strict";

/** Lines or rings as a canvas path, with no more points than the zoom can show. */
// biome-ignore lint/correctness/noUnusedVariables: ground.js uses it
class MapOutlines {
  /**
   * Each line is longitude, latitude, longitude, … A path holds single floats, so it counts from `origin`.
   * @param {number[][]} lines @param {number[]} origin @param {boolean} closed
   */
  constructor(lines, [x, y], closed) {
    this.closed = closed;
    this.lines = lines.map((line) => {
      const middle = line.reduce((sum, value, n) => (n % 2 ? sum : sum + value), 0) / (line.length / 2);
      const turns = Math.round((x - middle) / 360);
      return Float32Array.from(line, (value, n) =>
        n % 2 ? BaseMap.northing(value) - y : value + 360 * turns - x,
      );
    });
    /** @type {Map<number, Path2D>} */
    this.paths = new Map();
  }

  /** @param {number} scale pixels a degree */
  at(scale) {
    const level = Math.ceil(Math.log2(scale));
    const path = this.paths.get(level) ?? this.#trace(1.5 / 2 ** level);
    this.paths.set(level, path);
    return path;
  }

  /** @param {number} step */
  #trace(step) {
    const path = new Path2D();
    for (const line of this.lines) {
      let [x, y] = line;
      path.moveTo(x, y);
      for (let n = 2; n < line.length; n += 2) {
        if (n + 2 < line.length && Math.abs(line[n] - x) + Math.abs(line[n + 1] - y) < step) continue;
        x = line[n];
        y = line[n + 1];
        path.lineTo(x, y);
      }
      // Chromium's closePath() takes longer with each ring that the path already has.
      if (this.closed) path.lineTo(line[0], line[1]);
    }
    return path;
  }
}
