"""What the state at the end of a window is worth, as prices that the plan pays on top of its own costs.

The year of mean days gives each storage and each yearly limit a target and a price. The price alone would not do: a
storage would be filled or emptied outright whenever the true prices ran a little below or above it. So the price
rises as the state falls behind its target and falls as it gets ahead, in steps. That is a convex, piecewise linear
cost-to-go, like the water value of a reservoir.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....study.checks.replay_section import storage_names
from ....study.core.components import Storage
from ....study.core.values import Array, Numbers
from ...compiler.builder import ProgramBuilder
from ...compiler.indicators import Indices
from ...compiler.program import Program
from ...model.parameters import Design
from ...model.variables import Quantity
from ..logbook import Logbook
from ..outlook import LimitOutlook, built_storages
from ..site_model import SiteModel
from ..step_table import StepTable
from .merit_order import MeritOrder
from .safety_stock import safety_stocks

Segments = Sequence[tuple[float, float]]
"""Widths, each with its price, from the target outwards."""

# The widths are shares of a storage's size, or of a year's use of a limit. One more step goes on from there.
_WIDTHS = np.array([0.02, 0.04, 0.08, 0.16])
_SURCHARGES = np.array([0.03, 0.1, 0.25, 0.6, 1.5])  # behind the target, as shares of the usual price
_DISCOUNTS = np.array([0.03, 0.1, 0.25, 0.5, 0.9])  # ahead of it, as shares of the target's own price
_CATCHING_UP = 0.25  # within this last share of the horizon there is ever less time to catch up, and the steps narrow
_CLOSING_FACTOR = 3.0  # times the price of refilling: enough to do it, and too little to raise a year's peak for it
_DEAREST_WORTH = 30.0  # times the ordinary price: a dual above it is the penalty of mean days that miss a balance
_LEAST_WORTH = 1e-4  # likewise: content that the mean days have no use for is still better kept than thrown away


class EndValues:
    def __init__(self, site: SiteModel, logbook: Logbook) -> None:
        self._site = site
        self._logbook = logbook
        self._unit = site.outlook.unit
        self._step_hours = site.design.study.spec.time.step_hours
        self._content_price = site.ordinary_price / self._step_hours
        self._safety_stocks = safety_stocks(site.outlook.design)
        self._worth = {
            name: np.clip(worth, _LEAST_WORTH * self._content_price, _DEAREST_WORTH * self._content_price)
            for name, worth in site.outlook.worth.items()
        }

    def added_to(self, program: Program, table: StepTable, stop: int, seen: Design) -> Program:
        """`program` is the cut of `table` from the logbook's next step up to `stop`, and `seen` has its series."""
        site = self._site
        count = stop - self._logbook.now
        is_last = stop == site.design.steps
        lower = program.lower.copy()
        so_far = dict(zip(self._logbook.table.peaks, self._logbook.peaks, strict=True))
        for peak in table.peaks:
            # Up to the peak that the mean days need anyway, power costs nothing more.
            target = 0.0 if is_last else site.outlook.values[peak][0] / self._unit
            lower[table.columns_in(count, peak)] = max(target, so_far.get(peak, 0.0))
        builder = ProgramBuilder(replace(program, lower=lower))

        for name, storage in built_storages(site.design).items():
            content = table.columns_in(count, Quantity("content", name))[-1:]
            # A stated value is money, which says nothing to a control that minimises CO2 or CExC alone.
            stated = _stated_value(site.design, name) if site.outlook.objective.weights["cost"] else None
            if is_last and site.is_cyclic:
                self._aim_back(builder, content, name, storage, seen)
            elif not is_last and stated is not None:
                steered = stated * site.outlook.objective.weights["cost"] * site.design.levelised("demand")
                builder.add_costs(content, np.array([-steered * site.design.study.spec.time.yearly_scale]))
            elif not is_last:
                self._value_content(builder, content, name, stop)
        excesses = []
        for outlook, used in zip(site.outlook.limits, self._logbook.used, strict=True):
            excesses += self._value_use(builder, table.columns_in(count, outlook.limit.use), outlook, used, stop)
        valued = builder.program()
        valued.slack[excesses] = True
        return valued

    def _value_content(self, builder: ProgramBuilder, content: Indices, name: str, stop: int) -> None:
        worth = float(self._worth[name][stop - 1])
        usual = max(worth, float(self._worth[name].mean()))
        widths = self._widths(self._site.design.capacity(name), stop)
        behind = list(zip(widths, worth + _SURCHARGES * usual, strict=True))
        ahead = list(zip(widths, worth * (1 - _DISCOUNTS), strict=True))
        target = self._site.outlook.values[Quantity("content", name)][stop - 1] / self._unit
        _add_cost_to_go(builder, content, -1.0, -target, behind, ahead)
        for stock in self._safety_stocks.get(name, ()):
            _add_floor(builder, content, stock.content[stop - 1] / self._unit, stock.worth * self._content_price)

    def _aim_back(self, builder: ProgramBuilder, content: Indices, name: str, storage: Storage, seen: Design) -> None:
        supply = np.nan_to_num(MeritOrder(seen, self._site.rates(seen)).supply[storage.bus])
        refilling = float(np.max(supply / seen.value(storage.charge_efficiency, name))) or self._site.ordinary_price
        price = _CLOSING_FACTOR * max(refilling / self._step_hours, float(self._worth[name].max()))
        _add_floor(builder, content, self._site.start_content(name) / self._unit, price)

    def _value_use(
        self, builder: ProgramBuilder, use: Indices, outlook: LimitOutlook, used: float, stop: int
    ) -> list[int]:
        """Each side of a limit is a cap: the lower one on the negative use. Returns the columns that pass them."""
        excesses = []
        site = self._site
        limit = outlook.limit
        expected = outlook.expected[stop]
        sides = [(1.0, limit.upper, outlook.least, outlook.most), (-1.0, limit.lower, outlook.most, outlook.least)]
        for sign, bound, sparing, lavish in sides:
            if math.isinf(bound):
                continue
            price = min(max(sign * outlook.price, 0.0), _DEAREST_WORTH * site.ordinary_price)
            widths = self._widths(max(outlook.turnover, abs(bound)), stop)
            # The target leaves the rest of the year what its mean days use. Once that is less than they can do with,
            # the limit is sure to break. Once it is more than they can use, the rest is worth nothing.
            target = sign * ((bound - expected) / self._unit - used)
            # What is lost already is not held against this plan.
            target += max(sign * (used + (sparing[self._logbook.now] - bound) / self._unit), 0.0)
            behind_widths = _within(widths, sign * (expected - sparing[stop]) / self._unit)
            ahead_widths = _within(widths, sign * (lavish[stop] - expected) / self._unit)
            behind = list(zip(behind_widths, price + _SURCHARGES * max(price, site.ordinary_price), strict=True))
            ahead = list(zip(ahead_widths, price * (1 - _DISCOUNTS), strict=True))
            behind.append((math.inf, site.limit_penalty))
            ahead.append((math.inf, 0.0))
            excesses.append(_add_cost_to_go(builder, use, sign, target, behind, ahead))
        return excesses

    def _widths(self, whole: float, stop: int) -> Array:
        time_left = min((1 - stop / self._site.design.steps) / _CATCHING_UP, 1.0)
        return np.append(_WIDTHS * time_left * whole / self._unit, math.inf)


