// The answers with which each kind of site begins. They are assumptions, which the user sees and can change.
import { later } from "../common/language.js";

export const SITE_KINDS = {
  business: {
    icon: "factory",
    title: later("Business or factory"),
    text: later("PV and a battery against the power bill"),
    demands: { electricity: { annual: 250000, profile: "g25" } },
    candidates: ["pv", "battery"],
    prices: { electricity: 0.25, feed_in: 0.06, gas: 0.08, biomass: 0.06 },
  },
  housing: {
    icon: "house",
    title: later("Homes or a quarter"),
    text: later("Electricity and heat together"),
    demands: { electricity: { annual: 90000, profile: "h25" }, heat: { annual: 300000, profile: "mfh" } },
    standing: ["gas_boiler"],
    candidates: ["pv", "battery", "heat_pump", "tank"],
    prices: { electricity: 0.3, feed_in: 0.07, gas: 0.11, biomass: 0.07 },
  },
  network: {
    icon: "town",
    title: later("Heat network"),
    text: later("From gas to other heat, period by period"),
    demands: { heat: { annual: 5000000, profile: "mfh" } },
    standing: ["gas_boiler"],
    candidates: ["gas_boiler", "heat_pump", "pellet_boiler", "tank"],
    prices: { electricity: 0.18, feed_in: 0.06, gas: 0.07, biomass: 0.055 },
    temperatures: [75, 50],
    hasPeriods: true,
  },
};

export const USUAL_DEMANDS = {
  electricity: { annual: 100000, profile: "g25" },
  heat: { annual: 300000, profile: "ghd" },
};
export const PROFILES = { electricity: ["h25", "g25", "l25", "g1", "g3"], heat: ["mfh", "efh", "ghd"] };

/** A plant's size for a yearly demand of 1 kWh, as a first guess: the carrier that it follows, and the factor. */
export const PLANTS = {
  pv: ["electricity", 1 / 700],
  battery: ["electricity", 1 / 700],
  wind_turbine: ["electricity", 1 / 2500],
  gas_boiler: ["heat", 1 / 1800],
  pellet_boiler: ["heat", 1 / 1800],
  heat_pump: ["heat", 1 / 1800],
  electrode_boiler: ["heat", 1 / 1800],
  chp: ["heat", 1 / 8000],
  flat_plate_collector: ["heat", 1 / 2000],
  tank: ["heat", 1 / 20000],
};

export function firstAnswers(kind) {
  const site = SITE_KINDS[kind];
  const year = new Date().getFullYear() + 1;
  const ticked = (names = []) => Object.fromEntries(names.map((name) => [name, {}]));
  return {
    kind,
    demands: site.demands,
    temperatures: site.temperatures ?? [55, 35],
    standing: ticked(site.standing),
    candidates: ticked(site.candidates),
    prices: site.prices,
    years: 20,
    interest: 0.04,
    hasPeriods: Boolean(site.hasPeriods),
    periods: [year, year + 7, year + 14],
    objectives: ["cost", "co2"],
  };
}
