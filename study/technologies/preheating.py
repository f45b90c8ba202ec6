"""Heat pumps that do not reach a bus's flow temperature.

One that preheats lifts the return to its highest temperature. So, with all that preheat no further:

    their heat <= s * (their heat + that of the plants that top up),   s = (T max - T return) / (T flow - T return)
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .site import Reach, Site


def limit_preheating(site: Site) -> None:
    for name, reach in site.reaches.items():
        if name not in site.failed:
            _warn_if_unreached(site, name, reach)
            if reach.preheats:
                _limit(site, name, reach)


def _heaters(site: Site, buses: list[str], kinds: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Each component of these kinds that feeds one of the buses, with its plant."""
    for name, entry in site.draft.section("components").items():
        if not isinstance(entry, dict) or entry.get("type") not in kinds or entry.get("technology") == "heat_levels":
            continue
        outputs = entry.get("outputs")
        fed = [*outputs] if isinstance(outputs, dict) else [entry.get("bus"), entry.get("to")]
        if entry.get("two_way"):
            fed.append(entry.get("from"))
        if any(bus in buses for bus in fed):
            yield name, next((plant for plant in site.reaches if plant in (name, name.rpartition(".")[0])), name)


def _warn_if_unreached(site: Site, name: str, reach: Reach) -> None:
    network = reach.network
    families = site.draft.section("topology").get("heat_levels", {}).values()
    buses = next((family for family in families if network.name in family), [network.name])
    plants = {plant for _, plant in _heaters(site, buses, ("converter", "import", "link"))}
    if site.failed or not plants <= site.reaches.keys():
        return
    hottest = max(plants, key=lambda plant: (site.reaches[plant].max_temperature, plant), default=None)
    flow = next(level.celsius for level in network.levels if level.bus == network.name)
    if hottest == name and np.max(flow) > reach.max_temperature:
        message = (
            f"reaches {reach.max_temperature:g} degrees Celsius, and no plant reaches the {np.max(flow):.4g} of the "
            f"bus '{network.name}'. Add a boiler, or raise max_temperature."
        )
        site.draft.warn(("components", name), message)


def _limit(site: Site, name: str, reach: Reach) -> None:
    draft, network = site.draft, reach.network
    if network.return_temperature is None or draft.time is None:
        return
    rise = np.maximum(network.levels[0].celsius - network.return_temperature, 1e-9)
    share = np.clip((reach.max_temperature - network.return_temperature) / rise, 0.0, 1.0)
    if np.min(share) == 1:
        return
    own, others = f"{name}.unreached_share", f"{name}.topping_factor"
    draft.arrays[own] = np.full(draft.time.steps, 1 - share)
    draft.arrays[others] = np.full(draft.time.steps, -share)
    terms: list[dict[str, Any]] = []
    for component, plant in _heaters(site, [network.name], ("converter", "import", "link")):
        other = site.reaches.get(plant)
        preheats = other is not None and other.preheats and other.max_temperature <= reach.max_temperature
        terms.append({"flow": component, "to": network.name, "factor": own if preheats else others})
    draft.add("constraints", f"{name}.preheat", {"per": "step", "terms": terms, "max": 0}, ("components", name))
