"""Sums of terms c * s^p * ln(s)^k of a size s above zero.

Between its breakpoints every curve is such a sum, and so are sums and products of curves. Their roots can all be found,
and with them their extremes, their inflections and the sizes at which two of them cross.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

_Term = tuple[float, int, float]
"""The power of the size, the power of its logarithm, and the factor."""

_HALVINGS = 64  # take any range of logarithms down to the last digit


class PowerSum:
    def __init__(self, terms: Iterable[_Term] = ()) -> None:
        factors: dict[tuple[float, int], float] = defaultdict(float)
        for power, log_power, factor in terms:
            factors[power, log_power] += factor
        self.terms = [(power, log_power, factor) for (power, log_power), factor in factors.items() if factor]

    @classmethod
    def polynomial(cls, *factors: float) -> "PowerSum":
        """From the constant up."""
        return cls((power, 0, factor) for power, factor in enumerate(factors))

    def __add__(self, other: "PowerSum") -> "PowerSum":
        return PowerSum([*self.terms, *other.terms])

    def __sub__(self, other: "PowerSum") -> "PowerSum":
        return PowerSum([*self.terms, *((power, log_power, -factor) for power, log_power, factor in other.terms)])

    def __mul__(self, other: "PowerSum") -> "PowerSum":
        return PowerSum((p + q, k + m, c * d) for p, k, c in self.terms for q, m, d in other.terms)

    def at(self, size: float) -> float:
        log = math.log(size)
        return sum((factor * size**power * log**log_power for power, log_power, factor in self.terms), 0.0)

    def derivative(self) -> "PowerSum":
        by_power = [(power - 1, log_power, factor * power) for power, log_power, factor in self.terms]
        by_log = [(power - 1, log_power - 1, factor * log_power) for power, log_power, factor in self.terms]
        return PowerSum([*by_power, *by_log])

    def extremes(self, low: float, high: float) -> tuple[float, float]:
        """Its least and its greatest value from one size to another."""
        values = [self.at(size) for size in (low, *self.derivative().roots(low, high), high)]
        return min(values), max(values)

    def roots(self, low: float, high: float) -> list[float]:
        """Every size strictly between these two at which it changes its sign, in order.

        This is the proof of Descartes' rule of signs, used as an algorithm. Dividing by a term's power keeps the roots,
        and differentiating then removes a term. After some rounds a plain power is left, which has no root. On the way
        back, Rolle's theorem says that each sum has at most one root between two of the next, which bisection finds.
        """
        chain, last = [], self
        while len(last.terms) > 1 or any(log_power for _, log_power, _ in last.terms):
            chain.append(last)
            last = last._reduced()
        logs: list[float] = []
        for each in reversed(chain):
            knots = [math.log(low), *logs, math.log(high)]
            found = [each._root_between(left, right) for left, right in pairwise(knots)]
            logs = [log for log in found if log is not None]
        sizes = {float(f"{math.exp(log):.14g}") for log in logs}  # without the noise of the logarithm
        return sorted(size for size in sizes if low < size < high)

    def _reduced(self) -> "PowerSum":
        """Has the sign of the derivative of this sum divided by its lowest power."""
        lowest = min(power for power, _, _ in self.terms)
        largest = max(abs(factor) for _, _, factor in self.terms)
        by_power = [(p, k, c / largest * (p - lowest)) for p, k, c in self.terms]
        by_log = [(p, k - 1, c / largest * k) for p, k, c in self.terms]
        return PowerSum([*by_power, *by_log])

    def _root_between(self, left: float, right: float) -> float | None:
        """In logarithms of the size, and where it has at most one."""
        starts_negative = self._is_negative(left)
        if self._is_negative(right) == starts_negative:
            return None
        for _ in range(_HALVINGS):
            middle = (left + right) / 2
            if self._is_negative(middle) == starts_negative:
                left = middle
            else:
                right = middle
        return right

    def _is_negative(self, log: float) -> bool:
        largest = max(power * log for power, _, _ in self.terms)  # taken out, so that nothing overflows
        return sum(c * math.exp(p * log - largest) * log**k for p, k, c in self.terms) < 0
