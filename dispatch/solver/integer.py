"""Integer solutions of one program: by LP-based diving, or by branch and bound."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ...study.core.values import Array
from ..compiler.indicators import Indices, Mask
from ..compiler.program import Program
from ..model.operation import FEASIBILITY
from ..model.solution import relative_gap
from .commitment import INTEGRALITY, CommitmentDive
from .highs import Deadline, Incumbent, Solver, branch_and_bound
from .lean import LPSolver

_DIVE_ROUNDS = 40
"""Most dives end within five rounds. What is left after this many goes to branch and bound."""
_FREE_DIVE_ROUNDS = 3
"""After so many rounds, every unit keeps its state, or a fractional load would only move on from step to step."""


def violated_indicators(program: Program, solution: Array) -> Mask:
    return program.indicators.distances(solution).min(axis=0) > FEASIBILITY


def is_operation(program: Program, solution: Array) -> bool:
    """Of a solution of the LP."""
    return not (program.uses_slack(solution) or violated_indicators(program, solution).any())


def dive(
    program: Program,
    solver: LPSolver,
    solution: Array,
    rounds: int | None = None,
    peaks: Indices | None = None,
) -> Array | None:
    """Fixes the violated indicators and solves again, from the LP optimum that the solver holds.

    The result may use slack, or violate indicators if the rounds run out.

    An indicator that leaves its step short is tried the other way, as is a stop that raises one of the `peaks` columns.
    """
    indicators, relaxed, best = program.indicators, solution, None
    chosen, on, flipped, tried = (np.zeros(indicators.count, bool) for _ in range(4))
    lower, upper = program.lower, program.upper
    step = np.zeros(indicators.count, int)
    step[indicators.indicator] = program.column_step[indicators.column]
    commitment, implicit = CommitmentDive(program, solver, peaks), ~indicators.is_explicit
    for done in range(rounds or _DIVE_ROUNDS):
        if (committed := commitment.round(solution)) is None:
            return best
        solution = committed
        off_by, on_by = indicators.distances(solution)
        violated = np.minimum(off_by, on_by) > FEASIBILITY
        if not violated.any() and (best is None or program.value(solution) < program.value(best)):
            best = solution
        violated &= implicit
        missed = program.column_step[program.slack & (solution > FEASIBILITY) & (relaxed <= FEASIBILITY)]
        harmful = chosen & ~flipped & np.isin(step, missed) if len(missed) else np.zeros(indicators.count, bool)
        if peaks is not None and not harmful.any() and np.any(solution[peaks] > relaxed[peaks] + FEASIBILITY):
            raising = np.isin(step, _peak_steps(program, solution, peaks, relaxed[peaks]))
            harmful = raising & chosen & indicators.is_load & ~on & ~flipped & ~tried
            tried |= harmful
        else:
            flipped |= harmful
        if not (violated.any() or harmful.any()):
            break
        # Minimum loads go first: once they are integral, most either-or rules hold by themselves.
        if (loads := violated & indicators.is_load).any():
            violated = loads
            on[violated] = _sum_up_rounding(off_by[violated] / (off_by + on_by)[violated], np.flatnonzero(violated))
        else:
            on[violated] = off_by[violated] > on_by[violated]
        if done == _FREE_DIVE_ROUNDS:
            settled = indicators.is_load & implicit & ~chosen & ~violated
            on[settled] = on_by[settled] < off_by[settled]
            chosen |= settled
        on ^= harmful
        chosen |= violated
        new_lower, new_upper = indicators.bounds(chosen, on, program.lower, program.upper)
        changed = np.flatnonzero((new_lower != lower) | (new_upper != upper))
        lower, upper = new_lower, new_upper
        solver.set_bounds(changed, lower[changed], upper[changed])
        if np.any(lower > upper + FEASIBILITY) or not solver.solve():
            return best
        solution = solver.solution
    return solution if best is None else best


def _sum_up_rounding(shares: Array, numbers: Indices) -> Mask:
    """Sum-up rounding (Sager, 2005) of each run of steps: half load for four hours is two hours on, not none."""
    total = np.cumsum(shares)
    starts = np.diff(numbers, prepend=-2) > 1
    total -= np.maximum.accumulate(np.where(starts, total - shares, 0.0))
    return np.floor(total + 0.5) > np.floor(total - shares + 0.5)


def _peak_steps(program: Program, solution: Array, peaks: Indices, levels: Array) -> Indices:
    """The steps that need the peaks above these levels."""
    lowered = solution.copy()
    lowered[peaks] = levels
    activity = program.matrix @ lowered
    return program.row_step[(activity > program.row_upper + FEASIBILITY) | (activity < program.row_lower - FEASIBILITY)]


def with_binaries(program: Program) -> tuple[Program, Mask]:
    """The MILP: each implicit indicator gets a binary column, and each of its bounds a row that is linear in it."""
    indicators, width = program.indicators, len(program.cost)
    implicit = ~indicators.is_explicit
    binary, count = width + np.cumsum(implicit) - 1, int(implicit.sum())
    blocks, row_lower, row_upper = [], [program.row_lower], [program.row_upper]
    for ends, is_upper in ((indicators.lower, False), (indicators.upper, True)):
        moved = np.flatnonzero((ends[0] != ends[1]) & implicit[indicators.indicator])
        off, unbounded = ends[0, moved], np.full(len(moved), np.inf)
        entries = np.concatenate([np.ones(len(moved)), off - ends[1, moved]])
        columns = np.concatenate([indicators.column[moved], binary[indicators.indicator[moved]]])
        places = np.tile(np.arange(len(moved)), 2), columns
        blocks.append(sparse.csr_array((entries, places), (len(moved), width + count)))
        row_lower.append(-unbounded if is_upper else off)
        row_upper.append(off if is_upper else unbounded)
    own = sparse.hstack([program.matrix, sparse.csr_array((len(program.row_lower), count))])
    milp = replace(
        program,
        cost=np.pad(program.cost, (0, count)),
        lower=np.pad(program.lower, (0, count)),
        upper=np.pad(program.upper, (0, count), constant_values=1.0),
        matrix=sparse.csr_array(sparse.vstack([own, *blocks])),
        row_lower=np.concatenate(row_lower),
        row_upper=np.concatenate(row_upper),
    )
    integer = np.arange(width + count) >= width
    integer[indicators.column[~implicit[indicators.indicator]]] = True
    return milp, integer


def solve_milp(
    program: Program, deadline: Deadline, start: Array | None = None, integers: Mask | None = None, **options: Any
) -> Incumbent:
    """Branch and bound, with `integers` as further integer columns.

    Without these the solution is exact in its binaries, since one of 1e-6 would let a flow leak through its big-M.
    Where the optimum lives on such a leak, the search runs again with a tighter tolerance.
    """
    milp, integer = with_binaries(program)
    width, implicit = len(program.cost), ~program.indicators.is_explicit
    if start is not None:
        start = np.concatenate([start, _nearer_on(program, start)[implicit].astype(float)])
    if integers is not None:
        integer[: len(integers)] |= integers
    exact, bound = None, -np.inf
    for tolerance in ({}, {"mip_feasibility_tolerance": INTEGRALITY}):
        found = branch_and_bound(milp, integer, deadline, start, **(options | tolerance))
        if found.solution is None:
            return Incumbent(exact, found.bound if exact is None else bound)
        solution, bound = found.solution[:width], found.bound
        integral = np.all(np.abs(found.solution - found.solution.round())[integer] <= INTEGRALITY)
        if integers is not None or (integral and not violated_indicators(program, solution).any()):
            return Incumbent(solution, bound)
        on = _nearer_on(program, solution)
        on[implicit] = found.solution[width:] > 0.5
        exact = _optimum_with(program, on)
        if exact is not None and relative_gap(program.value(exact), program.value(solution)) == 0:
            break
    return Incumbent(exact, bound)


def with_same_binaries(program: Program, solution: Array) -> Array | None:
    """The best solution that leaves every binary as it is in this one."""
    return _optimum_with(program, _nearer_on(program, solution))


def _nearer_on(program: Program, solution: Array) -> Mask:
    off_by, on_by = program.indicators.distances(solution)
    return on_by < off_by


def _optimum_with(program: Program, on: Mask) -> Array | None:
    lower, upper = program.indicators.bounds(np.ones_like(on), on, program.lower, program.upper)
    solver = Solver(replace(program, lower=np.minimum(lower, upper), upper=upper))
    return solver.solution if np.all(lower <= upper + FEASIBILITY) and solver.solve() else None
