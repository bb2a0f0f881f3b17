// Plots the congestion tables that the form would save, as it is filled in.
"use strict";

(() => {
  const form = document.querySelector("[data-curve]");
  const capacities = JSON.parse(document.getElementById("plot-data").textContent);
  const chart = form.querySelector(".chart");
  const figures = form.querySelector("[data-figures]");
  const style = getComputedStyle(document.documentElement);
  const DASHES = ["solid", "dash"];
  const COLOURS = ["--accent", "--bad"].map((name) => style.getPropertyValue(name));
  let latest = 0;

  function question() {
    const values = new FormData(form);
    const query = new URLSearchParams(["shape", "cost", "free_percent", "entries"].map((name) => [name, values.get(name) ?? ""]));
    const chosen = values.getAll("places").map((code) => capacities[code] ?? Infinity).sort((a, b) => a - b || 0);
    for (const capacity of new Set([chosen.at(-1), chosen[0]])) query.append("capacity", Number.isFinite(capacity) ? capacity : "");
    return query;
  }

  function show({ lines, problem }) {
    const traces = lines.map(({ name, costs }, n) => ({
      name,
      y: costs,
      mode: "lines+markers",
      line: { color: COLOURS[n], dash: DASHES[n] },
    }));
    const longest = Math.max(1, ...lines.map((line) => line.costs.length));
    const layout = {
      height: 288,
      margin: { l: 55, r: 10, t: 10, b: 45 },
      font: { family: style.getPropertyValue("--font") },
      xaxis: { title: { text: "Aircraft" }, dtick: Math.ceil(longest / 12), fixedrange: true },
      yaxis: { title: { text: "Cost" }, rangemode: "tozero", fixedrange: true },
      legend: { x: 0.02, y: 1 },
    };
    Plotly.react(chart, traces, layout, { displayModeBar: false, showSendToCloud: false, responsive: true });
    const texts = problem ? [problem] : lines.map(({ name, costs }) => `${name}: ${costs.slice(0, 13).join(", ")}, …`);
    figures.classList.toggle("errorlist", Boolean(problem));
    figures.replaceChildren(...texts.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  }

  async function update() {
    const mine = ++latest;
    const answer = await fetch(`${form.dataset.curve}?${question()}`)
      .then((response) => response.json())
      .catch(() => ({ lines: [], problem: "The plot could not be loaded." }));
    if (mine === latest) show(answer);
  }

  form.addEventListener("input", update);
  update();
})();
