import assert from "node:assert/strict";
import { test } from "node:test";
import { plain } from "./page.mjs";
import { data, replay } from "./replay.mjs";

const texts = (root, selector) => Array.from(root.querySelectorAll(selector), (node) => node.textContent);

function show(Panel, slot, view, from) {
  const { Replay, document, scene } = replay();
  const shown = scene(view, from);
  const panel = new Replay[Panel](document, shown, {});
  panel.setScene(shown);
  panel.setSlot?.(slot);
  return document;
}

test("money has two decimals, a true minus, and no negative zero", () => {
  const amounts = ["1234567.5", "-8", -0.001, 0.1 + 0.2].map(replay().Replay.money);
  assert.deepEqual(amounts, ["1,234,567.50", "−8.00", "0.00", "0.30"]);
});

test("a currency with no cents shows them only where an amount has some", () => {
  const { Replay } = replay();
  Replay.showCents(false);
  assert.deepEqual(["1200.00", "333.33"].map(Replay.money), ["1,200", "333.33"]);
});

test("flights, bids won and the charge grow at take-off, and end at the account's totals", () => {
  const alto = (slot) => texts(show("Operators", slot), "tr[data-id=ALTO] b");
  assert.deepEqual(alto(0), ["0", "20.00", "10.00"]);
  assert.deepEqual(alto(1), ["1", "140.00", "70.00"]);
});

test("a cancelled route keeps its bid and charge, with the refund beside them", () => {
  const day = data();
  day.routes[0].status = "cancelled";
  day.accounts.ALTO.refund = "60.00";
  const row = show("Operators", 3, {}, day).querySelector("tr[data-id=ALTO]");
  assert.deepEqual(texts(row, "b"), ["0", "140.00", "70.00"]);
  assert.match(row.textContent, /refund 60.00/);
});

test("an operator's own row comes first, and a rival's money reads sealed", () => {
  const own = data();
  delete own.accounts.ALTO;
  const page = show("Operators", 3, {}, own);
  assert.deepEqual(texts(page, ".replay-operators tbody th"), ["Breeze", "Alto"]);
  assert.deepEqual(texts(page, "tr[data-id=ALTO] td > small"), ["sealed", "sealed"]);
});

test("without an operator's bids, the note gives what the others would gain", () => {
  const [note] = texts(show("Filters", 0, { without: "ALTO" }), ".replay-world");
  assert.match(note, /grant 1 route .* drop 1 route .* win 70.00 more\. .* charge of 70.00\./);
});

test("each slot lists its movements, and a name stays text", () => {
  const badges = [0, 1, 2, 3].map((slot) => texts(show("Movements", slot), ".replay-movements .badge"));
  assert.deepEqual(badges, [[], ["Takes off"], ["Lands", "In the air"], ["Enters"]]);
  assert.match(texts(show("Movements", 1), ".replay-movements td")[0], /^Pier → <b>Quay<\/b>/);
});

test("an address that is written is read back, and keeps what is not the replay's", () => {
  const { Replay, window } = replay("?other=1&operator=ALTO");
  const view = { focus: { kind: "aircraft", id: "B1" }, refused: true, without: "ALTO", heat: "sector" };
  Replay.writeAddress(2, view);
  assert.equal(window.location.search, "?other=1&slot=3&aircraft=B1&refused=1&without=ALTO&heat=sector");
  assert.deepEqual(plain(Replay.readAddress(data())), { slot: 2, view });
});

test("an address asks in vain for what the replay does not have", () => {
  const { Replay } = replay("?slot=soon&aircraft=Z9&without=constructor&heat=__proto__");
  const view = { focus: null, refused: false, without: null, heat: "stand" };
  assert.deepEqual(plain(Replay.readAddress(data())), { slot: null, view });
});
