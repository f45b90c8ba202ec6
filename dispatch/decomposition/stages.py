"""Finds an operation of a program and proves its gap, in stages of rising effort. It stops once the gap is proven.

1. An aggregated LP estimates the storage levels and prices through the horizon.
2. Blocks give a Lagrangian bound at these prices, and a rolling horizon along these levels gives an operation.
   Where that leaves the gap open, both stages run again on a finer estimate.
3. The dual simplex runs on the whole LP, from the blocks' bases, until its bound suffices.
4. If it reaches the LP's optimum first, windows tighten both sides: on the hull of the units' states, or by branch
   and bound.
5. Branch and bound on the whole horizon is the last resort.

Operations are sought with tie-breaks in the objective. Their values and all bounds are taken without.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...study.core.values import Array
from ..compiler.program import PrimalDual, Program
from ..model.solution import relative_gap
from ..settings import SolverSettings
from ..solver.highs import Basis, Deadline, Solver
from ..solver.integer import dive, solve_milp, violated_indicators, with_same_binaries
from .aggregation import (
    AGGREGATED_STEPS_PER_DAY,
    aggregated_estimate,
    block_length,
    dispatch_block_length,
    is_long,
    only_slack,
    relaxed_optimum,
)
from .fix_and_optimise import REPAIR_GAP, Windows
from .hull_windows import HullWindows
from .lagrangian import BlockDecomposition
from .peaks import Peaks

_REFINED_STEPS_PER_DAY = 12
"""Where six-hour means leave the gap open. It takes half the time of the whole LP, and mostly ends near it."""
_PEAK_GAP_SHARE = 0.1
"""The share of the gap that the search for the peaks may leave open."""
_DEVIATION_PENALTIES = (0.15, 1.0, 20.0)
"""What a block pays for leaving the estimated levels, as a share of their price. The lowest gives the best operations.
The others are tried in turn if it gives none."""
_PEAK_TIGHTENINGS = 2
"""How often the blocks run again after a peak's lower bound has risen."""
_HULL_DAYS = 7
"""The length of a window on the hull of the units' states. Each end loosens the bound, and the LP's time grows faster
than its length."""
_FIRST_OPERATION_GAP = 0.05
"""Where branch and bound runs only because nothing else found an operation, any decent one will do."""
_TIE_NODES = 1000
"""Of the search for the best of several optima, where a gap of 0 is asked for. The optimum itself is proven by then."""
_DIAGNOSIS_NODES = 1000
"""For the least shortfall of an infeasible design, which goes into a message and needs no proof."""

Progress = Callable[[str, float], None]
"""Is told the stage that begins, and the gap so far, which is infinite without an operation."""

_HOURS = 24
_CLEAR_OF_NOISE = 0.01  # any bound above zero would be a proof, but for rounding


