"""The subproblems of Benders decomposition: the blocks of one program, and their cuts.

A block's value is convex in the linking variables, so the plane that touches it at one point lies below it everywhere.
A block may miss its targets at a price. That makes feasibility cuts needless, and can only lower its value. The cuts
say nothing of what sizes cost or of how high a yearly limit is, so they hold for any master problem.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...study import InputError
from ...study.core.values import Array
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indicators, Indices
from ..compiler.program import Program
from ..compiler.slack import PENALTY
from ..decomposition.aggregation import block_length
from ..decomposition.blocks import Block, Coupling
from ..decomposition.master import master_program, master_rows
from ..model.operation import FEASIBILITY, SolverError
from ..settings import SolverSettings
from .cuts import without_tiny_slopes
from .variable_bounds import BoundsAtSizes, VariableBounds

_CHAINS = 8  # the same on every machine, so that the first bases, and with them the results, are too
# A cut's slope is about 1000 over the share. Above the first it nears what HiGHS takes for 0, and the cut turns weak.
_LARGEST_SHARE, _RESCALED_SHARE = 1e8, 1e5
_FIRST_COUPLING_PRICE = 3.0  # of missing a target, in units of the dearest energy. Low prices give flat cuts
_COUPLING_PRICE_GROWTH = 4.0  # when the optimum still pays that price
_SLACK_PRICE_GROWTH = 8.0  # when it still leaves energy unserved
_LEAST_RADIUS = 0.005  # of a linking variable's range, so that it can leave zero
MOST_PRICE_RAISES = 3
"""In one solve. If the prices are still paid then, there may be no design at all, which is looked into first."""


class Answers(NamedTuple):
    values: Array
    """Each block's, in the master's unit."""
    floors: Array
    slopes: Array
    """A row for each block: its value is at least `floor + slopes @ linking variables` everywhere."""
    coupling_violation: float
    """What missing the targets costs, at the first prices."""
    uses_slack: bool


class _Answer(NamedTuple):
    value: float
    slope: Array
    deviation_cost: float
    uses_slack: bool


class Subproblems:
    def __init__(
        self, program: Program, sizes: Indices, guess: Array, day: int, step_cost: float, settings: SolverSettings
    ) -> None:
        """
        Args:
            program: Its indicators are left out.
            sizes: The columns that blocks must take as they are.
            guess: A rough solution, which sets the scale of values and steps.
            day: The number of steps in a day.
            step_cost: What one step of the dearest ordinary flow costs.
            settings: For the length of blocks, and for prices and trust regions.
        """
        self._program = program = replace(program, indicators=Indicators.none())
        self._settings = settings.sizing
        self._variable_bounds = VariableBounds(program, np.isin(np.arange(len(program.cost)), sizes))
        rest = self._variable_bounds.rest
        coupling = Coupling(rest, length := block_length(rest, day, settings))
        self._share_units = _share_units(coupling, guess)
        if np.any(self._share_units != 1):
            coupling = Coupling(_with_rows_times(rest, coupling.yearly, 1 / self._share_units), length)
        self._coupling = coupling
        self._blocks = [Block(coupling, number) for number in range(coupling.count)]
        self._sizes = self.master_columns(sizes)
        self.size, self.count = coupling.size, coupling.count
        self.turnover = float(np.abs(program.cost * ~program.slack) @ np.abs(guess))
        """The sum of all that is paid and earned: the scale of the objective, even where its parts cancel."""
        self.unit = max(self.turnover / (1000 * self.count), 1.0)
        self.master = self._master()
        """Its columns: the linking variables, then each block's value, counted in `unit`."""
        self._prices = self._first_prices(_FIRST_COUPLING_PRICE * step_cost, day)
        self._row_penalty = PENALTY * step_cost
        self._coupling_factor = self._slack_factor = 1.0
        self._set_trust_region(self.linking(guess))

    def linking(self, solution: Array) -> Array:
        """The linking variables of a solution of the whole program."""
        return self._coupling.of(solution)

    def master_columns(self, columns: Indices) -> Indices:
        """Where columns of the whole horizon stand in the master."""
        return np.searchsorted(self._coupling.columns, columns)

    def master_row(self, row: int) -> int:
        """Where a row of the whole horizon stands in the master."""
        own = row - len(self._program.row_lower) + len(self._coupling.program.row_lower)
        return master_rows(self._coupling).tolist().index(own)

    def evaluate(self, point: Array) -> Answers:
        """Solves every block with the linking variables at `point`."""
        for _ in range(MOST_PRICE_RAISES):
            with suppress(InputError):  # a block is unbounded while it earns more than the price of passing its share
                return self._evaluate(point)
            self.raise_prices(of_coupling=True, of_slack=True)
        return self._evaluate(point)

    def _evaluate(self, point: Array) -> Answers:
        bounds = self._variable_bounds.at(point[self._sizes])

        def answer_chain(numbers: Indices) -> list[_Answer]:
            return [self._answer(number, point, bounds, follows=number != numbers[0]) for number in numbers]

        chains = np.array_split(np.arange(self.count), min(_CHAINS, self.count))
        with ThreadPoolExecutor(min(self._settings.threads, _CHAINS)) as pool:
            answers = [answer for chain in pool.map(answer_chain, chains) for answer in chain]
        values = np.array([answer.value for answer in answers]) / self.unit
        slopes, master = np.array([answer.slope for answer in answers]) / self.unit, self.master
        values_below, slopes = without_tiny_slopes(
            point, values, slopes, master.lower[: self.size], master.upper[: self.size]
        )
        violation = sum(answer.deviation_cost for answer in answers) / self._coupling_factor
        return Answers(
            values, values_below - slopes @ point, slopes, violation, any(answer.uses_slack for answer in answers)
        )

    def solution(self, point: Array) -> Array:
        """The blocks' solutions at this point, as one of the whole program."""
        self.evaluate(point)
        solution, columns = np.zeros(len(self._program.cost)), self._coupling.columns
        solution[columns] = point[: len(columns)]
        for block in self._blocks:
            solution[block.columns] = block.solver.solution[: block.width]
        return solution

    def radius(self, centre: Array) -> Array:
        """How far each linking variable may move in one go: a share of the largest value that its kind has now."""
        largest = np.zeros(self._kinds.max(initial=0) + 1)
        np.maximum.at(largest, self._kinds, np.abs(centre))
        return self._settings.trust_region * largest[self._kinds] + self._least_radius

    def raise_prices(self, of_coupling: bool, of_slack: bool) -> None:
        """Cuts stay valid, since no block's value can fall."""
        self._coupling_factor *= _COUPLING_PRICE_GROWTH if of_coupling else 1
        self._slack_factor *= _SLACK_PRICE_GROWTH if of_slack else 1
        for block in self._blocks:
            if block.solver.loaded:
                self._charge(block)

    def _answer(self, number: int, point: Array, bounds: BoundsAtSizes, follows: bool) -> _Answer:
        block = self._blocks[number]
        if not block.solver.loaded:
            block.prepare(self._blocks[number - 1] if follows else None)
            self._charge(block)
        if not self._solve(block, point, bounds):
            self._make_elastic(block)
            if not self._solve(block, point, bounds):
                raise SolverError("A block of the horizon has no solution at the sizes tried.")
        solution, elastic = block.solver.solution, np.concatenate([block.above, block.below])
        slope = np.zeros(self.size)
        slope[block.linking] = block.solver.row_duals[block.height :]
        slope[self._sizes] += self._variable_bounds.slope(bounds, block.columns, block.solver.reduced_costs)
        deviation_cost = float(block.program.cost[elastic] @ solution[elastic])
        return _Answer(block.solver.value, slope, deviation_cost, block.program.uses_slack(solution))

    def _solve(self, block: Block, point: Array, bounds: BoundsAtSizes) -> bool:
        moved = self._variable_bounds.columns_in(block.columns)
        block.solver.set_bounds(moved - block.columns.start, bounds.lower[moved], bounds.upper[moved])
        block.set_targets(point[block.linking], point[block.linking])
        return block.solver.solve()

    def _make_elastic(self, block: Block) -> None:
        """Gives every row slack. Most blocks never need more than that of their balances, and are faster without."""
        builder, rows = ProgramBuilder(block.program), np.arange(block.height)
        for sign in (1.0, -1.0):
            builder.add_entries(rows, builder.columns(block.height, 0.0, math.inf, self._row_penalty), sign)
        program, width = builder.program(), len(block.program.cost)
        program.slack[width:] = True
        block.program = program
        block.solver.load(program)
        self._charge(block)

    def _charge(self, block: Block) -> None:
        prices, slack = self._coupling_factor * self._prices[block.linking], np.flatnonzero(block.program.slack)
        block.price_deviations(prices, prices)
        block.solver.set_costs(slack, self._slack_factor * block.program.cost[slack])

    def _master(self) -> Program:
        units = self._share_units  # callers add to these rows and tighten them, so they get their own unit back
        master = _with_rows_times(master_program(self._coupling, self.unit), np.arange(len(units)), units)
        builder = ProgramBuilder(master)
        levels = self._variable_bounds.on_coupling(self._coupling)
        rows, entries = builder.rows(len(levels.row_lower), levels.row_lower, levels.row_upper), levels.matrix.tocoo()
        builder.add_entries(rows[entries.row], entries.col, np.asarray(entries.data, float))
        if np.any(self._program.lower > self._program.upper + FEASIBILITY):
            builder.rows(1, 1.0, math.inf)  # no slack mends crossed bounds: the feasibility cut is 0 >= 1
        master, least, sizes = builder.program(), self._variable_bounds.least_sizes(), np.sort(self._sizes)
        master.lower[sizes] = np.clip(least, master.lower[sizes], master.upper[sizes])
        return master

    def _first_prices(self, step_price: float, day: int) -> Array:
        """A missed level or share costs a few times what its energy does, and a higher peak its own price."""
        coupling = self._coupling
        prices = np.full(self.size, step_price / (24 / day))
        of_horizon = np.flatnonzero(coupling.owner < 0)
        # Where only a limit on cost charges for a peak, passing it must not be free. Keeping it may take every step.
        program, columns = coupling.program, coupling.columns[of_horizon]
        only_limited = (program.cost[columns] == 0) & np.isin(columns, program.matrix[master_rows(coupling)].indices)
        prices[of_horizon] = np.where(only_limited, step_price * program.steps / self.count, program.cost[columns])
        prices[self._sizes] = math.inf
        prices[len(coupling.columns) :] = np.tile(step_price / coupling.usual_factors(), self.count)
        return prices

    def _set_trust_region(self, guess: Array) -> None:
        coupling, spans = self._coupling, (self.master.upper - self.master.lower)[: self.size]
        unlimited = 0.05 * np.abs(guess).sum() / max(len(guess), 1) + 1e-3
        self._least_radius = np.where(np.isfinite(spans), _LEAST_RADIUS * spans, unlimited)
        seen = np.concatenate([self._sizes, *(block.linking for block in self._blocks)])
        self._least_radius[~np.isin(np.arange(self.size), seen)] = math.inf
        # One kind: the same quantity at all seams, or the shares of one yearly row.
        width = max(np.count_nonzero(self._program.column_step == 0), 1)
        of_columns = np.where(coupling.owner < 0, width + np.arange(len(coupling.columns)), coupling.columns % width)
        of_shares = of_columns.max(initial=0) + 1 + np.tile(np.arange(len(coupling.yearly)), self.count)
        self._kinds = np.concatenate([of_columns, of_shares])


def _share_units(coupling: Coupling, guess: Array) -> Array:
    """For each yearly row, what its blocks' shares count as 1. Powers of two, so that no digit is lost."""
    shares = coupling.of(guess)[len(coupling.columns) :].reshape(coupling.count, len(coupling.yearly))
    # A far limit says nothing of the shares, unless doing nothing breaks it.
    forced = np.maximum(coupling.program.row_lower, -coupling.program.row_upper)[coupling.yearly] / coupling.count
    largest = np.maximum(np.abs(shares).max(axis=0), forced).clip(min=1.0)
    return np.where(largest > _LARGEST_SHARE, 2.0 ** np.round(np.log2(largest / _RESCALED_SHARE)), 1.0)


def _with_rows_times(program: Program, rows: Indices, factors: Array) -> Program:
    by_row, matrix = np.ones(len(program.row_lower)), program.matrix.copy()
    by_row[rows] = factors
    matrix.data = matrix.data * np.repeat(by_row, np.diff(matrix.indptr))
    return replace(program, matrix=matrix, row_lower=by_row * program.row_lower, row_upper=by_row * program.row_upper)
