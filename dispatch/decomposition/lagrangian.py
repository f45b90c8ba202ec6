"""Passes over the blocks of a horizon: a Lagrangian bound, a rolling horizon, and a crash basis.

Each pass starts from an estimate of the horizon's solution and duals, which says what lies beyond a block. A block may
be infeasible or unbounded at the estimated prices where the horizon is not, so none of this is an error.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import PrimalDual, Program
from ..model.operation import FEASIBILITY
from ..settings import SolverSettings
from ..solver.highs import AT_LOWER, AT_UPPER, BASIC, Basis
from ..solver.integer import dive
from .blocks import Block, Coupling
from .master import Master

_CHAINS = 2
"""Runs of blocks that can be solved at once. Each begins with a cold start, and may add a seam to repair."""
_PEAK_ROUNDS = 8
"""Cutting-plane rounds for the peaks in the Lagrangian bound. Each costs a pass over the blocks."""
_CLOSING_PENALTY = 400.0
"""The last block pays this many times more, since it has to meet the level that the first began with. The factor falls
with the cube of the blocks left, so that only the last seven feel it."""
_LEAST_PRICE_SHARE = 0.3
"""A level whose estimated price is zero is still held, at this share of the median price."""

# An expanding search for a peak at which the cuts turn upwards.
_PEAK_GROWTH, _STEP_GROWTH = 1.1, 3


T = TypeVar("T")


class _Cut(NamedTuple):
    block: int
    linking: Indices
    at: Array
    slope: Array
    value: float


class BlockDecomposition:
    def __init__(self, program: Program, length: int, settings: SolverSettings, exact: Program | None = None) -> None:
        """Where `program` has tie-breaks, `exact` is the same without. That is what the bound is for."""
        self._settings, self._exact = settings, exact or program
        self._program, self._coupling = program, Coupling(self._exact, length)
        coupling = self._coupling
        self._blocks = [Block(coupling, number) for number in range(coupling.count)]
        self._is_level = np.pad(coupling.owner >= 0, (0, coupling.size - len(coupling.columns)))
        self._is_peak = np.pad(coupling.owner < 0, (0, coupling.size - len(coupling.columns)))
        self._peaks = np.zeros(coupling.size)

    def lagrangian_bound(self, estimate: PrimalDual, tolerance: float) -> float:
        """Lagrangian decomposition (Guignard and Kim, Mathematical Programming 39, 1987).

        Each block sells the levels that it leaves, and buys those that it starts from, at the estimated prices. In any
        operation of the whole horizon these payments cancel. So whatever the prices, the sum of the blocks' optima is
        a lower bound, and with the LP's exact duals it is the LP's value.

        A peak's price is hard to split among the blocks, so peaks stay in a master problem, whose Benders cuts are
        refined until its bound is within `tolerance`.
        """
        coupling, master = self._coupling, Master(self._coupling)
        targets, prices, bound = coupling.of(estimate.solution), self._prices(estimate, self._exact), -math.inf
        for attempt in range(_PEAK_ROUNDS):
            solve = partial(self._cuts, targets=targets, prices=None if attempt else prices)
            chains = self._in_parallel(solve, self._chains(estimate, _CHAINS))
            cuts = [cut for chain, _ in chains for cut in chain]
            if len(cuts) < coupling.count:
                return bound
            for cut in cuts:
                master.cut(*cut)
            total = self._exact.constant + sum(cut.value for cut in cuts)
            targets = np.max([raised for _, raised in chains], axis=0)
            self._peaks = targets
            if (best := master.solve()) is None:  # the cuts so far promise that higher peaks always pay
                raised = _PEAK_GROWTH * targets + _STEP_GROWTH**attempt * _small_flow(estimate)
                targets = np.where(self._is_peak, raised, targets)
                continue
            bound, point = best
            total += master.program.cost[: coupling.size] @ targets
            if not self._is_peak.any() or (attempt and total - bound <= tolerance):
                break
            targets = np.where(self._is_peak, point, targets)
        return bound

    def _cuts(self, chain: list[int], targets: Array, prices: Array | None) -> tuple[list[_Cut], Array]:
        """Ends at a block without an optimum. In the first round, which has `prices`, blocks may raise the peaks."""
        cuts, targets, before = [], targets.copy(), None
        for number in chain:
            block = self._blocks[number]
            if prices is not None:
                self._price(block, before, prices, np.zeros(len(prices)), carried=False)
            at, before = targets[block.linking], block
            block.set_targets(at, at)
            if not block.solver.try_solve():
                break
            cuts.append(_Cut(number, block.linking, at, block.solver.row_duals[block.height :], block.solver.value))
            if prices is not None and self._is_peak.any():
                self._raise_peaks(block, block.solver.solution, targets)
        return cuts, targets

    def crash_basis(self, estimate: PrimalDual) -> Basis | None:
        """Each block takes the levels that the one before left. Their bases add up to a good one of the year."""
        program, coupling = self._program, self._coupling
        columns, rows = np.full(len(program.cost), AT_LOWER), np.full(len(program.row_lower), BASIC)
        state, prices = self._targets(estimate), self._prices(estimate, program)
        before = None
        for number in self._chains(estimate, 1)[0]:
            block = self._blocks[number]
            self._price(block, before, prices, np.zeros(coupling.size), carried=True)
            before = block
            block.set_targets(state[block.linking], state[block.linking])
            if not block.solver.try_solve():
                return None
            solution = block.solver.solution
            self._hand_on(block, solution, state)
            of_columns, of_rows = block.solver.statuses(block.program, solution)
            columns[block.columns], rows[block.rows] = of_columns[: block.width], of_rows[: block.height]
        columns[(program.column_step < 0) & ~program.slack] = BASIC
        duals = estimate.duals[coupling.yearly]
        rows[coupling.yearly] = np.where(duals == 0, BASIC, np.where(duals > 0, AT_LOWER, AT_UPPER))
        return columns, rows

    def rolling_horizon(self, estimate: PrimalDual, penalty: float) -> Array:
        """An operation, block after block: each starts where the last one ended, and dives for its binaries.

        A block ends at the estimated levels, unless leaving them gains `penalty` times their price. What is violated at
        the last seam, or could not be rounded, is left for a repair.
        """
        program, coupling, year = self._program, self._coupling, estimate.solution.copy()
        # A further seam pays only where diving takes most of the time, as it does for units with starts.
        chains = self._chains(estimate, _CHAINS if program.indicators.has_commitment else 1)
        peaks = self._in_parallel(partial(self._roll, estimate=estimate, penalty=penalty, year=year), chains)
        year[coupling.columns[coupling.owner < 0]] = np.max(peaks, axis=0)[self._is_peak]
        year[program.slack & (program.column_step < 0)] = 0.0
        return year

    def _roll(self, chain: list[int], estimate: PrimalDual, penalty: float, year: Array) -> Array:
        """Enters the chain's blocks in `year`. Returns the highest value that each linking variable took."""
        program, coupling = self._program, self._coupling
        prices, targets = self._prices(estimate, program), self._targets(estimate)
        state, highest_reached, usual = targets.copy(), targets, self._usual(prices)
        spares = [spare * len(chain) / coupling.count for spare in self._spare(estimate)]
        ahead, before = np.zeros(len(coupling.yearly)), None
        for position, number in enumerate(chain):
            block, shares = self._blocks[number], coupling.shares(number)
            lowest, highest = state.copy(), state.copy()
            lowest[shares], highest[shares] = (targets[shares] - ahead + spare for spare in spares)
            closing = 1 + _CLOSING_PENALTY / (len(chain) - position) ** 3
            self._price(block, before, prices, usual * penalty * closing, carried=True)
            block.set_targets(lowest[block.linking], highest[block.linking])
            before = block
            if not block.solver.try_solve():
                continue
            solution = block.solver.solution
            peaks = block.copies[program.column_step[block.seen] < 0]
            rounded = dive(block.program, block.solver, solution, peaks=peaks)
            solution = solution if rounded is None else rounded
            block.dived = True
            year[block.columns] = solution[: block.width]
            self._hand_on(block, solution, state)
            highest_reached = np.maximum(highest_reached, state)
            state[self._is_peak] = targets[self._is_peak]  # or later blocks would make full use of one block's excess
            ahead += state[shares] - targets[shares]
        return highest_reached

    def _in_parallel(self, work: Callable[[list[int]], T], chains: list[list[int]]) -> list[T]:
        """HiGHS releases the interpreter's lock. Chains share no block, so the result is the same for any threads."""
        if min(self._settings.threads, len(chains)) == 1:
            return list(map(work, chains))
        with ThreadPoolExecutor(self._settings.threads) as pool:
            return list(pool.map(work, chains))

    def peak_levels(self, estimate: PrimalDual) -> Array:
        """The estimate's solution, with the peaks that the rolling horizon aims at."""
        coupling, levels = self._coupling, estimate.solution.copy()
        levels[coupling.columns[coupling.owner < 0]] = self._targets(estimate)[self._is_peak]
        return levels

    def _price(self, block: Block, before: Block | None, prices: Array, margins: Array, carried: bool) -> None:
        """Levels that a block receives are `carried` over as they are, or else bought, as in the bound."""
        block.prepare(before)
        own = block.program.cost[: block.width]
        own[:] = (self._program if carried else self._exact).cost[block.columns]
        block.solver.set_costs(np.arange(block.width), own)
        price, margin, peak = prices[block.linking], margins[block.linking], self._is_peak[block.linking]
        received = self._is_level[block.linking]
        received[: block.passed_on] = False
        above, below = np.where(peak, price, price + margin), np.where(peak, 0.0, margin - price)
        more, less = (np.inf, np.inf) if carried else (-price, price)
        block.price_deviations(np.where(received, more, above), np.where(received, less, below))

    def _raise_peaks(self, block: Block, solution: Array, state: Array) -> None:
        reached, peak = block.reached(solution), self._is_peak[block.linking]
        state[block.linking] = np.where(peak, np.maximum(reached, state[block.linking]), state[block.linking])

    def _hand_on(self, block: Block, solution: Array, state: Array) -> None:
        reached, peak = block.reached(solution), self._is_peak[block.linking]
        state[block.linking] = np.where(peak, np.maximum(reached, state[block.linking]), reached)

    def _targets(self, estimate: PrimalDual) -> Array:
        targets = self._coupling.of(estimate.solution)
        return np.where(self._is_peak, np.maximum(targets, self._peaks), targets)

    def _prices(self, estimate: PrimalDual, program: Program) -> Array:
        """What one more unit of each linking variable costs the rest of the year."""
        coupling = self._coupling
        entries = program.matrix[:, coupling.columns].tocoo()
        block = np.searchsorted(coupling.row_edges, entries.row, "right") - 1
        elsewhere = (block != coupling.owner[entries.col]) & (block < coupling.count)
        levels = -np.bincount(
            entries.col, entries.data * estimate.duals[entries.row] * elsewhere, len(coupling.columns)
        )
        columns = np.where(coupling.owner < 0, program.cost[coupling.columns], levels)
        return np.concatenate([columns, np.tile(-estimate.duals[coupling.yearly], coupling.count)])

    def _usual(self, prices: Array) -> Array:
        """A price for each linking variable that does not vanish where the estimate's does."""
        usual = np.abs(prices)
        floor = float(np.median(usual[self._is_level])) if self._is_level.any() else 0.0
        return np.maximum(usual, max(_LEAST_PRICE_SHARE * floor, 1.0))

    def _spare(self, estimate: PrimalDual) -> tuple[Array, Array]:
        """How far each yearly row may fall below and rise above the estimate's total."""
        program, yearly = self._program, self._coupling.yearly
        total = program.matrix[yearly] @ np.where(program.slack, 0.0, estimate.solution)
        free = estimate.duals[yearly] == 0
        return (
            np.where(free, np.minimum(program.row_lower[yearly] - total, 0.0), 0.0),
            np.where(free, np.maximum(program.row_upper[yearly] - total, 0.0), 0.0),
        )

    def _chains(self, estimate: PrimalDual, count: int) -> list[list[int]]:
        """Runs of consecutive blocks, from where the storages are emptiest: a level that is easy to meet again."""
        coupling = self._coupling
        owned = coupling.owner >= 0
        stored = np.bincount(coupling.owner[owned], estimate.solution[coupling.columns[owned]], coupling.count)
        order = np.roll(np.arange(coupling.count), -1 - int(stored.argmin()))
        return [chain.tolist() for chain in np.array_split(order, min(count, coupling.count))]


def _small_flow(estimate: PrimalDual) -> float:
    """A first step for a peak that the estimate leaves at zero."""
    flows = estimate.solution[estimate.solution > FEASIBILITY]
    return 0.1 * float(np.median(flows)) if len(flows) else 1e-3
