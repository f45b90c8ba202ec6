// Which forms a field offers in its place in the study, and what they are called.
import { later, t } from "../common/language.js";
import { keysOf, own } from "../common/paths.js";
import { firstValue, formName, formOf, formsOf, model, modelAt, wrapperKey } from "./schema.js";
import { wordsFor } from "./words.js";

const NAMES = {
  number: later("Number"),
  text: later("Text"),
  series: later("Series"),
  change: later("Change in %"),
  switch: later("Yes or no"),
  choice: later("Choice"),
  off: later("Switched off"),
  list: later("List"),
  map: later("By name"),
  SizeRange: later("To be optimised"),
  TiedSize: later("Tied to another plant"),
  ByYear: later("By year"),
  BillOfMaterials: later("Bill of materials"),
  Regulation: later("In detail"),
  DerivedSeries: later("Formula"),
};
const CURVES = ["PowerLaw", "Logarithmic", "TableCurve", "Steps", "Bands", "Pieces", "Fit"];
const WITHOUT_SIZE = ["Import", "Export", "Demand", "Bus", "Study"];
const YEARLY_SECTIONS = [
  "components",
  "technologies",
  "place_types",
  "places",
  "lines",
  "series",
  "buses",
  "regulation",
  "constraints",
  "resources",
];
const NEVER_BY_YEAR = ["by_year", "size", "existing", "count", "build", "retires", "fit"];
const TEXT_KEYS = ["column", "sheet", "x", "y", "where"];

const OFF = { kind: "off" };

/** `null` takes a rule out of a preset or a key out of a scenario, and `false` closes a direction of an exchange. */
function canBeOff(path) {
  if (path[0] === "regulation")
    return (
      (path.length >= 3 && path.length <= 4 && ["schemes", "levies"].includes(path[1])) || path[1] === "renewable_heat"
    );
  return (path[0] === "scenarios" && path.length === 3) || isDirection(path);
}

function isDirection(path) {
  return path.length === 5 && path[2] === "exchange" && ["import", "export"].includes(path[4]);
}

/** The form that a written value has, or undefined where nothing is written. */
export function writtenForm(forms, path, written) {
  if (forms.includes(OFF) && written === (isDirection(path) ? false : null)) return OFF;
  return written === undefined || written === null
    ? undefined
    : formOf(
        forms.filter((form) => form !== OFF),
        written,
      );
}

export function formsAt(session, path, schema, holder, value) {
  const entry = typeof value === "boolean" ? null : modelAt(session.data, path);
  if (entry) return [{ kind: "object", model: entry }];
  let forms = formsOf(schema);
  if (path[0] === "scenarios" && path.length === 3) forms = [{ kind: "change" }, ...forms];
  const kinds = forms.map((form) => form.kind);
  if (kinds.includes("number") && kinds.includes("text") && schema && Object.keys(schema).length) {
    const isName = TEXT_KEYS.some((key) => path.slice(-2).includes(key));
    if (isName) forms = forms.filter((form) => form.kind !== "number");
    else if (!forms.some((form) => form.isWhole))
      forms = forms.map((form) => (form.kind === "text" ? { kind: "series" } : form));
  }
  const isUsed = (form) => Object.hasOwn(Object(value), wrapperKey(form));
  const takesYears =
    session.data.pathway && YEARLY_SECTIONS.includes(path[0]) && !NEVER_BY_YEAR.some((key) => path.includes(key));
  forms = forms.filter((form) => formName(form) !== "ByYear");
  if (canBeOff(path)) forms = [...forms, OFF];
  if (forms.some((form) => form.kind === "number" && !form.isWhole) && (takesYears || own(value, "by_year"))) {
    forms = forms.toSpliced(1, 0, { kind: "object", model: model("ByYear") });
  }
  return forms.filter((form) => !CURVES.includes(formName(form)) || !WITHOUT_SIZE.includes(holder) || isUsed(form));
}

export function formTitle(form, path) {
  if (form.kind === "number" && path.at(-1) === "size") return t("Fixed");
  if (form.kind === "text" && path.at(-1) === "regulation") return t("Preset");
  if (form.names) return t("By language");
  const name = own(NAMES, formName(form));
  return name ? t(name) : wordsFor(wrapperKey(form) ?? formName(form)).label;
}

/** The first value of a form. `before` is what the field held, or else its default. */
export function beginning(session, form, before, path = []) {
  if (form === OFF) return isDirection(path) ? false : null;
  if (form.names && typeof before === "string") return Object.fromEntries(form.names.map((name) => [name, before]));
  if (formName(form) === "Regulation" && typeof before === "string") return { preset: before };
  if (formName(form) === "Pathway") {
    const year = new Date().getFullYear() + 1;
    return { periods: [year, year + 5, year + 10] };
  }
  const periods = session.data.pathway?.periods;
  return firstValue(form, {
    number: [before, before?.max, Object.values(before?.by_year ?? {})[0]].find((value) => typeof value === "number"),
    series: keysOf(session.data.series)[0],
    years: Array.isArray(periods) && periods.length ? [periods[0], periods.at(-1)] : [new Date().getFullYear()],
  });
}
