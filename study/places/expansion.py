"""From places and lines to buses, components and rules."""

from collections.abc import Mapping
from typing import Any

from ..core.errors import unknown
from ..reading.draft import Draft
from .collapse import collapse
from .networks.edges import Edge, bus_at, read_exchanges, read_lines
from .networks.links import add_link, add_terms
from .networks.loop_flows import forbid_circles
from .networks.losses import Losses
from .networks.power_flow import add_power_flow
from .networks.reach import Reach, check_places
from .placing import Placing
from .schema import SECTIONS, Exchange, Network
from .tree import Node, read_section, read_tree
from .wiring import Entry, entries_of, merge_buses, roles, template_of, with_buses_named, without_level


def expand(draft: Draft) -> None:
    if not isinstance(draft.data.get("buses"), dict) or not isinstance(draft.data.get("components") or {}, dict):
        draft.data = {key: section for key, section in draft.data.items() if key not in SECTIONS}
        return  # the schema reports it
    reported, buses = len(draft.problems), entries_of(draft, "buses")
    collapsed = draft.parse(SECTIONS["collapsed"], draft.data.pop("collapsed", None) or False, ("collapsed",))
    nodes = read_tree(draft)
    placed = _place_components(draft, nodes, buses)
    exchanges, lines = read_exchanges(draft, nodes, buses), read_lines(draft, nodes, buses)
    networks = _read_networks(draft, buses, lines)
    copies = _copy_buses(draft, nodes, buses, [*exchanges, *lines])
    sound = len(draft.problems) == reported  # a place whose line is faulty is not called cut off as well
    if sound:
        check_places(draft, nodes, [*exchanges, *lines])
    edges, shared = _share_buses(draft, exchanges, lines)
    reach = Reach(draft, edges)
    if len(draft.problems) == reported:
        reach.check_supply(nodes)
    for edge in edges:
        add_link(draft, edge)
    if collapsed:
        losses = Losses.before_collapse(draft, {it.name for it in exchanges}) if collapsed == "with_losses" else None
        collapse(draft, {copy: bus for copy, bus in copies.items() if copy in draft.section("buses")}, placed, losses)
        notes: dict[str, Any] = {"collapsed": True}
    else:
        reach.close_idle_directions()
        notes = {"shared": shared, **_state_networks(draft, edges, networks, len(draft.problems) == reported)}
    _drop_patterns(draft, set(copies.values()))
    notes |= {
        "places": {name: {"parent": it.parent, "count": it.count} for name, it in nodes.items()},
        "placed": placed,
    }
    if physics := notes.pop("power_flow", None):
        draft.section("annotations")["power_flow"] = physics
    draft.section("topology").update(notes)


def _place_components(draft: Draft, nodes: Mapping[str, Node], buses: Mapping[str, Entry]) -> dict[str, str]:
    if not draft.data.get("components"):
        draft.data["components"] = {}
    components = draft.section("components")
    components |= {name: with_buses_named(entry, buses) for name, entry in entries_of(draft, "components").items()}
    placing = Placing(draft, read_section(draft, "technologies", dict[str, Any]), buses)
    for node in nodes.values():
        placing.fill(node)
    placing.share_system_resources()
    for name, technology in placing.placed.items():
        if isinstance(entry := components.get(name), dict) and template_of(entry) is None:
            entry.setdefault("technology", technology)
    return placing.placed


def _read_networks(draft: Draft, buses: Mapping[str, Entry], lines: list[Edge]) -> dict[str, Network]:
    """The carriers under power flow."""
    carriers = list(dict.fromkeys(str(bus.get("carrier")) for bus in buses.values()))
    networks = read_section(draft, "networks", Network)
    chosen = draft.parse(list[str], draft.data.pop("power_flow", None) or [], ("power_flow",)) or []
    named = [*((it, ("networks", it)) for it in networks), *((it, ("power_flow",)) for it in chosen)]
    for carrier, path in named:
        if carrier not in carriers:
            draft.report(path, unknown("carrier", carrier, carriers))
        elif path == ("power_flow",) and not draft.problems and all(line.carrier != carrier for line in lines):
            draft.warn(path, f"there is no line of {carrier}, so nothing changes. Links and exchanges take no part.")
    return {carrier: network for carrier in chosen if (network := networks.get(carrier, Network()))}


def _buses_in_use(draft: Draft, buses: Mapping[str, Any]) -> set[str]:
    return {without_level(bus, buses) for it in entries_of(draft, "components").values() for bus, _ in roles(it)}


def _copy_buses(
    draft: Draft, nodes: Mapping[str, Node], buses: Mapping[str, Entry], edges: list[Edge]
) -> dict[str, str]:
    """Gives each place the buses that it needs. Returns for each copy the bus of the study."""
    possible = {bus_at(place, bus): (place, bus) for place in nodes for bus in buses}
    used = _buses_in_use(draft, {copy: buses[bus] for copy, (_, bus) in possible.items()})
    used.update(bus for edge in edges for bus in edge.buses)
    for copy, (place, bus) in possible.items():
        if copy in used:
            shared_keys = {key: value for key, value in buses[bus].items() if key != "design_load"}
            draft.add("buses", copy, shared_keys | {"place": place}, ("buses", bus))
    return {copy: bus for copy, (_, bus) in possible.items() if copy in used}


def _share_buses(draft: Draft, exchanges: list[Edge], lines: list[Edge]) -> tuple[list[Edge], dict[str, Entry]]:
    """An exchange without limit, loss or price needs no balance of its own: the place uses its parent's bus."""
    line_ends, plain = {bus for line in lines for bus in line.buses}, Exchange.model_validate({}).model_dump()
    free = [edge for edge in exchanges if edge.buses[1] not in line_ends and edge.route.model_dump() == plain]
    above = {edge.buses[1]: edge.buses[0] for edge in free}

    def owner(bus: str) -> str:
        return owner(above[bus]) if bus in above else bus

    merge_buses(draft, {bus: owner(bus) for bus in above})
    for edge in exchanges:
        edge.buses = owner(edge.buses[0]), owner(edge.buses[1])
    shared = {edge.name: {"from": edge.places[0], "to": edge.places[1], "bus": edge.buses[1]} for edge in free}
    return [edge for edge in (*lines, *exchanges) if edge.name not in shared], shared


def _state_networks(draft: Draft, edges: list[Edge], networks: Mapping[str, Network], sound: bool) -> dict[str, Any]:
    if not sound:
        return {}
    for edge in edges:
        add_terms(draft, edge)
    forbid_circles(draft, edges, networks)
    lines = [edge for edge in edges if not isinstance(edge.route, Exchange)]
    physics = {
        carrier: add_power_flow(draft, carrier, [line for line in lines if line.carrier == carrier], network)
        for carrier, network in networks.items()
    }
    return {"ends": {edge.name: list(edge.labels) for edge in edges}, "power_flow": physics}


def _drop_patterns(draft: Draft, copied: set[str]) -> None:
    """Removes the study's buses that only served as the pattern for those of places."""
    buses = draft.section("buses")
    for name in copied - _buses_in_use(draft, buses):
        buses.pop(name, None)
