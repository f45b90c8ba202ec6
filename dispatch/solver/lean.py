"""The lean dual simplex of `simplex/` as a live model. It is several times as fast as HiGHS on the LP of a week.

It is an optional extension, and no proof rests on it. An optimum counts only once it has been checked against the
program, and its value is what its duals prove by weak duality. HiGHS takes over every other solve, and so gives
every verdict of infeasibility or unboundedness.
"""

import importlib
import math
import os
from dataclasses import replace
from types import ModuleType

import numpy as np

from ...study import InputError
from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import Program
from ..model.operation import SolverError
from .highs import AT_LOWER, BASIC, ROWS_PER_ITERATION, Basis, Solver, weak_duality_bound

SWITCH = "EXERFRONT_HIGHS_ONLY"
"""The environment variable that switches the extension off, with any value but 0."""
_MOST_ROWS = 30_000
"""Each pivot looks at all rows that are out of bounds, which is slow in a larger LP."""
_LARGEST_NUMBER = 1e12
"""A factor or a cost beyond this needs scaling or an error message, and HiGHS has both."""
_PIVOTS_PER_VARIABLE = 3
"""A safeguard against cycling. A cold start takes less than one."""
_OPTIMAL = 0


def _extension() -> ModuleType | None:
    try:
        return importlib.import_module("._simplex", __package__)
    except ImportError:
        return None


EXTENSION = _extension()


def is_in_use() -> bool:
    return EXTENSION is not None and os.environ.get(SWITCH, "") in ("", "0")


class LeanSolver:
    """Has those methods of `Solver` that an LP with a fixed matrix needs. Its variables: the columns, then the rows."""

    def __init__(self) -> None:
        self.loaded = False
        self.is_optimal = False
        self.value = math.nan
        self.effort = 0
        """The simplex iterations that its LPs have taken, or as good as."""
        self.handovers = 0
        """The solves that went to HiGHS."""

    def load(self, program: Program, basis: Basis | None = None) -> None:
        """The basis may have too many or too few basic variables."""
        matrix = program.matrix
        self._program = program
        self._width = len(program.cost)
        self._matrix = (
            np.ascontiguousarray(matrix.indptr, np.int32),
            np.ascontiguousarray(matrix.indices, np.int32),
            np.ascontiguousarray(matrix.data, float),
        )
        self._cost = program.cost.astype(float)
        self._constant = program.constant
        self._lower = np.concatenate([program.lower, program.row_lower], dtype=float)
        self._upper = np.concatenate([program.upper, program.row_upper], dtype=float)
        if basis is None:
            basis = np.full(self._width, AT_LOWER), np.full(len(program.row_lower), BASIC)
        self._status = np.concatenate(basis).astype(np.int8)
        self._primal = np.zeros(len(self._lower))
        self._reduced = np.zeros(len(self._lower))
        self.loaded = True

    def set_bounds(self, columns: Indices, lower: Array, upper: Array) -> None:
        self._lower[columns] = lower
        self._upper[columns] = upper

    def set_row_bounds(self, rows: Indices, lower: Array, upper: Array) -> None:
        self.set_bounds(self._width + rows, lower, upper)

    def set_costs(self, columns: Indices, costs: Array) -> None:
        self._cost[columns] = costs

    def set_objective(self, program: Program) -> None:
        self._cost[:] = program.cost
        self._constant = program.constant

    def solve(self, enough: float = math.inf) -> bool:
        """False if the LP is infeasible. It goes on to the optimum even where its value is `enough`."""
        assert EXTENSION is not None
        problem = (*self._matrix, self._cost, self._lower, self._upper)
        most_pivots = _PIVOTS_PER_VARIABLE * len(self._status) + 100
        outcome, bound, pivots = EXTENSION.solve(*problem, self._status, self._primal, self._reduced, most_pivots)
        self.effort += pivots + len(self._program.row_lower) // ROWS_PER_ITERATION
        self.is_optimal = outcome == _OPTIMAL
        if not self.is_optimal:
            return self._hand_over()
        self.value = bound + self._constant
        return True

    def _hand_over(self) -> bool:
        """HiGHS goes on from the last basis."""
        self.handovers += 1
        width = self._width
        program = replace(
            self._program,
            cost=self._cost,
            constant=self._constant,
            lower=self._lower[:width],
            upper=self._upper[:width],
            row_lower=self._lower[width:],
            row_upper=self._upper[width:],
        )
        highs = Solver()
        highs.spare_scaling(program)
        highs.load(program, self.basis)
        is_feasible = highs.solve()
        self.effort += highs.effort
        if is_feasible:
            solution = highs.solution
            self.is_optimal = highs.is_optimal
            self.value = highs.value
            self._primal[:width] = solution
            self._reduced = np.concatenate([highs.reduced_costs, highs.row_duals])
            self._status = np.concatenate(highs.statuses(program, solution)).astype(np.int8)
        return is_feasible

    def try_solve(self) -> bool:
        """Whether an optimum was found, for an LP that may be unbounded or hard to solve."""
        try:
            return self.solve()
        except (InputError, SolverError):
            return False

    def dual_bound(self, program: Program) -> float:
        """What the present duals prove by weak duality, of any program with the solver's matrix."""
        return weak_duality_bound(program, self.row_duals)

    def statuses(self, program: Program, solution: Array) -> Basis:
        return self.basis

    @property
    def basis(self) -> Basis:
        statuses = self._status.astype(np.intp)
        return statuses[: self._width], statuses[self._width :]

    @property
    def solution(self) -> Array:
        return self._primal[: self._width].copy()

    @property
    def row_duals(self) -> Array:
        return self._reduced[self._width :].copy()

    @property
    def reduced_costs(self) -> Array:
        return self._reduced[: self._width].copy()


LPSolver = LeanSolver | Solver


def solver_for(program: Program, scaled_as: Program | None = None) -> LPSolver:
    """The faster solver for this LP, which it has yet to load. HiGHS spares scaling if `scaled_as` can."""
    if is_in_use() and _suits_lean_simplex(program):
        return LeanSolver()
    solver = Solver()
    if scaled_as is not None:
        solver.spare_scaling(scaled_as)
    return solver


def loaded_solver(program: Program, basis: Basis | None = None) -> LPSolver:
    solver = solver_for(program)
    solver.load(program, basis)
    return solver


def _suits_lean_simplex(program: Program) -> bool:
    if not (0 < len(program.row_lower) <= _MOST_ROWS and program.matrix.nnz):
        return False
    return bool(np.abs(program.matrix.data).max() < _LARGEST_NUMBER and np.abs(program.cost).max() < _LARGEST_NUMBER)
