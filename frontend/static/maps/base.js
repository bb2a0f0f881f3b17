"use strict";

/**
 * A map that pans and zooms. Plotly draws the page's traces, over the ground that MapGround paints.
 *
 * A "point" is [x, y] in Mercator's projection, and a "pixel" is [left, top] in the element.
 * The element gets `map:move` while the view changes, `map:moved` once it rests, and `map:click`
 * with {pixel, latitude, longitude}. Its height comes from CSS.
 */
class BaseMap {
  static CONFIG = {
    displayModeBar: false,
    showSendToCloud: false,
    showTips: false,
    doubleClick: false,
    showAxisDragHandles: false,
  };
  static RADIANS = Math.PI / 180;
  static MIN_SPAN = 0.2; // degrees shown around a lone place

  /** `land` comes from land_around(), and `places` have a latitude and a longitude. */
  constructor(element, land, places = []) {
    this.element = element;
    this.land = land;
    this.traces = [];
    this.low = [land.west, BaseMap.northing(land.south)];
    this.high = [land.east, BaseMap.northing(land.north)];
    this.home = places.length ? places.map((place) => this.point(place)) : [this.low, this.high];
    this.#addControls(places);
    this.#measure();
    this.fit();
    this.#listen();
  }

  static northing(latitude) {
    const bounded = Math.max(-85, Math.min(85, latitude));
    return Math.asinh(Math.tan(bounded * BaseMap.RADIANS)) / BaseMap.RADIANS;
  }

