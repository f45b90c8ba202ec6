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
from typing import NamedTuple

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
_MOST_DISJUNCTIONS = 4  # whose combinations are all solved. Each doubles their number
_SHARE_ROUNDING = 1e-9
_TIE = 1e-9  # of a value: two designs that differ by less are equally good


class BestWay(NamedTuple):
    """The best of the ways to keep the limits on shares."""

    optimum: Optimum
    """With the bound of all ways."""
    optimiser: SizeOptimiser
    """The one that found it."""
    bound_of_others: float
    """No design that keeps the limits in another way is better. Infinite where there is no other."""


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
    restriction = restriction_on_shares(study, goal)
    if restriction is None:
        return best_way(study, goal, gap, deadline, settings).optimum
    floors = CaseGoals(study, goal, _share_floors(study, goal))
    loose = SizeOptimiser(floors, gap, time_limit and time_limit / 2, settings).find()
    if _keeps_shares(study, goal, loose, score):
        return loose
    found = best_way(study, goal, gap, deadline, settings).optimum
    return _with_bound(floors, found._replace(doubts=[*found.doubts, f"{restriction}."]), loose.bound)


def restriction_on_shares(study: Study, goal: Goal) -> str | None:
    """Says how `best_way` asks more than the limits do, if it does. Its bounds then hold for that stricter problem."""
    shares = [measure for measure, least in goal.limits.items() if measure.kpi in SHARE_KPIS and least > 0]
    averaged = [limit_key(study, measure) for measure in shares if np.count_nonzero(mean_weights(study, measure)) > 1]
    if averaged:
        return f"{', '.join(averaged)}: is kept in each scenario and period, and not only on average"
    disjunctions = _disjunctions(study, goal)
    if len(disjunctions) > _MOST_DISJUNCTIONS:
        kpis = " and ".join(dict.fromkeys(kpi for kpi, _ in disjunctions))
        return f"pathway.limits: {kpis} can be kept in two ways in each period, and all periods keep it alike"
    return None


def best_way(
    study: Study, goal: Goal, gap: float, deadline: Deadline, settings: SolverSettings = DEFAULT_SETTINGS
) -> BestWay:
    """Raises InfeasibleError only with a proof, and otherwise SolverError where no design was found."""
    ways = [CaseGoals(study, goal, limits) for limits in _ways_to_keep(study, goal)]
    bounds = [-math.inf] * len(ways)
    errors: list[InfeasibleError | SolverError] = []
    best: tuple[int, Optimum, SizeOptimiser] | None = None
    for number, goals in enumerate(ways):
        if best is not None and deadline.passed:
            break
        time_share = 1.0 if goals is ways[-1] else _FIRST_TIME_SHARE
        to_beat = math.inf if best is None else best[1].value - _TIE * abs(best[1].value)
        for asked in (_ROUGH_GAP, gap) if best and gap < _ROUGH_GAP else (gap,):
            seconds = None if deadline.left == math.inf else max(time_share * deadline.left, 1e-3)
            optimiser = SizeOptimiser(goals, asked, seconds, settings)
            try:
                found = optimiser.find()
            except (InfeasibleError, SolverError) as error:
                errors.append(error)
                proven = math.inf if isinstance(error, InfeasibleError) else optimiser.bound
                bounds[number] = max(bounds[number], proven)
                break
            bounds[number] = max(bounds[number], found.bound)
            if best is None or found.value < to_beat:
                best = number, found, optimiser
                to_beat = found.value + _TIE * abs(found.value)  # the closer solve of this way replaces a rough one
            elif bounds[number] >= best[1].value - gap * abs(best[1].value) or best[1].bound == -math.inf:
                break
    if best is None:
        raise _refusal(errors, restriction_on_shares(study, goal))
    number, optimum, optimiser = best
    others = bounds[:number] + bounds[number + 1 :]
    return BestWay(_with_bound(ways[0], optimum, min(bounds)), optimiser, min(others, default=math.inf))


def _refusal(errors: list[InfeasibleError | SolverError], restriction: str | None) -> InfeasibleError | SolverError:
    """It is proven that there is no design only if every way is refuted, and these ways are all there are."""
    error = next((error for error in errors if isinstance(error, SolverError)), errors[0])
    if restriction is None or isinstance(error, SolverError):
        return error
    message = f"No design was found, and it is not proven that there is none: {restriction}. Try `exerfront run`."
    return SolverError(f"{message}\n{error}")


def _with_bound(goals: CaseGoals, found: Optimum, bound: float) -> Optimum:
    bound = min(bound, found.value)
    proven = None if bound == -math.inf else goals.gap(found.value, bound)
    return found._replace(operations=replace(found.operations, gap=proven), bound=bound)


def _ways_to_keep(study: Study, goal: Goal) -> list[list[dict[str, float]]]:
    """Each case's limits as they are, and with each share in turn replaced by the flows whose absence makes it 1."""
    in_cases = shares_in_each_case(study, goal)
    # Limits that fall on one case each are kept in any combination. Under a restriction, all cases go alike.
    go_alike = restriction_on_shares(study, goal) is not None
    groups: dict[tuple[str, int], list[int]] = {}
    for kpi, number in _disjunctions(study, goal):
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


def _disjunctions(study: Study, goal: Goal) -> list[tuple[str, int]]:
    """Each limited share that can be kept in two ways, with the number of its case."""
    found = []
    for number, (case, limits) in enumerate(zip(study.cases, shares_in_each_case(study, goal), strict=True)):
        found += [(kpi, number) for kpi in sorted(limits.keys() & _kept_without_row(case.study.spec))]
    return found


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
