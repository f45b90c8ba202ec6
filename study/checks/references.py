"""What the schema cannot see: names that lead nowhere, and keys that do not go together."""

from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

from ..core.components import Asset, Component, Converter, Import, Link, Renewable, Sized, Storage
from ..core.constraints import Term
from ..core.errors import KeyPath, unknown
from ..core.kpi_table import BUILTIN_KPIS, RISK_KPIS, SHARE_KPIS, STANDARD_KPIS
from ..core.sizes import SizeRange, TiedSize
from ..core.spec import Spec
from ..reading.draft import Draft
from .entries import Entries, stated
from .ranges import check_values

_CARRIERS = ("electricity", "heat")
_SYNONYMS = {"power": "electricity", "strom": "electricity", "elec": "electricity", "wärme": "heat"}
_NEED_MIN_LOAD = ("min_up_time", "min_down_time", "start_cost", "part_load_efficiency", "initially_on")
_NEED_SIZE = ("investment", "grant", "embodied_cexc", "availability", "min_load", "ramp", *_NEED_MIN_LOAD)


def check_references(draft: Draft) -> None:
    entries = Entries(draft)
    for name, part in entries.components.items():
        _check_buses(entries, ("components", name), part)
        if isinstance(part, Sized) and entries.is_sound(name):
            _check_size(entries, name, part)
        if isinstance(part, Converter) and entries.is_sound(name):
            _check_converter(draft, ("components", name), part)
        if isinstance(part, Import) and part.max_energy is not None and (part.min_energy or 0) > part.max_energy:
            draft.report(("components", name, "min_energy"), f"is above max_energy ({part.max_energy:g}). Lower it.")
    _check_carriers(entries)
    _check_rules(entries)
    _check_kpis(entries)
    _check_designs(entries)
    check_values(entries)


def _exists(entries: Entries, path: KeyPath, kind: str, name: str, known: Iterable[str] | None) -> bool:
    if known is not None and name not in known:
        entries.draft.report(path, unknown(kind, name, known))
    return known is not None and name in known


def sides_of(part: Component) -> tuple[list[str], list[str]]:
    """The buses that a component takes from, and those that it gives to."""
    return [bus for way, bus in part.ports if way == "in"], [bus for way, bus in part.ports if way == "out"]


def _check_buses(entries: Entries, path: KeyPath, part: Component) -> None:
    if isinstance(part, Converter):
        named = [*(("inputs", bus) for bus in part.inputs), *(("outputs", bus) for bus in part.outputs)]
        for bus in (bus for bus in part.inputs if bus in part.outputs):
            entries.draft.report((*path, "outputs"), f"'{bus}' is an input too. Keep the net flow, on one side.")
    elif isinstance(part, Link):
        named = [("from", part.source), ("to", part.target)]
        if part.source == part.target:
            entries.draft.report((*path, "to"), f"the link starts at '{part.source}' too. Name another bus.")
    else:
        named = [] if isinstance(part, Asset) else [("bus", part.bus)]
    for key, bus in named:
        if bus not in entries.buses:
            _exists(entries, (*path, key), "bus", bus, entries.names("buses"))


def _check_carriers(entries: Entries) -> None:
    """Any name is a carrier, so a misspelt one would silently drop out of the KPIs."""
    for name, bus in entries.buses.items():
        typed = bus.carrier.strip().lower()
        close = get_close_matches(_SYNONYMS.get(typed, typed), _CARRIERS, n=1, cutoff=0.75)
        if close and bus.carrier not in _CARRIERS:
            message = f"'{bus.carrier}' counts as a carrier of its own, not as {close[0]}. Did you mean '{close[0]}'?"
            entries.draft.warn(("buses", name, "carrier"), message)


