// Picks From and To on the map. Plotly is large, so it is fetched only when the map is unfolded.
"use strict";

/** @typedef {{code: string, name: string, latitude: number, longitude: number, aircraft: number}} Port */

(() => {
  const REACH = 28; // pixels within which a finger means a vertiport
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

  function draw() {
    byId("pick-next").textContent =
      to.value && from.value
        ? "Pick a vertiport to start again."
        : `Pick where it ${next() === from ? "leaves from. Numbers are your aircraft." : "flies to."}`;
    if (!map) return;
    const accent = BaseMap.token("accent");
    const ends = [from, to].flatMap(({ value }) => places.filter(({ code }) => code === value));
    /** @param {Port} port */
    const label = (port) => {
      const name = port.aircraft ? `${port.name} (${port.aircraft})` : port.name;
      return ends.includes(port) ? `${port.code === from.value ? "From" : "To"} ${name}` : name;
    };
    map.draw([
      trace(ends, { mode: "lines", line: { color: accent, width: 3 } }),
      trace(places, {
        mode: "markers",
        hoverinfo: "text",
        hovertext: places.map((port) => BaseMap.plain(label(port))),
        marker: {
          size: places.map((port) => (ends.includes(port) ? 16 : 11)),
          color: places.map(({ aircraft }) => (aircraft ? accent : "#fff")),
          line: { color: accent, width: 2 },
          opacity: 1,
        },
      }),
    ]);
    const rank = (/** @type {Port} */ port) => (ends.includes(port) ? 0 : port.aircraft ? 1 : 2);
    map.label(
      places
        .toSorted((a, b) => rank(a) - rank(b))
        .map((port) => ({ place: port, radius: 9, text: label(port), strong: ends.includes(port) })),
    );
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
