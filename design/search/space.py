"""The design space: genes between 0 and 1, and the sizes and steering prices that they stand for.

No other module knows how a point is laid out.
"""

from collections.abc import Iterable

import numpy as np

from ...dispatch.model.ledger import operating_entries
from ...dispatch.model.operation import Steering
from ...dispatch.model.parameters import Design
from ...study import Study
from ...study.core.sizes import SizeRange
from ...study.core.values import Array
from .vintages import Vintages

PRICES = ("co2_price", "exergy_price")
PURE = 1e5
"""At this multiple of its usual price, a KPI leaves cost no more weight than a tie-break has."""
_RULING = 100.0  # times its usual price: cost then has a hundredth of the KPI's weight

# Crossover never lands on a bound, so stretches of each gene stand for the bounds themselves.
NOT_BUILT = 0.15  # wide, since most designs leave most candidates out
_NOT_BUILT_THEN = 0.5  # the same for one of several vintages, as a plant is built in few of the years that it could be
_AT_BOUND = 0.04
COARSE, FINE = 0.05, 0.01  # the widest step between round figures, as a share of the size
_DIGITS = 4  # of a size: finer steps change no KPI by as much as the gap


def sizes_of(points: Array) -> Array:
    """A view of the sizes in one point or in rows of them. It serves genes and masks as well."""
    return points[..., : -len(PRICES)]


def prices_of(points: Array) -> Array:
    """The same for the steering prices."""
    return points[..., -len(PRICES) :]


def point_of(sizes: Iterable[float], prices: Iterable[float] | float) -> Array:
    """One number for `prices` stands for each of them."""
    return np.array([*sizes, *(prices if isinstance(prices, Iterable) else [prices] * len(PRICES))], float)


class Space:
    """A point is the size of each design variable, followed by the two prices. Arrays hold one point a row."""

    def __init__(self, study: Study) -> None:
        self.names = list(study.design_variables)
        self.columns = [*(f"size.{name}" for name in self.names), *PRICES]
        self.usual_prices = _usual_prices(study)
        ranges = list(study.design_variables.values())
        self._choices = {column: np.array(size.choices) for column, size in enumerate(ranges) if size.choices}
        self.is_discrete = np.isin(np.arange(len(self.columns)), list(self._choices))
        self.optional = np.array([size.min == 0 for size in ranges] + [True, True])
        self.smallest = np.array([_built(size)[0] for size in ranges] + [0.0, 0.0])
        self.largest = np.array([*(_built(size)[1] for size in ranges), *(PURE * self.usual_prices)])
        self.least = np.where(self.optional, 0.0, self.smallest)
        self.vintages = Vintages(study)
        is_one_of_several = point_of(self.vintages.counts, 1) > 1
        self.built_from = np.where(self.optional, np.where(is_one_of_several, _NOT_BUILT_THEN, NOT_BUILT), _AT_BOUND)
        """The lowest gene that stands for a size."""
        self._shared = _shared_limits(study, sizes_of(self.least), sizes_of(self.largest))

    def sizes(self, point: Array | list[float]) -> dict[str, float]:
        return {name: float(size) for name, size in zip(self.names, point, strict=False)}

    def steering(self, point: Array | list[float]) -> Steering:
        return Steering.priced(*prices_of(np.asarray(point, float)).tolist())

    def is_price(self, column: int) -> bool:
        return column >= len(self.names)

    def decode(self, genes: Array) -> Array:
        share = np.clip((genes - self.built_from) / (1 - _AT_BOUND - self.built_from), 0, 1)
        points = self.smallest + share * (self.largest - self.smallest)
        prices_of(points)[:] = self.usual_prices * prices_of(share) / np.maximum(1 - prices_of(share), 1 / PURE)
        for column, choices in self._choices.items():
            points[:, column] = choices[np.minimum(share[:, column] * len(choices), len(choices) - 1).astype(int)]
        return self.snapped(np.where(self.optional & (genes < self.built_from), 0.0, points))

    def encode(self, points: Array) -> Array:
        share = (points - self.smallest) / np.maximum(self.largest - self.smallest, 1e-300)
        prices_of(share)[:] = prices_of(points) / np.maximum(prices_of(points) + self.usual_prices, 1e-300)
        for column, choices in self._choices.items():
            share[:, column] = (np.searchsorted(choices, points[:, column]) + 0.5) / len(choices)
        genes = self.built_from + np.clip(share, 0, 1) * (1 - _AT_BOUND - self.built_from)
        genes[points >= self.largest] = 1 - _AT_BOUND / 2
        return np.where(self.optional & (points == 0), self.built_from / 2, genes)

    def snapped(self, points: Array) -> Array:
        """The nearest points that can be built, to a few digits, which makes near repeats repeats."""
        points = points.copy()
        for column, choices in self._choices.items():
            nearest = choices[np.searchsorted((choices[1:] + choices[:-1]) / 2, points[:, column])]
            points[:, column] = np.where(points[:, column] > 0, nearest, 0.0)
        return self.rounded(points)

    def rounded(self, points: Array, up: bool = True) -> Array:
        """Up by default, so that what was just enough stays enough."""
        few_digits, discrete = _rounded(points, up), list(self._choices)
        few_digits[:, discrete] = points[:, discrete]
        return self.buildable(few_digits, up)

    def buildable(self, points: Array, up: bool = True) -> Array:
        built = np.clip(points, self.smallest, self.largest)
        for column, choices in self._choices.items():
            sizes = built[:, column]
            at = np.searchsorted(choices, sizes * (1 - 1e-9)) if up else np.searchsorted(choices, sizes, "right") - 1
            built[:, column] = choices[at]
        too_small = points <= 0 if up else points < self.smallest
        return np.where(self.optional & too_small, 0.0, built)

    def repaired(self, points: Array) -> Array:
        """Plants that together overdraw a shared limit, such as a roof, shrink alike until they fit."""
        points = points.copy()
        for factors, room in self._shared:
            above, using = sizes_of(points - self.least), np.flatnonzero(factors > 0)
            excess, used = above @ factors - room, above[:, using] @ factors[using]
            rows = np.flatnonzero((excess > 1e-9 * abs(room)) & (used > 0))
            shrunk = points[rows]
            shrunk[:, using] -= above[rows][:, using] * np.minimum(excess[rows] / used[rows], 1)[:, None]
            points[np.ix_(rows, using)] = self.rounded(shrunk, up=False)[:, using]
        return points


