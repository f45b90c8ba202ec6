"""What owning a plant adds to the KPIs, as exact formulas of its size, and the lines that lie under them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...study.core.values import Array
from ...study.enclosures.piecewise import Piecewise
from ...study.enclosures.power_sums import PowerSum
from .ledger import net_investment, plant_entries
from .parameters import Design

OWNERSHIP_KPIS = ("cost", "cexc", "investment")
OWNERSHIP_KEYS = ("investment", "grant", "maintenance", "embodied_cexc")
"""The keys of a plant that these follow, and that leave its operation alone."""
_NARROW = 1e-7  # a chord over less than this share of the size would have a slope of mostly rounding errors
_WORST_TANGENT = 10.0  # times the chord's error. That of a parabola is 4, and far more means a curve that turns upright


def ownership_amounts(design: Design, plant: str, size: float) -> Array:
    """For each of OWNERSHIP_KPIS, as the ledger has it."""
    amounts = np.zeros(len(OWNERSHIP_KPIS))
    for entry in plant_entries(design, plant, size):
        amounts[OWNERSHIP_KPIS.index(entry.kpi)] += entry.rate
    amounts[OWNERSHIP_KPIS.index("investment")] += net_investment(design, plant, size)
    return amounts


class Line(NamedTuple):
    intercept: float
    slope: float
    error: float
    """The most by which it lies under its curve."""


@dataclass(frozen=True)
class SizeCurve:
    """A curve that is read at `offset + factor * size`, less what it is at a size of zero."""

    curve: Piecewise
    offset: float = 0.0
    factor: float = 1.0

    def breakpoints(self) -> list[float]:
        return [(edge - self.offset) / self.factor for edge in self.curve.edges[1:-1]]

    def inflections(self) -> list[float]:
        return [(point - self.offset) / self.factor for point in self.curve.inflections()]

    def line_under(self, low: float, high: float, touch: float | None = None) -> Line:
        """A line that nowhere lies above the curve, from just above `low` to `high`.

        It has the chord's slope, and so meets a concave curve at both ends. A convex one it meets at the end that is
        named as `touch`. Whichever slope it has, its height comes from the exact minimum of the curve less that slope.
        """
        curve, start, end = self.curve, self.offset + self.factor * low, self.offset + self.factor * high
        stretches = curve.stretches(start, end)
        is_narrow = end - start < _NARROW * end
        slope = stretches[-1][2].derivative().at(end) if is_narrow else curve.chord_slope(start, end)
        least, most = curve.extremes(start, end, slope)
        if touch is not None:
            at, formula = (start, stretches[0][2]) if touch == low else (end, stretches[-1][2])
            tangent = formula.derivative().at(at)
            lowest, highest = curve.extremes(start, end, tangent)
            is_nearer = lowest + tangent * at > least + slope * at
            if is_nearer and highest - lowest <= _WORST_TANGENT * (most - least):
                slope, least, most = tangent, lowest, highest
        at_zero = curve.formula_at(self.offset).at(self.offset) if self.offset else 0.0
        return Line(least + slope * self.offset - at_zero, slope * self.factor, most - least)


def ownership_curves(
    design: Design, name: str, offset: float, factor: float, low: float, high: float
) -> dict[str, SizeCurve]:
    """By KPI, for a plant of the size `offset + factor * size`, where `size` goes from `low`, above zero, to `high`."""
    plant = design.study.plants[name]
    offset, factor = offset / plant.count, factor / plant.count  # curves are read at the size of one plant
    least = offset * (1 - _NARROW) or factor * low
    curves = {key: Piecewise.of(getattr(plant, key), least, offset + factor * high) for key in OWNERSHIP_KEYS}
    price = curves["investment"]
    per_size = [price, price * curves["grant"], price * curves["maintenance"], curves["embodied_cexc"]]
    found = {}
    for kpi, rates in zip(OWNERSHIP_KPIS, _ledger_rates(design, name).T, strict=True):
        parts = [
            part.times(PowerSum.polynomial(0.0, float(rate) * plant.count))
            for part, rate in zip(per_size, rates, strict=True)
            if rate
        ]
        if parts:
            found[kpi] = SizeCurve(sum(parts[1:], parts[0]), offset, factor)
    return found


def _ledger_rates(design: Design, name: str) -> Array:
    """What each KPI gains from a unit of price, of grant, of maintenance and of embodied CExC, with a row for each.

    The ledger is linear in these four, so it is asked about plants that have nothing else.
    """

    def amounts(**keys: float) -> Array:
        study = design.study
        probe = study.plants[name].model_copy(update=dict.fromkeys((*OWNERSHIP_KEYS, "existing"), 0.0) | keys)
        spec = study.spec.model_copy(update={"components": {name: probe}})
        return ownership_amounts(replace(design, study=replace(study, spec=spec)), name, 1.0)

    price = amounts(investment=1.0)
    granted = amounts(investment=1.0, grant=1.0)
    maintained = amounts(investment=1.0, maintenance=1.0)
    return np.array([price, granted - price, maintained - price, amounts(embodied_cexc=1.0)])
