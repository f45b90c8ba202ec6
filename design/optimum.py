"""Sizes and operation together, for one KPI."""

import logging
import math
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from ..dispatch.model.operation import DEFAULT_GAP, Steering
from ..dispatch.settings import DEFAULT_SETTINGS
from ..dispatch.sizing.goal import Goal
from ..kpis.builtin import score
from ..kpis.result import Result
from ..study import InputError, Study, load_study
from ..study.core.components import Converter
from ..study.core.errors import unknown
from ..study.core.inspection import curves_of
from ..study.core.kpi_table import LIMITABLE_KPIS, LINEAR_KPIS, RISK_KPIS, SHARE_KPIS, Measure, measure_of
from ..study.core.spec import Limit
from ..study.pathway.adaptation import with_own_vintages
from .evaluation import KpiFunctions, check_effort, operated_kpi, result_of, with_baseline_cost

_log = logging.getLogger(__name__)

EXACT_GAP = 1e-4

_QUICK = 1000  # steps up to which exact optima cost a campaign little


def optimise(
    study: Study | str | Path,
    minimise: str,
    *,
    limits: Mapping[str, float] | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    kpis: KpiFunctions | None = None,
    workers: int | None = None,
) -> Result:
    """The design with the least cost, cexc or co2, operated at full resolution on the true curves.

    Args:
        study: A loaded study, or where to find one.
        minimise: `cost`, `cexc`, `co2` or `investment`; or `npv`, which is maximised. Under `uncertainty` these are
            means, and the worst case and the CVaR of the first three, such as `cost_cvar`, serve too, also as limits.
        limits: Upper limits on cost, cexc, co2 and investment, and lower limits on npv, own_consumption and
            self_sufficiency. They add to the study's own.
        gap: The relative gap to prove, of what is minimised or maximised.
        time_limit: Seconds, after which the best design so far is returned with its gap.
        kpis: Functions for the study's own KPIs, by name.
        workers: How many cores to use. By default all. It changes no result.

    Returns:
        The design and its operation. Its gap is None where no bound holds. Why, and any limit of the study that could
        not be held and is broken, goes to the logger `exerfront` as a warning.

    Raises:
        InfeasibleError: It is proven that no design keeps every rule and limit.
        SolverError: Neither a design nor such a proof was found.
    """
    study = study if isinstance(study, Study) else load_study(study)
    check_effort(gap, time_limit)
    if workers is not None and workers < 1:
        raise InputError(f"workers: {workers} is too few. Give 1 or more.")
    started = time.monotonic()
    study, goal = with_goal(study, minimise, limits or {}, gap, time_limit)

    from ..dispatch.size_search.share_limits import find_optimum

    settings = replace(DEFAULT_SETTINGS, sizing=replace(DEFAULT_SETTINGS.sizing, workers=workers))
    seconds = time_limit and max(time_limit - (time.monotonic() - started), time_limit / 2)
    found = find_optimum(with_own_vintages(study), goal, score, gap, seconds, settings)
    result = result_of(found.operations, kpis, study)
    for warning in (*found.doubts, *broken_limits(result)):
        _log.warning("warning: %s", warning)
    return result


def with_goal(
    study: Study, minimise: str, limits: Mapping[str, float], gap: float, time_limit: float | None
) -> tuple[Study, Goal]:
    """The goal that a user has named, and the study with its baseline's cost if the goal needs that."""
    own = study.spec.kpis.keys()
    aims = [kpi for kpi in (*LINEAR_KPIS, "investment", "npv") if kpi not in own]
    aims += RISK_KPIS if study.scenarios else ()
    if minimise not in aims:
        operated_kpi(study, minimise)
        raise InputError(f"minimise: {unknown('linear KPI', minimise, aims)}")
    _check_limits(study, limits)
    study = with_baseline_cost(study, gap, time_limit and time_limit / 2, needed="npv" in {minimise, *limits} - own)
    return study, goal_of(study, {minimise: 1.0}, limits)


def goal_of(study: Study, weights: Mapping[str, float], limits: Mapping[str, float]) -> Goal:
    """With the given limits and the study's own, as far as a linear row can hold them: the side that the KPI shuns."""
    held = {measure_of(kpi): value for kpi, value in limits.items()}
    for stated in _stated_limits(study):
        is_upper = study.kpis[stated.kpi].direction == "min"
        tighter, own = (min, stated.limit.max) if is_upper else (max, stated.limit.min)
        if _is_linear_row(study, stated.kpi) and own is not None:
            held[stated.measure] = tighter(own, held.get(stated.measure, own))
    baseline_costs = dict.fromkeys(study.probabilities, 0.0)
    for case in study.cases:
        baseline = case.study.baseline
        baseline_costs[case.scenario] += case.weight("cost") * (baseline.cost if baseline else math.nan)
    return Goal({measure_of(kpi): weight for kpi, weight in weights.items() if weight}, held, baseline_costs)


