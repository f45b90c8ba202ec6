"""Estimates of a long program's optimum and duals, from the same program in longer steps.

This is aggregation of rows and of variables (for the latter, Zipkin, Operations Research 28, 1980), applied from coarse
to fine as in a multigrid method.

An estimate proves nothing. It only has to be near enough for its prices to give a good Lagrangian
bound, and its storage levels a good rolling horizon.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..compiler.indicators import Indicators, Indices, sum_by
from ..compiler.program import PrimalDual, Program
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..solver.lean import loaded_solver
from .lagrangian import BlockDecomposition

_BLOCK_ROWS = 2500
"""About the size at which a block's simplex costs as much as handing it to HiGHS."""
_LARGEST_WEEK_ROWS = 15_000
"""One design is solved in whole weeks up to this size, since each seam between blocks loosens the bound."""
AGGREGATED_STEPS_PER_DAY = 4
"""Six-hour means keep day and night apart, which is what prices a storage's level at midnight."""


def is_long(program: Program, day: int, settings: SolverSettings = DEFAULT_SETTINGS) -> bool:
    """Whether blocks pay. `day` is the number of steps in a day."""
    blocks = program.steps // block_length(program, day, settings)
    return len(program.row_lower) > settings.decompose_from_rows and blocks >= settings.fewest_blocks


def block_length(program: Program, day: int, settings: SolverSettings = DEFAULT_SETTINGS) -> int:
    """Whole weeks where they are small enough, since they repeat best."""
    rows_per_day = day * max(int(np.count_nonzero(program.row_step == 0)), 1)
    days = max(_BLOCK_ROWS // rows_per_day, 1)
    return settings.block_steps or day * (7 * max(days // 14, 1) if days >= 3 else 2)


def dispatch_block_length(program: Program, day: int, settings: SolverSettings) -> int:
    """For one design, a week pays in a larger system too: each seam loosens the bound, and may need a repair."""
    week = 7 * day
    fits = program.steps >= 8 * week and week * np.count_nonzero(program.row_step == 0) <= _LARGEST_WEEK_ROWS
    return settings.block_steps or max(block_length(program, day, settings), week if fits else 0)


def aggregated_estimate(
    program: Program, day: int, parts: int, settings: SolverSettings, coarser: PrimalDual | None = None
) -> PrimalDual | None:
    """From the optimum in `parts` of a day, which itself starts from a `coarser` estimate, or makes one."""
    merged = day // parts if day >= 2 * parts else max(day, 2)
    aggregated = AggregatedProgram(program, merged)
    start = coarser and aggregated.averaged(coarser)
    estimate = relaxed_optimum(aggregated.program, max(day // merged, 1), settings, start)
    return estimate and aggregated.disaggregated(estimate)


def roughly_aggregated(program: Program, day: int, settings: SolverSettings) -> "AggregatedProgram":
    """In as many merged days as keep the LP small."""
    days = math.ceil(len(program.row_lower) / (day * max(settings.decompose_from_rows, 1)))
    return AggregatedProgram(program, day * days)


def relaxed_optimum(
    program: Program, day: int, settings: SolverSettings = DEFAULT_SETTINGS, estimate: PrimalDual | None = None
) -> PrimalDual | None:
    """The optimum of the LP relaxation. A long one starts from the bases of its blocks."""
    basis = None
    if day > 1 and is_long(program, day, settings):
        estimate = estimate or aggregated_estimate(program, day, AGGREGATED_STEPS_PER_DAY, settings)
        if estimate:
            basis = BlockDecomposition(program, block_length(program, day, settings), settings).crash_basis(estimate)
    solver = loaded_solver(program, basis)
    return PrimalDual(solver.solution, solver.row_duals) if solver.solve() else None


def only_slack(program: Program) -> Program:
    """Minimises what is missed, and nothing else. Of equal shortfalls it takes the later, so that the first is real."""
    cost = np.where(program.slack, program.cost, 0.0) * (1 - 0.01 * np.maximum(program.column_step, 0) / program.steps)
    return replace(program, cost=cost / cost[cost > 0].min(initial=np.inf), constant=0.0)


class AggregatedProgram:
    """Each quantity is held constant for `merged` steps, and each row is summed over them."""

    def __init__(self, fine: Program, merged: int | Indices) -> None:
        """In place of a number, `merged` may give the coarse step that each step belongs to."""
        self._fine = fine
        (self._columns, column_step), (self._rows, row_step) = (
            _groups(steps, merged) for steps in (fine.column_step, fine.row_step)
        )
        columns, rows, entries = self._columns, self._rows, fine.matrix.tocoo()
        members = np.bincount(columns)
        matrix = sparse.csr_array(
            (entries.data, (rows[entries.row], columns[entries.col])), (len(row_step), len(members))
        )
        row_lower, row_upper = sum_by(rows, fine.row_lower), sum_by(rows, fine.row_upper)
        free = np.repeat(np.isinf(row_lower) & np.isinf(row_upper), np.diff(matrix.indptr))
        matrix.data[free | (np.abs(matrix.data) < 1e-9)] = 0.0
        matrix.eliminate_zeros()
        self.program = Program(
            cost=sum_by(columns, fine.cost),
            lower=sum_by(columns, fine.lower) / members,
            upper=sum_by(columns, fine.upper) / members,
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            constant=fine.constant,
            indicators=Indicators.none(),
            slack=sum_by(columns, fine.slack) > 0,
            column_step=column_step,
            row_step=row_step,
        )

    def column_of(self, fine_column: int) -> int:
        return int(self._columns[fine_column])

    def row_of(self, fine_row: int) -> int:
        return int(self._rows[fine_row])

    def averaged(self, estimate: PrimalDual) -> PrimalDual:
        columns, rows = self._columns, self._rows
        return PrimalDual(
            sum_by(columns, estimate.solution) / np.bincount(columns), sum_by(rows, estimate.duals) / np.bincount(rows)
        )

    def disaggregated(self, estimate: PrimalDual) -> PrimalDual:
        return PrimalDual(estimate.solution[self._columns], estimate.duals[self._rows])


def _groups(steps: Indices, merged: int | Indices) -> tuple[np.ndarray, Indices]:
    """Each column's or row's group, and each group's coarse step."""
    width, stepwise = np.count_nonzero(steps == 0), np.flatnonzero(steps >= 0)
    coarse = merged[steps[stepwise]] if isinstance(merged, np.ndarray) else steps[stepwise] // merged
    groups = coarse * width + stepwise % max(width, 1)
    count, yearly = groups.max(initial=-1) + 1, len(steps) - len(stepwise)
    coarse_steps = np.concatenate([np.arange(count) // max(width, 1), np.full(yearly, -1)])
    return np.concatenate([groups, count + np.arange(yearly)]).astype(np.int32), coarse_steps
