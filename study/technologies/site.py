"""What the templates of one study share: its buses, its weather and its sources of ambient heat."""

from typing import Any, NamedTuple

from ..core.values import Array, Numbers
from ..reading.draft import Draft
from ..series.climate import Climate, Missing
from ..series.derived import Derivation
from .levels import Network, read_network


class Intake(NamedTuple):
    """How heat enters an ice or ground store."""

    bus: str
    temperature: float
    power: float
    """The most, per unit of the store's size."""


class Source(NamedTuple):
    """Heat for a heat pump. Temperatures are in degrees Celsius."""

    bus: str | None
    temperature: Numbers
    place: Any = None
    intake: Intake | None = None
    availability: Numbers = 1.0
    """The share of a heat pump's size that it can serve."""


class Reach(NamedTuple):
    """A heat pump that has a highest temperature."""

    network: Network
    max_temperature: float
    preheats: bool


class Site:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.buses = {name: bus for name, bus in draft.section("buses").items() if isinstance(bus, dict)}
        """The study's own, without those that expansion adds."""
        self.sources: dict[str, Source] = {}
        self.reaches: dict[str, Reach] = {}
        self.failed: set[str] = set()
        self._derivation = draft.time and Derivation(draft, draft.time, {})
        self.networks: dict[str, Network | None] = {}
        """For each bus of a network with levels, the network up to that bus. None where the levels are faulty."""
        for name, bus in self.buses.items():
            if "levels" in bus:
                network = read_network(draft, name, bus)
                self.networks |= {level.bus: network.up_to(level) for level in network.levels} if network else {}
                self.networks[name] = network

    @property
    def climate(self) -> Climate:
        if self._derivation is None:
            raise Missing
        return self._derivation.climate

    def series(self, name: str) -> Array:
        if self._derivation is None:
            raise Missing
        return self._derivation.series(name)

    def numbers(self, given: float | str) -> Numbers:
        return self.series(given) if isinstance(given, str) else given

    def network(self, bus: str) -> Network:
        if bus not in self.networks:
            stated = self.buses[bus]
            flow, back = (self._temperature(bus, key, stated.get(key)) for key in ("temperature", "return_temperature"))
            return Network.single(self.draft, bus, flow, back)
        if (network := self.networks[bus]) is None:
            raise Missing
        return network

    def _temperature(self, bus: str, key: str, given: object) -> Numbers | None:
        if given is None:
            return None
        if not isinstance(given, int | float | str):
            raise Missing(f"needs the {key} of the bus '{bus}' as a number or the name of a series.")
        return self.numbers(given if isinstance(given, str) else float(given))
