"""The renewable share of heat. The quota and the reported figure both follow this one definition.

It is the heat that counts, over the heat that is made or bought for the network. Heat that is dumped is in neither: in
each step, no more counts than is not dumped. Where fuels of different shares feed one carrier, the renewable part of
the year's fuel may be credited to any plants that burn it, as in a mass balance.
"""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from ..core.components import Component, Converter, Demand, Export, Import, Link, Renewable, Sized
from ..core.values import Array, Value
from ..technologies.library import LIBRARY
from .system import largest_capacity

_BIOMASS = ("biomass", "biogas", "pellets", "wood", "wood_chips")
_RENEWABLE_FUELS = (*_BIOMASS, "biomethane")
_AMBIENT = ("heat", "ambient_heat", "waste_heat", "cold")


class Flow(NamedTuple):
    component: str
    direction: Literal["in", "out"]
    """`in` to the component, or `out` of it."""
    bus: str

    def term(self, factor: Any) -> dict[str, Any]:
        return {"flow": self.component, "from" if self.direction == "in" else "to": self.bus, "factor": factor}


class HeatSource(NamedTuple):
    flows: dict[Flow, float]
    """With the signs that make them its new heat."""
    share: float
    is_biomass: bool
    blend: Flow | None
    """The fuel that it burns, where suppliers of different shares feed its carrier. Its own `share` is then 0."""


