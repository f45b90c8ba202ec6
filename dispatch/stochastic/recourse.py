"""The second stage: with the sizes fixed, each scenario is operated by itself."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from ...study import Study
from ...study.core.kpi_table import LINEAR_KPIS, Over
from ...study.uncertainty.measures import over_scenarios
from ..model.operation import InfeasibleError, Operation, Shortfall, SolverError
from ..model.solution import relative_gap

Operator = Callable[[float], Operation]
"""Operates a design in one scenario, to the gap that it is given."""
Score = Callable[[Operation], Mapping[str, float]]
"""Gives the KPIs of an operation."""
_THREADS_FROM_STEPS = 1000  # a shorter solve is mostly Python, which threads cannot share out


@dataclass(frozen=True, eq=False)
class Recourse:
    """One design's operation in each scenario of a study."""

    study: Study
    operations: Mapping[str, Operation]
    gap: float | None


def operate_scenarios(
    study: Study, operators: Mapping[str, Operator], score: Score, gap: float, threads: bool = True
) -> Recourse:
    """The gap that comes back holds for the mean, the worst case and the CVaR of the steered sum of KPIs alike.

    Args:
        study: One with `uncertainty`.
        operators: For each of its scenarios.
        score: For the steered sum of each operation.
        gap: The relative gap to prove.
        threads: Whether scenarios may be operated at the same time.

    Raises:
        InfeasibleError: With the shortfalls of every scenario that has no operation, each under its name.
    """
    operations = _in_each(study, operators, gap, threads)
    proven = _proven_gap(study, operations, score)
    # Where some scenarios gain and others lose, their sum is small, and so each needs a smaller gap.
    if proven is not None and proven > gap + 1e-9 and all((each.gap or 0.0) <= gap for each in operations.values()):
        reached = max(each.gap or 0.0 for each in operations.values())
        operations = _in_each(study, operators, 0.5 * reached * gap / proven, threads)
        proven = _proven_gap(study, operations, score)
    return Recourse(study, operations, proven)


def in_scenario(name: str, shortfall: Shortfall) -> Shortfall:
    """The shortfall, with a message that names its scenario."""
    return replace(shortfall, message=f"In the scenario '{name}': {shortfall.message}")


def _in_each(study: Study, operators: Mapping[str, Operator], gap: float, threads: bool) -> dict[str, Operation]:
    from joblib import cpu_count

    def attempt(name: str) -> Operation | InfeasibleError:
        try:
            return operators[name](gap)
        except InfeasibleError as error:
            return error
        except SolverError as error:
            raise SolverError(f"In the scenario '{name}': {error}") from error

    if threads and study.spec.time.steps >= _THREADS_FROM_STEPS:
        with ThreadPoolExecutor(cpu_count()) as pool:
            answers = dict(zip(operators, pool.map(attempt, operators), strict=True))
    else:
        answers = {name: attempt(name) for name in operators}
    if refusals := {name: error for name, error in answers.items() if isinstance(error, InfeasibleError)}:
        raise InfeasibleError([in_scenario(name, each) for name in refusals for each in refusals[name].shortfalls])
    return {name: answer for name, answer in answers.items() if isinstance(answer, Operation)}


def joint_gap(study: Study, values: Sequence[float], gaps: Sequence[float | None]) -> float | None:
    """The largest gap of any measure. Each rises with every scenario's value, so the measure of bounds is a bound."""
    if None in gaps:
        return None
    if not np.isfinite(relative := np.array(gaps, float)).all():
        return np.inf
    bounds = np.array(values) - relative * np.abs(values)
    return max(
        relative_gap(over_scenarios(study, by, values), over_scenarios(study, by, bounds)) for by in get_args(Over)
    )


def _proven_gap(study: Study, operations: Mapping[str, Operation], score: Score) -> float | None:
    scored = [(operation.steering, score(operation)) for operation in operations.values()]
    values = [sum(getattr(steering, kpi) * kpis[kpi] for kpi in LINEAR_KPIS) for steering, kpis in scored]
    return joint_gap(study, values, [operation.gap for operation in operations.values()])
