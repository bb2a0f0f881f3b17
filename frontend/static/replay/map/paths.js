"use strict";

{
  const BEND = 0.1; // flights keep to the right, so that those going opposite ways pass each other
  const OUTSIDE = 90; // pixels from a place to where "outside the network" is drawn
  const LOOP = 60; // pixels that a flight back to its own origin goes out
  const SAMPLES = 12;

  /** Where flights run on the map. A path is a list of {point, time}, joined by curves. */
  Replay.Paths = class {
    constructor(map, places) {
      Object.assign(this, { map, places });
      const homes = places.marks.map((mark) => mark.home);
      this.middle = [0, 1].map((axis) => homes.reduce((sum, home) => sum + home[axis], 0) / homes.length);
    }

    of(flight) {
      const { vertiports, sectors } = this.places;
      let stops = flight.crossings.map(([id, enters, leaves]) => ({
        point: sectors.get(id).point,
        time: (enters + leaves) / 2,
      }));
      if (flight.turn) {
        const { time } = flight.turn;
        stops = [...stops.filter((stop) => stop.time < time), { point: this.map.point(flight.turn), time }];
      }
      // A flight that left late or landed early may not have been over a sector when it held it.
      if (stops.some(({ time }) => time < flight.start || time > flight.end)) {
        const share = (flight.end - flight.start) / (stops.length + 1);
        stops.forEach((stop, n) => (stop.time = flight.start + share * (n + 1)));
      }
      const [from, to] = [flight.origin, flight.destination].map((id) => vertiports.get(id)?.point);
      if (from && from === to && !stops.length) {
        stops.push({ point: this.#beyond(from, LOOP), time: (flight.start + flight.end) / 2 });
      }
      const first = from ?? this.#beyond(stops[0]?.point ?? to ?? this.middle, OUTSIDE);
      const last = to ?? this.#beyond(stops.at(-1)?.point ?? first, OUTSIDE);
      const path = [{ point: first, time: flight.start }, ...stops, { point: last, time: flight.end }];
      // An aircraft leaves from the rim of a vertiport's symbol, so that the symbol never hides it.
      if (from) path[0].point = this.#rim(from, path[1].point);
      if (to) path.at(-1).point = this.#rim(to, path.at(-2).point);
      return path;
    }

    #beyond([x, y], pixels) {
      const angle = Math.atan2(y - this.middle[1], x - this.middle[0]);
      return [
        x + (Math.cos(angle) * pixels) / this.map.scale,
        y + (Math.sin(angle) * pixels) / this.map.scale,
      ];
    }

    #rim([x, y], [towardX, towardY]) {
      const part = Math.min(0.4, this.places.radius / this.map.scale / Math.hypot(towardX - x, towardY - y));
      return [x + (towardX - x) * part, y + (towardY - y) * part];
    }

    /** A point of the stretch that starts at stop `n`: a Hermite curve, which has no corner at a stop. */
    static #curve(path, n, part, lane) {
      const [from, to] = [path[n].point, path[n + 1].point];
      const chord = [to[0] - from[0], to[1] - from[1]];
      const tangent = (stop) => {
        const [a, b] = [path[stop - 1] ?? path[stop], path[stop + 1] ?? path[stop]].map((each) => each.point);
        const scale = Math.hypot(...chord) / (Math.hypot(b[0] - a[0], b[1] - a[1]) || 1);
        return [(b[0] - a[0]) * scale, (b[1] - a[1]) * scale];
      };
      const [leaving, arriving] = [tangent(n), tangent(n + 1)];
      const aside = 4 * part * (1 - part) * BEND * ((path.length === 2 ? 1 : 0) + lane * 0.6);
      const right = [chord[1], -chord[0]];
      return [0, 1].map(
        (axis) =>
          from[axis] +
          chord[axis] * part ** 2 * (3 - 2 * part) +
          (leaving[axis] * (1 - part) - arriving[axis] * part) * part * (1 - part) +
          right[axis] * aside,
      );
    }

    /** The point reached at a time. Flights that would cover each other take different lanes. */
    static along(path, time, lane) {
      const next = path.findIndex((stop, n) => n > 0 && (stop.time > time || n === path.length - 1));
      const [from, to] = [path[next - 1].time, path[next].time];
      return this.#curve(path, next - 1, Math.max(0, Math.min(1, (time - from) / (to - from || 1))), lane);
    }

    static key({ origin, destination, crossings, turn }) {
      return JSON.stringify([origin, destination, crossings.map(([sector]) => sector), turn]);
    }

    /** The line of each distinct path among these flights, as points. */
    lines(flights) {
      const distinct = new Map(flights.map((flight) => [Replay.Paths.key(flight), flight]));
      const parts = Array.from({ length: SAMPLES + 1 }, (_, n) => n / SAMPLES);
      return [...distinct.values()].map((flight) => {
        const path = this.of(flight);
        return path.slice(1).flatMap((_, n) => parts.map((part) => Replay.Paths.#curve(path, n, part, 0)));
      });
    }

    /** Many lines are each drawn fainter, or they would bury the map. */
    static faintness(lines) {
      return Math.min(1, Math.sqrt(40 / Math.max(1, lines.length)));
    }
  };
}
