"use strict";

{
  const { svg, Paths } = Replay;
  const TAIL = [0, 0.05, 0.1, 0.15, 0.2]; // how far back a trail's corners lie, in parts of the flight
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
      this.flights = scene.flights.filter(({ route, focused }) => route.flown || (route.glides && focused));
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
        if (flight.start <= time && time < flight.end) continue;
        body.remove();
        trail.remove();
        this.drawn.delete(flight);
      }
      for (const flight of this.flights) {
        if (flight.start > time) break;
        if (time < flight.end) this.#move(flight, this.drawn.get(flight) ?? this.#add(flight), time);
      }
    }

    #add(flight) {
      const { route, focused } = flight;
      const { colour, shape } = route.operator;
      const look = `${route.flown ? "flown" : "ghost"} ${route.status}${focused ? "" : " faded"}`;
      const body = svg("path", {
        class: `aircraft ${look}`,
        d: shape,
        color: colour,
        "data-id": route.aircraft,
      });
      const trail = svg("path", { class: `trail ${look}`, stroke: colour });
      const parts = { body, trail, path: this.paths.of(flight) };
      this.bodies.append(body);
      if (route.flown && focused) this.trails.append(trail);
      this.drawn.set(flight, parts);
      return parts;
    }

    #move(flight, parts, time) {
      const lane = this.lanes.get(flight);
      const at = (moment) => this.map.toPixel(Paths.along(parts.path, moment, lane));
      const [behind, ahead] = [at(time - 0.05), at(time + 0.05)];
      const heading = Math.atan2(ahead[1] - behind[1], ahead[0] - behind[0]) / BaseMap.RADIANS;
      const tail = TAIL.map((part) => at(time - part * (flight.end - flight.start)));
      const corners = tail.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`);
      const size =
        (this.paths.places.radius >= 16 ? 1.2 : 0.85) * (flight.route.status === "committed" ? 0.7 : 1);
      parts.pixel = tail[0];
      parts.body.setAttribute(
        "transform",
        `translate(${corners[0]}) rotate(${heading.toFixed(0)}) scale(${size})`,
      );
      parts.trail.setAttribute("d", `M${corners.join("L")}`);
    }

    at([left, top]) {
      const distance = ([, { pixel }]) => Math.hypot(pixel[0] - left, pixel[1] - top);
      const near = [...this.drawn].filter((entry) => distance(entry) <= REACH);
      return near.sort((a, b) => distance(a) - distance(b))[0]?.[0];
    }
  };
}
