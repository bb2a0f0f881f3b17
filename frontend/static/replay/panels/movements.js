"use strict";

{
  const { html, row, aircraftButton, setText } = Replay;
  const MAX_AIRBORNE = 30; // more aircraft in the air than this are counted, but not listed
  const MAX_ROWS = 60;
  const NOT_REPORTED = ["Not reported", Replay.TONES["not-reported"]];
  const NOT_FLOWN = {
    cancelled: ["Cancelled", "error"],
    refused: ["Refused", "warning"],
    dropped: ["Not here", ""],
  };

  /** What a flight does in a slot, as a word and a badge's tone, or null. */
  const event = (flight, slot) => {
    const { route, departs, arrives, origin, destination } = flight;
    const due = (departs ?? arrives) === slot;
    if (flight.progress === "no-show") return due ? ["No-show", "error"] : null;
    if (!route.flown) return due ? NOT_FLOWN[route.status] : null;
    if (flight.cancelled !== undefined && (due || arrives === slot)) return ["Cancelled later", "error"];
    if (flight.holding && Math.max(flight.start, Math.floor(flight.holding.since)) <= slot)
      return ["Nowhere to land", "error"];
    if (departs === slot && flight.progress === "not-reported") return NOT_REPORTED;
    if (departs !== slot && arrives === slot && flight.unreported) return NOT_REPORTED;
    if (departs === slot)
      return [arrives === slot && destination !== null ? "Short hop" : "Takes off", "info"];
    if (arrives !== slot) return null;
    if (destination === null) return ["Leaves", ""];
    return route.status === "diverted"
      ? ["Diverted", "warning"]
      : [origin === null ? "Enters" : "Lands", "success"];
  };

  /** The take-offs and landings of the current slot. An aircraft in focus shows its whole itinerary. */
  Replay.Movements = class {
    constructor(root) {
      this.card = root.querySelector(".replay-movements");
      this.title = root.querySelector(".replay-movements h2");
      this.summary = root.querySelector(".replay-movements .replay-summary");
      this.body = root.querySelector(".replay-movements tbody");
      this.empty = root.querySelector(".replay-movements .empty");
    }

    setScene(scene) {
      this.scene = scene;
      this.card.hidden = Replay.Board.shows(scene);
      this.flights = scene.flights.filter((flight) => flight.focused && (scene.focus || flight.route.glides));
    }

    setSlot(slot) {
      const { scene, flights } = this;
      if (this.card.hidden) return;
      const itinerary = scene.focus?.kind === "aircraft";
      const flying = (flight) => scene.flying(flight, slot);
      const airborne = flights.filter(flying).length;
      const otherwise = (flight) => {
        if (!itinerary && !(flying(flight) && airborne <= MAX_AIRBORNE)) return null;
        if (flight.cancelled !== undefined) return ["Cancelled later", "error"];
        if (flying(flight)) return flight.progress === "not-reported" ? NOT_REPORTED : ["In the air", Replay.TONES.airborne];
        if (flight.progress) return scene.progress(flight);
        return flight.route.flown
          ? [flight.start > slot ? "Later" : "Past", ""]
          : NOT_FLOWN[flight.route.status];
      };
      const listed = flights
        .map((flight) => [flight, event(flight, slot) ?? otherwise(flight)])
        .filter(([, what]) => what);
      const rank = ([flight]) => (event(flight, slot) ? +!flight.route.flown : 2);
      if (!itinerary) listed.sort((a, b) => rank(a) - rank(b));
      Replay.refill(this.body, listed.slice(0, MAX_ROWS).map(([flight, what]) => this.#row(flight, what)));

      const parked = itinerary ? scene.parkedAt(scene.focus.id, slot) : null;
      setText(this.title, itinerary ? `Flights of ${scene.focus.id}` : `Movements at ${scene.clock(slot)}`);
      setText(
        this.summary,
        parked === null ? `${airborne} in the air` : `parked at ${scene.placeName(parked)}`,
      );
      const none = flights.length ? "Nothing takes off or lands in this slot." : "No flights.";
      this.empty.hidden = listed.length > 0 && listed.length <= MAX_ROWS;
      setText(this.empty, listed.length ? `${listed.length - MAX_ROWS} more are in the table of every flight.` : none);
    }

    /** Its times: as granted, and then what is reported or expected instead. */
    #times(flight) {
      const { scene } = this;
      if (flight.granted) {
        const [leaving, landing] = [false, true].map((end) => scene.against(flight, end));
        return [`granted ${leaving.granted} to ${landing.granted}`, leaving.actual, landing.actual];
      }
      const leaves = flight.departs in scene.slots ? `${scene.slotName(flight.departs)} to` : "due";
      return [`${leaves} ${scene.slotName(flight.arrives)}`];
    }

    #row(flight, [word, tone]) {
      const { scene } = this;
      const { route } = flight;
      const via = flight.sectors.map((sector) => scene.sectors.get(sector).name).join(", ");
      const details = [
        ...this.#times(flight),
        route.legs.length > 1 && `leg ${flight.leg + 1} of ${route.legs.length}`,
        via && `via ${via}`,
        route.bid !== undefined && `bid\u00a0${Replay.money(route.bid)}`,
        ["priority", "added", "committed"].includes(route.status)
          ? scene.outcome(route).toLowerCase()
          : (flight.cancelled ?? route.note),
      ];
      const journey = html(
        "div",
        {},
        `${scene.placeName(flight.origin)} → ${scene.placeName(flight.destination)}`,
        html("small", {}, details.filter(Boolean).join(" · ")),
      );
      return row([aircraftButton(route), journey, html("span", { class: `badge ${tone}` }, word)]);
    }
  };
}
