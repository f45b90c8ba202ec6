"""Indicator constraints: a binary that chooses between two sets of bounds for single columns.

An either-or rule or a plain minimum load needs no column and no big-M row in the LP, whose bounds are the hull of
both sets. The binary comes back only where a solution violates both.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...study.core.values import Array, Numbers
from ..model.variables import Quantity
from .presolve import bounds_from
from .stencil import Lagged, Stencil

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_NOISE = 1e-9


def sum_by(groups: np.ndarray, numbers: np.ndarray, count: int = 0) -> Array:
    return np.bincount(groups, numbers, count).astype(float, copy=False)


class IndicatorBound(NamedTuple):
    """A column's bounds while a binary is 0, and while it is 1."""

    binary: Quantity
    column: Quantity
    lower: tuple[Numbers, Numbers]
    upper: tuple[Numbers, Numbers]


def extract_indicator_bounds(stencil: Stencil) -> list[IndicatorBound]:
    """Takes out each binary that only bounds single columns. Any other stays, relaxed, and indicates itself."""
    rows_of: dict[Quantity, list[str]] = {q: [] for q, column in stencil.columns.items() if column.binary}
    for key, row in stencil.rows.items():
        for term in row.terms:
            if term.quantity in rows_of:
                rows_of[term.quantity].append(key)
    indicator_bounds: list[IndicatorBound] = []
    for binary, keys in rows_of.items():
        own, rows = stencil.columns[binary], [stencil.rows[key] for key in keys]
        others = [term for row in rows for term in row.terms if term != Lagged(binary)]
        simple = all(not term.lag and term.quantity.per_step and term.quantity not in rows_of for term in others)
        # Presolve turns the row of a fixed flow into a bound on the binary, which may rule out either side, or both.
        ruled_out = own.lower > _NOISE, own.upper < 1 - _NOISE
        simple = simple and not np.any(np.logical_and(*ruled_out))
        if np.any(own.cost != 0) or not simple or any(row.yearly or len(row.terms) != 2 for row in rows):
            indicator_bounds.append(IndicatorBound(binary, binary, (0.0, 1.0), (0.0, 1.0)))
            continue
        found: dict[Quantity, IndicatorBound] = {}
        for row, term in zip(rows, others, strict=True):
            column = stencil.columns[term.quantity]
            bound = found.get(term.quantity) or IndicatorBound(
                binary, term.quantity, (column.lower, column.lower), (column.upper, column.upper)
            )
            shift = row.terms[Lagged(binary)]
            off = bounds_from(row.terms[term], row.lower, row.upper)
            on = bounds_from(row.terms[term], row.lower - shift, row.upper - shift)
            lower = np.maximum(bound.lower[0], off[0]), np.maximum(bound.lower[1], on[0])
            upper = np.minimum(bound.upper[0], off[1]), np.minimum(bound.upper[1], on[1])
            found[term.quantity] = bound._replace(lower=lower, upper=upper)
        empty = [ruled_out[side] | _is_empty(found.values(), side) for side in (0, 1)]
        for bound in found.values():
            lower, upper = _feasible_sides(bound.lower, *empty), _feasible_sides(bound.upper, *empty)
            column = stencil.columns[bound.column]
            column.lower, column.upper = np.minimum(lower[0], lower[1]), np.maximum(upper[0], upper[1])
            indicator_bounds.append(bound._replace(lower=lower, upper=upper))
        del stencil.columns[binary]
        for key in keys:
            del stencil.rows[key]
    return indicator_bounds


def _is_empty(bounds: Iterable[IndicatorBound], side: int) -> Any:
    """One column that cannot keep a side rules that side out for all columns of the binary."""
    return reduce(np.logical_or, (bound.lower[side] > bound.upper[side] + _NOISE for bound in bounds), False)


def _feasible_sides(ends: tuple[Numbers, Numbers], off_empty: Any, on_empty: Any) -> tuple[Numbers, Numbers]:
    """Where one side of an indicator cannot be met, the other is the only choice."""
    if not (np.any(off_empty) or np.any(on_empty)):
        return ends
    return np.where(off_empty, ends[1], ends[0]), np.where(on_empty, ends[0], ends[1])


@dataclass(frozen=True)
class Indicators:
    """Indicator bounds laid out over the steps. Indicators are numbered rule by rule, and in time within a rule."""

    indicator: Indices
    column: Indices
    lower: Array
    """Shape (2, indicator_bounds): off, then on."""
    upper: Array
    rule: Indices
    """For each indicator, which binary of the stencil it is."""

    @property
    def count(self) -> int:
        return len(self.rule)

    @cached_property
    def is_load(self) -> Mask:
        """Whether an indicator forces something to flow."""
        return np.bincount(self.indicator, self.lower[1] > self.lower[0], self.count) > 0

    @cached_property
    def is_explicit(self) -> Mask:
        """Whether an indicator's binary is a column of the LP, as that of a unit with starts is."""
        itself = np.all((self.lower == self.upper) & (self.upper == [[0.0], [1.0]]), axis=0)
        alone = np.bincount(self.indicator, minlength=self.count) == 1
        return alone & (np.bincount(self.indicator, itself, self.count) > 0)

    @property
    def has_commitment(self) -> bool:
        return bool(self.is_explicit.any())

    def distances(self, solution: Array) -> Array:
        """Shape (2, indicators): how far the solution is from keeping each indicator off, and on."""
        values = solution[self.column]
        outside = np.maximum(np.maximum(self.lower - values, values - self.upper), 0.0)
        return np.array([sum_by(self.indicator, side, self.count) for side in outside])

    def bounds(self, chosen: Mask, on: Mask, lower: Array, upper: Array) -> tuple[Array, Array]:
        """The columns' bounds with the chosen indicators set."""
        indicator_bounds = np.flatnonzero(chosen[self.indicator])
        side = on[self.indicator[indicator_bounds]].astype(int)
        lower, upper = lower.copy(), upper.copy()
        np.maximum.at(lower, self.column[indicator_bounds], self.lower[side, indicator_bounds])
        np.minimum.at(upper, self.column[indicator_bounds], self.upper[side, indicator_bounds])
        return lower, upper

    @classmethod
    def none(cls) -> "Indicators":
        nothing = np.empty(0, np.intp)
        return cls(nothing, nothing, np.empty((2, 0)), np.empty((2, 0)), nothing)

    def among(self, position: Indices) -> "Indicators":
        """Those of a part of the program, given each column's position in it, or -1."""
        indicator_bounds = np.flatnonzero(position[self.column] >= 0)
        return self._only(indicator_bounds, position[self.column[indicator_bounds]])

    def split(self, block_of_column: Indices, edges: Indices) -> list["Indicators"]:
        """Those of each block of consecutive columns."""
        blocks = block_of_column[self.column]
        ends = np.bincount(blocks, minlength=len(edges) - 1).cumsum()
        groups = np.split(np.argsort(blocks, kind="stable"), ends[:-1])
        return [
            self._only(indicator_bounds, self.column[indicator_bounds] - first)
            for indicator_bounds, first in zip(groups, edges, strict=False)
        ]

    def _only(self, indicator_bounds: Indices, columns: Indices) -> "Indicators":
        kept, indicator = np.unique(self.indicator[indicator_bounds], return_inverse=True)
        return Indicators(
            indicator, columns, self.lower[:, indicator_bounds], self.upper[:, indicator_bounds], self.rule[kept]
        )
