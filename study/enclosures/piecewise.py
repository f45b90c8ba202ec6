"""A value without series, over a range of sizes, as one formula for each stretch on which it is smooth."""

import operator
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

from ..core import values
from ..core.values import Value
from .power_sums import PowerSum

_ROUNDING = 1e-12  # a size that was converted there and back may miss its breakpoint by this share


@dataclass(frozen=True)
class Piecewise:
    edges: list[float]
    """The ends of the range, both above zero, and each size between at which it bends or jumps."""
    formulas: list[PowerSum]
    """Each holds above one edge and up to the next, as a step of a curve does."""

    @classmethod
    def of(cls, value: Value, low: float, high: float) -> "Piecewise":
        if isinstance(value, float | int):
            return cls([low, high], [PowerSum.polynomial(value)])
        if isinstance(value, str):
            raise ValueError(f"the series '{value}' is no function of a size")
        if isinstance(value, values.Pieces):
            return _of_pieces(value, low, high)
        if isinstance(value, values.Curve):
            edges = [low, *(size for size in value.breakpoints() if low < size < high), high]
            return cls(edges, [_formula(value, left, right) for left, right in pairwise(edges)])
        return combined(value, [cls.of(part, low, high) for part in values.parts_of(value)])

    def __add__(self, other: "Piecewise") -> "Piecewise":
        return self._joined(other, operator.add)

    def __mul__(self, other: "Piecewise") -> "Piecewise":
        return self._joined(other, operator.mul)

    def times(self, factor: PowerSum) -> "Piecewise":
        return Piecewise(self.edges, [formula * factor for formula in self.formulas])

    def lowest(self, other: "Piecewise") -> "Piecewise":
        return self._either(other, operator.le)

    def highest(self, other: "Piecewise") -> "Piecewise":
        return self._either(other, operator.ge)

    def formula_at(self, size: float) -> PowerSum:
        return self.formulas[bisect_left(self.edges, size, 1, len(self.edges) - 1) - 1]

    def stretches(self, low: float, high: float) -> list[tuple[float, float, PowerSum]]:
        """The smooth parts above `low` and up to `high`, each with its ends. There is at least one."""
        inner = [edge for edge in self.edges[1:-1] if low * (1 + _ROUNDING) < edge < high * (1 - _ROUNDING)]
        return [(left, right, self.formula_at((left + right) / 2)) for left, right in pairwise([low, *inner, high])]

    def extremes(self, low: float, high: float, slope: float = 0.0) -> tuple[float, float]:
        """The least and the greatest of the value less `slope` times the size, above `low` and up to `high`."""
        line = PowerSum.polynomial(0.0, slope)
        found = [(formula - line).extremes(left, right) for left, right, formula in self.stretches(low, high)]
        return min(least for least, _ in found), max(most for _, most in found)

    def chord_slope(self, low: float, high: float) -> float:
        stretches = self.stretches(low, high)
        first, last = stretches[0][2], stretches[-1][2]
        return (last.at(high) - first.at(low)) / (high - low)

    def inflections(self) -> list[float]:
        """Between these and its edges, it is either convex or concave."""
        stretches = self.stretches(self.edges[0], self.edges[-1])
        return [size for left, right, each in stretches for size in each.derivative().derivative().roots(left, right)]

    def _beside(self, other: "Piecewise") -> Iterator[tuple[float, float, PowerSum, PowerSum]]:
        inner = sorted({*self.edges[1:-1], *other.edges[1:-1]})
        for left, right in pairwise([self.edges[0], *inner, self.edges[-1]]):
            yield left, right, self.formula_at(right), other.formula_at(right)

    def _joined(self, other: "Piecewise", join: Callable[[PowerSum, PowerSum], PowerSum]) -> "Piecewise":
        edges, formulas = [self.edges[0]], []
        for _, right, own, others in self._beside(other):
            edges.append(right)
            formulas.append(join(own, others))
        return Piecewise(edges, formulas)

    def _either(self, other: "Piecewise", is_taken: Callable[[float, float], bool]) -> "Piecewise":
        """Between two crossings, one of the two is the lower all the way."""
        edges, formulas = [self.edges[0]], []
        for left, right, own, others in self._beside(other):
            difference = own - others
            for start, end in pairwise([left, *difference.roots(left, right), right]):
                least, most = difference.extremes(start, end)  # the two may touch, so no single size would tell
                edges.append(end)
                formulas.append(own if is_taken(least + most, 0.0) else others)
        return Piecewise(edges, formulas)


_COMBINATIONS = {
    values.Sum: Piecewise.__add__,
    values.Product: Piecewise.__mul__,
    values.Lowest: Piecewise.lowest,
    values.Highest: Piecewise.highest,
}


def combined(combination: values.Combination, parts: Sequence[Piecewise]) -> Piecewise:
    """These parts, joined in the way in which the combination joins its own."""
    return reduce(_COMBINATIONS[type(combination)], parts)


def _of_pieces(curve: values.Pieces, low: float, high: float) -> Piecewise:
    jumps = [up_to for up_to, _ in curve.pieces[:-1]]
    edges, formulas = [low], []
    for left, right in pairwise([low, *(size for size in jumps if low < size < high), high]):
        piece = Piecewise.of(curve.pieces[bisect_left(jumps, right)][1], left, right)
        edges += piece.edges[1:]
        formulas += piece.formulas
    return Piecewise(edges, formulas)


def _formula(curve: values.Curve, left: float, right: float) -> PowerSum:
    """Of a curve that has no breakpoint between these sizes."""
    match curve:
        case values.PowerLaw(power_law=terms):
            return _power_law(terms.a, terms.b)
        case values.Logarithmic(logarithmic=terms):
            return _logarithm(terms.a, terms.b)
        case values.Steps():
            return PowerSum.polynomial(curve.at(right))
        case values.Bands():
            return _of_bands(curve, right)
        case values.Fit(fit=fit) if fit.model == "power_law":
            return _power_law(*fit.coefficients)
        case values.Fit(fit=fit) if fit.model == "logarithmic":
            return _logarithm(*fit.coefficients)
        case values.Fit(fit=fit) if fit.model != "piecewise":
            return PowerSum.polynomial(*fit.coefficients)
        case values.TableCurve() | values.Fit():
            return _line_between_points(curve, right)
    raise NotImplementedError(f"no formula is known for {type(curve).__name__}")


def _power_law(a: float, b: float) -> PowerSum:
    return PowerSum([(b, 0, a)])


def _logarithm(a: float, b: float) -> PowerSum:
    return PowerSum([(0.0, 0, a), (0.0, 1, b)])


def _line_between_points(curve: values.Curve, up_to: float) -> PowerSum:
    points = curve.breakpoints()
    after = bisect_left(points, up_to)
    if after in (0, len(points)):
        return PowerSum.polynomial(curve.at(up_to))
    left, right = points[after - 1], points[after]
    slope = (curve.at(right) - curve.at(left)) / (right - left)
    return PowerSum.polynomial(curve.at(left) - slope * left, slope)


def _of_bands(curve: values.Bands, up_to: float) -> PowerSum:
    """The value of the band that the size is in, and what the full bands below it add, spread over the size."""
    limits = curve.breakpoints()
    band = bisect_left(limits, up_to)
    value = curve.bands[band][1]
    if band == 0:
        return PowerSum.polynomial(value)
    size = limits[band - 1] if limits[band - 1] > 0 else up_to  # any in the band, but the least loses no digits
    return PowerSum([(0.0, 0, value), (-1.0, 0, size * (curve.at(size) - value))])
