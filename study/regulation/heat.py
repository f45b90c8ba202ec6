"""The least renewable share of heat."""

from ..core.components import Converter, Demand
from ..technologies.library import LIBRARY
from .system import System

_RENEWABLE = [name for name, technology in LIBRARY.items() if technology.renewable]
_PATH = ("regulation", "renewable_heat")


def require_renewable_heat(system: System, required: float | dict[str, float]) -> None:
    """Each plant's new heat, divided by its required share, must add up to the demand of a year."""
    shares: dict[str, float] = required if isinstance(required, dict) else dict.fromkeys(_RENEWABLE, required)
    system.check_names(shares, _PATH)
    families = system.draft.section("annotations").get("heat_levels", {}).values()
    credits, demands = [], []
    for name, part in system.components.items():
        if isinstance(part, Demand) and system.carrier(part.bus) == "heat":
            demands.append({"flow": name, "factor": -1})
        if share := next((shares[label] for label in system.names_of(name) if label in shares), None):
            for bus in system.outputs(name, "heat"):
                credits.append({"flow": name, "to": bus, "factor": 1 / share})
                # What a plant lifts from a lower level, or takes from its own condenser, is not new.
                passing = [f"{name}.condenser", *next((family for family in families if bus in family), [])]
                taken = [source for source in part.inputs if source in passing] if isinstance(part, Converter) else []
                credits += [{"flow": name, "from": source, "factor": -1 / share} for source in taken]
    if demands and credits:
        system.draft.add("constraints", "renewable_heat", {"per": "year", "terms": credits + demands, "min": 0}, _PATH)
    elif demands and system.complete:
        message = f"no plant counts towards it. Add one of {', '.join(shares)}, or set renewable_heat to null."
        system.draft.report(_PATH, message)
