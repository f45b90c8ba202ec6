"""A plain controller, which sees the present step alone.

Its rules are a merit order, so they are stated as prices on one step of the compiled model:

- A storage bids just more than a surplus fetches elsewhere, so it takes every surplus and buys nothing.
- It offers just below the cheapest source of its bus, so it serves a deficit first, and does not run into an export.
- Under a peak price it keeps a reserve, which is worth more than any energy and less than a higher peak.
"""

import math
from functools import reduce

import numpy as np

from ....study.core.components import Import, Storage
from ....study.core.values import Array
from ...compiler.stencil import Column, Stencil
from ...model.operation import FEASIBILITY
from ...model.variables import Quantity, flows_of
from ..logbook import Logbook
from ..outlook import built_storages
from ..site_model import VEHICLES, SiteModel, loads_by_bus
from .merit_order import MeritOrder
from .single_step import Deviation, StepSolver

_MARGIN = 1e-4  # of the ordinary price: above every tie-break, and below any real difference of prices


def operate_by_rules(site: SiteModel) -> dict[Quantity, Array]:
    stencil = site.stencil(site.design)
    _forget_what_takes_foresight(stencil)
    _price_storages(site, stencil)
    kept = _add_reserves(site, stencil)
    # Only a cap can be kept without looking ahead: what is used up is then the last resort.
    caps = {
        number: each.limit
        for number, each in enumerate(site.outlook.limits)
        if each.limit.upper < math.inf and each.least[0] >= 0
    }
    for cap in caps.values():
        kept += Deviation(cap.key).add_to(stencil, {cap.use: 1.0}, Column(cost=site.limit_penalty), Column(upper=0.0))
    table = site.table(stencil, kept)

    logbook = Logbook(site, table)
    solver = StepSolver(site, logbook)
    unit = site.outlook.unit
    thresholds = np.array([site.outlook.values[peak][0] / unit for peak in table.peaks])
    allowances = [
        (number, table.column[Deviation(cap.key).reference], cap.upper / unit) for number, cap in caps.items()
    ]
    for _ in range(table.steps):
        step = solver.next_step()
        step.lower[table.width :] = thresholds
        for number, column, allowed in allowances:
            step.upper[column] = max(allowed - logbook.used[number], 0.0)
        solution = solver.solve_somehow(step)
        thresholds = solution[table.width :]
        logbook.enter(solution[None, : table.width])
    return logbook.values()


def _forget_what_takes_foresight(stencil: Stencil) -> None:
    """Load is not shifted, and a start is not weighed against hours of running that nobody knows yet."""
    for quantity, column in stencil.columns.items():
        if quantity.kind == "backlog":
            column.lower = 0.0
            column.upper = 0.0
        elif quantity.kind == "start":
            column.cost = 0.0


def _price_storages(site: SiteModel, stencil: Stencil) -> None:
    design = site.design
    spec = design.study.spec
    storages = built_storages(design)
    margin = _MARGIN * site.ordinary_price
    rates = site.rates(design)
    surplus = MeritOrder(design, rates).surplus
    # An import is never a surplus, however cheap it is. Those that are lifted keep their order among themselves.
    for name, part in spec.components.items():
        if isinstance(part, Import) and any(storage.bus == part.bus for storage in storages.values()):
            (flow,) = flows_of(name, part)
            lifted = surplus[part.bus] + margin * (6 + np.tanh(rates[flow] / site.ordinary_price))
            rates[flow] = np.maximum(rates[flow], lifted)
            stencil.columns[flow].cost = rates[flow]
    order = MeritOrder(design, rates)
    served = loads_by_bus(spec)
    for number, (name, storage) in enumerate(storages.items()):
        rank = number / len(storages)  # the first in the study charges first, and discharges first
        discharge, charge = flows_of(name, storage)
        offer = order.resale(storage.bus) + 3 * margin
        if storage.bus in served:
            offer = np.fmax(surplus[storage.bus] + 3 * margin, order.supply[storage.bus] - 2 * margin)
        stencil.columns[charge].cost = -(surplus[storage.bus] + margin * (2 - rank))
        stencil.columns[discharge].cost = offer + margin * rank


def _add_reserves(site: SiteModel, stencil: Stencil) -> list[Quantity]:
    """Returns the columns that it adds."""
    design = site.design
    step_hours = design.study.spec.time.step_hours
    added: list[Quantity] = []
    for name, storage in built_storages(design).items():
        peaks = [peak for peak in stencil.columns if peak.kind == "peak" and _billed(site, peak).bus == storage.bus]
        if storage.technology == VEHICLES:
            # Nobody knows when they will leave, so they are charged at once, even at a new peak.
            reserve = np.full(design.steps, design.capacity(name))
            worth = site.limit_penalty / step_hours
        elif (reserve := _peak_reserve(site, name, storage, peaks)).any():
            energy_price = reduce(np.maximum, [stencil.columns[_billed(site, peak)].cost for peak in peaks])
            refilling = energy_price / design.value(storage.charge_efficiency, name)
            worth = (refilling + 10 * _MARGIN * site.ordinary_price) / step_hours
        else:
            continue
        shortfall = Deviation(f"{name}.reserve")
        added += shortfall.add_to(stencil, {Quantity("content", name): 1.0}, Column(), Column(cost=worth))
        stencil.columns[shortfall.reference] = Column(reserve, reserve)
    return added


def _billed(site: SiteModel, peak: Quantity) -> Quantity:
    return flows_of(peak.name, site.design.study.spec.components[peak.name])[0]


def _peak_reserve(site: SiteModel, name: str, storage: Storage, peaks: list[Quantity]) -> Array:
    """For each month, the most that the storage gives in one go while the mean days' import is at its peak."""
    values = site.outlook.values
    index = site.design.study.index
    at_peak = np.zeros(len(index), bool)
    for peak in peaks:
        level = values[peak][0]
        at_peak |= np.isclose(values[_billed(site, peak)], level, rtol=1e-6) & (level > FEASIBILITY)
    drawn = values[flows_of(name, storage)[0]] * at_peak * site.design.study.spec.time.step_hours
    drawn = drawn / site.outlook.design.value(storage.discharge_efficiency, name)
    total = np.cumsum(drawn)
    in_one_go = total - np.maximum.accumulate(np.where(drawn > 0, 0.0, total))
    months = index.to_series().dt.month.to_numpy()
    most = np.zeros(13)
    np.maximum.at(most, months, in_one_go)
    return np.minimum(most[months], site.design.capacity(name))
