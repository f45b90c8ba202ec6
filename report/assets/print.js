// Printing. Figures are drawn only while they are in sight, so all others must be drawn before the browser prints.
"use strict";

const DESIGNS_ACROSS = 10;
const unfolded = new Set();

/** The browser waits for no promise here. plotly draws at once, though, and only reports that later. */
function layOutForPaper() {
  document.body.classList.add("printing");
  for (const fold of document.querySelectorAll("details.notice:not([open])")) {
    fold.open = true;
    unfolded.add(fold);
  }
  for (const [box, plot] of plots) {
    if (!box.offsetParent) continue; // another design than the chosen one
    if (plot.stale) plot.draw(box);
    plot.stale = false;
    box.dataset.drawn = "true";
    if (box.data) Plotly.relayout(box, { width: box.clientWidth });
  }
  if (data.front) byId("printed-ranking").replaceChildren(...choicesInWords(), ...turnedRanking());
}

/** A printed ranking means nothing without what it was filtered and weighed by. */
function choicesInWords() {
  const total = state.weights.reduce((sum, weight) => sum + weight) || 1;
  const weights = data.objectives.map((m, k) => `${m.label} ${Math.round((100 * state.weights[k]) / total)} %`);
  const filters = [...state.filters].map(([measure, [low, high]]) => {
    const exactly = (end) => `${numberForm(document.documentElement.lang, 0, 9).format(end)} ${measure.unit}`.trim();
    const ends = [];
    if (low > -Infinity) ends.push(`${tr("at least")} ${exactly(low)}`);
    if (high < Infinity) ends.push(`${tr("at most")} ${exactly(high)}`);
    return `${measure.label} ${ends.join(", ")}`;
  });
  const line = (title, text) => element("p", {}, element("b", {}, `${title}: `), text);
  return [
    line(tr("Choose among"), `${byId("scope").selectedOptions[0].text} (${byId("count").textContent})`),
    line(tr("Filters"), filters.join("; ") || tr("none")),
    line(tr("Weights"), weights.join("; ")),
  ];
}

/** With a column for each design, as the sizes would not fit across a sheet. */
function turnedRanking() {
  const rows = sortedRows(state.passing).slice(0, listing.length);
  const tables = [];
  for (let first = 0; first < rows.length; first += DESIGNS_ACROSS) {
    const designs = rows.slice(first, first + DESIGNS_ACROSS);
    const lines = rankingColumns().map((column) => {
      const cells = designs.map((row) => element("td", { className: "number" }, column.text(row)));
      return element("tr", {}, element("th", {}, titleOf(column)), ...cells);
    });
    tables.push(element("table", {}, element("thead", {}, lines.shift()), element("tbody", {}, ...lines)));
  }
  return tables;
}

function layOutForScreen() {
  document.body.classList.remove("printing");
  for (const fold of unfolded) fold.open = false;
  unfolded.clear();
  for (const box of plots.keys()) if (box.layout?.width) Plotly.relayout(box, { width: null });
}

addEventListener("beforeprint", layOutForPaper);
addEventListener("afterprint", layOutForScreen);
