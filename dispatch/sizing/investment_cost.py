"""What a size adds to cost, CExC and investment, as a piecewise-linear underestimator of the true curve.

No piece lies above the curve, so the optimum on the pieces is a lower bound on the true one. Pieces end wherever the
curve bends, jumps or turns from concave to convex. On a concave stretch they are chords, which meet it at their ends.
On a convex one, those beside a size that was proposed are tangents there (Kelley's cutting planes). So splitting the
pieces at an optimum closes the difference at that size, whatever the curve's shape.
"""

import math
from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...study.core.values import Array, TableCurve
from ...study.enclosures.piecewise import Piecewise
from ...study.enclosures.power_sums import PowerSum
from ..compiler.indicators import Mask
from ..model.ownership_curves import OWNERSHIP_KPIS, SizeCurve, ownership_amounts, ownership_curves
from ..model.parameters import Design

INVESTMENT_KPIS = (*OWNERSHIP_KPIS, "steered")
"""The last is the steered sum itself, for a `CurveEffect`."""
JUST_ABOVE = 1 + 1e-7
_NEARLY_ZERO = 1e-12  # of one unit of size, or of a smaller range: a power law has no value at zero
_ROUNDING = 1e-9
_SOLVER_NOISE = 1e-8  # of a size. It must be less than the step past a jump
_CONVEX_PARTS = 4  # into which a convex piece beside a proposed size is cut. That divides its error by 16
_CUTS_TOWARDS_ZERO = 12


@dataclass(frozen=True)
class Piece:
    low: float
    high: float
    intercept: Array
    """One for each of INVESTMENT_KPIS, as are the others."""
    slope: Array
    error: Array

    def at(self, size: float) -> Array:
        return self.intercept + self.slope * size

    def holds(self, size: float) -> bool:
        return self.low * (1 - _SOLVER_NOISE) <= size <= self.high * (1 + _SOLVER_NOISE)

    def end_at(self, size: float) -> float | None:
        """Its end that is this size, but for the solver's noise."""
        return next((end for end in (self.low, self.high) if math.isclose(end, size, rel_tol=_SOLVER_NOISE)), None)


class CurveEffect(NamedTuple):
    """An estimate of what a unit of size adds to the steered sum, since its curves differ from where they were read."""

    sizes: Array
    rates: Array
    jumps: list[float]


