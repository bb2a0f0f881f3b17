"use strict";

{
  const FLOWN = new Set(["granted", "committed", "priority", "diverted", "added"]);
  const APPROACH = 2; // slots for which an aircraft from outside is seen coming
  const UNKNOWN = new Set(["not-reported", "landing-not-reported"]);
  const touches = (leg, id) => leg.origin === id || leg.destination === id || leg.bound_for === id;
  const byId = (items) => new Map(items.map((item) => [item.id, item]));

  /**
   * The replay's data as the filter shows it: which world, which focus, and with or without refusals.
   *
   * Time runs from 0 to the number of slots. Slot k lasts from k to k + 1, its movements happen as it
   * starts, and a paused replay rests at k + 0.5.
   */
  Replay.Scene = class {
    constructor(data, { focus, refused, without }) {
      Object.assign(this, { data, focus, refused, without, slots: data.slots });
      Replay.showCents(data.cents !== false);
      this.vertiports = byId(data.vertiports);
      this.sectors = byId(data.sectors);
      this.operators = byId(data.operators.map((one, n) => ({ ...one, ...Replay.livery(one.livery ?? n) })));
      this.aircraft = byId(data.aircraft);
      this.use = data.use;
      this.routes = data.routes.map((route) => ({
        ...route,
        operator: this.operators.get(this.aircraft.get(route.aircraft).operator),
      }));
      if (without !== null) this.#flip(data.counterfactuals[without]);
      for (const route of this.routes) {
        route.flown = FLOWN.has(route.status);
        route.focused = this.#inFocus(route);
      }
      this.flights = this.routes
        .filter((route) => refused || route.status !== "refused")
        .flatMap((route) => route.legs.map((leg, number) => ({ ...this.#flight(route, leg), leg: number })))
        .sort((a, b) => a.start - b.start);
      this.#findGhosts();
    }

    #flip({ added, dropped, changes }) {
      for (const index of added) this.routes[index].status = "added";
      for (const index of dropped) this.routes[index].status = "dropped";
      this.use = structuredClone(this.use);
      for (const [resource, place, slot, used] of changes) this.use[resource][place].used[slot] = used;
    }

    #inFocus(route) {
      if (!this.focus) return true;
      const { kind, id } = this.focus;
      if (kind === "operator") return route.operator.id === id;
      if (kind === "aircraft") return route.aircraft === id;
      return route.legs.some((leg) => touches(leg, id));
    }

    #flight(route, leg) {
      const start = leg.departs ?? leg.crossings[0]?.[1] ?? leg.passes?.[0][1] ?? leg.arrives - APPROACH;
      const named = leg.crossings.map(([sector]) => sector);
      const passed = new Set((leg.passes ?? []).map(([sector]) => sector).filter((id) => !named.includes(id)));
      const sectors = [...named, ...passed];
      const focused = this.focus?.kind === "vertiport" ? touches(leg, this.focus.id) : route.focused;
      const unreported = UNKNOWN.has(leg.progress);
      // A flight that lands in the slot in which it leaves is down before the slot's resting point.
      const end = leg.holding ? Infinity : Math.max(leg.arrives, start + 0.5);
      return { ...leg, sectors, route, focused, unreported, start, end };
    }

    /** Flights that did not happen glide as outlines. Of a refused menu, one route stands for all. */
    #findGhosts() {
      const served = new Set();
      const wanted = new Map();
      for (const route of this.routes.filter((each) => each.legs.length)) {
        const best = wanted.get(route.aircraft);
        if (["granted", "added"].includes(route.status)) served.add(route.aircraft);
        else if (route.status === "refused" && (!best || +route.bid > +best.bid))
          wanted.set(route.aircraft, route);
      }
      for (const route of this.routes) {
        const standsForMenu = !served.has(route.aircraft) && wanted.get(route.aircraft) === route;
        route.served = served.has(route.aircraft);
        route.glides =
          route.status !== "refused" || standsForMenu || (this.focus?.kind === "aircraft" && route.focused);
      }
    }

    placeName(id) {
      return id === null ? "outside" : this.vertiports.get(id).name;
    }

    /** A slot as it reads alone or in a sentence: "08:15", or "time 3" in a round with no clock. */
    clock(slot) {
      return this.data.slot_minutes ? this.slots[slot] : `time ${this.slots[slot]}`;
    }

    slotName(slot) {
      if (slot === null) return "–";
      return this.slots[slot] ?? (this.data.starts_at ? this.timeName(slot) : slot < 0 ? "earlier" : "later");
    }

    /** The market's clock at any time of a day or of the live map, and the date if it is not the replay's. */
    timeName(time, seconds = false) {
      const { starts_at: start, slot_minutes: minutes, time_zone: timeZone, now } = this.data;
      const format = (options) => new Intl.DateTimeFormat("en-GB", { timeZone, ...options });
      this.formats ??= {
        day: format({ day: "numeric", month: "short" }),
        short: format({ timeStyle: "short" }),
        long: format({ timeStyle: "medium" }),
      };
      // To the second, since a time in slots is rounded and may fall just short of its minute.
      const at = (slots) => Date.parse(start) + 1000 * Math.round(slots * minutes * 60);
      const [day, own] = [time, this.data.live ? now : 0].map((slots) => this.formats.day.format(at(slots)));
      const clock = this.formats[seconds ? "long" : "short"].format(at(time));
      return seconds || day === own ? clock : `${day} ${clock}`;
    }

    /** The closures and curfews that have not ended by a time, at one place or at any. */
    closures(time, place) {
      return (this.data.closures ?? []).filter((one) => time < one.ends && (!place || one.places.includes(place)));
    }

    /** Such as "closed until 10:30". */
    closureText({ state, starts, ends }, time) {
      return `${state} ${Math.floor(starts) > time ? `from ${this.timeName(starts)} ` : ""}until ${this.timeName(ends)}`;
    }

    /** Whether a flight is in the air after the movements of a slot. */
    flying(flight, slot) {
      return flight.route.flown && flight.start <= slot && (slot < flight.arrives || Boolean(flight.holding));
    }

    /** What is known of a flight of a day or of the live map, as a word and a badge's tone. */
    progress(flight) {
      if (flight.holding) return ["Nowhere to land", "error"];
      return [this.data.progress[flight.progress], Replay.TONES[flight.progress] ?? ""];
    }

    /** How a flight's take-off or landing went against its grant: {granted: "09:05", actual: "left 09:17"}. */
    against(flight, landing) {
      const granted = flight.granted[+landing];
      const [reported, held] = landing ? [flight.landed, flight.arrives] : [flight.departed, flight.start];
      const expected = flight.route.flown && !flight.holding && Math.abs(held - granted) >= 1;
      const actual =
        reported === undefined
          ? expected && `expected ${this.timeName(held)}`
          : `${landing ? "landed" : "left"} ${this.timeName(reported)}`;
      return { granted: this.timeName(granted), actual: actual || "" };
    }

    /** How much of a resource is used in a slot. A capacity of null is unlimited. */
    load(resource, place, slot) {
      const { used, capacity } = this.use[resource][place];
      return { used: used[slot], capacity: capacity[slot] };
    }

    loadText(resource, place, slot) {
      const { used, capacity } = this.load(resource, place, slot);
      return capacity === null ? `${used}` : `${used} of ${capacity}`;
    }

    limitsAt(vertiport) {
      return this.data.limits.filter((limit) => limit.vertiports.includes(vertiport));
    }

    /** The gravest thing that is true of a vertiport in a slot, or "open". */
    vertiportState(id, slot) {
      const { used, capacity } = this.load("stand", id, slot);
      const [noLandings, noTakeOffs] = ["arrival", "departure"].map(
        (pad) => this.load(pad, id, slot).capacity === 0,
      );
      const reached = (limit) => {
        const load = this.load("limit", limit.id, slot);
        return load.capacity !== null && load.used >= load.capacity;
      };
      if (noLandings && noTakeOffs) return "closed";
      if (capacity !== null && used >= capacity) return used > capacity ? "overfull" : "full";
      if (noLandings || noTakeOffs) return noLandings ? "no landings" : "no take-offs";
      return this.limitsAt(id).some(reached) ? "at limit" : "open";
    }

    sectorState(id, slot) {
      const { used, capacity } = this.load("sector", id, slot);
      if (capacity !== null && used >= capacity) return capacity === 0 ? "closed" : "full";
      return used ? "busy" : "open";
    }

    /** The vertiport at which an aircraft stands after the movements of a slot, or null. */
    parkedAt(aircraft, slot) {
      const last = this.flights.findLast(
        ({ route, start }) => route.flown && route.aircraft === aircraft && start <= slot,
      );
      if (!last) return this.aircraft.get(aircraft).origin;
      return this.flying(last, slot) ? null : last.destination;
    }

    /** The vertiports and sectors that the focus touches, or null if there is no focus. */
    touched() {
      if (!this.focus) return null;
      const { kind, id } = this.focus;
      const flights = this.flights.filter((flight) => flight.focused);
      const fleet = this.data.aircraft.filter((one) => (kind === "operator" ? one.operator : one.id) === id);
      const homes = kind === "vertiport" ? [id] : fleet.map((one) => one.origin);
      return {
        vertiports: new Set([...homes, ...flights.flatMap((flight) => [flight.origin, flight.destination])]),
        sectors: new Set(flights.flatMap((flight) => flight.sectors)),
      };
    }

    /** What became of a route, or of one of its flights, in words. */
    outcome(route, flight) {
      if (flight?.cancelled !== undefined) return `Granted, and cancelled later: ${flight.cancelled}`;
      const words = {
        granted: "Granted",
        committed: "Granted earlier",
        priority: "Priority flight",
        diverted: "Diverted",
        cancelled: "Cancelled",
        refused: route.served ? "Refused for another route" : "Refused",
        added: "Flies only without those bids",
        dropped: "Does not fly without those bids",
      }[route.status];
      return route.note ? `${words}: ${route.note}` : words;
    }
  };
}
