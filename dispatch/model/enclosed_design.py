"""A design whose curves are read over whole ranges of sizes, so that the model's numbers become intervals."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...study.core.components import Converter
from ...study.core.constraints import Term
from ...study.core.values import Numbers, Value
from ...study.enclosures.intervals import Interval, NoEnclosureError, between, hull, lower_end, upper_end
from ...study.enclosures.value_ranges import enclose
from .ledger import ledger, yearly_rate
from .objective import Objective
from .parameters import Design
from .variables import Quantity

_LEAST_RATIO = 1e-12  # stands for a ratio of a sized flow that comes as near to zero as it likes


@dataclass(frozen=True, eq=False)
class EnclosedDesign(Design):
    """What it returns as `Numbers` may be an `Interval`, which holds the number at every size in the ranges."""

    capacity_ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """By plant, the least capacity above zero and the largest. A plant that cannot be built has none."""
    may_be_unbuilt: frozenset[str] = frozenset()

    @classmethod
    def around(
        cls, design: Design, capacity_ranges: Mapping[str, tuple[float, float]], may_be_unbuilt: frozenset[str]
    ) -> Self:
        own = {each.name: getattr(design, each.name) for each in fields(Design)}
        return cls(**own, capacity_ranges=capacity_ranges, may_be_unbuilt=may_be_unbuilt)

    def value(self, value: Value, owner: str | None = None, size: float | None = None) -> Any:
        if isinstance(value, float | str) or size is not None or owner is None or owner not in self.capacity_ranges:
            return super().value(value, owner, size)
        low, high = self.capacity_ranges[owner]
        count = self.study.plants[owner].count
        return enclose(value, self.arrays, low / count, high / count)

    def ratio(self, name: str, bus: str) -> Any:
        """At a size at which the sized flow has a ratio of zero, nothing flows, and any ratio will do."""
        sized, converter = self._sized_ratio(name), self._converter(name)
        if not isinstance(sized, Interval):
            return super().ratio(name, bus)
        if bus == converter.sized_bus:
            return 1.0
        runs = sized.high > 0
        divisor = between(np.where(runs, np.maximum(sized.low, _LEAST_RATIO), 1.0), np.where(runs, sized.high, 1.0))
        return self.value((converter.inputs | converter.outputs)[bus], name) / divisor

    def availability(self, name: str) -> Any:
        sized = self._sized_ratio(name)
        if not isinstance(sized, Interval):
            return super().availability(name)
        runs = between(np.where(sized.low > 0, 1.0, 0.0), np.where(sized.high > 0, 1.0, 0.0))
        return self.value(self._converter(name).availability, name) * runs

    def variable_bounds(self, name: str) -> tuple[Any, Any]:
        low, high = super().variable_bounds(name)
        plant = self.sized_variables.get(name)
        if plant not in self.may_be_unbuilt:
            return low, high
        if plant not in self.capacity_ranges:
            return 0.0, 0.0
        return lower_end(hull(low, 0.0)), upper_end(hull(high, 0.0))

    def priced_like(self, objective: Objective) -> Objective:
        """The objective of a design within the ranges, in the same units, but with the rates of all of them."""
        rates: dict[Quantity, Numbers] = defaultdict(float)
        for entry in ledger(self):
            if entry.quantity is None and isinstance(entry.rate, Interval):
                raise NoEnclosureError("a yearly amount follows a curve that steers the operation")
            if entry.quantity is not None and (isinstance(entry.rate, Interval) or np.any(entry.rate)):
                weight = objective.weights.get(entry.kpi, 0.0)
                rates[entry.quantity] = rates[entry.quantity] + weight * yearly_rate(entry, self)
        return replace(objective, rates=dict(rates))

    def _converter(self, name: str) -> Converter:
        converter = self.study.spec.components[name]
        assert isinstance(converter, Converter)
        return converter

    def _sized_ratio(self, name: str) -> Any:
        converter = self._converter(name)
        return self.value((converter.inputs | converter.outputs)[converter.sized_bus], name)


@dataclass(frozen=True, eq=False)
class FavourableDesign(EnclosedDesign):
    """Plain numbers again: each plant gives the most and takes the least that any of its sizes would.

    Whatever keeps a rule of backup at some size in the ranges, keeps it with these.
    """

    @cached_property
    def _enclosed(self) -> EnclosedDesign:
        return EnclosedDesign.around(self, self.capacity_ranges, self.may_be_unbuilt)

    def value(self, value: Value, owner: str | None = None, size: float | None = None) -> Numbers:
        return upper_end(self._enclosed.value(value, owner, size))

    def ratio(self, name: str, bus: str) -> Numbers:
        end = upper_end if bus in self._converter(name).outputs else lower_end
        return end(self._enclosed.ratio(name, bus))

    def availability(self, name: str) -> Numbers:
        return upper_end(self._enclosed.availability(name))

    def factor(self, term: Term) -> Numbers:
        if isinstance(factor := self._enclosed.factor(term), Interval):
            raise NoEnclosureError("either end of a rule's factor may be the favourable one")
        return factor
