"use strict";

{
  const { html, row, focusButton, emblem, money, setText } = Replay;
  const sum = (items, value) => items.reduce((total, item) => total + Number(value(item) ?? 0), 0);
  const starts = ({ legs: [first] }) => (first ? (first.departs ?? first.arrives) : 0);

  /** A figure that grows as the replay plays, beside its total and over a bar. */
  class Tally {
    constructor(name, amounts, format) {
      Object.assign(this, { amounts, format });
      this.total = sum(amounts, ([, amount]) => amount);
      this.soFar = html("b", {}, format(0));
      this.bar = html("i");
      this.track = html("span", { class: "replay-bar" }, this.bar);
      this.node = html(
        "div",
        { "data-figure": name },
        this.soFar,
        html("small", {}, `of ${format(this.total)}`),
        this.track,
      );
    }

    setSlot(slot) {
      const value = sum(this.amounts, ([from, amount]) => (from <= slot ? amount : 0));
      setText(this.soFar, this.format(value));
      this.bar.style.scale = `${this.total ? Math.min(1, Math.abs(value / this.total)) : 0} 1`;
    }
  }

  /** Each operator's flights, bids won and charges so far. It is also the map's key to the colours. */
  Replay.Operators = class {
    constructor(root) {
      this.body = root.querySelector(".replay-operators tbody");
      this.summary = root.querySelector(".replay-operators .replay-summary");
    }

    setScene(scene) {
      this.scene = scene;
      const { kind, id } = scene.focus ?? {};
      const routes = Map.groupBy(scene.routes, (route) => route.operator);
      const flights = Map.groupBy(scene.flights, (flight) => flight.route.operator);
      const chosen = kind === "aircraft" ? scene.aircraft.get(id).operator : kind === "operator" ? id : null;
      const own = (operator) => +Object.hasOwn(scene.data.accounts, operator.id);
      const lines = [...scene.operators.values()]
        .sort((a, b) => own(b) - own(a))
        .map((operator) => ({
          operator,
          tallies: this.#tallies(operator, routes.get(operator) ?? [], flights.get(operator) ?? []),
        }));
      this.tallies = lines.flatMap((line) => line.tallies).filter((tally) => tally instanceof Tally);

      const largest = (columns) =>
        Math.max(
          1e-9,
          ...lines.flatMap(({ tallies }) => columns.map((n) => Math.abs(tallies[n].total ?? 0))),
        );
      const scales = [largest([0]), largest([1, 2]), largest([1, 2])];
      const rows = lines.map(({ operator, tallies }) => {
        tallies.forEach((tally, n) =>
          tally.track?.style.setProperty("width", `${(100 * Math.abs(tally.total)) / scales[n]}%`),
        );
        const name = focusButton("operator", operator.id, emblem(operator), operator.name);
        name.ariaPressed = kind === "operator" && id === operator.id;
        const line = row([name, ...tallies.map((tally) => tally.node)], { "data-id": operator.id });
        line.style.setProperty("--colour", operator.colour);
        line.classList.toggle("faded", chosen !== null && chosen !== operator.id);
        return line;
      });
      const remarks = ({ tallies: [{ remarks: words }] }) =>
        words.length ? [html("tr", { class: "replay-remarks" }, html("td", { colspan: 4 }, words.join(" · ")))] : [];
      this.body.replaceChildren(...rows.flatMap((line, n) => [line, ...remarks(lines[n])]));
      this.#reveal(rows[lines.findIndex((line) => line.operator.id === chosen)]);
      const scope =
        kind === "vertiport" ? `at ${scene.placeName(id)}` : kind === "aircraft" ? `for ${id}` : "";
      setText(this.summary, [`so far ${scope}`.trim(), scene.data.currency].filter(Boolean).join(" · "));
    }

    setSlot(slot) {
      for (const tally of this.tallies) tally.setSlot(slot);
    }

    #reveal(line) {
      const box = this.body.closest(".scroll");
      if (!line) return;
      const top = line.offsetTop - this.body.offsetTop;
      if (top < box.scrollTop || line.offsetTop + line.offsetHeight > box.scrollTop + box.clientHeight)
        box.scrollTop = top;
    }

    /** The flights of this round or day. Those granted earlier, cancelled or not reported are told apart. */
    #count(flights) {
      const last = this.scene.slots.length - 1;
      const flown = flights.filter((flight) => flight.route.flown);
      const own = flown.filter((flight) => flight.route.status !== "committed");
      const leaving = own.map((flight) => [Math.min(last, flight.departs ?? flight.arrives), 1]);
      const tally = new Tally("flights", leaving, String);
      const among = (list, holds) => list.filter(holds).length;
      const remarks = [
        [among(own, (flight) => flight.on_time === false), "# not on time"],
        [among(own, (flight) => flight.progress === "not-reported"), "# not reported"],
        [among(own, (flight) => flight.cancelled !== undefined), "# cancelled later"],
        [among(flights, (flight) => flight.route.status === "cancelled"), "+ # cancelled"],
        [flown.length - own.length, "+ # granted earlier"],
      ];
      tally.remarks = remarks.filter(([n]) => n).map(([n, words]) => words.replace("#", n).replaceAll(" ", "\u00a0"));
      return tally;
    }

    #tallies(operator, routes, flights) {
      const { scene } = this;
      const whole = !scene.focus || scene.focus.kind === "operator";
      const last = scene.slots.length - 1;
      const count = this.#count(flights.filter((flight) => whole || flight.focused));
      const blank = (word) => ({ node: html("small", {}, word) });
      if (!Object.hasOwn(scene.data.accounts, operator.id)) return [count, blank("sealed"), blank("sealed")];

      const won = routes.filter(
        (route) => (route.flown || route.status === "cancelled") && (whole || route.focused),
      );
      const amounts = (field) => won.map((route) => [Math.min(last, starts(route)), route[field]]);
      if (scene.without === operator.id) return [count, blank("no bids"), blank("–")];
      if (scene.without !== null) return [count, new Tally("won", amounts("bid"), money), blank("–")];

      const { rest, refund } = scene.data.accounts[operator.id];
      const others = (column) =>
        whole ? rest.map((entry) => [Math.min(last, entry[0]), entry[column]]) : [];
      const charged = new Tally("charge", [...amounts("charge"), ...others(2)], money);
      if (whole && +refund) charged.node.append(html("small", {}, `refund ${money(refund)}`));
      return [count, new Tally("won", [...amounts("bid"), ...others(1)], money), charged];
    }
  };
}
