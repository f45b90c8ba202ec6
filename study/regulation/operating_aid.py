"""Payments on heat: bonuses, and the aid for operating heat pumps."""

from collections import defaultdict
from typing import Any

import numpy as np

from ..core.components import Converter, Demand, Import, Renewable, Sized
from ..core.sizes import TiedSize
from .heat import heat_shares_of
from .heat_shares import HeatShares
from .rates import times
from .schema import HeatPumpAid, Regulation, Scheme
from .system import PATH, System, largest_capacity
from .timing import Calendar


def add_operating_aid(system: System, regulation: Regulation, calendar: Calendar) -> None:
    schemes = {title: scheme for title, scheme in regulation.schemes.items() if scheme.concerns_heat}
    if not schemes:
        return
    shares = heat_shares_of(system)
    for title, scheme in schemes.items():
        aid = _Aid(system, shares, calendar, title, scheme)
        plants: dict[str, list[str]] = defaultdict(list)
        for name in shares.sources:
            size = getattr(system.components[name], "size", None)
            if system.is_named(name, scheme.plants):
                plants[size.of if isinstance(size, TiedSize) else name].append(name)
        for plant, modes in plants.items():
            aid.pay(plant, modes)
        aid.spare_dumped_heat()
        aid.spare_own_power()


class _Aid:
    def __init__(self, system: System, shares: HeatShares, calendar: Calendar, title: str, scheme: Scheme) -> None:
        self._system, self._shares, self._calendar = system, shares, calendar
        self._title, self._scheme = title, scheme
        self._paid_heat: list[str] = []
        self._grid_power: list[str] = []

    def pay(self, name: str, modes: list[str]) -> None:
        """`modes` are the components through which the plant gives heat."""
        system, scheme = self._system, self._scheme
        plant = system.components.get(name)
        if not isinstance(plant, Sized):
            return
        funding = self._calendar.funding(plant, scheme.model_copy(update=_WITHOUT_HOURS))
        factor = funding.factor(0, 1, self._calendar.economics, scheme.indexed)
        if plant.existing and not plant.size and scheme.investment_grant is not None:
            factor = 0.0  # the aid goes with the grant, to what is new
        if factor == 0:
            return
        size_of = name if plant.has_size else None
        rates: dict[str, Any] = {}
        bonuses = scheme.rates(("heat_bonus",))
        if isinstance(system.components[modes[0]], Renewable):
            bonuses += scheme.rates(("solar_heat_bonus",))
        if bonuses:
            rate = times({"sum": bonuses}, factor)
            paid = system.add_variable(f"{name}.{self._title}.heat", name, size_of, proceeds=rate)
            system.add_rule(paid, "step", [{"variable": paid}, *self._heat(modes, -1)], max=0)
            self._paid_heat.append(paid)
            rates[paid] = rate
        if scheme.heat_pump_aid and self._qualifies(name, modes, scheme.heat_pump_aid):
            rates |= self._aid_heat_pump(name, modes, scheme.heat_pump_aid, factor, size_of)
        if rates:
            system.record(self._title, name, kind="support", variables=rates, indexed=scheme.indexed, funding=funding)

    def spare_dumped_heat(self) -> None:
        if self._paid_heat and self._shares.dumps:
            terms: list[dict[str, Any]] = [{"variable": name} for name in self._paid_heat]
            terms += [flow.term(1) for flow in self._shares.dumps]
            terms += self._heat(list(self._shares.sources), -1)
            self._system.add_rule(f"{self._title}.used_heat", "step", terms, max=0)

    def spare_own_power(self) -> None:
        """Heat pumps are aided for no more electricity than the site buys in the same step."""
        if self._grid_power:
            terms: list[dict[str, Any]] = [{"variable": name} for name in self._grid_power]
            terms += [{"flow": name, "factor": -1} for name in self._power_imports()]
            self._system.add_rule(f"{self._title}.grid_power", "step", terms, max=0)

    def _power_imports(self) -> list[str]:
        imports = {name: part for name, part in self._system.components.items() if isinstance(part, Import)}
        return [name for name, part in imports.items() if self._system.carrier(part.bus) == "electricity"]

    def _heat(self, names: list[str], factor: float) -> list[dict[str, Any]]:
        return [flow.term(sign * factor) for name in names for flow, sign in self._shares.sources[name].flows.items()]

    def _drives(self, modes: list[str]) -> list[tuple[str, Converter, str]]:
        """Each mode with the bus of its electricity."""
        parts = {name: self._system.components[name] for name in modes}
        return [
            (name, part, bus)
            for name, part in parts.items()
            if isinstance(part, Converter)
            for bus in part.inputs
            if self._system.carrier(bus) == "electricity"
        ]

    def _qualifies(self, name: str, modes: list[str], aid: HeatPumpAid) -> bool:
        """By the seasonal COP that its best mode would have if it followed the demand."""
        system = self._system
        if not all(self._shares.is_heat_pump(mode) for mode in modes):
            return False
        demands = [part for part in system.components.values() if isinstance(part, Demand)]
        load = sum((system.numbers(part.profile) for part in demands if part.bus in self._shares.network), 1e-12)
        best = 0.0
        for mode, part, bus in self._drives(modes):
            size = largest_capacity(part)
            ratios = part.inputs | part.outputs
            flows = self._shares.sources[mode].flows
            heat = sum(sign * system.numbers(ratios[flow.bus], size) for flow, sign in flows.items())
            weight = load * system.numbers(part.availability, size)
            drive = np.sum(weight * system.numbers(ratios[bus], size) / np.maximum(heat, 1e-9))
            best = max(best, float(np.sum(weight) / drive) if drive else 0.0)
        if best < aid.least_cop * (1 - 1e-9):
            message = f"pays '{name}' no aid, as its seasonal COP would lie below {aid.least_cop:g}."
            system.warn_of(self._title, message)
            return False
        return True

    def _aid_heat_pump(
        self, name: str, modes: list[str], aid: HeatPumpAid, factor: float, size_of: str | None
    ) -> dict[str, Any]:
        """The variable counts the aid in units of what one unit of electricity earns, so that it is a power."""
        system, drives = self._system, self._drives(modes)
        unit = aid.per_electricity + aid.per_heat
        if unit == 0:
            return {}
        paid = system.add_variable(f"{name}.{self._title}.aid", name, size_of, proceeds=unit * factor)
        bought = system.add_variable(f"{name}.{self._title}.grid_power", name, size_of)
        taken = [{"flow": mode, "from": bus, "factor": -1} for mode, _, bus in drives]
        system.add_rule(bought, "step", [{"variable": bought}, *taken], max=0)
        self._grid_power.append(bought)
        earned = [{"variable": bought, "factor": -aid.per_electricity / unit}, *self._heat(modes, -aid.per_heat / unit)]
        system.add_rule(paid, "step", [{"variable": paid}, *(term for term in earned if term["factor"])], max=0)
        if aid.share_of_power_cost is not None:
            rate = {"product": [-aid.share_of_power_cost / unit, self._power_price(name)]}
            system.add_rule(f"{paid}_limit", "year", [{"variable": paid}, {"variable": bought, "factor": rate}], max=0)
        return {paid: unit * factor}

    def _power_price(self, name: str) -> Any:
        """That of the cheapest import, with its levies. A negative price counts as none."""
        system = self._system
        prices = [system.entries[other].get("price", 0) for other in self._power_imports()]
        if not prices:
            message = f"pays '{name}' no aid, as that is for electricity from the grid, and there is no import."
            system.draft.warn((*PATH, "schemes", self._title), message)
        return {"highest": [0, {"lowest": prices or [0]}]}


_WITHOUT_HOURS = {"funded_hours": None, "funded_hours_per_year": None, "funded_hours_from": {}}
