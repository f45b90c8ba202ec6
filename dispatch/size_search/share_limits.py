"""The optimum under limits on shares, which are not linear.

A share is at least a where its part is at least a times its whole: a linear row. But own consumption is also 1 where
nothing is generated, and self-sufficiency where nothing is imported, however much is exported. A battery that only
trades keeps the limit and breaks the row. So each side of this disjunction is solved, and the better one counts.

Over several cases, the limit is on the mean of their shares. Designs that keep it in every case are found as above, but
their bound is none for the mean. That comes from what each case must reach even if all the others reach 1.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from ...study import Study
from ...study.core.components import Converter, Link, Storage
from ...study.core.kpi_table import SHARE_KPIS
from ...study.core.spec import Spec
from ..model.ledger import electricity_flows
from ..model.operation import InfeasibleError, Operation, SolverError
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..sizing.goal import CaseGoals, Goal, limit_key, mean_weights, shares_in_each_case
from ..solver.highs import Deadline
from .optimiser import Optimum, SizeOptimiser

Score = Callable[[Operation], Mapping[str, float]]
"""Gives the KPIs of an operation."""
_ABSENT_FLOWS = {"own_consumption": "generated", "self_sufficiency": "imported"}  # without which a share is 1
_ROUGH_GAP = 0.1  # a design without generation or imports is mostly far worse, which a rough bound shows
_FIRST_TIME_SHARE = 0.7
_SHARE_ROUNDING = 1e-9


def find_optimum(
    study: Study,
    goal: Goal,
    score: Score,
    gap: float,
    time_limit: float | None,
    settings: SolverSettings = DEFAULT_SETTINGS,
) -> Optimum:
    """Raises InfeasibleError only with a proof, and otherwise SolverError where no design was found."""
    deadline = Deadline(time_limit)
    if not (averaged := averaged_share_limits(study, goal)):
        return _best_of_all_ways(study, goal, gap, deadline, settings)
    floors = CaseGoals(study, goal, _share_floors(study, goal))
    loose = SizeOptimiser(floors, gap, time_limit and time_limit / 2, settings).find()
    if _keeps_shares(study, goal, loose, score):
        return loose
    doubt = f"{', '.join(averaged)}: is kept in each scenario and period, and not only on average."
    try:
        found = _best_of_all_ways(study, goal, gap, deadline, settings)
    except InfeasibleError as error:
        message = f"No design was found, and it is not proven that there is none: {doubt} Try `exerfront run`."
        raise SolverError(f"{message}\n{error}") from None
    return _with_bound(floors, found._replace(doubts=[*found.doubts, doubt]), loose.bound)


def averaged_share_limits(study: Study, goal: Goal) -> list[str]:
    """The keys of the limits on a share to which more than one case counts."""
    shares = [measure for measure in goal.limits if measure.kpi in SHARE_KPIS]
    return [limit_key(measure) for measure in shares if np.count_nonzero(mean_weights(study, measure)) > 1]


def _best_of_all_ways(study: Study, goal: Goal, gap: float, deadline: Deadline, settings: SolverSettings) -> Optimum:
    ways = [CaseGoals(study, goal, limits) for limits in _ways_to_keep(study, goal)]
    best, bounds, errors = None, [], []
    for goals in ways:
        time_share, bound = 1.0 if goals is ways[-1] else _FIRST_TIME_SHARE, -math.inf
        for asked in (_ROUGH_GAP, gap) if best and gap < _ROUGH_GAP else (gap,):
            seconds = None if deadline.left == math.inf else max(time_share * deadline.left, 1e-3)
            optimiser = SizeOptimiser(goals, asked, seconds, settings)
            try:
                found = optimiser.find()
            except (InfeasibleError, SolverError) as error:
                errors.append(error)
                bound = math.inf if isinstance(error, InfeasibleError) else max(bound, optimiser.bound)
                break
            if best is None or found.value < best.value - 1e-9 * abs(best.value):
                best = found
            bound = max(bound, found.bound)
            if bound >= best.value - gap * abs(best.value) or best.bound == -math.inf:
                break
        bounds.append(bound)
    if best is None:
        raise next((error for error in errors if isinstance(error, SolverError)), errors[0])
    return _with_bound(ways[0], best, min(bounds))


def _with_bound(goals: CaseGoals, found: Optimum, bound: float) -> Optimum:
    bound = min(bound, found.value)
    proven = None if bound == -math.inf else goals.gap(found.value, bound)
    return found._replace(operations=replace(found.operations, gap=proven), bound=bound)


def _ways_to_keep(study: Study, goal: Goal) -> list[list[dict[str, float]]]:
    """Each case's limits as they are, and with each share in turn replaced by the flows whose absence makes it 1."""
    in_cases = shares_in_each_case(study, goal)
    # Limits that fall on one case each are kept in any combination. Where they are averaged, all cases go alike.
    go_alike = bool(averaged_share_limits(study, goal))
    groups: dict[tuple[str, int], list[int]] = {}
    for number, (case, limits) in enumerate(zip(study.cases, in_cases, strict=True)):
        for kpi in limits.keys() & _kept_without_row(case.study.spec):
            groups.setdefault((kpi, 0 if go_alike else number), []).append(number)
    ways = []
    for replaced in product((False, True), repeat=len(groups)):
        way = [dict(limits) for limits in in_cases]
        for ((kpi, _), numbers), is_replaced in zip(sorted(groups.items()), replaced, strict=True):
            for number in numbers if is_replaced else ():
                del way[number][kpi]
                way[number][_ABSENT_FLOWS[kpi]] = 0.0
        ways.append(way)
    return ways


