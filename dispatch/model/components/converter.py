"""A converter, as solph's Converter or, with a part-load efficiency, its OffsetConverter. With the sized flow x:

min_load * size * on[t] <= x[t] <= availability[t] * size * on[t]
flow[t] = ratio[t] * ((1 - offset) * x[t] + offset * size * on[t])

A plant of several switched units has a node for each block of them, and its flows are their sums.
"""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ....study.core.components import Converter
from ....study.core.inspection import counts_running, counts_starts, is_scheduled
from ....study.core.values import Array, Numbers, resolve
from ....study.enclosures.intervals import lower_end
from ....study.enclosures.value_ranges import enclose
from ..parameters import Design, at
from ..variables import Quantity
from .component_model import Bounds, ComponentModel, Entry, variable_cost
from .starts_and_ramps import add_ramp, add_starts, ramp_share
from .switched_units import UnitBlock, unit_blocks

if TYPE_CHECKING:
    from ..solph_system import SolphModel

_ANY_SIZE = 1e-9, 1e9


class ConverterModel(ComponentModel[Converter]):
    @cached_property
    def _blocks(self) -> list[UnitBlock]:
        return unit_blocks(self.spec, self.name, self.part)

    def upper_bounds(self, design: Design) -> Bounds:
        """With an offset, a flow is still linear in the load, and so highest at the most or at the least load."""
        name, part = self.name, self.part
        if not part.has_size:
            yield from ((flow, math.inf) for flow in self.flows)
            return
        capacity, most = design.capacity(name), np.maximum(design.availability(name), 1.0)
        for flow in self.flows:
            share = most
            if self._has_offset(flow):
                offset, least = self.offset(design), design.value(part.min_load, name)
                share = np.maximum((1 - offset) * most, (1 - offset) * least) + offset
            yield flow, capacity * share * design.ratio(name, flow.bus)
        if self._blocks:
            units = float(sum(block.count for block in self._blocks))
            yield from ((Quantity(kind, name), units) for kind in ("on", "start"))

    def entries(self, design: Design) -> Iterator[Entry]:
        name, part = self.name, self.part
        if part.start_cost != 0:
            rate = design.levelised("operation") * design.value(part.start_cost, name)
            yield Entry("cost", name, "operation", Quantity("start", name), rate)
        yield from variable_cost(design, part, self.flows[0])

    def add_nodes(self, model: "SolphModel") -> None:
        name, part = self.name, self.part
        if not part.has_size:
            self._add_node(model, name, self._unlimited_flow(model))
            return
        most, least = model.read(lambda design: design.availability(name)), model.value(part.min_load, name)
        if not self._blocks:
            self._add_node(model, name, model.flow(model.capacity(name), maximum=most))
        for block in self._blocks:
            capacity = block.capacity(model)
            if block.modular:
                one = model.read(block.unit_capacity) if block.follows_unit else capacity * (1 / block.count)
                sized = model.flow(1.0, switched=True, maximum=most * capacity, minimum=least * one)
            else:
                sized = model.flow(capacity, switched=True, maximum=most, minimum=least)
            self._add_node(model, block.label, sized)

    def add_constraints(self, model: "SolphModel") -> None:
        spec, name, part = self.spec, self.name, self.part
        scheduled, counted = is_scheduled(spec, name, part), counts_starts(spec, name)
        if part.ramp is not None and not self._blocks:
            add_ramp(model, name, part, self.flows[0], model.capacity(name))
        for label in [block.label for block in self._blocks] or [name]:
            self._tie_own_side(model, label)
        for block in self._blocks:
            if scheduled:
                add_starts(model, block.label, part, exact=counted)
            if part.ramp is not None:
                add_ramp(model, name, part, self.flows[0]._replace(name=block.label), block.capacity(model))
            if scheduled or counts_running(spec, name):  # what is not built does not run
                built = model.read(lambda design, block=block: float(block.units(design) > 0))
                on = model.variables[Quantity("on", block.label)]
                model.add_rows(f"components.{block.label}.built", lambda t, on=on, built=built: on[t] <= built)
        if len(self._blocks) > 1:
            self._add_totals(model)
            self._tie_units_to_size(model, scheduled)

    def results(self, design: Design, solved: Mapping[Quantity, Array], relaxed: bool) -> dict[Quantity, Array]:
        """`on` and `start` count units. Of a block that can run on one unit, the fewest that carry the load run."""
        name, values, zeros = self.name, super().results(design, solved, relaxed), np.zeros(design.steps)
        if not self._blocks:
            return values
        running = [self._running(design, solved, block) for block in self._blocks]
        values[Quantity("on", name)] = sum(running, zeros)
        if relaxed:
            values[Quantity("start", name)] = solved.get(Quantity("start", name), zeros)
        elif is_scheduled(self.spec, name, self.part):
            starts = (self._starts(on, block.units(design)) for on, block in zip(running, self._blocks, strict=True))
            values[Quantity("start", name)] = sum(starts, zeros)
        else:
            units = sum(block.units(design) for block in self._blocks)
            values[Quantity("start", name)] = self._starts(values[Quantity("on", name)], units)
        return values

    def hindrance(self, design: Design, solved: Mapping[Quantity, Array], step: int) -> str | None:
        name, part = self.name, self.part
        if not part.has_size or design.capacity(name) == 0:
            return None
        load, capacity = solved[self.flows[0]], design.capacity(name)
        if part.ramp is not None:
            binds = np.abs(load - np.roll(load, 1)) >= capacity * ramp_share(design, name, part) * (1 - 1e-6)
            binds[0] &= self.spec.time.cyclic
            if binds[step] or binds[(step + 1) % design.steps]:
                wraps = binds[0] and (binds[: step + 1].all() or binds[step + 1 :].all()) and not design.on_typical_days
                if wraps:
                    return "is held by its ramp from the last step to the first. Raise ramp, or set time.cyclic: false"
                return "is held by its ramp. Raise ramp, or add a storage"
        if part.min_load != 0 and load[step] < capacity * np.min(design.availability(name)) * (1 - 1e-6):
            rules = [key for key in ("min_load", "min_up_time", "min_down_time", "ramp") if getattr(part, key)]
            return f"is not at full load, and may be held by its {' or '.join(rules)}. Loosen that, or add a storage"
        return None

    def _add_node(self, model: "SolphModel", label: str, sized: Any) -> None:
        name, flows = self.name, self.flows
        edges = {flow._replace(name=label): sized if flow is flows[0] else model.flow() for flow in flows}
        node = model.add_node("Converter" if self.part.part_load_efficiency == 1 else "OffsetConverter", edges)
        for flow in flows[1:]:
            bus, ratio = model.buses[flow.bus], model.read(lambda design, bus=flow.bus: design.ratio(name, bus))
            if self._has_offset(flow):
                offset = model.read(self.offset)
                node.normed_offsets[bus] = ratio * offset
                ratio = ratio * (1 - offset)
            node.conversion_factors[bus] = ratio

    def _tie_own_side(self, model: "SolphModel", label: str) -> None:
        """solph's Converter ties two outputs only through an input, and the reverse. A ratio of zero cuts that tie."""
        name, part, (sized, *others) = self.name, self.part, self.flows
        beside = [flow for flow in others if flow.kind == sized.kind]
        if not beside or part.part_load_efficiency != 1:
            return
        opposite = part.inputs if sized.kind == "out" else part.outputs
        least = [lower_end(enclose(ratio, model.study.arrays, *_ANY_SIZE)) for ratio in opposite.values()]
        if np.all(sum(np.maximum(ratio, 0.0) for ratio in least) > 0):
            return
        load = model.variables[sized._replace(name=label)]
        for flow in beside:
            other = model.variables[flow._replace(name=label)]
            ratio = model.read(lambda design, bus=flow.bus: design.ratio(name, bus))
            model.add_rows(
                f"components.{label}.ratio[{flow.bus}]",
                lambda t, other=other, ratio=ratio: other[t] == at(ratio, t) * load[t],
            )

    def _unlimited_flow(self, model: "SolphModel") -> Any:
        """Like a converter with a size, it stands still while its sized flow has a ratio of zero."""
        ratio = (self.part.inputs | self.part.outputs)[self.part.sized_bus]
        if np.all(resolve(ratio, model.study.arrays) != 0):
            return model.flow()
        return model.flow(1.0, maximum=model.read(lambda d: np.where(d.availability(self.name) > 0, math.inf, 0.0)))

    def _add_totals(self, model: "SolphModel") -> None:
        """The plant's flows, starts and running units are the sums over its blocks."""
        totals = [*self.flows]
        if self.part.start_cost != 0 or counts_starts(self.spec, self.name):
            totals.append(Quantity("start", self.name))
        if counts_running(self.spec, self.name):
            totals.append(Quantity("on", self.name))
        for quantity in totals:
            total = model.add_variable(quantity)
            terms = [
                (
                    model.read(block.units) if quantity.kind == "on" else 1,
                    model.variables[quantity._replace(name=block.label)],
                )
                for block in self._blocks
            ]
            model.add_rows(
                self.key(f"total[{quantity.kind},{quantity.bus}]"),
                lambda t, total=total, terms=terms: total[t] == sum(factor * each[t] for factor, each in terms),
            )

    def _tie_units_to_size(self, model: "SolphModel", scheduled: bool) -> None:
        """What runs must be bought, and a scheduled unit only after those before it. For a free size."""
        blocks = [block for block in self._blocks if block.follows_unit and not block.modular]
        if not blocks:
            return
        bought = model.capacity(self.name) - self.part.existing
        terms = [(block.capacity(model), model.variables[Quantity("on", block.label)]) for block in blocks]
        model.add_rows(self.key("units_bought"), lambda t: sum(size * on[t] for size, on in terms) <= bought)
        for block, (size, on) in zip(blocks[1:], terms[1:], strict=True) if scheduled else ():
            needed = (block.first + 1) * size
            model.add_rows(f"components.{block.label}.bought", lambda t, needed=needed, on=on: needed * on[t] <= bought)

    def _running(self, design: Design, solved: Mapping[Quantity, Array], block: UnitBlock) -> Array:
        zeros, units = np.zeros(design.steps), block.units(design)
        if block.modular and units:
            load = solved.get(self.flows[0]._replace(name=block.label), zeros)
            most = block.unit_capacity(design) * design.value(self.part.availability, self.name)
            return np.clip(np.ceil(load / most - 1e-6), 0, units) + 0.0
        return np.round(solved.get(Quantity("on", block.label), zeros)) * units + 0.0

    def _starts(self, running: Array, units: float) -> Array:
        before = running[-1] if self.spec.time.cyclic else units * self.part.initially_on
        return np.maximum(np.diff(running, prepend=before), 0)

    def _has_offset(self, flow: Quantity) -> bool:
        return self.part.part_load_efficiency != 1 and flow.kind != self.flows[0].kind

    def offset(self, design: Design) -> Numbers:
        """Where the line through full and minimum load meets a load of zero, as a share of the flow at full load."""
        name, part = self.name, self.part
        load, efficiency = design.value(part.min_load, name), design.value(part.part_load_efficiency, name)
        at_min_load = load / efficiency if part.sized_bus in part.outputs else load * efficiency
        return (at_min_load - load) / (1 - load) if np.all(load < 1) else 0.0
