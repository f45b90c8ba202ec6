"""Writes an edge into the draft: a link, with its limits, prices and the cost of its length."""

from typing import Any

from ...reading.draft import Draft
from ..placing import scaled, times
from ..schema import Exchange, Line, Route, Trade
from .edges import BACK, FORTH, Edge

_OWN_KEYS = {"length", "cost_per_length"}
_PER_SIZE = {"power_law": {"a": 1, "b": -1}}


def add_link(draft: Draft, edge: Edge) -> None:
    route = edge.route
    entry = _plain(route, set(Route.model_fields) - _OWN_KEYS) | _labels(edge)
    entry |= {"type": "link", "from": edge.buses[0], "to": edge.buses[1], "two_way": BACK in edge.directions}
    if route.cost_per_length != 0 and route.has_size:
        # Spread over the size, the length costs the same at any size, and nothing where none is built.
        laying = {"product": [route.length, _plain(route, _OWN_KEYS)["cost_per_length"], _PER_SIZE]}
        entry["investment"] = {"sum": [entry["investment"], laying]} if "investment" in entry else laying
    draft.add("components", edge.name, scaled(entry, edge.count), edge.path)


def add_terms(draft: Draft, edge: Edge) -> None:
    """What a link alone cannot say."""
    route = edge.route
    if route.cost_per_length != 0 and not route.has_size:
        entry = _plain(route, {"lifetime", "maintenance"}) | _labels(edge)
        entry |= {"type": "asset", "size": route.length, "size_unit": "m"}
        entry["investment"] = _plain(route, _OWN_KEYS)["cost_per_length"]
        draft.add("components", f"{edge.name}.route", scaled(entry, edge.count), edge.path)
    for direction in (FORTH, BACK) if draft.section("components")[edge.name].get("two_way") else (FORTH,):
        if direction not in edge.directions:
            limit_flow(draft, edge, direction, "closed", 0)
    if isinstance(route, Exchange):
        for direction, trade in ((FORTH, route.imported), (BACK, route.exported)):
            if trade:
                _trade(draft, edge, direction, trade)


def limit_flow(draft: Draft, edge: Edge, direction: int, why: str, power: Any) -> None:
    rule = {"per": "step", "terms": [edge.flow(direction)], "max": power}
    draft.add("constraints", f"{side_name(edge, direction)}.{why}", rule, edge.path)


def side_name(edge: Edge, direction: int) -> str:
    sides = ("forth", "back") if isinstance(edge.route, Line) else ("import", "export")
    return f"{edge.name}.{sides[direction == BACK]}"


def _trade(draft: Draft, edge: Edge, direction: int, trade: Trade) -> None:
    name, flow, given = side_name(edge, direction), edge.flow(direction), _plain(trade, set(Trade.model_fields))
    if "max_power" in given:
        limit_flow(draft, edge, direction, "max_power", times(edge.count, given["max_power"]))
    if energy := {side: edge.count * given[f"{side}_energy"] for side in ("min", "max") if f"{side}_energy" in given}:
        draft.add("constraints", f"{name}.energy", {"per": "year", "terms": [flow], **energy}, edge.path)
    if trade.price != 0:
        paid = {"cost" if direction == FORTH else "proceeds": given["price"], "part_of": edge.name}
        draft.add("variables", name, paid | _labels(edge), edge.path)
        rule = {"per": "step", "terms": [flow, {"variable": name, "factor": -1}], "min": 0, "max": 0}
        draft.add("constraints", f"{name}.price", rule, edge.path)


def _labels(edge: Edge) -> dict[str, str]:
    if isinstance(edge.route, Line):
        return {"technology": f"{edge.carrier}_network"}
    return {"technology": f"{edge.carrier}_network", "place": edge.places[1]}


def _plain(model: Route | Trade, keys: set[str]) -> dict[str, Any]:
    return model.model_dump(mode="json", include=keys, exclude_defaults=True, by_alias=True)
