// Drawing with plotly: when it happens, and the pieces that all views of the front share.
"use strict";

const PLOT_CONFIG = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  scrollZoom: false,
  modeBarButtonsToRemove: ["autoScale2d", "zoomIn2d", "zoomOut2d", "resetCameraLastSave3d"],
  toImageButtonOptions: { format: "svg" },
};
const NOT_CHOSEN = "#39434d";

const plotConfig = () => (isPhone() ? { ...PLOT_CONFIG, displayModeBar: false } : PLOT_CONFIG);

/** plotly reads tags in any text. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

// A plot is drawn only while it is in sight, so that the page opens and answers quickly.
const plots = new Map();
const sight = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      plots.get(target).inSight = isIntersecting;
      drawIfDue(target);
    }
  },
  { rootMargin: "80px" },
);

function drawInSight(box, draw) {
  plots.set(box, { draw, inSight: false, busy: false, stale: true });
  box.dataset.drawn = "false";
  sight.observe(box);
}

function redraw(box) {
  plots.get(box).stale = true;
  box.dataset.drawn = "false";
  drawIfDue(box);
}

async function drawIfDue(box) {
  const plot = plots.get(box);
  if (!plot.inSight || !plot.stale || plot.busy) return;
  plot.busy = true;
  await new Promise((resolve) => setTimeout(resolve)); // lets the page show the change first
  plot.stale = false;
  try {
    await plot.draw(box);
  } finally {
    plot.busy = false;
  }
  box.dataset.drawn = String(!plot.stale);
  drawIfDue(box);
}

function hasWebGl() {
  hasWebGl.answer ??= Boolean(document.createElement("canvas").getContext("webgl"));
  return hasWebGl.answer;
}

function showNote(box, text) {
  box.style.minHeight = "0";
  box.replaceChildren(element("p", { className: "absent" }, text));
}

/** Draws, and attaches the handlers the first time. */
async function plot(box, traces, layout, handlers = {}) {
  const fresh = !box.data;
  // The views that need WebGL swallow every touch, so on a phone they are pictures.
  const isStill = isPhone() && traces.some((trace) => ["scatter3d", "parcoords"].includes(trace.type));
  const config = { ...plotConfig(), staticPlot: isStill };
  await Plotly.react(box, traces, { ...structuredClone(data.theme.layout), ...layout }, config);
  if (fresh) for (const [event, handler] of Object.entries(handlers)) box.on(event, handler);
}

function describe(row) {
  const { ids, verified, names } = data.front;
  const head = [tr("Design {id}", { id: ids[row] }), names[ids[row]]].filter(Boolean).join(" \u00b7 ");
  const kpis = data.kpis.map((m) => `${m.label}: ${cellText(m, row)} ${whyUndefined(m, row) ? "" : m.unit}`);
  const built = data.sizes.filter((m) => m.shown[row] > 0);
  const sizes = built.slice(0, 12).map((m) => `${m.label}: ${formatted(m.shown[row])} ${m.unit}`);
  const lines = [verified[row] ? tr("verified") : tr("screened only"), ...kpis, "", ...sizes];
  if (built.length > 12) lines.push(tr("and {count} more", { count: built.length - 12 }));
  return `<b>${plain(head)}</b><br>${lines.map(plain).join("<br>")}`;
}

/** The chosen designs in groups of one look. Screened designs are hollow. */
function colouredGroups(rows) {
  const { colouring } = state;
  const { verified } = data.front;
  const symbolOf = (symbol, own) => own.map((row) => (verified[row] ? symbol : `${symbol}-open`));
  if (!colouring.codes) {
    const marker = { color: rows.map((row) => colouring.shown[row]), coloraxis: "coloraxis" };
    return [{ rows, marker: { ...marker, symbol: symbolOf("circle", rows) } }];
  }
  return colouring.classes.flatMap(({ name: source, colour, symbol }, code) => {
    const own = rows.filter((row) => colouring.codes[row] === code);
    const name = `${colouring.short} ${source}`;
    return own.length ? [{ name, rows: own, marker: { color: colour, symbol: symbolOf(symbol, own) } }] : [];
  });
}

