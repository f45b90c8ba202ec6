"""Quotas on heat: the least renewable share, and the largest share of biomass."""

from typing import Any

from ..core.components import Converter, Demand, Import
from .heat_shares import HeatShares
from .schema import Regulation, in_force
from .system import PATH, System
from .timing import Calendar

Term = dict[str, Any]


def heat_shares_of(system: System) -> HeatShares:
    levels = system.draft.section("topology").get("heat_levels", {})
    return HeatShares(system.components, system.carrier, levels, system.numbers)


def add_quotas(system: System, regulation: Regulation, calendar: Calendar) -> None:
    stated = regulation.renewable_heat
    if isinstance(stated, dict):
        _require_options(system, stated)
        if regulation.renewable_heat_from:
            system.draft.report((*PATH, "renewable_heat_from"), "does not go with a share for each option. Keep one.")
    elif required := _strictest(system, calendar, "renewable_heat", stated, regulation.renewable_heat_from):
        _count_bought_heat(system, regulation.bought_heat_counts)
        _require_share(system, heat_shares_of(system), required)
    allowed = _strictest(system, calendar, "biomass_heat", regulation.biomass_heat, regulation.biomass_heat_from)
    if allowed is not None:
        _cap_biomass(system, heat_shares_of(system), allowed)


def _strictest(
    system: System, calendar: Calendar, key: str, first: float | None, dated: dict[int, float]
) -> float | None:
    """A period of a pathway must keep the quota of each of its years. A plain study keeps that of its first."""
    later = sorted(year for year in dated if calendar.year < year <= calendar.last_year)
    now = in_force(dated, calendar.year, first)
    if calendar.is_period:
        shares = [share for share in (now, *(dated[year] for year in later)) if share is not None]
        return (max if key == "renewable_heat" else min)(shares, default=None)
    if later:
        message = (
            f"becomes {100 * dated[later[0]]:g} % in {later[0]}, but only the rule of {calendar.year} is kept. "
            "Add a pathway, or state regulation.year."
        )
        system.draft.warn((*PATH, key), message)
    return now


def _count_bought_heat(system: System, counts: bool) -> None:
    shares = heat_shares_of(system)
    for name in shares.sources:
        part = system.components[name]
        if not isinstance(part, Import) or shares.stated_share(name) is not None:
            continue
        if counts:
            system.entries[name] = system.entries[name] | {"renewable_share": 1}
            system.components[name] = part.model_copy(update={"renewable_share": 1.0})
        outcome = "counts in full, as heat from a network does" if counts else "does not count towards it"
        system.draft.warn((*PATH, "renewable_heat"), f"'{name}' {outcome}. State its renewable_share, from 0 to 1.")


def _require_share(system: System, shares: HeatShares, required: float) -> None:
    """Over a year: the heat that counts - required * (all heat - what is dumped) >= 0."""
    if not any(isinstance(part, Demand) and part.bus in shares.network for part in system.components.values()):
        return
    sources = shares.sources.values()
    blended = _credit_blends(system, shares)
    if not blended and not any(source.share for source in sources):
        _report_no_source(system, "a heat pump, a collector or a renewable_share")
        return
    if all(source.share >= required for source in sources):
        return
    terms = [
        flow.term(sign * (source.share - required))
        for source in sources
        for flow, sign in source.flows.items()
        if source.share != required
    ]
    if shares.dumps:
        wasted = _wasted(system, shares, blended)
        terms += [{"variable": wasted, "factor": -1}, *(flow.term(required) for flow in shares.dumps)]
    _add_quota(system, "renewable_heat", required, terms + blended, min=0)


