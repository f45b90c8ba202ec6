"""The names under which a study's components and buses are shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...dispatch.model.variables import flows_of
from ...study import Study
from ...study.core.components import Component
from ...study.core.sizes import PooledSize, TiedSize
from ..drawing.formatting import size_unit
from ..drawing.palette import CARRIERS, UNCLASSED, colours_of
from .labels import carrier_word, named, part_word, stated, technology_title, told_apart

_MOST_PLANTS = 36
_MOST_BUSES = 10


@dataclass(frozen=True, eq=False)
class Grouping:
    """Parts count to their plant, and temperature levels to their bus.

    Where that leaves too many to read, plants count to their technology and buses to their carrier.
    """

    study: Study
    whole: "Grouping | None" = None
    """For a case, that of its whole study, whose labels and colours it takes over."""

    @cached_property
    def owners(self) -> dict[str, str]:
        """The plant of each component and variable."""
        spec = self.study.spec
        return {name: part.part_of or name for name, part in {**spec.variables, **spec.components}.items()}

    @cached_property
    def mains(self) -> dict[str, Component]:
        """The component that stands for each plant."""
        components = self.study.spec.components
        return {self.owners[name]: components.get(self.owners[name], part) for name, part in components.items()}

    @cached_property
    def is_coarse(self) -> bool:
        return len(self.mains) > _MOST_PLANTS or len(set(self._families.values())) > _MOST_BUSES

    def technology(self, name: str) -> str:
        """Of a component or a plant. Without a label it is the name, less that of its place."""
        plant = self.owners.get(name, name)
        if (main := self.mains.get(plant)) is None:
            return plant
        if placed := self.study.spec.topology.placed.get(plant):
            return placed
        if main.technology or not main.place:
            return main.technology or plant
        return plant.removeprefix(f"{main.place}.").removesuffix(f".{main.place}")

    def plant(self, name: str) -> str:
        return self.technology(name) if self.is_coarse else self.owners.get(name, name)

    def bus(self, name: str) -> str:
        return self.study.spec.buses[name].carrier.replace("_", " ") if self.is_coarse else self._families[name]

    def label(self, key: str) -> str:
        """What is shown for an answer of `plant`, or a key of `sizes`."""
        return self.technology_label(key) if self.is_coarse else self.plant_label(key)

    def plant_label(self, name: str) -> str:
        """Of a plant, a vintage or a part."""
        if self.whole and name in self.whole.mains:
            return self.whole.plant_label(name)
        return self._plant_labels.get(name) or self._part_label(name, self.owners.get(name, name))

    def _part_label(self, name: str, owner: str) -> str:
        """Such as "Heat pump, 2030" or "Vans: batteries". A part with a label of its own keeps it."""
        if owner == name or not name.startswith((f"{owner}.", f"{owner}@")):
            part = self.study.spec.components.get(name)
            return (part and stated(part.label)) or name
        vintage, _, role = name.removeprefix(owner).partition(".")
        label = self.plant_label(owner)
        if vintage:
            label += f", {part_word(vintage[1:])}"
        if role:
            source, _, level = role.rpartition("_to_")
            words = [self._plant_labels.get(word) or part_word(word) for word in (source, level) if word]
            label += ": " + " \N{RIGHTWARDS ARROW} ".join(words)
        return label

    def technology_label(self, technology: str) -> str:
        return self._technology_labels.get(technology, technology)

    def bus_label(self, key: str) -> str:
        """What is shown for an answer of `bus`."""
        if self.whole and key in self.whole._bus_labels:
            return self.whole.bus_label(key)
        return self._bus_labels[key]

    def single_bus_label(self, name: str) -> str:
        """Of one of the study's buses, where a table keeps them all apart."""
        bus = self.study.spec.buses[name]
        label = stated(bus.label)
        return f"{label} ({named(self.study, bus.place)})" if label and bus.place else label or self._bus_word(name)

    @cached_property
    def _plant_labels(self) -> dict[str, str]:
        labels = {name: self._title(name, main) or name for name, main in self.mains.items()}
        places = {name: main.place and named(self.study, main.place) for name, main in self.mains.items()}
        return told_apart(labels, places)

    def _title(self, name: str, main: Component) -> str | None:
        """Its own label, or the study's for its name or its technology, or the library's."""
        listed = self.study.spec.report.labels
        in_its_place = name.removeprefix(f"{main.place}.")
        own = main.label or listed.get(name) or listed.get(in_its_place) or listed.get(self.technology(name))
        return stated(own) or technology_title(main.technology)

    @cached_property
    def _technology_labels(self) -> dict[str, str]:
        found: dict[str, set[str | None]] = {}
        for name, main in self.mains.items():
            found.setdefault(self.technology(name), set()).add(self._title(name, main))
        labels = {key: (len(own) == 1 and own.pop()) or technology_title(key) or key for key, own in found.items()}
        return told_apart(labels, {})

    @cached_property
    def _bus_labels(self) -> dict[str, str]:
        buses = self.study.spec.buses
        own = {} if self.is_coarse else buses
        keys = dict.fromkeys(map(self.bus, buses))
        labels = {key: (key in own and stated(own[key].label)) or self._bus_word(key) for key in keys}
        return told_apart(labels, {name: bus.place and named(self.study, bus.place) for name, bus in own.items()})

    def _bus_word(self, name: str) -> str:
        """A bus inside a plant, such as `vans.vehicles`, is named after the plant."""
        owner, _, own = name.rpartition(".")
        if owner in self.mains:
            return self._part_label(name, owner)
        word = stated(self.study.spec.report.labels.get(own)) or carrier_word(own)
        return f"{word} ({named(self.study, owner)})" if owner else word

    @cached_property
    def _families(self) -> dict[str, str]:
        spec = self.study.spec
        names = {name: "ground heat" if bus.carrier == "ambient_heat" else name for name, bus in spec.buses.items()}
        for main, levels in spec.topology.heat_levels.items():
            names |= dict.fromkeys(levels, main)
        return names | self._inner_buses(names)

    def _inner_buses(self, names: Mapping[str, str]) -> dict[str, str]:
        """A bus inside one plant, such as a heat pump's condenser, counts to the plant's bus of that carrier."""
        spec = self.study.spec
        users: dict[str, set[str]] = {}
        for name, part in spec.components.items():
            for flow in flows_of(name, part):
                users.setdefault(flow.bus, set()).add(self.owners[name])
        return {
            inner: names[outer]
            for inner, plants in users.items()
            if len(plants) == 1 and inner.startswith(f"{next(iter(plants))}.")
            for outer, others in users.items()
            if plants < others and spec.buses[outer].carrier == spec.buses[inner].carrier
        }

    @cached_property
    def colours(self) -> dict[str, str]:
        """By the name of a plant, and by that of a technology."""
        kinds = {name: main.technology or self.technology(name) for name, main in self.mains.items()}
        colours = colours_of((kinds[name], main.type) for name, main in self.mains.items())
        return {key: colours[kind] for name, kind in kinds.items() for key in (self.technology(name), name)}

    @cached_property
    def bus_colours(self) -> dict[str, str]:
        return {self.bus(name): CARRIERS.get(bus.carrier, UNCLASSED) for name, bus in self.study.spec.buses.items()}

    @cached_property
    def sizes(self) -> dict[tuple[str, str], list[str]]:
        """The components whose bought sizes add up under each name and unit. Vintages count to their plant."""
        groups: dict[tuple[str, str], list[str]] = {}
        for name, key in self.size_keys.items():
            bought = groups.setdefault(key, [])
            if not isinstance(self.study.plants[name].size, PooledSize):
                bought.append(name)
        return groups

    @cached_property
    def existing(self) -> dict[tuple[str, str], float]:
        """What stands at the start, under the same keys."""
        totals = dict.fromkeys(self.sizes, 0.0)
        for name, key in self.size_keys.items():
            totals[key] += self.study.plants[name].existing
        return totals

    @cached_property
    def size_keys(self) -> dict[str, tuple[str, str]]:
        """The key in `sizes` of each plant. Parts that are tied to their plant are left out."""
        keys = {}
        for name, plant in self.study.plants.items():
            if self.owners[name] == name or not isinstance(plant.size, TiedSize):
                family = plant.vintage.plant if plant.vintage else name.removesuffix("@existing")
                keys[name] = (self.technology(name) if self.is_coarse else family, size_unit(self.study, name))
        return keys

    def standing(self, sizes: Mapping[str, float]) -> dict[str, float]:
        """What is bought and what exists of each of `size_keys`. A pool's size is counted with its vintages alone."""
        plants = self.study.plants
        return {
            name: plants[name].existing + (0.0 if isinstance(plants[name].size, PooledSize) else sizes[name])
            for name in self.size_keys
        }

    def largest(self, names: Sequence[str]) -> float:
        """The most that the free sizes among these may add up to. The vintages of one plant share their limit."""
        limits = {}
        for name in names:
            if name in self.study.design_variables:
                vintage = self.study.plants[name].vintage
                limits[vintage.plant if vintage else name] = self.study.design_variables[name].max
        return sum(limits.values())

    def colour(self, name: str) -> str:
        if self.whole and name in self.whole.colours:
            return self.whole.colours[name]
        return self.colours.get(name) or self.colours.get(self.owners.get(name, name), UNCLASSED)