/** Every layer of designs, from the back to the front, each thinned to what can be drawn quickly. */
function designLayers(most, { marks = true, largest = 10 } = {}) {
  const chosen = chosenRows();
  const isChosen = new Set(chosen);
  const size = largest - (chosen.length > 1000 ? 4 : chosen.length > 150 ? 3 : chosen.length > 5 ? 1 : -2);
  const others = thinned(
    state.candidates.filter((row) => !isChosen.has(row)),
    most / 2,
  );
  // Crosses, which cannot be taken for the grey dots of the designs off the front.
  const faded = { symbol: "x-thin", color: NOT_CHOSEN, size: largest - 4, line: { width: 1.3, color: NOT_CHOSEN } };
  const layers = [{ role: "faded", name: tr("not chosen"), rows: others, marker: faded }];
  for (const group of colouredGroups(thinned(chosen, most))) {
    const outline = { width: group.rows.map((row) => (data.front.verified[row] ? 0.5 : 1.4)), color: "#39434d" };
    layers.push({ ...group, role: "chosen", marker: { ...group.marker, size, line: outline } });
  }
  if (marks && state.best !== null) {
    const star = { symbol: "star", size: 19, color: "white", opacity: 1, line: { width: 2, color: "black" } };
    layers.push({ role: "best", name: tr("first by your weights"), rows: [state.best], marker: star });
  }
  return layers.filter((layer) => layer.rows.length);
}

function traceOf(layer, coordinates) {
  layer.tips ??= layer.rows.map(describe);
  const trace = { mode: "markers", meta: layer.role, customdata: layer.rows, marker: layer.marker };
  Object.assign(trace, { name: plain(layer.name ?? ""), showlegend: Boolean(layer.name) });
  Object.assign(trace, { text: layer.tips, hoverinfo: "text" });
  for (const [axis, values] of Object.entries(coordinates)) trace[axis] = layer.rows.map((row) => values[row]);
  return trace;
}

/** The legend, and the colour bar below it. */
function keyLayout(height) {
  const { colouring } = state;
  const legend = { ...data.theme.layout.legend, itemclick: false, itemdoubleclick: false, x: 1.02 };
  if (isPhone()) Object.assign(legend, LEGEND_BELOW);
  if (colouring.codes) return { showlegend: true, legend };
  const [cmin, cmax] = extent(colouring.shown, state.passing.length ? state.passing : state.candidates);
  const title = titleOf(colouring);
  const colorbar = {
    title: { text: plain(title).replace(" (", title.length > 26 ? "<br>(" : " ("), side: "right", font: { size: 12 } },
    ...(colouring.key === "technologies" && { dtick: Math.ceil((cmax - cmin + 1) / 8) }),
    ...{ thickness: 12, outlinewidth: 0, exponentformat: "none", separatethousands: true },
    ...{
      lenmode: "pixels",
      len: Math.min(height * 0.45, 220),
      x: 1.03,
      y: Math.max(1 - 420 / height, 0),
      yanchor: "bottom",
    },
  };
  if (isPhone()) {
    const title = { text: plain(titleOf(colouring)), side: "top", font: { size: 11 } };
    Object.assign(colorbar, { orientation: "h", title, lenmode: "fraction", len: 0.9, x: 0.5, y: 1.03, nticks: 3 });
  }
  return { showlegend: true, legend, coloraxis: { colorscale: data.theme.scale, cmin, cmax, colorbar } };
}

function padded([low, high], share = 0.06) {
  if (!(high >= low)) return [0, 1];
  const margin = (high - low) * share || Math.abs(high) * 0.05 || 1;
  return [low - margin, high + margin];
}

function pickPoint(event) {
  const row = event.points[0].customdata;
  if (Number.isInteger(row) && state.ranking.has(row)) select([row]);
}
