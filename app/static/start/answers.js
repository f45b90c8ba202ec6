// What follows from the answers to the questions, and the request that makes a study of them.
import { language, later, t } from "../common/language.js";
import { catalogue } from "../forms/schema.js";
import { PLANTS, SITE_KINDS } from "./site-kinds.js";

export const CARRIERS = { electricity: later("Electricity"), heat: later("Heat") };
export const PRICES = {
  electricity: later("Electricity bought"),
  feed_in: later("Electricity sold"),
  gas: later("Gas"),
  biomass: later("Pellets"),
};
export const OBJECTIVES = {
  cost: later("Low cost"),
  co2: later("Low CO₂"),
  cexc: later("Low exergy use"),
  self_sufficiency: later("High self-sufficiency"),
};
const GENERATORS = ["pv", "wind_turbine", "chp"];

/** Without a file: the last whole year, in hours. */
export function usualTime() {
  const year = new Date().getFullYear() - 1;
  return { start: `${year}-01-01`, steps: year % 4 ? 8760 : 8784, step: "1h", zone: "Europe/Berlin" };
}

/** What follows from the answers and the files' readings: the time, the plants on offer with their sizes, and so on. */
export function consequences(answers, readings) {
  const carriers = Object.keys(CARRIERS).filter((carrier) => answers.demands[carrier]);
  const measured = carriers.filter((carrier) => answers.demands[carrier].series);
  const yearly = (carrier) => {
    const series = measured.includes(carrier) && readings[carrier]?.series;
    if (series) return (series.sum * 8760 * 3600) / (series.values.length * series.seconds);
    return answers.demands[carrier]?.annual ?? yearly("heat") / 4;
  };
  const offered = Object.keys(PLANTS).filter((name) => PLANTS[name][0] === "electricity" || carriers.includes("heat"));
  const guess = (name) => Number(Math.max(yearly(PLANTS[name][0]) * PLANTS[name][1], 10).toPrecision(2));
  const sized = (group) =>
    Object.fromEntries(
      offered.filter((name) => group[name]).map((name) => [name, { size: guess(name), ...group[name] }]),
    );
  const [standing, candidates] = [sized(answers.standing), sized(answers.candidates)];
  const plants = Object.keys({ ...standing, ...candidates });
  const bought = [...carriers, ...plants.flatMap((name) => catalogue.technologies[name].carriers)];
  if (plants.some((name) => GENERATORS.includes(name))) bought.push("feed_in");
  const prices = Object.keys(PRICES).filter((name) => bought.includes(name));
  const time = readings[measured[0]]?.time ?? usualTime();
  return { carriers, measured, offered: carriers.length ? offered : [], standing, candidates, prices, time };
}

export function obstacle(answers, readings, { carriers, measured, candidates }) {
  if (!carriers.length) return t("Choose at least one demand.");
  if (measured.some((carrier) => !readings[carrier]?.series)) return t("The meter file is not read yet: see step 3.");
  const isUnitOpen = (carrier) => {
    const { findings, series } = readings[carrier];
    const isAsked = !series.file_unit || findings.some((finding) => finding.question?.key === "unit");
    return isAsked && !answers.demands[carrier].series.unit;
  };
  if (measured.some(isUnitOpen)) return t("Choose the meter file's unit: see step 3.");
  if (!Object.keys(candidates).length) return t("Choose at least one plant that may be built.");
  return answers.objectives.length < 2 ? t("Choose at least two aims.") : null;
}

export function request(answers, { carriers, standing, candidates, time }) {
  return {
    name: answers.name?.trim() || t(SITE_KINDS[answers.kind].title),
    language,
    region: answers.region,
    time,
    demands: Object.fromEntries(carriers.map((carrier) => [carrier, answers.demands[carrier]])),
    flow_temperature: answers.temperatures[0],
    return_temperature: answers.temperatures[1],
    standing,
    candidates: Object.fromEntries(Object.entries(candidates).map(([name, { size }]) => [name, size])),
    prices: answers.prices,
    years: answers.years,
    interest: answers.interest,
    periods: answers.hasPeriods ? answers.periods : [],
    objectives: Object.keys(OBJECTIVES).filter((name) => answers.objectives.includes(name)),
  };
}
