// What moves on the map: each flight as it went, and an outline for what was granted or wanted instead.
"use strict";

{
  const SHORT_OF = 0.88; // how much of its way a flight with nowhere to land is drawn to fly
  const BRIEFEST = 0.05; // slots

  /**
   * A flight that is on its path from `start` to `end`, is seen until `until`, and moves until `halts`.
   * @param {any} flight
   * @param {boolean} alarmed
   */
  const asItWent = (flight, alarmed) => {
    const { route, holding } = flight;
    const planned = flight.departed ?? flight.start;
    const end = flight.landed ?? Math.max(flight.arrives, planned + 0.5);
    const start = Math.min(planned, end - BRIEFEST);
    const turned = flight.turn?.time ?? start;
    const looks = [
      route.flown ? "flown" : "ghost",
      route.status,
      flight.progress === "not-reported" && "unreported",
      flight.cancelled !== undefined && "cancelled-later",
      (holding || alarmed) && "alarmed",
      !flight.focused && "faded",
    ];
    return {
      ...flight,
      real: route.flown,
      look: looks.filter(Boolean).join(" "),
      start,
      end,
      until: holding ? Infinity : end,
      halts: holding ? turned + SHORT_OF * (end - turned) : end,
    };
  };

  /** @param {any} flight */
  const asGranted = (flight) => {
    const [start, arrives] = flight.granted;
    const end = Math.max(arrives, start + 0.5);
    const way = { destination: flight.bound_for ?? flight.destination, turn: undefined };
    return {
      ...flight,
      ...way,
      asGranted: true,
      look: "ghost as-granted",
      start,
      end,
      until: end,
      halts: end,
    };
  };

  /** @param {any} flight */
  const strayed = ({ route, granted, on_time: onTime, bound_for: boundFor, start, arrives }) =>
    route.flown &&
    granted &&
    (onTime === false ||
      boundFor ||
      Math.abs(start - granted[0]) >= 1 ||
      Math.abs(arrives - granted[1]) >= 1);

  /**
   * In the order of their starts. The live map has no outlines, which could be taken for aircraft.
   * @param {any} scene
   */
  Replay.tracks = ({ flights, data }) => {
    const alarmed = new Set((data.alarms ?? []).map((/** @type {any} */ alarm) => alarm.flight));
    const tracks = [];
    for (const flight of flights) {
      const outlined = flight.focused && !data.live;
      if (flight.route.flown || (outlined && flight.route.glides)) {
        tracks.push(asItWent(flight, alarmed.has(flight.flight)));
      }
      if (outlined && strayed(flight)) tracks.push(asGranted(flight));
    }
    return tracks.sort((a, b) => a.start - b.start);
  };
}
