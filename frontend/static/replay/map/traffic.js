"use strict";

{
  const { svg, Paths } = Replay;
  const TAIL = [0, 0.05, 0.1, 0.15, 0.2]; // how far back a trail's corners lie, in parts of the flight
  const MAX_TRAILS = 300; // with more aircraft in the air, trails would bury the map and slow it
  const STILL = 0.2; // pixels that are not worth drawing an aircraft again for
  const REACH = 12; // pixels within which the pointer is on an aircraft

  /**
   * The aircraft in the air. They move in a layer of their own, because asking Plotly for every frame
   * would redraw the whole map.
   */
  Replay.Traffic = class {
    constructor(map, paths, layer) {
      Object.assign(this, { map, paths });
      this.trails = layer.appendChild(svg("g"));
      this.bodies = layer.appendChild(svg("g"));
      this.drawn = new Map();
    }

    setScene(scene) {
      this.scene = scene;
      this.flights = Replay.tracks(scene);
      this.lanes = new Map();
      const twins = Map.groupBy(
        this.flights,
        (flight) => `${Paths.key(flight)} ${flight.start} ${flight.end}`,
      );
      for (const group of twins.values()) group.forEach((flight, lane) => this.lanes.set(flight, lane % 4));
      this.reset();
    }

    /** Forget what is drawn, because the places have moved. */
    reset() {
      this.trails.replaceChildren();
      this.bodies.replaceChildren();
      this.drawn.clear();
    }

    setTime(time) {
      for (const [flight, { body, trail }] of this.drawn) {
        if (flight.start <= time && time < flight.until) continue;
        body.remove();
        trail.remove();
        this.drawn.delete(flight);
      }
      for (const flight of this.flights) {
        if (flight.start > time) break;
        if (time >= flight.until) continue;
        this.#move(flight, this.drawn.get(flight) ?? this.#add(flight), Math.min(time, flight.halts));
      }
      this.crowded = this.drawn.size > MAX_TRAILS;
      this.trails.style.display = this.crowded ? "none" : "";
    }

    #add(flight) {
      const { route, focused, look } = flight;
      const { colour, shape } = route.operator;
      const body = svg("path", {
        class: `aircraft ${look}`,
        d: shape,
        color: colour,
        "data-id": route.aircraft,
      });
      const trail = svg("path", { class: `trail ${look}`, stroke: colour });
      const parts = { body, trail, path: this.paths.of(flight) };
      this.bodies.append(body);
      if (flight.real && focused) this.trails.append(trail);
      this.drawn.set(flight, parts);
      return parts;
    }

    #move(flight, parts, time) {
      const lane = this.lanes.get(flight);
      const at = (moment) => this.map.toPixel(Paths.along(parts.path, moment, lane));
      const [x, y] = at(time);
      if (parts.pixel && Math.hypot(x - parts.pixel[0], y - parts.pixel[1]) < STILL) return;
      parts.pixel = [x, y];
      const [behind, ahead] = [at(time - 0.05), at(time + 0.05)];
      const heading = Math.atan2(ahead[1] - behind[1], ahead[0] - behind[0]) / BaseMap.RADIANS;
      const written = (pixel) => `${pixel[0].toFixed(1)} ${pixel[1].toFixed(1)}`;
      const size =
        (this.paths.places.radius >= 16 ? 1.2 : 0.85) * (flight.route.status === "committed" ? 0.7 : 1);
      parts.body.setAttribute(
        "transform",
        `translate(${written(parts.pixel)}) rotate(${heading.toFixed(0)}) scale(${size})`,
      );
      if (this.crowded) return;
      const tail = TAIL.map((part) => written(at(time - part * (flight.end - flight.start))));
      parts.trail.setAttribute("d", `M${tail.join("L")}`);
    }

    at([left, top]) {
      const distance = ([, { pixel }]) => Math.hypot(pixel[0] - left, pixel[1] - top);
      const near = [...this.drawn].filter((entry) => distance(entry) <= REACH);
      return near.sort((a, b) => distance(a) - distance(b))[0]?.[0];
    }
  };
}
