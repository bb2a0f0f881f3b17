// Draws one route from the page's templates, and writes what is chosen in it back to the route.
"use strict";

class RouteView {
  static OUTSIDE = "(outside)";

  /** `editor` gives the round's terms, and hears of each change. */
  constructor(route, editor) {
    this.route = route;
    this.editor = editor;
    this.advice = null;
    this.element = RouteView.clone("route");
    this.bid = this.element.querySelector("[data-field=bid]");
    this.bid.value = route.bid;
    this.bid.addEventListener("input", () => {
      route.bid = this.bid.value.trim();
      this.require();
      editor.changed();
    });
    this.button(this.element, "later", () => editor.addLater(this));
    this.button(this.element, "remove-route", () => editor.remove(this));
    this.shift = this.button(this.element, "shift", () => {
      this.edit(() => Routes.shiftLegs(route.legs, this.advice.shift));
      this.bid.focus();
    });
    this.addLeg = this.button(this.element, "add-leg", () => {
      this.edit(() => route.legs.push(Routes.blankLeg()));
      this.element.querySelector(".leg:last-child select").focus();
    });
    this.draw();
  }

  static clone(name) {
    return document.getElementById(`${name}-template`).content.firstElementChild.cloneNode(true);
  }

  draw() {
    const { route, element, editor } = this;
    Routes.settle(route, editor.terms);
    const controls = () => [...element.querySelectorAll(".legs :is(select, button)")];
    const focused = controls().indexOf(document.activeElement);
    this.estimated = [];
    element.querySelector(".legs").replaceChildren(...route.legs.map((leg, index) => this.drawLeg(leg, index)));
    if (focused >= 0) (controls()[focused] ?? this.bid).focus();
    this.addLeg.disabled = route.legs.length >= editor.terms.most.legs;
    this.require();
  }

  drawLeg(leg, index) {
    const { route, editor: { terms } } = this;
    const element = RouteView.clone("leg");
    const origin = Routes.origin(route, index, terms);
    const from = origin === null ? "outside" : (new Map(terms.vertiports).get(origin) ?? "there");
    const reroute = () => Routes.forgetTimes(leg, origin === null);
    const answer = (advice) => advice.legs[index];
    element.ariaLabel = `Leg ${index + 1}`;
    element.querySelector(".to span").textContent = `From ${from} to`;
    element.querySelector(".arrives span").textContent = leg.to === null ? "Leaves the network" : "Arrives";

    const places = [["", "Choose…"], ...terms.vertiports, [RouteView.OUTSIDE, "Outside the network"]];
    this.select(element, "to", places, leg.to ?? RouteView.OUTSIDE, (code) => {
      leg.to = code === RouteView.OUTSIDE ? null : code;
      reroute();
    });
    // Moving the time that anchors a leg moves all that follows it.
    const anchor = (name) => (time) => {
      const before = leg[name] ?? (this.advice && answer(this.advice)?.[name]);
      if (time !== null && before) Routes.shiftLegs(route.legs.slice(index), time - before);
      leg[name] = time;
    };
    if (origin === null) {
      element.querySelector(".departs").remove();
      this.time(element, leg, "arrives", index ? answer : null, anchor("arrives"));
    } else {
      this.time(element, leg, "departs", index ? answer : null, anchor("departs"));
      this.time(element, leg, "arrives", answer, (time) => {
        leg.arrives = time;
        Routes.forgetTimes(leg, true);
      });
    }

    element.querySelector(".crossings").append(...leg.via.map((crossing, place) => {
      const row = RouteView.clone("crossing");
      this.select(row, "sector", terms.sectors, crossing.sector, (code) => (crossing.sector = code));
      for (const name of ["enters", "leaves"]) {
        this.time(row, crossing, name, (advice) => answer(advice)?.via[place], (time) => (crossing[name] = time));
      }
      this.button(row, "remove-sector", () => this.edit(() => leg.via.splice(place, 1), reroute));
      return row;
    }));
    const addSector = () => leg.via.push({ sector: terms.sectors[0][0], enters: null, leaves: null });
    this.button(element, "add-sector", () => this.edit(addSector, reroute)).hidden =
      !terms.sectors.length || leg.via.length >= terms.most.sectors;
    this.button(element, "remove-leg", () => this.edit(() => route.legs.splice(index, 1))).hidden =
      index === 0 || index < route.legs.length - 1;
    return element;
  }

  /** A list of the round's slots. With `answer`, which finds the server's estimate, it may be left open. */
  time(parent, holder, name, answer, choose) {
    const { editor, editor: { terms } } = this;
    const chosen = holder[name];
    const options = terms.slots.filter(([time]) => time >= terms.ready);
    if (chosen !== null && !options.some(([time]) => time === chosen)) {
      options.unshift([chosen, `${editor.clock(chosen)} (${chosen < terms.ready ? "early" : "late"})`]);
    }
    if (answer) options.unshift(["", "Estimate"]);
    const select = this.select(parent, name, options, chosen ?? "", (value) => choose(value ? Number(value) : null));
    if (answer && chosen === null) this.estimated.push([select.options[0], (advice) => answer(advice)?.[name]]);
  }

  select(parent, name, options, chosen, choose) {
    const select = parent.querySelector(`[data-field=${name}]`);
    select.append(...options.map(([value, label]) => new Option(label, value)));
    select.value = chosen;
    select.addEventListener("change", () => this.edit(() => choose(select.value)));
    return select;
  }

  button(parent, name, act) {
    const button = parent.querySelector(`[data-do=${name}]`);
    button.addEventListener("click", act);
    return button;
  }

  edit(...steps) {
    for (const step of steps) step();
    this.advice = null;
    this.shift.hidden = true;
    this.draw();
    this.editor.changed();
  }

  /** A route that nobody has touched is passed over, so it needs nothing. */
  require() {
    for (const field of this.element.querySelectorAll("[data-field=bid], [data-field=to]")) {
      field.required = !Routes.isBlank(this.route);
    }
  }

  advise(advice) {
    this.advice = advice;
    for (const [option, find] of this.estimated) {
      option.text = find(advice) ? `${this.editor.clock(find(advice))} (est.)` : "Estimate";
    }
    this.element.querySelector(".free-text").textContent = [advice.free, advice.fees].join(" ").trim();
    this.warn(advice.tone, advice.warning);
    this.shift.hidden = !advice.shift;
    if (advice.shift) {
      const [{ departs, arrives }] = advice.legs;
      this.shift.textContent = `Move it to ${this.editor.clock((departs ?? arrives) + advice.shift)}, which is free`;
    }
  }

  warn(tone, text) {
    const line = this.element.querySelector(".advice");
    line.className = `advice ${tone}`;
    // Writing the same words again would make a screen reader repeat them.
    if (line.firstElementChild.textContent !== text) line.firstElementChild.textContent = text;
  }
}
