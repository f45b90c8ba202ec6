"""The tables for a heat network's plan by annex 3 of the Wärmeplanungsgesetz (WPG).

They are not the plan, which also needs maps, hydraulics and measured years.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from ...dispatch.model.ledger import gross_investment, net_investment
from ...study import InputError
from ..case_means import mean_of
from ..finance import Finance
from ..financing.yearly_accounts import first_calendar_year, heat_demands
from ..result import Result
from .network_year import Figures, drawn_carriers, network_figures

STATUTORY_YEARS = (2030, 2035, 2040, 2045)  # WPG annex 3, III no. 3
_NOISE = 1e-6

Line = tuple[str, str, str, list[float]]
"""A figure, what it is of, its unit, and its value in each year."""


def plan_tables(finance: Finance) -> dict[str, pd.DataFrame]:
    """The tables by name. Under `uncertainty` they hold the scenarios' means.

    `today` has a row for each plant and `measures` one for each purchase. The others have the columns `figure`, `of`
    and `unit`, and one for the first year and for each of 2030, 2035, 2040 and 2045 that a period holds. Today's system
    is the baseline's first year, and savings count against the baseline. Without one, both are the design's first year.

    Args:
        finance: A design with its baseline, as `appraise` returns it.
    """
    if not heat_demands(finance.result.cases[0]):
        raise InputError("the tables for the plan are about a heat network, but no demand takes heat.")
    plan = _Plan(finance)
    by_year = {
        "demand": plan.demand(),
        "portfolio": plan.portfolio(),
        "shares": plan.shares(),
        "fossil_chp": plan.fossil_chp(),
        "temperatures": plan.temperatures(),
        "savings": plan.savings(),
        "heat_cost": plan.heat_cost(),
    }
    columns = pd.Index(["figure", "of", "unit", *plan.periods])
    tables = {"today": plan.today()}
    for key, lines in by_year.items():
        tables[key] = pd.DataFrame([(*labels, *values) for *labels, values in lines], columns=columns)
    return tables | {"measures": _measures(finance)}


def plan_records(finance: Finance) -> dict[str, list[dict[str, Any]]]:
    """What `--json` prints as `plan_tables`."""
    return {
        key: table.rename(columns=str).astype(object).where(table.notna().to_numpy(), None).to_dict("records")
        for key, table in plan_tables(finance).items()
    }


def periods_of_years(result: Result) -> dict[int, int | None]:
    """For each year of the tables, the period that holds it. A study without a pathway has its first year alone."""
    periods = {first_calendar_year(result): result.study.cases[0].period}
    for case in result.study.cases:
        for year in STATUTORY_YEARS:
            if case.period is not None and case.period <= year < case.period + case.study.spec.economics.years:
                periods[year] = case.period
    return periods


def _figures_by_year(result: Result, periods: dict[int, int | None]) -> list[Figures]:
    own = {period: mean_of(result, network_figures, period=period).to_dict() for period in set(periods.values())}
    return [own[period] for period in periods.values()]


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole > _NOISE else math.nan


class _Plan:
    def __init__(self, finance: Finance) -> None:
        self._finance = finance
        self._study = finance.result.study
        self.periods = periods_of_years(finance.result)
        self._years = _figures_by_year(finance.result, self.periods)
        baseline = finance.baseline
        if baseline is not None and periods_of_years(baseline) == self.periods:
            self._todays, self._reference = baseline, _figures_by_year(baseline, self.periods)
        else:
            self._todays, self._reference = finance.result, [self._years[0]] * len(self._years)

    def _names(self, figure: str, years: list[Figures] | None = None) -> list[str]:
        """All of which the figure is not 0 in some year."""
        keys = [key for year in years or self._years for key, value in year.items() if abs(value) > _NOISE]
        return list(dict.fromkeys(name for kind, name in keys if kind == figure))

    def _values(self, figure: str, name: str = "") -> list[float]:
        return [round(year.get((figure, name), 0.0), 9) + 0.0 for year in self._years]

    def _ratios(self, part: tuple[str, str], whole: tuple[str, str], factor: float = 1.0) -> list[float]:
        pairs = zip(self._values(*part), self._values(*whole), strict=True)
        return [factor * _ratio(*pair) for pair in pairs]

    def today(self) -> pd.DataFrame:
        figures, study = self._reference[0], self._todays.study
        total = sum(value for (kind, _), value in figures.items() if kind == "heat")
        carriers = drawn_carriers(self._todays.cases[0])
        rows = []
        for plant in dict.fromkeys([*self._names("size", [figures]), *self._names("heat", [figures])]):
            size, heat = figures.get(("size", plant)) or math.nan, figures.get(("heat", plant), math.nan)
            unit = study.size_unit(plant) if plant in study.plants else ""
            hours = math.nan
            if unit == study.spec.units.power:
                hours = _ratio(figures.get(("size_hours", plant), 0.0), size)
            rows.append((plant, carriers.get(plant, ""), size, unit, heat, 100 * _ratio(heat, total), hours))
        columns = ["plant", "carriers", "size", "unit", "heat_mwh", "share_percent", "full_load_hours"]
        return pd.DataFrame(rows, columns=pd.Index(columns))

    def demand(self) -> Iterator[Line]:
        each = {name: self._values("demand", name) for name in self._names("demand")}
        for name, values in each.items():
            yield "demand", name, "MWh/a", values
        if len(each) > 1:
            yield "demand", "", "MWh/a", [sum(values) for values in zip(*each.values(), strict=True)]

    def portfolio(self) -> Iterator[Line]:
        for plant in self._names("size"):
            yield "size", plant, self._study.size_unit(plant), self._values("size", plant)
        for plant in self._names("heat"):
            yield "heat", plant, "MWh/a", self._values("heat", plant)

    def shares(self) -> Iterator[Line]:
        generation = ("generation", "")
        yield "net_generation", "", "MWh/a", self._values(*generation)
        yield "renewable_share", "", "%", self._ratios(("renewable", ""), generation, 100)
        yield from self._quota("renewable_heat", "least_renewable_share", max)
        yield "biomass_share", "", "%", self._ratios(("biomass", ""), generation, 100)
        yield from self._quota("biomass_heat", "largest_biomass_share", min)
        yield "co2", "", "t/a", self._values("co2")
        yield "co2_intensity", "", "kg/MWh", self._ratios(("co2", ""), generation, 1000)

    def _quota(self, key: str, figure: str, strictest: Callable[[list[float]], float]) -> Iterator[Line]:
        values = []
        for period in self.periods.values():
            cases = [case.study.spec for case in self._study.cases if case.period == period]
            quotas = [spec.annotations.get("quotas", {}).get(key) for spec in cases]
            stated = [100 * quota for quota in quotas if quota is not None]
            values.append(strictest(stated) if stated else math.nan)
        if not all(map(math.isnan, values)):
            yield figure, "", "%", values

    def fossil_chp(self) -> Iterator[Line]:
        chps = {name for year in self._years for kind, name in year if kind == "chp_heat"}
        for plant in dict.fromkeys([*self._names("size"), *self._names("chp_heat")]):
            if plant not in chps:
                continue
            if plant in self._study.plants:
                yield "size", plant, self._study.size_unit(plant), self._values("size", plant)
                yield "full_load_hours", plant, "h/a", self._ratios(("size_hours", plant), ("size", plant))
            yield "heat", plant, "MWh/a", self._values("chp_heat", plant)
            yield "electricity", plant, "MWh/a", self._values("chp_electricity", plant)

    def temperatures(self) -> Iterator[Line]:
        for figure in ("highest_supply", "mean_supply", "lowest_supply", "mean_return"):
            for bus in self._names(figure):
                yield figure, bus, "°C", [year.get((figure, bus), math.nan) for year in self._years]

    def savings(self) -> Iterator[Line]:
        def saved(figure: str, name: str) -> list[float]:
            pairs = zip(self._reference, self._values(figure, name), strict=True)
            return [round(before.get((figure, name), 0.0) - after, 6) + 0.0 for before, after in pairs]

        carriers = self._names("bought", [*self._reference, *self._years])
        for carrier in carriers:
            yield "bought", carrier, "MWh/a", self._values("bought", carrier)
        for carrier in carriers:
            yield "energy_saved", carrier, "MWh/a", saved("bought", carrier)
        for carrier in self._names("bought_co2", [*self._reference, *self._years]):
            yield "co2_saved", carrier, "t/a", saved("bought_co2", carrier)
        yield "co2_saved", "", "t/a", saved("co2", "")

    def heat_cost(self) -> Iterator[Line]:
        unit = f"{self._study.spec.units.currency}/MWh"
        yield "cost_of_heat", "", unit, self._cost_of_heat(self._finance)
        if self._todays is not self._finance.result:
            yield "baseline_cost_of_heat", "", unit, self._cost_of_heat(Finance(self._todays))
        if financing := self._finance.financing:
            yield "covering_price", "", unit, [financing.years["covering_price"].to_dict()[it] for it in self.periods]

    def _cost_of_heat(self, finance: Finance) -> list[float]:
        if self._study.spec.pathway is None:
            return [finance.energy_costs["cost_per_mwh"].to_dict().get("heat", math.nan)]
        costs = finance.energy_costs_by_period.reindex(columns=["heat"])["heat"].to_dict()
        return [costs[period] for period in self.periods.values()]


def _measures(finance: Finance) -> pd.DataFrame:
    study = finance.result.study
    table = finance.investments if study.spec.pathway is not None else _first_purchases(finance.result)
    table = table.assign(unit=[study.size_unit(plant) for plant in table["plant"]])
    return table.loc[:, ["plant", "year", "until", "size", "unit", "investment", "grants"]]


def _first_purchases(result: Result) -> pd.DataFrame:
    """As `Finance.investments`, for a study without a pathway."""

    def purchases(case: Result) -> pd.Series:
        design, figures = case.operation.design, {}
        for name, size in design.sizes.items():
            gross, net = gross_investment(design, name, size), net_investment(design, name, size)
            if size > 0 and (gross or not case.study.plants[name].size_follows):
                figures |= {(name, "size"): size, (name, "investment"): net, (name, "grants"): gross - net}
        return pd.Series(figures, dtype=float)

    figures = mean_of(result, purchases).to_dict()
    year = first_calendar_year(result)
    until = year + result.study.spec.economics.years
    rows = [
        (name, year, until, *(figures[name, key] for key in ("size", "investment", "grants")))
        for name in dict.fromkeys(name for name, _ in figures)
    ]
    return pd.DataFrame(rows, columns=pd.Index(["plant", "year", "until", "size", "investment", "grants"]))
