"""Taxes, levies and the carbon price on imports, and the grants on investments."""

from typing import Any

from pydantic_core import to_jsonable_python

from ..core.components import GROSS_VALUES, Import
from ..core.errors import unknown
from .rates import times
from .schema import Regulation
from .system import PATH, System


def add_levies(system: System, regulation: Regulation) -> None:
    for name in dict.fromkeys(regulation.levied):
        part = system.components.get(name)
        if isinstance(part, Import):
            _levy(system, regulation, name, part)
        elif system.complete:
            imports = [name for name, part in system.components.items() if isinstance(part, Import)]
            system.draft.report((*PATH, "levied"), unknown("import", name, imports))


def refunded_energy(system: System, regulation: Regulation, bus: str) -> float:
    """The energy that is taxed for each unit which a plant takes from this bus."""
    imports = [part for part in system.components.values() if isinstance(part, Import)]
    carrier = system.carrier(bus)
    taxed = [_taxed_energy(regulation, part, carrier) for part in imports if system.carrier(part.bus) == carrier]
    return min(taxed, default=1.0)


def _taxed_energy(regulation: Regulation, part: Import, carrier: str) -> float:
    """For each unit at the bus. Levies have the basis of the price, unless the rules say that theirs is gross."""
    if part.price_basis == "net" and carrier in regulation.taxed_by_gross_value:
        return GROSS_VALUES.get(carrier, 1.0)
    return part.billed_energy(carrier)


def _levy(system: System, regulation: Regulation, name: str, part: Import) -> None:
    carrier = str(system.carrier(part.bus))
    billed = part.billed_energy(carrier)
    taxed = _taxed_energy(regulation, part, carrier)
    # The price, and so all that is added to it, is per unit of billed energy.
    rates = {title: times(rate, taxed / billed) for title, rate in regulation.levies.get(carrier, {}).items()}
    if carrier in regulation.carbon_price:
        per_tonne = regulation.carbon_price[carrier] * system.draft.units.kilowatts / 1000
        rates["carbon_price"] = {"product": [_emission_factor(system, regulation, name, part), per_tonne / billed]}
    if not rates and system.complete:
        message = f"there are no levies on {carrier}, which '{name}' imports. Add some, or remove it."
        system.draft.report((*PATH, "levied"), message)
    system.entries[name] = system.entries[name] | {"price": {"sum": to_jsonable_python([part.price, *rates.values()])}}
    for title, rate in rates.items():
        system.record(title, name, kind="levy", rate=times(rate, billed))
    assert system.draft.time
    hours = system.draft.time.hours * system.draft.time.yearly_scale
    for title, amount in regulation.yearly_charges.get(carrier, {}).items():
        charge = system.add_variable(f"{name}.{title}", name, min=1, max=1, cost=amount / hours)
        system.record(title, name, kind="levy", variables={charge: amount / hours})


def _emission_factor(system: System, regulation: Regulation, name: str, part: Import) -> Any:
    if "co2" in system.entries[name]:
        return part.co2
    factor = regulation.emission_factors.get(str(system.carrier(part.bus)))
    if factor is None:
        system.draft.warn((*PATH, "carbon_price"), f"costs '{name}' nothing, as it states no co2. State one.")
        return 0.0
    return factor * (1 - (part.renewable_share or 0.0))


def add_grants(system: System, regulation: Regulation) -> None:
    """Grants add up, also with a plant's own, to at most the whole investment."""
    for name in system.components:
        entry = system.entries[name]
        schemes = system.schemes_of(name, regulation.schemes)
        shares = {title: it.investment_grant for title, it in schemes.items() if it.investment_grant is not None}
        if shares and "investment" in entry:
            granted = {"sum": [entry.get("grant", 0), *to_jsonable_python(list(shares.values()))]}
            system.entries[name] = entry | {"grant": {"lowest": [1, granted]}}
            for title, share in shares.items():
                system.record(title, name, kind="grant", rate=share)