def _check_size(entries: Entries, name: str, part: Sized) -> None:
    draft, path = entries.draft, ("components", name)
    needing = [key for key in _NEED_SIZE if hasattr(part, key) and stated(part, key)]
    if not part.has_size and (needing or isinstance(part, Renewable | Storage | Asset)):
        reason = f", which {needing[0]} needs" if isinstance(part, Converter | Link) else ""
        draft.report(path, f"has no size{reason}. Give size: a number, or {{max: ...}} for a design variable.")
    if isinstance(part.size, TiedSize) and _is_plant(entries, (*path, "size", "of"), part.size.of):
        chain = entries.tie_chain(name)
        if chain[-1] == name == min(chain):
            draft.report((*path, "size"), f"depends on itself ({' -> '.join(chain)}). Give one a size of its own.")


def _is_plant(entries: Entries, path: KeyPath, name: str) -> bool:
    if entries.plant(name):
        return True
    if _exists(entries, path, "component", name, entries.names("components")) and entries.is_sound(name):
        entries.draft.report(path, f"'{name}' has no size. Give it one, or name another component.")
    return False


def _check_converter(draft: Draft, path: KeyPath, part: Converter) -> None:
    buses = [*part.outputs, *part.inputs]
    ratios = [draft.arrays.get(it, 1.0) if isinstance(it, str) else it for it in part.inputs.values()]
    if ratios and all(isinstance(ratio, float | np.ndarray) and not np.any(ratio) for ratio in ratios):
        draft.warn((*path, "inputs"), "are all 0, so it makes energy from nothing. Give a ratio, such as 1.")
    if part.sized_by is not None and part.sized_by not in buses:
        if all(bus in draft.section("buses") for bus in buses):
            draft.report((*path, "sized_by"), unknown("input or output", part.sized_by, buses))
    elif part.sized_by is None and len(part.outputs) > 1 and (part.has_size or stated(part, "variable_cost")):
        draft.report(path, f"has several outputs. Add sized_by, with the bus that the size limits: {', '.join(buses)}.")
    for key in _NEED_MIN_LOAD if part.has_size and part.min_load == 0 else ():
        if stated(part, key):
            draft.report((*path, key), "needs a min_load above 0, which tells on from off. Add min_load.")


def _check_rules(entries: Entries) -> None:
    for name, variable in entries.variables.items():
        if variable.size_of is not None:
            _is_plant(entries, ("variables", name, "size_of"), variable.size_of)
    for name, rule in entries.constraints.items():
        for position, term in enumerate(rule.terms):
            _check_term(entries, ("constraints", name, "terms", position), term)
    for name, pair in entries.either_or.items():
        for key, terms in (("either", pair.either), ("or", pair.other)):
            for position, term in enumerate(terms):
                path = ("either_or", name, key, position)
                _check_term(entries, path, term)
                least = entries.variables[term.name].min if term.variable in entries.variables else 0.0
                if least is None or (isinstance(least, float) and least < 0):
                    entries.draft.report(path, f"'{term.name}' can be negative. Give it a min of 0 or more.")
        if shared := next((term for term in pair.either if term in pair.other), None):
            entries.draft.report(("either_or", name), f"'{shared.name}' stands on both sides. Keep it on one.")


def _check_term(entries: Entries, path: KeyPath, term: Term) -> None:
    name, report = term.name, entries.draft.report
    if term.variable is not None:
        _exists(entries, (*path, "variable"), "variable", name, entries.names("variables"))
    elif term.size is not None:
        _is_plant(entries, (*path, "size"), name)
    elif not entries.is_sound(name):
        _exists(entries, path, "component", name, entries.names("components"))
    elif term.starts or term.running:
        if getattr(entries.components[name], "min_load", 0) == 0:
            message = f"'{name}' is no converter with a min_load above 0, which tells on from off. Give it one."
            report((*path, "starts" if term.starts else "running"), message)
    elif term.content is not None:
        if not isinstance(entries.components[name], Storage):
            report((*path, "content"), f"'{name}' is no storage, so it has no content. Use flow.")
    else:
        taken, given = sides_of(entries.components[name])
        if not (taken or given):
            report((*path, "flow"), f"'{name}' has no flow. Use size.")
        for key, bus, buses in (("from", term.source, taken), ("to", term.target, given)):
            if bus is not None and bus not in buses and (taken or given):
                flows = ", ".join([*(f"from {bus}" for bus in taken), *(f"to {bus}" for bus in given)])
                report((*path, key), f"'{name}' has no flow {key} '{bus}'. Its flows are: {flows}.")


