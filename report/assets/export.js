// The chosen designs of the ranking as CSV files.
"use strict";

/** The table as it stands, with every digit. A German spreadsheet expects semicolons and decimal commas. */
function exportAsShown() {
  const [decimalMark] = data.theme.layout.separators;
  const lines = [listing.columns.map(titleOf)];
  for (const row of sortedRows(chosenRows())) lines.push(listing.columns.map((column) => column.value(row)));
  download("ranking.csv", lines, decimalMark === "," ? ";" : ",", decimalMark);
}

/** The columns of front.csv, in the study's units, between the rank and the investment. */
function exportForPrograms() {
  const { ids, verified, measures } = data.front;
  const kept = [...measures.filter((m) => m.stored), ...measures.filter((m) => !m.stored && m.key === "investment")];
  const lines = [["rank", "score", "id", "verified", ...kept.map((m) => m.key)]];
  for (const row of sortedRows(chosenRows())) {
    const { rank, score } = state.ranking.get(row);
    lines.push([rank, score, ids[row], Boolean(verified[row]), ...kept.map((m) => m.values[row])]);
  }
  download("selection.csv", lines, ",", ".");
}

/** Text that a spreadsheet would run as a formula gets an apostrophe. */
function csvCell(value, decimalMark) {
  if (typeof value === "string") return `"${(/^[=+\-@\t\r]/.test(value) ? "'" + value : value).replaceAll('"', '""')}"`;
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  return String(value).replace(".", decimalMark);
}

function download(name, lines, separator, decimalMark) {
  const text = lines.map((cells) => cells.map((cell) => csvCell(cell, decimalMark)).join(separator) + "\r\n").join("");
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
