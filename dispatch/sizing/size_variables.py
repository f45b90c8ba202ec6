"""Turns sizes from numbers of the compiled model into columns of it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...study.core.values import Numbers
from ...study.enclosures.intervals import lower_end, upper_end
from ..compiler.stencil import Column, Lagged, Row, Stencil
from ..model.variables import Quantity


class Affine:
    """A constant plus multiples of sizes. The model is linear in each size, so this is all that arises."""

    __array_ufunc__ = None  # makes numpy leave mixed arithmetic to this class

    def __init__(self, constant: Numbers, slopes: dict[str, Numbers]) -> None:
        self.constant, self.slopes = constant, slopes

    def __add__(self, other: "Affine | Numbers") -> "Affine":
        if not isinstance(other, Affine):
            return Affine(self.constant + other, self.slopes)
        names = self.slopes | other.slopes
        return Affine(
            self.constant + other.constant, {n: self.slopes.get(n, 0.0) + other.slopes.get(n, 0.0) for n in names}
        )

    def __mul__(self, factor: Numbers) -> "Affine":
        return Affine(self.constant * factor, {name: slope * factor for name, slope in self.slopes.items()})

    def __neg__(self) -> "Affine":
        return self * -1.0

    def __sub__(self, other: "Affine | Numbers") -> "Affine":
        return self + -other

    def __rsub__(self, other: Numbers) -> "Affine":
        return -self + other

    def __truediv__(self, divisor: Numbers) -> "Affine":
        return self * (1 / divisor)

    __radd__, __rmul__ = __add__, __mul__


def add_size_columns(stencil: Stencil, ranges: Mapping[str, tuple[float, float]]) -> None:
    """Rewrites a stencil whose numbers may be Affine. `ranges` holds the least and the largest of each size."""
    for row in list(stencil.rows.values()):
        _rewrite_row(stencil, row, ranges)
    for quantity, column in list(stencil.columns.items()):
        lower, upper = _parts(column.lower), _parts(column.upper)
        fixed = lower.slopes.keys() == upper.slopes.keys()
        fixed = fixed and all(_same(slope, upper.slopes[name]) for name, slope in lower.slopes.items())
        for side, bound in (("upper", upper), ("lower", lower)):
            if bound.slopes and not (fixed and side == "lower"):
                row = Row({Lagged(quantity): 1.0, **_size_terms(bound)})
                row.lower, row.upper = (lower.constant, upper.constant) if fixed else (row.lower, row.upper)
                setattr(row, side, bound.constant)
                stencil.rows[f"size.{side}.{'.'.join(quantity)}"] = row
        column.lower, column.upper = _extreme(lower, ranges, np.minimum), _extreme(upper, ranges, np.maximum)
    for name, (least, largest) in ranges.items():
        stencil.columns[Quantity("size", name)] = Column(least, largest)


def _parts(number: Any) -> Affine:
    if not isinstance(number, Affine):
        return Affine(number, {})
    return Affine(number.constant, {name: slope for name, slope in number.slopes.items() if not _same(slope, 0.0)})


def _same(one: Numbers, other: Numbers) -> bool:
    """Where curves are read over a range of sizes, these are intervals."""
    return bool(np.all(lower_end(one) == lower_end(other)) and np.all(upper_end(one) == upper_end(other)))


def _size_terms(bound: Affine) -> dict[Lagged, Numbers]:
    return {Lagged(Quantity("size", name)): -slope for name, slope in bound.slopes.items()}


def _extreme(bound: Affine, ranges: Mapping[str, tuple[float, float]], pick: Any) -> Numbers:
    return sum((pick(slope * ranges[n][0], slope * ranges[n][1]) for n, slope in bound.slopes.items()), bound.constant)


def _rewrite_row(stencil: Stencil, row: Row, ranges: Mapping[str, tuple[float, float]]) -> None:
    for term, factor in list(row.terms.items()):
        parts = _parts(factor)
        row.terms[term] = parts.constant
        for name, slope in parts.slopes.items():
            row.terms[Lagged(_product(stencil, term.quantity, name, ranges[name][1]), term.lag)] = slope
    lower, upper = _parts(row.lower), _parts(row.upper)
    row.terms |= _size_terms(upper if upper.slopes else lower)  # where both sides have sizes, they are the same
    row.lower, row.upper = lower.constant, upper.constant


def _product(stencil: Stencil, binary: Quantity, name: str, largest: float) -> Quantity:
    """A column that equals the size while the binary is 1, and is zero otherwise.

    These rows are the product's McCormick envelope, which is exact where one factor is binary.
    """
    product = Quantity("helper", f"{binary.kind} {binary.name} times {name}")
    own, on, size = Lagged(product), Lagged(binary), Lagged(Quantity("size", name))
    stencil.columns[product] = Column(0.0, largest)
    stencil.rows[f"{product.name}.off"] = Row({own: 1.0, on: -largest}, -math.inf, 0.0)
    stencil.rows[f"{product.name}.at most"] = Row({own: 1.0, size: -1.0}, -math.inf, 0.0)
    stencil.rows[f"{product.name}.at least"] = Row({own: 1.0, size: -1.0, on: -largest}, -largest, math.inf)
    return product
