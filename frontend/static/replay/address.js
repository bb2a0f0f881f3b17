"use strict";

/* The page's address holds the slot and the filter, so that a copied link shows the same moment. */
{
  const KINDS = { vertiport: "vertiports", operator: "operators", aircraft: "aircraft" };
  const NAMES = ["slot", ...Object.keys(KINDS), "refused", "without", "heat"];

  /** What the address asks for. Whatever this replay does not have is left out. */
  Replay.readAddress = (data) => {
    const query = new URLSearchParams(location.search);
    const kind = Object.keys(KINDS).find((name) =>
      data[KINDS[name]].some((item) => item.id === query.get(name)),
    );
    const [slot, without, heat] = [
      Number.parseInt(query.get("slot"), 10),
      query.get("without"),
      query.get("heat"),
    ];
    return {
      slot: Number.isNaN(slot) ? null : slot - 1,
      view: {
        focus: kind ? { kind, id: query.get(kind) } : null,
        refused: query.get("refused") === "1",
        without: without !== null && Object.hasOwn(data.counterfactuals, without) ? without : null,
        heat: Object.hasOwn(data.use, heat) && Object.keys(data.use[heat]).length ? heat : "stand",
      },
    };
  };

  Replay.writeAddress = (slot, { focus, refused, without, heat }) => {
    const address = new URL(location.href);
    const query = address.searchParams;
    NAMES.forEach((name) => query.delete(name));
    if (slot !== null) query.set("slot", slot + 1);
    if (focus) query.set(focus.kind, focus.id);
    if (refused) query.set("refused", 1);
    if (without !== null) query.set("without", without);
    if (heat !== "stand") query.set("heat", heat);
    history.replaceState(null, "", address);
  };
}
