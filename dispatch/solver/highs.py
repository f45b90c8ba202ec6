"""A live HiGHS model: numbers change, and the next solve starts from the last basis."""

import math
import time
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ...study import InputError
from ...study.core.values import Array
from ..compiler.indicators import Indices, Mask
from ..compiler.program import Program
from ..model.operation import UNBOUNDED, SolverError

_Status = highspy.HighsModelStatus
_ORDERLY_ENDS = (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit, _Status.kIterationLimit)
_CONFIRMING_NODES = 1000  # what presolve has wrongly cut off is found early, if at all
_HUGE_FACTOR = 1e7  # on an integer column: times the feasibility tolerance, it is a whole unit of flow
_HUGE_VALUE = 1e8  # of a column: it comes with factors so small that presolve takes them for zero
_UNSCALED_DECADES = 4  # on each side of 1
_EQUILIBRATION = 2  # HiGHS's own way to scale
ROWS_PER_ITERATION = 50  # to begin a solve costs about an iteration for so many
# On a program so small, HiGHS's heuristics take as long again as the search that they should shorten.
_FEW_INTEGERS, _FEW_ROWS = 50, 600
_HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")
_DEVEX = 1  # exact steepest-edge weights cost more to set up than a short warm solve takes

Basis = tuple[Indices, Indices]
"""The status of each column and each row."""
AT_LOWER, BASIC, AT_UPPER = range(3)
_STATUSES = np.array([highspy.HighsBasisStatus(status) for status in range(3)], object)


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return self.left == 0


