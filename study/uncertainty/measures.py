"""One figure from those of the cases.

The periods of each scenario are summed by their weights. Over the scenarios follows the mean, the worst case, or the
conditional value at risk (CVaR).
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core.kpi_table import RISK_KPIS, Measure, Over
from ..core.study import Study
from ..core.values import Array


def risk_weights(study: Study, measure: Over, values: Sequence[float] | Array) -> Array:
    """What each scenario counts for in a measure of these values, of which the largest is the worst."""
    weights = np.array(list(study.probabilities.values()))
    if measure == "mean" or study.spec.uncertainty is None:
        return weights
    worst_first, counted = np.argsort(-np.asarray(values), kind="stable"), np.zeros(len(weights))
    if measure == "worst":
        counted[worst_first[0]] = 1.0
        return counted
    # The scenario in which the tail ends counts with the part that lies inside it.
    inside = np.minimum(np.cumsum(weights[worst_first]), study.spec.uncertainty.tail)
    counted[worst_first] = np.diff(inside, prepend=0.0)
    return counted / counted.sum()


def over_scenarios(study: Study, measure: Over, values: Sequence[float] | Array) -> float:
    """The measure of these values, one for each of the study's scenarios."""
    return float(risk_weights(study, measure, values) @ np.asarray(values))


def period_weights(study: Study, measure: Measure) -> Array:
    """The matrix that sums the cases' values to the scenarios': a row for each scenario, a column for each case."""
    scenarios = list(study.probabilities)
    weights = np.zeros((len(scenarios), len(study.cases)))
    for column, case in enumerate(study.cases):
        row = scenarios.index(case.scenario)
        if measure.period is None:
            weights[row, column] = case.weight(measure.kpi)
        elif measure.period == case.period:
            weights[row, column] = 1.0
    return weights


def case_weights(study: Study, measure: Measure, values: Sequence[float] | Array) -> Array:
    """What each case counts for in the measure of these values, which are one for each case."""
    periods = period_weights(study, measure)
    return risk_weights(study, measure.over, periods @ np.asarray(values)) @ periods


def mean_weights(study: Study, kpi: str, period: int | None = None) -> Array:
    """What each case counts for in the mean of a KPI."""
    return case_weights(study, Measure(kpi, period=period), np.zeros(len(study.cases)))


def measured(study: Study, measure: Measure, values: Sequence[float] | Array) -> float:
    """The measure of these values, which are one for each of the study's cases."""
    return float(case_weights(study, measure, values) @ np.asarray(values))


def combined_kpis(
    study: Study, outcomes: Sequence[Mapping[str, float]], sizes: Mapping[str, float] | None = None
) -> dict[str, float]:
    """The KPIs of the whole study from those of its cases.

    Args:
        study: Any study.
        outcomes: The KPIs of each case. One that some case lacks is left out.
        sizes: Those of the design. A pathway needs them to count each of its `plants` once.
    """
    kpis = _combined(study, outcomes, None)
    if "plants" in kpis.keys() - study.spec.kpis.keys() and study.spec.pathway is not None and sizes is not None:
        kpis["plants"] = float(len(study.built_plants(sizes)))
    return kpis


def period_kpis(study: Study, outcomes: Sequence[Mapping[str, float]]) -> dict[int, dict[str, float]]:
    """The KPIs of each period of a pathway, from those of the cases. Empty without a pathway."""
    pathway = study.spec.pathway
    return {year: _combined(study, outcomes, year) for year in (pathway.periods if pathway else ())}


def _combined(study: Study, outcomes: Sequence[Mapping[str, float]], period: int | None) -> dict[str, float]:
    names = [name for name in outcomes[0] if all(name in outcome for outcome in outcomes)]
    values = {name: [outcome[name] for outcome in outcomes] for name in names}
    kpis = {name: measured(study, Measure(name, period=period), values[name]) for name in names}
    if "backup_margin" in kpis and "backup_margin" not in study.spec.kpis:
        margins = zip(study.cases, values["backup_margin"], strict=True)
        kpis["backup_margin"] = min(margin for case, margin in margins if period in (None, case.period))
    if study.spec.uncertainty is not None:
        for name, measure in RISK_KPIS.items():
            kpis[name] = measured(study, measure._replace(period=period), values[measure.kpi])
    return {name: kpis[name] for name in study.kpis if name in kpis} | kpis


def scenario_kpis(study: Study) -> list[str]:
    """Those of a study's KPIs that a single scenario has."""
    return [name for name in study.kpis if name not in RISK_KPIS]
