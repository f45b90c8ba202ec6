"""A study with its sizes chosen: everything that is a number once the curves are read."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ...study import Study
from ...study.core.components import Converter, Demand, Storage
from ...study.core.constraints import Term
from ...study.core.inspection import sized_variables
from ...study.core.values import Array, Numbers, Value, resolve

Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class Design:
    study: Study
    sizes: Mapping[str, float]
    """The size bought of every plant, as `Study.all_sizes` gives it."""
    arrays: Mapping[str, Array]
    """The series: the study's, those of its typical days, or what a plan sees of a window."""
    yearly_hours: Array
    """The hours of a year that each step stands for."""
    curves_at: Mapping[str, float] | None = None
    """The sizes at which curves are read, where they differ from `sizes`."""
    day_order: tuple[int, ...] | None = None
    """On typical days: for each day of the horizon, the number of the day that stands for it."""
    bound_widening: float = 1.0
    """A factor on the bounds that are assumed for flows which the study does not limit."""
    window: slice | None = None
    """The steps of the horizon that it covers, where it is a part of it. The horizon must be open."""
    settlement: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """After a replay: by storage, the yearly cost, CO2, CExC and electricity of refilling what it lacks at the end."""

    @classmethod
    def of(cls, study: Study, chosen: Mapping[str, float]) -> "Design":
        return cls(study, study.all_sizes(chosen), study.arrays, study.yearly_hours)

    @property
    def steps(self) -> int:
        return len(self.yearly_hours)

    @property
    def on_typical_days(self) -> bool:
        return self.window is None and self.steps != self.study.spec.time.steps

    def from_horizon(self, numbers: Array) -> Array:
        """For each of the design's steps, the mean over the steps of the horizon that it stands for."""
        if self.window is not None:
            return numbers[self.window]
        if not self.on_typical_days:
            return numbers
        if self.day_order is None:
            return np.full(self.steps, numbers.mean())
        order = np.array(self.day_order)
        days = np.zeros((order.max() + 1, len(numbers) // len(order)))
        np.add.at(days, order, numbers.reshape(len(order), -1))
        return (days / np.bincount(order)[:, None]).ravel()

    def in_steps(self, steps: slice) -> Array:
        """1 in these steps of the horizon, and 0 elsewhere. Typical days have no first or last step."""
        if self.on_typical_days:
            return np.zeros(self.steps)
        mask = np.zeros(self.study.spec.time.steps)
        mask[steps] = 1.0
        return self.from_horizon(mask)

    def derived(self, compute: Callable[["Design"], Derived]) -> Derived:
        """A cached property that a later module defines: computed once, and kept as long as the design."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        return self._derived[compute]

    @cached_property
    def _derived(self) -> dict[Any, Any]:
        return {}

    def levelised(self, group: Any) -> float:
        """What one unit of a group's yearly cost adds to the annuity."""
        return self.study.spec.economics.levelising_factor(group)

    def capacity(self, name: str) -> float:
        return self.sizes[name] + self.study.plants[name].existing

    def value(self, value: Value, owner: str | None = None, size: float | None = None) -> Numbers:
        """A value's numbers, with curves read at the owner's capacity unless another size is given."""
        if isinstance(value, float):
            return value
        if owner not in self.study.plants:
            return resolve(value, self.arrays)
        # What is not built carries no flow and its variables are zero, so any size at which its curves exist will do.
        plant, variable = self.study.plants[owner], self.study.design_variables.get(owner)
        if size is None:
            size = (self.curves_at or self.sizes)[owner] + plant.existing
        return resolve(value, self.arrays, (size or (variable and variable.max) or 1.0) / plant.count)

    def ratio(self, name: str, bus: str) -> Numbers:
        """A converter's flow at this bus for one unit of its sized flow, at full load."""
        converter = self.study.spec.components[name]
        assert isinstance(converter, Converter)
        ratios = converter.inputs | converter.outputs
        sized = self.value(ratios[converter.sized_bus], name)
        return self.value(ratios[bus], name) / (sized + (sized == 0))

    def availability(self, name: str) -> Numbers:
        """The share of a converter's size that can be used: none while its sized flow has a ratio of zero."""
        converter = self.study.spec.components[name]
        assert isinstance(converter, Converter)
        sized = self.value((converter.inputs | converter.outputs)[converter.sized_bus], name)
        return self.value(converter.availability, name) * (sized != 0)

    def storage_rate(self, name: str, charging: bool) -> Numbers:
        """The highest power at the bus per unit of size. Since a step goes one way, it can fill or empty at most."""
        storage, hours = self.study.spec.components[name], self.study.spec.time.step_hours
        assert isinstance(storage, Storage)
        if charging:
            rate = 1 / (hours * self.value(storage.charge_efficiency, name))
        else:
            rate = self.value(storage.discharge_efficiency, name) / hours
        return rate if storage.c_rate is None else np.minimum(rate, self.value(storage.c_rate, name))

    @cached_property
    def sized_variables(self) -> dict[str, str]:
        return sized_variables(self.study.spec)

    def variable_bounds(self, name: str) -> tuple[Numbers, Numbers]:
        """A variable that reads curves is zero while there is no plant at whose size to read them."""
        variable, plant = self.study.spec.variables[name], self.sized_variables.get(name)
        if plant is not None and self.capacity(plant) == 0:
            return 0.0, 0.0
        low = -math.inf if variable.min is None else self.value(variable.min, variable.size_of)
        high = math.inf if variable.max is None else self.value(variable.max, variable.size_of)
        return low, high

    def factor(self, term: Term) -> Numbers:
        variable = self.study.spec.variables[term.variable] if term.variable else None
        return self.value(term.factor, variable.size_of if variable else term.name)

    def demand(self, component: Demand) -> Numbers:
        profile = self.value(component.profile)
        if component.annual is None:
            return profile
        energy = float((resolve(component.profile, self.study.arrays) * self.study.yearly_hours).sum())
        return profile * (component.annual / energy if energy else 0.0)

    def flexible_demand(self, component: Demand) -> Numbers:
        """The part of the load that may be served in another step."""
        if component.shift is None:
            return 0.0
        return np.minimum(self.demand(component), self.value(component.shift.max_power))

    def exergy(self, bus: str, stated: Value | None = None, owner: str | None = None) -> Numbers:
        """Exergy per unit of energy: what a component states, or else its bus's."""
        return self.value(self.study.spec.buses[bus].exergy if stated is None else stated, owner)

    def yearly(self, power: Numbers) -> float:
        """The energy of a year."""
        return float((power * self.yearly_hours).sum())


def at(parameter: object, t: int) -> Any:
    """A parameter in one step. A number or a symbol stands for all steps."""
    return float(parameter[t]) if isinstance(parameter, np.ndarray) and parameter.ndim else parameter