def _check_kpis(entries: Entries) -> None:
    draft, own = entries.draft, entries.names("kpis")
    known = None if own is None else [*BUILTIN_KPIS, *own]
    for name in own or ():
        if name in (*STANDARD_KPIS, "id", "co2_price", "exergy_price") or name.startswith("size."):
            draft.report(("kpis", name), "is the name of a built-in KPI or column. Choose another.")
    objectives = draft.data.get("objectives")
    names = [str(name) for name in objectives if isinstance(name, str | int)] if isinstance(objectives, list) else []
    for name in dict.fromkeys(names):
        if _exists(entries, ("objectives",), "KPI", name, known) and names.count(name) > 1:
            draft.report(("objectives",), f"lists '{name}' twice. Keep one.")
    if (
        "npv" in (*names, *(entries.names("limits") or ()))
        and "npv" not in (own or ())
        and not draft.data.get("baseline")
    ):
        path = ("objectives",) if "npv" in names else ("limits", "npv")
        draft.report(path, "npv is counted against a baseline. Add a design under designs, and name it as baseline.")
    for name in entries.names("limits") or ():
        _exists(entries, ("limits", name), "KPI", name, known)
        limit = draft.data["limits"].get(name)
        low, high = (limit.get("min"), limit.get("max")) if isinstance(limit, dict) else (None, None)
        if isinstance(low, int | float) and isinstance(high, int | float) and low > high:
            draft.report(("limits", name), "min is above max. Swap them.")
    _check_compromise(entries, names or Spec.model_fields["objectives"].default, [*STANDARD_KPIS, *(own or ())])


def _check_compromise(entries: Entries, objectives: list[str], always: list[str]) -> None:
    draft = entries.draft
    stated = draft.data.get("compromise")
    weights, levels = (stated.get(key) if isinstance(stated, dict) else None for key in ("weights", "aspirations"))
    if isinstance(weights, dict):
        for name in weights:
            _exists(entries, ("compromise", "weights", name), "objective", str(name), objectives)
        if all(weights.get(name) == 0 for name in objectives):
            draft.report(("compromise", "weights"), "are all 0. Give one objective a weight.")
    risks = RISK_KPIS if draft.data.get("uncertainty") else ()
    scored = list(dict.fromkeys([*always, *risks, *objectives, *(entries.names("limits") or ())]))
    for name, level in levels.items() if isinstance(levels, dict) else ():
        path = ("compromise", "aspirations", name)
        if name in BUILTIN_KPIS and name not in scored:
            draft.report(path, "is not scored in this study. Make it an objective, or give it a limit.")
        elif _exists(entries, path, "KPI", str(name), scored):
            is_share = not isinstance(level, int | float) or 0 <= level <= 1
            if name in SHARE_KPIS and not is_share:
                draft.report(path, f"{level:g} is no share. Give a number from 0 to 1.")


def _check_designs(entries: Entries) -> None:
    draft = entries.draft
    if isinstance(baseline := draft.data.get("baseline"), str | int):
        _exists(entries, ("baseline",), "design", str(baseline), entries.names("designs"))
    elif draft.data.get("baseline_scenario") is not None:
        draft.report(("baseline_scenario",), "there is no baseline. Name one of the designs as baseline.")
    for title, design in entries.designs.items():
        for name, size in design.sizes.items():
            path = ("designs", title, "sizes", name)
            if not _is_plant(entries, path, name) or not (plant := entries.plant(name)) or not entries.is_sound(name):
                continue
            if isinstance(plant.size, TiedSize):
                draft.report(path, f"is tied to the size of '{plant.size.of}'. Give that instead.")
            elif isinstance(plant.size, SizeRange) and not plant.size.min <= size <= plant.size.max:
                span = f"{plant.size.min:g} to {plant.size.max:g}"
                draft.warn(path, f"{size:g} lies outside the size's range, {span}. Widen it, or change the design.")
