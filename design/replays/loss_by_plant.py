"""Which plant loses what a replay costs above the ideal.

The bills alone would blame the grid for a battery that was empty at the wrong hour. So each plant buys and sells what
it does differently at a price on each bus: in each step, that of the sources which made up for the difference. Since
the buses balance, the plants' losses add up to the whole at any prices. These prices leave little with the plants that
only fill in, and the loss with those that had a choice.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ...dispatch.model.ledger import ledger, yearly_rate
from ...dispatch.model.operation import FEASIBILITY, Operation
from ...dispatch.model.variables import Quantity, flows_of
from ...kpis.builtin import amount
from ...study.core.components import Converter, Export, Import, Link, Renewable
from ...study.core.values import Array

_ROUNDS = 4  # plants and links in a row, from an import to a demand
_NOISE = 1e-9  # of the cost


def loss_by_plant(happened: Operation, ideal: Operation) -> dict[str, float]:
    """Yearly costs. The parts of a plant count as one, and so do its vintages."""
    spec = ideal.design.study.spec
    more = {flow: happened.values[flow] - ideal.values[flow] for flow in ideal.values if flow.kind in ("in", "out")}
    prices = _bus_prices(ideal, more)
    losses: dict[str, float] = defaultdict(float)
    for flow, power in more.items():
        losses[flow.name] -= float(prices[flow.bus] @ _given(flow, power))
    total = 0.0
    for operation, sign in ((happened, 1.0), (ideal, -1.0)):
        for entry in ledger(operation.design):
            if entry.kpi != "cost":
                continue
            total += abs(amount(entry, operation))
            is_peak = entry.quantity is not None and entry.quantity.kind == "peak"
            shares = _peak_shares(happened, more, entry.quantity) if entry.quantity and is_peak else {entry.name: 1.0}
            for name, share in shares.items():
                losses[name] += sign * share * amount(entry, operation)
    by_plant: dict[str, float] = defaultdict(float)
    parts = {**spec.variables, **spec.components}
    for name, loss in _with_trade_netted(losses, parts).items():
        by_plant[parts[name].part_of or name] += loss
    return {plant: loss for plant, loss in by_plant.items() if abs(loss) > _NOISE * total}


def _with_trade_netted(losses: Mapping[str, float], parts: Mapping[str, object]) -> dict[str, float]:
    """At their mean price, what one trade of a bus loses, another wins. The net goes to the largest loser."""
    netted: dict[str, float] = defaultdict(float)
    loser_of: dict[str, str] = {}
    for name in sorted(losses, key=losses.__getitem__, reverse=True):
        part = parts[name]
        owner = loser_of.setdefault(part.bus, name) if isinstance(part, Import | Export) else name
        netted[owner] += losses[name]
    return netted


def _given(flow: Quantity, power: Array) -> Array:
    return power if flow.kind == "out" else -power


def _bus_prices(ideal: Operation, more: Mapping[Quantity, Array]) -> dict[str, Array]:
    """The yearly cost of a unit of power in each step. Trade sets it where it differs, and otherwise the plants do."""
    design = ideal.design
    components = design.study.spec.components
    running_cost: dict[str, Array] = defaultdict(lambda: np.zeros(design.steps))
    for entry in ledger(design):
        if entry.kpi == "cost" and entry.quantity is not None and entry.quantity in more:
            running_cost[entry.name] += yearly_rate(entry, design) * more[entry.quantity]
    prices = {bus: np.zeros(design.steps) for bus in design.study.spec.buses}

    def mean_price(bus: str, sources: list[Quantity]) -> Array:
        """Weighted by how far each source differs. NaN in a step in which none does."""
        spent = np.zeros(design.steps)
        moved = np.zeros(design.steps)
        for flow in (flow for flow in sources if flow.bus == bus):
            others = [other for other in flows_of(flow.name, components[flow.name]) if other != flow]
            cost = running_cost[flow.name] - sum(prices[other.bus] * _given(other, more[other]) for other in others)
            differs = np.abs(more[flow]) > FEASIBILITY
            spent += differs * cost * np.sign(_given(flow, more[flow]))
            moved += differs * np.abs(more[flow])
        return spent / np.where(moved > 0, moved, np.nan)

    trade = [flow for flow in more if isinstance(components[flow.name], Import | Export)]
    plants = [flow for flow in more if flow.kind == "out"]
    plants = [flow for flow in plants if isinstance(components[flow.name], Converter | Renewable | Link)]
    traded = {bus: mean_price(bus, trade) for bus in prices}
    for _ in range(_ROUNDS):
        for bus in prices:
            prices[bus] = np.nan_to_num(np.where(np.isnan(traded[bus]), mean_price(bus, plants), traded[bus]))
    return prices


def _peak_shares(happened: Operation, more: Mapping[Quantity, Array], peak: Quantity) -> dict[str, float]:
    """A higher peak is due to the plants that drew more, or gave less, in its step."""
    components = happened.design.study.spec.components
    bus = getattr(components[peak.name], "bus", None)
    step = int(np.argmax(happened.values[peak]))
    drawn: dict[str, float] = defaultdict(float)
    for flow, power in more.items():
        if flow.bus == bus and not isinstance(components[flow.name], Import | Export):
            drawn[flow.name] -= float(_given(flow, power)[step])
    drawn = {name: power for name, power in drawn.items() if power > FEASIBILITY}
    total = sum(drawn.values())
    return {name: power / total for name, power in drawn.items()} or {peak.name: 1.0}
