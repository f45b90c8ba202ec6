"""What the search minimises: normalised objectives, with a penalty for designs that are not feasible."""

from collections.abc import Sequence

import numpy as np

from ..study import Study
from ..study.values import Array
from .jobs import Outcome
from .pareto import minimised

_NO_OPERATION = 1e3


def fitness(study: Study, outcomes: Sequence[Outcome], frame: tuple[Array, Array], generation: int) -> Array:
    """The penalty grows with the violation, which leads towards feasibility, and with the generation.

    So a design just beyond a KPI's limit may breed early on, and not later. One with no operation ranks last.
    """
    best, span = frame
    operated = np.array([bool(outcome.kpis) for outcome in outcomes], bool)
    values = np.full((len(outcomes), len(best)), _NO_OPERATION)
    scaled = (minimised(study, np.array([outcome.kpis for outcome in outcomes if outcome.kpis])) - best) / span
    penalty = (2.0 + generation) * np.sqrt([outcome.violation for outcome in outcomes])[:, None]
    # A little of the other objectives keeps Tchebycheff's ends from drifting along a flat edge.
    values[operated] = np.minimum(scaled + 0.01 * scaled.sum(axis=1, keepdims=True), _NO_OPERATION)
    return values + penalty
