"""Sizes for a long horizon, by regularised Benders decomposition (after Pecci and Jenkins, arXiv 2403.02559).

The master proposes sizes, storage levels and shares of yearly limits. Each block answers with its value and a cut.
No cut lies above its block's value, so the master's optimum is a bound. The next proposal is not that optimum, which
swings wildly, but a point well inside the region that the cuts still allow to be better (the interior-point level-set
method).

Integers are settled by branch and bound in the same loop (Fortz and Poss, Operations Research Letters 37, 2009). The
LP of the lowest node lies too low for two reasons: it blends pieces, and it lacks cuts. Where the blends explain much,
the node is split, which takes no pass over the horizon. Otherwise a point inside it is tried, whose cuts then serve
every node. So whole families of designs are refuted at once, and single choices only near the optimum.
"""

import logging
import math
from collections.abc import Callable, Sequence

import numpy as np

from ...study.core.values import Array
from ..compiler.program import Program
from ..sizing_settings import SizingSettings
from ..solver.highs import Deadline, Incumbent
from .joint_subproblems import JointSubproblems
from .regularised_master import RegularisedMaster
from .search_tree import Integers, Node, Restriction, SearchTree
from .subproblems import MOST_PRICE_RAISES
from .tried_points import Trial, Trials

_log = logging.getLogger(__name__)
_MASTER_GAP = 0.1  # the share of the gap that the master may leave open as a MILP
_ITERATIONS_PER_CHOICE = 10  # under one choice of integers, which is then near enough to its optimum
_SPLIT_SHARE = 0.5  # of what a node's bound lacks: if blends explain more, the node is split
_OVERTAKEN_SHARE = 0.3  # of the open gap: a node whose bound has risen so far above the next one's waits its turn
_DIVE_GAP = 0.04  # a node that is solved this far shows which plants to build
_FIRST_DIVE_PAUSE = 8  # iterations between two dives. It doubles with each dive that finds nothing better
_NODES_PER_DIVE = 60  # where the tree grows without new cuts, these are good enough to guide a dive by themselves
_NODES_PER_ITERATION = 25  # a safeguard, for trees that grow without asking for cuts


