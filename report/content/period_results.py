"""The numbers of a pathway, period by period. Under uncertainty they are the means of the scenarios."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd

from ...kpis.case_means import mean_of
from ...kpis.exergy import exergy_accounts
from ...kpis.performance import renewable_heat_share
from ...kpis.result import Result
from ...study import Study
from ...study.core.components import Demand
from ..drawing.formatting import kpi_label, kpi_unit
from ..drawing.language import tr
from .choices import Option
from .grouping import Grouping
from .labels import carrier_word


class Stay(NamedTuple):
    """One plant of one year, from its building to the end of its service."""

    key: str
    label: str
    colour: str
    size: float
    unit: str
    first: int
    until: float
    """The year from whose start it is gone."""
    is_existing: bool = False
    investment: float = 0.0
    grants: float = 0.0


class PeriodFigure(NamedTuple):
    """One result of each option in each period."""

    label: str
    unit: str
    values: dict[Option, list[float]]
    limits: Sequence[list[float]] = ()
    """Each with a value for each period, or NaN where it does not hold."""


def spans(study: Study) -> dict[int, float]:
    """By each period's first year, the year at whose start it ends. Empty without a pathway."""
    periods = [case for case in study.cases if case.period is not None]
    return {case.period: case.period + case.study.spec.economics.years for case in periods if case.period is not None}


def span_text(first: int, until: float) -> str:
    last = math.ceil(until) - 1
    return f"{first}\N{EN DASH}{last}" if last > first else str(first)


def main_carrier(study: Study) -> str | None:
    """Heat where there is a demand for it, or else the carrier of the first demand."""
    spec = study.spec
    carriers = [spec.buses[part.bus].carrier for part in spec.components.values() if isinstance(part, Demand)]
    return "heat" if "heat" in carriers else next(iter(carriers), None)


def stays(option: Option) -> list[Stay]:
    """What exists, and then each purchase by its year."""
    assert option.finance
    grouping = option.grouping
    ends = spans(option.study)
    found: dict[tuple[str, str, int, float, bool], Stay] = {}

    def add(name: str, size: float, first: int, until: float, is_existing: bool, *money: float) -> None:
        key, unit = grouping.size_keys[name]
        empty = Stay(key, grouping.label(key), grouping.colour(key), 0.0, unit, first, until, is_existing)
        known = found.get((key, unit, first, until, is_existing), empty)
        investment, grants = money or (0.0, 0.0)
        sums = {"size": known.size + size, "investment": known.investment + investment, "grants": known.grants + grants}
        found[key, unit, first, until, is_existing] = known._replace(**sums)

    for name in grouping.size_keys:
        if standing := option.study.plants[name].existing:
            served = [case.period for case in option.study.cases if _exists_in(case.study, name) and case.period]
            if served:
                add(name, standing, min(ends), ends[max(served)], True)
    for row in option.finance.investments.to_dict("records"):
        if row["plant"] in grouping.size_keys:
            add(row["plant"], row["size"], row["year"], row["until"], False, row["investment"], row["grants"])
    return list(found.values())


def _exists_in(period: Study, name: str) -> bool:
    return name in period.plants and period.plants[name].existing > 0


def capacity_by_period(option: Option) -> dict[tuple[str, str], list[float]]:
    """By the keys of `Grouping.sizes`: what stands in each period. A plant that never does is left out."""
    years = list(spans(option.study))
    table: dict[tuple[str, str], list[float]] = {}
    for case, result in option.cases:
        grouping = Grouping(result.study, option.grouping)
        probability = option.study.probabilities[case.scenario]
        for name, size in grouping.standing(result.operation.design.sizes).items():
            own = table.setdefault(grouping.size_keys[name], [0.0] * len(years))
            own[years.index(case.period or 0)] += probability * size
    return {key: sizes for key, sizes in table.items() if any(sizes)}


def period_figures(options: Sequence[Option]) -> list[PeriodFigure]:
    """CO2, the renewable share of heat, the exergy efficiency, and any other KPI that the pathway limits."""
    study = options[0].study
    assert study.spec.pathway
    limited = [kpi for limits in study.spec.pathway.limits.values() for kpi in limits if kpi != "co2"]
    renewable = _in_percent(options, renewable_heat_share)
    efficiency = _in_percent(options, lambda result: exergy_accounts(result).cumulative_efficiency)
    figures = [
        kpi_by_period(options, "co2"),
        PeriodFigure(tr("Renewable share of heat"), "%", renewable, _if_any(_quotas(study))),
        PeriodFigure(tr("Exergy efficiency"), "%", efficiency),
        *(kpi_by_period(options, kpi) for kpi in dict.fromkeys(limited)),
    ]
    return [figure for figure in figures if any(map(_if_any, figure.values.values()))]


def kpi_by_period(options: Sequence[Option], kpi: str) -> PeriodFigure:
    study = options[0].study
    assert study.spec.pathway
    unit, factor = kpi_unit(study, kpi)
    values = {}
    for option in options:
        assert option.result
        values[option] = (option.result.period_kpis.reindex(columns=[kpi])[kpi] * factor).to_list()
    limits = []
    for side in ("min", "max"):
        ends = [getattr(study.spec.pathway.limits_in(year).get(kpi), side, None) for year in spans(study)]
        limits += _if_any([math.nan if end is None else end * factor for end in ends])
    label = tr("Investment") if kpi == "investment" else kpi_label(study, kpi)
    return PeriodFigure(label, unit or (study.spec.units.currency if kpi == "investment" else ""), values, limits)


def energy_cost_by_period(options: Sequence[Option]) -> PeriodFigure | None:
    study = options[0].study
    carrier = main_carrier(study)
    values = {}
    for option in options:
        assert option.finance
        values[option] = option.finance.energy_costs_by_period.reindex(columns=[carrier])[carrier].to_list()
    if carrier is None or not any(map(_if_any, values.values())):
        return None
    return PeriodFigure(
        tr("Cost of {carrier}", carrier=carrier_word(carrier)), f"{study.spec.units.currency}/MWh", values
    )


def _in_percent(options: Sequence[Option], share: Callable[[Result], float]) -> dict[Option, list[float]]:
    def of_case(result: Result) -> pd.Series:
        return pd.Series([100 * share(result)], dtype=float)

    values = {}
    for option in options:
        assert option.result
        values[option] = [float(mean_of(option.result, of_case, period=year).iloc[0]) for year in spans(option.study)]
    return values


def _quotas(study: Study) -> list[float]:
    """In per cent, the strictest of all scenarios."""
    quotas = dict.fromkeys(spans(study), 0.0)
    for case in study.cases:
        quota = case.study.spec.annotations.get("quotas", {}).get("renewable_heat") or 0.0
        quotas[case.period or 0] = max(quotas[case.period or 0], 100 * quota)
    return [quota or math.nan for quota in quotas.values()]


def _if_any(values: list[float]) -> list[list[float]]:
    """The values as the one entry of a list, or no entry where all are NaN."""
    return [values] if any(math.isfinite(value) for value in values) else []
