"""Any study as one node: no links between equal buses, and so no limits, losses or costs of networks."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from ..reading.draft import Draft
from .networks.losses import Losses
from .wiring import Entry, entries_of, merge_buses, roles, term_lists, with_buses_named

_PATH = ("collapsed",)
_SUMMED = ("size", "existing", "count", "annual", "place")
_NOT_LINEAR = {"power_law", "logarithmic", "table", "steps", "bands", "pieces", "fit"}
_NOT_LINEAR |= {"smallest", "unit", "catalogue", "of", "min_load", "shift", "part_of"}


def collapse(draft: Draft, copies: Mapping[str, str], placed: dict[str, str], losses: Losses | None) -> None:
    """`copies` leads from each place's bus to the study's, and `placed` from each plant to its technology."""
    components, buses = draft.section("components"), entries_of(draft, "buses")
    components |= {name: with_buses_named(entry, buses) for name, entry in entries_of(draft, "components").items()}
    merge_buses(draft, copies)
    merge_buses(draft, _equal_buses(draft))
    for name, bus in entries_of(draft, "buses").items():
        draft.data["buses"][name] = {key: value for key, value in bus.items() if key != "place"}
    _remove_links(draft)
    if losses:
        losses.add_demands(draft)
    for technology in dict.fromkeys(placed.values()):
        _merge_plants(draft, technology, placed)


def _quality(bus: Entry) -> Entry:
    return {key: value for key, value in bus.items() if key != "place" and (key, value) != ("exergy", 1)}


def _equal_buses(draft: Draft) -> dict[str, str]:
    """Equal buses merge where a link joins them, or where each is the only one of its kind in its place."""
    buses, components = entries_of(draft, "buses"), entries_of(draft, "components").values()
    kinds = {name: _quality(bus) for name, bus in buses.items()}
    pairs = [(str(it.get("from")), str(it.get("to"))) for it in components if it.get("type") == "link"]
    located = [(kinds[name], bus.get("place")) for name, bus in buses.items()]
    pairs += combinations([name for name, it in zip(buses, located, strict=True) if located.count(it) == 1], 2)
    apart = [{bus for bus, _ in roles(it)} for it in components if it.get("type") != "link"]
    groups = {name: [name] for name in buses}
    for one, other in pairs:
        if one in buses and other in buses and kinds[one] == kinds[other]:
            group = [name for name in buses if name in groups[one] or name in groups[other]]
            if all(len(used.intersection(group)) < 2 for used in apart):
                groups |= dict.fromkeys(group, group)
    return {name: group[0] for name, group in groups.items() if name != group[0]}


def _remove_links(draft: Draft) -> None:
    components = draft.section("components")
    links = {name: entry for name, entry in entries_of(draft, "components").items() if entry.get("type") == "link"}
    gone = [name for name, link in links.items() if link.get("from") == link.get("to")]
    for name in (name for name in links if name not in gone):
        draft.warn(_PATH, f"the link '{name}' stays, since its buses differ in kind or a converter joins them.")
    for section in ("constraints", "either_or"):
        for name, rule in entries_of(draft, section).items():
            terms = [term for terms in term_lists(rule).values() for term in terms if isinstance(term, dict)]
            if any(term.get("flow") in gone for term in terms):
                del draft.data[section][name]
                draft.warn(_PATH, f"{section}.{name} is left out, since it concerns the flow in a link.")
    for name, design in entries_of(draft, "designs").items():
        if isinstance(sizes := design.get("sizes"), dict):
            draft.data["designs"][name] = design | {"sizes": {it: sizes[it] for it in sizes if it not in gone}}
    for name in gone:
        del components[name]
    for name in set(gone) & _mentioned(draft):
        components[name] = {"type": "asset"} | {key: it for key, it in links[name].items() if key in _SUMMED}


def _words(given: Any) -> Iterator[str]:
    """All keys and texts below a mapping or a list."""
    if isinstance(given, str):
        yield given
    elif isinstance(given, dict | list | tuple):
        for part in (*given, *given.values()) if isinstance(given, dict) else given:
            yield from _words(part)


def _mentioned(draft: Draft) -> set[str]:
    """What the study may refer to by name."""
    not_referring = ("components", "buses", "annotations", "topology", "report")  # a label keeps nothing alive
    others = [section for key, section in draft.data.items() if key not in not_referring]
    references = ("size", "sources", "regenerates")
    return set(_words([others, [it.get(key) for it in entries_of(draft, "components").values() for key in references]]))


def _merge_plants(draft: Draft, technology: str, placed: dict[str, str]) -> None:
    """Copies become one plant with the sum of their bounds, where that changes nothing but the time to solve."""
    components = draft.section("components")
    copies = {name: components[name] for name, its in placed.items() if its == technology and name in components}
    shapes = [{key: it for key, it in entry.items() if key not in _SUMMED} for entry in copies.values()]
    if (
        not copies
        or technology in components
        or any(shape != shapes[0] for shape in shapes)
        or shapes[0].get("type") not in ("demand", "renewable", "converter", "storage")
        or not _NOT_LINEAR.isdisjoint(_words(list(copies.values())))
        or not _mentioned(draft).isdisjoint(copies)
        or (total := _total(list(copies.values()))) is None
    ):
        return
    origin = draft.origins.get(("components", next(iter(copies))), _PATH)
    for name in copies:
        del components[name], placed[name]
    draft.add("components", technology, shapes[0] | total, origin)
    placed[technology] = technology


def _total(entries: list[Entry]) -> Entry | None:
    """None where the entries do not add up."""
    key = "annual" if entries[0]["type"] == "demand" else "size"
    amounts, standing = [entry.get(key) for entry in entries], [entry.get("existing", 0) for entry in entries]
    ends = [(it.get("min", 0), it.get("max")) if isinstance(it, dict) else (it, it) for it in amounts]
    if not all(isinstance(number, int | float) and number >= 0 for number in (*standing, *sum(ends, ()))):
        return None
    least, most = (sum(side) for side in zip(*ends, strict=True))
    total = {key: {"min": least, "max": most} if any(isinstance(it, dict) for it in amounts) else most}
    return total | ({"existing": sum(standing)} if any(standing) else {})
