"""What the diagram shows: the buses and plants of each place, and how they are wired.

A plant's parts are drawn as the one plant, and a network's temperature levels as the one bus.
"""

from collections import Counter
from typing import Any

from ...report.content.grouping import Grouping
from ...report.content.labels import carrier_word, named, stated, technology_title
from ...report.drawing import palette
from ...study import Study
from ...study.core.components import Component, Link
from ...study.core.spec import Spec

ROOT = "system"
_SOURCES = "ambient_heat"
Entry = dict[str, Any]


def diagram_of(data: dict[str, Any], study: Study | None, is_current: bool) -> Entry:
    """A faulty text is drawn too: by its own entries, with the wires of the last study that could be read."""
    written = {section: _entries(data, section) for section in ("buses", "components")}
    buses, plants = _from_study(study, data) if study else ({}, {})
    if not is_current:
        buses = {key: bus for key, bus in buses.items() if _is_still_there(bus, written)}
        plants = {key: plant for key, plant in plants.items() if _is_still_there(plant, written)}
        for name, entry in written["buses"].items():
            carrier = str(entry.get("carrier", ""))
            buses.setdefault(name, _bus(name, carrier_word(name), carrier, ROOT, ["buses", name]))
        for name, entry in written["components"].items():
            if name not in plants or not technology_title(str(entry.get("type"))):
                plants[name] = _written_plant(name, entry, plants.get(name, {}).get("title"))
    for plant in plants.values():
        plant["wires"] = [wire for wire in plant["wires"] if wire["bus"] in buses]
    return {"buses": list(buses.values()), "plants": list(plants.values()), "places": _places(study) if study else []}


def _places(study: Study) -> list[Entry]:
    places = study.spec.topology.places
    return [{"id": name, "title": named(study, name), **place.model_dump()} for name, place in places.items()]


def _from_study(study: Study, data: dict[str, Any]) -> tuple[dict[str, Entry], dict[str, Entry]]:
    spec, grouping = study.spec, Grouping(study)
    drawn_as = _drawn_buses(spec)
    buses = {}
    for name, bus in spec.buses.items():
        key = drawn_as[name]
        if key not in buses:
            path = ["buses", name.removeprefix(f"{bus.place}.")]
            is_written = path[1] in _entries(data, "buses")
            title = (
                _in_place(grouping.single_bus_label(name), study, bus.place)
                if is_written
                else carrier_word(bus.carrier)
            )
            buses[key] = _bus(key, title, bus.carrier, bus.place or ROOT, path if is_written else None)
        buses[key]["names"].append(name)
    plants: dict[str, Entry] = {}
    for name, part in spec.components.items():
        owner = _owner(spec, name)
        if owner not in spec.components:  # it moves heat between the levels of one bus
            continue
        if owner not in plants:
            plants[owner] = _plant(grouping, data, owner)
        plant = plants[owner]
        if plant["kind"] == "asset" and part.type != "asset":
            plant["kind"] = part.type
        for direction, bus in part.ports:
            _add_wire(plant, drawn_as.get(bus, bus), direction)
    for plant in plants.values():
        if not plant["wires"] and not plant["path"]:
            plant["places"] = []  # such as the route of a pipe, which only carries its cost
    users = Counter(wire["bus"] for plant in plants.values() for wire in plant["wires"])
    buses = {key: bus for key, bus in buses.items() if bus["path"] or users[key] > 1}  # the rest lie within a plant
    return buses, plants


def _owner(spec: Spec, name: str) -> str:
    seen = {name}
    while (part := spec.components.get(name)) and part.part_of and part.part_of not in seen:
        name = part.part_of
        seen.add(name)
    return name


def _drawn_buses(spec: Spec) -> dict[str, str]:
    drawn_as = {name: name for name in spec.buses}
    for name, bus in spec.buses.items():
        if bus.carrier == _SOURCES and name.endswith(".brine"):
            drawn_as[name] = f"{bus.place or ROOT}.{_SOURCES}"
    for network, levels in spec.topology.heat_levels.items():
        drawn_as |= dict.fromkeys(levels, network)
    return drawn_as


def _bus(key: str, title: str, carrier: str, place: str, path: list[str] | None) -> Entry:
    colour = palette.CARRIERS.get(carrier, palette.UNCLASSED)
    return {"id": key, "names": [], "title": title, "carrier": carrier, "colour": colour, "place": place, "path": path}


def _in_place(label: str, study: Study, place: str | None) -> str:
    """The report's label without its place, as the diagram shows one place at a time."""
    return label.removesuffix(f" ({named(study, place)})") if place else label


def _plant(grouping: Grouping, data: dict[str, Any], name: str) -> Entry:
    spec = grouping.study.spec
    part: Component = spec.components[name]
    own_name = spec.topology.placed.get(name, name)
    ends = spec.topology.ends.get(name) if isinstance(part, Link) else None
    return {
        "id": name,
        "title": _in_place(grouping.plant_label(name), grouping.study, part.place).removeprefix(f"{part.place}."),
        "kind": part.type,
        "technology": part.technology,
        "colour": palette.TECHNOLOGIES.get(part.technology or ""),
        "places": list(ends or [part.place or ROOT]),
        "path": _path_in(data, name, own_name, part.place),
        "wires": [],
    }


def _path_in(data: dict[str, Any], name: str, own_name: str, place: str | None) -> list[str] | None:
    """The entry of the file that a plant comes from."""
    for section in ("components", "lines"):
        if name in _entries(data, section):
            return [section, name]
    if place and own_name != name:
        return ["places", place, "components", own_name]
    if name.endswith("_exchange") and "." in name:
        place, _, bus = name.removesuffix("_exchange").partition(".")
        return ["places", place, "exchange", bus]
    return None


def _written_plant(name: str, entry: Entry, last_title: str | None) -> Entry:
    kind = str(entry.get("type"))
    label = entry.get("label")
    title = stated(label) if isinstance(label, str | dict) else None
    plant = {
        "id": name,
        "title": str(title or last_title or technology_title(kind) or name),
        "kind": "converter" if technology_title(kind) else kind,
        "technology": kind if technology_title(kind) else None,
        "colour": palette.TECHNOLOGIES.get(kind),
        "places": [str(entry.get("place") or ROOT)],
        "path": ["components", name],
        "wires": [],
    }
    taken = [*_entries(entry, "inputs", of_any_kind=True), entry.get("from")]
    given = [*_entries(entry, "outputs", of_any_kind=True), entry.get("to")]
    if kind in ("demand", "export", "storage"):
        taken.append(entry.get("bus"))
    if kind not in ("demand", "export"):
        given.append(entry.get("bus"))
    for direction, buses in (("in", taken), ("out", given)):
        for bus in buses:
            if isinstance(bus, str):
                _add_wire(plant, bus, direction)
    return plant


def _add_wire(plant: Entry, bus: str, direction: str) -> None:
    wire = next((wire for wire in plant["wires"] if wire["bus"] == bus), None)
    if wire is None:
        wire = {"bus": bus, "in": False, "out": False}
        plant["wires"].append(wire)
    wire[direction] = True


def _is_still_there(drawn: Entry, written: dict[str, dict[str, Entry]]) -> bool:
    path = drawn["path"]
    return not path or path[0] not in written or path[1] in written[path[0]]


def _entries(data: dict[str, Any], section: str, of_any_kind: bool = False) -> dict[str, Any]:
    entries = data.get(section)
    if not isinstance(entries, dict):
        return {}
    return {name: entry for name, entry in entries.items() if of_any_kind or isinstance(entry, dict)}
