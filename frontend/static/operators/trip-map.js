// Picks From and To on the map. Plotly is large, so it is fetched only when the map is unfolded.
"use strict";

/** @typedef {{code: string, name: string, latitude: number, longitude: number, aircraft: number}} Port */

(() => {
  const REACH = 28; // pixels within which a finger means a vertiport
  const LABELLED = 40; // with more vertiports than this, names show on hover alone
  const LETTER = 6.5; // pixels
  const SIDES = {
    "middle right": [1, 0],
    "middle left": [-1, 0],
    "top center": [0, -1],
    "bottom center": [0, 1],
  };
  const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const picker = /** @type {HTMLDetailsElement} */ (byId("picker"));
  const [from, to] = ["id_origin", "id_destination"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
  /** @type {{land: object, places: Port[]}} */
  const { land, places } = JSON.parse(byId("map-data").textContent ?? "");
  /** @type {any} */
  let map = null;
  let loading = false;

  const next = () => (from.value && !to.value ? to : from);

  /** @param {Port[]} ports @param {object} looks */
  function trace(ports, looks) {
    const points = ports.map((port) => map.point(port));
    return { x: points.map(([x]) => x), y: points.map(([, y]) => y), hoverinfo: "skip", ...looks };
  }

  /** For each name, the side of its dot on which it covers the fewest dots and names. @param {string[]} names */
  function sides(names) {
    const dots = places.map((port) => map.toPixel(map.point(port)));
    const taken = dots.map(([x, y]) => ({ x, y, across: 6, up: 6 }));
    return dots.map(([x, y], index) => {
      if (!names[index]) return "top center";
      const [across, up] = [(LETTER * names[index].replace(/<.*?>/g, "").length) / 2, 7];
      const choices = Object.entries(SIDES).map(([side, [right, down]]) => {
        const box = { x: x + right * (across + 9), y: y + down * (up + 7), across, up };
        const covered = taken.filter(
          (other) =>
            Math.abs(other.x - box.x) < other.across + across && Math.abs(other.y - box.y) < other.up + up,
        );
        return { side, box, cost: covered.length + Number(box.x < across || box.x > map.width - across) };
      });
      const [best] = choices.sort((a, b) => a.cost - b.cost);
      taken.push(best.box);
      return best.side;
    });
  }

  function draw() {
    byId("pick-next").textContent =
      to.value && from.value
        ? "Pick a vertiport to start again."
        : `Pick where it ${next() === from ? "leaves from. Numbers are your aircraft." : "flies to."}`;
    if (!map) return;
    const [accent, ink] = [BaseMap.token("accent"), BaseMap.token("ink")];
    const ends = [from, to].flatMap(({ value }) => places.filter(({ code }) => code === value));
    /** @param {Port} port */
    const label = (port) => {
      const name = BaseMap.plain(port.aircraft ? `${port.name} (${port.aircraft})` : port.name);
      return ends.includes(port) ? `<b>${port.code === from.value ? "From" : "To"} ${name}</b>` : name;
    };
    const labelled = (/** @type {Port} */ port) => places.length <= LABELLED || ends.includes(port);
    const text = places.map((port) => (labelled(port) ? label(port) : ""));
    map.draw([
      trace(ends, { mode: "lines", line: { color: accent, width: 3 } }),
      trace(places, {
        mode: "markers+text",
        text,
        textposition: sides(text),
        textfont: { size: 11, color: ink },
        hoverinfo: places.length <= LABELLED ? "skip" : "text",
        hovertext: places.map(label),
        marker: {
          size: places.map((port) => (ends.includes(port) ? 16 : 11)),
          color: places.map(({ aircraft }) => (aircraft ? accent : "#fff")),
          line: { color: accent, width: 2 },
          opacity: 1,
        },
      }),
    ]);
  }

  /** @param {number[]} pixel */
  function pick([left, top]) {
    const distance = (/** @type {Port} */ port) => {
      const [x, y] = map.toPixel(map.point(port));
      return Math.hypot(x - left, y - top);
    };
    const [nearest] = places
      .filter((port) => distance(port) < REACH)
      .sort((a, b) => distance(a) - distance(b));
    if (!nearest) return;
    const field = nearest.code === from.value ? from : next();
    if (field === from && (from.value || to.value === nearest.code)) to.value = "";
    field.value = nearest.code;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function build() {
    map = new BaseMap(byId("map"), land, places);
    byId("map").addEventListener("map:click", (event) =>
      pick(/** @type {CustomEvent} */ (event).detail.pixel),
    );
    byId("map").addEventListener("map:moved", draw);
    draw();
  }

  picker.addEventListener("toggle", () => {
    if (!picker.open || loading) return;
    loading = true;
    const onerror = () => {
      loading = false;
      byId("pick-next").textContent = "The map could not be fetched. Choose from the lists.";
    };
    document.head.append(
      Object.assign(document.createElement("script"), { src: picker.dataset.plotly, onload: build, onerror }),
    );
  });
  for (const field of [from, to]) field.addEventListener("input", draw);
  picker.hidden = places.length < 2;
  picker.open = !picker.hidden && matchMedia("(min-width: 60rem)").matches;
  draw();
})();
