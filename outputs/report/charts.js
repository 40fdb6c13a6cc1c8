// Draws the charts that charts.py describes, and switches between a section's tabs.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);

// Reverse what `packed` in page.py does.
function unpacked({ low, step, counts }) {
  const bytes = Uint8Array.from(atob(counts), (letter) => letter.charCodeAt(0));
  return Float64Array.from(new Uint16Array(bytes.buffer), (count) => low + step * count);
}

// plotly.js reads tags, templates and TeX in its labels. Users' text must stay text.
function plain(text) {
  return typeof text === "string" ? text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`) : text;
}

function axis(label, isLog) {
  return {
    title: { text: plain(label), standoff: 6 },
    type: isLog ? "log" : "-",
    ...(isLog ? { exponentformat: "power" } : { exponentformat: "e", minexponent: 7 }),
    automargin: true,
    gridcolor: "#e8ecf0",
    zerolinecolor: "#b8c1ca",
  };
}

function drawChart(element, chart) {
  const traces = chart.lines.map((line) => ({
    x: Array.from(line.x, plain),
    y: line.y,
    name: plain(line.label),
    showlegend: Boolean(line.label),
    legendgroup: line.colour,
    mode: line.has_points ? "lines+markers" : "lines",
    marker: { size: line.dash === "solid" ? 5 : 3 },
    line: { color: line.colour, dash: line.dash, width: line.has_points && line.dash === "solid" ? 2 : 1 },
  }));
  const marks = chart.marks ?? [];
  const layout = {
    title: { text: plain(chart.title), font: { size: 14 }, x: 0.02, y: 0.97 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1c2733" },
    margin: { l: 64, r: 12, t: chart.title ? 34 : 10, b: 42 },
    legend: { orientation: "h", yref: "container", y: 0, yanchor: "bottom", x: 0 },
    xaxis: axis(chart.x_label, chart.log_x),
    yaxis: axis(chart.y_label, chart.log_y),
    shapes: marks.map((mark) => ({
      type: "line", yref: "paper", y0: 0, y1: 1, x0: mark.frequency, x1: mark.frequency,
      line: { color: mark.colour, width: 1, dash: "dot" },
    })),
    // The structure's frequencies are named at the foot, and what drives it at the top.
    annotations: marks.map((mark) => {
      const isNatural = mark.colour === report.natural_colour;
      return {
        text: plain(mark.label), x: Math.log10(mark.frequency), yref: "paper", y: isNatural ? 0 : 1,
        xanchor: "right", yanchor: isNatural ? "bottom" : "top", textangle: -90, borderpad: 0,
        showarrow: false, font: { size: 10, color: mark.colour },
      };
    }),
  };
  if (chart.log_x) layout.xaxis.dtick = 1;
  if (chart.log_x && traces[0].x.length) layout.xaxis.range = [traces[0].x[0], traces[0].x.at(-1)].map(Math.log10);
  if (chart.x_range) layout.xaxis.range = [...chart.x_range];
  const save = (format, icon) => ({
    name: `Save as ${format.toUpperCase()}`,
    icon,
    click: (plot) => Plotly.downloadImage(plot, { format, filename: chart.name, width: 900, height: 480 }),
  });
  const buttons = [[save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)], ["zoom2d", "pan2d", "autoScale2d"]];
  const settings = { responsive: true, displaylogo: false, doubleClick: "autosize", modeBarButtons: buttons };
  return Plotly.react(element, traces, layout, settings);
}

report.charts.forEach((tabs, number) => {
  const section = document.getElementById(`section${number}`);
  const buttons = section.querySelectorAll(".tabs button");
  const grid = section.querySelector(".charts");
  function show(chosen) {
    buttons.forEach((button, index) => button.setAttribute("aria-selected", index === chosen));
    [...grid.children].forEach((element) => Plotly.purge(element));
    grid.replaceChildren(...tabs[chosen].map(() => document.createElement("div")));
    tabs[chosen].forEach((chart, index) => drawChart(grid.children[index], chart));
  }
  buttons.forEach((button, index) => button.addEventListener("click", () => show(index)));
  if (tabs.length) show(0);
});
