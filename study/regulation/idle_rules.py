"""Warns of what a study states under `regulation` that cannot have any effect."""

from typing import Any

from ..core.components import Converter, Renewable
from .heat import heat_shares_of
from .schema import SUPPORT_RATES, Regulation, Scheme
from .system import PATH, System

_NEEDS = {
    "levy_allowance": ("own_use_levy",),
    "tariff_up_to": ("feed_in_tariff",),
    "funded_hours": SUPPORT_RATES,
    "funded_hours_per_year": SUPPORT_RATES,
    "funded_hours_from": SUPPORT_RATES,
    "positive_prices_above": SUPPORT_RATES,
    "non_negative_prices_above": SUPPORT_RATES,
    "years": (*SUPPORT_RATES, "heat_bonus", "solar_heat_bonus", "heat_pump_aid"),
}


def warn_of_idle_rules(system: System, regulation: Regulation, stated: dict[str, Any]) -> None:
    """`stated` is what the study itself says. A preset's rules for plants that the study lacks are no slip."""
    for title, scheme in regulation.schemes.items():
        system.check_names(scheme.plants, (*PATH, "schemes", title, "plants"))
    if not system.complete:
        return
    for key in ("levies", "carbon_price", "yearly_charges"):
        if stated.get(key) and not regulation.levied:
            system.draft.warn((*PATH, key), "has no effect, as levied names no import. List them there.")
    for title, own in (stated.get("schemes") or {}).items():
        if not (scheme := regulation.schemes.get(str(title))):
            continue
        for key, needed in _NEEDS.items():
            if own.get(key) is not None and all(getattr(scheme, other) is None for other in needed):
                lacking = (
                    f"a{'n' * (needed[0] == 'own_use_levy')} {needed[0]}"
                    if len(needed) == 1
                    else "a rate that it limits"
                )
                system.draft.warn((*PATH, "schemes", title, key), f"has no effect without {lacking}.")
        if "plants" in own:
            _check_plants(system, str(title), scheme)


def _check_plants(system: System, title: str, scheme: Scheme) -> None:
    path = (*PATH, "schemes", title, "plants")
    members = {label: [name for name in system.components if system.is_named(name, [label])] for label in scheme.plants}
    if not any(members.values()):
        system.draft.warn(path, "the study has none of these, so the scheme pays nothing. Name a component.")
    for label, names in members.items():
        if names and (reasons := _why_unpaid(system, scheme, names)) is not None:
            why = " and ".join(reasons) or "meets no rate"
            system.draft.warn(path, f"'{label}' {why}, so the scheme does not apply to it. Remove the name.")


def _why_unpaid(system: System, scheme: Scheme, names: list[str]) -> list[str] | None:
    """What a plant, of these components, lacks for each of the scheme's payments. None if it gets one."""
    parts = [system.components[name] for name in names]
    generates = any(system.outputs(name, "electricity") for name in names)
    met: dict[str, bool] = {}
    if scheme.rates((*SUPPORT_RATES, "own_use_levy")) or scheme.levy_surcharge:
        met["makes no electricity"] = generates
    elif scheme.fuel_refund is not None:
        met["makes no electricity from fuel"] = generates and any(isinstance(part, Converter) for part in parts)
    if scheme.investment_grant is not None:
        met["has no investment"] = any("investment" in system.entries[name] for name in names)
    if scheme.concerns_heat:
        shares = heat_shares_of(system)
        sources = [name for name in names if name in shares.sources]
        if scheme.heat_bonus is not None:
            met["makes no heat"] = any(isinstance(system.components[it], Converter | Renewable) for it in sources)
        if scheme.solar_heat_bonus is not None:
            met["is no collector"] = any(isinstance(system.components[name], Renewable) for name in sources)
        if scheme.heat_pump_aid is not None:
            met["is no electric heat pump"] = any(map(shares.is_heat_pump, sources))
    return None if any(met.values()) else list(met)
