// The views of the front.
"use strict";

const noWebGl = () =>
  tr("This view needs WebGL, which this browser does not offer. The scatter matrix shows the same designs.");

const chosenKpi = (id) => data.kpis[byId(id).selectedIndex];

/** The range of the designs in scope and the baseline, or of all feasible designs. */
function rangeOf(measure) {
  const { ids, baseline } = data.front;
  const ends = extent(measure.shown, byId("whole").checked ? ids.keys() : state.candidates);
  const beside = baseline ? [baseline.kpis[measure.key] * measure.factor] : [];
  return padded(extent([...ends, ...beside], [0, 1, 2]));
}

function baselineTraces(x, y) {
  const { baseline } = data.front;
  if (!baseline) return [];
  const at = (measure) => [baseline.kpis[measure.key] * measure.factor];
  const marker = { symbol: "x", size: 11, color: data.theme.layout.font.color };
  const text = plain(`${tr("Baseline")}: ${baseline.name}`);
  const name = tr("Baseline");
  return [{ x: at(x), y: at(y), mode: "markers", marker, name, showlegend: true, text, hoverinfo: "text" }];
}

function kpiPanel(x, y, column = 0, row = 0) {
  return { x, y, column, row, ranges: [rangeOf(x), rangeOf(y)], traces: baselineTraces(x, y) };
}

function drawFront(box) {
  return scatterGrid(box, [kpiPanel(chosenKpi("front-x"), chosenKpi("front-y"))], { height: isPhone() ? 520 : 440, cloud: true });
}

function drawMatrix(box) {
  const { objectives } = data;
  if (isPhone()) {
    const pairs = objectives.flatMap((x, k) => objectives.slice(k + 1).map((y) => [x, y]));
    const column = pairs.map(([x, y], row) => kpiPanel(x, y, 0, row));
    return scatterGrid(box, column, { height: 200 + 270 * pairs.length, gaps: [0, 75], cloud: true, most: 1000 });
  }
  const panels = objectives.slice(1).flatMap((y, row) =>
    objectives.slice(0, row + 1).map((x, column) => {
      const inner = { title: { text: "" }, showticklabels: false };
      const axes = [{ nticks: 5, ...(row < objectives.length - 2 && inner) }, column ? inner : {}];
      return { ...kpiPanel(x, y, column, row), axes };
    }),
  );
  const height = Math.max(420, 120 + 190 * (objectives.length - 1));
  return scatterGrid(box, panels, { height, gaps: [0.03, 20], cloud: true, most: 6000 / panels.length, largest: 9 });
}

function drawRadviz(box) {
  const { radviz, anchors } = data.front;
  const [x, y] = radviz.map((shown) => ({ label: "", shown }));
  const round = Array.from({ length: 73 }, (_, i) => (i * Math.PI) / 36);
  const quiet = { hoverinfo: "skip", line: { color: "#b8c0c8", width: 1 } };
  const traces = [
    { ...quiet, mode: "lines", x: round.map(Math.sin), y: round.map(Math.cos) },
    {
      ...quiet,
      mode: "markers",
      x: anchors.map(([a]) => a),
      y: anchors.map(([, b]) => b),
      marker: { color: "#1f2933" },
    },
  ];
  const notes = data.objectives.map(({ label, maximised }, k) => () => {
    const [a, b] = anchors[k];
    const xanchor = Math.abs(a) < 0.1 || isPhone() ? "center" : a > 0 ? "left" : "right";
    const text = `<b>${plain(label)}</b><br>${maximised ? tr("highest") : tr("lowest")}`;
    return { x: a * 1.05, y: b * 1.13 + (isPhone() ? 0.2 * Math.sign(b) : 0), xanchor, text };
  });
  const axes = [{ visible: false }, { visible: false, scaleanchor: "x" }];
  const panel = {
    x,
    y,
    column: 0,
    row: 0,
    ranges: [
      [-1.7, 1.7],
      [-1.24, 1.24],
    ],
    axes,
    traces,
    notes,
  };
  return scatterGrid(box, [panel], { height: 480 });
}