class HeatShares:
    def __init__(
        self,
        components: Mapping[str, Component],
        carrier: Callable[[str], Any],
        levels: Mapping[str, list[str]],
        numbers: Callable[[Value, float], Array],
    ) -> None:
        """`numbers` reads a value at a size."""
        self._components, self._carrier, self._numbers = components, carrier, numbers
        exports = {name: part for name, part in components.items() if isinstance(part, Export)}
        unpaid = [name for name, part in exports.items() if np.max(numbers(part.price, 1.0)) <= 0]
        self.network = self._network(levels, unpaid)
        """The buses whose heat reaches a user without being pumped."""
        self.dumps = [Flow(name, "in", exports[name].bus) for name in unpaid if exports[name].bus in self.network]
        self.sources = {name: source for name in components if (source := self._source(name))}

    def suppliers(self, carrier: str) -> dict[Flow, float]:
        """What makes or buys a carrier, each with its renewable share."""
        return {flow: self._share(flow.component, (carrier,)) for flow in self._supplies(carrier)}

    def stated_share(self, name: str) -> float | None:
        """That of a plant holds for its parts."""
        part = self._components[name]
        for each in (part, self._components.get(part.part_of or "")):
            if isinstance(each, Sized | Import) and each.renewable_share is not None:
                return each.renewable_share
        return None

    def is_heat_pump(self, name: str) -> bool:
        """An electric one, of the library or not."""
        part = self._components[name]
        if not isinstance(part, Converter):
            return False
        carriers = {self._carrier(bus) for bus in part.inputs}
        if "electricity" not in carriers or not carriers <= {"electricity", *_AMBIENT}:
            return False
        drive = sum(
            self._mean(part, ratio) for bus, ratio in part.inputs.items() if self._carrier(bus) == "electricity"
        )
        heat = sum(self._mean(part, ratio) for bus, ratio in part.outputs.items() if self._carrier(bus) == "heat")
        heat -= sum(self._mean(part, ratio) for bus, ratio in part.inputs.items() if bus in self.network)
        return _is_renewable_technology(part) or heat > drive * (1 + 1e-6)

    def _network(self, levels: Mapping[str, list[str]], dumps: list[str]) -> set[str]:
        parts = self._components
        heat = {bus for part in parts.values() for _, bus in part.ports if self._carrier(bus) == "heat"}
        users = [part for name, part in parts.items() if isinstance(part, Demand | Export) and name not in dumps]
        found = {part.bus for part in users} & heat or heat
        passing = [
            part.ports
            for part in parts.values()
            if isinstance(part, Link | Converter) and all(bus in heat for _, bus in part.ports)
        ]
        while True:
            fed = [ports for ports in passing if any(way == "out" and bus in found for way, bus in ports)]
            more = {bus for ports in fed for way, bus in ports if way == "in"}
            more |= {bus for family in levels.values() if found.intersection(family) for bus in family}
            if more <= found:
                return found
            found |= more

    def _source(self, name: str) -> HeatSource | None:
        part = self._components[name]
        flows = {Flow(name, way, bus): 1.0 if way == "out" else -1.0 for way, bus in part.ports if bus in self.network}
        if not isinstance(part, Import | Renewable | Converter) or 1.0 not in flows.values():
            return None
        if not isinstance(part, Converter):
            return HeatSource(flows, self._share(name), False, None)
        fuels = [bus for bus in part.inputs if bus not in self.network]
        if not fuels:
            return None
        library = LIBRARY.get(part.technology or "")
        carriers = [*map(self._carrier, fuels), library and library.carriers.get("fuel")]
        is_biomass = any(carrier in _BIOMASS for carrier in carriers)
        if self._burns_a_blend(name, part, fuels):
            return HeatSource(flows, 0.0, is_biomass, Flow(name, "in", fuels[0]))
        return HeatSource(flows, self._share(name), is_biomass, None)

    def _burns_a_blend(self, name: str, part: Converter, fuels: list[str]) -> bool:
        carrier = self._carrier(fuels[0])
        if self.stated_share(name) is not None or carrier == "electricity" or len(part.inputs) > 1:
            return False
        ratio = part.inputs[fuels[0]]
        return isinstance(ratio, float) and ratio > 0 and len(set(self.suppliers(carrier).values())) > 1

    def _share(self, name: str, asked: tuple[str, ...] = ()) -> float:
        """Of what a component gives. `asked` holds the carriers on the way here, which ends a circle."""
        part = self._components[name]
        if (stated := self.stated_share(name)) is not None:
            return stated
        if isinstance(part, Import):
            return float(self._carrier(part.bus) in _RENEWABLE_FUELS)
        if not isinstance(part, Converter) or self.is_heat_pump(name):
            return 1.0
        fuels = {bus: self._mean(part, ratio) for bus, ratio in part.inputs.items() if bus not in self.network}
        carriers = [self._carrier(bus) for bus in fuels]
        is_stated = any(self.stated_share(flow.component) is not None for it in carriers for flow in self._supplies(it))
        made = [self._carrier(bus) for bus in part.outputs]
        if not is_stated and (_is_renewable_technology(part) or any(it in _RENEWABLE_FUELS for it in made)):
            return 1.0
        counted = sum(ratio * self._fuel_share(self._carrier(bus), asked) for bus, ratio in fuels.items())
        return counted / sum(fuels.values()) if counted else 0.0

    def _fuel_share(self, carrier: str, asked: tuple[str, ...]) -> float:
        """The least of its suppliers. Electricity counts as the grid states, and ambient heat only if it is stated."""
        if carrier in asked:
            return 0.0
        names = [flow.component for flow in self._supplies(carrier)]
        if carrier == "electricity":
            names = [name for name in names if isinstance(self._components[name], Import)]
        elif carrier in _AMBIENT:
            names = [name for name in names if self.stated_share(name) is not None]
        return min((self._share(name, (*asked, carrier)) for name in names), default=0.0)

    def _supplies(self, carrier: str) -> list[Flow]:
        supplies = []
        for name, part in self._components.items():
            own = [(way, bus) for way, bus in part.ports if self._carrier(bus) == carrier]
            if isinstance(part, Import | Renewable | Converter) and all(way == "out" for way, _ in own):
                supplies += [Flow(name, "out", bus) for _, bus in own]
        return supplies

    def _mean(self, part: Converter, ratio: Value) -> float:
        return float(np.mean(self._numbers(ratio, largest_capacity(part))))


def _is_renewable_technology(part: Component) -> bool:
    return part.technology in LIBRARY and LIBRARY[part.technology].renewable
