"""The master problem of regularised Benders decomposition: its bound, and the next point to try."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...study import InputError
from ...study.core.values import Array
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indices
from ..compiler.program import Program
from ..model.operation import SolverError
from ..sizing_settings import SizingSettings
from ..solver.highs import Deadline, Incumbent, Solver, branch_and_bound
from .cuts import CutPool
from .search_tree import Integers, Restriction

_NO_SLACK = 1e6
# Any choice of pieces is feasible, so HiGHS's heuristics and restarts only cost time here.
_PLAIN_SEARCH = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
# Cuts hold some tiny slopes, which mislead HiGHS's usual scaling. This one needs a quarter of the pivots.
_SCALING: dict[str, Any] = {"simplex_scale_strategy": 4}
_LEVEL = 0.5  # where between the bound and the best value the next point is sought
_TIGHT = 1e-3  # of a block's value, which is about 1000 in the master's unit


def with_rows(program: Program, matrix: sparse.csr_array, lower: Array, upper: Array) -> Program:
    stacked = sparse.csr_array(sparse.vstack([program.matrix, matrix], format="csr"))
    arrays = stacked.data, stacked.indices.astype(np.int32), stacked.indptr.astype(np.int32)
    return replace(
        program,
        matrix=sparse.csr_array(arrays, stacked.shape),
        row_lower=np.append(program.row_lower, lower),
        row_upper=np.append(program.row_upper, upper),
        row_step=np.append(program.row_step, np.full(len(lower), -1)),
    )


class Relaxed(NamedTuple):
    """What is known of the master's LP."""

    bound: float
    solution: Array | None
    """None where the LP is infeasible, was cut off or could not be solved."""


