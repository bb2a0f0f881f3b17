"use strict";

{
  const { html, svg } = Replay;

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
      const { limits, sectors, routes } = scene.data;
      const present = {
        limits,
        sectors,
        commitments: routes.filter((route) => route.status === "committed"),
      };
      for (const entry of root.querySelectorAll("[data-needs]"))
        entry.hidden = !present[entry.dataset.needs].length;

      element.addEventListener("map:move", () => {
        this.#point(null);
        this.places.move();
        this.#drawUnflown();
        this.traffic.setTime(this.time);
      });
      element.addEventListener("map:moved", () => {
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
      this.#arrange();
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
      const { flights, focus, operators, aircraft } = this.scene;
      const lines = this.paths.lines(flights.filter((flight) => flight.focused && flight.route.flown));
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
      const due = ({ start, end }) => scene.focus?.kind === "aircraft" || (start <= slot && slot < end);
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
      if (mark?.kind === "vertiport") {
        const load = (resource, id = mark.id) => scene.loadText(resource, id, slot);
        const lines = [
          `${scene.placeName(mark.id)} · ${scene.vertiportState(mark.id, slot)}`,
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
          `Leaves ${scene.slotName(flight.departs)}, arrives ${scene.slotName(flight.arrives)}`,
          scene.outcome(route) + (route.bid === undefined ? "" : `, bid ${Replay.money(route.bid)}`),
        ];
        return { lines, focus: { kind: "aircraft", id: route.aircraft } };
      }
      if (!mark) return null;
      return {
        lines: [
          `Sector ${scene.sectors.get(mark.id).name}`,
          `Aircraft: ${scene.loadText("sector", mark.id, slot)}`,
        ],
      };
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
