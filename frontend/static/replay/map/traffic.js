"use strict";

{
  const { svg, Paths } = Replay;
  const TAIL = [0, 0.05, 0.1, 0.15, 0.2]; // how far back a trail's corners lie, in parts of the flight
  const CROWD = 300; // more aircraft in the air are drawn smaller and with no trails
  const MARKED = /added|priority|diverted|cancelled-later|alarmed/; // these stand out even in a crowd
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
      this.crowd = new Replay.Crowd(map, layer);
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
      this.drawnAt = null;
      this.pace = 0; // of the fastest, in points a slot
    }

    /** `shifted` says that the map has moved under them. */
    setTime(time, shifted = false) {
      let changed = shifted || this.drawnAt === null;
      for (const [flight, { body, trail }] of this.drawn) {
        if (flight.start <= time && time < flight.until) continue;
        body?.remove();
        trail?.remove();
        this.drawn.delete(flight);
        changed = true;
      }
      for (const flight of this.flights) {
        if (flight.start > time) break;
        if (time >= flight.until || this.drawn.has(flight)) continue;
        this.#add(flight);
        changed = true;
      }
      // At the pace of the live map, most frames would move nothing that the eye can see.
      if (!changed && Math.abs(time - this.drawnAt) * this.pace * this.map.scale < STILL) return;
      this.drawnAt = time;
      const crowded = this.drawn.size > CROWD;
      const usual = crowded ? 0.65 : this.paths.places.radius >= 16 ? 1.2 : 0.85;
      const crowd = [];
      for (const one of this.drawn.values()) {
        const moment = Math.min(time, one.flight.halts);
        const [behind, ahead] = [this.#pixel(one, moment - 0.05), this.#pixel(one, moment + 0.05)];
        one.pixel = this.#pixel(one, moment);
        one.heading = Math.atan2(ahead[1] - behind[1], ahead[0] - behind[0]);
        one.size = usual * (one.flight.route.status === "committed" ? 0.7 : 1);
        if (crowded && !one.marked) crowd.push(one);
        else this.#show(one, moment, time);
      }
      for (const one of crowd) {
        one.body?.remove();
        one.trail?.remove();
        one.body = null;
      }
      this.crowd.paint(crowd);
      this.layer.dataset.aircraft = this.drawn.size;
    }

    #add(flight) {
      const path = this.paths.of(flight);
      this.drawn.set(flight, { flight, path, lane: this.lanes.get(flight), marked: MARKED.test(flight.look) });
      const stretch = ({ point: [x, y] }, n) => Math.hypot(x - path[n].point[0], y - path[n].point[1]);
      const length = path.slice(1).reduce((sum, stop, n) => sum + stretch(stop, n), 0);
      this.pace = Math.max(this.pace, length / (flight.end - flight.start));
    }

    #pixel({ path, lane }, time) {
      return this.map.toPixel(Paths.along(path, time, lane));
    }

    /** As an element with a trail, where it is at `moment`. */
    #show(one, moment, time) {
      const { route, look, real, focused, start, end, holding } = one.flight;
      if (!one.body) {
        const { colour, shape } = route.operator;
        one.body = svg("path", { class: `aircraft ${look}`, d: shape, color: colour, "data-id": route.aircraft });
        one.trail = svg("path", { class: `trail ${look}`, stroke: colour });
        this.bodies.append(one.body);
        if (real && focused) this.trails.append(one.trail);
      }
      if (holding) one.body.classList.toggle("alarmed", time >= Math.floor(holding.since));
      const written = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;
      const degrees = (one.heading / BaseMap.RADIANS).toFixed(0);
      one.body.setAttribute("transform", `translate(${written(one.pixel)}) rotate(${degrees}) scale(${one.size})`);
      const tail = TAIL.map((part) => written(this.#pixel(one, moment - part * (end - start))));
      one.trail.setAttribute("d", `M${tail.join("L")}`);
    }

    at([left, top]) {
      const distance = ([, { pixel }]) => Math.hypot(pixel[0] - left, pixel[1] - top);
      const near = [...this.drawn].filter((entry) => distance(entry) <= REACH);
      return near.sort((a, b) => distance(a) - distance(b))[0]?.[0];
    }
  };
}
