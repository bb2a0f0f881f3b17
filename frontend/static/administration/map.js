// The network on a map. data-map is "browse" (click to open or add a place), "pick" (click to fill a form) or
// "show", where a click on a place ticks its checkbox, if the page has one with data-place="its code".
"use strict";

/** @typedef {{latitude: number, longitude: number}} Spot */
/**
 * @typedef {Spot & {code: string, name: string, sector: boolean, radius_km: number?, warned: boolean, url: string}} Site
 */

(() => {
  const REACH = 16; // pixels within which a click means a place
  const SECTOR = "#6b5ca5";
  const INHABITED = [
    { latitude: -40, longitude: -130 },
    { latitude: 60, longitude: 160 },
  ];
  const field = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (document.querySelector(`[name=${name}]`));
  /** @type {{land: object, places: Site[], home?: Spot[]}} */
  const { land, places, home } = JSON.parse(document.getElementById("map-data")?.textContent ?? "");
  let element = /** @type {HTMLElement} */ (document.querySelector("[data-map]"));
  const { map: mode, land: landUrl } = element.dataset;
  const inputs = mode === "pick" ? ["latitude", "longitude"].map(field) : [];
  const radius = mode === "pick" ? field("radius_km") : null;
  const offer = /** @type {HTMLElement?} */ (document.querySelector(".map-offer"));
  const ticks = new Map(
    [...document.querySelectorAll("input")]
      .filter((input) => input.dataset.place)
      .map((input) => [input.dataset.place, input]),
  );
  const kept = (/** @type {Site} */ place) => ticks.get(place.code)?.checked ?? true;
  /** @type {Spot?} */
  let picked = null;
  /** @type {any} */
  let map;

  /** @param {Spot[]} spots @param {object} looks */
  function trace(spots, looks) {
    const points = spots.map((spot) => map.point(spot));
    return { x: points.map(([x]) => x), y: points.map(([, y]) => y), mode: "markers", ...looks };
  }

  /** A place that is left out is hollow, and one that draws a warning is a triangle. */
  function marks() {
    const [accent, muted, bad] = ["accent", "muted", "bad"].map(BaseMap.token);
    const colour = (/** @type {Site} */ place) => (place.warned ? bad : place.sector ? muted : accent);
    return trace(places, {
      text: places.map((place) => BaseMap.plain(place.name)),
      hoverinfo: "text",
      marker: {
        size: 13,
        opacity: 1,
        symbol: places.map((place) => (place.warned ? "triangle-up" : place.sector ? "diamond" : "circle")),
        color: places.map((place) => (kept(place) ? colour(place) : "#fff")),
        line: { color: places.map((place) => (kept(place) ? "#fff" : colour(place))), width: 1.5 },
      },
    });
  }

  /** @param {Spot[]} sectors */
  function areas(sectors) {
    const rim = sectors.flatMap((sector) => {
      const [[x, y], reach] = [map.point(sector), BaseMap.radius(sector)];
      const angles = Array.from({ length: 73 }, (_, n) => (n * Math.PI) / 36);
      return [
        ...angles.map((angle) => [x + reach * Math.cos(angle), y + reach * Math.sin(angle)]),
        [null, null],
      ];
    });
    const [x, y] = [0, 1].map((axis) => rim.map((point) => point[axis]));
    const line = { color: SECTOR, width: 1 };
    return { x, y, mode: "lines", fill: "toself", fillcolor: `${SECTOR}1a`, line, hoverinfo: "skip" };
  }

  function draw() {
    const chosen = picked ? [picked] : [];
    const typedKm = Number(radius?.value);
    const star = {
      symbol: "star",
      size: 20,
      color: BaseMap.token("bad"),
      line: { color: "#fff", width: 1.5 },
    };
    map.draw([
      areas([
        ...places.filter((place) => place.radius_km && kept(place)),
        ...(typedKm > 0 ? chosen.map((spot) => ({ ...spot, radius_km: typedKm })) : []),
      ]),
      marks(),
      trace(chosen, { marker: star, hoverinfo: "skip" }),
    ]);
    const rank = (/** @type {Site} */ place) => (place.warned ? 0 : !kept(place) ? 3 : place.sector ? 2 : 1);
    map.label([
      ...chosen.map((spot) => ({ place: spot, radius: 10, text: "" })),
      ...places
        .toSorted((a, b) => rank(a) - rank(b))
        .map((place) => ({ place, radius: 7, text: place.name, faint: rank(place) > 1 })),
    ]);
  }

  /** @param {object} coast @param {Spot[]} around */
  function build(coast, around) {
    const fresh = /** @type {HTMLElement} */ (element.cloneNode());
    element.replaceWith(fresh);
    element = fresh;
    map = new BaseMap(element, coast, around);
    element.addEventListener("map:click", (event) => click(/** @type {CustomEvent} */ (event).detail));
    draw();
  }

  /** @param {string} query @returns {Promise<{land: object, home: Spot[]}?>} */
  const fetchLand = (query) =>
    fetch(`${landUrl}?${query}`)
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
  const asQuery = (/** @type {Spot} */ spot) => `latitude=${spot.latitude}&longitude=${spot.longitude}`;

  /**
   * Mark a point and bring it into view. A map of the world, or of somewhere else, gives way to the point's own.
   * @param {Spot} spot
   */
  async function pick(spot, { rough = false } = {}) {
    picked = spot;
    draw();
    const [x, y] = map.point(spot);
    const inside = x > map.low[0] && x < map.high[0] && y > map.low[1] && y < map.high[1];
    if (inside && (places.length || map.land.east - map.land.west <= 180)) {
      const [left, top] = map.toPixel([x, y]);
      if (left < 0 || left > map.width || top < 0 || top > map.height) map.look([x, y]);
      element.ariaBusy = "false";
      return;
    }
    element.ariaBusy = "true";
    const answer = await fetchLand(asQuery(spot) + (rough ? "&region" : ""));
    if (picked !== spot) return;
    if (answer) build(answer.land, answer.home);
    element.ariaBusy = "false";
  }

  /** @param {Spot & {pixel: number[]}} where */
  function click({ pixel: [left, top], latitude, longitude }) {
    const distance = (/** @type {Site} */ place) => {
      const [x, y] = map.toPixel(map.point(place));
      return Math.hypot(x - left, y - top);
    };
    const [nearest] = places
      .filter((place) => distance(place) < REACH)
      .sort((a, b) => distance(a) - distance(b));
    if (mode === "show") return nearest && ticks.get(nearest.code)?.click();
    if (mode === "browse" && nearest) return location.assign(nearest.url);
    const spot = { latitude: Number(latitude.toFixed(5)), longitude: Number(longitude.toFixed(5)) };
    for (const input of inputs) input.value = String(spot[/** @type {keyof Spot} */ (input.name)]);
    if (offer) {
      for (const link of offer.querySelectorAll("a")) link.search = asQuery(spot);
      offer.hidden = false;
    }
    pick(spot, { rough: true });
  }

  /** The point in the form, if it is in plain decimal degrees. */
  function typed() {
    const [latitude, longitude] = inputs.map(({ value }) =>
      /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : NaN,
    );
    return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : null;
  }

  /** Only the server reads other spellings, such as N37.79. */
  async function follow() {
    const query = () => String(new URLSearchParams(inputs.map((input) => [input.name, input.value])));
    const [asked, spot] = [query(), typed()];
    if (spot) return pick(spot);
    if (inputs.some((input) => !input.value)) return;
    const answer = await fetchLand(asked);
    if (answer && asked === query()) pick(answer.home[0]);
  }

  const start = typed();
  build(land, start ? [...places, start] : (home ?? (places.length ? places : INHABITED)));
  if (start) pick(start);
  radius?.addEventListener("input", draw);
  for (const input of inputs) input.addEventListener("change", follow);
  // Any change in the form, so that a box which ticks all the others is followed too.
  if (ticks.size) document.addEventListener("change", draw);
})();
