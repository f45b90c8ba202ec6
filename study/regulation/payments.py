"""Payments on parts of a plant's electricity.

Variables split a plant's output into what is fed in and what is used on site, so that the buses stay physical.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from ..core.components import Converter, Export, Renewable, Sized
from ..core.sizes import SizeRange
from .feed_in import Grid, Split, less
from .levies import refunded_energy
from .rates import Levelising, Market, by_size, times
from .schema import SUPPORT_RATES, LevyAllowance, LevySurcharge, Regulation, Scheme
from .sites import as_one_plant
from .system import PATH, System, largest_capacity
from .timing import Calendar, Funding

_LEAST_FACTOR = 1e-4  # a tier that adds less to the rates is not worth its variables


def add_payments(system: System, regulation: Regulation, calendar: Calendar) -> None:
    ranks = [[rank] if isinstance(rank, str) else rank for rank in regulation.priority]
    system.check_names((name for rank in ranks for name in rank), (*PATH, "priority"))
    grid = Grid(system, regulation.feed_in)
    is_ambiguous = len(grid.candidates) > 1 and regulation.feed_in is None
    if is_ambiguous and not _supports_any(system, regulation):
        grid = Grid(system, grid.candidates[0])
    market = _market(system, regulation, grid)
    electric = {title: scheme for title, scheme in regulation.schemes.items() if scheme.concerns_electricity}
    splits = []
    for name, plant in system.components.items():
        buses = system.outputs(name, "electricity")
        if not (buses and isinstance(plant, Renewable | Converter)):
            continue
        payee = _Payee(system, regulation, calendar, market, grid, name, plant)
        schemes = {
            title: as_one_plant(system, calendar, name, title, scheme)
            for title, scheme in system.schemes_of(name, electric).items()
        }
        schemes = {title: scheme for title, scheme in schemes.items() if payee.may_be(scheme.applies_above)}
        rank = next((number for number, names in enumerate(ranks) if system.is_named(name, names)), len(ranks))
        if plant.part_of and not plant.has_size and any(scheme.counts_hours for scheme in schemes.values()):
            message = (
                f"'{plant.part_of}' makes a part of its electricity in '{name}', which has no size for funded "
                "hours to follow. Give it a scheme of its own, with plain rates."
            )
            system.draft.report((*PATH, "schemes"), message)
        elif schemes or rank < len(ranks):
            splits.append(payee.split(Split(name, buses, rank), schemes))
    if splits and is_ambiguous and grid.export:
        system.draft.warn(
            PATH, f"takes '{grid.export}' as the public grid, and other exports as own use. State feed_in."
        )
    elif splits and is_ambiguous:
        system.draft.report(PATH, f"could feed in by {', '.join(grid.candidates)}. Name one with 'feed_in'.")
    if splits:
        grid.allocate(splits)


def _supports_any(system: System, regulation: Regulation) -> bool:
    """Whether more than taxes hangs on where electricity is fed in."""
    schemes = [scheme for scheme in regulation.schemes.values() if scheme.rates(SUPPORT_RATES)]
    supported = any(system.is_named(name, scheme.plants) for scheme in schemes for name in system.components)
    return supported or bool(regulation.priority)


def _market(system: System, regulation: Regulation, grid: Grid) -> Market:
    export = system.components.get(grid.export or "")
    price = export.price if isinstance(export, Export) else 0.0
    spot = regulation.spot_price
    if spot is None and grid.export and "price" in system.entries[grid.export]:
        spot = price
    return Market(system, price, spot)


@dataclass
class _Payee:
    system: System
    regulation: Regulation
    calendar: Calendar
    market: Market
    grid: Grid
    name: str
    plant: Renewable | Converter
    _paid: dict[tuple[str, str], dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    """For each scheme and kind of payment, the rate on each variable."""

    def split(self, split: Split, schemes: dict[str, Scheme]) -> Split:
        fundings = {title: self.calendar.funding(self.plant, scheme) for title, scheme in schemes.items()}
        for title, scheme in schemes.items():
            self._warn_of_lost_support(split, title, scheme, fundings[title])
        levies = {
            title: [self._if_large_enough(scheme, scheme.own_use_levy)]
            for title, scheme in schemes.items()
            if scheme.own_use_levy is not None
        }
        for number, tier in enumerate([None, *self._tiers(schemes, fundings)]):
            rates = {title: self._support(scheme, fundings[title], tier) for title, scheme in schemes.items()}
            prefix = ("", "funded_")[number] if number < 2 else f"funded_{number}_"
            split.fed_in.append(self._variable(f"{prefix}fed_in", "support", {t: r[0] for t, r in rates.items()}))
            own_use = {title: own for title, (_, own) in rates.items()}
            split.own_use.append(self._variable(f"{prefix}own_use", "support", own_use, levies))
            if tier is not None:
                self._limit_hours(f"{prefix}hours", tier[1] - tier[0], [split.fed_in[-1], split.own_use[-1]])
        if self.grid.dumps and any(scheme.own_use_bonus is not None for scheme in schemes.values()):
            split.dumped = self._variable("dumped", "support", {})
        outputs = [{"flow": self.name, "to": bus} for bus in split.buses]
        self._equate("output", outputs, [*split.fed_in, *split.own_use, *filter(None, [split.dumped])])
        for title, scheme in schemes.items():
            allowance, surcharge = scheme.levy_allowance, scheme.levy_surcharge
            if allowance and title in levies and self.may_be(0, allowance.up_to):
                self._waive_levy(title, allowance, levies[title][0], split.own_use)
            if surcharge and self.may_be(surcharge.above, surcharge.up_to):
                self._surcharge(title, surcharge, split.own_use)
        self._refund(schemes)
        for (title, kind), rates in self._paid.items():
            keys: dict[str, Any] = {"kind": kind, "variables": rates, "indexed": schemes[title].indexed}
            if kind == "support":
                keys |= {"funding": fundings[title], "output": [*split.fed_in, *split.own_use]}
            self.system.record(title, self.name, **keys)
        return split

    def may_be(self, above: float | None, up_to: float = float("inf")) -> bool:
        """Whether one plant can have such a size. Rules for other sizes are left out, as they slow the dispatch."""
        plant = self.system.components.get(self._size_of or "")
        if above is None or not isinstance(plant, Sized) or plant.size_follows:
            return above is None or isinstance(plant, Sized)
        size, count, existing = plant.size, plant.count, plant.existing
        if isinstance(size, SizeRange):
            least, most = size.least_built, size.max
        else:
            least = most = size if isinstance(size, float) else 0.0
        reaches = (most + existing) / count > above and (least + existing) / count <= up_to
        return reaches or (isinstance(size, SizeRange) and above < existing / count <= up_to)

    @property
    def _size_of(self) -> str | None:
        """A part without a size, such as a turbine's condensing stage, is rated at the size of its plant."""
        for name in (self.name, self.plant.part_of or ""):
            part = self.system.components.get(name)
            if isinstance(part, Renewable | Converter) and part.has_size:
                return name
        return None

    def _tiers(self, schemes: dict[str, Scheme], fundings: dict[str, Funding]) -> list[tuple[float, float]]:
        """The ranges of yearly full-load hours in which a further hour earns something."""
        limited = [title for title in schemes if schemes[title].rates(SUPPORT_RATES) and fundings[title].caps]
        economics = self.calendar.economics
        ends = sorted({0.0, *(end for it in limited for end in fundings[it].tier_ends(economics, schemes[it].indexed))})
        return [
            (low, high)
            for low, high in pairwise(ends)
            if any(fundings[t].factor(low, high, economics, schemes[t].indexed) > _LEAST_FACTOR for t in limited)
        ]

    def _support(
        self, scheme: Scheme, funding: Funding, tier: tuple[float, float] | None
    ) -> tuple[list[Any], list[Any]]:
        """Within a tier of funded hours, or beyond all."""
        if funding.caps is not None and tier is None:
            return [], []
        low, high = tier if tier and funding.caps is not None else (0.0, 1.0)
        own, market = (
            funding.factor(low, high, self.calendar.economics, indexed) for indexed in (scheme.indexed, True)
        )
        return self.market.support(self.name, self.plant, scheme, Levelising(own, market))

    def _warn_of_lost_support(self, split: Split, title: str, scheme: Scheme, funding: Funding) -> None:
        rates = scheme.rates(SUPPORT_RATES)
        if not rates:
            return
        system, plant, name = self.system, self.plant, self.name
        if scheme.built_until is not None and self.calendar.built(plant) > scheme.built_until:
            system.warn_of(title, f"pays no plant that is built after {scheme.built_until}, and so not '{name}'.")
            return
        if isinstance(plant.size, float) and plant.size > 0:
            paid = rates if scheme.tariff_up_to is None or self.may_be(0, scheme.tariff_up_to) else rates[1:]
            if not any(system.numbers(rate, largest_capacity(plant)).any() for rate in paid):
                system.warn_of(
                    title, f"has no rate for a plant of the size of '{name}'. State one, if it won a tender."
                )
        if plant.existing and (scheme.years is not None or scheme.funded_hours is not None):
            system.warn_of(title, f"pays what exists of '{name}' as if it were new. State the years or hours left.")
        if not self.grid.reaches_export(split.buses) and scheme.rates(SUPPORT_RATES[:3]):
            system.warn_of(title, f"pays '{name}' nothing for feeding in, as no line leads from it to an export.")
        watches_prices = scheme.positive_prices_above is not None or scheme.non_negative_prices_above is not None
        if watches_prices and self.market.spot is None:
            system.warn_of(title, "is paid in all hours, as no spot price is known. State regulation.spot_price.")

    def _if_large_enough(self, scheme: Scheme, rate: Any) -> Any:
        return rate if scheme.applies_above is None else times(rate, by_size(scheme.applies_above, 0, 1))

    def _refund(self, schemes: dict[str, Scheme]) -> None:
        if not isinstance(self.plant, Converter) or (not self.plant.has_size and self.plant.part_of):
            return
        whole = Funding(self.calendar.economics.years)
        energy = refunded_energy(self.system, self.regulation, next(iter(self.plant.inputs)))
        refunds = {}
        for title, scheme in schemes.items():
            if scheme.fuel_refund is not None:
                factor = energy * whole.factor(0, 1, self.calendar.economics, scheme.indexed)
                refunds[title] = [times(self._if_large_enough(scheme, scheme.fuel_refund), factor)]
        if refunds:
            fuels = [{"flow": self.name, "from": bus} for bus in self.plant.inputs]
            self._equate("refund", fuels, [self._variable("refunded_fuel", "refund", refunds)])

    def _waive_levy(self, title: str, allowance: LevyAllowance, levy: Any, own_use: list[str]) -> None:
        """The levy comes back on a variable whose yearly sum is within both the own use and the allowance."""
        count = self.plant.count
        most = by_size(allowance.up_to, allowance.up_to * count, 0)
        free = self._variable("levy_free", "levy", {}, {title: [{"product": [-1, levy]}]}, most)
        self._yearly("levy_free_use", [{"variable": free}, *less(own_use)], 0)
        self._yearly("levy_allowance", [{"variable": free}], allowance.energy * count)

    def _surcharge(self, title: str, surcharge: LevySurcharge, own_use: list[str]) -> None:
        """The surcharge falls on a variable that makes up the own use beyond the hours."""
        self._needs_electric_size("hours of own use")
        rate = {"product": [surcharge.rate, by_size(surcharge.above, 0, 1), by_size(surcharge.up_to, 1, 0)]}
        most = {"power_law": {"a": self.plant.count, "b": 1}}
        excess = self._variable("excess_own_use", "levy", {}, {title: [rate]}, most)
        terms = [*less([excess]), {"size": self.name, "factor": -surcharge.after_hours}]
        self._yearly("own_use_hours", [*({"variable": name} for name in own_use), *terms], 0)

    def _limit_hours(self, suffix: str, hours: float, funded: list[str]) -> None:
        self._needs_electric_size("funded hours")
        self._yearly(suffix, [*({"variable": name} for name in funded), {"size": self.name, "factor": -hours}], 0)

    def _needs_electric_size(self, what: str) -> None:
        plant = self.plant
        electric = self.system.outputs(self.name, "electricity")
        if not plant.has_size or (isinstance(plant, Converter) and plant.sized_bus not in electric):
            message = f"{what} need '{self.name}' sized by its electricity. Set sized_by."
            self.system.draft.report((*PATH, "schemes"), message)

    def _variable(
        self,
        suffix: str,
        kind: str,
        proceeds: dict[str, list[Any]],
        levies: dict[str, list[Any]] | None = None,
        most: Any = None,
    ) -> str:
        """`proceeds` and `levies` hold the rates by scheme."""
        name = f"{self.name}.{suffix}"
        keys = {}
        for key, payment, by_scheme in (("proceeds", kind, proceeds), ("cost", "levy", levies or {})):
            if rates := [rate for own in by_scheme.values() for rate in own]:
                keys[key] = {"sum": rates}
            for title, own in by_scheme.items():
                if own:
                    self._paid[title, payment][name] = {"sum": own}
        return self.system.add_variable(name, self.name, self._size_of, max=most, **keys)

    def _yearly(self, suffix: str, terms: list[dict[str, Any]], most: float) -> None:
        self.system.add_rule(f"{self.name}.{suffix}", "year", terms, max=most)

    def _equate(self, suffix: str, flows: list[dict[str, Any]], variables: list[str]) -> None:
        self.system.add_rule(f"{self.name}.{suffix}", "step", [*flows, *less(variables)], min=0, max=0)
