// The preview of a file of places: counts those that are kept, and shows the usual capacities in each row.
"use strict";

(() => {
  const form = /** @type {HTMLFormElement} */ (document.querySelector("form.choose"));
  const inputs = (/** @type {string} */ selector) =>
    /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll(selector)]);

  function follow() {
    const kept = inputs("[name=keep]:checked").length;
    const save = form.querySelector("[data-save]");
    if (save) save.textContent = `Save ${kept} place${kept === 1 ? "" : "s"}`;
    for (const { name, value } of inputs(".usual input")) {
      for (const own of inputs(`[name^="${name}-"]`)) own.placeholder = value;
    }
  }

  form.addEventListener("change", follow);
  follow();
})();
