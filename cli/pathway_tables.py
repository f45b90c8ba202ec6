"""A pathway in the terminal: what is built when, and each period."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..kpis.finance import Finance
from ..kpis.result import Result
from ..study import Study
from ..study.pathway.adaptation import adaptive_vintages
from ..study.pathway.period_overview import periods_overview
from .terminal import print_table


def print_pathway(result: Result) -> None:
    study = result.study
    years = [str(year) for year in result.period_kpis.index]
    if adaptive_vintages(study):
        _print_built("Built in every scenario", result, result.sizes.to_dict())
        for name, scenario in result.scenarios.items():
            later = {vintage: scenario.sizes.to_dict()[vintage] for vintage in adaptive_vintages(study)}
            _print_built(f"Built in the scenario {name} alone", result, later)
    else:
        _print_built("Built", result, result.sizes.to_dict())
    rows = [[name, *sizes, study.size_unit(name)] for name, *sizes in result.capacity.T.itertuples() if any(sizes)]
    mean = ", the scenarios' mean" if adaptive_vintages(study) else ""
    if rows:
        print_table(f"What stands, with what exists{mean}", ["", *years, "unit"], rows)
    units = {name: kpi.unit for name, kpi in study.kpis.items()}
    rows = [[name, *values, units.get(name)] for name, *values in result.period_kpis.T.itertuples()]
    print_table("KPIs by period", ["", *years, "unit"], rows)


def _print_built(title: str, result: Result, sizes: dict[str, float]) -> None:
    study, years = result.study, list(result.period_kpis.index)
    built: dict[str, dict[int, float]] = {}
    for name, size in sizes.items():
        if size > 0 and (vintage := study.plants[name].vintage):
            built.setdefault(vintage.plant, {})[vintage.year] = size
    rows = [[plant, *map(by_year.get, years), study.size_unit(plant)] for plant, by_year in built.items()]
    if rows:
        print_table(title, ["", *map(str, years), "unit"], rows)
    else:
        print(f"{title}: nothing\n")


def print_money_by_year(finance: Finance, details: bool) -> None:
    study = finance.result.study
    currency, costs = study.spec.units.currency, finance.energy_costs_by_period
    purchases = finance.investments.loc[finance.investments["investment"] != 0]
    if not purchases.empty:
        years = {column: purchases[column].map("{:g}".format) for column in ("year", "until")}
        rows = purchases.assign(**years).itertuples(index=False)
        print_table(f"Investments less grants, {currency}", list(purchases.columns), rows)
    if not costs.empty:
        rows = ([carrier, *_cells(values)] for carrier, *values in costs.T.itertuples())
        print_table(f"Cost by period, {currency}/MWh", ["", *map(str, costs.index)], rows)
    if details:
        flow = finance.cash_flow.loc[:, finance.cash_flow.any()]
        rows = ([f"{finance.first_year + year:g}", *values] for year, *values in flow.itertuples())
        print_table(f"Cash flow, {currency}", ["at the start of", *flow.columns], rows)


def print_periods(study: Study) -> None:
    """Of a study, before anything is solved."""
    table: pd.DataFrame = periods_overview(study)
    rows = ([figure, *_cells(values), unit] for (figure, unit), *values in table.itertuples())
    print_table("Periods", ["", *map(str, table.columns), "unit"], rows)


def _cells(values: Iterable[Any]) -> list[Any]:
    return [None if math.isnan(value) else value for value in values]