class Solver:
    def __init__(self, program: Program | None = None, **options: Any) -> None:
        self._highs: Any = highspy.Highs()
        self.set(output_flag=False, threads=1, parallel="off", presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        self.set(**options)
        self.loaded, self.effort = False, 0
        """Whether it holds a program, and the simplex iterations that its LPs have taken, or as good as."""
        if program is not None:
            self.load(program)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def load(self, program: Program, basis: Any = None, integer: Mask | None = None) -> None:
        matrix, height, width = program.matrix, len(program.row_lower), len(program.cost)
        self._rows = program.row_lower, program.row_upper
        if np.isnan(program.cost).any() or np.isnan(matrix.data).any():  # HiGHS would run for ever
            raise SolverError("The model holds a number that is not defined. Check the curves at these sizes.")
        status = self._highs.passModel(
            *(width, height, matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)),
            *(program.constant, program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
            *(matrix.indptr, matrix.indices, matrix.data),
            np.zeros(width, np.int32) if integer is None else integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model. Look for a size, price or series that is far out of scale.")
        self.loaded = True
        if isinstance(basis, tuple):
            pieced = highspy.HighsBasis()
            pieced.col_status, pieced.row_status = (_STATUSES[statuses].tolist() for statuses in basis)
            pieced.alien = True  # HiGHS completes it, where it has too many or too few basic columns
            basis = pieced
        if basis is not None:
            self._highs.setBasis(basis)

    def spare_scaling(self, program: Program) -> None:
        """For unit commitment, whose LPs take up to twice as long when HiGHS scales them. Not if they need it."""
        factors = np.abs(program.matrix.data[program.matrix.data != 0])
        spared = program.indicators.has_commitment and np.all(np.abs(np.log10(factors)) <= _UNSCALED_DECADES)
        self.set(simplex_scale_strategy=0 if spared else _EQUILIBRATION)

    def set_bounds(self, columns: Indices, lower: Array, upper: Array) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_row_bounds(self, rows: Indices, lower: Array, upper: Array) -> None:
        self._highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper)

    def set_costs(self, columns: Indices, costs: Array) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), costs)

    def set_objective(self, program: Program) -> None:
        self.set_costs(np.arange(len(program.cost)), program.cost)
        self._highs.changeObjectiveOffset(program.constant)

    def add_rows(self, matrix: sparse.csr_array, lower: Array, upper: Array) -> None:
        self._highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def delete_rows(self, rows: Indices) -> None:
        if len(rows):
            self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def _run(self) -> None:
        """HiGHS keeps one pool of threads, and refuses a run that asks for another size. Then we take it as it is."""
        if self._highs.run() == highspy.HighsStatus.kError and self._highs.getModelStatus() == _Status.kNotset:
            self.set(threads=0)
            self._highs.run()

    def start_from_interior_point(self) -> None:
        """Leaves the basis that the interior-point method ends with, if any, for `solve` to confirm."""
        self.set(solver="ipx", presolve="on")
        self._run()
        self.set(solver="choose")

    def solve(self, enough: float = math.inf) -> bool:
        """Solves an LP, or stops once its value is proven to be `enough` or more. False if it is infeasible."""
        self.set(objective_bound=enough)
        self._enough = enough
        for presolve in ("off", "off", "on"):
            self.set(presolve=presolve)
            self._run()
            self.effort += self._highs.getInfo().simplex_iteration_count + len(self._rows[0]) // ROWS_PER_ITERATION
            status = self._highs.getModelStatus()
            if status == _Status.kModelEmpty:
                return bool(np.all(self._rows[0] <= 1e-9) and np.all(self._rows[1] >= -1e-9))
            if status in (_Status.kOptimal, _Status.kObjectiveBound, _Status.kTimeLimit, _Status.kInfeasible):
                return status != _Status.kInfeasible
            if status == _Status.kUnbounded:
                raise InputError(UNBOUNDED)
            self._highs.clearSolver()  # numerical trouble seldom survives a cold start
        if (
            status in (_Status.kUnknown, _Status.kUnboundedOrInfeasible)
            and self._without_costs() == _Status.kInfeasible
        ):
            return False
        raise SolverError(f"HiGHS stopped with '{self._highs.modelStatusToString(status)}'.")

    def stalls(self, most_iterations: int) -> bool:
        """Runs the simplex for at most so long. Unless it stalls, `solve` then has nothing left to do."""
        self.set(simplex_iteration_limit=most_iterations)
        self._run()
        self.set(simplex_iteration_limit=highspy.kHighsIInf)
        return self._highs.getModelStatus() == _Status.kIterationLimit

    def _without_costs(self) -> Any:
        """The status of the same rows alone. Costs far apart can keep HiGHS from deciding whether they can be kept."""
        plain, model = Solver(), self._highs.getLp()
        model.col_cost_ = np.zeros(model.num_col_)
        plain.set(time_limit=self._highs.getOptions().time_limit)
        plain._highs.passModel(model)
        plain._run()
        return plain._highs.getModelStatus()

    def try_solve(self) -> bool:
        """Whether an optimum was found, for an LP that may be unbounded or hard to solve."""
        try:
            return self.solve()
        except (InputError, SolverError):
            return False

    def finds_feasible_point(self) -> bool:
        """Runs with the options as they are, and asks for no optimum."""
        self._run()
        return self._highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible

    @property
    def timed_out(self) -> bool:
        return self._highs.getModelStatus() == _Status.kTimeLimit

    @property
    def is_optimal(self) -> bool:
        return self._highs.getModelStatus() in (_Status.kOptimal, _Status.kModelEmpty)

    @property
    def value(self) -> float:
        return self._highs.getObjectiveValue()

    def bound(self, program: Program) -> float:
        """The LP's value, or what the duals prove of it where the solve stopped early."""
        if self.is_optimal:
            return self.value if len(program.cost) else program.constant
        stopped = self._highs.getModelStatus() == _Status.kObjectiveBound
        return max(self.dual_bound(program), self._enough if stopped else -math.inf)

    def dual_bound(self, program: Program) -> float:
        """What the present duals prove by weak duality, of any program with the solver's matrix."""
        return weak_duality_bound(program, self.row_duals)

    def statuses(self, program: Program, solution: Array) -> Basis:
        basic = self._highs.getBasicVariables()[1]
        columns = np.where(solution >= program.upper, AT_UPPER, AT_LOWER)
        rows = np.where(program.matrix @ solution >= program.row_upper - 1e-7, AT_UPPER, AT_LOWER)
        columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = BASIC
        return columns, rows

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    @property
    def solution(self) -> Array:
        return _array(self._highs.getSolution().col_value)

    @property
    def row_duals(self) -> Array:
        return _array(self._highs.getSolution().row_dual)

    @property
    def reduced_costs(self) -> Array:
        return _array(self._highs.getSolution().col_dual)


