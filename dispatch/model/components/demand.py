"""A demand: flow[t] = profile[t], unless load may be shifted.

The flexible part of the load is f[t] = min(profile[t], max_power[t]). If it is served in the order in which it falls
due, then none is more than W steps late or early exactly if, with steps of h hours:

    backlog[t] = backlog[t-1] + h * (profile[t] - flow[t])
    profile[t] - f[t] <= flow[t] <= profile[t] + max_power[t]
    -h * sum of f over the next W steps <= backlog[t] <= h * sum of f over the last W steps
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ....study.core.components import Demand
from ....study.core.values import Array, Numbers
from ..parameters import Design, at
from ..variables import Quantity
from .component_model import Bounds, ComponentModel, Entry

if TYPE_CHECKING:
    from ..solph_system import SolphModel


class DemandModel(ComponentModel[Demand]):
    def upper_bounds(self, design: Design) -> Bounds:
        yield self.flows[0], self._highest(design)

    def entries(self, design: Design) -> Iterator[Entry]:
        yield Entry("cexc", self.name, "load", self.flows[0], -design.exergy(self.part.bus, self.part.exergy))

    def add_nodes(self, model: "SolphModel") -> None:
        part = self.part
        if part.shift is None:
            flow = model.flow(1.0, fix=model.read(lambda design: design.demand(part)))
        else:
            lowest = model.read(lambda design: design.demand(part) - design.flexible_demand(part))
            flow = model.flow(1.0, minimum=lowest, maximum=model.read(self._highest))
        model.add_node("Sink", {self.flows[0]: flow})

    def add_constraints(self, model: "SolphModel") -> None:
        if (shift := self.part.shift) is None:
            return
        time, flow = self.spec.time, model.variables[self.flows[0]]
        window = min(math.floor(shift.within / time.step_hours + 1e-9), time.steps)
        profile = model.read(lambda design: design.demand(self.part))
        early = model.read(lambda design: -self._due(design, window, ahead=True))
        late = model.read(lambda design: self._due(design, window, ahead=False))
        backlog = model.add_variable(Quantity("backlog", self.name), early, late)
        model.add_rows(
            self.key("shift"), lambda t: backlog[t] == backlog[t - 1] + time.step_hours * (at(profile, t) - flow[t])
        )

    def _highest(self, design: Design) -> Numbers:
        demand, shift = design.demand(self.part), self.part.shift
        return demand if shift is None else demand + design.value(shift.max_power)

    def _due(self, design: Design, window: int, ahead: bool) -> Array:
        """The flexible energy of the next or the last steps. An open horizon, or its window, ends with no backlog."""
        time = self.spec.time
        cycle = round(24 / time.step_hours) if design.on_typical_days else design.steps
        flexible = (np.zeros(design.steps) + design.flexible_demand(self.part)).reshape(-1, cycle)
        rounds, rest = divmod(window, cycle)
        summed = np.cumsum(np.tile(flexible, 2), axis=1)
        first = np.arange(cycle) + (0 if ahead else cycle - rest)
        due = summed[:, first + rest] - summed[:, first] + rounds * flexible.sum(axis=1, keepdims=True)
        due = time.step_hours * due.ravel()
        if not (time.cyclic or design.on_typical_days):
            due[-1] = 0.0
        return due
