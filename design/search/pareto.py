"""Sets of objective vectors, one a row, all to be minimised."""

import numpy as np
from numpy.typing import NDArray

from ...study import Study
from ...study.core.values import Array

Positions = NDArray[np.intp]
REFERENCE = 1.1
_EXACT_HYPERVOLUME = 5  # objectives


def minimised(study: Study, kpis: Array) -> Array:
    """The objectives among rows of all KPIs, with those to maximise negated."""
    names, objectives = list(study.kpis), study.spec.objectives
    signs = [-1.0 if study.kpis[name].direction == "max" else 1.0 for name in objectives]
    return np.reshape(kpis, (-1, len(names)))[:, [names.index(name) for name in objectives]] * signs


def non_dominated(values: Array) -> Positions:
    """Of rows that differ by rounding noise alone, the first counts."""
    import moocore

    if not len(values):
        return np.empty(0, np.intp)
    mantissa, exponent = np.frexp(values)
    rounded = np.ldexp(np.round(mantissa * 2**30), exponent - 30)
    kept = np.flatnonzero(moocore.is_nondominated(rounded, keep_weakly=True))
    return np.sort(kept[np.unique(rounded[kept], axis=0, return_index=True)[1]])


def frame_of(values: Array) -> tuple[Array, Array]:
    """The best value and the range of each objective. One that does not vary takes its magnitude as its range."""
    best, span = values.min(axis=0), np.ptp(values, axis=0)
    magnitude = np.where(best != 0, np.abs(best), 1.0)
    return best, np.where(span > 1e-7 * magnitude, span, magnitude)


def normalised(values: Array) -> Array:
    best, span = frame_of(values)
    return (values - best) / span


def ends(values: Array) -> list[int]:
    """The best row in each objective. Ties go to the better compromise."""
    scaled = normalised(values)
    return [int(np.lexsort((-_closeness(scaled), column.round(9)))[0]) for column in scaled.T]


def compromise(values: Array, weights: Array | float = 1.0, eligible: NDArray[np.bool_] | bool = True) -> int:
    """By TOPSIS (Hwang and Yoon, 1981), each objective scaled by its range among all rows and then weighted."""
    return int(np.where(eligible, _closeness(normalised(values) * weights), -np.inf).argmax())


def _closeness(scaled: Array) -> Array:
    from_best, from_worst = (np.linalg.norm(scaled - corner, axis=1) for corner in (0.0, scaled.max(axis=0)))
    return from_worst / np.maximum(from_best + from_worst, 1e-300)


def hypervolume(scaled: Array) -> float:
    """The share that the rows dominate of the box from the ideal point to a tenth beyond the worst values."""
    import moocore

    count = scaled.shape[1]
    inside = scaled[(scaled < REFERENCE).all(axis=1)]
    if not len(inside):
        return 0.0
    measure = moocore.hypervolume if count <= _EXACT_HYPERVOLUME else moocore.hv_approx
    return float(measure(inside, ref=np.full(count, REFERENCE))) / REFERENCE**count


def thinned(values: Array, count: int) -> Positions:
    """At most `count` rows. Of two close neighbours, the one with the larger sum goes; the ends stay."""
    from scipy.spatial import KDTree

    if len(values) <= count:
        return np.arange(len(values))
    scaled, alive = normalised(values), np.ones(len(values), bool)
    worth = -scaled.sum(axis=1)
    worth[ends(values)] = np.inf
    while (surplus := int(alive.sum()) - count) > 0:
        rows = np.flatnonzero(alive)
        distance, nearest = (np.asarray(found)[:, 1] for found in KDTree(scaled[rows]).query(scaled[rows], 2))
        for at in np.argsort(distance, kind="stable")[:surplus]:
            one, other = rows[at], rows[nearest[at]]
            if alive[one] and alive[other]:
                alive[one if worth[one] < worth[other] else other] = False
    return np.flatnonzero(alive)


def spread(values: Array, count: int, taken: NDArray[np.bool_]) -> list[int]:
    """The ends and the compromise, then always the row farthest from those taken. Rows `taken` are not returned."""
    if not len(values):
        return []
    scaled, chosen = normalised(values), []
    distance = np.full(len(values), np.inf)
    for row in scaled[taken]:
        distance = np.minimum(distance, np.linalg.norm(scaled - row, axis=1))
    first = [*ends(values), compromise(values)]
    while len(chosen) < count and distance.max() > 0:
        at = first.pop(0) if first else int(distance.argmax())
        if distance[at] > 0:
            chosen.append(at)
            distance = np.minimum(distance, np.linalg.norm(scaled - scaled[at], axis=1))
    return chosen
