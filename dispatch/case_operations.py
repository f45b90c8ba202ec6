"""With the sizes fixed, each case of a study is operated by itself."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import get_args

import numpy as np

from ..study import Study
from ..study.core.kpi_table import LINEAR_KPIS, Measure, Over
from ..study.core.study import Case
from ..study.pathway.period_overview import absent_supplies
from ..study.uncertainty.measures import measured
from .model.objective import objective_of
from .model.operation import InfeasibleError, Operation, Shortfall, SolverError
from .model.solution import relative_gap

Operator = Callable[[float], Operation]
"""Operates a design in one case, to the gap that it is given."""
_THREADS_FROM_STEPS = 1000  # a shorter solve is mostly Python, which threads cannot share out


@dataclass(frozen=True, eq=False)
class Operations:
    """One design's operation in each case of a study."""

    study: Study
    operations: tuple[Operation, ...]
    """In the order of `study.cases`."""
    gap: float | None

    @property
    def sizes(self) -> dict[str, float]:
        """What is bought of each plant that any case has."""
        return {name: size for operation in self.operations for name, size in operation.design.sizes.items()}


def operate_cases(
    study: Study,
    operators: Sequence[Operator],
    gap: float,
    threads: int | None = None,
    gap_of: Callable[[Sequence[Operation]], float | None] | None = None,
) -> Operations:
    """The gap that comes back holds for the mean, the worst case and the CVaR of the steered sum of KPIs alike.

    Args:
        study: Any study.
        operators: One for each of its cases.
        gap: The relative gap to prove.
        threads: How many cases may be operated at the same time. By default, one for each core.
        gap_of: Gives the gap of another figure, which is then the one to prove.

    Raises:
        InfeasibleError: With the shortfalls of every case that has no operation, each under its name.
    """
    gap_of = gap_of or partial(_proven_gap, study)
    operations = _operate_each(study, operators, gap, threads)
    proven = gap_of(operations)
    widest = max(operation.gap or 0.0 for operation in operations)
    # Where some cases gain and others lose, their sum is small, and so each needs a smaller gap.
    if proven is not None and widest <= gap < proven - 1e-9:
        operations = _operate_each(study, operators, 0.5 * widest * gap / proven, threads)
        proven = gap_of(operations)
    return Operations(study, operations, proven)


def threads_for(study: Study, most: int | None = None) -> int:
    """How many of its cases are operated at the same time."""
    if len(study.cases) == 1 or study.spec.time.steps < _THREADS_FROM_STEPS:
        return 1
    from joblib import cpu_count

    return most or cpu_count()


def in_case(case: Case, shortfall: Shortfall) -> Shortfall:
    """The shortfall, with a message that names its scenario, its period, and the supplies that this period lacks."""
    message = " ".join([shortfall.message, *absent_supplies(case.study, shortfall.name)])
    return replace(shortfall, message=_labelled(case, message))


def joint_gap(study: Study, values: Sequence[float], gaps: Sequence[float | None], kpi: str = "cost") -> float | None:
    """The largest gap of any measure of the cases' values, in which the periods weigh as they do for `kpi`.

    Each measure rises with every case's value, so the measure of their bounds is a bound.
    """
    if None in gaps:
        return None
    if len(gaps) == 1:
        return gaps[0]
    relative = np.array(gaps, float)
    if not np.isfinite(relative).all():
        return np.inf
    bounds = np.array(values) - relative * np.abs(values)
    measures = [Measure(kpi, over) for over in get_args(Over)]
    return max(relative_gap(measured(study, each, values), measured(study, each, bounds)) for each in measures)


def _operate_each(
    study: Study, operators: Sequence[Operator], gap: float, threads: int | None
) -> tuple[Operation, ...]:
    def attempt(case: Case, operator: Operator) -> Operation | list[Shortfall]:
        try:
            return operator(gap)
        except InfeasibleError as error:
            return [in_case(case, shortfall) for shortfall in error.shortfalls]
        except SolverError as error:
            raise SolverError(_labelled(case, str(error))) from error

    threads = threads_for(study, threads)
    if threads == 1:
        answers = list(map(attempt, study.cases, operators))
    else:
        with ThreadPoolExecutor(threads) as pool:
            answers = list(pool.map(attempt, study.cases, operators))
    operations = tuple(answer for answer in answers if isinstance(answer, Operation))
    if len(operations) < len(answers):
        raise InfeasibleError([shortfall for answer in answers if isinstance(answer, list) for shortfall in answer])
    return operations


def _labelled(case: Case, message: str) -> str:
    return f"{case.label}: {message}" if case.label else message


def _proven_gap(study: Study, operations: Sequence[Operation]) -> float | None:
    if len(operations) == 1:
        return operations[0].gap
    values = [objective_of(each.design, each.steering).value(each.values) for each in operations]
    leading_kpi = next(kpi for kpi in LINEAR_KPIS if getattr(operations[0].steering, kpi))
    return joint_gap(study, values, [operation.gap for operation in operations], leading_kpi)
