// The menu editor: keeps the routes in the form, asks the server about them, and follows the rounds.
"use strict";

class MenuEditor {
  static PAUSE_MS = 200;

  constructor(form) {
    this.form = form;
    this.list = document.getElementById("routes");
    this.typed = "typed" in form.dataset;
    this.asked = 0;
    this.readTerms();
    this.load(form.elements);
    form.elements.stay_value.addEventListener("input", () => this.changed());
    form.querySelector(".options").addEventListener("input", () => this.label());
    document.getElementById("add-route").addEventListener("click", () => {
      this.insert([Routes.blank()], this.views.length);
      this.list.lastElementChild.querySelector("select").focus();
    });
    document.addEventListener("desk:refreshed", (event) => this.follow(event.detail));
  }

  readTerms() {
    this.terms = JSON.parse(document.getElementById("terms").textContent);
    const labels = new Map(this.terms.slots);
    const format = MenuEditor.timeFormat(this.terms.zone);
    this.clock = (time) => labels.get(time) ?? format.format(1000 * time);
  }

  /** A browser may not know the market's zone. It then gives times in UTC, and says so. */
  static timeFormat(timeZone) {
    const time = { hour: "2-digit", minute: "2-digit" };
    try {
      return new Intl.DateTimeFormat("en-GB", { ...time, timeZone });
    } catch {
      return new Intl.DateTimeFormat("en-GB", { ...time, timeZone: "UTC", timeZoneName: "short" });
    }
  }

  /** Takes the menu, and the round and version that it is for, from a form's fields. */
  load(fields) {
    for (const name of ["round", "replaces", "origin", "stay_value"]) {
      this.form.elements[name].value = fields[name].value;
    }
    if (fields.stay_value.value) this.form.querySelector(".options").open = true;
    const routes = JSON.parse(fields.routes.value || "[]");
    this.views = [];
    this.list.replaceChildren();
    this.insert(routes.length ? routes : [Routes.blank()], 0);
  }

  /** The market has moved. What was typed stays, and never takes over a version that it has not seen. */
  follow(page) {
    const before = this.terms;
    const fields = this.form.elements;
    this.readTerms();
    const { round, origin, ready, replaces } = this.terms;
    const aimed = round === before.round && origin === before.origin && ready === before.ready;
    if (!this.typed && !(aimed && replaces === before.replaces)) {
      this.load(page.getElementById("editor").elements);
      return;
    }
    if (round !== before.round) {
      [fields.round.value, fields.replaces.value] = [round, 0];
      this.tell(`Round ${before.round} has closed. What you typed is kept, for round ${round}.`);
    }
    if (origin !== before.origin) {
      fields.origin.value = origin ?? "";
      const place = new Map(this.terms.vertiports).get(origin) ?? "outside the network";
      this.tell(`The aircraft now starts from ${place}. What you typed is kept: check that it still holds.`);
    }
    if (!aimed) this.views.forEach((view) => view.draw());
    this.store();
  }

  tell(text) {
    Object.assign(document.getElementById("moved"), { hidden: false, textContent: text });
  }

  insert(routes, place) {
    const views = routes.map((route) => new RouteView(route, this));
    const following = this.views[place]?.element ?? null;
    for (const view of views) this.list.insertBefore(view.element, following);
    this.views.splice(place, 0, ...views);
    this.store();
  }

  remove(view) {
    this.views.splice(this.views.indexOf(view), 1);
    view.element.remove();
    document.getElementById("add-route").focus({ preventScroll: true });
    this.changed();
  }

  async addLater(view) {
    const { route, bid } = view;
    // Only the server reads a bid: it may be typed as 1,250 or 120,50.
    const amount = () => (view.advice?.bid.typed === route.bid ? view.advice.bid.amount : null);
    const complete = route.bid && route.legs.every((leg) => leg.to !== "");
    if (complete && !(amount() && view.advice.legs.length)) await this.check();
    if (!complete || !amount()) {
      // The server's own reason for refusing the bid stays.
      if (!complete || view.advice?.tone !== "error") view.warn("warning", "First choose where it flies to, and give its bid.");
      (view.element.querySelector("select:invalid") ?? bid).focus();
      return;
    }
    const { slots, most } = this.terms;
    const room = slots.at(-1)[0] - (view.advice?.legs.at(-1)?.arrives ?? 0);
    const { step, count, percent } = this.laterRoutes();
    const there = new Set(this.views.map((other) => JSON.stringify(other.route.legs)));
    const added = Routes.later({ ...route, bid: amount() }, { step, count, percent })
      .slice(0, Math.max(0, room / step))
      .filter((later) => !there.has(JSON.stringify(later.legs)))
      .slice(0, most.routes - this.views.length);
    if (!added.length) {
      view.warn("warning", "No later route can be added: the menu has them, or they end past the last slot.");
      return;
    }
    this.typed = true;
    this.insert(added, this.views.indexOf(view) + 1);
  }

  /** The choices for later routes, in whole slots. */
  laterRoutes() {
    const { slotSeconds, most } = this.terms;
    const within = (least, value, greatest) => Math.max(least, Math.min(value, greatest));
    const given = (name) => Number(document.getElementById(`later-${name}`).value);
    const step = slotSeconds * Math.max(1, Math.floor((60 * given("step")) / slotSeconds));
    const count = within(1, Math.floor((60 * given("minutes")) / step), most.routes);
    return { step, count, percent: within(0, given("percent"), 100) };
  }

  changed() {
    this.typed = true;
    this.store();
  }

  store() {
    this.form.elements.routes.value = JSON.stringify(this.views.map((view) => view.route));
    this.label();
    this.asked += 1;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), MenuEditor.PAUSE_MS);
  }

  label() {
    const { step, count } = this.laterRoutes();
    this.views.forEach(({ element }, index) => {
      element.ariaLabel = `Route ${index + 1}`;
      element.querySelector("[data-do=later]").textContent = `Also up to ${(step * count) / 60} min later, for less`;
    });
    document.getElementById("add-route").disabled = this.views.length >= this.terms.most.routes;
    document.getElementById("file").textContent = `File in round ${this.terms.round}`;
    for (const button of this.form.querySelectorAll(".file-bar button")) button.disabled = !this.terms.open;
  }

  /** Advice is a help and no gate: without it the menu can still be filed. */
  async check() {
    clearTimeout(this.timer);
    const asked = this.asked;
    const advice = await fetch(this.form.dataset.check, { method: "POST", body: new FormData(this.form) })
      .then((response) => response.json())
      .catch(() => null);
    if (!advice || asked !== this.asked) return;
    advice.routes.forEach((one, index) => this.views[index].advise(one));
    document.getElementById("capacity").innerHTML = advice.capacity;
    this.offerFit(advice.early);
  }

  /** Routes that begin too early cannot be filed as they are, so the buttons say what to do about them. */
  offerFit({ routes, minutes }) {
    document.getElementById("file-as-typed").hidden = routes > 0;
    document.getElementById("file-fitted").hidden = routes === 0;
    const [move, drop] = this.form.elements.fit;
    const those = routes === 1 ? "1 route begins" : `${routes} routes begin`;
    const first = this.clock(this.terms.ready);
    document.getElementById("early").textContent = `${those} before ${first}, the earliest for this aircraft in this round.`;
    move.textContent = `File in round ${this.terms.round}, ${minutes} min later`;
    drop.textContent = `File without ${routes === 1 ? "it" : "them"}`;
    drop.hidden = routes === this.views.filter((view) => !Routes.isBlank(view.route)).length;
  }
}

new MenuEditor(document.getElementById("editor"));