function drawSpace(box) {
  if (!hasWebGl()) return showNote(box, noWebGl());
  const measures = ["space-x", "space-y", "space-z"].map(chosenKpi);
  const ranges = measures.map(rangeOf);
  const [x, y, z] = measures.map((m) => m.shown);
  const { ids, count, verified } = data.front;
  const inBox = (row) => measures.every((m, k) => m.shown[row] >= ranges[k][0] && m.shown[row] <= ranges[k][1]);
  const rest = state.scope === "front" ? [...ids.keys()].slice(count).filter(inBox) : [];
  const clouds = Object.values(CLOUD).map((color, flag) => {
    const rows = thinned(
      rest.filter((row) => verified[row] === flag),
      8000,
    );
    const trace = traceOf(
      { name: flag ? tr("other verified") : tr("other screened"), rows, tips: [], marker: { color, size: 2, opacity: 0.5 } },
      { x, y, z },
    );
    return { ...trace, hoverinfo: "skip" };
  });
  const designs = designLayers(3000).map((layer) => {
    const { color, coloraxis, size } = layer.marker;
    const hollow = layer.rows.map((row) => (verified[row] ? "circle" : "circle-open"));
    const marker =
      layer.role === "best"
        ? { color: "black", size: 7, symbol: "diamond" }
        : { color, coloraxis, size: size * 0.55, symbol: hollow };
    return traceOf({ ...layer, marker }, { x, y, z });
  });
  const scene = {
    aspectmode: "cube",
    camera: box.layout?.scene?.camera ?? { eye: { x: -1.5, y: -1.6, z: 0.7 }, center: { z: -0.15 } },
  };
  measures.forEach((m, k) => {
    const look = {
      showbackground: false,
      gridcolor: "#d5dbe0",
      nticks: 5,
      exponentformat: "none",
      separatethousands: true,
    };
    scene[`${"xyz"[k]}axis`] = {
      title: { text: plain(titleOf(m)) },
      range: ranges[k],
      tickfont: { size: 11 },
      ...look,
    };
  });
  const traces = [...designs, ...clouds]
    .filter((trace) => trace.x.length)
    .map((trace) => ({ ...trace, type: "scatter3d" }));
  return plot(
    box,
    traces,
    { height: 540, scene, margin: { l: 0, r: 0, t: 24, b: 0 }, ...keyLayout(540) },
    { plotly_click: pickInSpace },
  );
}

/** plotly repeats a click in 3D with every redraw while the button is down. */
function pickInSpace(event) {
  if (!(state.selected.size === 1 && state.selected.has(event.points[0].customdata))) pickPoint(event);
}

/** The sizes that vary among the designs in scope, those that use most of their range first. */
function variedSizes() {
  const spread = new Map(
    data.sizes.map((m) => [m, extent(m.shown, state.candidates).reduce((a, b) => b - a) / m.largest]),
  );
  return data.sizes.filter((m) => spread.get(m) > 0).sort((a, b) => spread.get(b) - spread.get(a));
}

function drawParallel(box) {
  if (!hasWebGl()) return showNote(box, noWebGl());
  const widest = variedSizes().slice(0, Math.max((isPhone() ? 4 : 13) - data.objectives.length, 0));
  const measures = [...data.objectives, ...data.sizes.filter((m) => widest.includes(m))];
  const chosen = chosenRows();
  const isChosen = new Set(chosen);
  const others = thinned(
    state.candidates.filter((row) => !isChosen.has(row)),
    1500,
  );
  const rows = [...others, ...thinned(chosen, 3000)];
  const dimensions = measures.map((m, k) => {
    const [low, high] = extent(m.shown, state.candidates);
    const range = high > low ? [low, high] : padded([low, high]);
    const constraintrange = state.origin === box ? box.data[0].dimensions[k].constraintrange : undefined;
    return { constraintrange, label: "", values: rows.map((row) => m.shown[row]), range, tickformat: ",.4~r" };
  });
  const annotations = measures.map((m, k) => ({
    ...{ xref: "paper", yref: "paper", x: k / (measures.length - 1), y: 1, xanchor: "center", yanchor: "bottom" },
    ...{ yshift: k % 2 && (measures.length > 7 || isPhone()) ? 52 : 22, showarrow: false, font: { size: 11 } },
    text: `<b>${plain(m.label)}</b><br>${plain(m.unit) || " "}`,
  }));
  const trace = { type: "parcoords", dimensions, line: lineColours(rows, isChosen) };
  Object.assign(trace, {
    unselected: { line: { color: CLOUD.screened, opacity: 1 } },
    rangefont: { size: 1, color: "white" },
  });
  box.measures = measures;
  const layout = { height: 440, annotations, margin: { l: 64, r: 64, t: 100, b: 24 } };
  return plot(box, [trace], layout, { plotly_restyle: () => selectBrushed(box) });
}

/** Lines take numbers on a scale: -1 is not chosen, and the colouring runs from 0 to 1. */
function lineColours(rows, isChosen) {
  const { codes, classes, shown } = state.colouring;
  const [low, high] = codes ? [-0.5, classes.length - 0.5] : extent(shown, state.passing);
  const stops = codes
    ? classes.flatMap(({ colour }, k) => [k, k + 1].map((edge) => [edge / classes.length, colour]))
    : data.theme.scale;
  const color = rows.map((row) => (isChosen.has(row) ? ((codes ?? shown)[row] - low) / (high - low) || 0 : -1));
  const colorscale = [
    [0, "#e3e7ea"],
    [0.45, "#e3e7ea"],
    [0.46, stops[0][1]],
    ...stops.map(([at, c]) => [(1 + at) / 2, c]),
  ];
  return { color, colorscale, cmin: -1, cmax: 1 };
}