def _credit_blends(system: System, shares: HeatShares) -> list[Term]:
    """The heat from the renewable part of blended fuels, which variables share out among the plants."""
    credits: list[Term] = []
    claims: dict[str, list[Term]] = {}
    for name, source in shares.sources.items():
        plant = system.components[name]
        if source.blend is None or not isinstance(plant, Converter):
            continue
        fuel = system.add_variable(f"{name}.renewable_fuel", name, name if plant.has_size else None)
        system.add_rule(fuel, "step", [{"variable": fuel}, source.blend.term(-1)], max=0)
        claims.setdefault(system.carrier(source.blend.bus), []).append({"variable": fuel})
        ratio = plant.inputs[source.blend.bus]
        assert isinstance(ratio, float)
        heat = {"sum": [plant.outputs[flow.bus] for flow in source.flows]}
        credits.append({"variable": fuel, "factor": {"product": [1 / ratio, heat]}})
    for carrier, claimed in claims.items():
        supplied = [flow.term(-share) for flow, share in shares.suppliers(carrier).items() if share]
        system.add_rule(f"renewable_heat.{carrier}", "year", claimed + supplied, max=0)
    return credits


def _wasted(system: System, shares: HeatShares, blended: list[Term]) -> str:
    """A variable for the renewable heat that is dumped: at least what is dumped, less all other heat."""
    dump = shares.dumps[0].component
    wasted = system.add_variable(f"{dump}.renewable_heat", dump)
    others = [
        flow.term(sign * (source.share - 1))
        for source in shares.sources.values()
        for flow, sign in source.flows.items()
        if source.share != 1
    ]
    excess = [*(flow.term(1) for flow in shares.dumps), {"variable": wasted, "factor": -1}]
    system.add_rule(f"{wasted}.least", "step", excess + others + blended, max=0)
    system.add_rule(f"{wasted}.most", "step", excess, min=0)
    return wasted


def _cap_biomass(system: System, shares: HeatShares, allowed: float) -> None:
    sources = shares.sources.values()
    if allowed < 1 and any(source.is_biomass for source in sources):
        terms = [
            flow.term(sign * (source.is_biomass - allowed)) for source in sources for flow, sign in source.flows.items()
        ]
        # Otherwise other heat could be made and dumped, only to allow more biomass.
        terms += [flow.term(allowed) for flow in shares.dumps]
        _add_quota(system, "biomass_heat", allowed, [term for term in terms if term["factor"]], max=0)


def _require_options(system: System, required: dict[str, float]) -> None:
    """Each plant's new heat, divided by the share that would suffice alone, must add up to the demand of a year."""
    system.check_names(required, (*PATH, "renewable_heat"))
    if not any(required.values()):
        return
    families = system.draft.section("topology").get("heat_levels", {}).values()
    shares = heat_shares_of(system)
    credits, demands = [], []
    for name, part in system.components.items():
        if isinstance(part, Demand) and system.carrier(part.bus) == "heat":
            demands.append({"flow": name, "factor": -1})
        if suffices := next((required[label] for label in system.names_of(name) if label in required), None):
            stated = shares.stated_share(name)
            factor = (1.0 if stated is None else stated) / suffices
            bought = [part.bus] if isinstance(part, Import) and part.bus in shares.network else []
            for bus in bought or system.outputs(name, "heat"):
                credits.append({"flow": name, "to": bus, "factor": factor})
                # What a plant lifts from a lower level, or takes from its own condenser, is not new.
                passing = [f"{name}.condenser", *next((family for family in families if bus in family), [])]
                taken = [source for source in part.inputs if source in passing] if isinstance(part, Converter) else []
                credits += [{"flow": name, "from": source, "factor": -factor} for source in taken]
    for label in required:
        if label in system.components and not any(system.is_named(term["flow"], [label]) for term in credits):
            message = f"'{label}' gives no heat, so it does not count. State the renewable_share of a fuel instead."
            system.draft.warn((*PATH, "renewable_heat"), message)
    if demands and credits:
        _add_quota(system, "renewable_heat", None, credits + demands, min=0)
    elif demands:
        _report_no_source(system, f"one of {', '.join(required)}")


def _report_no_source(system: System, what: str) -> None:
    if system.complete:
        message = f"no plant counts towards it. Add {what}, or set renewable_heat to null."
        system.draft.report((*PATH, "renewable_heat"), message)


def _add_quota(system: System, key: str, share: float | None, terms: list[Term], **bound: float) -> None:
    system.add_rule(key, "year", terms, **bound)
    system.draft.section("annotations").setdefault("quotas", {})[key] = share
