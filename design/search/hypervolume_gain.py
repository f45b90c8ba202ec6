"""Chooses the designs that add most to a front's hypervolume.

Seen from the reference point, the hypervolume is the mean over all directions of how far the dominated region reaches,
to the power of the number of objectives (Shang, Ishibuchi and others, 2018). A fixed set of directions makes each
design's gain one row of a matrix, for any number of objectives.
"""

from functools import lru_cache

import numpy as np

from ...study.core.values import Array
from .pareto import REFERENCE

_DIRECTIONS = 1024


def greatest_gains(
    front: Array, offers: Array, count: int, doubts: Array | None = None, chances: Array | None = None
) -> list[int]:
    """Up to `count` offers, each the one that adds most to those before it. None is taken that adds nothing.

    Args:
        front: Objectives, scaled from 0 to 1, of the designs that there are.
        offers: The same of the designs to choose from.
        count: How many are wanted.
        doubts: The standard deviation of each value of `offers`. The gain is then the expected one.
        chances: That each offer is feasible.
    """
    directions, errors = _samples(offers.shape[1])
    held = _reach(front, directions).max(axis=0, initial=0.0)
    # All offers err alike in one direction, as near twins would. So a second twin gains nothing.
    offered = _reach(offers, directions, doubts, errors)
    chances = np.ones(len(offers)) if chances is None else chances.copy()
    chosen: list[int] = []
    while len(chosen) < min(count, len(offers)):
        excess = np.maximum(offered - held, 0.0)
        gains = chances * excess.sum(axis=1)
        best = int(gains.argmax())
        if gains[best] <= 0:
            break
        chosen.append(best)
        held = held + np.float32(chances[best]) * excess[best]
        chances[best] = 0.0
    return chosen


def _reach(values: Array, directions: Array, doubts: Array | None = None, errors: Array | None = None) -> Array:
    """By design and direction, the volume that the design dominates there."""
    reach = np.full((len(values), len(directions)), np.inf, np.float32)
    for objective in range(values.shape[1]):
        room = (REFERENCE - values[:, objective, None]).astype(np.float32)
        if doubts is not None and errors is not None:
            room = room + doubts[:, objective, None].astype(np.float32) * errors[:, objective]
        reach = np.minimum(reach, room / directions[:, objective])
    return np.maximum(reach, 0.0) ** values.shape[1]


@lru_cache(maxsize=2)
def _samples(objectives: int) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors spread over the positive part of the sphere, and for each a draw of standard normal errors."""
    random = np.random.default_rng(0)
    normals = np.abs(random.standard_normal((_DIRECTIONS, objectives), np.float32)) + np.float32(1e-6)
    errors = random.standard_normal((_DIRECTIONS, objectives), np.float32)
    return normals / np.linalg.norm(normals, axis=1, keepdims=True), errors
