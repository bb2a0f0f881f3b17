// Small behaviours that any page switches on with a data attribute.
"use strict";

// data-countdown="SECONDS": counts down, then fires "countdown:end". It may be added at any time.
const countdownEnds = new WeakMap();
setInterval(() => {
  for (const element of document.querySelectorAll("[data-countdown]")) {
    if (!countdownEnds.has(element)) {
      countdownEnds.set(element, performance.now() + 1000 * Number(element.dataset.countdown));
    }
    const left = Math.max(0, Math.ceil((countdownEnds.get(element) - performance.now()) / 1000));
    element.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    if (left === 0) {
      delete element.dataset.countdown;
      element.dispatchEvent(new Event("countdown:end", { bubbles: true }));
    }
  }
}, 250);

// data-poll="URL" data-state="STATE": asks for {state, done, total}, shows the progress in the
// element's <progress> and [data-progress-text], and reloads the page once the state is another.
for (const element of document.querySelectorAll("[data-poll]")) {
  // A reload would cancel the way to the next page. A download also fires this and stays, so it wears off.
  let leftAt = -Infinity;
  window.addEventListener("beforeunload", () => (leftAt = performance.now()));
  const ask = async () => {
    const answer = await fetch(element.dataset.poll).then((response) => response.json()).catch(() => null);
    if (answer && String(answer.state) !== element.dataset.state) {
      if (performance.now() - leftAt < 10_000) setTimeout(ask, 1000);
      else location.reload();
      return;
    }
    if (answer?.total) {
      const bar = element.querySelector("progress");
      if (bar) Object.assign(bar, { max: answer.total, value: answer.done });
      const words = element.querySelector("[data-progress-text]");
      if (words) words.textContent = `${answer.done} of ${answer.total}`;
    }
    setTimeout(ask, 1000 * Number(element.dataset.every ?? 1));
  };
  setTimeout(ask, 500);
}

// data-confirm="QUESTION" on a form or its button: asks before submitting.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// data-print on a button: prints the page.
for (const button of document.querySelectorAll("[data-print]")) button.addEventListener("click", () => print());

// data-tick-all="NAME" on a checkbox: ticks or unticks its form's checkboxes of that name. If it has a
// data-sort, only those with the same.
for (const all of document.querySelectorAll("[data-tick-all]")) {
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll(`[name="${all.dataset.tickAll}"]`)) {
      if ([undefined, box.dataset.sort].includes(all.dataset.sort)) box.checked = all.checked;
    }
  });
}
