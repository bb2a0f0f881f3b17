// Keeps a page up to date without reloading it, so that nothing typed is lost.
// When the state that [data-watch] names has changed, it fetches the page again, replaces each
// [data-live] element by its ID, and fires "desk:refreshed" with the fetched document.
"use strict";

(() => {
  const EVERY_MS = 2000;
  const STEADY_MS = 700;
  const FAILURES_TO_TELL = 3;
  const watch = document.querySelector("[data-watch]");
  let failures = 0;
  let aimedAt = -Infinity;
  for (const type of ["pointermove", "pointerdown"]) addEventListener(type, () => (aimedAt = performance.now()));

  /** A click that is on its way must find its button, so the page changes once the pointer rests. */
  async function pointerRests() {
    while (performance.now() - aimedAt < STEADY_MS) await new Promise((wake) => setTimeout(wake, 100));
  }

  async function get(url) {
    const response = await fetch(url, { signal: AbortSignal.timeout(20000) });
    // A redirect is the way to the sign-in page.
    if (!response.ok || response.redirected) throw new Error(`${response.status}`);
    return response;
  }

  function replace(old, fresh) {
    if (!fresh || old.isEqualNode(fresh)) return;
    const focusable = (root) => [...root.querySelectorAll("a, button, input, summary, [tabindex]")];
    const identity = (element) => element.id || (element.getAttribute("href") ?? element.form?.action ?? element.tagName);
    const focused = old.contains(document.activeElement) && identity(document.activeElement);
    const boxes = (root) => [root, ...root.querySelectorAll(".scroll")];
    const scrolled = boxes(old).map((box) => [box.scrollLeft, box.scrollTop]);
    const unfolded = old.querySelector("details")?.open;
    old.replaceWith(fresh);
    if (unfolded) fresh.querySelector("details")?.setAttribute("open", "");
    boxes(fresh).forEach((box, index) => box.scrollTo(...(scrolled[index] ?? [0, 0])));
    focusable(fresh).find((element) => identity(element) === focused)?.focus({ preventScroll: true });
  }

  async function refresh() {
    const { state } = await (await get(watch.dataset.watch)).json();
    if (state === watch.dataset.state) return;
    const page = new DOMParser().parseFromString(await (await get(location.href)).text(), "text/html");
    await pointerRests();
    for (const old of document.querySelectorAll("[data-live]")) replace(old, page.getElementById(old.id));
    replace(document.querySelector(".sections"), page.querySelector(".sections"));
    // Signing in again changes the token, and a form with the old one would be thrown away.
    const token = "[name=csrfmiddlewaretoken]";
    for (const input of document.querySelectorAll(token)) input.value = page.querySelector(token).value;
    watch.dataset.state = page.querySelector("[data-watch]").dataset.state;
    document.dispatchEvent(new CustomEvent("desk:refreshed", { detail: page }));
  }

  async function turn() {
    try {
      if (!document.hidden) await refresh();
      failures = 0;
    } catch {
      failures += 1;
      watch.dataset.state = "";
    }
    watch.hidden = failures < FAILURES_TO_TELL;
    setTimeout(turn, EVERY_MS);
  }

  setTimeout(turn, EVERY_MS);
})();
