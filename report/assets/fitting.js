// The figures that were described in advance, fitted to the screen so that nothing is cut off.
"use strict";

const DIAGRAM_WIDTH = 960; // pixels, which the texts of a diagram are laid out for
const NARROW = 560; // pixels, below which panels and a legend cannot stand side by side
const LEGEND_BELOW = { orientation: "h", xref: "container", x: 0, yref: "container", y: 0, yanchor: "bottom" };

function setUpFigures(boxes, figures) {
  for (const box of boxes) drawInSight(box, () => drawFigure(box, figures[box.dataset.figure]));
}

async function drawFigure(box, figure) {
  const layout = structuredClone(figure.layout);
  const room = box.parentElement.clientWidth;
  const isScaled = layout.meta.diagram && room < DIAGRAM_WIDTH - 60;
  if (isPhone()) layout.dragmode = false; // a drag scrolls the page
  if (!layout.meta.diagram && room < NARROW) narrowed(layout, figure.data);
  box.drawnFor = room;
  box.style.height = `${layout.height}px`;
  box.style.width = isScaled ? `${DIAGRAM_WIDTH}px` : "";
  scaleDiagram(box, 1);
  await Plotly.newPlot(box, figure.data, layout, { ...plotConfig(), staticPlot: isScaled });
  await keepLabelsInside(box);
  box.closest("figure").querySelector(".enlarge")?.remove();
  if (isScaled) offerWhole(box, room / DIAGRAM_WIDTH);
  box.on?.("plotly_click", ({ points }) => {
    const key = points.find((point) => point.customdata)?.customdata;
    if (key) location.hash = `#designs/${key}`;
  });
}

/** Panels go below each other, the legend below them all, and long names onto two lines. */
function narrowed(layout, traces) {
  const numbers = Object.keys(layout).flatMap((key) => key.match(/^xaxis(\d*)$/)?.slice(1) ?? []);
  if (layout.meta.columns > 1) {
    const rows = Math.ceil(numbers.length / layout.meta.columns);
    layout.height = (0.85 * layout.height * numbers.length) / rows;
    const gap = 95 / layout.height;
    const share = (1 + gap) / numbers.length;
    numbers.forEach((n, place) => {
      layout[`xaxis${n}`].domain = [0, 1];
      layout[`yaxis${n}`].domain = [Math.max(1 - (place + 1) * share + gap, 0), 1 - place * share];
    });
  }
  for (const n of numbers) {
    const [x, y] = [layout[`xaxis${n}`], layout[`yaxis${n}`]];
    x.title.text = wrapped(x.title.text, 30);
    if (y.ticktext) x.nticks = 3;
    if (y.ticktext?.some((text) => text.length > 18)) {
      y.ticktext = y.ticktext.map((text) => wrapped(text, 18));
      layout.height += 8 * y.ticktext.length;
    }
  }
  const letters = traces.filter((trace) => trace.showlegend).map((trace) => trace.name.length);
  if (letters.length) layout.height += 20 + 20 * Math.ceil(letters.length / (Math.max(...letters) > 18 ? 1 : 2));
  layout.legend = { ...layout.legend, ...LEGEND_BELOW };
  layout.font.size = 11;
  layout.margin = { ...layout.margin, l: 6, r: 10 };
}

function wrapped(text, letters) {
  return text.replace(new RegExp(`(.{${Math.round(letters / 2)},${letters}}) (?=.{4})`, "g"), (whole, line, at) =>
    text.length - at > letters ? `${line}<br>` : whole,
  );
}

/** plotly makes room for axes and legends, but not for labels. So the margins grow until these fit too. */
async function keepLabelsInside(box) {
  for (let round = 0; round < 4 && box.data; round++) {
    const frame = box.getBoundingClientRect();
    const labels = [...box.querySelectorAll(".annotation-text")].map((label) => label.getBoundingClientRect());
    const left = Math.max(0, ...labels.map((label) => frame.left - label.left));
    const right = Math.max(0, ...labels.map((label) => label.right - frame.right));
    if (left + right < 0.5) return;
    const { l, r } = box._fullLayout._size;
    await Plotly.relayout(box, { "margin.l": l + 1.3 * left + (left && 3), "margin.r": r + 1.3 * right + (right && 3) });
  }
}

function scaleDiagram(box, scale) {
  box.style.transform = scale < 1 ? `scale(${scale})` : "";
  box.parentElement.style.height = scale < 1 ? `${scale * box.offsetHeight}px` : "";
  box.parentElement.classList.toggle("scaled", scale < 1);
}

/** A diagram is shown whole. A button enlarges it, and then it scrolls within its frame. */
function offerWhole(box, scale) {
  const button = element("button", { className: "enlarge" }, tr("Enlarge"));
  button.addEventListener("click", () => {
    const wasWhole = Boolean(box.style.transform);
    scaleDiagram(box, wasWhole ? 1 : scale);
    button.textContent = wasWhole ? tr("Show it whole") : tr("Enlarge");
  });
  scaleDiagram(box, scale);
  box.closest("figure").append(button);
}

/** After a phone was turned, or a window changed while a figure was hidden. */
function refitFigures() {
  for (const box of document.querySelectorAll(".js-plotly-plot")) {
    if (!box.offsetParent) continue;
    if (box.drawnFor === undefined) Plotly.Plots.resize(box);
    else if (Math.abs(box.drawnFor - box.parentElement.clientWidth) > 30) redraw(box);
  }
}
