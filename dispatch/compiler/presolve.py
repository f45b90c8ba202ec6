"""Shrinks a stencil without changing its optimum: a presolve that looks at one step, for all steps at once.

HiGHS's own presolve finds the same step by step, takes longer than the solve, and is skipped on a warm start.

The reductions are the classic ones (Andersen and Andersen, Presolving in linear programming, 1995). Each is made only
where its condition holds in every step, so that all steps keep one shape:

- A fixed column becomes a constant, and a singleton row a bound.
- A redundant row, which the columns' bounds keep anyway, is dropped.
- A forcing row, which holds only with all its columns at a bound, fixes them.
- An equation is solved for a column whose bounds it implies (a free column), or for one of its only two (a doubleton).

Columns that a later step looks back at stay, since blocks of steps are coupled through them. `postsolve` recovers what
was eliminated.
"""

import math
from collections import defaultdict
from collections.abc import Collection

import numpy as np

from ...study.core.values import Array, Numbers
from ..model.variables import Quantity
from .stencil import Lagged, Row, Stencil

_ZERO = 1e-12
_TOLERANCE = 1e-9


def _all(truth: object) -> bool:
    """Counting spares the overhead of `ndarray.all`, and one design takes some 2,000 calls."""
    return bool(np.count_nonzero(truth) == truth.size if isinstance(truth, np.ndarray) else truth)


def presolve(stencil: Stencil, keep: Collection[Quantity] = (), by_series: bool = True) -> None:
    """Changes the stencil in place.

    Args:
        stencil: Of any design.
        keep: Columns that stay even where they are fixed, for a caller who changes their bounds or costs.
        by_series: Whether a reduction may rest on how high or low a series gets. If not, the extremes of one step
            cannot change what the solver is handed for another.
    """
    _Presolve(stencil, keep, by_series).run()