def _kept_without_row(spec: Spec) -> set[str]:
    """The shares that can be 1 although electricity is exported, which their row would forbid."""
    if not electricity_flows(spec)[1]:
        return set()
    electric = {name for name, bus in spec.buses.items() if bus.carrier == "electricity"}
    parts = spec.components.values()
    stores = any(isinstance(part, Storage) and part.bus in electric for part in parts)
    links = [{part.source, part.target} for part in parts if isinstance(part, Link)]
    uncounted = any(
        isinstance(part, Converter) and electric & {*part.inputs} and electric & {*part.outputs} for part in parts
    )
    # Exports need a source. Without generation, that is an import which reaches them in another step or on another bus.
    is_passed_on = stores or uncounted or any(ends & electric for ends in links)
    is_passed_on = is_passed_on or any(getattr(part, "simultaneous", False) for part in parts)
    is_made = (stores and not spec.time.cyclic) or uncounted or any(len(ends & electric) == 1 for ends in links)
    is_possible = {"own_consumption": is_passed_on, "self_sufficiency": is_made}
    return {kpi for kpi in SHARE_KPIS if is_possible[kpi]}


def _share_floors(study: Study, goal: Goal) -> list[dict[str, float]]:
    """Rows that every design keeps whose means keep the limits."""
    floors: list[dict[str, float]] = [{} for _ in study.cases]
    for measure, least in goal.limits.items():
        if measure.kpi not in SHARE_KPIS:
            continue
        for case, own, weight in zip(study.cases, floors, mean_weights(study, measure).tolist(), strict=True):
            if least > 1 - weight and measure.kpi not in _kept_without_row(case.study.spec):
                own[measure.kpi] = max(1 - (1 - least) / weight, own.get(measure.kpi, 0.0))
    return floors


def _keeps_shares(study: Study, goal: Goal, found: Optimum, score: Score) -> bool:
    scores = [score(operation) for operation in found.operations.operations]
    return all(
        mean_weights(study, measure) @ [kpis[measure.kpi] for kpis in scores] >= least - _SHARE_ROUNDING
        for measure, least in goal.limits.items()
        if measure.kpi in SHARE_KPIS
    )
