// The board's ticks: counts them, ticks a page or a range at once, and keeps them as the rows change.
"use strict";

(() => {
  const form = /** @type {HTMLFormElement} */ (document.getElementById("chosen"));
  const all = /** @type {HTMLInputElement} */ (form.elements.namedItem("all"));
  const count = /** @type {HTMLElement} */ (document.getElementById("chosen-count"));
  const offPage = form.appendChild(Object.assign(document.createElement("span"), { hidden: true }));
  /** @type {Set<string>} */
  const chosen = new Set();
  let last = "";

  const boxes = () =>
    /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("#trips [name=trip]")]);

  function show() {
    const shown = boxes();
    for (const box of shown) box.checked = all.checked || chosen.has(box.value);
    const page = document.getElementById("whole-page");
    if (page instanceof HTMLInputElement) {
      page.checked = shown.every((box) => box.checked);
      page.indeterminate = !page.checked && shown.some((box) => box.checked);
    }
    // A trip that has moved to another page stays chosen.
    const moved = [...chosen].filter((id) => !shown.some((box) => box.value === id));
    const hidden = (/** @type {string} */ value) =>
      Object.assign(document.createElement("input"), { type: "hidden", name: "trip", value });
    offPage.replaceChildren(...moved.map(hidden));
    const elsewhere = moved.length ? `, ${moved.length} not shown` : "";
    count.textContent = all.checked ? "" : `${chosen.size} chosen${elsewhere}`;
    form.classList.toggle("in-use", all.checked || chosen.size > 0);
  }

  /** The trips that a click on this box is about. @param {HTMLInputElement} box @param {boolean} range */
  function reach(box, range) {
    const ids = boxes().map(({ value }) => value);
    if (box.id === "whole-page") return ids;
    const ends = [ids.indexOf(last), ids.indexOf(box.value)];
    last = box.value;
    return range && ends[0] >= 0 ? ids.slice(Math.min(...ends), Math.max(...ends) + 1) : [box.value];
  }

  document.addEventListener("click", ({ target, shiftKey }) => {
    if (!(target instanceof HTMLInputElement) || !target.closest("#trips")) return;
    if (all.checked) for (const box of boxes()) chosen.add(box.value);
    all.checked = false;
    for (const id of reach(target, shiftKey)) chosen[target.checked ? "add" : "delete"](id);
    show();
  });
  all.addEventListener("change", show);
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    all.checked = false;
    chosen.clear();
    show();
  });
  document.addEventListener("desk:refreshed", show);
  // Going back, the browser puts the ticks where they were.
  addEventListener("pageshow", () => {
    for (const box of boxes()) if (box.checked && !all.checked) chosen.add(box.value);
    show();
  });
})();
