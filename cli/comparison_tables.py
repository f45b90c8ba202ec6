"""Comparisons, sweeps and exergy accounts in the terminal."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from ..design.campaigns.front_comparison import CampaignComparison
from ..kpis.comparison import Comparison
from ..kpis.exergy import exergy_accounts
from ..kpis.places import technology_totals
from ..kpis.result import Result
from ..kpis.statistics import autarky, plant_statistics
from ..study.checks.size_limits import Binding, limits_reached
from .finance_tables import COST_GROUPS, kpi_cell, print_finance, print_scaling
from .terminal import print_table

_MOST_COLUMNS = 6


def print_comparison(comparison: Comparison) -> None:
    studies = [result.study for result in comparison.results.values()]
    kpis = {name: kpi.unit for study in studies for name, kpi in study.kpis.items()}
    sizes = {name: study.size_unit(name) for study in studies for name in study.plants}
    currency = studies[0].spec.units.currency
    units = {"extra_cost": kpis["cost"], "cexc_saved": kpis["cexc"], "co2_saved": kpis["co2"]}
    units |= {"cost_per_mwh_saved": f"{currency}/MWh", "cost_per_tonne_saved": f"{currency}/t"}
    _print("Within each scenario, against its first side", comparison.trade_offs_within, units.__getitem__)
    gaps = pd.DataFrame({label: {"gap": result.gap} for label, result in comparison.results.items()}, dtype=float)
    table = pd.concat([comparison.kpis, comparison.autarky, gaps]).astype(object)
    for label, result in comparison.results.items():
        cell = kpi_cell(result.study, result.kpis.to_dict(), "own_consumption", result.sizes.to_dict())
        table.loc["own_consumption", label] = cell
    _print("KPIs", table, lambda name: kpis.get(name, ""))
    if any(study.spec.topology.places for study in studies):
        _print_technologies(comparison, kpis)
    else:
        _print("Sizes", _used(comparison.sizes), sizes.__getitem__)
        _print("Use", _used(comparison.statistics).sort_index(), lambda key: "1/a" if key[0] == "cycles" else "h/a")
    _print_limits(comparison.at_limits)
    parts = comparison.breakdown.query("kpi != 'cexc'").rename(index=COST_GROUPS, level="group").sort_index()
    _print("Cost and CO2", parts, lambda key: kpis[key[0]])
    print_finance(comparison.finance, next(iter(comparison.results)))
    exergy = pd.concat([_used(comparison.exergy), comparison.efficiencies])
    _print("Exergy", exergy, lambda name: "" if "efficiency" in name else kpis["cexc"])
    across = ", with the difference between the scenarios" * bool(comparison.scenarios)
    _print(f"Against {next(iter(comparison.results))}{across}", comparison.trade_offs, units.__getitem__)
    print_scaling(studies)


def _print_technologies(comparison: Comparison, kpis: dict[str, str]) -> None:
    """Sums stand for the sizes, as a collapsed study has other plants than its places have."""
    totals = pd.concat([technology_totals(result.cases[0]) for result in comparison.results.values()])
    sizes, yearly = totals["unit"].dropna().to_dict(), {"energy": kpis["cexc"], "cost": kpis["cost"]}
    table = _used(comparison.technologies).sort_index(ascending=[False, True])
    _print("Technologies, over all places", table, lambda key: yearly.get(key[0]) or sizes.get(key[1], ""))


def print_campaigns(comparison: CampaignComparison) -> None:
    studies = [campaign.study for campaign in comparison.campaigns.values()]
    units = {name: kpi.unit for study in studies for name, kpi in study.kpis.items()}
    units |= {f"size.{name}": study.size_unit(name) for study in studies for name in study.plants}
    print_scaling(studies)
    _print("Fronts", comparison.summary, lambda name: units.get(name.removeprefix("best."), ""))
    _print("Best compromise", _used(comparison.compromises), lambda name: units.get(name, ""))
    reached = {}
    for label, campaign in comparison.campaigns.items():
        best = campaign.best.loc["compromise"].to_dict()
        sizes = {name: best[f"size.{name}"] for name in campaign.study.design_variables}
        reached[label] = limits_reached(campaign.study, sizes)
    _print_limits(reached)


def _print_limits(reached: Mapping[str, list[Binding]]) -> None:
    words = {"largest": "at its largest size", "least": "at its least size", "shared": "used up"}
    rows = [
        [limit.name, words[limit.kind], limit.limit, label] for label, limits in reached.items() for limit in limits
    ]
    if rows:
        print_table("At a limit of the study: a wider one may give a better design", ["", "", "limit", "in"], rows)


def print_sweep(table: pd.DataFrame) -> None:
    """A few cases stand side by side in full. Many get a row each, without sizes and exergy."""
    table = table.drop(columns="note").set_axis(pd.RangeIndex(1, len(table) + 1, name="case"))
    if len(table) <= _MOST_COLUMNS:
        rows = [[name, *_cells(values)] for name, values in table.items() if "." not in str(name) or values.any()]
        print_table("Sweep", ["case", *map(str, table.index)], rows)
        return
    shown = [name for name in table.columns if not str(name).startswith(("size.", "exergy."))]
    print_table("Sweep", ["case", *shown], map(_cells, table.reindex(columns=shown).itertuples()))


def print_accounts(result: Result) -> None:
    """The exergy accounts and the statistics of one result."""
    accounts = exergy_accounts(result)
    efficiencies = {"efficiency": accounts.efficiency, "cumulative_efficiency": accounts.cumulative_efficiency}
    totals = [[name, value, f"{accounts.unit}/a"] for name, value in accounts.totals.items() if value]
    shares = [[name, value, ""] for name, value in (efficiencies | autarky(result).to_dict()).items()]
    print_table("Exergy", ["", "", "unit"], totals + shares)
    tables = {f"Exergy by plant, {accounts.unit}/a": accounts.plants, "Use": plant_statistics(result)}
    for title, table in tables.items():
        table = table.loc[:, table.fillna(0).astype(bool).any()]
        print_table(title, ["", *table.columns], map(_cells, table.itertuples()))


def _print(title: str, table: pd.DataFrame, unit: Callable[[Any], str]) -> None:
    rows = [
        [" ".join(key) if isinstance(key, tuple) else key, *_cells(values), unit(key)]
        for key, *values in table.itertuples()
    ]
    if rows:
        print_table(title, ["", *table.columns, "unit"], rows)


def _used(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[table.abs().max(axis=1) > 1e-9]


def _cells(values: Iterable[Any]) -> list[Any]:
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]
