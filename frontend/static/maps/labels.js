"use strict";

/** Keeps marks and their names from covering each other. Everything here is in pixels. */
const Labels = {};

{
  const GAP = 4;
  const WING = 8; // how far an aircraft reaches from its line
  const STRIDE = 2; // small pushes open a cluster like a flower, where large ones would string it out

  /** Push marks {pixel, radius} apart until none overlap, but not out of the frame. Returns where each ends up. */
  Labels.spread = (marks, frame) => {
    // A nudge along the golden angle parts marks that stand on the very same spot.
    const pixels = marks.map(({ pixel: [x, y] }, n) => [
      x + Math.cos(n * 2.4) / 100,
      y + Math.sin(n * 2.4) / 100,
    ]);
    const passes = Math.min(120, Math.ceil(4e6 / marks.length ** 2));
    for (let pass = 0, moved = true; moved && pass < passes; pass++) {
      moved = false;
      pixels.forEach((a, i) => {
        for (let j = 0; j < i; j++) {
          const b = pixels[j];
          const [dx, dy] = [a[0] - b[0], a[1] - b[1]];
          const distance = Math.sqrt(dx * dx + dy * dy);
          const overlap = marks[i].radius + marks[j].radius + GAP - distance;
          if (overlap < 0.5) continue;
          const push = Math.min(STRIDE, overlap / 2) / distance;
          a[0] += dx * push;
          a[1] += dy * push;
          b[0] -= dx * push;
          b[1] -= dy * push;
          moved = true;
        }
      });
      marks.forEach(({ pixel: home, radius }, n) =>
        frame.forEach((size, axis) => {
          const [least, most] = [Math.min(home[axis], radius), Math.max(home[axis], size - radius)];
          if (home[axis] > 0 && home[axis] < size)
            pixels[n][axis] = Math.max(least, Math.min(most, pixels[n][axis]));
        }),
      );
    }
    return pixels;
  };

  const collide = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const boxAt = (left, top, width, height) => ({ left, top, right: left + width, bottom: top + height });

  /**
   * Give each mark {pixel, radius, boxes, label: [width, height]} the first free box for its name, or null.
   * Earlier marks choose first. `boxes` is what a mark itself covers, and `taken` what else is in the way.
   * A mark may have `traffic`: pixels along which aircraft fly. Its name then goes where fewest of them pass.
   */
  Labels.placeLabels = (marks, [frameWidth, frameHeight], taken) => {
    const obstacles = [...taken, ...marks.flatMap((mark) => mark.boxes)];
    return marks.map(({ pixel: [x, y], radius, boxes, label: [width, height], traffic = [] }) => {
      const reach = radius + GAP;
      const below = Math.max(...boxes.map((box) => box.bottom)) + 1;
      // The side that faces away from the middle of the map has the least traffic over it.
      const [outer, inner] =
        x < frameWidth / 2 ? [x - reach - width, x + reach] : [x + reach, x - reach - width];
      const middle = x - width / 2;
      const [level, above] = [y - height / 2, y - reach - height];
      const inside = Math.max(2, Math.min(frameWidth - width - 2, middle));
      const places = [
        [outer, level],
        [inner, level],
        [middle, above],
        [middle, below],
        [outer, y - height],
        [inner, y - height],
        [outer, y],
        [inner, y],
        [x, above],
        [x - width, above],
        [x, below],
        [x - width, below],
        ...(x > 0 && x < frameWidth
          ? [
              [inside, above],
              [inside, below],
            ]
          : []),
      ]
        .map((corner) => boxAt(...corner, width, height))
        .filter(
          (box) => box.left >= 0 && box.top >= 0 && box.right <= frameWidth && box.bottom <= frameHeight,
        )
        .filter((box) => !obstacles.some((obstacle) => collide(box, obstacle)));
      // A name that also lies beside another symbol could be read as that one's.
      const clear = (box) => {
        const around = boxAt(box.left - 2 * GAP, box.top - 2 * GAP, width + 4 * GAP, height + 4 * GAP);
        return obstacles.every((obstacle) => boxes.includes(obstacle) || !collide(around, obstacle));
      };
      const crossing = ({ left, top, right, bottom }) =>
        traffic.filter(([a, b]) => a > left - WING && a < right + WING && b > top - WING && b < bottom + WING).length;
      const [free] = places.toSorted((a, b) => crossing(a) - crossing(b) || clear(b) - clear(a));
      if (free) obstacles.push(free);
      return free ?? null;
    });
  };

  Labels.boxAt = boxAt;
  Labels.collide = collide;
}
