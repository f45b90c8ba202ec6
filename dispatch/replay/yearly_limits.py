"""Yearly caps and quotas, as accounts that each step draws on."""

import math
from dataclasses import dataclass

import numpy as np

from ...study import InputError
from ...study.core.values import Array, Numbers
from ..compiler.stencil import Column, Lagged, Row, Stencil
from ..model.parameters import Design
from ..model.variables import Quantity

_HOURS_PER_START = 24.0  # only to weigh a start that is too many against energy that is missed


@dataclass(frozen=True)
class YearlyLimit:
    """lower <= the sum of `use` over all steps <= upper, in units that make `use` about as large as a power."""

    key: str
    """The name of its row."""
    unit: float
    """How much of the row's own unit one unit of `use` is."""
    lower: float
    upper: float

    @property
    def use(self) -> Quantity:
        return Quantity("helper", self.key, "use")


def yearly_limits(stencil: Stencil, design: Design) -> list[YearlyLimit]:
    """Those of a stencil that has no slack yet. A row that nothing built takes part in is none."""
    limits = []
    for key, row in stencil.rows.items():
        if not row.yearly:
            continue
        if any(term.quantity.kind == "peak" for term in row.terms):
            raise InputError(f"{key}: a replay cannot carry this rule from one window to the next. Use evaluate.")
        weights = [
            float(np.max(np.abs(factor))) / _as_power(term.quantity, design)
            for term, factor in row.terms.items()
            if term.quantity.per_step
        ]
        if unit := max(weights, default=0.0):
            limits.append(YearlyLimit(key, unit, float(row.lower) / unit, float(row.upper) / unit))
    return limits


def _as_power(quantity: Quantity, design: Design) -> float:
    if quantity.kind not in ("on", "start") or quantity.name not in design.study.plants:
        return 1.0
    capacity = design.capacity(quantity.name) or 1.0
    return capacity if quantity.kind == "on" else capacity * _HOURS_PER_START / design.study.spec.time.step_hours


def open_accounts(stencil: Stencil, limits: list[YearlyLimit]) -> None:
    """Replaces each yearly row by a column that holds what the step adds to it."""
    for limit in limits:
        terms = _step_terms(stencil.rows[limit.key], limit)
        terms[Lagged(limit.use)] = -1.0
        stencil.columns[limit.use] = Column(lower=-math.inf)
        stencil.rows[f"{limit.key}.account"] = Row(terms, 0.0, 0.0)
    for key in [key for key, row in stencil.rows.items() if row.yearly]:
        del stencil.rows[key]


def _step_terms(row: Row, limit: YearlyLimit) -> dict[Lagged, Numbers]:
    return {term: factor / limit.unit for term, factor in row.terms.items() if term.quantity.per_step}


def use_in_steps(stencil: Stencil, limit: YearlyLimit, values: dict[Quantity, Array]) -> Array:
    """What an operation adds to the limit in each step."""
    total = np.zeros(stencil.steps)
    for term, factor in _step_terms(stencil.rows[limit.key], limit).items():
        total += factor * values[term.quantity]
    return total


def use_range(stencil: Stencil, limit: YearlyLimit) -> tuple[Array, Array]:
    """The least and the most that each step can add to the limit, by the bounds of its columns alone."""
    least = np.zeros(stencil.steps)
    most = np.zeros(stencil.steps)
    for term, factor in _step_terms(stencil.rows[limit.key], limit).items():
        column = stencil.columns[term.quantity]
        ends = [factor * np.where(factor == 0, 0.0, end) for end in (column.lower, column.upper)]
        least += np.minimum(*ends)
        most += np.maximum(*ends)
    return least, most