def weak_duality_bound(program: Program, duals: Array) -> float:
    """A lower bound on the LP's value, whatever the duals of its rows are."""
    reduced = program.cost - program.matrix.T @ duals
    bound = program.constant
    for price, lower, upper in (
        (duals, program.row_lower, program.row_upper),
        (reduced, program.lower, program.upper),
    ):
        side = np.where(price > 0, lower, upper)
        counts = np.isfinite(side) | (np.abs(price) > 1e-7)
        bound += float(price[counts] @ side[counts])
    return bound


def _array(numbers: list[float]) -> Array:
    return np.fromiter(numbers, float, len(numbers))


@dataclass(frozen=True)
class Incumbent:
    """The best solution known, if any, and a bound that no solution can beat."""

    solution: Array | None
    bound: float


def branch_and_bound(
    program: Program, integer: Mask, deadline: Deadline, start: Array | None = None, **options: Any
) -> Incumbent:
    """The bound is infinite where HiGHS proves infeasibility. Raises InputError where the value has no bound.

    HiGHS's MIP presolve can lose a column's integrality. The search then finds solutions that fail when they are mapped
    back, drops their nodes all the same, and ends with a false optimum or a false "infeasible". Its only sign is a line
    in the log. So after that line, and to confirm any "infeasible", the search runs again without presolve.
    With a huge big-M or column it can cut off the optimum with no sign at all, so that bound is confirmed too.
    """
    found, is_doubtful = _search(program, integer, deadline, start, {"presolve": "on", **options})
    if is_doubtful:
        best = start if found.solution is None else found.solution
        again, _ = _search(program, integer, deadline, best, {**options, "presolve": "off"})
        return Incumbent(found.solution if again.solution is None else again.solution, again.bound)
    check = {"mip_max_nodes": _CONFIRMING_NODES, **options, "presolve": "off"}
    if found.bound == math.inf:
        again, _ = _search(program, integer, deadline, start, check)
        return found if again.solution is None else again
    factors = program.matrix.data[integer[program.matrix.indices]]
    is_huge = np.abs(factors).max(initial=0.0) > _HUGE_FACTOR
    if found.solution is not None and (is_huge or np.abs(found.solution).max(initial=0.0) > _HUGE_VALUE):
        again, _ = _search(program, integer, deadline, found.solution, check)
        if again.solution is not None and program.cost @ again.solution < _just_below(found.bound) - program.constant:
            return again
    return found


def _just_below(value: float) -> float:
    return value - 1e-9 * abs(value)


def _search(
    program: Program, integer: Mask, deadline: Deadline, start: Array | None, options: dict[str, Any]
) -> tuple[Incumbent, bool]:
    """Also says whether HiGHS had to discard a solution of its own presolved model."""
    if integer.sum() <= _FEW_INTEGERS and len(program.row_lower) <= _FEW_ROWS:
        options = {f"mip_heuristic_run_{name}": False for name in _HEURISTICS} | options
    solver, log = Solver(simplex_dual_edge_weight_strategy=-1, time_limit=deadline.left, **options), []
    highs = solver._highs
    solver.set(log_to_console=False, output_flag=True)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    solver.load(program, integer=integer)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    solver._run()
    status, info = highs.getModelStatus(), highs.getInfo()
    is_doubtful = any("untransformed violations" in line for line in log)
    if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
        status = solver._without_costs()
        if status == _Status.kOptimal:
            raise InputError(UNBOUNDED)
        return Incumbent(None, math.inf if status == _Status.kInfeasible else -math.inf), is_doubtful
    if status == _Status.kInfeasible:
        return Incumbent(None, math.inf), is_doubtful
    solution = solver.solution if info.primal_solution_status == highspy.kSolutionStatusFeasible else None
    if not integer.any():
        return Incumbent(solution, solver.value if status == _Status.kOptimal else -math.inf), is_doubtful
    return Incumbent(solution, info.mip_dual_bound if status in _ORDERLY_ENDS else -math.inf), is_doubtful
