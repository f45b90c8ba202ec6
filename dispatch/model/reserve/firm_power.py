"""The power that a bus can count on in each step, as a function of the plants' capacities.

Converters, imports and links count. Renewables and storages do not, as they may have nothing to give, and nor does a
link that only they feed. Buses that feed the bus without a limit, as hotter levels do, are part of it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ....study.core.components import Component, Converter, Demand, Import, Link, Renewable, Storage
from ....study.core.sizes import TiedSize
from ....study.core.values import Array, Numbers
from ..parameters import Design
from .shared_sources import Capacities, LinearPower, Mode, joint_output, quotient

_THERMAL_SOURCES = ("heat", "ambient_heat", "waste_heat")
"""On these carriers, the ground and its stores are what a heat pump is meant to rely on."""


@dataclass(frozen=True)
class FirmPower:
    demand: Array
    """Of the bus and of those that are part of it."""
    load: Array
    """The same, with the bus's `design_load` in the steps of the highest demand."""
    suppliers: list[str]
    """What may fail."""
    groups: list[list[LinearPower]]
    """The power is the sum over the groups of the least in each."""

    def at(self, capacities: Capacities) -> Array:
        total = np.zeros(len(self.load))
        for group in self.groups:
            total += reduce(np.minimum, (bound.at(capacities) for bound in group))
        return total