  /** Plotly reads some HTML in its labels, so every name goes through this. */
  static plain(text) {
    return text.replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);
  }

  static token(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  }

  point({ latitude, longitude }) {
    const turns = Math.round(((this.land.west + this.land.east) / 2 - longitude) / 360);
    return [longitude + 360 * turns, BaseMap.northing(latitude)];
  }

  /** A sector's radius in the units of a point. Mercator keeps a small circle round. */
  static radius({ latitude, radius_km: km }) {
    return (km ?? 0) / (111.32 * Math.cos(latitude * BaseMap.RADIANS));
  }

  place([x, y]) {
    const latitude = Math.atan(Math.sinh(y * BaseMap.RADIANS)) / BaseMap.RADIANS;
    return { latitude, longitude: x - 360 * Math.round(x / 360) };
  }

  toPixel([x, y]) {
    return [
      this.width / 2 + (x - this.centre[0]) * this.scale,
      this.height / 2 - (y - this.centre[1]) * this.scale,
    ];
  }

  toPoint([left, top]) {
    return [
      this.centre[0] + (left - this.width / 2) / this.scale,
      this.centre[1] - (top - this.height / 2) / this.scale,
    ];
  }

  pixelOf(event) {
    const box = this.plot.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** Draw these Plotly scatter traces, whose x and y are points, over the land. */
  draw(traces) {
    this.traces = traces;
    const axis = (index, pixels) => ({
      visible: false,
      range: [-1, 1].map((side) => this.centre[index] + (side * pixels) / 2 / this.scale),
    });
    const layout = {
      width: this.width,
      height: this.height,
      margin: { l: 0, r: 0, t: 0, b: 0 },
      xaxis: axis(0, this.width),
      yaxis: axis(1, this.height),
      plot_bgcolor: "rgba(0,0,0,0)",
      paper_bgcolor: "rgba(0,0,0,0)",
      font: { family: BaseMap.token("font") },
      dragmode: "pan",
      hovermode: "closest",
      showlegend: false,
    };
    Plotly.react(this.plot, traces, layout, { ...BaseMap.CONFIG, scrollZoom: true });
  }

  /**
   * Find room for the names of marks {pixel, radius, boxes, label: [width, height]}, and return a box or null
   * for each. Earlier marks choose first. `taken` is whatever else of the page lies over the map. Towns'
   * names give way to all of these.
   */
  name(marks, taken = []) {
    const boxes = Labels.placeLabels(marks, [this.width, this.height], [...this.controls(), ...taken]);
    this.ground.keepClear([...taken, ...marks.flatMap((mark) => mark.boxes), ...boxes.filter(Boolean)]);
    return boxes;
  }

  /** The boxes that the map's own buttons and credits cover. */
  controls() {
    const foot = this.foot.offsetHeight;
    return [Labels.boxAt(this.width - 48, 0, 48, 120), Labels.boxAt(0, this.height - foot, this.width, foot)];
  }

  /** Write the names of marks {place, radius, text, strong, faint}, and keep them apart as the view moves. */
  label(marks) {
    this.names ??= new MapNames(this);
    this.names.show(marks);
  }

  /** Show all the places that the map was made with. */
  fit() {
    const ends = [0, 1].map((axis) => {
      const values = this.home.map((point) => point[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    const [above, below] = [72, 26 + this.foot.offsetHeight]; // pixels kept for what lies over the map
    const room = [this.width * 0.8 - 30, Math.max(50, this.height - above - below)];
    const scales = ends.map(([from, to], axis) => room[axis] / Math.max(to - from, BaseMap.MIN_SPAN));
    const [x, y] = ends.map(([from, to]) => (from + to) / 2);
    const scale = Math.min(...scales);
    this.look([x, y + (above - below) / 2 / scale], scale);
    this.fitted = true;
  }

  /** Move the view, but never off the land that was sent. */
  look(centre, scale = this.scale) {
    this.#shift(centre, scale);
    this.element.dispatchEvent(new CustomEvent("map:moved"));
  }

  #shift(centre, scale) {
    const size = [this.width, this.height];
    const widest = Math.min(...size.map((pixels, axis) => pixels / (this.high[axis] - this.low[axis])));
    this.scale = Math.max(widest, Math.min(this.ground.closest, scale));
    this.centre = centre.map((value, axis) => {
      const half = Math.min(size[axis] / this.scale, this.high[axis] - this.low[axis]) / 2;
      return Math.max(this.low[axis] + half, Math.min(this.high[axis] - half, value));
    });
    this.fitted = false;
    this.draw(this.traces);
    this.#moving();
  }

  #addControls(places) {
    const add = (parent, tag, properties) =>
      parent.appendChild(Object.assign(document.createElement(tag), properties));
    this.element.classList.add("basemap");
    this.foot = Object.assign(document.createElement("div"), { className: "basemap-foot" });
    this.ruler = add(this.foot, "div", { className: "basemap-ruler" });
    this.ground = new MapGround(this, places);
    this.plot = add(this.element, "div", { className: "basemap-plot" });
    const buttons = add(this.element, "div", { className: "basemap-buttons" });
    for (const [textContent, title, onclick] of [
      ["+", "Zoom in", () => this.look(this.centre, this.scale * 1.6)],
      ["−", "Zoom out", () => this.look(this.centre, this.scale / 1.6)],
      ["⌂", "Show the whole network", () => this.fit()],
    ]) {
      add(buttons, "button", { type: "button", textContent, title, ariaLabel: title, onclick });
    }
    this.element.append(this.foot);
  }

  #measure() {
    // Plotly refuses a smaller plot, which is what a hidden element would ask for.
    this.width = Math.max(100, this.element.clientWidth);
    this.height = Math.max(100, this.element.clientHeight);
  }

  #listen() {
    const follow = (change) => {
      const [west, east] = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
      const [south, north] = [change["yaxis.range[0]"], change["yaxis.range[1]"]];
      if (west === undefined || south === undefined) return false;
      this.centre = [(west + east) / 2, (south + north) / 2];
      this.scale = this.width / (east - west);
      return true;
    };
    this.plot.on("plotly_relayouting", (change) => follow(change) && this.#moving());
    this.plot.on("plotly_relayout", (change) => follow(change) && this.look(this.centre));
    // Plotly tells a click from a drag, and then sends a click of its own making.
    this.plot.addEventListener("click", (event) => event.isTrusted || this.#click(this.pixelOf(event)));
    this.#listenToFingers();
    new ResizeObserver(() => {
      const before = [this.width, this.height].join();
      this.#measure();
      if (before === [this.width, this.height].join()) return;
      if (this.fitted) this.fit();
      else this.look(this.centre);
    }).observe(this.element);
  }

  /** Plotly cannot pinch, so it never sees a touch. */
  #listenToFingers() {
    let grip = null;
    let moved = false;
    const measure = ({ targetTouches: fingers }) => {
      const [a, b] = [fingers[0], fingers[1] ?? fingers[0]].map((finger) => this.pixelOf(finger));
      return {
        pixel: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2],
        apart: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1,
      };
    };
    const hold = (event) => {
      const fingers = measure(event);
      grip = { ...fingers, point: this.toPoint(fingers.pixel), scale: this.scale };
    };
    const touchmove = (event) => {
      const { pixel, apart } = measure(event);
      moved ||=
        event.targetTouches.length > 1 || Math.hypot(pixel[0] - grip.pixel[0], pixel[1] - grip.pixel[1]) > 8;
      const scale = Math.min(this.ground.closest, (grip.scale * apart) / grip.apart);
      const [x, y] = grip.point;
      if (moved)
        this.#shift(
          [x - (pixel[0] - this.width / 2) / scale, y + (pixel[1] - this.height / 2) / scale],
          scale,
        );
    };
    const touchend = (event) => {
      if (event.targetTouches.length) return hold(event);
      if (moved) this.look(this.centre);
      else this.#click(grip.pixel);
      moved = false;
    };
    for (const [type, handle] of Object.entries({ touchstart: hold, touchmove, touchend })) {
      const listener = (event) => {
        event.stopPropagation();
        if (event.cancelable) event.preventDefault();
        handle(event);
      };
      this.plot.addEventListener(type, listener, { capture: true, passive: false });
    }
  }

  #click(pixel) {
    const detail = { pixel, ...this.place(this.toPoint(pixel)) };
    this.element.dispatchEvent(new CustomEvent("map:click", { detail }));
  }

  #moving() {
    const kmPerPixel = (111.32 * Math.cos(this.place(this.centre).latitude * BaseMap.RADIANS)) / this.scale;
    const power = 10 ** Math.floor(Math.log10(kmPerPixel * 100));
    const km = power * [5, 2, 1].find((digit) => digit * power <= kmPerPixel * 100);
    this.ruler.style.width = `${km / kmPerPixel}px`;
    this.ruler.style.marginRight = `${100 - km / kmPerPixel}px`; // so that what follows it stays put
    this.ruler.textContent = km < 1 ? `${Math.round(km * 1000)} m` : `${km} km`;
    this.ground.repaint();
    this.element.dispatchEvent(new CustomEvent("map:move"));
  }
}
