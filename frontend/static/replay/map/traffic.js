"use strict";

{
  const { svg, Paths } = Replay;
  const TAIL = [0, 0.05, 0.1, 0.15, 0.2]; // how far back a trail's corners lie, in parts of the flight
  const CROWD = 300; // more aircraft in the air are drawn smaller and plainer, or they would bury and slow the map
  const STILL = 0.3; // pixels that are not worth drawing the aircraft again for
  const REACH = 12; // pixels within which the pointer is on an aircraft

  /**
   * The aircraft in the air. They move in a layer of their own, because asking Plotly for every frame
   * would redraw the whole map.
   */
  Replay.Traffic = class {
    constructor(map, paths, layer) {
      Object.assign(this, { map, paths, layer });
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
      this.pace = 0; // of the fastest, in points a slot
    }

    /** `shifted` says that the map has moved under them. */
    setTime(time, shifted = false) {
      for (const [flight, { body, trail }] of this.drawn) {
        if (flight.start <= time && time < flight.until) continue;
        body.remove();
        trail.remove();
        this.drawn.delete(flight);
      }
      let added = false;
      for (const flight of this.flights) {
        if (flight.start > time) break;
        if (time >= flight.until || this.drawn.has(flight)) continue;
        this.#add(flight);
        added = true;
      }
      // At the pace of the live map, most frames would move nothing that the eye can see.
      if (!added && !shifted && Math.abs(time - this.drawnAt) * this.pace * this.map.scale < STILL) return;
      this.drawnAt = time;
      this.crowded = this.layer.classList.toggle("crowded", this.drawn.size > CROWD);
      for (const [flight, parts] of this.drawn) this.#move(flight, parts, Math.min(time, flight.halts));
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
      const path = this.paths.of(flight);
      const parts = { body, trail, path };
      this.bodies.append(body);
      if (flight.real && focused) this.trails.append(trail);
      this.drawn.set(flight, parts);
      const stretch = ({ point: [x, y] }, n) => Math.hypot(x - path[n].point[0], y - path[n].point[1]);
      const length = path.slice(1).reduce((sum, stop, n) => sum + stretch(stop, n), 0);
      this.pace = Math.max(this.pace, length / (flight.end - flight.start));
    }

    #move(flight, parts, time) {
      const lane = this.lanes.get(flight);
      const at = (moment) => this.map.toPixel(Paths.along(parts.path, moment, lane));
      parts.pixel = at(time);
      const [behind, ahead] = [at(time - 0.05), at(time + 0.05)];
      const heading = Math.atan2(ahead[1] - behind[1], ahead[0] - behind[0]) / BaseMap.RADIANS;
      const written = (pixel) => `${pixel[0].toFixed(1)} ${pixel[1].toFixed(1)}`;
      const usual = this.crowded ? 0.65 : this.paths.places.radius >= 16 ? 1.2 : 0.85;
      const size = usual * (flight.route.status === "committed" ? 0.7 : 1);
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
