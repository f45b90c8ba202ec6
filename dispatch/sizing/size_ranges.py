"""Which sizes can be built, and what to do with a `max` that only stands for "no limit".

A size's `max` is the big-M of its fixed cost and of its on/off decisions. One of 1e9 beside loads of 10 lets a binary
of 1e-8 buy the plant, and one of 1e15 is refused by HiGHS. So the search keeps to narrower ranges, and one LP without
binaries then bounds all designs beyond them.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...study import Study
from ...study.core.components import Demand, Storage
from ...study.core.sizes import SizeRange
from ...study.core.spec import Spec
from ..compiler.program import Program
from ..model.parameters import Design

_OUT_OF_SCALE = 1e5  # times the peak demand. A storage for a whole year is a tenth of this
NARROWED_RANGE = 1e3
"""The multiple of the peak demand that is searched instead, and the factor by which it widens where it is reached."""
_NEGLIGIBLE = 1e-7  # a size below this share of its range, or of the peak demand, is the solver's noise


def free_sizes(study: Study) -> list[str]:
    return [name for name, size in study.design_variables.items() if size.min < size.max]


def largest_size(allowed: SizeRange) -> float:
    return (allowed.choices or [allowed.max])[-1]


def size_factors(study: Study) -> dict[str, dict[str, float]]:
    """For each plant that follows free sizes, by how much it grows with a unit of each."""
    nothing = dict.fromkeys(free_sizes(study), 0.0)
    unbuilt = study.all_sizes(nothing)
    factors: dict[str, dict[str, float]] = {}
    for name in nothing:
        for plant, size in study.all_sizes(nothing | {name: 1.0}).items():
            if size != unbuilt[plant]:
                factors.setdefault(plant, {})[name] = size - unbuilt[plant]
    return factors


def sizes_of_storages(study: Study) -> set[str]:
    """The free sizes that a storage follows."""
    names = set()
    for case in study.cases:
        for plant, factors in size_factors(case.study).items():
            if isinstance(case.study.plants[plant], Storage):
                names.update(factors)
    return names


def usual_size(study: Study) -> float:
    """The scale of the study: its peak demand, or else its largest given power or its narrowest range."""
    return max(_usual_size_of_case(case.study) for case in study.cases)


def _usual_size_of_case(study: Study) -> float:
    design, parts = Design.of(study, {}), study.spec.components.values()
    peak = sum(float(np.max(design.demand(part))) for part in parts if isinstance(part, Demand))
    powers = [power for part in parts if isinstance(power := getattr(part, "max_power", None), float)]
    given = max([0.0, *powers, *map(design.capacity, study.plants)])
    return peak or given or min([1e3, *(size.max for size in study.design_variables.values() if size.max)])


class BuildableSizes:
    def __init__(self, study: Study) -> None:
        self._ranges, usual = study.design_variables, usual_size(study)
        self._noise = {name: _NEGLIGIBLE * min(size.max, usual) for name, size in self._ranges.items()}

    def at_least(self, name: str, size: float) -> float:
        """The least size that can be built and is not below this one, short of the solver's noise."""
        allowed, noise = self._ranges[name], self._noise[name]
        if size <= noise and allowed.min == 0:
            return 0.0
        if choices := allowed.choices:
            return next((choice for choice in choices if choice >= size * (1 - 1e-7) - noise), choices[-1])
        return min(max(size, allowed.least_built), allowed.max)

    def of(self, sizes: Mapping[str, float]) -> dict[str, float]:
        return {name: self.at_least(name, size) for name, size in sizes.items()}


def narrowed_maxima(study: Study) -> dict[str, float]:
    """A smaller `max` for each continuous size whose own is out of scale."""
    usual, maxima = usual_size(study), {}
    for name, size in study.design_variables.items():
        scale = max(usual, size.least_built)
        if size.max > _OUT_OF_SCALE * scale and not size.choices:
            maxima[name] = NARROWED_RANGE * scale
    return maxima


def with_maxima(study: Study, maxima: Mapping[str, float]) -> Study:
    def narrowed(spec: Spec) -> Spec:
        components = dict(spec.components)
        for name in maxima.keys() & components.keys():
            size = study.design_variables[name].model_copy(update={"max": maxima[name]})
            components[name] = components[name].model_copy(update={"size": size})
        return spec.model_copy(update={"components": components})

    return study.changed(narrowed) if maxima else study


def without_huge_numbers(program: Program, huge: float) -> Program:
    """A relaxation: without the bounds beyond `huge`, and without the rows that hold such a big-M."""
    entries = program.matrix.tocoo()
    free = np.zeros(len(program.row_lower), bool)
    free[entries.row[(np.abs(entries.data) > huge) & (program.row_step[entries.row] >= 0)]] = True
    matrix = program.matrix.copy()
    matrix.data[np.repeat(free, np.diff(matrix.indptr))] = 0.0
    matrix.eliminate_zeros()
    return replace(
        program,
        matrix=matrix,
        upper=np.where((program.upper > huge) & (program.column_step >= 0), math.inf, program.upper),
        row_lower=np.where(free, -math.inf, program.row_lower),
        row_upper=np.where(free, math.inf, program.row_upper),
    )
