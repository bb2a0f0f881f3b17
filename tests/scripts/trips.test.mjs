import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./page.mjs";

const settled = () => new Promise(setImmediate);

function board(ids) {
  const rows = (shown) =>
    `<input type="checkbox" id="whole-page">${shown
      .map((id) => `<input type="checkbox" name="trip" value="${id}" id="trip-${id}" form="chosen">`)
      .join("")}`;
  const { window, document } = open(["operators/board.js"], {
    html: `<div id="trips">${rows(ids)}</div>
      <form id="chosen"><b id="chosen-count"></b><input type="checkbox" name="all" id="all"></form>`,
  });
  const form = document.getElementById("chosen");
  return {
    form,
    click: (id, shiftKey = false) =>
      document.getElementById(id).dispatchEvent(new window.MouseEvent("click", { bubbles: true, shiftKey })),
    refresh(shown) {
      document.getElementById("trips").innerHTML = rows(shown);
      document.dispatchEvent(new window.CustomEvent("desk:refreshed"));
    },
    sent: () => [...new window.FormData(form)].map(([name, value]) => (name === "all" ? name : value)).join(),
  };
}

test("ticks outlast a refresh, also that of a trip which has left the page", () => {
  const page = board([1, 2, 3]);
  page.click("trip-1");
  page.click("trip-3");
  page.refresh([2, 3, 4]);
  assert.equal(page.sent(), "3,1");
  assert.match(page.form.textContent, /2 chosen, 1 not shown/);
  page.form.reset();
  assert.deepEqual([page.sent(), page.form.className], ["", ""]);
});

test("shift ticks a range, and the heading's box the page", () => {
  const page = board([5, 3, 9, 1]);
  page.click("trip-9");
  page.click("trip-5", true);
  assert.equal(page.sent(), "5,3,9");
  page.click("whole-page");
  assert.equal(page.sent(), "5,3,9,1");
});

test("a trip that is unticked is no longer among all that match", () => {
  const page = board([1, 2, 3]);
  page.click("all");
  assert.equal(page.sent(), "1,2,3,all");
  page.click("trip-2");
  assert.equal(page.sent(), "1,3");
});

function hints() {
  const [questions, timers] = [[], []];
  const { window, document } = open(["operators/hints.js"], {
    html: `<form id="terms"><input name="time"><input type="checkbox" name="may_fetch"><div id="hints"></div></form>`,
    globals: {
      fetch: (_, { body }) => new Promise((answer) => questions.push({ body, answer })),
      setTimeout: (act) => timers.push(act),
    },
  });
  Object.defineProperty(document, "hidden", { value: false });
  return {
    shown: document.getElementById("hints"),
    type: () => document.querySelector("input").dispatchEvent(new window.Event("input", { bubbles: true })),
    ask() {
      timers.at(-1)();
      return questions.at(-1);
    },
  };
}

const reply = (html, more = {}) => ({ ok: true, text: () => html, ...more });

test("a slow answer to what was typed before is dropped", async () => {
  const form = hints();
  const old = form.ask();
  form.type();
  form.ask().answer(reply("new"));
  await settled();
  old.answer(reply("old"));
  await settled();
  assert.equal(form.shown.textContent, "new");
});

test("the sign-in page is never shown as a hint", async () => {
  const form = hints();
  form.ask().answer(reply("Sign in", { redirected: true }));
  await settled();
  assert.match(form.shown.textContent, /not answering/);
});

test("a hint's button fills in its field", async () => {
  const form = hints();
  const buttons =
    '<button type="button" data-set="time" value="09:40"></button><button type="button" data-set="may_fetch">';
  form.ask().answer(reply(buttons));
  await settled();
  for (const button of form.shown.children) button.click();
  assert.deepEqual([...form.ask().body.values()], ["09:40", "on"]);
});

test("picks on the map fill From, then To, and then start again", async () => {
  const places = ["PIER", "QUAY", "ROOF"].map((code, n) => ({
    code,
    name: code,
    longitude: 100 * n,
    aircraft: n,
  }));
  const options = ["", ...places.map(({ code }) => code)].map((code) => `<option>${code}</option>`).join("");
  class BaseMap {
    static token = String;
    static plain = String;
    point = ({ longitude }) => [longitude, 0];
    toPixel = (point) => point;
    draw() {}
    label() {}
  }
  const { window, document } = open(["operators/trip-map.js"], {
    html: `<details id="picker" data-plotly="plotly.js"><p id="pick-next"></p><div id="map"></div></details>
      <select id="id_origin">${options}</select><select id="id_destination">${options}</select>
      <script type="application/json" id="map-data">${JSON.stringify({ places })}</script>`,
    globals: { BaseMap, matchMedia: () => ({ matches: true }) },
  });
  document.getElementById("picker").dispatchEvent(new window.Event("toggle"));
  document.querySelector("script[src='plotly.js']").onload();
  const picked = [205, 50, 195, 95, 0].map((left) => {
    document
      .getElementById("map")
      .dispatchEvent(new window.CustomEvent("map:click", { detail: { pixel: [left, 9] } }));
    return [...document.querySelectorAll("select")].map(({ value }) => value).join(">");
  });
  assert.deepEqual(picked, ["ROOF>", "ROOF>", "ROOF>", "ROOF>QUAY", "PIER>"]);
});
