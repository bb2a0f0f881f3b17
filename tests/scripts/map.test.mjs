import assert from "node:assert/strict";
import { test } from "node:test";
import { plain } from "./page.mjs";
import { replay } from "./replay.mjs";

const { Replay } = replay();
const places = {
  marks: [{ home: [0, 0] }, { home: [100, 0] }],
  vertiports: new Map([
    ["PIER", { point: [0, 0] }],
    ["QUAY", { point: [100, 0] }],
  ]),
  sectors: new Map([["NARROWS", { point: [50, 40] }]]),
  radius: 10,
};
const path = (origin, destination, crossings = []) =>
  new Replay.Paths({ scale: 1 }, places).of({ origin, destination, crossings, start: 2, end: 6 });
const along = (stops, time) => plain(Replay.Paths.along(stops, time, 0));

test("a flight runs from rim to rim, and opposite flights pass each other", () => {
  assert.deepEqual(
    [along(path("PIER", "QUAY"), 0), along(path("PIER", "QUAY"), 9)],
    [
      [10, 0],
      [90, 0],
    ],
  );
  assert.ok(along(path("PIER", "QUAY"), 4)[1] * along(path("QUAY", "PIER"), 4)[1] < 0);
});

test("a flight is over its sector halfway through holding it", () => {
  assert.deepEqual(along(path("PIER", "QUAY", [["NARROWS", 2, 4]]), 3), [50, 40]);
});

test("circuits and flights from or to outside have a place at every moment", () => {
  for (const ends of [
    ["PIER", "PIER"],
    [null, "QUAY"],
    ["PIER", null],
    [null, null],
  ]) {
    for (const time of [2, 3.5, 6]) assert.ok(along(path(...ends), time).every(Number.isFinite), `${ends}`);
  }
});