def _built(size: SizeRange) -> tuple[float, float]:
    return (size.choices[0], size.choices[-1]) if size.choices else (size.least_built, size.max)


def _rounded(values: Array, up: bool) -> Array:
    values = np.where(values > 1e-12, values, 0.0)
    places = _DIGITS - 1 - np.floor(np.log10(np.where(values > 0, values, 1.0)))
    small, large = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    scaled = values * small / large
    # The allowance is for the noise of sensitivities, which are stored in single precision.
    return (np.ceil(scaled - 1e-3) if up else np.floor(scaled + 1e-6)) * large / small + 0.0


def orderable(values: Array, widest: float = COARSE) -> tuple[Array, Array]:
    """The nearest round figures, and those on the other side. They are multiples of 1, 2 or 5 times a power of ten."""
    most = widest * np.where(values > 0, values, 1.0) * (1 + 1e-9)
    power = 10 ** np.floor(np.log10(most))
    step = power * np.select([most >= 5 * power, most >= 2 * power], [5, 2], 1)
    below, above = (
        np.array([float(f"{figure:.6g}") for figure in side * step]) + 0.0
        for side in (np.floor(values / step + 1e-9), np.ceil(values / step - 1e-9))
    )
    down = values - below < above - values
    return np.where(down, below, above), np.where(down, above, below)


def ruling_kpis(study: Study, co2_price: float, exergy_price: float) -> list[str]:
    """Those whose price is so high that it is no price any more, and only says: operate for this KPI."""
    prices = zip(("co2", "cexc"), (co2_price, exergy_price), _usual_prices(study), strict=True)
    return [kpi for kpi, price, usual in prices if price >= _RULING * usual > 0]


def _usual_prices(study: Study) -> Array:
    """The prices at which CO2 and CExC weigh about as much as cost. Zero for a KPI that no choice of flows changes."""
    largest = {"cost": 0.0, "co2": 0.0, "cexc": 0.0}
    for entry in (entry for case in study.cases for entry in operating_entries(Design.of(case.study, {}))):
        if entry.quantity is not None and entry.quantity.kind in ("in", "out") and entry.group != "load":
            largest[entry.kpi] = max(largest[entry.kpi], float(np.abs(entry.rate).mean()))
    prices = [(largest["cost"] or 1.0) / largest[kpi] if largest[kpi] else 0.0 for kpi in ("co2", "cexc")]
    return _rounded(np.array(prices), up=True)


def _shared_limits(study: Study, least: Array, largest: Array) -> list[tuple[Array, float]]:
    """Each side of each case's constraints on sizes, as `factors @ (sizes - least) <= room`.

    On a pathway they include each plant's `max`, which bounds the vintages that stand together.
    """
    corners = [least, *(least + np.diag(largest - least))]
    limits = {}
    for case in study.cases:
        rules = [rule for rule in case.study.spec.constraints.values() if rule.per == "design"]
        if not rules:
            continue
        chosen = [dict(zip(study.design_variables, sizes, strict=True)) for sizes in corners]
        designs = [Design.of(case.study, case.own_sizes(sizes)) for sizes in chosen]
        for rule in rules:
            totals = [sum(float(d.factor(term)) * d.capacity(term.name) for term in rule.terms) for d in designs]
            factors = (np.array(totals[1:]) - totals[0]) / np.maximum(largest - least, 1e-300)
            for sign, side in ((1, rule.max), (-1, rule.min)):
                if side is not None:
                    room = sign * (float(designs[0].value(side)) - totals[0])
                    limits[(sign * factors).tobytes(), room] = (sign * factors, room)
    return list(limits.values())
