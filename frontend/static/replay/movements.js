"use strict";

{
  const { html, row, focusButton, emblem, setText } = Replay;
  const MAX_AIRBORNE = 30; // more aircraft in the air than this are counted, but not listed
  const NOT_FLOWN = {
    cancelled: ["Cancelled", "error"],
    refused: ["Refused", "warning"],
    dropped: ["Not here", ""],
  };

  /** What a flight does in a slot, as a word and a badge's tone, or null. */
  const event = ({ route, departs, arrives, origin, destination }, slot) => {
    if (!route.flown) return (departs ?? arrives) === slot ? NOT_FLOWN[route.status] : null;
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
      this.title = root.querySelector(".replay-movements h2");
      this.summary = root.querySelector(".replay-movements .replay-summary");
      this.body = root.querySelector(".replay-movements tbody");
      this.empty = root.querySelector(".replay-movements .empty");
    }

    setScene(scene) {
      this.scene = scene;
      this.flights = scene.flights.filter((flight) => flight.focused && (scene.focus || flight.route.glides));
    }

    setSlot(slot) {
      const { scene, flights } = this;
      const itinerary = scene.focus?.kind === "aircraft";
      const flying = (flight) => flight.route.flown && flight.start <= slot && slot < flight.arrives;
      const airborne = flights.filter(flying).length;
      const otherwise = (flight) => {
        if (flying(flight) && airborne <= MAX_AIRBORNE) return ["In the air", ""];
        if (!itinerary) return null;
        return flight.route.flown
          ? [flight.start > slot ? "Later" : "Flown", ""]
          : NOT_FLOWN[flight.route.status];
      };
      const listed = flights
        .map((flight) => [flight, event(flight, slot) ?? otherwise(flight)])
        .filter(([, what]) => what);
      const rank = ([flight]) => (event(flight, slot) ? +!flight.route.flown : 2);
      if (!itinerary) listed.sort((a, b) => rank(a) - rank(b));
      this.body.replaceChildren(...listed.map(([flight, what]) => this.#row(flight, what)));

      const parked = itinerary ? scene.parkedAt(scene.focus.id, slot) : null;
      setText(this.title, itinerary ? `Flights of ${scene.focus.id}` : `Movements at ${scene.clock(slot)}`);
      setText(
        this.summary,
        parked === null ? `${airborne} in the air` : `parked at ${scene.placeName(parked)}`,
      );
      this.empty.hidden = listed.length > 0;
      setText(this.empty, flights.length ? "Nothing takes off or lands in this slot." : "No flights.");
    }

    #row(flight, [word, tone]) {
      const { scene } = this;
      const { route } = flight;
      const via = flight.sectors.map((sector) => scene.sectors.get(sector).name).join(", ");
      const details = [
        `${flight.departs in scene.slots ? `${scene.slotName(flight.departs)} to` : "due"} ${scene.slotName(flight.arrives)}`,
        route.legs.length > 1 && `leg ${flight.leg + 1} of ${route.legs.length}`,
        via && `via ${via}`,
        route.bid !== undefined && `bid\u00a0${Replay.money(route.bid)}`,
        ["priority", "added", "committed"].includes(route.status)
          ? scene.outcome(route).toLowerCase()
          : route.note,
      ];
      const journey = html(
        "div",
        {},
        `${scene.placeName(flight.origin)} → ${scene.placeName(flight.destination)}`,
        html("small", {}, details.filter(Boolean).join(" · ")),
      );
      const who = focusButton("aircraft", route.aircraft, emblem(route.operator), route.aircraft);
      who.title = route.operator.name;
      return row([who, journey, html("span", { class: `badge ${tone}` }, word)]);
    }
  };
}
