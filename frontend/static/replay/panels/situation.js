// The open alarms, and the closures that are in force or to come, each with its reason and end.
"use strict";

{
  const { html, focusButton, refill } = Replay;
  const MAX_PLACES = 6;

  Replay.Situation = class {
    /**
     * @param {any} root
     * @param {any} scene
     */
    constructor(root, scene) {
      this.card = root.querySelector(".replay-situation");
      this.list = this.card.querySelector("ul");
      this.scene = scene;
      this.shown = "";
    }

    /** @param {any} scene */
    setScene(scene) {
      this.scene = scene;
      this.shown = "";
    }

    /** By the time and not the slot, so that a closure goes as soon as it is lifted. @param {number} time */
    setTime(time) {
      const { scene } = this;
      const alarms = scene.data.alarms ?? [];
      /** @type {any[]} */
      const closures = scene.closures(time);
      const begun = closures.filter((one) => Math.floor(one.starts) <= time);
      const state = JSON.stringify([closures, begun].map((list) => list.map((one) => one.ends)));
      if (state === this.shown) return;
      this.shown = state;
      refill(this.list, [
        // One closure explains many alarms, and would be lost under them.
        ...begun.map((closure) => this.#closure(closure, time)),
        ...alarms.map((/** @type {any} */ alarm) => this.#alarm(alarm)),
        ...closures.filter((one) => !begun.includes(one)).map((closure) => this.#closure(closure, time)),
      ]);
      this.card.hidden = !alarms.length && !closures.length;
    }

    /** @param {any} alarm */
    #alarm({ id, kind, aircraft, reason }) {
      const name = this.scene.aircraft.has(aircraft) ? focusButton("aircraft", aircraft, aircraft) : aircraft;
      const link = this.#link(this.card.dataset.alarm, id, "Open", `the alarm for ${aircraft}`);
      return this.#item([html("span", { class: "badge error" }, kind), " ", name], [reason], link);
    }

    /**
     * @param {any} closure
     * @param {number} time
     */
    #closure(closure, time) {
      const { scene } = this;
      /** @type {any[]} */
      const names = closure.places
        .slice(0, MAX_PLACES)
        .map((/** @type {string} */ id) =>
          scene.vertiports.has(id)
            ? focusButton("vertiport", id, scene.placeName(id))
            : scene.sectors.get(id).name,
        );
      const more = closure.places.length - names.length;
      const places = [...names.flatMap((name) => [", ", name]).slice(1), more ? ` and ${more} more` : ""];
      const link = this.#link(this.card.dataset.closure, closure.closure, "Change", closure.reason);
      return this.#item(
        [html("b", {}, closure.reason), `: ${scene.closureText(closure, time)}`],
        places,
        link,
      );
    }

    /**
     * @param {string | undefined} address Of the row with the ID 0, if the viewer has such a page.
     * @param {number | null} id
     * @param {string} verb
     * @param {string} subject
     */
    #link(address, id, verb, subject) {
      if (!address || !id) return "";
      return html("a", { href: address.replace("/0/", `/${id}/`), "aria-label": `${verb} ${subject}` }, verb);
    }

    /**
     * @param {any[]} head
     * @param {any[]} details
     * @param {any} link
     */
    #item(head, details, link) {
      return html("li", {}, html("div", {}, ...head, html("small", {}, ...details)), link);
    }
  };
}