class PiecewiseInvestment:
    """Of one design variable, with the plants that follow it."""

    def __init__(self, design: Design, name: str) -> None:
        study = design.study
        self._design, self.name, self.range = design, name, study.design_variables[name]
        at_zero, at_one = study.all_sizes({name: 0.0}), study.all_sizes({name: 1.0})
        self._plants = {plant: (size, at_one[plant] - size) for plant, size in at_zero.items() if at_one[plant] != size}
        """Each with its size while the variable is zero, and what it gains with a unit of that."""
        beside_offsets = [_ROUNDING * offset / factor for offset, factor in self._plants.values()]
        self._least = max(_NEARLY_ZERO * min(self.range.max or 1.0, 1.0), self.range.least_built / 2, *beside_offsets)
        """The least size at which the curves are read."""
        self._curves: list[tuple[int, SizeCurve]] = []
        """Each with the position of the KPI that it adds to."""
        for plant, (offset, factor) in self._plants.items():
            found = ownership_curves(design, plant, offset, factor, self._least, max(self.range.max, 2 * self._least))
            self._curves += [(INVESTMENT_KPIS.index(kpi), curve) for kpi, curve in found.items()]
        self._effect: CurveEffect | None = None
        self._effect_curves: list[tuple[int, SizeCurve]] = []
        self._unbuilt = 0.0
        self._unbuilt = self.at(0.0)

    def with_effect(self, effect: CurveEffect | None) -> "PiecewiseInvestment":
        other = copy(self)
        other._effect, other._effect_curves = effect, []
        if effect is not None:
            rates = TableCurve.model_construct(table=[*zip(effect.sizes.tolist(), effect.rates.tolist(), strict=True)])
            total = Piecewise.of(rates, self._least, self.range.max).times(PowerSum.polynomial(0.0, 1.0))
            other._effect_curves = [(INVESTMENT_KPIS.index("steered"), SizeCurve(total))]
        return other

    def at(self, size: float) -> Array:
        total = np.zeros(len(INVESTMENT_KPIS))
        for plant, (offset, factor) in self._plants.items():
            total[:-1] += ownership_amounts(self._design, plant, offset + factor * size)
        if self._effect is not None:
            total[-1] = size * np.interp(size, self._effect.sizes, self._effect.rates)
        return total - self._unbuilt

    def pieces(self, tolerance: Array, most: int, also_at: Collection[float] = ()) -> list[Piece]:
        """They cover every size above zero that can be built, each within `tolerance` as far as `most` can.

        They meet the curve at the sizes `also_at`. A KPI whose tolerance is infinite is not followed closely.
        """
        if self.range.catalogue:
            return [self._piece(size, size) for size in self.range.choices or []]
        matters = np.isfinite(tolerance)
        low, high = (self.range.choices or [self.range.least_built])[0], self.range.max
        turns = _distinct(size for kpi, curve in self._curves if matters[kpi] for size in curve.inflections())
        inner = {size for size in (*self._breakpoints(), *turns, *also_at) if low < size < high}
        edges = [low, *sorted(inner), high]
        pieces = [self._piece(start, end) for start, end in pairwise(edges)]
        while len(pieces) < most + len(edges):
            excess = [float((piece.error / tolerance).max()) for piece in pieces]
            if max(excess) <= 1:
                break
            worst = pieces.pop(int(np.argmax(excess)))
            middle = math.sqrt(worst.low * worst.high) if worst.low > 0 else worst.high / 4
            pieces += [self._piece(worst.low, middle), self._piece(middle, worst.high)]
        for size in also_at:
            pieces = [part for piece in pieces for part in self._finer_at(piece, size, matters)]
        pieces = [part for piece in pieces for part in self._from_zero(piece, matters)]
        pieces = [self._touching(piece, also_at, matters) for piece in pieces]
        # Where the curve jumps right after the least size, that size is a piece by itself.
        if min(piece.low for piece in pieces) > low or (0 < low < high and low in also_at):
            pieces.append(self._piece(low, low))
        return sorted(pieces, key=lambda piece: (piece.low, piece.high))

    def tangent(self, size: float, reach: float) -> Piece:
        """A line through the curve at this size, that holds roughly within a factor of `reach` and up to any jump."""
        breakpoints = self._breakpoints()
        low = max([size / reach, self.range.least_built, *(each * JUST_ABOVE for each in breakpoints if each < size)])
        high = min([size * reach, self.range.max, *(each for each in breakpoints if each >= size)])
        chord = self._piece(min(low, size), high)
        return replace(chord, intercept=self.at(size) - chord.slope * size)

    def least_rates(self, beyond: float = 0.0) -> Array:
        """For each KPI a line through zero that lies under the curve from a size on: about the steepest."""
        return np.min([amounts / size for size, amounts in self._corners(beyond)], axis=0)

    def least_beyond(self, size: float, rates: Array, weights: Array) -> float:
        """A least amount by which the weighted curve lies above the line of these rates, from this size on."""
        return min(float((amounts - rates * each) @ weights) for each, amounts in self._corners(size))

    def _corners(self, low: float) -> list[tuple[float, Array]]:
        """The ends of pieces that at most double the size. A line that passes under all of them is under the curve."""
        high = self.range.max
        low = min(max(low, self.range.least_built, self._least), high)
        doublings = np.geomspace(low, high, math.ceil(math.log2(high / low)) + 1)[1:-1].tolist()
        edges = [low, *sorted({size for size in (*doublings, *self._breakpoints()) if low < size < high}), high]
        pieces = [self._piece(low, low), *(self._piece(start, end) for start, end in pairwise(edges))]
        return [(size, piece.at(size)) for piece in pieces for size in (piece.low, piece.high)]

    def _breakpoints(self) -> list[float]:
        return [*self._own_breakpoints, *(self._effect.jumps if self._effect else [])]

    @cached_property
    def _own_breakpoints(self) -> list[float]:
        return _distinct(size for _, curve in self._curves for size in curve.breakpoints())

    def _piece(self, low: float, high: float, touch: float | None = None) -> Piece:
        """Where the curve is convex, it meets it at the end that is named as `touch`."""
        if high <= max(low, self._least) * JUST_ABOVE**2:
            return Piece(low, high, self.at(high), np.zeros(len(INVESTMENT_KPIS)), np.zeros(len(INVESTMENT_KPIS)))
        jumps = low > 0 and not np.allclose(self.at(low), self.at(low * JUST_ABOVE), rtol=1e-5)
        start = max(low * JUST_ABOVE if jumps else low, self._least)
        lines = np.zeros((len(INVESTMENT_KPIS), 3))
        for kpi, curve in (*self._curves, *self._effect_curves):
            lines[kpi] += curve.line_under(start, high, start if touch == low else touch)
        intercept, slope, error = lines.T
        return Piece(start if jumps else low, high, intercept, slope, error)

    def _misses(self, piece: Piece, size: float, matters: Mask) -> bool:
        """Whether it lies under the curve at this size by more than rounding explains."""
        scale = np.abs(piece.intercept) + np.abs(piece.slope) * piece.high
        return bool(np.any(matters & (self.at(size) - piece.at(size) > _ROUNDING * scale)))

    def _finer_at(self, piece: Piece, size: float, matters: Mask) -> list[Piece]:
        """The next proposal will lie near the last, where a tangent alone would only halve the distance."""
        end = piece.end_at(size)
        if end is None or not self._misses(piece, end, matters):
            return [piece]
        spaced = np.geomspace if piece.low > 0 else np.linspace
        edges = spaced(piece.low, piece.high, _CONVEX_PARTS + 1).tolist()
        return [self._piece(start, end) for start, end in pairwise(edges)]

    def _touching(self, piece: Piece, sizes: Collection[float], matters: Mask) -> Piece:
        for end in map(piece.end_at, sizes):
            if end is not None and self._misses(piece, end, matters):
                return self._piece(piece.low, piece.high, touch=end)
        return piece

    def _from_zero(self, piece: Piece, matters: Mask) -> list[Piece]:
        """A first piece that starts below zero would pay for building nothing.

        Its tangent at zero does not. Where the curve starts upright and so has none, the piece is cut ever shorter.
        """
        if piece.low > 0 or not np.any(matters & (piece.intercept < -_ROUNDING * np.abs(piece.slope) * piece.high)):
            return [piece]
        negligible = _ROUNDING * np.abs(self.at(piece.high))
        pieces, high = [], piece.high
        for _ in range(_CUTS_TOWARDS_ZERO):
            first = self._piece(0.0, high, touch=0.0)
            if not np.any(matters & (first.intercept < -negligible) & (first.error > negligible)):
                break
            pieces.append(self._piece(high / _CONVEX_PARTS, high))
            high /= _CONVEX_PARTS
        return [self._piece(0.0, high, touch=0.0), *pieces]


def _distinct(sizes: Iterable[float]) -> list[float]:
    """In order, and without those that differ from the last by rounding alone."""
    kept: list[float] = []
    for size in sorted(sizes):
        if not kept or not math.isclose(size, kept[-1], rel_tol=_ROUNDING):
            kept.append(size)
    return kept