class StagedSolve:
    def __init__(
        self, program: Program, exact: Program, day: int, gap: float, deadline: Deadline, settings: SolverSettings
    ) -> None:
        """`exact` is `program` without its tie-breaks, and `day` the number of steps in a day.

        The deadline does not cut the first pass over the blocks short.
        """
        self._day, self._gap, self._deadline, self._settings = day, gap, deadline, settings
        self._take(program, exact)
        self._blocks: BlockDecomposition | None = None
        self.best: Array | None = None
        self.bound = -math.inf
        """Infinite once it is proven that there is no operation."""
        self._attempt: Array | None = None
        self._peak_levels: Array | None = None
        self._progress: Progress | None = None
        self._least_with_ties = -math.inf

    def _take(self, program: Program, exact: Program) -> None:
        self._program, self._strict = program, program.without_slack()
        self._exact, self._strict_exact = exact, exact.without_slack()
        self._windows = Windows(program, exact, self._day, self._deadline)
        self._peaks = Peaks(self._windows, exact, self._day, self._deadline, self._settings)

    @property
    def value(self) -> float:
        return math.inf if self.best is None else self._strict_exact.value(self.best)

    def run(self, exhaustive: bool, progress: Progress | None = None) -> None:
        """Unless `exhaustive`, a long program that has an operation is spared the last resort."""
        self._progress = progress
        basis = None
        if estimate := self._aggregate():
            estimate = self._decompose(estimate)
            for _ in range(_PEAK_TIGHTENINGS):
                if self._done or not self._tighten_peaks():
                    break
                estimate = self._decompose(self._aggregate() or estimate)
            if self._done:
                return
            basis = self._blocks and self._blocks.crash_basis(estimate)
        if relaxed := self._relax(basis):
            if not self._tighten_on_hulls(relaxed):
                self._tighten_in_windows(relaxed)
            self._branch_and_bound(exhaustive or self._blocks is None or self._gap == 0)
            self._break_ties()

    def _aggregate(self) -> PrimalDual | None:
        program, day, settings = self._program, self._day, self._settings
        if not is_long(program, day, settings):
            return None
        return aggregated_estimate(program, day, AGGREGATED_STEPS_PER_DAY, settings)

    def _decompose(self, estimate: PrimalDual) -> PrimalDual:
        """Returns the finest estimate that it has used."""
        program, day, settings = self._program, self._day, self._settings
        length = dispatch_block_length(program, day, settings)
        self._blocks = blocks = BlockDecomposition(program, length, settings, self._exact)
        if program.uses_slack(estimate.solution) and self._lacks_energy(estimate):
            self._attempt, self.bound = blocks.rolling_horizon(estimate, penalty=1.0), math.inf
        elif self._gap > 0:
            self._pass_over(blocks, estimate)
            if not (self._done or self._deadline.passed) and (parts := self._finer_parts):
                estimate = aggregated_estimate(program, day, parts, settings, estimate) or estimate
                self._pass_over(blocks, estimate)
        return estimate

    @property
    def _finer_parts(self) -> int | None:
        """Of a day, for a second estimate that may spare the whole LP. Unit commitment needs that LP in any case."""
        if self._day >= 2 * _HOURS:
            return _HOURS
        parts = _REFINED_STEPS_PER_DAY
        return parts if self._day >= 2 * parts and not self._has_commitment else None

    def _pass_over(self, blocks: BlockDecomposition, estimate: PrimalDual) -> None:
        tolerance = _PEAK_GAP_SHARE * self._gap * abs(self._program.value(estimate.solution))
        self.bound = max(self.bound, blocks.lagrangian_bound(estimate, tolerance))
        for attempt, penalty in enumerate(_DEVIATION_PENALTIES):
            if not self._done and (self.best is None or (attempt == 0 and not self._has_commitment)):
                self._roll(blocks, estimate, penalty)

    def _roll(self, blocks: BlockDecomposition, estimate: PrimalDual, penalty: float) -> None:
        self._begin("rolling horizon")
        operation = self._offer(blocks.rolling_horizon(estimate, penalty))
        if operation is not None and not self._done:
            self._begin("peaks")
            self._peak_levels = blocks.peak_levels(estimate)
            self._offer(self._peaks.shave(operation, self._peak_levels, self._peak_tolerance))

    def _tighten_peaks(self) -> bool:
        """Whether a peak is proven to be so much higher than the LP has it that another pass pays."""
        if self.best is None or self._peak_levels is None:
            return False
        lower = self._peaks.least(self.best)
        raised = np.maximum(lower - self._peak_levels, 0.0) * (lower > self._exact.lower)
        if self._strict_exact.cost @ raised <= self._peak_tolerance:
            return False
        self._take(replace(self._program, lower=lower), replace(self._exact, lower=lower))
        return True

    @property
    def _has_commitment(self) -> bool:
        return self._program.indicators.has_commitment

    @property
    def _peak_tolerance(self) -> float:
        return _PEAK_GAP_SHARE * self._gap * abs(self.value)

    def _relax(self, basis: Basis | None) -> PrimalDual | None:
        """The optimum of the LP without tie-breaks, unless its bound settles the matter before."""
        self._begin("LP of the whole horizon")
        solver = Solver(time_limit=self._deadline.left if self._blocks else math.inf)
        solver.load(self._strict, basis)
        if not solver.solve(self._enough(self._strict)):
            self.bound = math.inf if self.best is None else self.bound
            return None
        self.bound = max(self.bound, solver.dual_bound(self._strict_exact))
        if self._done or solver.timed_out:
            return None
        tied = PrimalDual(solver.solution, solver.row_duals) if solver.is_optimal else None
        solver.set_objective(self._strict_exact)  # the optimum with tie-breaks is mostly one without
        if not solver.solve(self._enough(self._strict_exact)):
            return None
        self.bound = max(self.bound, solver.bound(self._strict_exact))
        if self._done or not solver.is_optimal:
            return None
        relaxed = PrimalDual(solver.solution, solver.row_duals)
        if tied:
            self._least_with_ties = self._strict.value(tied.solution)
        if self._blocks is None or not violated_indicators(self._program, (tied or relaxed).solution).any():
            solver.set_objective(self._strict)
            start = solver.solution if solver.solve() else relaxed.solution
            rounded = dive(self._strict, solver, start)
            self._offer(start if rounded is None else rounded)
        elif self.best is None or not self._has_commitment:
            self._roll(self._blocks, tied or relaxed, penalty=1.0)
        return relaxed

    def _enough(self, program: Program) -> float:
        """The value of its LP at which the gap is proven, with a little to spare for rounding."""
        return math.inf if self.best is None else program.value(self.best) - 0.999 * self._gap * abs(self.value)

    def _tighten_on_hulls(self, relaxed: PrimalDual) -> bool:
        """Whether the units' states are most of what the LP leaves fractional. A search then adds little."""
        violated, explicit = violated_indicators(self._program, relaxed.solution), self._program.indicators.is_explicit
        if self._blocks is None or self.best is None or self._gap == 0 or self._done or not violated[explicit].any():
            return False
        self._begin("unit commitment week by week")
        hulls = HullWindows(self._windows, self._exact, self._gap, self._deadline, self._settings)
        length = self._settings.window_steps or _HULL_DAYS * self._day
        self.best, bound = hulls.tighten(relaxed, self.best, length)
        self.bound = max(self.bound, bound)
        return bool(violated[explicit].sum() > violated[~explicit].sum())

    def _tighten_in_windows(self, relaxed: PrimalDual) -> None:
        """Twice, and the second time with the first windows' seams inside."""
        short = self._settings.window_steps or self._day
        for length, shift in ((short, 0), (2 * short, short // 2)):
            if self.best is not None and self._gap > 0 and self._program.steps > 3 * length and not self._done:
                self._begin("branch and bound in windows")
                self.best, bound = self._windows.tighten(relaxed, self.best, self._gap, length, shift)
                self.bound = max(self.bound, bound)

    def _branch_and_bound(self, exhaustive: bool) -> None:
        if not self._done and (exhaustive or self.best is None):
            self._begin("branch and bound on the whole horizon")
            gap = self._gap if exhaustive else _FIRST_OPERATION_GAP
            found = solve_milp(self._strict_exact, self._deadline, self.best, mip_rel_gap=gap)
            if found.bound < math.inf or self.best is None:
                self.bound = max(self.bound, found.bound)
            if found.solution is not None and self._strict_exact.value(found.solution) < self.value:
                self.best = found.solution
                self._prefer(with_same_binaries(self._strict, self.best))

    def _break_ties(self) -> None:
        """A gap of 0 asks for the best of all optima, which may differ in their binaries.

        This search does without presolve, and so checks the one before: HiGHS seldom errs on one model both ways.
        """
        if (
            self._gap == 0
            and self.best is not None
            and relative_gap(self._strict.value(self.best), self._least_with_ties)
        ):
            options = {"mip_rel_gap": 0.0, "mip_max_nodes": _TIE_NODES, "presolve": "off"}
            found = solve_milp(self._strict, self._deadline, self.best, **options).solution
            # A MILP's solution may use up its tolerance, which counts at a shortage price. An LP's lies on a vertex.
            self._prefer(None if found is None else with_same_binaries(self._strict, found))

    def _prefer(self, solution: Array | None) -> None:
        """Takes an operation with better tie-breaks, unless they have outweighed a real difference."""
        if solution is not None and relative_gap(self._strict_exact.value(solution), self.value) == 0:
            self.best = solution

    def nearest(self) -> Array | None:
        """Without an operation: a solution that misses as little as could be found."""
        if self._attempt is not None and is_long(self._program, self._day, self._settings):
            return self._program.with_yearly_slack(self._attempt)
        missing = only_slack(self._program)
        relaxed = relaxed_optimum(missing, self._day, self._settings)
        if relaxed is None or missing.uses_slack(relaxed.solution):
            return relaxed and relaxed.solution
        return solve_milp(missing, Deadline(), mip_rel_gap=REPAIR_GAP, mip_max_nodes=_DIAGNOSIS_NODES).solution

    def _lacks_energy(self, estimate: PrimalDual) -> bool:
        """Whether the estimate's prices prove that no operation does without slack. They are mostly its penalties."""
        missing = replace(self._program, cost=self._program.cost * self._program.slack, constant=0.0)
        blocks = BlockDecomposition(missing, block_length(missing, self._day, self._settings), self._settings)
        return blocks.lagrangian_bound(estimate, math.inf) > _CLEAR_OF_NOISE * missing.value(estimate.solution)

    def _offer(self, solution: Array) -> Array | None:
        """Repairs a solution, keeps it if it is the best so far, and returns it if it is an operation."""
        self._attempt, feasible = self._windows.repair(solution)
        if feasible and self._strict_exact.value(self._attempt) < self.value:
            self.best = self._attempt
        elif not feasible and self.best is None and self._windows.proves_infeasible(self._attempt):
            self.bound = math.inf
        return self._attempt if feasible else None

    def _begin(self, stage: str) -> None:
        if self._progress:
            self._progress(stage, math.inf if self.best is None else relative_gap(self.value, self.bound))

    @property
    def _done(self) -> bool:
        if self.best is None:
            return self.bound == math.inf
        return relative_gap(self.value, self.bound) <= self._gap or (self._deadline.passed and self.bound > -math.inf)
