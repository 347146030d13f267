// Draws `figures` with plotly, each only once it is in sight. Under a finger they are still, so that a swipe scrolls.
const settings = {
  responsive: true,
  staticPlot: matchMedia("(pointer: coarse)").matches,
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d"],
};

// The timeline's `meta` has the team of each row.
function ofChosenTeam({ data, layout }) {
  const rows = layout.meta.flatMap((team, row) => (isShown(chosen, team) ? [row] : []));
  const kept = (trace, key) => trace[key].filter((_, at) => isShown(chosen, layout.meta[trace.y[at]]));
  const range = [(rows.at(-1) ?? 0) + 0.5, (rows[0] ?? 0) - 0.5];
  return {
    data: data.map((trace) => ({ ...trace, ...Object.fromEntries(["x", "y", "base", "hovertext"].map((key) => [key, kept(trace, key)])) })),
    layout: { ...structuredClone(layout), height: 75 + rows.length * (rows.length < 12 ? 32 : 18), yaxis: { ...layout.yaxis, range } },
  };
}

// It takes a second to start, which only those should spend who look at a chart.
function plotly() {
  if (!window.Plotly) document.head.append(Object.assign(document.createElement("script"), { text: byId("library").text }));
  return Plotly;
}

const inSight = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    const { data, layout } = target.id === "timeline" ? ofChosenTeam(figures.timeline) : figures[target.id];
    inSight.unobserve(target);
    plotly().react(target, data, layout, settings);
  }
});
for (const id of Object.keys(figures)) inSight.observe(byId(id));
document.addEventListener("chosen", () => inSight.observe(byId("timeline")));
document.body.dataset.ready = "yes";
