// The table of ranked designs, and its export.
"use strict";

const PAGE = 10;
const listing = { columns: [], column: null, falling: false, length: PAGE, pinned: new Set() };

function rankingColumns() {
  const { ids, verified, colourings } = data.front;
  const number = (label, unit, value, text = (row) => formatted(value(row))) => ({
    label,
    unit,
    value,
    text,
    number: true,
  });
  const words = (label, value) => ({ label, unit: "", value, text: value });
  const score = (row) => state.ranking.get(row).score;
  const measured = (m) =>
    number(
      m.label,
      m.unit,
      (row) => m.shown[row],
      (row) => cellText(m, row),
    );
  const sources = colourings.filter(({ key }) => key.endsWith("_source"));
  return [
    number(tr("Rank"), "", (row) => state.ranking.get(row).rank),
    number(
      tr("Design"),
      tr("id"),
      (row) => ids[row],
      (row) => String(ids[row]),
    ),
    number(tr("Score"), tr("0 to 1"), score, (row) => fixed(score(row), 3)),
    ...data.kpis.map(measured),
    words(tr("Values"), (row) => (verified[row] ? tr("verified") : tr("screened"))),
    ...sources.map(({ short, classes, codes }) => words(short, (row) => classes[codes[row]].name)),
    ...data.sizes.map(measured),
  ];
}

function setUpRanking() {
  const columns = rankingColumns();
  Object.assign(listing, { columns, column: columns[0] });
  const show = () => showRanking(columns);
  const heads = columns.map((column) => {
    const button = element("button", {}, column.label, element("small", {}, column.unit || "\u00a0"));
    button.addEventListener("click", () => {
      Object.assign(listing, { column, falling: listing.column === column && !listing.falling });
      show();
      rememberChoices();
    });
    return (column.head = element("th", { className: column.number ? "number" : "" }, button));
  });
  byId("ranking").tHead.append(element("tr", {}, element("th", { ariaLabel: tr("Selected") }), ...heads));
  byId("more").addEventListener("click", () => {
    listing.length = Math.min(listing.length * 4, listing.length + 500);
    show();
  });
  byId("export").addEventListener("click", exportAsShown);
  byId("export-raw").addEventListener("click", exportForPrograms);
  listeners.push(() => {
    // A selection from a plot moves to the top. A tick in the table must not move its row away.
    if (state.origin !== byId("ranking")) listing.pinned = state.selected;
    show();
  });
}

function sortedRows(rows) {
  const { column, falling, pinned } = listing;
  const keyed = rows.map((row) => [row, column.value(row), pinned.has(row)]);
  keyed.sort((a, b) => b[2] - a[2] || (falling ? -1 : 1) * ((a[1] > b[1]) - (a[1] < b[1])));
  return keyed.map(([row]) => row);
}

function showRanking(columns) {
  for (const column of columns) {
    column.head.ariaSort = column !== listing.column ? "none" : listing.falling ? "descending" : "ascending";
  }
  const rows = sortedRows(state.passing).slice(0, listing.length);
  byId("ranking").tBodies[0].replaceChildren(...rows.map((row) => rankingRow(row, columns)));
  byId("more").hidden = rows.length === state.passing.length;
  byId("nothing").hidden = rows.length > 0;
  const chosen = chosenRows();
  byId("export").textContent = tr("Export {count} as CSV", { count: formatted(chosen.length) });
  byId("export").disabled = byId("export-raw").disabled = !chosen.length;
}

function rankingRow(row, columns) {
  const checked = state.selected.has(row);
  const ariaLabel = tr("Select design {id}", { id: data.front.ids[row] });
  const tick = element("input", { type: "checkbox", checked, ariaLabel });
  tick.addEventListener("change", () => {
    const place = tick.closest("tr").sectionRowIndex;
    select(checked ? [...state.selected].filter((other) => other !== row) : [...state.selected, row], byId("ranking"));
    byId("ranking").tBodies[0].rows[place].querySelector("input").focus({ preventScroll: true });
  });
  const cells = columns.map((column) => element("td", { className: column.number ? "number" : "" }, column.text(row)));
  const { ids } = data.front;
  cells[1].replaceChildren(element("a", { href: `#designs/${ids[row]}`, title: tr("Open in detail") }, String(ids[row])));
  return element("tr", { className: checked ? "selected" : "" }, element("td", {}, tick), ...cells);
}