class Benders:
    """One solve of one master problem. The cuts stay with the subproblems, for the next."""

    def __init__(
        self,
        subproblems: JointSubproblems,
        master: Program,
        integers: Integers,
        value_of: Callable[[Array], float],
        gap: float,
        deadline: Deadline,
        settings: SizingSettings,
        progress: Callable[[float, float], None] = lambda value, bound: None,
    ) -> None:
        """
        Args:
            subproblems: The blocks, and their cuts so far.
            master: Its first columns are the linking variables and the blocks' values. The rest is free.
            integers: Its integer columns.
            value_of: The objective at a point into which the blocks' true values have been entered.
            gap: The relative gap at which to stop.
            deadline: Ends the solve after the iteration that passes it.
            settings: The limits of effort.
            progress: Is told the best value and the bound after each iteration.
        """
        self._subproblems, self._integers = subproblems, integers
        self._trials = Trials(subproblems, value_of, gap)
        self._gap, self._deadline, self._settings, self._progress = gap, deadline, settings, progress
        self._master = RegularisedMaster(master, integers, subproblems.cuts, subproblems.unit, settings)
        self._left, self._nodes_left = settings.most_iterations, 0
        self._enough = -math.inf
        self.is_refuted = False
        """Whether `adjust` has failed without a pass over the horizon."""
        self.bound = -math.inf
        """Infinite where the master has no solution."""

    @property
    def best(self) -> Trial | None:
        """The best point that keeps its targets and balances, unless one that only misses targets is far better."""
        if self._finished_by_value or (self._trials.cheapest and self._trials.cheapest.uses_slack):
            return self._trials.best_feasible or self._trials.cheapest
        return self._trials.cheapest

    def solve(
        self,
        start: Array,
        *,
        is_rough: bool = False,
        enough: float = -math.inf,
        iterations: int | None = None,
    ) -> None:
        """
        Args:
            start: Linking variables, which need not keep the master's rows.
            is_rough: Whether the start is too poor to choose integers by. They are then relaxed at first.
            enough: A feasible point of this value ends the solve.
            iterations: At most this many.
        """
        self._left, self._enough = iterations or self._left, enough
        self._nodes_left = _NODES_PER_ITERATION * self._left
        has_integers = len(self._integers.columns) > 0
        point = self._master.nearest(start, self._subproblems.radius(start), (), is_integer=not is_rough)
        if point is None:
            self.bound = math.inf
            return
        tree = SearchTree(Node(-math.inf, (), point))
        if has_integers:
            # A choice of integers that leaves demand unserved is no better a start than none.
            first = self._iterate(point, is_integer=not is_rough)
            if not (is_rough or first.uses_slack):
                tree = SearchTree(Node(-math.inf, (), self._converge(point)))
        for raises in range(MOST_PRICE_RAISES + 1):
            if has_integers:
                self._branch_and_cut(tree)
            else:
                self._converge(point)
            cheapest = self._trials.cheapest
            if self._finished or raises == MOST_PRICE_RAISES:
                return
            if cheapest is None or not self._trials.is_proven(cheapest, self.bound):
                return
            # The optimum still pays for missed targets or for slack, so their prices were too low.
            self._trials.raise_prices(paid_by=cheapest)
            point = cheapest.point
            tree.forget_values()
            if has_integers:
                self._converge(point)

    def adjust(self, start: Array, enough: float, iterations: int) -> None:
        """Looks for a point of this value near an optimum, after a small change of the master. Proves nothing.

        The cuts describe that neighbourhood well. They may refute the change at once, or else pick the first point.
        """
        self._left, self._enough, self._trials.cutoff = iterations, enough, enough
        point = self._master.nearest(start, self._subproblems.radius(start), (), is_integer=True)
        if point is None:
            self.is_refuted = True
            return
        node = Node(-math.inf, self._integers.fixed_as_in(point), point)
        while not self._finished and self._master.solve(node.restrictions, enough).bound < enough:
            self._try_point(node, node.restrictions, is_integer=True)
            self._report()
        self.is_refuted = self._left == iterations

    def lowest_along(self, factors: Array, budget: float) -> Incumbent:
        """The least of `factors @ columns` among the points that the cuts allow within the budget."""
        return self._master.lowest_along(factors, budget, _MASTER_GAP * self._gap, self._deadline)

    def _converge(self, point: Array, is_tried_first: bool = True) -> Array:
        """Iterates with the integers as they are in this point, and returns the best point found so."""
        node = Node(-math.inf, self._integers.fixed_as_in(point), point)
        is_whole_range = not node.restrictions
        for iteration in range(max(self._left, 1) if is_whole_range else _ITERATIONS_PER_CHOICE):
            given = point if is_tried_first and iteration == 0 else None
            self._try_point(node, node.restrictions, is_integer=True, point=given)
            lowest = self._master.solve(node.restrictions)
            if lowest.solution is not None:
                node.bound = lowest.bound
                if is_whole_range:
                    self.bound = max(self.bound, node.bound)
            self._report()
            if (
                node.bound >= (self._trials.level_to_beat if is_whole_range else self._trials.level_to_improve)
                or self._finished
            ):
                break
        return node.centre

    def _branch_and_cut(self, tree: SearchTree) -> None:
        dive_pause, next_dive = _FIRST_DIVE_PAUSE, self._left
        next_blind_dive = self._nodes_left - _NODES_PER_DIVE
        while True:
            # All nodes can be refuted only through rounding, once a point is known.
            if tree.bound < math.inf or self._trials.cheapest is None:
                self.bound = max(self.bound, tree.bound)
            to_beat = self._trials.level_to_beat
            if tree.bound >= to_beat or self._finished or self._nodes_left <= 0:
                return
            node = tree.take_lowest()
            self._nodes_left -= 1
            bound, solution = self._master.solve(node.restrictions, to_beat)
            node.bound = max(node.bound, bound)
            if node.bound >= to_beat or node.bound > tree.bound + _OVERTAKEN_SHARE * (to_beat - tree.bound):
                tree.put_back(node)
                continue
            branches = [] if solution is None else self._integers.branches(solution)
            if solution is not None and not branches:
                columns = self._integers.columns
                if not np.allclose(node.centre[columns], solution[columns], atol=1e-3):
                    node.value = math.inf  # or the trust region would stay round a point outside this choice
                self._try_point(node, self._integers.fixed_as_in(solution), is_integer=True)
            elif solution is not None and self._left <= next_dive and self._is_promising(node, solution):
                self._dive(node, solution)
                dive_pause *= 1 if self._trials.level_to_beat < to_beat else 2
                next_dive = self._left - dive_pause
            elif solution is not None and self._nodes_left <= next_blind_dive:
                self._dive(node, solution)
                next_blind_dive = self._nodes_left - _NODES_PER_DIVE
            elif solution is not None and self._is_worth_splitting(node, solution):
                tree.split(node, branches)
                continue
            else:
                self._try_point(node, node.restrictions, is_integer=False)
            tree.put_back(node)
            self._report()

    def _is_promising(self, node: Node, solution: Array) -> bool:
        """Whether it is solved far enough to show which plants to build, and these may well beat the best point."""
        if node.value == math.inf or node.value - node.bound > _DIVE_GAP * abs(node.value):
            return False
        expected = (node.value + node.bound) / 2 + self._integers.undercharge(solution) / 2
        return expected < self._trials.least_value - self._trials.tolerance(expected) / 2

    def _is_worth_splitting(self, node: Node, solution: Array) -> bool:
        """More cuts can raise its bound to the value of its best point at most, and need not beyond the cutoff."""
        target = min(node.value, self._trials.level_to_beat)
        if target == math.inf:
            return False
        is_solved = node.value - node.bound <= _SPLIT_SHARE * self._trials.tolerance(target)
        return is_solved or self._integers.undercharge(solution) > _SPLIT_SHARE * (target - node.bound)

    def _dive(self, node: Node, solution: Array) -> None:
        """Takes the likelier branch until all integers are settled, and then tries that choice."""
        restrictions = node.restrictions
        while branches := self._integers.branches(solution):
            if self._deadline.passed:
                return
            for branch in branches:
                if (
                    child := self._master.solve((*restrictions, branch), self._trials.level_to_improve).solution
                ) is not None:
                    restrictions, solution = (*restrictions, branch), child
                    break
            else:
                return
        linking = node.centre[: self._subproblems.size]
        start = self._master.nearest(linking, self._subproblems.radius(linking), self._integers.fixed_as_in(solution))
        self._converge(solution if start is None else start, is_tried_first=False)

    def _try_point(
        self, node: Node, restrictions: Sequence[Restriction], is_integer: bool, point: Array | None = None
    ) -> None:
        """One pass over the horizon: at the given point, or else at one near the node's centre that may be better."""
        if point is None:
            linking = node.centre[: self._subproblems.size]
            radius = self._subproblems.radius(linking)
            inside = self._master.nearest(linking, radius, restrictions) if restrictions else None
            best = min(node.value, self._trials.level_to_beat)
            point = self._master.level_set_point(best, node.centre if inside is None else inside, radius, restrictions)
        trial = self._iterate(point, is_integer)
        if trial.value < node.value:
            node.centre, node.value = trial.point, trial.value
        _log.debug("value %.6g, best %.6g, bound %.6g", trial.value, self._trials.least_value, self.bound)

    def _report(self) -> None:
        self._progress(self._trials.least_value, self.bound)

    def _iterate(self, point: Array, is_integer: bool) -> Trial:
        self._left -= 1
        return self._trials.run(point, is_integer)

    @property
    def _finished_by_value(self) -> bool:
        best = self._trials.best_feasible
        return best is not None and (best.value <= self._enough or self._trials.is_proven(best, self.bound))

    @property
    def _finished(self) -> bool:
        return self._finished_by_value or self._left <= 0 or self._deadline.passed
