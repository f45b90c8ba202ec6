"""Chooses the few scenarios that a campaign screens on, by what scenarios do to designs and not by their series.

A pilot of random designs is screened in every scenario. Two are kept in any case: the one in which most designs fail,
and the worst for the first objective. Forward selection adds those that best explain the rest. Each other scenario's
KPIs are then a ridge regression on the kept ones. What that misses is learnt from verified designs, with the error of
the typical days.
"""

from dataclasses import replace

import numpy as np

from ...dispatch.model.parameters import Design
from ...dispatch.typical_days.clustering import select_days
from ...study import Study
from ...study.core.components import Demand
from ...study.core.kpi_table import measure_of
from ...study.core.search_settings import SearchSettings
from ...study.core.values import Array
from ...study.uncertainty.measures import scenario_kpis
from ..archive.case_days import CaseDays
from ..archive.records import Assignment
from ..evaluation import KpiFunctions
from ..search.initial_designs import random_points
from ..search.space import Space
from .case_evaluator import CaseEvaluator, Operated

_PILOT, _TRIED = 16, 96  # designs: four for each coefficient of the usual regression, out of at most so many
_RIDGE = 1e-3  # on standardised features. It only steadies those that move together


def days_to_screen(study: Study, settings: SearchSettings, functions: KpiFunctions) -> CaseDays | None:
    """None where typical days would gain little. Every design is then operated in full in every case."""
    if not settings.typical_days:
        return None
    days = [own for case in study.cases if (own := select_days(case.study, settings.typical_days))]
    if len(days) < len(study.cases):
        return None
    scenarios = len(study.probabilities)
    periods = len(days) // scenarios
    every_case = CaseDays.in_a_row(days, list(range(len(days))), periods)
    if study.spec.uncertainty is None or scenarios <= study.spec.uncertainty.screened:
        return every_case
    values = _pilot(Assignment(study, settings, every_case, functions))
    values = values.reshape(len(values), scenarios, periods, values.shape[-1])
    failed = np.isnan(values[..., 0]).any(axis=2)
    holding = np.nan_to_num(values[~failed.any(axis=-1)])
    if not len(holding):
        return every_case
    stand_ins = _stand_ins(study, holding, failed.sum(axis=0))
    nearest = [scenario * periods + period for scenario in stand_ins for period in range(periods)]
    screened = sorted(set(stand_ins))
    estimators = {kpi: _estimator(holding[..., at], screened) for at, kpi in enumerate(scenario_kpis(study))}
    return replace(CaseDays.in_a_row(days, nearest, periods), estimators=estimators)


def _pilot(assignment: Assignment) -> Array:
    """KPIs by design, case and KPI. NaN where a design has no operation."""
    study = assignment.study
    space = Space(study)
    names = scenario_kpis(study)
    cases = [CaseEvaluator(assignment, number) for number in range(len(study.cases))]

    def kpis(case: CaseEvaluator, point: Array) -> list[float]:
        outcome = case.screen(space.sizes(point), space.steering(point), (), "", assignment.functions)
        found = outcome.kpis if isinstance(outcome, Operated) else {}
        return [found.get(name, np.nan) for name in names]

    rows = []
    for point in space.repaired(random_points(space, _TRIED, np.random.default_rng([assignment.settings.seed, 0, 2]))):
        first = kpis(cases[0], point)
        if not np.isnan(first[0]):  # only designs that hold somewhere are worth trying everywhere
            rows.append([first, *(kpis(case, point) for case in cases[1:])])
        if len(rows) == _PILOT:
            break
    return np.reshape(rows, (len(rows), len(cases), len(names)))


def _stand_ins(study: Study, values: Array, failures: Array) -> list[int]:
    """For each scenario, the screened one that is most like it. `values` are by design, scenario, period and KPI."""
    names = scenario_kpis(study)
    steering = dict.fromkeys(names.index(measure_of(name).kpi) for name in (*study.spec.objectives, *study.spec.limits))
    # Each period of each design is one sample of how the scenarios differ.
    samples = np.concatenate(values[..., list(steering)].transpose(2, 0, 1, 3))
    samples /= np.maximum(samples.std(axis=(0, 1)), 1e-12)
    screened = _selected(study, samples, failures)
    distances = ((samples[:, :, None] - samples[:, None, screened]) ** 2).sum(axis=(0, 3))
    return [at if at in screened else screened[row.argmin()] for at, row in enumerate(distances)]


def _estimator(values: Array, screened: list[int]) -> list[list[float]]:
    """One of `CaseDays.estimators`, from a KPI by design, scenario and period. Each period has its own regression."""
    _, scenarios, periods = values.shape
    rows = np.zeros((scenarios * periods, len(screened) * periods + 1))
    for period in range(periods):
        regression = _regression(values[:, :, period], screened)
        rows[period::periods, period:-1:periods] = regression[:, :-1]
        rows[period::periods, -1] = regression[:, -1]
    return rows.tolist()


def _selected(study: Study, values: Array, failures: Array) -> list[int]:
    """`values` are scaled, by design, scenario and KPI, with the first objective's first."""
    assert study.spec.uncertainty is not None
    count, weights = study.spec.uncertainty.screened, np.array(list(study.weights.values()))
    peaks = np.reshape([_peak_demand(case.study) for case in study.cases], (len(weights), -1)).max(axis=1)
    sign = 1 if study.kpis[study.spec.objectives[0]].direction == "min" else -1
    hardest, worst = (
        int(np.lexsort(np.array([peaks, failures]))[-1]),
        int((sign * values[:, :, 0].mean(axis=0)).argmax()),
    )
    chosen = list(dict.fromkeys([hardest, worst]))[:count]

    def error(screened: list[int]) -> float:
        missed = [_estimated(table, screened) - table for table in values.transpose(2, 0, 1)]
        return float(np.square(missed).sum(axis=(0, 1)) @ weights)

    while len(chosen) < count:
        chosen.append(min((at for at in range(len(weights)) if at not in chosen), key=lambda at: error([*chosen, at])))
    return sorted(chosen)


def _estimated(values: Array, screened: list[int]) -> Array:
    return np.column_stack([values[:, screened], np.ones(len(values))]) @ _regression(values, screened).T


def _regression(values: Array, screened: list[int]) -> Array:
    """Of each scenario's distance from the screened ones' mean, so that what all have in common passes as it is."""
    count = len(screened)
    mean = np.full(count, 1 / count)
    mixtures = np.column_stack([mean, np.eye(count) - mean])  # the mean, and each one's distance from it
    features, targets = values[:, screened] @ mixtures, values - (values[:, screened] @ mean)[:, None]
    spreads = features.std(axis=0)
    spreads[spreads <= 1e-9 * np.abs(values).max()] = np.inf
    standard = (features - features.mean(axis=0)) / spreads
    damped = standard.T @ standard + _RIDGE * len(values) * np.eye(count + 1)
    factors = mean[:, None] + mixtures @ (np.linalg.solve(damped, standard.T @ targets) / spreads[:, None])
    factors[:, screened] = np.eye(count)
    return np.column_stack([factors.T, (values - values[:, screened] @ factors).mean(axis=0)])


def _peak_demand(study: Study) -> float:
    design, parts = Design.of(study, {}), study.spec.components.values()
    return float(np.max(sum(design.demand(part) for part in parts if isinstance(part, Demand))))
