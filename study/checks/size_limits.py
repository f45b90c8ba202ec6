"""Where designs press against the limits that their study sets on sizes."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from ..core.constraints import Constraint
from ..core.sizes import PooledSize
from ..core.study import Study
from ..core.values import Array

_NEAR = 0.01  # of the range


class Binding(NamedTuple):
    name: str
    """Of a design variable, or of a constraint on sizes."""
    kind: Literal["largest", "least", "shared"]
    limit: float


def limits_reached(study: Study, sizes: Mapping[str, float]) -> list[Binding]:
    """A vintage that `sizes` leaves out, as each scenario chooses its own, counts as 0."""
    columns = {name: np.array([sizes.get(name, 0.0)]) for name in study.design_variables}
    return [binding for binding, reached in size_limits(study, columns, 1) if reached[0]]


def size_limits(study: Study, sizes: Mapping[str, Array], count: int) -> Iterator[tuple[Binding, np.ndarray]]:
    """Each limit, and which of `count` designs reach it. `sizes` has their values of each design variable."""
    if len(study.periods) > 1:
        yield from _pathway_limits(study, sizes, count)
        return
    for name, span in study.design_variables.items():
        choices = span.choices or [span.least_built, span.max]
        least, largest = choices[0], choices[-1]
        margin = _NEAR * (largest - least)
        if least == largest:
            continue  # a choice of yes or no
        yield Binding(name, "largest", largest), sizes[name] >= largest - margin
        if span.min > 0:
            yield Binding(name, "least", least), sizes[name] <= least + margin
    yield from _shared_limits(next(iter(study.periods.values()), study), sizes, count)


def _pathway_limits(study: Study, sizes: Mapping[str, Array], count: int) -> Iterator[tuple[Binding, np.ndarray]]:
    """A plant's `max` is a rule on its vintages together. A limit counts as reached if it is in any period."""
    found: dict[Binding, np.ndarray] = {}
    for period in study.periods.values():
        for binding, reached in _shared_limits(period, sizes, count):
            if (plant := binding.name.removesuffix(".size.max")) != binding.name:
                binding = Binding(plant, "largest", binding.limit)
            found[binding] = found.get(binding, False) | reached
    yield from found.items()


def _shared_limits(study: Study, sizes: Mapping[str, Array], count: int) -> Iterator[tuple[Binding, np.ndarray]]:
    for name, constraint in study.spec.constraints.items():
        if constraint.per == "design" and isinstance(constraint.max, float) and constraint.max > 0:
            used = _used(study, constraint, sizes, count)
            if used is not None:
                yield Binding(name, "shared", constraint.max), used >= (1 - _NEAR) * constraint.max


def _used(study: Study, constraint: Constraint, sizes: Mapping[str, Array], count: int) -> Array | None:
    """The sum of a constraint's terms, where it is a plain weighted sum of sizes."""
    total = np.zeros(count)
    for term in constraint.terms:
        plant = study.plants[term.name]
        size = sizes.get(term.name, plant.size or 0.0)
        if isinstance(size, PooledSize):
            unchosen = study.all_sizes({})
            size = sum((sizes.get(vintage, unchosen[vintage]) for vintage in size.vintages), 0.0)
        if not (isinstance(term.factor, float) and isinstance(size, float | np.ndarray)):
            return None
        total += term.factor * (size + plant.existing)
    return total
