import assert from "node:assert/strict";
import { test } from "node:test";
import { plain } from "./page.mjs";
import { data, replay } from "./replay.mjs";

const { scene } = replay();
const each = (items, value) => Array.from(items, value);
const slots = (value) => each([0, 1, 2, 3], value);

test("flights come in order of time, and one from outside starts at its first sector", () => {
  const flights = each(scene().flights, ({ route, start, end }) => [route.aircraft, start, end]);
  assert.deepEqual(flights, [
    ["A1", 1, 2],
    ["B2", 2, 3],
  ]);
  assert.equal(scene({ refused: true }).flights.length, 5);
});

test("a flight that lands in the slot in which it leaves is down when the slot rests", () => {
  const hop = data();
  hop.routes[0].legs[0].arrives = 1;
  assert.equal(scene({}, hop).flights[0].end, 1.5);
  assert.equal(scene({}, hop).parkedAt("A1", 1), "QUAY");
});

test("an aircraft is parked before and after its flight, and a refused route moves nothing", () => {
  const shown = scene({ refused: true });
  assert.deepEqual(
    slots((slot) => shown.parkedAt("A1", slot)),
    ["PIER", null, "QUAY", "QUAY"],
  );
  assert.deepEqual(
    slots((slot) => shown.parkedAt("B1", slot)),
    ["PIER", "PIER", "PIER", "PIER"],
  );
  assert.deepEqual(
    slots((slot) => shown.parkedAt("B2", slot)),
    [null, null, null, "PIER"],
  );
});

test("of a refused menu the highest bid glides, by number and not by spelling", () => {
  assert.deepEqual(
    each(scene().routes, (route) => route.glides),
    [true, false, false, true, true],
  );
});

test("a refusal says whether the aircraft won another route", () => {
  const shown = scene();
  const words = each(shown.routes.slice(0, 3), (route) => shown.outcome(route));
  assert.deepEqual(words, ["Granted", "Refused for another route", "Refused"]);
});

test("leaving out an operator's bids changes the scene and never the data", () => {
  const given = data();
  const without = scene({ without: "ALTO" }, given);
  assert.deepEqual(
    each(without.routes, (route) => route.flown),
    [false, false, false, true, true],
  );
  assert.deepEqual([without.parkedAt("A1", 3), without.parkedAt("B1", 3)], ["PIER", "QUAY"]);
  assert.equal(without.load("stand", "QUAY", 3).used, 0);
  assert.deepEqual(given, data());
});

test("a place shows the gravest thing that is true of it", () => {
  const shown = scene();
  assert.deepEqual(
    slots((slot) => shown.vertiportState("QUAY", slot)),
    ["closed", "no landings", "full", "overfull"],
  );
  assert.deepEqual(
    slots((slot) => shown.vertiportState("PIER", slot)),
    ["no take-offs", "at limit", "open", "at limit"],
  );
  assert.deepEqual(
    slots((slot) => shown.sectorState("NARROWS", slot)),
    ["closed", "open", "full", "open"],
  );
  assert.deepEqual([shown.loadText("stand", "PIER", 0), shown.loadText("stand", "QUAY", 2)], ["2", "1 of 1"]);
});

test("a focus touches the places of its own aircraft and flights", () => {
  const { vertiports, sectors } = plain(scene({ focus: { kind: "operator", id: "BREEZE" } }).touched());
  assert.deepEqual(
    [vertiports.has("PIER"), vertiports.has("QUAY"), [...sectors]],
    [true, false, ["NARROWS"]],
  );
  assert.equal(scene().touched(), null);
});

test("slots beyond the replay, and those of a round with no clock, have names", () => {
  assert.deepEqual(
    each([null, -1, 0, 4], (slot) => scene().slotName(slot)),
    ["–", "earlier", "08:00", "later"],
  );
  assert.equal(scene({}, { ...data(), slots: ["1", "2", "3", "4"], slot_minutes: null }).clock(2), "time 3");
});