class _StatedLimit(NamedTuple):
    kpi: str
    period: int | None
    limit: Limit

    @property
    def measure(self) -> Measure:
        return measure_of(self.kpi)._replace(period=self.period)


def _stated_limits(study: Study) -> Iterator[_StatedLimit]:
    """Those on the whole study, and those on each period of its pathway."""
    for kpi, limit in study.spec.limits.items():
        yield _StatedLimit(kpi, None, limit)
    if (pathway := study.spec.pathway) is not None:
        for year in pathway.periods:
            yield from (_StatedLimit(kpi, year, limit) for kpi, limit in pathway.limits_in(year).items())


def _is_linear_row(study: Study, kpi: str) -> bool:
    return kpi in _limitable(study) and kpi not in study.spec.kpis


class WeightedOptimum(NamedTuple):
    steering: Steering
    result: Result
    value: float
    """Of the steered sum of cost, CExC and CO2."""
    bound: float | None
    """No design that keeps the study's limits has a lower steered sum. None where that cannot be proven."""


def weighted_optima(
    study: Study, steerings: Iterable[Steering], gap: float = DEFAULT_GAP, time_limit: float | None = None
) -> Iterator[WeightedOptimum]:
    """The optimum of each steering in turn, at full resolution. The time limit is for each."""
    from ..dispatch.size_search.share_limits import find_optimum

    for steering in steerings:
        found = find_optimum(study, goal_of(study, asdict(steering), {}), score, gap, time_limit)
        bound = found.bound if found.bound > -math.inf else None
        yield WeightedOptimum(steering, result_of(found.operations, None), found.value, bound)


def _check_limits(study: Study, given: Mapping[str, float]) -> None:
    for kpi, limit in given.items():
        if kpi in RISK_KPIS and not study.scenarios:
            raise InputError(f"limit: {kpi} is a figure over several scenarios. Add uncertainty to the study.")
        if kpi not in _limitable(study):
            raise InputError(f"limit: {unknown('built-in KPI', kpi, _limitable(study))}")
        if kpi in study.spec.kpis:
            raise InputError(f"limit: {kpi} is one of the study's own KPIs, which only a campaign can hold to a limit.")
        if not math.isfinite(limit) or (kpi in SHARE_KPIS and not 0 <= limit <= 1):
            raise InputError(f"limit: {limit} is no value of {kpi}. Give a finite number, and shares from 0 to 1.")


def _limitable(study: Study) -> tuple[str, ...]:
    return (*LIMITABLE_KPIS, *(RISK_KPIS if study.scenarios else ()))


def broken_limits(result: Result, checks_own: bool = True) -> list[str]:
    """Of the study's limits that `goal_of` leaves out. A design that keeps them anyway is still the best."""
    study, found = result.study, []
    for kpi, period, limit in _stated_limits(study):
        kpis = (result.kpis if period is None else result.period_kpis.loc[period]).to_dict()
        for side, sign, value in (("max", 1, limit.max), ("min", -1, limit.min)):
            if value is None or (_is_linear_row(study, kpi) and side != study.kpis[kpi].direction):
                continue
            key = f"limits.{kpi}.{side}" if period is None else f"pathway.limits: {kpi}.{side} from {period}"
            if kpi not in kpis:
                if checks_own:
                    found.append(f"{key} is neither held nor checked, for want of the KPI's function.")
            elif not sign * (kpis[kpi] - value) <= 1e-6 * abs(value) + 1e-9:
                found.append(
                    f"{key}: optimise cannot hold this limit, and its design breaks it with "
                    f"{kpis[kpi]:.6g} against {value:.6g}. A campaign (`exerfront run`) keeps every limit."
                )
    return found


def is_linear(study: Study) -> bool:
    """No curves, minimum loads, discrete sizes or own KPIs, so that `optimise` gives points of the true front."""
    spec = study.spec
    return (
        not curves_of([spec.components, spec.variables, spec.constraints])
        and not any(isinstance(part, Converter) and part.min_load != 0 for part in spec.components.values())
        and not any(size.choices or size.smallest > size.min for size in study.design_variables.values())
        and spec.kpis.keys().isdisjoint([*spec.objectives, *spec.limits])
        and not set(spec.objectives).isdisjoint(LINEAR_KPIS)
    )


def is_quickly_exact(study: Study) -> bool:
    return bool(study.design_variables) and study.spec.time.steps <= _QUICK and is_linear(study)
