"""Where the electricity of the plants in schemes goes: into the public grid, into a dump, or to uses on the site."""

from dataclasses import dataclass, field
from typing import Any

from ..core.components import Converter, Export, Import, Link, Storage
from ..core.errors import unknown
from .system import PATH, System

Term = dict[str, Any]


@dataclass
class Split:
    """The variables into which a plant's electricity falls."""

    plant: str
    buses: list[str]
    rank: int
    fed_in: list[str] = field(default_factory=list)
    own_use: list[str] = field(default_factory=list)
    dumped: str | None = None


class Grid:
    """The study's electric buses, as seen from its export to the public grid."""

    def __init__(self, system: System, named: str | None) -> None:
        self._system = system
        exports = {
            name: part
            for name, part in system.components.items()
            if isinstance(part, Export) and system.carrier(part.bus) == "electricity"
        }
        unpaid = [name for name, part in exports.items() if system.numbers(part.price).max() <= 0]
        self.candidates = [name for name, part in exports.items() if name not in unpaid or part.exergy != 0]
        """The exports that may be the one to the public grid."""
        self.export = self.candidates[0] if len(self.candidates) == 1 else None
        if named is not None:
            self.export = named if named in exports else None
            if named not in exports and system.complete:
                system.draft.report((*PATH, "feed_in"), unknown("export of electricity", named, exports))
        self.dumps = [name for name in unpaid if name != self.export]
        self._export_bus = exports[self.export].bus if self.export else None
        self._lines = [line for name in system.components for line in self._lines_of(name)]
        self._connected = self._reaching_export()

    def reaches_export(self, buses: list[str]) -> bool:
        return not self._connected.isdisjoint(buses)

    def allocate(self, splits: list[Split]) -> None:
        """The export is what plants feed in. While one uses its own electricity, none of a lower rank feeds in."""
        system = self._system
        self._assign_dumps(splits)
        connected = [split for split in splits if self.reaches_export(split.buses)]
        for split in splits:
            for name in () if split in connected else split.fed_in:
                system.draft.section("variables").get(name, {})["max"] = 0
        if not connected:
            return
        others = f"{self.export}.from_others"
        system.draft.add("variables", others, {"part_of": self.export}, PATH)
        fed_in = [name for split in connected for name in split.fed_in]
        terms = [{"flow": self.export}, *less([*fed_in, others])]
        system.add_rule(f"{self.export}.origin", "step", terms, min=0, max=0)
        held_back = self._limit_to_lines(connected)
        if held_back:
            terms = [{"variable": others}, *self._less_other_supplies(connected, with_storages=True)]
            system.add_rule(f"{self.export}.other_origins", "step", terms, max=0)
        for number, rank in enumerate(sorted({split.rank for split in connected}), start=1):
            ranked = [split for split in connected if split.rank == rank and split not in held_back]
            own_use = [{"variable": name} for split in ranked for name in split.own_use]
            later = [{"variable": name} for split in connected if split.rank > rank for name in split.fed_in]
            if own_use:
                rule = {"either": own_use, "or": [*later, {"variable": others}]}
                system.draft.add("either_or", f"{self.export}.priority_{number}", rule, (*PATH, "priority"))

    def _assign_dumps(self, splits: list[Split]) -> None:
        """What is dumped and cannot have come from elsewhere is no own use."""
        if dumped := [split.dumped for split in splits if split.dumped]:
            balance = [*({"flow": name} for name in self.dumps), *less(dumped)]
            paid = [split for split in splits if split.dumped]
            others = self._less_other_supplies(paid, with_storages=False)
            self._system.add_rule(f"{self.dumps[0]}.origin", "step", balance, min=0)
            self._system.add_rule(f"{self.dumps[0]}.other_origins", "step", balance + others, max=0)

    def _limit_to_lines(self, splits: list[Split]) -> list[Split]:
        """Plants behind a line of limited power feed in no more than it carries. They cannot be made to go first."""
        held_back = []
        for bus in sorted(self._connected - {self._export_bus}):
            beyond = self._reaching_export(without=bus)
            behind = [split for split in splits if beyond.isdisjoint(split.buses)]
            exits = [name for name, source, target in self._lines if source == bus and target in beyond]
            if behind and all(self._is_limited(name) for name in exits):
                terms: list[Term] = [{"variable": name} for split in behind for name in split.fed_in]
                terms += [{"flow": name, "from": bus, "factor": -1} for name in dict.fromkeys(exits)]
                self._system.add_rule(f"{self.export}.from_{bus}", "step", terms, max=0)
                held_back += behind
        return held_back

    def _less_other_supplies(self, splits: list[Split], with_storages: bool) -> list[Term]:
        system = self._system
        skipped = {split.plant for split in splits} | {name for name, _, _ in self._lines}
        terms = []
        for name, part in system.components.items():
            if name in skipped or isinstance(part, Link) or (isinstance(part, Storage) and not with_storages):
                continue
            if isinstance(part, Import) and not part.simultaneous and part.bus == self._export_bus and with_storages:
                continue  # it is shut out while the export flows
            fed = [bus for direction, bus in part.ports if direction == "out" and system.carrier(bus) == "electricity"]
            terms += [{"flow": name, "to": bus, "factor": -1} for bus in fed]
        return terms

    def _lines_of(self, name: str) -> list[tuple[str, str, str]]:
        """The ways in which a component carries electricity from one bus to another."""
        part = self._system.components[name]
        if isinstance(part, Link) and part.max_power != 0 and (part.size != 0 or part.existing):
            ways = [(part.source, part.target)]
            if part.two_way:
                ways.append((part.target, part.source))
        elif isinstance(part, Converter):
            ways = [(source, target) for source in part.inputs for target in part.outputs]
        else:
            return []
        return [(name, *way) for way in ways if {self._system.carrier(bus) for bus in way} == {"electricity"}]

    def _is_limited(self, name: str) -> bool:
        part = self._system.components[name]
        assert isinstance(part, Link | Converter)
        return part.has_size or (isinstance(part, Link) and part.max_power is not None)

    def _reaching_export(self, without: str | None = None) -> set[str]:
        found = {self._export_bus} if self._export_bus else set()
        while more := {source for _, source, target in self._lines if target in found} - found - {without}:
            found |= more
        return found


def less(variables: list[str]) -> list[Term]:
    return [{"variable": name, "factor": -1} for name in variables]
