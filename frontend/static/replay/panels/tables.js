"use strict";

{
  const { html, row, focusButton } = Replay;

  /** A table in a <details>, which is only built while it is open. `content` gives {head, rows}. */
  Replay.LazyTable = class {
    constructor(details, content) {
      Object.assign(this, { details, content });
      this.box = details.appendChild(html("div", { class: "scroll tall", tabindex: 0 }));
      details.addEventListener("toggle", () => this.refresh());
    }

    refresh() {
      if (!this.details.open) return this.box.replaceChildren();
      const { head, rows } = this.content();
      const body = html("tbody");
      for (const cells of rows) body.append(row(cells));
      const header = html("tr", {}, ...head.map((name) => html("th", { scope: "col" }, name)));
      Replay.refill(this.box, [html("table", {}, html("thead", {}, header), body)]);
    }
  };

  /** The tables behind the map: its places in the current slot, and all its flights. */
  Replay.MapTables = class {
    constructor(root) {
      this.places = new Replay.LazyTable(root.querySelector(".replay-places-table"), () => this.#places());
      this.flights = new Replay.LazyTable(root.querySelector(".replay-flights-table"), () => this.#flights());
    }

    setScene(scene) {
      this.scene = scene;
      this.flights.refresh();
    }

    setSlot(slot) {
      this.slot = slot;
      this.places.refresh();
    }

    #places() {
      const { scene, slot } = this;
      const vertiports = scene.data.vertiports.map(({ id, name }) => [
        focusButton("vertiport", id, name),
        scene.vertiportState(id, slot),
        ...["stand", "arrival", "departure"].map((resource) => scene.loadText(resource, id, slot)),
        scene
          .limitsAt(id)
          .map((limit) => `${limit.name}: ${scene.loadText("limit", limit.id, slot)}`)
          .join("; "),
      ]);
      const sectors = scene.data.sectors.map(({ id, name }) => [
        `Sector ${name}`,
        scene.sectorState(id, slot),
        scene.loadText("sector", id, slot),
        "",
        "",
        "",
      ]);
      return {
        head: [
          `Place at ${scene.clock(slot)}`,
          "State",
          "Aircraft",
          "Landings",
          "Take-offs",
          "Rolling limits",
        ],
        rows: [...vertiports, ...sectors],
      };
    }

    #flights() {
      const { scene } = this;
      const times = (flight, landing) => {
        if (!flight.granted) return scene.slotName(landing ? flight.arrives : flight.departs);
        const { granted, actual } = scene.against(flight, landing);
        return actual ? `${granted}, ${actual}` : granted;
      };
      const bid = ({ route, leg }) =>
        route.bid === undefined ? "" : leg === 0 ? Replay.money(route.bid) : "with the first leg";
      const columns = Object.entries({
        Aircraft: ({ route }) => focusButton("aircraft", route.aircraft, route.aircraft),
        Operator: ({ route }) => route.operator.name,
        From: ({ origin }) => scene.placeName(origin),
        Leaves: (flight) => times(flight, false),
        To: ({ destination }) => scene.placeName(destination),
        Arrives: (flight) => times(flight, true),
        Sectors: ({ sectors }) => sectors.map((sector) => scene.sectors.get(sector).name).join(", "),
        Outcome: (flight) => scene.outcome(flight.route, flight),
        Progress: scene.data.progress && ((flight) => scene.progress(flight)[0]),
        Bid: !scene.data.live && bid,
      }).filter(([, cell]) => cell);
      return {
        head: columns.map(([name]) => name),
        rows: scene.flights.filter((flight) => flight.focused).map((flight) => columns.map(([, cell]) => cell(flight))),
      };
    }
  };
}