def _stated_value(design: Design, name: str) -> float | None:
    stated = design.study.spec.replay.end_values
    return next((stated[each] for each in storage_names(design.study.spec, name) if each in stated), None)


def _within(widths: Array, total: float) -> Array:
    """The widths, cut off where they add up to the total."""
    return np.diff(np.minimum(np.cumsum(widths), max(total, 0.0)), prepend=0.0)


def _add_floor(builder: ProgramBuilder, content: Indices, floor: float, price: float) -> None:
    """Each unit of content that is missing to the floor costs the price."""
    _add_cost_to_go(builder, content, -1.0, -floor, [(math.inf, price)], [(math.inf, 0.0)])


def _add_cost_to_go(
    builder: ProgramBuilder, columns: Indices, factor: Numbers, target: float, behind: Segments, ahead: Segments
) -> int:
    """The sum of factor * columns costs the prices of `behind` above the target, and earns those of `ahead` below.

    Returns the column of the segment that is farthest behind.
    """
    row = builder.rows(1, target, target)
    builder.add_entries(row, columns, factor)
    widths, prices = np.array([*ahead, *behind]).T
    signs = np.repeat([-1.0, 1.0], [len(ahead), len(behind)])
    segments = builder.columns(len(signs), 0.0, widths, signs * prices)
    builder.add_entries(row, segments, -signs)
    return int(segments[-1])