function selectBrushed(box) {
  const brushes = box.data[0].dimensions.flatMap(({ constraintrange: spans }, k) =>
    spans?.length ? [[box.measures[k].shown, Array.isArray(spans[0]) ? spans : [spans]]] : [],
  );
  const inside = (row) =>
    brushes.every(([shown, spans]) => spans.some(([low, high]) => shown[row] >= low && shown[row] <= high));
  select(brushes.length ? state.passing.filter(inside) : [], box);
}

function drawSizes(box) {
  const y = chosenKpi("sizes-y");
  const rows = chosenRows();
  const varied = variedSizes().slice(0, 24);
  const sizes = data.sizes.filter((m) => varied.includes(m));
  if (!sizes.length) {
    Plotly.purge(box);
    return showNote(box, tr("No size varies among these designs."));
  }
  box.querySelector(".absent")?.remove();
  const columns = Math.min(sizes.length, isPhone() ? 1 : 4);
  const panels = sizes.map((x, k) => {
    const line = regression(x.shown, y.shown, rows);
    const look = { mode: "lines", hoverinfo: "skip", line: { color: "#c2410c", width: 2 } };
    const traces = line ? [{ x: line.span, y: line.span.map(line.at), ...look }] : [];
    const text = line ? `r = ${correlationText(line.r)}` : "";
    const corner = (n) => ({
      xref: `x${n} domain`,
      yref: `y${n} domain`,
      x: 1,
      y: 1,
      xanchor: "right",
      yanchor: "bottom",
      text,
    });
    const small = (measure) => ({
      nticks: 5,
      title: { text: plain(titleOf(measure)), font: { size: 11 }, standoff: 4 },
    });
    const axes = [
      { ...small(x), tickangle: 0 },
      k % columns ? { nticks: 5, title: { text: "" }, showticklabels: false } : small(y),
    ];
    return { x, y, column: k % columns, row: Math.floor(k / columns), traces, notes: [corner], axes };
  });
  const height = Math.max(190 * Math.ceil(sizes.length / columns) + (isPhone() ? 200 : 20), 320);
  return scatterGrid(box, panels, { height, gaps: [0.035, 72], most: 4000 / panels.length, marks: false, largest: 7 });
}

function correlationText(r) {
  return (r < -0.005 ? "\u2212" : "") + fixed(Math.abs(r), 2);
}

function drawCorrelations(box) {
  const rows = chosenRows();
  const cell = (size, kpi) => {
    const line = regression(size.shown, kpi.shown, rows);
    const made = element("td", { className: "number" }, line ? correlationText(line.r) : "\u2013");
    const colour = line && line.r > 0 === kpi.maximised ? "56, 140, 205" : "235, 140, 50";
    if (line) made.style.background = `rgba(${colour}, ${0.6 * Math.abs(line.r)})`;
    return made;
  };
  const varied = variedSizes();
  const kpis = isPhone() ? data.objectives : data.kpis;
  const head = element(
    "tr",
    {},
    element("th", {}, tr("Size")),
    ...kpis.map((m) => element("th", { className: "number" }, m.label)),
  );
  const body = data.sizes
    .filter((m) => varied.includes(m))
    .map((size) => element("tr", {}, element("th", {}, size.label), ...kpis.map((kpi) => cell(size, kpi))));
  if (!body.length) return showNote(box, tr("No size varies among these designs."));
  box.replaceChildren(
    element("table", { className: "even" }, element("thead", {}, head), element("tbody", {}, ...body)),
  );
}

const VIEWS = {
  front: drawFront,
  space: drawSpace,
  matrix: drawMatrix,
  radviz: drawRadviz,
  parallel: drawParallel,
  correlations: drawCorrelations,
  sizes: drawSizes,
};

function setUpViews() {
  for (const [name, draw] of Object.entries(VIEWS)) {
    const box = byId(`view-${name}`);
    drawInSight(box, async () => {
      await draw(box);
      await keepLabelsInside(box);
    });
    listeners.push(() => redraw(box));
    const ordered = [...new Set([...data.objectives, ...data.kpis])];
    box
      .closest("figure")
      .querySelectorAll("select")
      .forEach((menu, k) => {
        menu.append(...data.kpis.map((m) => element("option", { value: m.key }, m.label)));
        menu.selectedIndex = data.kpis.indexOf(ordered[k]);
        menu.addEventListener("change", () => {
          redraw(box);
          rememberChoices();
        });
      });
  }
}
