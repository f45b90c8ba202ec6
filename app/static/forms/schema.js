// Reads the study's JSON Schema: which forms a key can take, which of them a value has, and how each begins.
import { isMapping, keysOf, own, valueAt } from "../common/paths.js";

/** The schema, the words for its keys and the technologies, as the server has sent them. */
export const catalogue = { schema: null, words: {}, technologies: {}, presets: {} };

const ANY_FORMS = [
  { kind: "number" },
  { kind: "text" },
  { kind: "switch" },
  { kind: "list", items: {} },
  { kind: "map", values: {} },
];
const KINDS = { number: "number", integer: "number", string: "text", boolean: "switch" };

export function model(name) {
  return { ...catalogue.schema.$defs[name], title: name };
}

export function componentModel(type) {
  const name = Object.keys(catalogue.schema.$defs).find(
    (key) => catalogue.schema.$defs[key].properties?.type?.const === type,
  );
  return name && type ? model(name) : null;
}

/** The forms that a schema allows, without `null`, which a form says by leaving the key out. */
export function formsOf(schema) {
  if (!isMapping(schema)) return ANY_FORMS;
  if (schema.$ref) return formsOf(model(schema.$ref.split("/").at(-1)));
  const members = schema.anyOf ?? schema.oneOf ?? (Array.isArray(schema.type) && schema.type.map((type) => ({ type })));
  if (members) return merged(members.flatMap(formsOf));
  if (schema.enum || "const" in schema) return [{ kind: "choice", options: schema.enum ?? [schema.const] }];
  if (schema.properties) return [{ kind: "object", model: schema }];
  if (schema.prefixItems) return [{ kind: "pair", items: schema.prefixItems }];
  if (schema.type === "array") return [{ kind: "list", items: schema.items ?? {} }];
  if (schema.type === "object") {
    const values = isMapping(schema.additionalProperties) ? schema.additionalProperties : {};
    return [{ kind: "map", values, names: schema.propertyNames?.enum }];
  }
  if (schema.type === "null") return [];
  return schema.type ? [{ kind: KINDS[schema.type], isWhole: schema.type === "integer" }] : ANY_FORMS;
}

function merged(forms) {
  const options = forms.flatMap((form) => form.options ?? []);
  const names = forms.map(formName);
  return forms
    .filter((_, at) => names.indexOf(names[at]) === at)
    .map((form) => (form.kind === "choice" ? { ...form, options } : form));
}

export function formName(form) {
  return form.model?.title ?? form.kind;
}

/** The only key of a model such as {table: ...}, which stands for the whole. */
export function wrapperKey(form) {
  const keys = keysOf(form.model?.properties);
  return keys.length === 1 && form.model.required?.length === 1 ? keys[0] : null;
}

function fit(form, value) {
  switch (form.kind) {
    case "number":
      return Number(typeof value === "number");
    case "text":
    case "series":
      return Number(typeof value === "string");
    case "change":
      return 2 * Number(typeof value === "string" && /^[-+][\d.]+%$/.test(value));
    case "switch":
      return Number(typeof value === "boolean");
    case "choice":
      return 2 * Number(form.options.includes(value));
    case "list":
    case "pair":
      return Number(Array.isArray(value));
    case "map":
      return Number(isMapping(value));
    default: {
      if (!isMapping(value)) return 0;
      const known = Object.keys(value).filter((key) => Object.hasOwn(form.model.properties, key)).length;
      const lacking = (form.model.required ?? []).filter((key) => !Object.hasOwn(value, key)).length;
      return Math.max(0.5 + 2 * known - lacking, 0.1 / (1 + lacking));
    }
  }
}

/** The form that fits a value best. A faulty value gets one too, so that it can be seen and mended. */
export function formOf(forms, value) {
  const best = forms.reduce((leader, form) => (fit(form, value) > fit(leader, value) ? form : leader));
  if (fit(best, value) > 0) return best;
  const isPlain = typeof value !== "object" && ["number", "text", "series", "choice"].includes(best.kind);
  return isPlain ? best : ANY_FORMS.find((form) => fit(form, value) > 0);
}

/** What a form holds when it is chosen. A number that the field held before is carried over where it has a place. */
export function firstValue(form, { number, series, years }) {
  const inner = (schema) => schema.default ?? firstValue(formsOf(schema)[0], { number, series, years });
  switch (form.kind) {
    case "number":
      return number ?? 0;
    case "series":
      return series ?? "";
    case "change":
      return "+10%";
    case "text":
      return "";
    case "switch":
      return true;
    case "choice":
      return form.options[0];
    case "pair":
      return form.items.map((item, at) => (at ? inner(item) : 1));
    case "list":
      return [];
    case "map":
      return {};
    default:
  }
  if (form.model.title === "SizeRange") return { max: number || 1 };
  if (form.model.title === "PowerLaw") return { power_law: { a: number ?? 1, b: 0 } };
  if (form.model.title === "ByYear") return { by_year: Object.fromEntries(years.map((year) => [year, number ?? 0])) };
  const entries = (form.model.required ?? []).map((key) => {
    const [first] = formsOf(form.model.properties[key]);
    const isListOfValues = first.kind === "list" && wrapperKey(form);
    return [key, isListOfValues ? [inner(first.items)] : inner(form.model.properties[key])];
  });
  return Object.fromEntries(entries);
}

function isPlantPath(path) {
  const isInPlace = ["places", "place_types"].includes(path[0]) && path[2] === "components";
  return path.length === (isInPlace ? 4 : 2) && (isInPlace || ["components", "technologies"].includes(path[0]));
}

/** The entries from which a plant or an exchange in a place takes what it does not state, the nearest first. */
export function ancestorsOf(data, path) {
  if (!["places", "place_types"].includes(path[0]) || path.length !== 4) return [];
  const placeType = path[0] === "places" ? valueAt(data, ["places", path[1], "type"]) : null;
  const paths = placeType ? [["place_types", placeType, path[2], path[3]]] : [];
  if (path[2] === "components") {
    const named = [path, ...paths].map((at) => valueAt(data, [...at, "type"])).find(Boolean);
    paths.push(["technologies", named ?? path[3]]);
  }
  return paths.filter((at) => isMapping(valueAt(data, at)));
}

/** The type of the plant at a path, or null. */
export function typeAt(data, path) {
  if (!isPlantPath(path)) return null;
  const types = [path, ...ancestorsOf(data, path)].map((at) => valueAt(data, [...at, "type"]));
  return (
    [...types, path.length === 4 && path[3]].find((type) => typeof type === "string" && componentModel(type)) ?? null
  );
}

/** The model of an entry for which the schema knows only that it is a mapping, or one of very many. */
export function modelAt(data, path) {
  const type = typeAt(data, path);
  if (type) return componentModel(type);
  if (path.length === 4 && path[2] === "exchange") return model("Exchange");
  const name = path.length === 2 && own({ buses: "Bus", places: "Place", lines: "Line" }, path[0]);
  return name ? model(name) : null;
}

/** For each step of a path, the name of the model that has it as a key. A name or a position has none. */
export function holdersOf(data, path) {
  let form = { kind: "object", model: { ...catalogue.schema, title: "Study" } };
  return path.map((step, at) => {
    const holder = form?.model;
    const reached = path.slice(0, at + 1);
    const entry = modelAt(data, reached);
    const forms = formsOf(holder ? own(holder.properties, step) : (form?.values ?? form?.items));
    const value = valueAt(data, reached) ?? undefined;
    form = entry ? { model: entry } : value === undefined ? forms[0] : formOf(forms, value);
    return holder?.title;
  });
}
