// Draws each [data-chart] from the figure in the JSON script that follows it.
"use strict";

{
  const token = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const axis = { automargin: true, fixedrange: true, gridcolor: token("line"), zerolinecolor: token("line-strong") };

  for (const element of document.querySelectorAll("[data-chart]")) {
    const { data, layout } = JSON.parse(element.nextElementSibling.textContent);
    const { height, xaxis, yaxis, ...more } = layout;
    const bars = data[0].type === "bar";
    element.style.height = `${height}px`;
    Plotly.newPlot(
      element,
      data,
      {
        font: { family: token("font"), color: token("ink"), size: 13 },
        margin: { l: 8, r: bars ? 56 : 36, t: 12, b: 28 },
        showlegend: data.length > 1,
        legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
        ...more,
        xaxis: { ...axis, ...xaxis },
        yaxis: { ...axis, showgrid: !bars, zeroline: !bars, ticklabelstandoff: 6, ...yaxis },
      },
      { displayModeBar: false, showSendToCloud: false, responsive: true },
    );
  }
}
