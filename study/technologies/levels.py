"""Heat at temperature levels, after MTRESS (Schönfeldt and others).

A level's bus holds water at its temperature, counted from the return temperature. Heat may always fall a level.
Lifting it takes the share r = (T below - T return) / (T - T return) from the level below, and the rest as new heat.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, NamedTuple

from pydantic import ConfigDict, Field

from ..core.base import Model, Number
from ..core.values import Numbers
from ..reading.draft import Draft
from ..series.climate import Missing

Celsius = Annotated[Number, Field(gt=-273.15, le=3000)]


class Level(NamedTuple):
    bus: str
    label: str
    temperature: Numbers | None
    below: str | None = None
    preheated: float = 0.0
    """The share r that a lift takes from the level below."""

    @property
    def celsius(self) -> Numbers:
        if self.temperature is None:
            raise Missing(f"needs the temperature of the bus '{self.bus}'. State it there.")
        return self.temperature


@dataclass(frozen=True)
class Network:
    """A heat bus with its levels, the coldest first."""

    draft: Draft
    name: str
    levels: list[Level]
    return_temperature: Numbers | None

    @classmethod
    def single(cls, draft: Draft, bus: str, flow: Numbers | None, back: Numbers | None) -> "Network":
        return cls(draft, bus, [Level(bus, "heat", flow)], back)

    def up_to(self, top: Level) -> "Network":
        return replace(self, name=top.bus, levels=self.levels[: self.levels.index(top) + 1])

    def supply(self) -> str:
        """The bus for plants that reach every level, such as a boiler."""
        if len(self.levels) == 1:
            return self.levels[0].bus
        supply, buses = f"{self.name}.supply", self.draft.section("buses")
        family = next(own for own in _families(self.draft).values() if self.name in own)
        if supply not in family:
            family.append(supply)
            self.draft.add("buses", supply, dict(buses[self.levels[-1].bus]), ("buses", self.name))
            for level in self.levels:
                inputs = {supply: 1 - level.preheated} | ({level.below: level.preheated} if level.below else {})
                self.connect(f"lift_to_{level.label}", inputs, level.bus)
        return supply

    def connect(self, suffix: str, inputs: dict[str, float], target: str) -> None:
        entry: dict[str, Any] = {"type": "converter", "inputs": inputs, "outputs": {target: 1}}
        entry |= {"technology": "heat_levels", "part_of": f"{self.name}.levels"}
        if place := self.draft.section("buses")[target].get("place"):
            entry["place"] = place
        self.draft.add("components", f"{self.name}.{suffix}", entry, ("buses", self.name))


class LevelledBus(Model):
    model_config = ConfigDict(extra="ignore")

    temperature: Celsius
    return_temperature: Celsius
    levels: Annotated[list[Celsius], Field(max_length=20)]
    """Further temperatures at which the bus holds heat, in degrees Celsius."""


def read_network(draft: Draft, name: str, bus: dict[str, Any]) -> Network | None:
    """Takes `levels` from a bus, and adds a bus for each with the way down to the next."""
    stated = draft.parse(
        LevelledBus, {key: bus[key] for key in LevelledBus.model_fields if key in bus}, ("buses", name)
    )
    del bus["levels"]
    if stated is None:
        return None
    back, temperatures = stated.return_temperature, sorted({stated.temperature, *stated.levels})
    if temperatures[0] <= back:
        message = f"{temperatures[0]:g} is not above the return temperature of {back:g}. Raise or remove it."
        draft.report(("buses", name, "levels"), message)
        return None
    levels: list[Level] = []
    for colder, temperature in pairwise([back, *temperatures]):
        label = f"{temperature:g}".replace(".", "_")
        own = name if temperature == stated.temperature else f"{name}.{label}"
        if own != name:
            entry = {key: value for key, value in bus.items() if key not in ("exergy", "design_load")}
            entry["temperature"] = temperature
            draft.add("buses", own, entry, ("buses", name))
        below = levels[-1].bus if levels else None
        levels.append(Level(own, label, temperature, below, (colder - back) / (temperature - back)))
    network = Network(draft, name, levels, back)
    for lower, upper in pairwise(levels):
        network.connect(f"fall_to_{lower.label}", {upper.bus: 1}, lower.bus)
    _families(draft)[name] = [level.bus for level in levels]
    return network


def _families(draft: Draft) -> dict[str, list[str]]:
    return draft.section("topology").setdefault("heat_levels", {})
