"""Differences that are too small to mean anything, and dominance that ignores them.

This is additive epsilon-dominance (Laumanns, Thiele, Deb and Zitzler, 2002), with one epsilon for each objective.
"""

from collections.abc import Sequence

import numpy as np

from ...study import Study
from ...study.core.kpi_table import SHARE_KPIS
from ...study.core.values import Array
from .pareto import Positions, frame_of, non_dominated

_MOST_OF_RANGE = 0.01  # or a front that is narrow beside its magnitude would shrink to a few designs
_MOST_OF_SHARES_RANGE = 0.02  # more, since no gap bounds the noise of a share


def tolerances(study: Study, front: Array, gap: float, screening_errors: Array) -> Array:
    """For each objective, given the minimised values of a front and screening's usual error in each.

    A verified value lies anywhere in an interval as wide as the gap, so it is known to half of that. No dispatch
    minimises a share, and operations within the gap differ in it by about as much as screening does.
    """
    shares = np.isin(study.spec.objectives, SHARE_KPIS)
    noise = np.where(shares, np.maximum(gap, screening_errors), gap / 2 * np.abs(front).min(axis=0))
    return np.minimum(noise, np.where(shares, _MOST_OF_SHARES_RANGE, _MOST_OF_RANGE) * frame_of(front)[1])


def covers(one: Array, other: Array, tolerance: Array) -> np.ndarray:
    """Whether `one` is no worse than `other` beyond the tolerance in any objective. Either may hold rows."""
    return np.all(one <= other + tolerance + 1e-9 * np.abs(other), axis=-1)


def distinct(values: Array, tolerance: Array, plants: Sequence[int] | np.ndarray, lead: int = 0) -> Positions:
    """Rows of which none covers another. Of two that cover each other, the one with fewer plants stays.

    The best row in the objective `lead` gives way only to such a twin that is not dominated. So a flat end in any other
    objective goes to the design that is best in this one.
    """
    if not len(values):
        return np.empty(0, np.intp)
    order = np.lexsort(((values / frame_of(values)[1]).sum(axis=1), np.asarray(plants)))
    front: Positions = np.take(order, non_dominated(values[order]))
    leading = values[front]
    best = leading[np.lexsort((leading.sum(axis=1), leading[:, lead]))[0]]
    twins = front[covers(leading, best, tolerance) & covers(best, leading, tolerance)]
    first = int(twins[np.lexsort((values[twins, lead], np.asarray(plants)[twins]))[0]])
    kept = [first]
    # Covering is not transitive: a row may lose the one that covered it. The second pass takes such rows back.
    for at in (*order, *order):
        if not covers(values[kept], values[at], tolerance).any():
            beaten = covers(values[at], values[kept], tolerance)
            kept = [row for row, gone in zip(kept, beaten, strict=True) if row == first or not gone] + [int(at)]
    return np.sort(kept)
