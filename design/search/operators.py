"""Small, informed changes to designs of the front. They are tried beside MOEA/D's offspring."""

from collections.abc import Sequence

import numpy as np

from ...study.core.values import Array
from ..archive.records import Trial
from .pareto import ends, normalised
from .space import Space, point_of, prices_of, sizes_of
from .vintages import shifted

_MOVES = {"duals": 0.25, "blend": 0.2, "bridge": 0.2, "nudge": 0.25, "switch": 0.1}
"""How often each move is drawn. The jump between structures fails most often, so it is the rarest."""
_IDLE = 0.02  # of a size. Trimming less is not worth an evaluation
_NEAR = 6  # neighbours on the front: those that surround a point on a surface
_AT_ENDS = 0.15  # of the moves start from an end of the front, which has neighbours on one side only
_STEPS = (0.02, 30)  # the least relative step, and the largest as a multiple of it. Between, they are log-uniform
_PRICE_STEPS = 4  # times those of a size, as prices span orders of magnitude
_SHIFTS = 0.25  # of the moves on a pathway
_WHOLE_VINTAGE = 0.7  # of those. The others build a plant in two stages
_DROPPED = 0.7  # of the built plants that `switch` picks. The others are sized afresh


def trimmed(space: Space, trials: Sequence[Trial]) -> Array:
    """The designs that have idle capacity, without it."""
    idle = [trial for trial in trials if min(trial.outcome.utilisation, default=1.0) < 1 - _IDLE]
    points = [trial.point * point_of(trial.outcome.utilisation, 1.0) for trial in idle]
    return space.rounded(np.reshape(points, (-1, len(space.columns))))


def moved(
    space: Space, front: Sequence[Trial], values: Array, count: int, random: np.random.Generator
) -> tuple[list[str], Array]:
    """`count` new points with the names of their moves. Designs beside gaps in the front move more often."""
    from scipy.spatial import KDTree

    scaled, near = normalised(values), min(_NEAR, len(front) - 1)
    distance, neighbours = (np.reshape(found, (len(front), -1)) for found in KDTree(scaled).query(scaled, near + 1))
    isolation = distance.mean(axis=1) + 1e-9
    chances = (1 - _AT_ENDS) * isolation / isolation.sum()
    np.add.at(chances, ends(values), _AT_ENDS / values.shape[1])
    names, points, gaps = [], [], _gaps(scaled, count, random)
    moves = random.choice(list(_MOVES), count, p=list(_MOVES.values()))
    for at, move in zip(random.choice(len(front), count, p=chances / chances.sum()), map(str, moves), strict=True):
        trial = front[at]
        if _shiftable(space, trial.point) and random.random() < _SHIFTS:
            move, point = _shift(space, trial.point, random)
        elif move == "duals" and trial.outcome.marginal_value:
            point = _along_duals(trial, random)
        elif move == "blend" and near:
            point = _blend(trial.point, front[neighbours[at, random.integers(1, near + 1)]].point, random)
        elif move == "bridge" and gaps:
            one, other = gaps.pop()
            point = _bridge(front[one].point, front[other].point, random)
        elif move == "switch":
            point = _switch(space, trial.point, random)
        else:
            move, point = "nudge", _nudge(space, trial.point, random)
        names.append(move)
        points.append(point)
    return names, space.snapped(np.array(points))


def _step(random: np.random.Generator) -> float:
    return _STEPS[0] * _STEPS[1] ** random.random()


def _along_duals(trial: Trial, random: np.random.Generator) -> Array:
    """More of what saves more than it costs, and less of the rest."""
    value = point_of(trial.outcome.marginal_value, 0.0)
    return trial.point * np.exp(2 * _step(random) * value * (random.random(len(value)) < 0.5))


def _blend(one: Array, other: Array, random: np.random.Generator) -> Array:
    """On the line through two neighbours. A plant that only one of them builds is not half built."""
    share = random.uniform(-0.5, 1.0)
    both = (one > 0) & (other > 0)
    point = one + share * (other - one)
    first, second = (prices_of(np.where(both, end, 1.0)) for end in (one, other))
    prices_of(point)[:] = first ** (1 - share) * second**share
    return np.where(both, point, one if share < 0.5 else other)


def _gaps(scaled: Array, count: int, random: np.random.Generator) -> list[tuple[int, int]]:
    """Designs, each with the nearest one that is better in some objective. Pairs far apart are drawn more often."""
    from scipy.spatial.distance import cdist

    objective = scaled[:, random.integers(scaled.shape[1])]
    squares = np.where(objective < objective[:, None], cdist(scaled, scaled, "sqeuclidean"), np.inf)
    widths = np.nan_to_num(squares.min(axis=1), posinf=0.0)
    if not widths.any():
        return []
    return [(int(at), int(squares[at].argmin())) for at in random.choice(len(scaled), count, p=widths / widths.sum())]


def _bridge(one: Array, other: Array, random: np.random.Generator) -> Array:
    """Between two designs, with the prices of one of them or with prices in between."""
    point, price_share = one + random.random() * (other - one), np.clip(random.uniform(-0.5, 1.5), 0, 1)
    prices_of(point)[:] = prices_of(one + price_share * (other - one))
    return point


def _nudge(space: Space, point: Array, random: np.random.Generator) -> Array:
    """One or two of the sizes or prices in use, a little up or down."""
    if not len(in_use := np.flatnonzero(point)):
        return _switch(space, point, random)
    point = point.copy()
    for at in random.choice(in_use, random.integers(1, 3)):
        point[at] *= np.exp(random.normal() * _step(random) * (_PRICE_STEPS if space.is_price(at) else 1))
    return point


def _switch(space: Space, point: Array, random: np.random.Generator) -> Array:
    """One plant is dropped, added or sized afresh. Economies of scale keep small steps from getting there."""
    point, at = point.copy(), random.integers(len(point))
    fresh = space.decode(_built_genes(space, smaller=not point[at], random=random))[0]
    point[at] = 0.0 if point[at] and space.optional[at] and random.random() < _DROPPED else fresh[at]
    return point


def _built_genes(space: Space, smaller: bool, random: np.random.Generator) -> Array:
    """One row, in which every plant is built. One that is added to a design had better be `smaller`."""
    shares = random.random((1, len(space.columns))) ** (2 if smaller else 1)
    return space.built_from + shares * (1 - space.built_from)


def _shift(space: Space, point: Array, random: np.random.Generator) -> tuple[str, Array]:
    """A vintage, or a part of it, is built one period earlier or later."""
    column = int(random.choice(_shiftable(space, point)))
    targets = {"earlier": space.vintages.earlier(column), "later": space.vintages.later(column)}
    move = str(random.choice([name for name, columns in targets.items() if columns]))
    share = 1.0 if random.random() < _WHOLE_VINTAGE else random.uniform(0.2, 0.8)
    return move, shifted(point, column, targets[move][0], share)


def _shiftable(space: Space, point: Array) -> list[int]:
    return np.flatnonzero((sizes_of(point) > 0) & (space.vintages.counts > 1)).tolist()
