"""The master problem of regularised Benders decomposition: its bound, and the next point to try."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...study import InputError
from ...study.core.values import Array
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indices, Mask
from ..compiler.program import Program
from ..sizing_settings import SizingSettings
from ..solver.highs import Deadline, Incumbent, Solver, branch_and_bound
from .cuts import CutPool

_NO_SLACK = 1e6
# Any choice of pieces is feasible, so HiGHS's heuristics and restarts only cost time here.
_PLAIN_SEARCH = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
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


class RegularisedMaster:
    """Most cuts are soon outdone, so only those of recent use are loaded. Fewer cuts still give a bound."""

    def __init__(self, program: Program, integer: Mask, cuts: CutPool, unit: float, settings: SizingSettings) -> None:
        """The first columns of `program` are those of the cuts. Its objective is solved in `unit`, for good scaling."""
        self._program = replace(program, cost=program.cost / unit, constant=program.constant / unit)
        self._integer, self._cuts, self._unit, self._settings = integer, cuts, unit, settings
        self._lower, self._upper = program.lower.copy(), program.upper.copy()
        self._solver, self._loaded = Solver(self._program), np.empty(0, int)

    def solve(self) -> tuple[float, Array] | None:
        """The bound and its point under the present choice of integers. None while the cuts leave it open."""
        return self._solve(self._lower, self._upper)

    def choose(self, gap: float, deadline: Deadline) -> Incumbent:
        """The optimum with all integers free. They then stay as chosen."""
        found = self._branch(self._program, gap, deadline)
        if found.solution is not None:
            self._fix_integers(found.solution)
        return Incumbent(found.solution, found.bound * self._unit)

    def lowest_along(self, factors: Array, budget: float, gap: float, deadline: Deadline) -> Incumbent:
        """The least of `factors @ columns` among the points whose value the cuts allow to be within the budget."""
        program = self._program
        most = np.array([budget / self._unit - program.constant])
        limited = with_rows(program, sparse.csr_array(program.cost[None]), np.array([-np.inf]), most)
        return self._branch(replace(limited, cost=factors, constant=0.0), gap, deadline)

    def _branch(self, program: Program, gap: float, deadline: Deadline) -> Incumbent:
        while True:
            try:
                found = branch_and_bound(
                    self._with_cuts(program), self._integer, deadline, mip_rel_gap=gap, **_PLAIN_SEARCH
                )
            except InputError:  # unbounded under the cuts so far, which says nothing of the study
                return Incumbent(None, -np.inf)
            if found.solution is None or not self._recalls(found.solution) or deadline.passed:
                return found

    def nearest(self, linking: Array, scale: Array, choose: bool = False) -> Array | None:
        """The point nearest to these linking variables, each distance as a share of its `scale`.

        It keeps the present choice of integers, or with `choose` makes the choice that lies nearest.
        """
        size, program = len(linking), self._program
        bounds = {} if choose else {"lower": self._lower, "upper": self._upper}
        builder = ProgramBuilder(replace(program, cost=np.zeros(len(program.cost)), **bounds))
        rows = builder.rows(size, linking, linking)
        builder.add_entries(rows, np.arange(size), 1.0)
        for sign in (1.0, -1.0):
            distances = builder.columns(size, 0.0, np.inf)
            builder.add_entries(rows, distances, sign)
            builder.add_costs(distances, np.where(program.slack[:size], _NO_SLACK, 1 / np.maximum(scale, 1e-9)))
        integer = np.pad(self._integer & choose, (0, 2 * size))
        if (
            solution := branch_and_bound(
                builder.program(), integer, Deadline(), mip_rel_gap=0.01, **_PLAIN_SEARCH
            ).solution
        ) is None:
            return None
        solution = solution[: len(program.cost)]
        if choose:
            self._fix_integers(solution)
        return solution

    def level_set_point(self, best: float, centre: Array, radius: Array) -> Array:
        """A point near the centre, well inside the region where the cuts promise a share of what they can."""
        program, size = self._program, len(radius)
        lower, upper = self._lower.copy(), self._upper.copy()
        middle = np.clip(centre[:size], lower[:size], upper[:size])
        lower[:size], upper[:size] = (
            np.maximum(lower[:size], middle - radius),
            np.minimum(upper[:size], middle + radius),
        )
        if (nearby := self._solve(lower, upper)) is None:
            return (self.solve() or (0.0, centre))[1]
        lowest, corner = nearby
        upper[program.slack] = corner[program.slack]
        region = replace(program, cost=np.zeros(len(lower)), lower=lower, upper=np.maximum(upper, lower))
        options = {"run_crossover": "off", "ipm_optimality_tolerance": 1e-4, "ipm_iteration_limit": 80}
        solver = Solver(self._with_cuts(region), solver="ipx", **options)
        level = (lowest + _LEVEL * max(best - lowest, 0.0)) / self._unit - program.constant
        solver.add_rows(sparse.csr_array(program.cost[None]), np.array([-np.inf]), np.array([level]))
        return np.clip(solver.solution, lower, upper) if solver.finds_feasible_point() else (centre + corner) / 2

    def _solve(self, lower: Array, upper: Array) -> tuple[float, Array] | None:
        while True:
            self._load()
            self._solver.set_bounds(np.arange(len(lower)), lower, upper)
            if not self._solver.try_solve():
                return None
            if not self._recalls(solution := self._solver.solution):
                return self._solver.value * self._unit, solution

    def _recalls(self, solution: Array) -> bool:
        """Marks the cuts that the solution touches or breaks as used. Returns whether it breaks one left out."""
        cuts, slack = self._cuts, self._cuts.slack(solution)
        broken = slack < -_TIGHT
        broken[self._in_use()] = False
        cuts.last_used[slack < _TIGHT] = cuts.rounds
        return bool(broken.any())

    def _in_use(self) -> Indices:
        return np.flatnonzero(self._cuts.last_used > self._cuts.rounds - self._settings.cut_lifetime)

    def _load(self) -> None:
        in_use, first = self._in_use(), len(self._program.row_lower)
        kept = np.isin(self._loaded, in_use)
        self._solver.delete_rows(first + np.flatnonzero(~kept))
        new = np.setdiff1d(in_use, self._loaded)
        self._solver.add_rows(*self._cuts.rows(new, len(self._lower)))
        self._loaded = np.concatenate([self._loaded[kept], new])

    def _with_cuts(self, program: Program) -> Program:
        return with_rows(program, *self._cuts.rows(self._in_use(), len(self._lower)))

    def _fix_integers(self, solution: Array) -> None:
        self._lower[self._integer] = self._upper[self._integer] = np.round(solution[self._integer])
