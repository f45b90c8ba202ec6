"""What the storages lack at the end of a cyclic horizon, charged at the year's mean rate for supplying their buses."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ...study.core.components import Converter, Import, Link, Renewable
from ...study.core.kpi_table import LINEAR_KPIS
from ...study.core.values import Array
from ..model.ledger import electricity_flows, ledger, yearly_rate
from ..model.operation import FEASIBILITY
from ..model.parameters import Design
from ..model.variables import Quantity, flows_of
from .outlook import built_storages

SETTLED = (*LINEAR_KPIS, "generated", "imported")
"""The last two are the electricity behind own consumption and self-sufficiency."""
_TRACE = 1e-9  # of the year's largest supply


def settle(design: Design, values: Mapping[Quantity, Array], lacks: Mapping[str, float]) -> dict[str, dict[str, float]]:
    """By storage, the yearly amount of each of `SETTLED`, for the content that it lacks."""
    if not lacks:
        return {}
    rates = supply_rates(design, values)
    storages = built_storages(design)
    scale = design.study.spec.time.yearly_scale
    return {
        name: dict(zip(SETTLED, (lack * scale * rates[storages[name].bus]).tolist(), strict=True))
        for name, lack in lacks.items()
    }


def supply_rates(design: Design, values: Mapping[Quantity, Array]) -> dict[str, Array]:
    """By bus, what a unit of the energy that was supplied to it brought with it, on the mean, of each of `SETTLED`.

    A plant passes on what its inputs brought, and what running it adds, to its outputs by their energy. That is one
    linear equation for each bus, as in input-output analysis. Storages only move energy in time, and peak prices and
    starts are no rates for energy. A bus that nothing supplied takes the mean over time of its sources.
    """
    buses = {bus: number for number, bus in enumerate(design.study.spec.buses)}
    supplies = _supplies(design)
    largest = max((design.yearly(values[flow]) for gives, _ in supplies for flow in gives), default=0.0)
    supplied = {flow.bus for gives, _ in supplies for flow in gives if design.yearly(values[flow]) > FEASIBILITY}
    per_energy = _rates_per_energy(design)
    matrix = np.zeros((len(buses), len(buses)))
    brought = np.zeros((len(buses), len(SETTLED)))
    for gives, takes in supplies:
        flows = {flow: values[flow] for flow in (*gives, *takes)}
        if any(flow.bus not in supplied for flow in gives):
            trace = _TRACE * max(largest, 1.0) / 8760
            flows = {flow: power + trace * _ratio(design, flow) for flow, power in flows.items()}
        energy = {flow: design.yearly(power) for flow, power in flows.items()}
        given = sum(energy[flow] for flow in gives)
        own = sum(per_energy[flow] @ (power * design.yearly_hours) for flow, power in flows.items())
        for flow in gives if given else ():
            share = energy[flow] / given
            matrix[buses[flow.bus], buses[flow.bus]] += energy[flow]
            brought[buses[flow.bus]] += share * own
            for taken in takes:
                matrix[buses[flow.bus], buses[taken.bus]] -= share * energy[taken]
    totals = np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0)[:, None]
    matrix = matrix / totals
    np.fill_diagonal(matrix, 1.0)
    rates = np.linalg.lstsq(matrix, brought / totals)[0]
    return dict(zip(buses, rates, strict=True))


def _supplies(design: Design) -> list[tuple[list[Quantity], list[Quantity]]]:
    """Each source, converter and direction of a link that is built: the flows that it gives, and those it takes."""
    supplies = []
    for name, part in design.study.spec.components.items():
        flows = flows_of(name, part)
        if name in design.study.plants and design.capacity(name) == 0:
            continue
        if isinstance(part, Link):
            supplies += [([received], [sent]) for sent, received in zip(flows[::2], flows[1::2], strict=True)]
        elif isinstance(part, Import | Renewable | Converter):
            supplies.append(
                ([flow for flow in flows if flow.kind == "out"], [flow for flow in flows if flow.kind == "in"])
            )
    return supplies


def _ratio(design: Design, flow: Quantity) -> Array:
    part = design.study.spec.components[flow.name]
    ratio = 1.0
    if isinstance(part, Converter):
        ratio = design.ratio(flow.name, flow.bus)
    elif isinstance(part, Link) and flow.kind == "out":
        ratio = design.value(part.efficiency, flow.name)
    elif isinstance(part, Renewable):
        ratio = design.value(part.profile, flow.name)
    return np.zeros(design.steps) + ratio


def _rates_per_energy(design: Design) -> dict[Quantity, Array]:
    """For each flow, a line for each of `SETTLED` with its rate in each step."""
    rates: dict[Quantity, Array] = defaultdict(lambda: np.zeros((len(SETTLED), design.steps)))
    for entry in ledger(design):
        if entry.quantity is not None and entry.quantity.kind in ("in", "out"):
            rates[entry.quantity][SETTLED.index(entry.kpi)] += yearly_rate(entry, design) / design.yearly_hours
    generated, _, imported = electricity_flows(design.study.spec)
    for name, flows in (("generated", generated), ("imported", imported)):
        for flow in flows:
            rates[flow][SETTLED.index(name)] = 1.0
    return rates
