// The names that a field can take. The schema calls them text, but the study itself says which exist.
import { capitalised, t } from "../common/language.js";
import { entriesOf, keysOf, leaves, own } from "../common/paths.js";
import { catalogue, typeAt } from "./schema.js";
import { choiceLabel, pathTitle, stated } from "./words.js";

const BUS_KEYS = ["bus", "power", "heat", "fuel", "hydrogen", "cold", "sized_by", "from", "to"];
const PLANT_KEYS = [
  "used_by",
  "levied",
  "regenerates",
  "flow",
  "content",
  "starts",
  "running",
  "size_of",
  "part_of",
  "feed_in",
];
const SERIES_KEYS = ["presence", "of"];
const SUGGESTIONS = {
  carrier: ["electricity", "heat", "gas", "biomass", "biomethane", "hydrogen", "cold", "steam"],
  zone: ["Europe/Berlin", "Europe/Vienna", "Europe/Zurich", "Europe/London", "UTC", "UTC+1"],
  step: ["15min", "1h", "3h"],
  unit: ["kW", "kWh", "MW", "MWh", "W", "EUR/MWh", "ct/kWh", "EUR/kWh", "g/kWh", "°C", "W/m2"],
  currency: ["EUR", "CHF", "GBP", "USD"],
};

function titled(session, section) {
  return keysOf(session.data[section]).map((name) => [name, pathTitle(session, [section, name])]);
}

function plain(names) {
  return names.map((name) => [name, name]);
}

export function regionChoices() {
  return Array.from({ length: 15 }, (_, at) => [at + 1, choiceLabel(`region_${at + 1}`)]);
}

export function seriesChoices(session, path) {
  return plain(keysOf(session.data.series).filter((name) => path[0] !== "series" || name !== path[1]));
}

export function kpiChoices(session) {
  const isAvailable = (name) => !/_(worst|cvar)$/.test(name) || session.data.uncertainty;
  return entriesOf(session.outline.kpis).filter(([name]) => isAvailable(name));
}

/** Pairs of a value and its label, or null where any text will do. */
export function valueChoices(session, path) {
  const key = path.findLast((step) => typeof step !== "number");
  const isPlant = ["components", "technologies", "places", "place_types"].includes(path[0]) && !path.includes("build");
  if (key === "test_reference_year") return regionChoices();
  if (key === "baseline")
    return entriesOf(session.data.designs).map(([name, design]) => [name, stated(design?.label) ?? name]);
  if (key === "baseline_scenario") return plain(keysOf(session.data.scenarios));
  if (key === "of" && path.at(-2) === "size") return titled(session, "components");
  if (SERIES_KEYS.includes(key)) return seriesChoices(session, path);
  if (BUS_KEYS.includes(key) && (isPlant || path.includes("terms"))) return titled(session, "buses");
  if (PLANT_KEYS.includes(key) && !session.data.places) return titled(session, "components");
  if (key === "scenarios" && path[0] === "uncertainty") return nameChoices(session, ["uncertainty", "scenarios"]);
  return null;
}

export function suggestionsFor(session, path) {
  const key = path.findLast((step) => typeof step !== "number");
  if (["plants", "priority", "size", ...PLANT_KEYS].includes(key)) return keysOf(session.data.components);
  if (key === "sources") return ["air", ...keysOf(session.data.components)];
  if (["parent", "place"].includes(key)) return keysOf(session.data.places);
  if (key === "type" && path[0] === "places") return keysOf(session.data.place_types);
  if (["preset", "regulation"].includes(key)) return keysOf(catalogue.presets);
  if (key === "schemes") return own(catalogue.presets, session.data.regulation?.preset);
  if (key === "components") return keysOf(session.data.technologies);
  return own(SUGGESTIONS, key);
}

/** What a scenario can change: the study's numbers and series, and the library's investments. */
function changeableKeys(session) {
  const { components, economics, weather, series } = session.data;
  const isFigure = ([path, value]) => typeof value === "number" && path.length <= 4 && !path.includes("by_year");
  const figures = leaves({ components, economics, weather })
    .filter(isFigure)
    .map(([path]) => path)
    .filter((path) => path.every((step) => typeof step === "string"));
  const values = entriesOf(components).flatMap(([name, entry]) => {
    const isPriced = own(session.outline.library?.defaults, typeAt(session.data, ["components", name]));
    const keys = ["price", "co2", "investment"].filter(
      (key) => own(entry, key) !== undefined || (key === "investment" && isPriced),
    );
    return keys.map((key) => ["components", name, key]);
  });
  const choices = new Map([...values, ...figures].map((path) => [path.join("."), pathTitle(session, path)]));
  for (const name of keysOf(series)) choices.set(`series.${name}`, t("Series {name}", { name }));
  return [...choices].sort((one, other) => one[1].localeCompare(other[1]));
}

/** The names that the entries of a mapping can have, or null where the user makes them up. */
export function nameChoices(session, path, form) {
  const key = path.at(-1);
  if (form?.names) return form.names.map((name) => [name, choiceLabel(name)]);
  if (path[0] === "scenarios") return path.length === 2 ? changeableKeys(session) : null;
  if (["inputs", "outputs", "exchange"].includes(key)) return titled(session, "buses");
  if (key === "sizes") return entriesOf(session.outline.variables);
  if (key === "used_by") return titled(session, "components");
  if (key === "scenarios") return [["base", t("The study as it stands")], ...plain(keysOf(session.data.scenarios))];
  if (key === "limits" && path[0] === "pathway") return plain([session.data.pathway?.periods ?? []].flat().map(String));
  if (["limits", "weights", "aspirations"].includes(key) || path.at(-2) === "limits") return kpiChoices(session);
  if (["levies", "carbon_price"].includes(key)) {
    const carriers = new Set(entriesOf(session.data.buses).map(([, bus]) => String(bus?.carrier)));
    return [...carriers].map((carrier) => [carrier, capitalised(choiceLabel(carrier))]);
  }
  return null;
}