class RegularisedMaster:
    """Most cuts are soon outdone, so only those of recent use are loaded. Fewer cuts still give a bound."""

    def __init__(
        self, program: Program, integers: Integers, cuts: CutPool, unit: float, settings: SizingSettings
    ) -> None:
        """The first columns of `program` are those of the cuts. Its objective is solved in `unit`, for good scaling."""
        self._program = replace(program, cost=program.cost / unit, constant=program.constant / unit)
        self._integer = np.isin(np.arange(len(program.cost)), integers.columns)
        self._cuts, self._unit, self._settings = cuts, unit, settings
        self._solver, self._loaded = Solver(self._program, **_SCALING), np.empty(0, int)

    def solve(self, restrictions: Sequence[Restriction], cutoff: float = math.inf) -> Relaxed:
        return self._solve(*self._bounds(restrictions), cutoff)

    def lowest_along(self, factors: Array, budget: float, gap: float, deadline: Deadline) -> Incumbent:
        """The least of `factors @ columns` among the points whose value the cuts allow to be within the budget."""
        program = self._program
        most = np.array([budget / self._unit - program.constant])
        limited = with_rows(program, sparse.csr_array(program.cost[None]), np.array([-np.inf]), most)
        limited = replace(limited, cost=factors, constant=0.0)
        while True:
            try:
                found = branch_and_bound(
                    self._with_cuts(limited), self._integer, deadline, mip_rel_gap=gap, **_PLAIN_SEARCH
                )
            except InputError:  # unbounded under the cuts so far, which says nothing of the study
                return Incumbent(None, -np.inf)
            if found.solution is None or not self._recalls(found.solution) or deadline.passed:
                return found

    def nearest(
        self, linking: Array, scale: Array, restrictions: Sequence[Restriction], is_integer: bool = False
    ) -> Array | None:
        """The point nearest to these linking variables, each distance as a share of its `scale`."""
        size, program = len(linking), self._program
        lower, upper = self._bounds(restrictions)
        builder = ProgramBuilder(replace(program, cost=np.zeros(len(program.cost)), lower=lower, upper=upper))
        rows = builder.rows(size, linking, linking)
        builder.add_entries(rows, np.arange(size), 1.0)
        for sign in (1.0, -1.0):
            distances = builder.columns(size, 0.0, np.inf)
            builder.add_entries(rows, distances, sign)
            builder.add_costs(distances, np.where(program.slack[:size], _NO_SLACK, 1 / np.maximum(scale, 1e-9)))
        integer = np.pad(self._integer & is_integer, (0, 2 * size))
        found = branch_and_bound(builder.program(), integer, Deadline(), mip_rel_gap=0.01, **_PLAIN_SEARCH)
        return None if found.solution is None else found.solution[: len(program.cost)]

    def level_set_point(self, best: float, centre: Array, radius: Array, restrictions: Sequence[Restriction]) -> Array:
        """A point near the centre, well inside the region where the cuts promise a share of what they can."""
        program, size = self._program, len(radius)
        lower, upper = self._bounds(restrictions)
        middle = np.clip(centre[:size], lower[:size], upper[:size])
        lower[:size] = np.maximum(lower[:size], middle - radius)
        upper[:size] = np.minimum(upper[:size], middle + radius)
        lowest, corner = self._solve(lower, upper)
        if corner is None:
            corner = self.solve(restrictions).solution
            return centre if corner is None else corner
        upper[program.slack] = corner[program.slack]
        region = replace(program, cost=np.zeros(len(lower)), lower=lower, upper=np.maximum(upper, lower))
        options = {"run_crossover": "off", "ipm_optimality_tolerance": 1e-4, "ipm_iteration_limit": 80}
        solver = Solver(self._with_cuts(region), solver="ipx", **options)
        level = (lowest + _LEVEL * max(best - lowest, 0.0)) / self._unit - program.constant
        solver.add_rows(sparse.csr_array(program.cost[None]), np.array([-np.inf]), np.array([level]))
        return np.clip(solver.solution, lower, upper) if solver.finds_feasible_point() else (centre + corner) / 2

    def _bounds(self, restrictions: Sequence[Restriction]) -> tuple[Array, Array]:
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        for columns, least, most in restrictions:
            lower[columns] = np.maximum(lower[columns], least)
            upper[columns] = np.minimum(upper[columns], most)
        return lower, upper

    def _solve(self, lower: Array, upper: Array, cutoff: float = math.inf) -> Relaxed:
        self._solver.set_bounds(np.arange(len(lower)), lower, upper)
        while True:
            self._load()
            if self._solver.stalls(len(self._loaded) + len(lower)):
                # HiGHS scales a program when it is loaded, and keeps that for cuts of quite other magnitudes.
                self._loaded = self._in_use()
                self._solver = Solver(self._with_cuts(replace(self._program, lower=lower, upper=upper)), **_SCALING)
            try:
                if not self._solver.solve():
                    return Relaxed(math.inf, None)
            except (InputError, SolverError):  # unbounded under the cuts so far, or badly scaled: no bound
                return Relaxed(-math.inf, None)
            bound = self._solver.value * self._unit
            if bound >= cutoff:
                return Relaxed(bound, None)
            if not self._recalls(solution := self._solver.solution):
                return Relaxed(bound, solution)

    def _recalls(self, solution: Array) -> bool:
        """Marks each block's highest cuts at the solution as used. Returns whether it breaks one that was left out."""
        cuts, in_use = self._cuts, self._in_use()
        if not cuts.rounds:
            return False
        slack = cuts.slack(solution).reshape(cuts.rounds, -1)
        is_highest = (slack < slack.min(axis=0) + _TIGHT) & (slack < _TIGHT)
        is_broken = (is_highest & (slack < -_TIGHT)).ravel()
        is_broken[in_use] = False
        cuts.last_used[is_highest.ravel()] = cuts.rounds
        return bool(is_broken.any())

    def _in_use(self) -> Indices:
        return np.flatnonzero(self._cuts.last_used > self._cuts.rounds - self._settings.cut_lifetime)

    def _load(self) -> None:
        in_use, first = self._in_use(), len(self._program.row_lower)
        kept = np.isin(self._loaded, in_use)
        self._solver.delete_rows(first + np.flatnonzero(~kept))
        new = np.setdiff1d(in_use, self._loaded)
        self._solver.add_rows(*self._cuts.rows(new, len(self._program.cost)))
        self._loaded = np.concatenate([self._loaded[kept], new])

    def _with_cuts(self, program: Program) -> Program:
        return with_rows(program, *self._cuts.rows(self._in_use(), len(self._program.cost)))
