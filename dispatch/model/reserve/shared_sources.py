"""What several plants give together, where they share limited sources.

Plants may share a limited source, such as boreholes or a gas connection. What they give together is then a small linear
program. By its dual, that is the least of a few linear functions of the capacities: put a price on each source, and add
the worth of the sources to what each plant gains beyond the price of what it draws. Only the prices at which a plant
stops gaining, or changes its mode, need to be tried. That is exact where the sources' users are nested or apart.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from ....study.core.values import Numbers

Capacities = Mapping[str, float]
"""By plant. What has no size has the capacity 1, or 0 once it has failed."""


class LinearPower(NamedTuple):
    """In each step: constant + sum of factor * capacity."""

    constant: Numbers
    factors: dict[str, Numbers]

    def at(self, capacities: Capacities) -> Numbers:
        return sum((factor * capacities[name] for name, factor in self.factors.items()), self.constant)

    def plus(self, other: "LinearPower", times: Numbers = 1.0) -> "LinearPower":
        factors = dict(self.factors)
        for name, factor in other.factors.items():
            factors[name] = factors.get(name, 0.0) + times * factor
        return LinearPower(self.constant + times * other.constant, factors)


NO_POWER = LinearPower(0.0, {})


class Mode(NamedTuple):
    """One way to use a unit of a plant's capacity."""

    gain: Numbers
    draws: dict[str, Numbers]
    """By source."""


def joint_output(
    modes: dict[str, list[Mode]], limits: dict[str, LinearPower | None], least: Capacities, most: Capacities
) -> list[list[LinearPower]]:
    """Groups of bounds. The output is the sum of each group's least, for all capacities from `least` to `most`."""
    scarce = {
        source: limit
        for source, limit in limits.items()
        if limit is not None and _may_run_out(source, limit, modes, least, most)
    }
    return [_bounds(group, scarce) for group in _sharing(modes, scarce)]


def quotient(dividend: Numbers, divisor: Numbers) -> Numbers:
    """0 where the divisor is 0."""
    return dividend * (divisor != 0) / (divisor + (divisor == 0))


def _may_run_out(
    source: str, limit: LinearPower, modes: dict[str, list[Mode]], least: Capacities, most: Capacities
) -> bool:
    drawn: Numbers = 0.0
    for name, own in modes.items():
        drawn = drawn + most[name] * reduce(np.maximum, (mode.draws.get(source, 0.0) for mode in own))
    surviving = {name: 0.0 if name in modes else least[name] for name in limit.factors}
    return bool(np.any(drawn > limit.at(surviving)))


def _sources_of(modes: Iterable[Mode], scarce: Iterable[str]) -> list[str]:
    drawn = {source for mode in modes for source in mode.draws}
    return [source for source in scarce if source in drawn]


def _sharing(modes: dict[str, list[Mode]], scarce: dict[str, LinearPower]) -> list[dict[str, list[Mode]]]:
    """The plants in groups, of which no two share a scarce source."""
    groups: list[dict[str, list[Mode]]] = []
    for name, own in modes.items():
        sources = _sources_of(own, scarce)
        joined = {name: own}
        apart = []
        for group in groups:
            if any(_sources_of(other, sources) for other in group.values()):
                joined = group | joined
            else:
                apart.append(group)
        groups = [*apart, joined]
    return groups


def _bounds(modes: dict[str, list[Mode]], scarce: dict[str, LinearPower]) -> list[LinearPower]:
    """The dual's objective at each set of prices that may be the best."""
    users = Counter(source for own in modes.values() for source in _sources_of(own, scarce))
    trials = [(NO_POWER, modes)]
    for source, _ in users.most_common():
        trials = [
            (worth.plus(scarce[source], times=price), _after_paying(priced, source, price))
            for worth, priced in trials
            for price in _break_even_prices(priced, source)
        ]
    bounds = []
    for worth, priced in trials:
        gains = {name: reduce(np.maximum, (mode.gain for mode in own), 0.0) for name, own in priced.items()}
        bounds.append(worth.plus(LinearPower(0.0, gains)))
    return bounds


def _after_paying(modes: dict[str, list[Mode]], source: str, price: Numbers) -> dict[str, list[Mode]]:
    return {
        name: [mode._replace(gain=mode.gain - price * mode.draws.get(source, 0.0)) for mode in own]
        for name, own in modes.items()
    }


def _break_even_prices(modes: dict[str, list[Mode]], source: str) -> list[Numbers]:
    prices: list[Numbers] = [0.0]
    for own in modes.values():
        for mode in (mode for mode in own if source in mode.draws):
            for other in [Mode(0.0, {}), *own]:
                extra_draw = mode.draws[source] - other.draws.get(source, 0.0)
                price = np.maximum(quotient(mode.gain - other.gain, extra_draw), 0.0)
                if not any(np.allclose(price, known, rtol=1e-9, atol=1e-12) for known in prices):
                    prices.append(price)
    return prices