class _Presolve:
    def __init__(self, stencil: Stencil, keep: Collection[Quantity], by_series: bool) -> None:
        self._keep = keep
        self._by_series = by_series
        self._stencil, self._columns, self._rows = stencil, stencil.columns, stencil.rows
        self._rows_of: dict[Quantity, dict[str, None]] = defaultdict(dict)
        self._states = {quantity for quantity in self._columns if quantity.kind == "content"}
        for key, row in self._rows.items():
            row.terms = {term: factor for term, factor in row.terms.items() if not _all(factor == 0)}
            for term in row.terms:
                self._rows_of[term.quantity][key] = None
                if term.lag:
                    self._states.add(term.quantity)
        self._pending = dict.fromkeys(self._rows)

    def run(self) -> None:
        for quantity in list(self._columns):
            self._drop_if_fixed(quantity)
        while self._pending:
            key = next(iter(self._pending))
            del self._pending[key]
            if key in self._rows and not (row := self._rows[key]).yearly:
                self._simplify(key, row)
        for quantity, column in list(self._columns.items()):
            is_possible = _all(column.lower <= column.upper)  # a contradiction stays, for the solver to find
            is_needed = self._rows_of[quantity] or quantity in self._keep
            if column.binary and is_possible and not is_needed and _all(column.cost >= 0):
                self._substitute(quantity, column.lower, {})

    def _holds(self, inequality: object) -> bool:
        if not self._by_series and np.ndim(inequality):  # pyright: ignore[reportArgumentType]
            return False
        return _all(inequality)

    def _simplify(self, key: str, row: Row) -> None:
        if len(row.terms) == 1 and self._becomes_bound(key, row):
            return
        if _all(row.lower == row.upper):
            for term in sorted(row.terms, key=self._rank):
                if self._eliminate(key, row, term):
                    return
        low, high = self._range(0.0, row.terms)
        if self._holds(low >= row.lower - _TOLERANCE) and self._holds(high <= row.upper + _TOLERANCE):
            self._drop_row(key)
        elif self._holds(low >= row.upper) or self._holds(high <= row.lower):
            self._force(row, lowest=_all(low >= row.upper))

    def _rank(self, term: Lagged) -> tuple[bool, int]:
        """Columns without an upper bound go first, so that those with a size stay."""
        return not _all(self._columns[term.quantity].upper == math.inf), len(self._rows_of[term.quantity])

    def _becomes_bound(self, key: str, row: Row) -> bool:
        ((term, factor),) = row.terms.items()
        if term.lag or not term.quantity.per_step or not _all((factor != 0) | ((row.lower <= 0) & (row.upper >= 0))):
            return False
        self._drop_row(key)
        self._tighten(term.quantity, factor, row.lower, row.upper)
        return True

    def _force(self, row: Row, lowest: bool) -> None:
        """The row can hold only with every term at one end."""
        for term, factor in list(row.terms.items()):
            if not term.lag and term.quantity.per_step and (_all(factor > 0) or _all(factor < 0)):
                column = self._columns[term.quantity]
                at_lower = _all(factor > 0) == lowest
                column.lower = column.upper = column.lower if at_lower else column.upper
                self._drop_if_fixed(term.quantity)

    def _eliminate(self, key: str, row: Row, term: Lagged) -> bool:
        """Solves an equation for one column, where its bounds can move to the only other one or cannot bind."""
        quantity, pivot, column = term.quantity, row.terms[term], self._columns[term.quantity]
        if quantity in self._states or quantity.is_slack or not quantity.per_step or column.binary:
            return False
        if quantity in self._keep:
            return False
        elsewhere = [self._rows[other] for other in self._rows_of[quantity] if other != key]
        others = [other for other in row.terms if other != term]
        pair = (
            len(others) == 1 and not others[0].lag and others[0].quantity.per_step and not others[0].quantity.is_slack
        )
        pair = pair and not self._columns[others[0].quantity].binary
        if not pair:
            if sum(not other.yearly for other in elsewhere) > (2 if quantity.kind == "helper" else 1):
                return False
            if any(not other.quantity.per_step for other in others):
                return False
            priced = not _all(column.cost == 0) or any(other.yearly for other in elsewhere)
            if priced and any(other.lag or other.quantity.is_slack for other in others):
                return False
        if not self._holds(abs(pivot) > _TOLERANCE):
            return False
        constant, terms = row.lower / pivot, {other: -row.terms[other] / pivot for other in others}
        low, high = self._range(constant, terms)
        implied = self._holds(low >= column.lower - _TOLERANCE) and self._holds(high <= column.upper + _TOLERANCE)
        if not implied and not pair:
            return False
        if not implied:
            factor = terms[others[0]]
            if not _all((factor != 0) | ((column.lower <= constant) & (constant <= column.upper))):
                return False
        self._drop_row(key)
        self._substitute(quantity, constant, terms)
        if not implied:
            self._tighten(others[0].quantity, terms[others[0]], column.lower - constant, column.upper - constant)
        return True

    def _range(self, constant: Numbers, terms: dict[Lagged, Numbers]) -> tuple[Numbers, Numbers]:
        low = high = constant
        for term, factor in terms.items():
            column = self._columns[term.quantity]
            lower, upper = (np.min(column.lower), np.max(column.upper)) if term.lag else (column.lower, column.upper)
            if _all(factor > 0):
                low, high = low + factor * lower, high + factor * upper
            elif _all(factor < 0):
                low, high = low + factor * upper, high + factor * lower
            else:
                ends = factor * np.where(factor == 0, 0.0, lower), factor * np.where(factor == 0, 0.0, upper)
                low, high = low + np.minimum(*ends), high + np.maximum(*ends)
        return low, high

    def _tighten(self, quantity: Quantity, factor: Numbers, lower: Numbers, upper: Numbers) -> None:
        column = self._columns[quantity]
        low, high = bounds_from(factor, lower, upper)
        if column.binary:
            low, high = np.ceil(low - _TOLERANCE), np.floor(high + _TOLERANCE)
        column.lower, column.upper = np.maximum(column.lower, low), np.minimum(column.upper, high)
        self._pending.update(self._rows_of[quantity])
        self._drop_if_fixed(quantity)

    def _drop_if_fixed(self, quantity: Quantity) -> None:
        if quantity in self._keep:
            return
        column = self._columns[quantity]
        looked_back_at = quantity in self._states and np.ndim(column.lower) and np.ptp(column.lower)
        missed = quantity.is_slack and not _all(column.lower <= _TOLERANCE)  # stays, for the solver to find
        if not (looked_back_at or missed) and _all(abs(column.upper - column.lower) <= _ZERO):
            self._substitute(quantity, column.lower, {})

    def _substitute(self, quantity: Quantity, constant: Numbers, terms: dict[Lagged, Numbers]) -> None:
        stencil, cost = self._stencil, self._columns.pop(quantity).cost
        stencil.eliminated.append((quantity, constant, terms))
        shifts = not _all(constant == 0)
        steps = stencil.steps if quantity.per_step else 1
        if shifts:
            stencil.constant += _total(cost * constant, steps)
        for term, factor in terms.items():
            self._columns[term.quantity].cost = self._columns[term.quantity].cost + cost * factor
        for key in self._rows_of.pop(quantity, ()):
            row = self._rows[key]
            self._pending[key] = None
            for occurrence in [term for term in row.terms if term.quantity == quantity]:
                weight = row.terms.pop(occurrence)
                if shifts:
                    shift = _total(weight * constant, steps) if row.yearly else weight * constant
                    row.lower, row.upper = row.lower - shift, row.upper - shift
                for term, factor in terms.items():
                    self._add_term(key, term, weight * factor)

    def _add_term(self, key: str, term: Lagged, factor: Numbers) -> None:
        terms = self._rows[key].terms
        total = terms.get(term, 0.0) + factor
        if _all(abs(total) <= _ZERO * abs(factor)):
            terms.pop(term, None)
            if all(other.quantity != term.quantity for other in terms):
                self._rows_of[term.quantity].pop(key, None)
        else:
            terms[term] = total
            self._rows_of[term.quantity][key] = None

    def _drop_row(self, key: str) -> None:
        for term in self._rows.pop(key).terms:
            self._rows_of[term.quantity].pop(key, None)
            self._pending.update(self._rows_of[term.quantity])


def bounds_from(factor: Numbers, lower: Numbers, upper: Numbers) -> tuple[Numbers, Numbers]:
    """The bounds on x that lower <= factor * x <= upper sets. A factor of zero sets none."""
    if _all(factor > 0):
        return lower / factor, upper / factor
    if _all(factor < 0):
        return upper / factor, lower / factor
    absent = factor == 0
    ends = lower / (factor + absent), upper / (factor + absent)
    low, high = np.where(factor > 0, *ends), np.where(factor > 0, *reversed(ends))
    return np.where(absent, -math.inf, low), np.where(absent, math.inf, high)


def _total(numbers: Numbers, steps: int) -> float:
    return float(numbers.sum()) if isinstance(numbers, np.ndarray) and numbers.ndim else float(numbers) * steps


def postsolve(stencil: Stencil, values: dict[Quantity, Array]) -> None:
    """Adds the eliminated columns to a solution. Of those that look back, none is of use to anyone."""
    for quantity, constant, terms in reversed(stencil.eliminated):
        total = np.full(stencil.steps if quantity.per_step else 1, 0.0) + constant
        for term, factor in terms.items():
            total += factor * (np.roll(values[term.quantity], term.lag) if term.lag else values[term.quantity])
        values[quantity] = total
