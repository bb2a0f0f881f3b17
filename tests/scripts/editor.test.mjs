import assert from "node:assert/strict";
import { test } from "node:test";
import { open, template } from "./page.mjs";

const START = 1_800_000_000;
/** What the server reads in these bids. */
const AMOUNTS = { "1,250": "1250.00", "120,50": "120.50", $90: "90.00" };
const SLOT = 300;
const at = (slot) => START + slot * SLOT;
const toQuay = (bid, slot) => ({ bid, legs: [{ to: "QUAY", departs: at(slot), arrives: null, via: [] }] });

/** The menu form of an aircraft at Pier in round 7, which has 12 slots. The server expects flights of one slot. */
function editor(routes, changes = {}) {
  const terms = {
    round: 7,
    open: true,
    replaces: 2,
    slots: Array.from({ length: 12 }, (_, slot) => [at(slot), `slot ${slot}`]),
    slotSeconds: SLOT,
    zone: "UTC",
    ready: START,
    origin: "PIER",
    vertiports: [
      ["PIER", "Pier"],
      ["QUAY", "Quay"],
    ],
    sectors: [],
    most: { routes: 200, legs: 20, sectors: 50 },
    ...changes,
  };
  const input = (name, value) => `<input name="${name}" value='${value}'>`;
  const form = template("operators/parts/editor.html", {
    "form.round": input("round", 7),
    "form.replaces": input("replaces", 2),
    "form.origin": input("origin", "PIER"),
    "form.routes": input("routes", JSON.stringify(routes)),
    "form.stay_value.as_field_group": input("stay_value", ""),
  });
  const advice = ({ bid, legs }) => ({
    bid: { typed: bid, amount: AMOUNTS[bid] ?? (/^\d+(\.\d\d?)?$/.test(bid) ? bid : null) },
    legs: legs.map(({ departs }) => ({ departs, arrives: departs + SLOT, via: [] })),
    ...{ free: "", tone: "", warning: "", shift: 0 },
  });
  const fetch = async (_, { body }) => ({
    json: () => ({ routes: JSON.parse(body.get("routes")).map(advice), capacity: "", early: { routes: 0 } }),
  });
  const { window, document } = open(
    ["operators/routes.js", "operators/route-view.js", "operators/editor.js"],
    {
      html: `<script type="application/json" id="terms">${JSON.stringify(terms)}</script>${form}`,
      globals: { fetch, setTimeout: () => 0 },
    },
  );
  const find = (selector) => document.querySelector(selector);
  const fields = find("#editor").elements;
  return {
    find,
    fields,
    /** Each route that would be filed, as its bid and the slot in which it leaves. */
    filed: () =>
      JSON.parse(fields.routes.value).map(({ bid, legs }) => [bid, (legs[0].departs - START) / SLOT]),
    type(selector, value) {
      find(selector).value = value;
      for (const name of ["input", "change"])
        find(selector).dispatchEvent(new window.Event(name, { bubbles: true }));
    },
    async later() {
      find("[data-do=later]").click();
      await new Promise(setImmediate);
    },
    follow(moved) {
      find("#terms").textContent = JSON.stringify({ ...terms, ...moved });
      document.dispatchEvent(new window.CustomEvent("desk:refreshed", { detail: document }));
    },
  };
}

test("a bid is filed as it was typed, never as a rounded number", () => {
  const form = editor([toQuay("", 0)]);
  form.type("[data-field=bid]", " 120.005 ");
  assert.deepEqual(form.filed(), [["120.005", 0]]);
});

test("by default three later routes fall to 70%, and asking twice adds no more", async () => {
  const form = editor([toQuay("120", 1)]);
  await form.later();
  await form.later();
  assert.deepEqual(form.filed(), [
    ["120", 1],
    ["108.00", 2],
    ["96.00", 3],
    ["84.00", 4],
  ]);
});

test("later routes that would land past the last slot are left out, and the others keep their bids", async () => {
  const form = editor([toQuay("120", 9)]);
  await form.later();
  assert.deepEqual(form.filed(), [
    ["120", 9],
    ["108.00", 10],
  ]);
});

test("later routes stop at the menu's limit", async () => {
  const form = editor([toQuay("120", 0)], { most: { routes: 2, legs: 20, sectors: 50 } });
  await form.later();
  assert.equal(form.filed().length, 2);
  assert.ok(form.find("#add-route").disabled);
});

for (const [minutes, step, percent, added] of [
  [
    "20",
    "12",
    "50",
    [
      ["75.00", 2],
      ["50.00", 4],
    ],
  ],
  ["5", "1", "150", [["0.00", 1]]],
  ["", "", "-20", [["100.00", 1]]],
]) {
  test(`up to "${minutes}" minutes, every "${step}", less ${percent}%: whole slots and no bid out of range`, async () => {
    const form = editor([toQuay("100", 0)]);
    for (const [name, value] of Object.entries({ minutes, step, percent }))
      form.type(`#later-${name}`, value);
    await form.later();
    assert.deepEqual(form.filed().slice(1), added);
  });
}

for (const [bid, last] of [
  ["1,250", "875.00"],
  ["120,50", "84.35"],
  ["$90", "63.00"],
]) {
  test(`later bids start from what the server reads in "${bid}"`, async () => {
    const form = editor([toQuay("7", 0)]);
    await form.later();
    for (let left = 3; left; left -= 1) form.find(".route:last-child [data-do=remove-route]").click();
    form.type("[data-field=bid]", bid);
    await form.later();
    assert.deepEqual([form.filed()[0][0], form.filed()[3][0]], [bid, last]);
  });
}

for (const bid of ["", "-5", "1.250", "much"]) {
  test(`no later bid is made from "${bid}"`, async () => {
    const form = editor([toQuay(bid, 0)]);
    await form.later();
    assert.deepEqual(form.filed(), [[bid, 0]]);
    assert.match(form.find(".advice").textContent, /give its bid/);
  });
}

test("moving a departure moves the arrival that was chosen", () => {
  const form = editor([toQuay("10", 0)]);
  form.type("[data-field=arrives]", at(2));
  form.type("[data-field=departs]", at(3));
  assert.equal(JSON.parse(form.fields.routes.value)[0].legs[0].arrives, at(5));
});

test("what was typed is aimed at the next round, where it replaces nothing", () => {
  const form = editor([toQuay("", 1)]);
  form.type("[data-field=bid]", "55");
  form.follow({ round: 8, ready: at(2), replaces: 0 });
  assert.deepEqual(
    [form.fields.round.value, form.fields.replaces.value, form.filed()],
    ["8", "0", [["55", 1]]],
  );
  assert.match(form.find("#moved").textContent, /Round 7 has closed/);
});

test("what was typed never takes over a teammate's newer version", () => {
  const form = editor([toQuay("", 1)]);
  form.type("[data-field=bid]", "55");
  form.follow({ replaces: 3 });
  assert.equal(form.fields.replaces.value, "2");
});

test("a time outside the round is given in the market's zone, or in UTC if the browser lacks that", () => {
  const shown = (zone) => editor([toQuay("5", 13)], { zone }).find("#routes").textContent;
  assert.match(shown("Asia/Tokyo"), /18:05 \(late\)/);
  for (const zone of ["Factory", "localtime"]) assert.match(shown(zone), /09:05 UTC \(late\)/);
});
