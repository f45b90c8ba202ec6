// What holds for a key that is left out, and where that comes from.
import { t } from "../common/language.js";
import { shown } from "../common/numbers.js";
import { own } from "../common/paths.js";
import { ancestorsOf, typeAt } from "./schema.js";
import { choiceLabel, unitOf } from "./words.js";

/** `{ value, source, examples }`, or null where there is none. */
export function defaultOf(session, path, schema) {
  const { data, outline } = session;
  const entry = path.slice(0, -1);
  const key = path.at(-1);
  for (const ancestor of ancestorsOf(data, entry)) {
    const value = session.get([...ancestor, key]);
    if (value !== undefined) return { value, source: t("From {name}", { name: ancestor[1] }) };
  }
  const priced = own(own(outline.library?.defaults, typeAt(data, entry)), key);
  if (priced) return { ...priced, source: t("Library {version}", { version: outline.library.version }) };
  const value = schema?.default;
  const isTelling = value !== undefined && value !== null && value !== "" && typeof value !== "object";
  return isTelling ? { value, source: t("Default"), isPlain: true } : null;
}

function withUnit(value, unit) {
  return `${shown(unit.startsWith("%") ? 100 * value : value)} ${unit}`.trim();
}

/** As in "Library 2025: 20 years". */
export function defaultText(session, path, { value, source, examples }, unit) {
  let text = choiceLabel(value);
  if (typeof value === "number") text = withUnit(value, unit);
  else if (typeof value === "boolean") text = value ? t("yes") : t("no");
  else if (Array.isArray(value)) text = value.join(", ");
  else if (typeof value?.max === "number") text = t("up to {size}", { size: withUnit(value.max, unit) });
  else if (examples?.length) {
    const sizeUnit = unitOf(session, [...path.slice(0, -1), "size"]);
    const points = examples.map(([size, at]) =>
      t("{value} at {size}", { value: withUnit(at, unit), size: withUnit(size, sizeUnit) }),
    );
    text = points.join(" … ");
  } else if (typeof value === "object") text = t("depends on the size");
  return `${source}: ${text}`;
}
