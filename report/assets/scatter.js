// A grid of scatter plots in which designs can be selected. The 2D front, the matrix, RadViz and sizes use it.
"use strict";

/**
 * A panel has measures `x` and `y`, a `column` and a `row`. It may have `ranges`, `axes` (settings for both),
 * `traces` and `notes` of its own.
 */
async function scatterGrid(box, panels, { height, gaps = [0, 0], cloud = false, most = 3000, ...look }) {
  const columns = Math.max(...panels.map((panel) => panel.column)) + 1;
  const rows = Math.max(...panels.map((panel) => panel.row)) + 1;
  const [across, down] = [(1 + gaps[0]) / columns, (1 + gaps[1] / height) / rows];
  const clip = (ends) => ends.map((end) => Math.min(Math.max(end, 0), 1));
  const layers = designLayers(most, look);
  const layout = { height, dragmode: "select", annotations: [], images: [], selections: [], ...keyLayout(height) };
  const traces = [];
  const asked = panels.map((p) => p.ranges ?? [p.x, p.y].map((m) => padded(extent(m.shown, state.candidates))));
  // The reader's zoom lasts until the axes change, but plotly's own selection never does.
  const revision = JSON.stringify(asked);
  const zoomed = box.layout?.xaxis?.uirevision === revision;
  panels.forEach((panel, place) => {
    const n = (panel.number = place ? place + 1 : "");
    const ranges = asked[place];
    const axis = (measure, range, own) => {
      const title = { text: plain(titleOf(measure)), standoff: 6 };
      if (isPhone()) title.font = { size: 11 };
      return { ...data.theme.axis, zeroline: false, title, range: [...range], uirevision: revision, ...own };
    };
    const xDomain = clip([panel.column * across, (panel.column + 1) * across - gaps[0]]);
    const yDomain = clip([1 - (panel.row + 1) * down + gaps[1] / height, 1 - panel.row * down]);
    layout[`xaxis${n}`] = axis(panel.x, ranges[0], { domain: xDomain, anchor: `y${n}`, ...panel.axes?.[0] });
    layout[`yaxis${n}`] = axis(panel.y, ranges[1], { domain: yDomain, anchor: `x${n}`, ...panel.axes?.[1] });
    const designs = layers.map((layer) => traceOf(layer, { x: panel.x.shown, y: panel.y.shown }));
    for (const trace of [...designs, ...(panel.traces ?? [])]) {
      const showlegend = place === 0 && Boolean(trace.showlegend);
      traces.push({ ...trace, type: "scatter", cliponaxis: false, xaxis: `x${n}`, yaxis: `y${n}`, showlegend });
    }
    for (const note of panel.notes ?? []) {
      layout.annotations.push({ showarrow: false, xref: `x${n}`, yref: `y${n}`, ...note(n) });
    }
    const pixels = [(box.clientWidth - 220) / columns, height / rows];
    if (cloud) layout.images.push(cloudImage(panel, zoomed ? shownRanges(box, panel) : ranges, pixels));
  });
  if (cloud) traces.push(...cloudKeys());
  if (box.layout?.dragmode) layout.dragmode = box.layout.dragmode;
  if (isPhone()) layout.dragmode = false; // a drag scrolls the page
  Object.assign(box, { panels, grid: [columns, rows] });
  await plot(box, traces, layout, {
    plotly_click: pickPoint,
    plotly_selected: (event) => selectArea(box, event),
    plotly_doubleclick: () => select([]),
    plotly_relayout: (change) => repaintClouds(box, change),
  });
}

/** Tests every design against the area, as not all of them need be drawn. */
function selectArea(box, event) {
  const area = event?.range ?? event?.lassoPoints;
  const panel = area && box.panels.find(({ number }) => `x${number}` in area);
  if (!panel) return;
  let [x, y] = [area[`x${panel.number}`], area[`y${panel.number}`]];
  if (event.range)
    [x, y] = [
      [x[0], x[1], x[1], x[0]],
      [y[0], y[0], y[1], y[1]],
    ];
  select(state.passing.filter((row) => insidePolygon(panel.x.shown[row], panel.y.shown[row], { x, y })));
}

const CLOUD = { screened: "#c8ced5", verified: "#8793a0" };

/** All feasible designs off the front, as a picture: tens of thousands of plotly's points would stall the page. */
function cloudImage({ x, y, number }, [[left, right], [bottom, top]], [width, height]) {
  const canvas = element("canvas", { width: Math.max(width, 100) * 1.5, height: height * 1.5 });
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  const { ids, count, verified } = data.front;
  const painted = new Set();
  for (const pass of [0, 1]) {
    pen.fillStyle = pass ? CLOUD.verified : CLOUD.screened;
    for (let row = count; row < ids.length; row++) {
      if (verified[row] !== pass) continue;
      const across = ((x.shown[row] - left) / (right - left)) * canvas.width;
      const down = ((top - y.shown[row]) / (top - bottom)) * canvas.height;
      if (!(across >= 0 && across <= canvas.width && down >= 0 && down <= canvas.height)) continue;
      const spot = ((across >> 1) * 4096 + (down >> 1)) * 2 + pass;
      if (painted.has(spot)) continue;
      painted.add(spot);
      pen.beginPath();
      pen.arc(across, down, 3, 0, 2 * Math.PI);
      pen.fill();
    }
  }
  const place = { xref: `x${number}`, yref: `y${number}`, x: left, y: top, sizex: right - left, sizey: top - bottom };
  return { source: canvas.toDataURL(), sizing: "stretch", layer: "below", ...place };
}

function cloudKeys() {
  const present = new Set(data.front.verified.slice(data.front.count));
  return [
    [tr("other verified"), 1, CLOUD.verified],
    [tr("other screened"), 0, CLOUD.screened],
  ]
    .filter(([, flag]) => present.has(flag))
    .map(([name, , color]) => ({ x: [null], y: [null], mode: "markers", name, marker: { color } }));
}

function shownRanges(box, { number }) {
  return ["x", "y"].map((axis) => box.layout[`${axis}axis${number}`].range);
}

function repaintClouds(box, change) {
  if (!box.layout.images?.length || !Object.keys(change).some((key) => key.includes("range"))) return;
  const pixels = [(box.clientWidth - 220) / box.grid[0], box.layout.height / box.grid[1]];
  const images = box.panels.map((panel) => cloudImage(panel, shownRanges(box, panel), pixels));
  Plotly.relayout(box, { images });
}
