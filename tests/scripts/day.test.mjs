import assert from "node:assert/strict";
import { test } from "node:test";
import { plain } from "./page.mjs";
import { data, day, replay } from "./replay.mjs";

const { Replay, document, scene } = replay();
const texts = (selector) => Array.from(document.querySelectorAll(selector), (node) => node.textContent);
const tracks = (from) =>
  plain(
    Replay.tracks(scene({}, from)).map(({ look, start, until, destination }) => [
      look,
      start,
      until,
      destination,
    ]),
  );

function show(Panel, slot, view, from = day()) {
  const shown = scene(view, from);
  const panel = new Replay[Panel](document, shown, {});
  panel.setScene(shown);
  panel.setSlot?.(slot);
  panel.setTime?.(slot + 0.5);
}

test("a flight moves at its reported times, beside an outline of its grant", () => {
  assert.deepEqual(tracks(day()), [
    ["ghost as-granted", 0, 1, "QUAY"],
    ["flown diverted", 1.4, 2.2, "PIER"],
    ["flown granted unreported", 2, 3, "PIER"],
  ]);
});

test("the live map draws no outline, and rings the flight of an alarm", () => {
  const looks = tracks({ ...day(), live: true, alarms: [{ flight: 1 }] }).map(([look]) => look);
  assert.deepEqual(looks, ["flown diverted alarmed", "flown granted unreported"]);
});

test("a flight with nowhere to land stops short, stays in view and is never parked", () => {
  const stuck = day();
  stuck.routes[1].legs[0].holding = { since: 2.5 };
  const shown = scene({}, stuck);
  const { halts, end, until } = Replay.tracks(shown).at(-1);
  assert.ok(halts < end);
  assert.deepEqual([until, shown.parkedAt("B2", 3)], [Infinity, null]);
});

test("a flight that nobody reported is never said to fly, land or have flown", () => {
  for (const focus of [null, { kind: "aircraft", id: "B2" }]) {
    for (const slot of [2, 3]) {
      show("Movements", slot, { focus });
      assert.equal(texts(".replay-movements .badge").at(-1), "Not reported");
    }
  }
});

test("a board gives the granted time and the reported one, and says where a flight went instead", () => {
  show("Board", 0, { focus: { kind: "vertiport", id: "PIER" } });
  assert.deepEqual(texts(".replay-departures tbody tr > *"), ["08:00", "A1", "Pier", "Flownleft 08:07"]);
  assert.deepEqual(texts(".replay-arrivals tbody td:last-child"), ["Flownlanded 08:11", "Not reported"]);
  show("Board", 0, { focus: { kind: "vertiport", id: "QUAY" } });
  assert.deepEqual(texts(".replay-arrivals tbody td:last-child"), ["Divertedto Pier"]);
});

test("a closure gives its reason, its places and its end, with the date of another day", () => {
  show("Situation", 0);
  assert.deepEqual(texts(".replay-situation li"), [
    "Fog: closed from 08:07 until 2 Jun 09:00<b>Quay</b>, Narrows",
  ]);
  show("Situation", 1);
  assert.match(texts(".replay-situation li")[0], /^Fog: closed until/);
  show("Situation", 300);
  assert.equal(document.querySelector(".replay-situation").hidden, true);
});

test("the totals count a round's own flights, and tell earlier grants and later cancellations apart", () => {
  const round = data();
  round.routes[0].legs[0].cancelled = "Fog";
  round.routes[4].status = "committed";
  show("Operators", 3, {}, round);
  assert.deepEqual(texts("[data-figure=flights] b"), ["1", "0"]);
  assert.deepEqual(texts(".replay-remarks"), [
    "1\u00a0cancelled\u00a0later",
    "+\u00a01\u00a0granted\u00a0earlier",
  ]);
});

test("an operator's colour goes by its livery, not by its place in the list", () => {
  const joined = data();
  joined.operators = [
    { id: "AA", livery: 2 },
    ...joined.operators.map((one, livery) => ({ ...one, livery })),
  ];
  assert.equal(scene({}, joined).operators.get("ALTO").colour, scene().operators.get("ALTO").colour);
});
