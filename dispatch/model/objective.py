"""What the dispatch minimises: the steered sum of the ledger's KPIs, and apart from it a rule for ties.

Tie-breaks are small prices that choose among equally good operations. They may steer the search for an operation, but a
value or a bound never contains them: however small, they could outweigh a real difference that is smaller still.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import median_low

import numpy as np

from ...study.core.components import Export, Link, Storage
from ...study.core.values import Array, Numbers
from .ledger import ledger, yearly_rate
from .operation import Steering
from .parameters import Design
from .variables import Quantity, flows_of

LARGEST_RATE = 100.0
"""In the solver's units, what a step of the dearest ordinary flow costs, unless a tiny price asks for more."""
# HiGHS takes reduced costs below 1e-7 for zero, and doubles hold 16 digits. Between the two, prices may span 12 orders.
_LEAST_COST, _MOST_COST = 0.01, 1e10
_OUTLIER = 100.0  # times the median price: a penalty such as a shortage price, which is not meant to be paid
# Shares of LARGEST_RATE: the cheaper, then less CExC, less CO2, and less export, charging and transport.
_TIE_BREAKS = {"cost": 1e-5, "cexc": 4e-6, "co2": 2e-6}
_THROUGHPUT = 1e-6


@dataclass(frozen=True)
class Objective:
    """In the solver's units: the steered sum times `scale`."""

    rates: dict[Quantity, Numbers]
    constant: float
    scale: float
    weights: dict[str, float]
    """Of each linear KPI."""
    per_hour: float
    """The dearest ordinary flow costs this for each yearly hour."""
    dearest_per_hour: float
    """The same with outliers."""
    tie_rates: dict[Quantity, Numbers] = field(default_factory=dict)
    tie_weights: dict[str, float] = field(default_factory=dict)
    tie_constant: float = 0.0

    def with_tie_breaks(self) -> "Objective":
        """For finding operations and sizes. What is proven of this objective is not proven of the KPIs."""
        rates = {q: self.rates.get(q, 0.0) + self.tie_rates.get(q, 0.0) for q in self.rates | self.tie_rates}
        weights = {kpi: weight + self.tie_weights.get(kpi, 0.0) for kpi, weight in self.weights.items()}
        constant = self.constant + self.tie_constant
        return replace(
            self, rates=rates, constant=constant, weights=weights, tie_rates={}, tie_weights={}, tie_constant=0.0
        )

    def value(self, values: Mapping[Quantity, Array]) -> float:
        """The steered sum of an operation."""
        total = self.constant
        for quantity, rate in self.rates.items():
            amount = values[quantity] if quantity.per_step else values[quantity].max()
            total += float(np.sum(rate * amount))
        return total / self.scale


def objective_of(design: Design, steering: Steering) -> Objective:
    entries, hours = ledger(design), float(design.yearly_hours.mean())
    priced = [
        (entry, entry.quantity) for entry in entries if entry.quantity is not None and np.count_nonzero(entry.rate)
    ]
    prices: dict[str, list[Array]] = defaultdict(list)
    for entry, quantity in priced:
        if quantity.kind in ("in", "out", "variable"):
            prices[entry.kpi].append(np.abs(np.atleast_1d(entry.rate)))
    ordinary = {kpi: _dearest_ordinary(each) for kpi, each in prices.items()}
    steered = [getattr(steering, kpi) * price for kpi, each in prices.items() for price in each]
    usual = sum(getattr(steering, kpi) * price for kpi, price in ordinary.items()) or 1.0
    dearest = max([usual, *(float(price.max()) for price in steered)])
    cheapest = min([usual, *(_typical(price) for price in steered if price.any())])
    scale = min(max(LARGEST_RATE / usual, _LEAST_COST / cheapest), _MOST_COST / dearest) / hours

    weights = {kpi: scale * getattr(steering, kpi) for kpi in _TIE_BREAKS}
    tie_weights = {
        kpi: share * LARGEST_RATE / (hours * ordinary.get(kpi, np.inf)) for kpi, share in _TIE_BREAKS.items()
    }
    rates: dict[Quantity, Numbers] = defaultdict(float)
    tie_rates: dict[Quantity, Numbers] = defaultdict(float, _throughput(design, _THROUGHPUT * LARGEST_RATE / hours))
    for entry, quantity in priced:
        rate = yearly_rate(entry, design)
        rates[quantity] = rates[quantity] + weights[entry.kpi] * rate
        tie_rates[quantity] = tie_rates[quantity] + tie_weights[entry.kpi] * rate
    constant, tie_constant = (
        sum(each[entry.kpi] * float(entry.rate) for entry in entries if entry.quantity is None)
        for each in (weights, tie_weights)
    )
    return Objective(
        dict(rates),
        constant,
        scale,
        weights,
        scale * usual,
        scale * dearest,
        dict(tie_rates),
        tie_weights,
        tie_constant,
    )


def _typical(price: Array) -> float:
    """The median, since a few hours at a shortage price would carry the mean."""
    paid = np.sort(price[price > 0])
    if not len(paid):  # not defined, which the solver reports
        return np.nan
    return float(paid[(len(paid) - 1) // 2] + paid[len(paid) // 2]) / 2


def _dearest_ordinary(prices: list[Array]) -> float:
    most = _OUTLIER * median_low(map(_typical, prices))
    return max(float(np.mean(price * (price <= most))) for price in prices)


def _throughput(design: Design, per_hour: float) -> dict[Quantity, Numbers]:
    return {
        flow: per_hour * design.yearly_hours
        for name, part in design.study.spec.components.items()
        if isinstance(part, Export | Storage | Link)
        for flow in flows_of(name, part)
        if flow.kind == "in"
    }
