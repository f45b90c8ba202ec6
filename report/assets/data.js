// The report's data, and the arithmetic on it. A design is its row number in every column.
"use strict";

/** Filled by `loadData`: `front` (columns of designs, or null), `figures`, `theme` and `messages`. */
const data = {};

/** The text of a script element that is compressed and in base 64. */
function unpacked(script) {
  const text = atob(script.textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/** The texts of plotly's own buttons and hints. */
function plotlyWords() {
  return {
    "Download plot": tr("Download plot"),
    Zoom: tr("Zoom"),
    Pan: tr("Pan"),
    "Box Select": tr("Box Select"),
    "Lasso Select": tr("Lasso Select"),
    "Reset axes": tr("Reset axes"),
    "Orbital rotation": tr("Orbital rotation"),
    "Turntable rotation": tr("Turntable rotation"),
    "Reset camera to default": tr("Reset camera to default"),
    "Double-click to zoom back out": tr("Double-click to zoom back out"),
    "Double-click on legend to isolate one trace": tr("Double-click on legend to isolate one trace"),
    "Taking snapshot - this may take a few seconds": tr("Taking snapshot - this may take a few seconds"),
    "Snapshot succeeded": tr("Snapshot succeeded"),
  };
}

async function loadData() {
  const [own, library] = await Promise.all([unpacked(byId("data")), unpacked(byId("plotly"))]);
  Object.assign(data, JSON.parse(own));
  document.head.append(element("script", { textContent: library }));
  const locale = document.documentElement.lang;
  Plotly.register({ moduleType: "locale", name: locale, dictionary: plotlyWords(), format: data.calendar });
  Plotly.setPlotConfig({ locale });
  if (!data.front) return;
  const { measures } = data.front;
  // Columns arrive in the study's units, which the export keeps.
  for (const m of measures) m.shown = m.values.map((value) => (value === null ? NaN : value * m.factor));
  data.kpis = measures.filter((m) => m.kind === "kpi");
  data.objectives = data.front.objectives.map((key) => data.kpis.find((m) => m.key === key));
  data.sizes = measures.filter((m) => m.kind === "size");
}

/** A message in the page's language, with values in its {braces}. */
function tr(message, values = {}) {
  return (data.messages[message] ?? message).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** Ties go to the even digit, as they do in the tables that were written in advance. */
function numberForm(locale, fewest, most) {
  const options = { minimumFractionDigits: fewest, maximumFractionDigits: most, roundingMode: "halfEven" };
  return (numberForm.made[[locale, fewest, most]] ??= new Intl.NumberFormat(locale, options));
}
numberForm.made = {};

function fixed(value, decimals) {
  return numberForm(document.documentElement.lang, decimals, decimals).format(value);
}

/** None from 100 on, and three significant digits below. */
function decimalsOf(value) {
  const size = Math.abs(value);
  return size < 5e-10 ? 0 : Math.max(2 - Math.floor(Math.log10(size)), 0);
}

function formatted(value) {
  if (!Number.isFinite(value)) return "\u2013";
  const text = numberForm(document.documentElement.lang, 0, decimalsOf(value)).format(Math.abs(value));
  return value < 0 && text !== "0" ? `\u2212${text}` : text;
}

/** A value of a measure, as every table, tip and filter shows it. */
function valueText(measure, value) {
  return measure.unit === "%" && Number.isFinite(value) ? fixed(value, 1) : formatted(value);
}

/** The number that `valueText` shows. */
function asDisplayed(measure, value) {
  const decimals = measure.unit === "%" ? 1 : decimalsOf(value);
  return Number(numberForm("en", 0, decimals).format(value).replaceAll(",", ""));
}

/** Reads a number as the page writes it, with or without marks for thousands. NaN for anything else. */
function typedNumber(text) {
  const [, thousands] = data.theme.layout.separators;
  let digits = text.replace(/\s/g, "").replace("\u2212", "-");
  const isGrouped = new RegExp(`^[-+]?[1-9]\\d{0,2}([${thousands}]\\d{3})+([^\\d${thousands}]\\d*)?$`).test(digits);
  if (isGrouped) digits = digits.replaceAll(thousands, "");
  return digits ? Number(digits.replace(",", ".")) : NaN;
}

/** Empty, but for a share of electricity that is 100 % only because it stands for 0 / 0. */
function whyUndefined(measure, row) {
  if (measure.values[row] !== 1) return "";
  const valueOf = (key) => data.front.measures.find((m) => m.key === key).values[row];
  const { generates } = data.front;
  if (measure.key === "own_consumption" && (!generates || valueOf("self_sufficiency") === 0)) {
    return tr("nothing generated");
  }
  if (measure.key === "self_sufficiency" && (!generates || valueOf("own_consumption") === 0)) {
    return tr("no electricity used");
  }
  return "";
}

function cellText(measure, row) {
  return whyUndefined(measure, row) || valueText(measure, measure.shown[row]);
}

function titleOf(measure) {
  return measure.unit ? `${measure.label} (${measure.unit})` : measure.label;
}

function extent(values, rows) {
  let low = Infinity;
  let high = -Infinity;
  for (const row of rows) {
    if (values[row] < low) low = values[row];
    if (values[row] > high) high = values[row];
  }
  return [low, high];
}

/** At most `most` of the rows, evenly spread. */
function thinned(rows, most) {
  if (rows.length <= most) return rows;
  return Array.from({ length: most }, (_, i) => rows[Math.floor((i * rows.length) / most)]);
}

/** Closeness to the ideal for each of the rows, with every objective scaled by its range among them. */
function topsis(rows, weights) {
  const toBest = new Float64Array(rows.length);
  const toWorst = new Float64Array(rows.length);
  data.objectives.forEach(({ shown, maximised }, k) => {
    const [low, high] = extent(shown, rows);
    if (!(high - low > 1e-7 * Math.abs(low))) return; // rounding noise is no spread
    rows.forEach((row, i) => {
      const achieved = (maximised ? shown[row] - low : high - shown[row]) / (high - low);
      toBest[i] += (weights[k] * (1 - achieved)) ** 2;
      toWorst[i] += (weights[k] * achieved) ** 2;
    });
  });
  return rows.map((_, i) => {
    const [best, worst] = [Math.sqrt(toBest[i]), Math.sqrt(toWorst[i])];
    return best + worst > 0 ? worst / (best + worst) : 1;
  });
}

/** The least-squares line of y on x, and Pearson's r. Null where either does not vary. */
function regression(x, y, allRows) {
  const rows = allRows.filter((row) => Number.isFinite(x[row] + y[row]));
  const spans = [extent(x, rows), extent(y, rows)];
  if (rows.length < 3 || spans.some(([low, high]) => low === high)) return null;
  const mean = (values) => rows.reduce((sum, row) => sum + values[row], 0) / rows.length;
  const [meanX, meanY] = [mean(x), mean(y)];
  let [xx, xy, yy] = [0, 0, 0];
  for (const row of rows) {
    xx += (x[row] - meanX) ** 2;
    xy += (x[row] - meanX) * (y[row] - meanY);
    yy += (y[row] - meanY) ** 2;
  }
  return { at: (value) => meanY + (xy / xx) * (value - meanX), span: spans[0], r: xy / Math.sqrt(xx * yy) };
}

function insidePolygon(x, y, corners) {
  let inside = false;
  for (let i = 0, j = corners.x.length - 1; i < corners.x.length; j = i++) {
    const [xi, yi, xj, yj] = [corners.x[i], corners.y[i], corners.x[j], corners.y[j]];
    if (yi > y !== yj > y && x < xi + ((xj - xi) * (y - yi)) / (yj - yi)) inside = !inside;
  }
  return inside;
}

/** An element with properties and children. Strings become text, never markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);

const isPhone = () => matchMedia("(max-width: 700px)").matches;
