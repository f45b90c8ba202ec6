"""A storage, as solph's GenericStorage. With steps of h hours:

content[t] = (1 - loss)^h * content[t-1] + h * (charge_efficiency * in[t] - out[t] / discharge_efficiency)
min_level[t] * size <= content[t] <= max_level[t] * size        in[t], out[t] <= c_rate * size
"""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ....study.core.components import Storage
from ....study.core.values import Array, Numbers
from ..parameters import Design, at
from ..variables import Quantity
from .component_model import NOISE, Bounds, ComponentModel, Entry, variable_cost, without_noise

if TYPE_CHECKING:
    from ..solph_system import SolphModel


class StorageModel(ComponentModel[Storage]):
    def upper_bounds(self, design: Design) -> Bounds:
        capacity = design.capacity(self.name)
        yield from ((flow, capacity * design.storage_rate(self.name, flow.kind == "in")) for flow in self.flows)
        yield Quantity("content", self.name), capacity

    def entries(self, design: Design) -> Iterator[Entry]:
        yield from variable_cost(design, self.part, self.flows[0])
        if settled := design.settlement.get(self.name):
            yield Entry("cost", self.name, "demand", None, settled["cost"])
            yield Entry("co2", self.name, "import", None, settled["co2"])
            yield Entry("cexc", self.name, "import", None, settled["cexc"])

    def add_nodes(self, model: "SolphModel") -> None:
        name, part, size = self.name, self.part, model.capacity(self.name)
        limited = {
            flow: model.flow(size, maximum=model.read(lambda d, flow=flow: d.storage_rate(name, flow.kind == "in")))
            for flow in self.flows
        }
        node = model.add_node("GenericStorage", limited, nominal_capacity=1.0, balanced=True)
        node.nominal_storage_capacity = size
        node.inflow_conversion_factor = model.value(part.charge_efficiency, name)
        node.outflow_conversion_factor = model.value(part.discharge_efficiency, name)
        if self.spec.time.cyclic:
            node.loss_rate = model.value(part.loss_per_hour, name)
        else:  # the first step loses all that the last one left, and gains what is left of the initial content
            node.loss_rate = model.read(lambda d: np.maximum(d.value(part.loss_per_hour, name), d.in_steps(slice(1))))
            node.fixed_losses_relative = model.read(lambda design: -self._initial_gain(design))

    def add_constraints(self, model: "SolphModel") -> None:
        part, size = self.part, model.capacity(self.name)
        if part.has_levels:
            low, high = (model.read(lambda design, side=side: self._levels(design)[side]) for side in (0, 1))
            for t, content in enumerate(model.variables[Quantity("content", self.name)]):
                content.bounds = size * at(low, t), size * at(high, t)

    def results(self, design: Design, solved: Mapping[Quantity, Array], relaxed: bool) -> dict[Quantity, Array]:
        content = Quantity("content", self.name)
        return super().results(design, solved, relaxed) | {content: without_noise(solved.get(content), design)}

    def contradiction(self, design: Design) -> str | None:
        """Follows the fullest and the emptiest that it can be. A free cycle starts from any level, and goes twice."""
        name, part, hours = self.name, self.part, self.spec.time.step_hours
        if design.capacity(name) == 0 or design.on_typical_days:
            return None
        gain = hours * design.storage_rate(name, True) * design.value(part.charge_efficiency, name)
        drop = hours * design.storage_rate(name, False) / design.value(part.discharge_efficiency, name)
        steps = np.array(
            np.broadcast_arrays(self._kept(design), gain, drop, *self._levels(design), design.yearly_hours)
        )
        free = self.spec.time.cyclic and part.initial_level is None
        emptiest, fullest = (0.0, 1.0) if free else (part.initial_level or 0.0,) * 2
        for t, (kept, gain, drop, low, high, _) in [*enumerate(steps.T.tolist())] * (1 + free):
            emptiest, fullest = max(kept * emptiest - drop, low), min(kept * fullest + gain, high)
            if emptiest > fullest + NOISE:
                level, most = (low, fullest) if fullest < low else (high, emptiest)
                return (
                    f"cannot get to a level of {level:.3g} in the step at {design.study.index[t]:%Y-%m-%d %H:%M}, "
                    f"only to {most:.3g}. Raise c_rate, or change min_level, max_level or initial_level."
                )
        return None

    def hindrance(self, design: Design, solved: Mapping[Quantity, Array], step: int) -> str | None:
        if design.capacity(self.name) > 0 and np.any(self._levels(design)[0] > 0):
            return "must be charged to its min_level or initial_level, which may be the cause"
        return None

    def _levels(self, design: Design) -> tuple[Numbers, Numbers]:
        """The least and the most content, as shares. A cycle that begins at a given level ends there."""
        part = self.part
        low, high = design.value(part.min_level, self.name), design.value(part.max_level, self.name)
        if part.initial_level is None or not self.spec.time.cyclic:
            return low, high
        last = design.in_steps(slice(-1, None)) > 0
        return np.where(last, np.maximum(part.initial_level, low), low), np.where(
            last, np.minimum(part.initial_level, high), high
        )

    def _kept(self, design: Design) -> Numbers:
        return (1 - design.value(self.part.loss_per_hour, self.name)) ** self.spec.time.step_hours

    def _initial_gain(self, design: Design) -> Array:
        """Per hour, as a share of the size."""
        left = (self.part.initial_level or 0.0) * self._kept(design)
        return design.in_steps(slice(1)) * left / self.spec.time.step_hours
