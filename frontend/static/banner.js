// Keeps the banner current on every page, so that an alarm is seen whatever its reader is doing.
"use strict";

(() => {
  // The live map polls already, and says when the alarms or the closures have changed.
  const EVERY_MS = document.querySelector("[data-feed]") ? 15000 : 3000;
  const banner = /** @type {HTMLElement} */ (document.querySelector("[data-banner]"));

  async function refresh() {
    const options = { redirect: /** @type {const} */ ("manual"), signal: AbortSignal.timeout(20000) };
    const response = await fetch(banner.dataset.banner ?? "", options);
    if (!response.ok) return;
    const fresh = document.createElement("div");
    fresh.innerHTML = await response.text();
    // Only a change is drawn, since a screen reader speaks each one.
    if (fresh.innerHTML !== banner.innerHTML) banner.replaceChildren(...fresh.childNodes);
  }

  async function turn() {
    if (!document.hidden) await refresh().catch(() => {});
    setTimeout(turn, EVERY_MS);
  }

  document.addEventListener("live:trouble", () => refresh().catch(() => {}));
  setTimeout(turn, EVERY_MS);
})();
