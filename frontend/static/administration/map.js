// The network on a map. data-map is "show", "browse" (click to open or add a place) or "pick" (click to fill a form).
"use strict";

(() => {
  const REACH = 16; // pixels within which a click means a place
  const LABELLED = 40; // with more places than this, names show on hover alone
  const INHABITED = [{ latitude: -40, longitude: -130 }, { latitude: 60, longitude: 160 }];
  const { land, places } = JSON.parse(document.getElementById("map-data").textContent);
  let element = document.querySelector("[data-map]");
  const { map: mode, land: landUrl } = element.dataset;
  const inputs = mode === "pick" ? ["latitude", "longitude"].map((name) => document.querySelector(`[name=${name}]`)) : [];
  const radius = document.querySelector("[name=radius_km]");
  const offer = document.querySelector(".map-offer");
  let picked = null;
  let map;

  function trace(shown, marker, labelled, textposition = "top center") {
    const points = shown.map((place) => map.point(place));
    return {
      x: points.map(([x]) => x),
      y: points.map(([, y]) => y),
      text: shown.map((place) => BaseMap.plain(place.name ?? "")),
      mode: labelled ? "markers+text" : "markers",
      textposition,
      hoverinfo: labelled ? "skip" : "text",
      marker: { line: { color: "#fff", width: 1.5 }, ...marker },
    };
  }

  function areas(sectors) {
    const rim = sectors.flatMap((sector) => {
      const [[x, y], radius] = [map.point(sector), BaseMap.radius(sector)];
      const corner = (_, n) => [x + radius * Math.cos((n * Math.PI) / 36), y + radius * Math.sin((n * Math.PI) / 36)];
      return [...Array.from({ length: 73 }, corner), [null, null]];
    });
    const [x, y] = [0, 1].map((axis) => rim.map((point) => point[axis]));
    return { x, y, mode: "lines", fill: "toself", fillcolor: "#6b5ca51a", line: { color: "#6b5ca5", width: 1 }, hoverinfo: "skip" };
  }

  function draw() {
    const typedArea = picked && radius?.value > 0 ? [{ ...picked, radius_km: Number(radius.value) }] : [];
    const labelled = places.length <= LABELLED;
    map.draw([
      trace(places.filter((place) => place.sector), { symbol: "diamond", size: 12, color: BaseMap.token("muted") }, labelled, "bottom center"),
      trace(places.filter((place) => !place.sector), { size: 13, color: BaseMap.token("accent") }, labelled),
      trace(picked ? [picked] : [], { symbol: "star", size: 20, color: BaseMap.token("bad") }, true),
      areas([...places.filter((place) => place.radius_km), ...typedArea]),
    ]);
  }

  function build(coast, around) {
    const fresh = element.cloneNode();
    element.replaceWith(fresh);
    element = fresh;
    map = new BaseMap(element, coast, around);
    element.addEventListener("map:click", ({ detail }) => click(detail));
    draw();
  }

  /** Mark a point and bring it into view. A map of the world, or of somewhere else, gives way to its coast. */
  async function pick(point, { rough = false } = {}) {
    picked = point;
    draw();
    const [x, y] = map.point(point);
    const inside = x > map.low[0] && x < map.high[0] && y > map.low[1] && y < map.high[1];
    if (inside && (places.length || map.land.east - map.land.west <= 180)) {
      const [left, top] = map.toPixel([x, y]);
      if (left < 0 || left > map.width || top < 0 || top > map.height) map.look([x, y]);
      element.ariaBusy = "false";
      return;
    }
    element.ariaBusy = "true";
    const answer = await fetch(`${landUrl}?${new URLSearchParams(point)}${rough ? "&region" : ""}`)
      .then((response) => response.ok && response.json())
      .catch(() => null);
    if (picked !== point) return;
    if (answer) build(answer.land, answer.home);
    element.ariaBusy = "false";
  }

  function click({ pixel, latitude, longitude }) {
    if (mode === "show") return;
    const distance = (place) => Math.hypot(...map.toPixel(map.point(place)).map((at, axis) => at - pixel[axis]));
    const [nearest] = places.filter((place) => distance(place) < REACH).sort((a, b) => distance(a) - distance(b));
    if (mode === "browse" && nearest) return location.assign(nearest.url);
    const point = { latitude: Number(latitude.toFixed(5)), longitude: Number(longitude.toFixed(5)) };
    for (const input of inputs) input.value = point[input.name];
    if (offer) {
      for (const link of offer.querySelectorAll("a")) link.search = new URLSearchParams(point);
      offer.hidden = false;
    }
    pick(point, { rough: true });
  }

  const decimal = (input) => (/^-?\d+(\.\d+)?$/.test(input.value) ? Number(input.value) : NaN);

  /** The point in the form, if it is in plain decimal degrees. */
  function typed() {
    const [latitude, longitude] = inputs.map(decimal);
    return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : null;
  }

  /** Only the server reads other spellings, such as N37.79. */
  async function follow() {
    const query = () => String(new URLSearchParams(inputs.map((input) => [input.name, input.value])));
    const asked = query();
    if (typed()) return pick(typed());
    if (!inputs.length || inputs.some((input) => !input.value)) return;
    const answer = await fetch(`${landUrl}?${asked}`)
      .then((response) => response.ok && response.json())
      .catch(() => null);
    if (answer && asked === query()) pick(answer.home[0]);
  }

  const start = typed();
  build(land, start ? [...places, start] : places.length ? places : INHABITED);
  if (start) pick(start);
  radius?.addEventListener("input", draw);
  for (const input of inputs) input.addEventListener("change", follow);
})();
