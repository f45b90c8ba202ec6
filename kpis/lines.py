"""How lines, links and exchanges are loaded, and the angles and pressures that follow under power flow."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..dispatch.model.variables import Quantity, flows_of, quantity_of
from ..study.core.components import Link
from ..study.core.values import Array, Numbers
from .result import Result

_COLUMNS = ("from", "to", "carrier", "capacity", "mean", "min", "max", "median")
_YEARLY = ("energy", "loss", "utilisation", "congested_hours")
_FULL = 0.999


def _links(result: Result) -> dict[str, Link]:
    return {name: it for name, it in result.study.spec.components.items() if isinstance(it, Link) and not it.part_of}


def line_flows(result: Result) -> pd.DataFrame:
    """The power sent in each step: positive from `from` to `to`, and so from the parent in an exchange.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    values, flows = result.operation.values, {}
    for name, link in _links(result).items():
        forth, *back = (values[sent] for sent in flows_of(name, link)[::2])
        flows[name] = forth - sum(back)
    for name, exchange in result.study.spec.topology.shared.items():
        flows[name] = _net_demand(result, exchange.target, exchange.bus)
    return pd.DataFrame(flows, index=result.study.index, dtype=float).rename_axis(columns="line")


def _net_demand(result: Result, place: str, bus: str) -> Array:
    """What a place and all below it take from a bus that they share with its parent."""
    spec = result.study.spec
    tree, buses = spec.topology.places, spec.topology.heat_levels.get(bus, [bus])
    inside = [place]
    for above in inside:
        inside += [name for name, node in tree.items() if node.parent == above]
    total = np.zeros(result.operation.design.steps)
    for name, part in spec.components.items():
        for flow in flows_of(name, part) if part.place in inside and part.technology != "heat_levels" else ():
            if flow.bus in buses:
                total += result.operation.values[flow] * (1 if flow.kind == "in" else -1)
    return total


def duration_curves(result: Result) -> pd.DataFrame:
    """Each line's power, sorted from the highest, by the hours of a year in which it is reached.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    flows = line_flows(result)
    hours = pd.Index(np.cumsum(result.study.yearly_hours), name="hours")
    return pd.DataFrame(np.sort(flows.to_numpy(), axis=0)[::-1], hours, flows.columns)


def line_statistics(result: Result) -> pd.DataFrame:
    """Powers are signed as in `line_flows`. `energy` (sent, both ways), `loss` and `congested_hours` are yearly.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    spec, design, links, rows = result.study.spec, result.operation.design, _links(result), {}
    limits = _stated_limits(result)
    for name, power in line_flows(result).items():
        name, sent = str(name), power.to_numpy()
        row: dict[str, Any] = {"mean": sent.mean(), "min": sent.min(), "max": sent.max(), "median": np.median(sent)}
        row |= {"energy": design.yearly(np.abs(sent)), "loss": 0.0}
        if link := links.get(name):
            start, end = spec.topology.ends.get(name, (link.source, link.target))
            row |= {"from": start, "to": end, "carrier": spec.buses[link.source].carrier}
            row["loss"] = design.yearly(np.abs(sent) * (1 - design.value(link.efficiency, name)))
            row |= _loading(result, name, link, limits)
        else:
            exchange = spec.topology.shared[name]
            bus = spec.buses.get(exchange.bus)
            row |= {"from": exchange.source, "to": exchange.target, "carrier": bus and bus.carrier}
        rows[name] = row
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="line"), pd.Index([*_COLUMNS, *_YEARLY]))
    return table.astype(dict.fromkeys([*_COLUMNS[3:], *_YEARLY], float))


def _stated_limits(result: Result) -> dict[Quantity, Numbers]:
    """The limits that constraints set on single flows, such as on one direction of an exchange."""
    spec, limits = result.study.spec, {}
    for rule in spec.constraints.values():
        if rule.per == "step" and rule.max is not None and len(rule.terms) == 1 and rule.terms[0].factor == 1:
            flow = quantity_of(rule.terms[0], spec)
            limits[flow] = np.minimum(limits.get(flow, math.inf), result.operation.design.value(rule.max))
    return limits


def _loading(result: Result, name: str, link: Link, stated: dict[Quantity, Numbers]) -> dict[str, float]:
    design, values = result.operation.design, result.operation.values
    size = design.capacity(name) if link.has_size else math.inf
    own = np.minimum(size, math.inf if link.max_power is None else design.value(link.max_power, name))
    limits = {sent: np.minimum(own, stated.get(sent, math.inf)) for sent in flows_of(name, link)[::2]}
    full = sum((np.where(values[sent] >= _FULL * it, np.sign(it), 0.0) for sent, it in limits.items()), 0.0)
    row = {"congested_hours": design.yearly(full)}
    if math.isfinite(capacity := max(float(np.max(limit)) for limit in limits.values())):
        row["capacity"] = capacity
        if capacity > 0:
            row["utilisation"] = sum(float(values[sent].mean()) for sent in limits) / capacity
    return row


def node_states(result: Result) -> pd.DataFrame:
    """Under power flow: degrees at each bus of electricity and bar at each other, from the linearised drops.

    Where the bounds leave the level open, pressures are the highest that they allow, and the first bus's angle is
    as near to zero as they allow. Without any bound, the first bus is at zero.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    states, flows = {}, line_flows(result)
    for carrier, network in result.study.spec.annotations.get("power_flow", {}).items():
        for island in _islands(result, network["drops"], flows):
            bounds = {bus: network["bounds"][bus] for bus in island}
            floors = [low - island[bus] for bus, (low, _) in bounds.items() if low is not None]
            ceilings = [high - island[bus] for bus, (_, high) in bounds.items() if high is not None]
            floor, ceiling = np.max(floors, axis=0) if floors else None, np.min(ceilings, axis=0) if ceilings else None
            if carrier == "electricity":
                level = np.clip(0.0, -math.inf if floor is None else floor, math.inf if ceiling is None else ceiling)
            else:
                level = next(it for it in (ceiling, floor, 0.0) if it is not None)
            states |= {bus: level + state for bus, state in island.items()}
    return pd.DataFrame(states, index=result.study.index).rename_axis(columns="bus")


def _islands(result: Result, drops: dict[str, Any], flows: pd.DataFrame) -> list[dict[str, Array]]:
    """For each set of buses that built lines join, their states counted from that of the first."""
    design, links = result.operation.design, _links(result)
    falls: dict[str, dict[str, Array]] = {}
    for name, drop in drops.items():
        if not (link := links[name]).has_size or design.capacity(name) > 0:
            sent, slope = flows[name].to_numpy(), np.diff(drop["drops"])[-1] / np.diff(drop["powers"])[-1]
            beyond = np.maximum(np.abs(sent) - drop["powers"][-1], 0.0)
            fall = np.sign(sent) * (np.interp(np.abs(sent), drop["powers"], drop["drops"]) + slope * beyond)
            falls.setdefault(link.source, {})[link.target] = fall
            falls.setdefault(link.target, {})[link.source] = -fall
    islands: list[dict[str, Array]] = []
    for first in falls:
        if not any(first in island for island in islands):
            island, queue = {first: np.zeros(design.steps)}, [first]
            for here in queue:
                new = {there: island[here] - fall for there, fall in falls[here].items() if there not in island}
                island |= new
                queue += new
            islands.append(island)
    return islands
