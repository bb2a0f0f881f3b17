"use strict";

{
  const { html, svg } = Replay;
  const MAX_LINES = 400; // past this many, they are too faint to read, and no side of a vertiport is free

  /** The map: Plotly draws the land and the routes, and the places and aircraft lie over it. */
  Replay.MapView = class {
    constructor(root, scene, player) {
      const element = root.querySelector(".replay-map");
      this.map = new BaseMap(element, scene.data.land, [...scene.data.vertiports, ...scene.data.sectors]);
      const layer = () => element.appendChild(svg("svg", { class: "replay-layer", "aria-hidden": "true" }));
      const [sector, air, vertiport] = [layer(), layer(), layer()];
      this.unflown = sector.appendChild(svg("path", { class: "unflown" }));
      this.places = new Replay.Places(this.map, scene, { sector, vertiport });
      this.paths = new Replay.Paths(this.map, this.places);
      this.traffic = new Replay.Traffic(this.map, this.paths, air);
      this.tip = element.appendChild(html("div", { class: "replay-tip", hidden: "" }));
      this.key = [...root.querySelectorAll("[data-needs]")];

      element.addEventListener("map:move", () => {
        this.dragged = true;
        this.#point(null);
        this.places.move();
        this.#drawUnflown();
        this.traffic.setTime(this.time, true);
      });
      element.addEventListener("map:moved", () => {
        this.dragged = false;
        this.#arrange();
        this.setSlot(this.slot);
        this.setTime(this.time);
      });
      element.addEventListener("map:click", ({ detail }) =>
        player.toggleFocus(this.#find(detail.pixel)?.focus ?? null),
      );
      element.addEventListener("pointermove", (event) => {
        this.#point(event.pointerType === "mouse" ? this.map.pixelOf(event) : null);
      });
      element.addEventListener("pointerleave", () => this.#point(null));
    }

    setScene(scene) {
      this.scene = scene;
      this.places.setScene(scene);
      this.traffic.setScene(scene);
      this.routes = scene.flights.filter((flight) => flight.focused && flight.route.flown);
      // Most news of the live map changes no line, and Plotly is slow to draw them.
      const lines = new Set(this.routes.map(Replay.Paths.key));
      if (scene.data.live && lines.size > MAX_LINES) this.routes = [];
      const drawn = JSON.stringify([scene.focus, this.places.sizes, this.routes.length && [...lines].sort()]);
      if (drawn !== this.drawn && !this.dragged) this.#arrange();
      this.drawn = drawn;
      const present = {
        limits: scene.data.limits.length,
        sectors: scene.data.sectors.length,
        commitments: scene.routes.some((route) => route.status === "committed"),
        cancellations: scene.flights.some((flight) => flight.cancelled !== undefined),
        alarms: scene.data.alarms?.length || scene.flights.some((flight) => flight.holding),
      };
      for (const entry of this.key) entry.hidden = !present[entry.dataset.needs];
    }

    setSlot(slot) {
      this.slot = slot;
      this.places.setSlot(slot);
      this.#drawUnflown();
    }

    setTime(time) {
      this.time = time;
      this.traffic.setTime(time);
      if (this.pointer) this.#point(this.pointer);
    }

    #arrange() {
      this.places.arrange();
      this.traffic.reset();
      const { focus, operators, aircraft } = this.scene;
      const lines = this.paths.lines(this.routes);
      this.places.name(lines.length > MAX_LINES ? [] : lines);
      const points = lines.flatMap((line) => [...line, [null, null]]);
      const owner = { operator: focus?.id, aircraft: aircraft.get(focus?.id)?.operator }[focus?.kind];
      const routes = {
        type: "scatter",
        mode: "lines",
        x: points.map((point) => point[0]),
        y: points.map((point) => point[1]),
        line: { width: focus ? 1.5 : 1, color: operators.get(owner)?.colour ?? BaseMap.token("muted") },
        opacity: (focus ? 0.55 : 0.25) * Replay.Paths.faintness(lines),
        hoverinfo: "skip",
      };
      this.map.draw([routes]);
    }

    /** Dashes where refused, cancelled or displaced flights would be now. An aircraft in focus shows all its own. */
    #drawUnflown() {
      const { scene, slot } = this;
      const due = ({ start, end }) =>
        scene.focus?.kind === "aircraft" || (!scene.data.live && start <= slot && slot < end);
      const lines = this.paths.lines(
        scene.flights.filter((flight) => flight.focused && !flight.route.flown && due(flight)),
      );
      const pixels = (line) =>
        line.map((point) =>
          this.map
            .toPixel(point)
            .map((value) => value.toFixed(1))
            .join(" "),
        );
      const d = lines.map((line) => `M${pixels(line).join("L")}`).join("");
      if (d === this.unflown.getAttribute("d")) return;
      this.unflown.setAttribute("d", d);
      this.unflown.setAttribute("stroke-opacity", 0.7 * Replay.Paths.faintness(lines));
    }

    /** What is under a pixel: the lines that describe it, and the focus that a click on it chooses. */
    #find(pixel) {
      const { scene, slot } = this;
      const mark = this.places.at(pixel);
      const closures = (id) =>
        scene.closures(this.time, id).map((one) => `${one.reason}: ${scene.closureText(one, this.time)}`);
      if (mark?.kind === "vertiport") {
        const load = (resource, id = mark.id) => scene.loadText(resource, id, slot);
        const lines = [
          `${scene.placeName(mark.id)} · ${scene.vertiportState(mark.id, slot)}`,
          ...closures(mark.id),
          `Parked: ${load("stand")}`,
          `Landings: ${load("arrival")}`,
          `Take-offs: ${load("departure")}`,
          ...scene.limitsAt(mark.id).map((limit) => `${limit.name}: ${load("limit", limit.id)}`),
        ];
        return { lines, focus: { kind: "vertiport", id: mark.id } };
      }
      const flight = this.traffic.at(pixel);
      if (flight) {
        const { route } = flight;
        const lines = [
          `${route.aircraft} · ${route.operator.name}`,
          `${scene.placeName(flight.origin)} → ${scene.placeName(flight.destination)}`,
          ...this.#times(flight),
          scene.outcome(route, flight) + (route.bid === undefined ? "" : `, bid ${Replay.money(route.bid)}`),
        ];
        return { lines, focus: { kind: "aircraft", id: route.aircraft } };
      }
      if (!mark) return null;
      return {
        lines: [
          `Sector ${scene.sectors.get(mark.id).name}`,
          ...closures(mark.id),
          `Aircraft: ${scene.loadText("sector", mark.id, slot)}`,
        ],
      };
    }

    #times(flight) {
      const { scene } = this;
      if (!flight.granted) return [`Leaves ${scene.slotName(flight.departs)}, arrives ${scene.slotName(flight.arrives)}`];
      const line = (name, { granted, actual }) => `${name} granted ${granted}${actual && `, ${actual}`}`;
      return [
        flight.asGranted ? "Where it was granted to be" : scene.progress(flight)[0],
        line("Take-off", scene.against(flight, false)),
        line("Landing", scene.against(flight, true)),
      ];
    }

    #point(pixel) {
      this.pointer = pixel;
      const found = pixel && this.#find(pixel);
      this.tip.hidden = !found;
      this.map.element.classList.toggle("pointing", Boolean(found?.focus));
      if (!found) return;
      Replay.setText(this.tip, found.lines.join("\n"));
      const [left, top] = pixel;
      const side = (value, size) => (value > size / 2 ? `calc(${value - 14}px - 100%)` : `${value + 14}px`);
      this.tip.style.translate = `${side(left, this.map.width)} ${side(top, this.map.height)}`;
    }
  };
}
