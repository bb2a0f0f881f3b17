// Asks the server about a trip or a timetable as it is typed, and shows the answer in #hints.
// A button there with data-set="NAME" gives that field its value. Without an answer the form still works.
"use strict";

(() => {
  const PAUSE_MS = 250;
  const AGAIN_MS = 15000;
  const form = /** @type {HTMLFormElement} */ (document.getElementById("terms"));
  const hints = /** @type {HTMLElement} */ (document.getElementById("hints"));
  let asked = 0;
  let shown = "";
  let timer = 0;

  /** @param {number} wait */
  function askAfter(wait) {
    asked += 1;
    clearTimeout(timer);
    timer = setTimeout(ask, wait);
  }

  async function ask() {
    const question = asked;
    if (document.hidden) return askAfter(AGAIN_MS);
    const answer = await fetch(form.dataset.check ?? "", { method: "POST", body: new FormData(form) })
      // A redirect is the way to the sign-in page.
      .then((response) => (response.ok && !response.redirected ? response.text() : null))
      .catch(() => null);
    if (question !== asked) return;
    const html = answer ?? '<p class="muted">The market is not answering. You can still try to save.</p>';
    if (html !== shown) hints.innerHTML = html;
    shown = html;
    askAfter(AGAIN_MS);
  }

  form.addEventListener("input", () => askAfter(PAUSE_MS));
  hints.addEventListener("click", ({ target }) => {
    const button = /** @type {Element} */ (target).closest("button");
    const field = form.elements.namedItem(button?.dataset.set ?? "");
    if (!button || !(field instanceof HTMLInputElement)) return;
    if (field.type === "checkbox") field.checked = true;
    else field.value = button.value;
    askAfter(0);
  });
  askAfter(0);
})();
