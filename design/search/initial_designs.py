"""Where a search starts: optima for one KPI, optima between them, the planner's guesses and random designs."""

from collections.abc import Iterable, Mapping

import numpy as np

from ...study import Study
from ...study.core.kpi_table import LINEAR_KPIS, SHARE_KPIS, measure_of
from ...study.core.values import Array
from ..archive.jobs import OptimumJob
from .pareto import frame_of
from .space import PURE, Space, prices_of, sizes_of

# The limits on shares overshoot their range by these, so that some optima have no limit and some ask for the whole.
_UNLIMITED, _AT_WHOLE = 0.2, 0.1
_MOST_LINEAR = 4  # objectives to weigh, which with both shares fills the lattice


def guessed(space: Space, designs: Iterable[Mapping[str, float]]) -> Array:
    """Points from rows with the columns of front.csv. What a row leaves out takes its least value."""
    rows = [[design.get(column, 0.0) for column in space.columns] for design in designs]
    return space.buildable(np.reshape(np.array(rows, float), (-1, len(space.columns))))


def named_designs(study: Study) -> list[dict[str, float]]:
    return [
        {f"size.{name}": size for name, size in design.sizes.items()}
        | {"co2_price": design.co2_price, "exergy_price": design.exergy_price}
        for design in study.spec.designs.values()
    ]


def random_points(space: Space, count: int, random: np.random.Generator) -> Array:
    """A Latin hypercube, thinned so that many plants are not built, after the design with everything at its largest."""
    shape = (count, len(space.columns))
    genes = (random.random(shape).argsort(axis=0) + random.random(shape)) / max(count, 1)
    genes[space.optional & (random.random(shape) < random.uniform(0, 0.5, (count, 1)))] = 0.0
    if (space.vintages.counts > 1).any():  # which leaves about one vintage of each plant
        sizes_of(genes)[random.random((count, len(space.names))) > 3 / space.vintages.counts] = 0.0
    sizes_of(genes)[:1], prices_of(genes)[:1] = 1.0, 0.0
    return space.decode(genes)


def end_optima(study: Study, space: Space, count: int, due: int) -> list[OptimumJob]:
    """One for each linear objective."""
    ends = {kpi: {kpi: 1.0} for kpi in _linear(study)[:count]}
    return [OptimumJob(due, prices=steering_prices(space, own), end=kpi, weights=own) for kpi, own in ends.items()]


def optima_between(study: Study, space: Space, front: Array, count: int, due: int) -> list[OptimumJob]:
    """Weighted sums of the linear objectives, under limits on the shares. `front` holds rows of all KPIs."""
    linear, names = _linear(study), list(study.kpis)
    shares = [kpi for kpi in study.spec.objectives if kpi in SHARE_KPIS]
    count -= len(linear)
    if count <= 0 or (len(linear) < 2 and not shares):
        return []
    span = dict(zip(names, frame_of(np.nan_to_num(front))[1], strict=True))
    ends = front[[front[:, names.index(kpi)].argmin() for kpi in linear]]
    jobs = []
    for position in _lattice(count, len(linear) - 1 + len(shares)):
        cuts, levels = np.sort(position[: len(linear) - 1]), position[len(linear) - 1 :]
        parts = np.diff([0, *cuts, 1])
        weights = {kpi: float(weight / span[kpi]) for kpi, weight in zip(linear, parts, strict=True)}
        # From about what these weights give with no limit, up to the whole.
        free = dict(zip(names, parts @ ends, strict=True))
        raised = np.minimum((1 + _UNLIMITED + _AT_WHOLE) * levels - _UNLIMITED, 1)
        limits = {
            kpi: float(free[kpi] + up * (1 - free[kpi])) for kpi, up in zip(shares, raised, strict=True) if up > 0
        }
        jobs.append(OptimumJob(due, prices=steering_prices(space, weights), limits=limits, weights=weights))
    return jobs


def _linear(study: Study) -> list[str]:
    names = [name for name in study.spec.objectives if name not in study.spec.kpis]
    return [name for name in names if measure_of(name).kpi in LINEAR_KPIS][:_MOST_LINEAR] or ["cost"]


def steering_prices(space: Space, weights: Mapping[str, float]) -> list[float]:
    weights = {
        kpi: sum(weight for name, weight in weights.items() if measure_of(name).kpi == kpi) for kpi in LINEAR_KPIS
    }
    others = np.array([weights["co2"], weights["cexc"]]) * (space.usual_prices > 0)
    least = np.max(others / np.maximum(PURE * space.usual_prices, 1e-300))
    return [float(f"{price:.4g}") for price in others / (max(weights["cost"], least) or 1.0)]


def _lattice(count: int, dimensions: int) -> Array:
    """Evenly spread points in the unit cube: equal steps in the last dimension, irrational ones in the others."""
    steps = np.arange(count)[:, None] + 0.5
    return np.hstack([steps * np.sqrt([5.0, 8.0, 12.0, 28.0])[: dimensions - 1] / 2 % 1, steps / count])
