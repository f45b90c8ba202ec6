"""The first stage: one choice of each size, which every case that has the plant prices in its own way."""

import math
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ...study.core.study import Case
from ...study.core.values import Array
from ..benders.search_tree import Integers, PieceChoice
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indices
from .investment_cost import CurveEffect, Piece, PiecewiseInvestment

_NO_FIXED_COST = 1e-13  # of a piece's largest cost: less is a rounding error in its intercept


class SharedInvestment:
    """What one free size adds to INVESTMENT_KPIS. All its numbers have a row for each case, and a column for each KPI.

    The last column, an estimated `CurveEffect`, belongs to no case in particular, and stands in the row of the first.
    """

    def __init__(self, cases: Sequence[Case], curves: Sequence[PiecewiseInvestment | None]) -> None:
        """`curves` holds that of each case, or None where the case lacks the plant."""
        self._curves: list[PiecewiseInvestment] = []
        self._priced_by = np.zeros((len(cases), len(cases)))
        """For each case, a 1 in the column of its curve. Most scenarios share one."""
        pricings = []
        for number, (case, curve) in enumerate(zip(cases, curves, strict=True)):
            if curve is None:
                continue
            pricing = (case.period, case.study.spec.economics, case.study.plants)
            if pricing not in pricings:
                pricings.append(pricing)
                self._curves.append(curve)
            self._priced_by[number, pricings.index(pricing)] = 1.0
        self._priced_by = self._priced_by[:, : len(self._curves)]
        self.name, self.range = self._curves[0].name, self._curves[0].range

    def with_effect(self, effect: CurveEffect | None) -> "SharedInvestment":
        other = copy(self)
        other._curves = [self._curves[0].with_effect(effect), *self._curves[1:]]
        return other

    def at(self, size: float) -> Array:
        return self._by_case([curve.at(size) for curve in self._curves])

    def pieces(self, tolerance: Array, most: int, also_at: Collection[float] = ()) -> list[Piece]:
        """One binary picks a piece for all cases, so each ends where a piece of any case does."""
        return self._overlaid([curve.pieces(tolerance, most, also_at) for curve in self._curves])

    def tangent(self, size: float, reach: float) -> list[Piece]:
        """A single piece through the curve at this size, which holds roughly within a factor of `reach`."""
        return self._overlaid([[curve.tangent(size, reach)] for curve in self._curves])

    def least_rates(self, beyond: float = 0.0) -> Array:
        """The steepest lines through zero that lie under the curves from a size on."""
        return self._by_case([curve.least_rates(beyond) for curve in self._curves])

    def least_beyond(self, size: float, rates: Array, weights: Array) -> Array:
        """For each case, the least by which its weighted curve lies above the line of its rates from this size on."""
        excess = np.zeros(len(self._priced_by))
        for case, curve in zip(*np.nonzero(self._priced_by), strict=True):
            excess[case] = self._curves[curve].least_beyond(size, rates[case], weights[case])
        return excess

    def _by_case(self, by_curve: Sequence[Array]) -> Array:
        numbers = self._priced_by @ np.array(by_curve)
        numbers[:, -1] = 0.0
        numbers[0, -1] = by_curve[0][-1]
        return numbers

    def _overlaid(self, by_curve: Sequence[Sequence[Piece]]) -> list[Piece]:
        """A line that lies under a curve still does on any part of its piece."""
        overlaps = [(piece.low, piece.high, [piece]) for piece in by_curve[0]]
        for pieces in by_curve[1:]:
            narrower = []
            for low, high, parts in overlaps:
                for piece in pieces:
                    start, end = max(low, piece.low), min(high, piece.high)
                    is_single_size = low == high or piece.low == piece.high
                    if start < end or (start == end and is_single_size):
                        narrower.append((start, end, [*parts, piece]))
            overlaps = narrower
        return [
            Piece(
                low,
                high,
                self._by_case([part.intercept for part in parts]),
                self._by_case([part.slope for part in parts]),
                self._by_case([part.error for part in parts]),
            )
            for low, high, parts in overlaps
        ]


Prices = Sequence[tuple[SharedInvestment, Sequence[Piece] | Array]]
"""What each free size costs: by pieces, or else by one rate for each unit."""


class Need(NamedTuple):
    """A row that asks for more once a plant is built."""

    row: int
    plant: str
    more: float


class Charges(NamedTuple):
    columns: Indices
    rates: Array
    """What a unit of each column adds, by column, case and KPI."""
    integers: Integers


def charge_for_sizes(
    builder: ProgramBuilder,
    prices: Prices,
    size_columns: Mapping[str, int],
    needs: Sequence[Need],
    unit: float,
    weights: Array,
) -> Charges:
    """Adds the pieces in the multiple-choice form: a binary picks one piece, and the size is that piece's part.

    The LP relaxation of this form is the curve's convex envelope. The program counts sizes in `unit`. `weights` say
    about what the objective gains with each rate.
    """
    columns, rates, choices, unit_counts = [], [], [], []
    for investment, price in prices:
        size = np.array([size_columns[investment.name]])
        own_needs = [need for need in needs if need.plant == investment.name]
        if not isinstance(price, np.ndarray) and _is_proportional(price) and not own_needs:
            price = price[0].slope
        if isinstance(price, np.ndarray):
            columns.append(size)
            rates.append(unit * price[None])
            continue
        low = np.array([piece.low for piece in price]) / unit
        high = np.array([piece.high for piece in price]) / unit
        unbuilt = builder.columns(1, 0.0, float(investment.range.min == 0))
        chosen = builder.columns(len(price), 0.0, 1.0)
        binaries = np.append(unbuilt, chosen)
        part = builder.columns(len(price), 0.0, high)
        for edge, sides in ((low, (0.0, math.inf)), (high, (-math.inf, 0.0))):
            rows = builder.rows(len(price), *sides)
            builder.add_entries(rows, part, 1.0)
            builder.add_entries(rows, chosen, -edge)
        builder.add_entries(builder.rows(1, 1.0, 1.0), binaries, 1.0)
        _equate(builder, size, part, 1.0)
        columns += [chosen, part]
        intercepts = np.array([piece.intercept for piece in price])
        slopes = unit * np.array([piece.slope for piece in price])
        rates += [intercepts, slopes]
        fixed_costs, own_rates = np.sum(intercepts * weights, axis=(1, 2)), np.sum(slopes * weights, axis=(1, 2))
        choices.append(PieceChoice(binaries, int(size[0]), part, low, high, fixed_costs, own_rates))
        if investment.range.unit:
            count = builder.columns(1, 0.0, math.inf)
            _equate(builder, size, count, investment.range.unit / unit)
            unit_counts.append(int(count[0]))
        for need in own_needs:
            builder.add_entries(np.array([need.row]), chosen, -need.more / unit)
    if not columns:
        return Charges(np.empty(0, np.intp), np.empty(0), Integers([], []))
    return Charges(np.concatenate(columns), np.concatenate(rates), Integers(choices, unit_counts))


def _is_proportional(pieces: Sequence[Piece]) -> bool:
    if len(pieces) != 1 or pieces[0].low > 0:
        return False
    (piece,) = pieces
    return bool(np.all(np.abs(piece.intercept) <= _NO_FIXED_COST * np.abs(piece.slope) * piece.high))


def _equate(builder: ProgramBuilder, size: Indices, columns: Indices, factor: float) -> None:
    row = builder.rows(1, 0.0, 0.0)
    builder.add_entries(row, size, -1.0)
    builder.add_entries(row, columns, factor)
