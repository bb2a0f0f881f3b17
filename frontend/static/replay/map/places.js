"use strict";

{
  const { svg, setText } = Replay;
  const { boxAt } = Labels;
  const LABEL_HEIGHT = 15;
  const TAG_HEIGHT = 12;
  const DIGIT = 0.66; // the width of a digit, in parts of the font size
  const MAX_NAME = 32;
  const MAX_SEGMENTS = 16; // up to this many stands, each has its own piece of the ring
  const ruler = document.createElement("canvas").getContext("2d");
  const tagWidth = (state) => 8 + state.length * 5.6;
  const DOTS_APART = 10; // pixels

  /** Pixels at even steps along a line, as far as it is in view. */
  function dotted(line, { width, height }) {
    const dots = [];
    let ahead = 0;
    line.slice(1).forEach(([x, y], n) => {
      const [left, top] = line[n];
      const length = Math.hypot(x - left, y - top);
      for (; ahead < length; ahead += DOTS_APART) {
        const dot = [left + ((x - left) * ahead) / length, top + ((y - top) * ahead) / length];
        if (dot[0] > 0 && dot[0] < width && dot[1] > 0 && dot[1] < height) dots.push(dot);
      }
      ahead -= length;
    });
    return dots;
  }

  /** A place on the map: a symbol, a name, and a line to where it truly is if it had to make room. */
  class Mark {
    constructor(kind, place, home) {
      Object.assign(this, {
        kind,
        id: place.id,
        name: Replay.shorten(place.name, MAX_NAME),
        home,
        point: home,
      });
      this.leader = svg("path", { class: "leader" });
      this.label = svg("text", { class: "name" }, this.name);
      this.symbol = svg("g");
      this.node = svg("g", { class: kind, "data-id": place.id }, this.leader, this.symbol);
      this.caption = svg("g", { class: `${kind}-name`, "data-id": place.id }, this.label);
    }

    labelSize(text = this.name) {
      ruler.font = `600 12px ${getComputedStyle(this.label).fontFamily}`;
      return [ruler.measureText(text).width + 4, LABEL_HEIGHT];
    }

    boxes([x, y]) {
      return [boxAt(x - this.radius, y - this.radius, 2 * this.radius, 2 * this.radius)];
    }

    setState(state) {
      if (this.node.dataset.state !== state) this.node.dataset.state = state;
    }
  }

  class VertiportMark extends Mark {
    constructor(place, home) {
      super("vertiport", place, home);
    }

    /** Notes the most room that it will need, and returns that. */
    measure(scene) {
      const states = new Set(scene.slots.map((_, slot) => scene.vertiportState(this.id, slot)));
      states.delete("open");
      return (this.widestTag = Math.max(0, ...[...states].map(tagWidth)));
    }

    build(radius) {
      this.radius = radius;
      this.roomy = radius >= 16;
      const width = this.roomy ? 3.2 : 2.4;
      const ring = (name) =>
        svg("circle", {
          class: name,
          r: radius - 0.85 * width,
          "stroke-width": width,
          pathLength: 100,
          transform: "rotate(-90)",
        });
      [this.track, this.arc] = [ring("track"), ring("arc")];
      this.used = svg("text", { class: "used", y: this.roomy ? 0.5 : 3.5 });
      this.stands = svg("text", { class: "stands", y: 9 });
      this.pill = svg("rect", { y: radius - 3, height: TAG_HEIGHT, rx: TAG_HEIGHT / 2 });
      this.tag = svg("text", { y: radius + 6 });
      const disc = [
        svg("circle", { class: "halo", r: radius + 3 }),
        svg("circle", { class: "disc", r: radius }),
      ];
      const extras = this.roomy ? [this.stands, svg("g", { class: "tag" }, this.pill, this.tag)] : [];
      this.symbol.replaceChildren(...disc, this.track, this.arc, this.used, ...extras);
      this.shown = null;
    }

    boxes([x, y]) {
      const tag = boxAt(x - this.widestTag / 2, y + this.radius - 3, this.widestTag, TAG_HEIGHT);
      return [...super.boxes([x, y]), ...(this.roomy && this.widestTag ? [tag] : [])];
    }

    show(scene, slot) {
      const { used, capacity } = scene.load("stand", this.id, slot);
      const state = scene.vertiportState(this.id, slot);
      if (this.shown === `${used} ${capacity} ${state}`) return;
      this.shown = `${used} ${capacity} ${state}`;
      const pieces = (count) => `${100 / capacity - 3} 3 `.repeat(Math.min(count, capacity));
      const segmented = capacity > 1 && capacity <= MAX_SEGMENTS;
      const filled = capacity ? Math.min(100, (100 * used) / capacity) : 0;
      this.track.setAttribute("stroke-dasharray", segmented ? pieces(1) : "none");
      this.arc.setAttribute("stroke-dasharray", segmented ? `${pieces(used)}0 100` : `${filled} 100`);
      setText(this.used, used);
      this.used.setAttribute(
        "font-size",
        Math.min(this.roomy ? 14 : 10, (2 * this.radius - 8) / (DIGIT * `${used}`.length)),
      );
      setText(this.stands, `of ${capacity ?? "∞"}`);
      setText(this.tag, state);
      this.pill.setAttribute("x", -tagWidth(state) / 2);
      this.pill.setAttribute("width", tagWidth(state));
      this.setState(state);
    }
  }

  class SectorMark extends Mark {
    constructor(place, home) {
      super("sector", place, home);
      this.load = svg("tspan", { class: "load", dx: 4 });
      this.label.append(this.load);
      this.reach = BaseMap.radius(place);
      if (this.reach) this.node.prepend((this.area = svg("circle", { class: "area" })));
    }

    measure(scene) {
      const loads = scene.slots.map((_, slot) => scene.loadText("sector", this.id, slot));
      this.longestLoad = loads.reduce((a, b) => (b.length > a.length ? b : a));
      return this.longestLoad.length;
    }

    build(radius) {
      const r = (this.radius = radius - 2);
      const d = `M${r} 0L0 ${r}L${-r} 0L0 ${-r}Z`;
      this.level = svg("path", { class: "level", d });
      this.symbol.replaceChildren(svg("path", { class: "bounds", d }), this.level);
    }

    labelSize() {
      return super.labelSize(`${this.name}  ${this.longestLoad}`);
    }

    show(scene, slot) {
      const { used, capacity } = scene.load("sector", this.id, slot);
      const share = used ? Math.min(1, used / (capacity ?? used + 2)) : 0;
      this.level.setAttribute("transform", `scale(${Math.sqrt(share)})`);
      setText(this.load, scene.loadText("sector", this.id, slot));
      this.setState(scene.sectorState(this.id, slot));
    }
  }

  /** The vertiports and sectors of the map. */
  Replay.Places = class {
    constructor(map, scene, layers) {
      this.map = map;
      const make = (Kind, places) =>
        new Map(places.map((place) => [place.id, new Kind(place, map.point(place))]));
      this.vertiports = make(VertiportMark, scene.data.vertiports);
      this.sectors = make(SectorMark, scene.data.sectors);
      const size = (mark) => Math.max(...scene.use.stand[mark.id].used);
      // The busiest vertiports come first, so that theirs are the names that find room.
      this.marks = [
        ...[...this.vertiports.values()].sort((a, b) => size(b) - size(a)),
        ...this.sectors.values(),
      ];
      for (const mark of this.marks) layers[mark.kind].append(mark.node);
      // Names lie over everything, so that an aircraft never hides one.
      layers.vertiport.append(...this.marks.map((mark) => mark.caption));
    }

    setScene(scene) {
      this.scene = scene;
      const touched = scene.touched();
      for (const mark of this.marks) {
        mark.faded = touched !== null && !touched[`${mark.kind}s`].has(mark.id);
        for (const node of [mark.node, mark.caption]) node.classList.toggle("faded", mark.faded);
      }
      this.sizes = this.marks.map((mark) => mark.measure(scene)).join();
    }

    setSlot(slot) {
      const { kind, id } = this.scene.focus ?? {};
      const chosen = { vertiport: () => id, aircraft: () => this.scene.parkedAt(id, slot) }[kind]?.();
      for (const mark of this.marks) {
        mark.show(this.scene, slot);
        mark.node.classList.toggle("chosen", mark.kind === "vertiport" && mark.id === chosen);
      }
    }

    /** Size the symbols for the room that there is, and part them. */
    arrange() {
      const { map, marks } = this;
      const inView = marks.filter((mark) => {
        const [x, y] = map.toPixel(mark.home);
        return x > 0 && x < map.width && y > 0 && y < map.height;
      });
      const room = Math.sqrt(Math.min(map.width, map.height) ** 2 / Math.max(1, inView.length));
      const radius = room > 95 ? 20 : room > 55 ? 13 : 10;
      if (radius !== this.radius) marks.forEach((mark) => mark.build(radius));
      this.radius = radius;
      const padded = (mark) => mark.radius + (mark.roomy ? 6 : 0); // for a tag, and for an aircraft to pass
      const wanted = marks.map((mark) => ({ pixel: map.toPixel(mark.home), radius: padded(mark) }));
      const pixels = Labels.spread(wanted, [map.width, map.height]);
      marks.forEach((mark, n) => (mark.point = map.toPoint(pixels[n])));
      this.move();
    }

    /** Find a place for each name, where it can be off these lines of flight. */
    name(lines) {
      const { map } = this;
      const traffic = lines.flatMap((line) => dotted(line.map((point) => map.toPixel(point)), map));
      const { kind, id } = this.scene.focus ?? {};
      const rank = (mark) => (mark.kind === kind && mark.id === id ? -1 : +mark.faded);
      const marks = this.marks.toSorted((a, b) => rank(a) - rank(b));
      const items = marks.map((mark) => {
        const pixel = map.toPixel(mark.point);
        const label = mark.labelSize();
        const near = ([x, y]) => Math.abs(x - pixel[0]) < label[0] + 40 && Math.abs(y - pixel[1]) < 60;
        return { pixel, radius: mark.radius + 2, boxes: mark.boxes(pixel), label, traffic: traffic.filter(near) };
      });
      const clock = boxAt(0, 0, this.scene.data.live ? 200 : 125, 46);
      map.name(items, [clock]).forEach((box, n) => {
        const { label } = marks[n];
        label.setAttribute("visibility", box ? "visible" : "hidden");
        if (!box) return;
        label.setAttribute("x", box.left + 2 - items[n].pixel[0]);
        label.setAttribute("y", box.bottom - 3.5 - items[n].pixel[1]);
      });
    }

    move() {
      for (const mark of this.marks) {
        const [x, y] = this.map.toPixel(mark.point);
        const [homeX, homeY] = this.map.toPixel(mark.home);
        for (const node of [mark.node, mark.caption]) node.setAttribute("transform", `translate(${x} ${y})`);
        mark.leader.setAttribute("d", `M0 0L${homeX - x} ${homeY - y}`);
        const circle = { cx: homeX - x, cy: homeY - y, r: mark.reach * this.map.scale };
        for (const [name, value] of Object.entries(circle)) mark.area?.setAttribute(name, value);
      }
    }

    at([left, top]) {
      return this.marks.find((mark) => {
        const [x, y] = this.map.toPixel(mark.point);
        return Math.hypot(x - left, y - top) <= mark.radius + 2;
      });
    }
  };
}
