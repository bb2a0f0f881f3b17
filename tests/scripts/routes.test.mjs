import assert from "node:assert/strict";
import { test } from "node:test";
import { open, plain } from "./page.mjs";

const Routes = open(["operators/routes.js"]).get("Routes");
const leg = (to, departs, arrives, via = []) => ({ to, departs, arrives, via });
const narrows = (enters, leaves) => ({ sector: "NARROWS", enters, leaves });
const bids = (bid, count, percent) =>
  plain(Routes.later({ bid, legs: [] }, { step: 300, count, percent })).map((route) => route.bid);

test("later bids fall evenly, and the last by the whole percentage", () => {
  assert.deepEqual(bids("120", 3, 30), ["108.00", "96.00", "84.00"]);
  assert.deepEqual(bids("100", 3, 10), ["96.67", "93.33", "90.00"]);
  assert.deepEqual(bids("80", 2, 0), ["80.00", "80.00"]);
  assert.deepEqual(bids("80", 2, 100), ["40.00", "0.00"]);
});

test("a later bid is in whole cents, never rises, and is within half a cent of its share", () => {
  for (const cents of [0, 1, 7, 1005, 12345, 999_999_999, 1_000_000_000]) {
    for (const count of [1, 3, 7, 199]) {
      for (const percent of [0, 1, 30, 99, 100]) {
        let before = cents;
        bids((cents / 100).toFixed(2), count, percent).forEach((bid, index) => {
          assert.match(bid, /^\d+\.\d\d$/);
          const found = Number(bid.replace(".", ""));
          const error = found * 100 * count - cents * (100 * count - percent * (index + 1));
          assert.ok(found <= before && Math.abs(error) <= 50 * count, `${cents} ${count} ${percent}: ${bid}`);
          before = found;
        });
      }
    }
  }
});

test("a later route moves every given time, and leaves the first route and open times alone", () => {
  const route = { bid: "10", legs: [leg("QUAY", 600, 900, [narrows(600, null)]), leg("PIER", null, null)] };
  const before = plain(route);
  const [, second] = plain(Routes.later(route, { step: 300, count: 2, percent: 0 }));
  assert.deepEqual(second.legs, [leg("QUAY", 1200, 1500, [narrows(1200, null)]), leg("PIER", null, null)]);
  assert.deepEqual(route, before);
});

test("a route is blank until it has a bid or a destination", () => {
  assert.ok(Routes.isBlank(Routes.blank()));
  assert.ok(!Routes.isBlank({ ...Routes.blank(), bid: "0" }));
  assert.ok(!Routes.isBlank({ bid: "", legs: [leg(null, null, null)] }));
});

test("settling gives a first leg its departure, or from outside only its arrival", () => {
  const settled = (origin, departs) => {
    const route = { bid: "1", legs: [leg("QUAY", departs, null), leg("PIER", null, null)] };
    Routes.settle(route, { origin, ready: 600 });
    return route.legs;
  };
  assert.deepEqual(settled("PIER", null), [leg("QUAY", 600, null), leg("PIER", null, null)]);
  assert.deepEqual(settled(null, 900), [leg("QUAY", null, 600), leg("PIER", null, null)]);
});

test("a blank route keeps up with the round, and a typed one keeps its times", () => {
  const routes = [
    { bid: "", legs: [leg("", 300, null)] },
    { bid: "5", legs: [leg("QUAY", 300, null)] },
  ];
  for (const route of routes) Routes.settle(route, { origin: "PIER", ready: 900 });
  assert.deepEqual(
    routes.map((route) => route.legs[0].departs),
    [900, 300],
  );
});

test("a change of path forgets the times that followed from the old one", () => {
  const [kept, forgotten] = [true, false].map((keepArrival) => {
    const changed = leg("QUAY", 600, 900, [narrows(600, 900)]);
    Routes.forgetTimes(changed, keepArrival);
    return changed;
  });
  assert.deepEqual(kept, leg("QUAY", 600, 900, [narrows(null, null)]));
  assert.deepEqual(forgotten, leg("QUAY", 600, null, [narrows(null, null)]));
});

test("half a cent rounds up, wherever a float would fall", () => {
  assert.deepEqual(bids("0.15", 1, 30), ["0.11"]);
  assert.deepEqual(bids("2.01", 1, 50), ["1.01"]);
  assert.deepEqual(bids("0.04", 1, 12.5), ["0.04"]);
});

test("a leg that comes back from outside leaves its time to the server, which knows the leg before", () => {
  const route = { bid: "1", legs: [leg(null, 1800, null), leg("PIER", 2400, null)] };
  Routes.settle(route, { origin: "PIER", ready: 600 });
  assert.deepEqual(route.legs[1], leg("PIER", null, null));
});
