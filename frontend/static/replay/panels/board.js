// A vertiport's departures and arrivals, on a day's replay and on the live map.
"use strict";

{
  const { html, row, aircraftButton, refill, setText } = Replay;
  const MINUTES_BACK = 10;
  const MAX_ROWS = 25;

  Replay.Board = class {
    /** A round knows no reports, so it lists its movements instead. @param {any} scene */
    static shows(scene) {
      return scene.focus?.kind === "vertiport" && Boolean(scene.data.progress);
    }

    /** @param {any} root */
    constructor(root) {
      this.card = root.querySelector(".replay-board");
      /** @type {any} */
      this.scene = null;
    }

    /** @param {any} scene */
    setScene(scene) {
      this.scene = scene;
      this.card.hidden = !Replay.Board.shows(scene);
      if (this.card.hidden) return;
      setText(this.card.querySelector("h2"), scene.placeName(scene.focus.id));
      for (const link of this.card.querySelectorAll("[data-href]")) {
        link.href = link.dataset.href.replace("CODE", encodeURIComponent(scene.focus.id));
      }
    }

    /** @param {number} slot */
    setSlot(slot) {
      const { scene, card } = this;
      if (card.hidden) return;
      const { id } = scene.focus;
      const load = (/** @type {string} */ resource) => scene.loadText(resource, id, slot);
      setText(
        card.querySelector(".replay-summary"),
        `${scene.vertiportState(id, slot)} at ${scene.clock(slot)}`,
      );
      setText(
        card.querySelector(".replay-loads"),
        `Parked ${load("stand")} · Landings ${load("arrival")} · Take-offs ${load("departure")}`,
      );
      for (const link of card.querySelectorAll("[data-while-open]")) {
        link.hidden = scene.vertiportState(id, scene.data.now) === "closed";
      }
      this.#fill(".replay-arrivals", true, slot);
      this.#fill(".replay-departures", false, slot);
    }

    /**
     * @param {string} table
     * @param {boolean} landing
     * @param {number} slot
     */
    #fill(table, landing, slot) {
      const { scene } = this;
      const { id } = scene.focus;
      const since = slot - MINUTES_BACK / scene.data.slot_minutes;
      const here = (/** @type {any} */ flight) =>
        landing ? flight.destination === id || flight.bound_for === id : flight.origin === id;
      const time = (/** @type {any} */ flight) => (landing ? flight.arrives : flight.start);
      /** @type {any[]} */
      const due = scene.flights
        .filter((/** @type {any} */ one) => here(one) && (time(one) >= since || (landing && one.holding)))
        .sort((/** @type {any} */ a, /** @type {any} */ b) => time(a) - time(b));
      const rows = due.slice(0, MAX_ROWS).map((flight) => this.#row(flight, landing));
      const more = due.length - rows.length;
      const remark = more ? `${more} more later.` : rows.length ? "" : "None is due.";
      if (remark) rows.push(html("tr", {}, html("td", { colspan: 4, class: "muted" }, remark)));
      refill(this.card.querySelector(`${table} tbody`), rows);
    }

    /**
     * @param {any} flight
     * @param {boolean} landing
     */
    #row(flight, landing) {
      const { scene } = this;
      const { granted, actual } = scene.against(flight, landing);
      const turnedAway = landing && flight.destination !== scene.focus.id;
      const [word, tone] = turnedAway ? ["Diverted", "warning"] : scene.progress(flight);
      const remark = turnedAway ? `to ${scene.placeName(flight.destination)}` : actual;
      const cell = (/** @type {any} */ main, /** @type {string | undefined} */ small) =>
        html("div", {}, main, ...(small ? [html("small", {}, small)] : []));
      return row([
        granted,
        cell(aircraftButton(flight.route), flight.reference),
        cell(
          scene.placeName(landing ? flight.origin : flight.destination),
          turnedAway ? "" : flight.route.note,
        ),
        cell(html("span", { class: `badge ${tone}` }, word), remark),
      ]);
    }
  };
}
