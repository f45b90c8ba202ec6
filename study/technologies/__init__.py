"""Technology templates, temperature levels and shared resources, expanded into core components and constraints."""

from collections.abc import Mapping
from typing import Any

from ..fits.regression import resolve_fits_of
from ..reading.draft import Draft
from ..series.climate import Missing, Weather
from .library import LIBRARY, Technology, Templates
from .plant import Plant
from .preheating import limit_preheating
from .prices import FIRST_VERSION, Version, hold_to_range, is_multiple
from .resources import Resource, expand_resources
from .site import Site
from .template import Template

BUS_KEYS = ("bus", "power", "heat", "fuel", "hydrogen", "cold")
"""The keys with which templates name buses."""
SECTIONS: dict[str, Any] = {"library": Version, "weather": Weather, "resources": dict[str, Resource]}
TEMPLATES: Mapping[str, type[Template]] = Templates()


def expand_technologies(draft: Draft) -> None:
    site, components = Site(draft), draft.section("components")
    used = {
        name: LIBRARY[entry["type"]]
        for name, entry in components.items()
        if isinstance(entry, dict) and isinstance(entry.get("type"), str) and entry["type"] in LIBRARY
    }
    stated = draft.data.pop("library", None)
    version = (None if stated is None else draft.parse(Version, stated, ("library",))) or FIRST_VERSION
    footprints = {}
    for name in sorted(used, key=lambda name: not used[name].template.is_source):
        footprints[name] = _expand(site, name, used[name], version)
    limit_preheating(site)
    expand_resources(draft, footprints)
    draft.parse(Weather, draft.data.pop("weather", None) or {}, ("weather",))


def _expand(site: Site, name: str, technology: Technology, version: int) -> float | None:
    """Returns the plant's footprint."""
    draft, path = site.draft, ("components", name)
    reported = len(draft.problems)
    resolve_fits_of(draft, name)
    given = draft.section("components")[name]
    defaults = technology.defaults_in(draft.units, version)
    entry = defaults | given
    passed = {key: entry.pop(key) for key in technology.template.passed_on() if key in entry}
    plant = Plant(name, technology, site, passed)
    unit = technology.size_unit or technology.sized_in.replace("kW", draft.units.power)
    if "investment" in passed and ("investment" not in given or is_multiple(given["investment"], defaults)):
        hold_to_range(draft, name, passed, technology.price(version), technology.scale(draft.units), unit)
    if technology.template.needs_size and passed.get("size") is None and not passed.get("existing"):
        draft.report(path, f"has no size. Give size in {unit}: a number, or {{max: ...}} for a design variable.")
    template = draft.parse(technology.template, entry, path)
    try:
        if template is None or len(draft.problems) > reported:
            raise Missing
        template.expand(plant)
    except Missing as missing:
        if missing.args:
            draft.report(path, str(missing))
        # A stand-in keeps the name, so that what refers to it is not reported too.
        site.failed.add(name)
        draft.section("components")[name] = {"type": "asset", "size": passed.get("size") or 0}
    return template.footprint if template else 1.0
