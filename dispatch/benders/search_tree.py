"""The branches on the master's integers.

The pieces of a size are ordered, so a branch splits them into a lower and an upper part (special ordered sets: Beale
and Tomlin, 1970). On a concave curve that is spatial branching on the size.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Indices

_INTEGRAL = 1e-7

Restriction = tuple[Indices, float, float]
"""Columns, and the bounds that a branch gives them."""


class PieceChoice(NamedTuple):
    """The binaries of one size, of which exactly one is 1. The first stands for not building the plant."""

    binaries: Indices
    size_column: int
    parts: Indices
    """For each binary but the first, the column that holds the size while it is 1."""
    low: Array
    high: Array
    fixed_costs: Array
    rates: Array
    """About what each piece adds to the objective. This only guides the branching."""

    def undercharge(self, solution: Array) -> float:
        """By how much a blend of pieces costs less than the size that it adds up to."""
        size = solution[self.size_column]
        charged = self.fixed_costs @ solution[self.binaries[1:]] + self.rates @ solution[self.parts]
        piece = min(int(np.searchsorted(self.high, size)), len(self.high) - 1)
        if size >= self.low[piece]:
            return float(self.fixed_costs[piece] + self.rates[piece] * size - charged)
        # Between two sizes that can be built, rounding up is the cost, as far as the size is on its way there.
        next_cost = self.fixed_costs[piece] + self.rates[piece] * self.low[piece]
        return float((next_cost - charged) * size / self.low[piece])


class Integers(NamedTuple):
    choices: Sequence[PieceChoice]
    counts: Sequence[int]
    """The columns that count a plant's units."""

    @property
    def columns(self) -> Indices:
        return np.concatenate([np.array(self.counts, np.intp), *(choice.binaries for choice in self.choices)])

    def fixed_as_in(self, solution: Array) -> tuple[Restriction, ...]:
        unchosen = [np.delete(each.binaries, np.argmax(solution[each.binaries])) for each in self.choices]
        counts = [(np.array([column]), round(solution[column]), round(solution[column])) for column in self.counts]
        return (*((columns, 0.0, 0.0) for columns in unchosen), *counts)

    def undercharge(self, solution: Array) -> float:
        """About how much the objective would rise if all blends of pieces were ruled out."""
        return sum(choice.undercharge(solution) for choice in self._blended(solution))

    def branches(self, solution: Array) -> list[Restriction]:
        """Two that both exclude the solution, the likelier first. There are none if it is an integer one."""
        if blended := self._blended(solution):
            choice = max(blended, key=lambda each: (each.undercharge(solution), -solution[each.binaries].max()))
            weights = solution[choice.binaries]
            first, *_, last = np.flatnonzero(weights > _INTEGRAL)
            ends = np.append(0.0, choice.high)[first:last]
            split = first + 1 + int(np.argmin(np.abs(ends - solution[choice.size_column])))
            only_lower, only_upper = (choice.binaries[split:], 0.0, 0.0), (choice.binaries[:split], 0.0, 0.0)
            if split == 1:
                is_low = solution[choice.size_column] < choice.low[0] / 2
            else:
                is_low = solution[choice.size_column] <= choice.high[split - 2]
            return [only_lower, only_upper] if is_low else [only_upper, only_lower]
        for column in self.counts:
            if abs(solution[column] - round(solution[column])) > _INTEGRAL:
                columns, below = np.array([column]), math.floor(solution[column])
                return [(columns, below + 1.0, math.inf), (columns, 0.0, below)]
        return []

    def _blended(self, solution: Array) -> list[PieceChoice]:
        return [each for each in self.choices if np.count_nonzero(solution[each.binaries] > _INTEGRAL) > 1]


@dataclass(order=True)
class Node:
    """A part of the master's range. A cut can only raise its LP, so a bound that it once had stays true."""

    bound: float
    restrictions: tuple[Restriction, ...] = field(compare=False)
    centre: Array = field(compare=False)
    """Its best point so far, or else its parent's."""
    value: float = field(default=math.inf, compare=False)
    """Of its best point, with the integers relaxed."""


class SearchTree:
    """The open nodes, which together cover the whole range."""

    def __init__(self, root: Node) -> None:
        self._open = [root]

    @property
    def bound(self) -> float:
        return self._open[0].bound if self._open else math.inf

    def take_lowest(self) -> Node:
        return heapq.heappop(self._open)

    def put_back(self, node: Node) -> None:
        heapq.heappush(self._open, node)

    def split(self, node: Node, branches: Sequence[Restriction]) -> None:
        for branch in branches:
            self.put_back(Node(node.bound, (*node.restrictions, branch), node.centre))

    def forget_values(self) -> None:
        for node in self._open:
            node.value = math.inf