class Supplies:
    """Finds what feeds the buses of one design, on the study's own steps."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._spec = design.study.spec
        self._at_bus: dict[str, dict[str, Component]] = defaultdict(dict)
        for name, part in self._spec.components.items():
            for _, bus in part.ports:
                self._at_bus[bus][name] = part
        self._families = {bus: family for family in self._spec.topology.heat_levels.values() for bus in family}

    def has_load(self, bus: str) -> bool:
        """A demand that is part of a link to its bus, as the trips of vehicles are, is that plant's own affair."""
        parts = self._at_bus[bus]
        demands = [part for part in parts.values() if isinstance(part, Demand)]
        return any(not isinstance(parts.get(demand.part_of or ""), Link) for demand in demands)

    def firm_power(self, bus: str, least: Capacities, most: Capacities) -> FirmPower:
        """Holds for all capacities from `least` to `most`."""
        reach = self._feeding_buses(bus)
        parts = {name: part for member in reach for name, part in self._at_bus[member].items()}
        demand = np.zeros(self._design.steps)
        for part in parts.values():
            if isinstance(part, Demand):
                demand += reach[part.bus] * self._design.demand(part)
        at_peak = demand >= demand.max() * (1 - 1e-12)
        load = np.maximum(demand, at_peak * (self._spec.buses[bus].design_load or 0.0))
        peak = float(load.max())
        modes: dict[str, list[Mode]] = defaultdict(list)
        limits: dict[str, LinearPower | None] = {}
        preheating = self._preheating(parts)
        for name, part in parts.items():
            if self._passes_on(part):
                continue
            if isinstance(part, Converter):
                for owner, mode in self._converter_modes(name, part, reach, peak):
                    for rule, (share, preheaters) in preheating.items():
                        if name in preheaters:
                            mode.draws[rule] = mode.gain
                            limits[rule] = LinearPower(share * load, {})
                    modes[owner].append(mode)
                    limits |= {source: self._source_limit(source) for source in mode.draws if source not in limits}
            elif isinstance(part, Import | Link):
                gain = self._carried(name, part, reach)
                limit = math.inf if part.max_power is None else self._design.value(part.max_power, name)
                if name not in self._design.study.plants:
                    modes[name].append(
                        Mode(np.where(gain > 0, peak, 0.0) if part.max_power is None else gain * limit, {})
                    )
                else:
                    modes[name].append(Mode(gain, {f"{name} max_power": 1.0}))
                    limits[f"{name} max_power"] = None if part.max_power is None else LinearPower(limit, {})
        modes = {name: own for name, own in modes.items() if any(np.any(mode.gain > 0) for mode in own)}
        return FirmPower(demand, load, list(modes), joint_output(modes, limits, least, most))

    def _preheating(self, parts: dict[str, Component]) -> dict[str, tuple[Numbers, set[str]]]:
        """For each rule on heat pumps that only preheat: the share of the load that they can give, and their names."""
        found = {}
        for name, rule in self._spec.constraints.items():
            if name.endswith(".preheat"):
                factors = {term.name: self._design.factor(term) for term in rule.terms}
                preheaters = {plant for plant, factor in factors.items() if np.max(factor) > 0 and plant in parts}
                if preheaters:
                    found[name] = (1 - factors[min(preheaters)], preheaters)
        return found

    def _converter_modes(
        self, name: str, part: Converter, reach: dict[str, Numbers], peak: float
    ) -> Iterator[tuple[str, Mode]]:
        """Each with the plant whose capacity it uses."""
        design = self._design
        gain, draws = self._conversion(name, part, reach)
        available = design.availability(name)
        if not part.has_size:
            share = quotient(np.where(available > 0, peak, 0.0), gain)
            yield name, _scaled(gain, draws, share)
        elif isinstance(part.size, TiedSize) and part.size.of == part.part_of:
            available = np.minimum(available, self._shared_availability(part.size.of))
            yield part.size.of, _scaled(gain, draws, available * part.size.factor)
        elif feeders := self._own_feeders(name, part):
            for feeder_name, feeder in feeders.items():
                own_draws = {bus: design.ratio(feeder_name, bus) for bus in feeder.inputs}
                yield name, _scaled(gain, own_draws, np.minimum(available, design.availability(feeder_name)))
        else:
            yield name, _scaled(gain, draws, available)

    def _conversion(self, name: str, part: Converter, reach: dict[str, Numbers]) -> tuple[Numbers, dict[str, Numbers]]:
        """For a unit of its sized flow: the new power that arrives, and what it draws from other buses."""
        gain: Numbers = 0.0
        draws = {}
        for bus in part.outputs:
            gain = gain + reach.get(bus, 0.0) * self._design.ratio(name, bus)
        for bus in part.inputs:
            ratio = self._design.ratio(name, bus)
            if bus in reach:
                gain = gain - reach[bus] * ratio
            elif any(output in self._families.get(bus, ()) for output in part.outputs):
                gain = gain - ratio  # water that another plant had to preheat
            else:
                draws[bus] = ratio
        return np.maximum(gain, 0.0), draws

    def _shared_availability(self, plant: str) -> Numbers:
        """That of a heat pump with several modes stands in the rule by which they share its size."""
        rule = self._spec.constraints.get(f"{plant}.size")
        terms = [term for term in rule.terms if term.size == plant] if rule else []
        return -self._design.factor(terms[0]) if terms else 1.0

    def _own_feeders(self, name: str, part: Converter) -> dict[str, Converter]:
        """The modes of a heat pump that feed its condenser."""
        others = (item for bus in part.inputs for item in self._at_bus[bus].items())
        return {
            key: other
            for key, other in others
            if isinstance(other, Converter)
            and other.size == TiedSize(of=name)
            and other.outputs.keys() == part.inputs.keys()
        }

    def _source_limit(self, bus: str) -> LinearPower | None:
        """What a bus can give to plants beyond its own demands. None if there is no limit."""
        design = self._design
        is_thermal = self._spec.buses[bus].carrier in _THERMAL_SOURCES
        constant: Numbers = 0.0
        factors: dict[str, Numbers] = {}
        for name, part in self._at_bus[bus].items():
            if isinstance(part, Demand):
                constant = constant - design.demand(part) + design.flexible_demand(part)
            elif ("out", bus) not in part.ports or (isinstance(part, Renewable | Storage) and not is_thermal):
                continue
            elif isinstance(part, Import | Link):
                efficiency = design.value(part.efficiency, name) if isinstance(part, Link) else 1.0
                if name in design.study.plants:
                    factors[name] = efficiency
                elif part.max_power is not None:
                    constant = constant + efficiency * design.value(part.max_power, name)
                else:
                    return None
            elif name not in design.study.plants:
                return None
            elif isinstance(part, Renewable):
                factors[name] = design.value(part.profile, name)
            elif isinstance(part, Storage):
                factors[name] = design.storage_rate(name, charging=False)
            elif not self._charges_store(part):
                factors[name] = design.ratio(name, bus) * design.availability(name)
        return LinearPower(np.maximum(constant, 0.0), factors)

    def _charges_store(self, part: Component) -> bool:
        """Heat that is put into the ground is no source for making heat."""
        return {self._spec.buses[bus].carrier for _, bus in part.ports} == {"heat", "ambient_heat"}

    def _carried(self, name: str, part: Import | Link, reach: dict[str, Numbers]) -> Numbers:
        """What arrives of a unit that an import or a link sends."""
        if isinstance(part, Import):
            return reach[part.bus]
        for (_, source), (_, target) in zip(part.ports[::2], part.ports[1::2], strict=True):
            feeders = [
                other for other in self._at_bus[source].values() if other is not part and ("out", source) in other.ports
            ]
            is_fed = any(isinstance(other, Converter | Import | Link) for other in feeders)
            if target in reach and source not in reach and is_fed:
                return reach[target] * self._design.value(part.efficiency, name)
        return 0.0

    def _passes_on(self, part: Component) -> bool:
        """Whether it has no limit, and keeps its carrier or only hands on what other converters make, such as steam."""
        if not isinstance(part, Converter | Link) or part.has_size or getattr(part, "max_power", None) is not None:
            return False
        if len({self._spec.buses[bus].carrier for _, bus in part.ports}) == 1:
            return True
        if not isinstance(part, Converter) or len(part.ports) > 2:
            return False
        (source,) = part.inputs
        return all(isinstance(other, Converter) for other in self._at_bus[source].values())

    def _feeding_buses(self, bus: str) -> dict[str, Numbers]:
        """The bus and those that feed it without a limit, each with the share of its power that arrives."""
        reach: dict[str, Numbers] = {bus: 1.0}
        pending = [bus]
        while pending:
            target = pending.pop(0)
            for name, part in self._at_bus[target].items():
                if not self._passes_on(part) or ("out", target) not in part.ports:
                    continue
                # A lift between levels also takes preheated water. Its first input can give that too.
                source = next(other for direction, other in part.ports if direction == "in" and other != target)
                if source not in reach:
                    reach[source] = reach[target] * self._efficiency(name, part, target)
                    pending.append(source)
        return reach

    def _efficiency(self, name: str, part: Component, target: str) -> Numbers:
        if isinstance(part, Link):
            return self._design.value(part.efficiency, name)
        taken = sum((self._design.ratio(name, bus) for direction, bus in part.ports if direction == "in"), 0.0)
        return quotient(self._design.ratio(name, target), taken)


def _scaled(gain: Numbers, draws: dict[str, Numbers], share: Numbers) -> Mode:
    return Mode(gain * share, {source: draw * share for source, draw in draws.items()})
