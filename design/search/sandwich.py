"""Encloses the best possible front between a found one and lower bounds on weighted sums of its objectives.

A proven `w @ f >= bound` holds for every design, so the best possible front lies within all these half-spaces. The
found designs lie on its other side. This is the sandwich method (Rennen, van Dam and den Hertog, INFORMS Journal on
Computing, 2011). All values are minimised, and distances are shares of each objective's range on the found front.
"""

import numpy as np

from ...study.core.values import Array
from .pareto import frame_of, non_dominated

_SAME_WEIGHTS = 0.005  # another bound so near narrows the band by less than its own gap widens it
_FAR = 10.0  # ranges beyond the front, which stands for the directions in which a design is merely worse


def telling_weights(front: Array, count: int, known: Array | None = None) -> Array:
    """Weights whose bounds would enclose this front best: each objective alone, then where the band is widest.

    `known` has a row for each bound that is proven already: its weights, and then the bound.
    """
    best, span = frame_of(front := front[non_dominated(front)])
    scaled, axes = (front - best) / span, np.eye(front.shape[1])
    weights, bounds = (axes, np.zeros(len(axes))) if known is None else _scaled(known[:, :-1], known[:, -1], best, span)
    normals, first = _facets(scaled), 0 if known is None else len(known)
    while len(weights) < first + count:
        untried = np.abs(normals[:, None] - weights).max(axis=2).min(axis=1) > _SAME_WEIGHTS
        widths = np.where(untried, _widths(scaled, normals, weights, bounds), 0.0)
        if widths.max() < 1e-6:
            break
        weights = np.vstack([weights, normals[widths.argmax()]])
        bounds = np.append(bounds, (scaled @ weights[-1]).min())  # as if this front were the best possible
    return weights[first : first + count] / span


def band_width(front: Array, weights: Array, bounds: Array) -> float:
    """The most by which a found design, or a blend on their convex hull, could improve in every objective at once.

    Infinite unless each objective has a bound.
    """
    best, span = frame_of(front := front[non_dominated(front)])
    scaled, (weights, bounds) = (front - best) / span, _scaled(weights, bounds, best, span)
    at_designs = (scaled @ weights.T - bounds).min(axis=1)
    return float(max(at_designs.max(), _widths(scaled, _facets(scaled), weights, bounds).max(), 0.0))


def above_hull(front: Array) -> Array:
    """For each design, by how much a blend of the others is better in every objective at once."""
    best, span = frame_of(front[non_dominated(front)])
    sums = (scaled := (front - best) / span) @ _facets(scaled).T
    return (sums - sums.min(axis=0)).min(axis=1)


def least_possible(weights: Array, bounds: Array, along: Array) -> Array:
    """For two objectives: the least that the second can be at these values of the first."""
    sloped = weights[:, 1] > 0
    return ((bounds[sloped, None] - weights[sloped, :1] * along) / weights[sloped, 1:]).max(axis=0, initial=-np.inf)


def _scaled(weights: Array, bounds: Array, best: Array, span: Array) -> tuple[Array, Array]:
    """The same half-spaces for objectives that run from 0 to 1, with weights that sum to 1."""
    sums = (weights * span).sum(axis=1)
    return weights * span / sums[:, None], (bounds - weights @ best) / sums


def _facets(scaled: Array) -> Array:
    """The normals of the lower convex hull, each summing to 1."""
    from scipy.spatial import ConvexHull

    axes = np.eye(scaled.shape[1])
    normals = -ConvexHull(np.vstack([scaled, *(scaled + _FAR * axis for axis in axes)])).equations[:, :-1]
    normals = np.maximum(normals[(normals > -1e-9).all(axis=1)], 0.0)
    return np.unique((normals / normals.sum(axis=1, keepdims=True)).round(9), axis=0)


def _widths(scaled: Array, normals: Array, weights: Array, bounds: Array) -> Array:
    """How far the half-spaces reach beyond each facet."""
    from scipy.optimize import linprog

    reach = [linprog(normal, -weights, -bounds, bounds=(None, None)) for normal in normals]
    return (scaled @ normals.T).min(axis=0) - [found.fun if found.success else -np.inf for found in reach]
