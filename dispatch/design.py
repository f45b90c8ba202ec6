"""A study with its sizes chosen: everything that is a number once the curves are read."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..study import Study
from ..study.components import Demand
from ..study.values import Array, Numbers, Value, resolve


@dataclass(frozen=True, eq=False)
class Design:
    study: Study
    sizes: Mapping[str, float]
    """The size bought of every plant, as `Study.all_sizes` gives it."""
    arrays: Mapping[str, Array]
    """The series: the study's, or those of its typical days."""
    yearly_hours: Array
    """The hours of a year that each step stands for."""

    @classmethod
    def of(cls, study: Study, chosen: Mapping[str, float]) -> "Design":
        return cls(study, study.all_sizes(chosen), study.arrays, study.yearly_hours)

    @property
    def steps(self) -> int:
        return len(self.yearly_hours)

    def capacity(self, name: str) -> float:
        return self.sizes[name] + self.study.plants[name].existing

    def value(self, value: Value, owner: str | None = None, size: float | None = None) -> Numbers:
        """A value's numbers, with curves read at the owner's capacity unless another size is given."""
        if isinstance(value, float):
            return value
        if owner not in self.study.plants:
            return resolve(value, self.arrays)
        # What is not built carries no flow, so any size at which its curves are defined will do.
        variable = self.study.design_variables.get(owner)
        size = (self.capacity(owner) if size is None else size) or (variable and variable.max) or 1.0
        return resolve(value, self.arrays, size / self.study.plants[owner].count)

    def demand(self, component: Demand) -> Numbers:
        profile = self.value(component.profile)
        if component.annual is None:
            return profile
        energy = float((resolve(component.profile, self.study.arrays) * self.study.yearly_hours).sum())
        return profile * (component.annual / energy if energy else 0.0)

    def exergy(self, bus: str, stated: Value | None = None, owner: str | None = None) -> Numbers:
        """Exergy per unit of energy: what a component states, or else its bus's."""
        return self.value(self.study.spec.buses[bus].exergy if stated is None else stated, owner)

    def yearly(self, power: Numbers) -> float:
        """The energy of a year."""
        return float((power * self.yearly_hours).sum())
