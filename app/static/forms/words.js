// What the forms call keys, types and choices, and the units of values.
import { capitalised, language, t } from "../common/language.js";
import { prettyUnit } from "../common/numbers.js";
import { isMapping, own, samePath } from "../common/paths.js";
import { catalogue, holdersOf, typeAt } from "./schema.js";

/** Keys that take their unit from the key that holds them. */
const WRAPPERS = ["by_year", "sum", "lowest", "highest", "min", "max", "smallest", "catalogue"];

function humanised(key) {
  return capitalised(String(key).replaceAll("_", " "));
}

export function wordsFor(key, model) {
  return own(catalogue.words, `${model}.${key}`) ?? own(catalogue.words, key) ?? { label: humanised(key) };
}

/** The schema's own description stands in for help that the vocabulary lacks. */
export function helpFor(key, model, schema) {
  return (wordsFor(key, model).help || schema?.description || "").replaceAll("`", "");
}

export function choiceLabel(value) {
  return own(catalogue.words, `=${value}`)?.label ?? String(value);
}

export function typeTitle(type) {
  return own(catalogue.technologies, type)?.title ?? choiceLabel(type);
}

export function stated(label) {
  const text = isMapping(label) ? (label[language] ?? Object.values(label)[0]) : label;
  return typeof text === "string" ? text : null;
}

function entryTitle(session, path) {
  const { plants = [], buses = [] } = session.outline.diagram ?? {};
  const drawn = [...plants, ...buses].find((item) => samePath(item.path, path));
  const label = stated(session.get([...path, "label"])) ?? (drawn && capitalised(drawn.title));
  return label ?? String(path.at(-1));
}

/** As in "Power grid › Price". */
export function pathTitle(session, path) {
  if (!path.length) return "";
  const length = path[0] === "places" && path.length >= 4 ? 4 : 2;
  const isEntry = ["components", "buses", "series", "places", "lines"].includes(path[0]) && path.length >= 2;
  const holders = holdersOf(session.data, path);
  const keys = path
    .map((key, at) => (typeof key === "number" ? key + 1 : holders[at] ? wordsFor(key, holders[at]).label : key))
    .slice(isEntry ? length : 0);
  return [...(isEntry ? [entryTitle(session, path.slice(0, length))] : []), ...keys].join(" › ");
}

function unitNames(session, path) {
  const power = String(session.data.units?.power ?? "kW");
  const energy = `${power}h`;
  const plantPath = [path.slice(0, 4), path.slice(0, 2)].find((at) => typeAt(session.data, at));
  const isDesign = path[0] === "designs" && path[2] === "sizes";
  const type = plantPath && typeAt(session.data, plantPath);
  const size =
    own(session.outline.sizes, isDesign ? path[3] : plantPath?.at(-1))?.unit ??
    own(catalogue.technologies, type)?.sized_in.replace("kW", power) ??
    (type === "storage" ? energy : power);
  return { power, energy, size, currency: session.data.units?.currency ?? "EUR", years: t("years") };
}

export function unitOf(session, path, model) {
  const key = path.at(-1);
  const parent = path.at(-2);
  const kpi =
    ["limits", "aspirations"].some((name) => path.includes(name)) &&
    path.find((step) => own(session.outline.kpi_units, step));
  if (kpi) return session.outline.kpi_units[kpi];
  const isInner =
    typeof key === "number" || parent === "by_year" || (parent === "size" && key === "unit") || WRAPPERS.includes(key);
  if (isInner && path.length > 1) return unitOf(session, path.slice(0, -1), model);
  if (path[0] === "scenarios" && path.length === 3) return key.includes(".") ? unitOf(session, key.split(".")) : "";
  const isNamed = ["inputs", "outputs", "weights", "scenarios", "materials"].includes(parent);
  const template =
    parent === "sizes"
      ? "{size}"
      : isNamed
        ? ""
        : (wordsFor(key, model ?? holdersOf(session.data, path).at(-1)).unit ?? "");
  const names = unitNames(session, path);
  return prettyUnit(template.replace(/\{(\w+)\}/g, (_, name) => names[name]));
}
