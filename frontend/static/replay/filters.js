"use strict";

{
  const { html, money, count } = Replay;

  /** The choice of focus, of refused routes and of world, and the note that says which world is shown. */
  Replay.Filters = class {
    constructor(root, { data }, player) {
      const field = (name) => root.querySelector(`[name=${name}]`);
      [this.focus, this.refused, this.without, this.clear] = ["focus", "refused", "without", "clear"].map(
        field,
      );
      this.note = root.querySelector(".replay-world");

      const absent = data.operators.filter(({ id }) => Object.hasOwn(data.counterfactuals, id));
      this.without.append(
        ...absent.map(({ id, name }) => html("option", { value: id }, `Without the bids of ${name}`)),
      );
      this.without.closest("label").hidden = !absent.length;
      this.refused.closest("label").hidden = !data.routes.some(
        (route) => route.status === "refused" && route.legs.length,
      );

      this.focus.addEventListener("change", () => {
        const [kind, ...id] = this.focus.value.split(":");
        player.filter({ focus: kind ? { kind, id: id.join(":") } : null });
      });
      this.clear.addEventListener("click", () => player.filter({ focus: null }));
      this.refused.addEventListener("change", () => player.filter({ refused: this.refused.checked }));
      this.without.addEventListener("change", () => player.filter({ without: this.without.value || null }));
      root.addEventListener("click", ({ target }) => {
        const button = target.closest(".replay-pick");
        if (!button) return;
        const { kind, id } = button.dataset;
        player.toggleFocus({ kind, id });
        // The button has been drawn anew, and the keyboard should stay on it.
        root
          .querySelector(`.replay-pick[data-kind=${kind}][data-id="${CSS.escape(id)}"]`)
          ?.focus({ preventScroll: true });
      });
    }

    setScene(scene) {
      const group = (label, kind, items) =>
        html("optgroup", { label }, ...items.map(({ id, name }) => html("option", { value: `${kind}:${id}` }, name ?? id)));
      Replay.refill(this.focus, [
        html("option", { value: "" }, "Everything"),
        group("Vertiports", "vertiport", scene.data.vertiports),
        group("Operators", "operator", scene.data.operators),
        group("Aircraft", "aircraft", scene.data.aircraft),
      ]);
      this.focus.value = scene.focus ? `${scene.focus.kind}:${scene.focus.id}` : "";
      this.clear.disabled = !scene.focus;
      this.refused.checked = scene.refused;
      this.without.value = scene.without ?? "";
      this.note.hidden = scene.without === null;
      if (scene.without !== null) this.note.textContent = this.#describe(scene);
    }

    #describe({ routes, without, operators, data }) {
      const { name } = operators.get(without);
      const [added, dropped] = ["added", "dropped"].map((status) =>
        routes.filter((route) => route.status === status),
      );
      const flights = (list) => count(list.filter((route) => route.legs.length).length, "route");
      const others = (list) =>
        list.reduce((total, route) => total + (route.operator.id === without ? 0 : +route.bid), 0);
      const gain = others(added) - others(dropped);
      return (
        `This did not happen. Without the bids of ${name}, the market would grant ${flights(added)} that it refused ` +
        `(ringed) and drop ${flights(dropped)} (outlined). The others would win ${money(Math.abs(gain))} ` +
        `${gain < 0 ? "less" : "more"}. That change, weighted and with the change in congestion, ` +
        `is its charge of ${money(data.accounts[without].charge)}.`
      );
    }
  };
}
