"""Chooses the few scenarios that a campaign screens on, by what scenarios do to designs and not by their series.

A pilot of random designs is screened in every scenario. Two are kept in any case: the one in which most designs fail,
and the worst for the first objective. Forward selection adds those that best explain the rest. Each other scenario's
KPIs are then a ridge regression on the kept ones. What that misses is learnt from verified designs, with the error of
the typical days.
"""

from collections.abc import Sequence

import numpy as np

from ...dispatch.model.parameters import Design
from ...dispatch.typical_days.clustering import TypicalDays, select_days
from ...study import Study
from ...study.core.components import Demand
from ...study.core.kpi_table import measure_of
from ...study.core.search_settings import SearchSettings
from ...study.core.values import Array
from ...study.uncertainty.measures import scenario_kpis
from ..archive.records import Assignment, Job
from ..archive.scenario_days import ScenarioDays
from ..evaluation import KpiFunctions
from ..search.initial_designs import random_points
from ..search.space import Space
from .evaluator import Evaluator

_PILOT, _TRIED = 16, 96  # designs: four for each coefficient of the usual regression, out of at most so many
_RIDGE = 1e-3  # on standardised features. It only steadies those that move together


def scenario_days(study: Study, settings: SearchSettings, functions: KpiFunctions) -> ScenarioDays | None:
    """None where typical days would gain little. Every design is then operated in every scenario."""
    assert study.spec.uncertainty is not None
    members, kpis = list(study.scenarios.values()), scenario_kpis(study)
    days = [found for member in members if (found := select_days(member, settings.typical_days))]
    if len(days) < len(members):
        return None
    screened = nearest = list(range(len(members)))
    estimators = dict.fromkeys(kpis, np.eye(len(members), len(members) + 1))
    if len(members) > study.spec.uncertainty.screened:
        values = _pilot(
            study, [Assignment(member, settings, own, functions) for member, own in zip(members, days, strict=True)]
        )
        failures = np.isnan(values[:, :, 0]).sum(axis=0)
        if len(values := values[~np.isnan(values[:, :, 0]).any(axis=1)]):
            steering = list(
                dict.fromkeys(kpis.index(measure_of(name).kpi) for name in (*study.spec.objectives, *study.spec.limits))
            )
            scaled = np.nan_to_num(values[:, :, steering])
            scaled /= np.maximum(scaled.std(axis=(0, 1)), 1e-12)
            screened = _selected(study, scaled, failures)
            distances = ((scaled[:, :, None] - scaled[:, None, screened]) ** 2).sum(axis=(0, 3))
            nearest = [at if at in screened else screened[row.argmin()] for at, row in enumerate(distances)]
            estimators = {kpi: _regression(np.nan_to_num(values[:, :, at]), screened) for at, kpi in enumerate(kpis)}
    first_days = np.cumsum([0, *(len(own.order) for own in days)]).tolist()
    joined = _in_a_row(days, screened, first_days)
    rows = {kpi: table.tolist() for kpi, table in estimators.items()}
    return ScenarioDays(joined.order, joined.days, first_days, screened, nearest, rows)


def _pilot(study: Study, assignments: Sequence[Assignment]) -> Array:
    """KPIs by design, scenario and KPI. NaN where a design has no operation."""
    space, kpis, values = Space(study), scenario_kpis(study), []
    points = space.repaired(random_points(space, _TRIED, np.random.default_rng([assignments[0].settings.seed, 0, 2])))
    for assignment in assignments:
        evaluator, names, rows = Evaluator(assignment), list(assignment.study.kpis), []
        if not values:  # only designs that hold somewhere are worth trying everywhere
            holding = (p for p in points if evaluator.answer(Job("screen", 0, [1], [p.tolist()])).outcomes[0].kpis)
            points = np.array([point for _, point in zip(range(_PILOT), holding, strict=False)])
        for outcome in evaluator.answer(Job("screen", 0, [1] * len(points), points.tolist())).outcomes:
            rows.append([outcome.kpis[names.index(kpi)] if outcome.kpis else np.nan for kpi in kpis])
        values.append(np.reshape(rows, (len(points), len(kpis))))
    return np.stack(values, axis=1)


def _selected(study: Study, values: Array, failures: Array) -> list[int]:
    """`values` are scaled, by design, scenario and KPI, with the first objective's first."""
    assert study.spec.uncertainty is not None
    count, weights = study.spec.uncertainty.screened, np.array(list(study.weights.values()))
    peaks = [_peak_demand(member) for member in study.scenarios.values()]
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


def _in_a_row(days: Sequence[TypicalDays], screened: Sequence[int], first_days: Sequence[int]) -> TypicalDays:
    order, typical = [], []
    for number, own in enumerate(days):
        if number in screened:
            order += [each + len(typical) for each in own.order]
            typical += [day + first_days[number] for day in own.days]
        else:
            order += [0] * len(own.order)
    return TypicalDays(tuple(order), tuple(typical))
