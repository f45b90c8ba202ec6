"""Sizes for a long horizon, by regularised Benders decomposition (after Pecci and Jenkins, arXiv 2403.02559).

The master proposes sizes, storage levels and shares of yearly limits. Each block answers with its value and a cut.
The next proposal is not the master's optimum, which swings wildly, but a point well inside the region that the cuts
still allow to be better.
"""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from joblib import cpu_count
from scipy import sparse

from ..study.values import Array
from .blocks import Block, Links
from .guides import block_length, rough_guide
from .highs import Deadline, Incumbent, Solver, branch_and_bound
from .master import Master
from .objective import LARGEST_RATE
from .operation import SolverError
from .program import Program
from .stencil import FEASIBILITY
from .switches import Indices, Mask, Switches

import time
LOG = os.environ.get("XLOG")
_MOST_SWEEPS = 400
_SWEEPS_PER_CHOICE = 6
_REACH = float(os.environ.get("XL", 0.25))
_MOST_RAISES = 6


class Benders:
    def __init__(self, program: Program, whole: Mask, sizes: Indices, day: int) -> None:
        """`whole` marks the integer columns, and `sizes` lists the columns that blocks must take as they are."""
        self._year = program = replace(program, switches=Switches.none())
        self._day, self._size_columns = day, sizes
        rigid = np.isin(np.arange(len(program.cost)), sizes)
        self._moving = _MovingBounds(program, rigid)
        self._links = links = Links(self._moving.rest, block_length(self._moving.rest, day))
        self._sizes = np.searchsorted(links.columns, sizes)
        self._blocks = [Block(links, number) for number in range(links.count)]
        self._master = Master(links, self._moving.on_links(links))
        self._whole = np.flatnonzero(whole[links.columns])
        self._best, self._value, self.sweeps = None, math.inf, 0
        self._t = time.process_time()

    def solve(self, gap: float, deadline: Deadline) -> Incumbent:
        """The solution holds the columns of the whole year only."""
        links, master = self._links, self._master
        guide = rough_guide(self._year, self._day)
        if guide is None:
            return Incumbent(None, math.inf)
        self._set_prices(guide.solution)
        point, bound, raises = links.of(guide.solution), -math.inf, 0
        with ThreadPoolExecutor(min(cpu_count(), 8)) as self._pool:
            settled = not len(self._whole)
            while self.sweeps < _MOST_SWEEPS:
                most = _SWEEPS_PER_CHOICE if settled and len(self._whole) else _MOST_SWEEPS - self.sweeps
                inner = self._converge(point, gap if settled else 4 * gap, deadline, settled, most)
                if len(self._whole):
                    found = branch_and_bound(master.program, np.isin(np.arange(len(master.program.cost)), self._whole), Deadline(), mip_rel_gap=0.1 * gap)
                    if found.solution is None:
                        return Incumbent(None, math.inf)
                    inner, point = found.bound, found.solution[: links.size]
                    if LOG: print("   milp", inner, self._value)
                bound = max(bound, inner)
                if self._best is not None and (deadline.passed or self._value - bound <= gap * abs(self._value)):
                    point, strain, slack = self._best
                    if (strain <= 0.2 * gap * abs(self._value) and not slack) or raises == _MOST_RAISES or deadline.passed:
                        break
                    self._raise_prices(strain > 0.2 * gap * abs(self._value), slack)
                    self._best, self._value, raises = None, math.inf, raises + 1
                elif not len(self._whole) and self._best is not None:
                    point = self._best[0]
                master.fix(self._whole, np.round(point[self._whole]))
                settled = True
            if not deadline.passed:
                self._without_slivers(bound, gap, deadline)
        if self._best is None:
            raise SolverError("The decomposition found no sizes. Try a shorter horizon or longer steps.")
        solution = np.zeros(len(self._year.cost))
        solution[links.columns] = self._best[0][: len(links.columns)]
        return Incumbent(solution, bound)

    def _converge(self, point: Array, gap: float, deadline: Deadline, counts: bool, most: int) -> float:
        """Sweeps under the master's present choice of integers, and returns the bound under that choice."""
        best, centre, bound = math.inf, point, -math.inf
        for _ in range(most):
            value, strain, slack = self._sweep(point)
            if value < best:
                best, centre = value, point
            if counts and value < self._value:
                self._best, self._value = (point, strain, slack), value
            t = time.process_time()
            if lowest := self._master.solve():
                bound = lowest[0]
            if LOG: print(f"   {self.sweeps} {t-self._t:.1f}s value {value:.0f} best {best:.0f} bound {bound:.0f} gap {(best-bound)/abs(best):.4f} strain {strain/abs(best):.4f} {slack} master {time.process_time()-t:.2f}", flush=True)
            if min(best, self._value) - bound <= gap * abs(min(best, self._value)) or deadline.passed:
                break
            point = self._master.inside(best, centre, self._reach(centre))
        return bound

    def _reach(self, centre: Array) -> Array:
        """How far each link may move in one go: a share of the largest value that its kind has now."""
        largest = np.zeros(self._kinds.max() + 1)
        np.maximum.at(largest, self._kinds, np.abs(centre))
        reach = _REACH * largest[self._kinds] + self._least_reach
        return np.where(self._felt, reach, math.inf)

    def _without_slivers(self, bound: float, gap: float, deadline: Deadline) -> None:
        """A point inside a region holds a little of everything. Tries it with the least sizes at zero."""
        if self._best is None or (lowest := self._master.solve()) is None:
            return
        point, program, sizes = self._best[0].copy(), self._master.program, self._sizes
        share, in_corner = (each[sizes] / program.upper[sizes] for each in (point, lowest[1]))
        slivers = sizes[(program.lower[sizes] == 0) & (share > 0) & (share < np.where(in_corner < 1e-6, 0.05, 5e-4))]
        if not len(slivers):
            return
        kept = self._best, self._value
        self._master.fix(slivers, np.zeros(len(slivers)))
        self._best, self._value = None, math.inf
        self._converge(self._master.inside(kept[1], point, self._reach(point) / 4), gap, deadline, True, 12)
        if self._best is None or self._best[2] or self._value - bound > 1.3 * gap * abs(self._value):
            self._best, self._value = kept

    def _sweep(self, point: Array) -> tuple[float, float, bool]:
        """The value at a point, the part of it that pays for straying from links, and whether slack is in use."""
        master, links = self._master, self._links
        lower, upper = self._moving.bounds(point[self._sizes])

        def answer(number: int) -> tuple[Array, float, bool]:
            block = self._blocks[number]
            if not block.solver.loaded:
                block.prepare(self._blocks[number - 1] if number else None)
                self._charge(block)
            moved = self._moving.columns_in(block.columns)
            block.solver.set_bounds(moved - block.columns.start, lower[moved], upper[moved])
            block.aim(point[block.links], point[block.links])
            if not block.solver.solve():
                raise SolverError("A block of the year has no solution at the sizes tried. Solve a shorter horizon.")
            solution, strays = block.solver.solution, np.concatenate([block.above, block.below])
            slope = np.zeros(links.size)
            slope[block.links] = block.solver.row_duals[block.height :]
            slope[self._sizes] += self._moving.slope(block.columns, block.solver.reduced_costs)
            return slope, float(block.program.cost[strays] @ solution[strays]), block.program.uses_slack(solution)

        answers = list((self._pool.map if self.sweeps else map)(answer, range(links.count)))
        self.sweeps += 1
        value = master.program.constant + float(master.program.cost[: links.size] @ point)
        for number, (block, (slope, _, _)) in enumerate(zip(self._blocks, answers, strict=True)):
            master.cut(number, np.arange(links.size), point, slope, block.solver.value)
            value += block.solver.value
        missed = point[master.program.slack[: links.size]].max(initial=0.0) > 1e3 * FEASIBILITY
        return value, sum(strain for _, strain, _ in answers), missed or any(slack for _, _, slack in answers)

    def _set_prices(self, guess: Array) -> None:
        """Straying costs a few times what energy does, and a shortfall more than any capacity that would avoid it."""
        year, links = self._year, self._links
        of_year = np.pad(links.owner < 0, (0, links.size - len(links.columns)))
        self._prices = np.full(links.size, 3 * LARGEST_RATE / (24 / self._day))
        self._prices[of_year] = year.cost[links.columns[links.owner < 0]]
        self._prices[self._sizes] = math.inf
        shares = slice(len(links.columns), None)
        self._prices[shares] = np.tile(3 * LARGEST_RATE / links.usual_factors(), links.count)
        self._slack_factor = 1.0
        master = self._master.program
        spans = (master.upper - master.lower)[: links.size]
        self._least_reach = np.where(np.isfinite(spans), 0.005 * spans, 0.05 * np.abs(links.of(guess)).mean() + 1e-3)
        width = np.count_nonzero(year.column_step == 0)
        of_columns = np.where(links.owner < 0, width + np.arange(len(links.columns)), links.columns % width)
        self._kinds = np.concatenate([of_columns, of_columns.max() + 1 + np.tile(np.arange(len(links.yearly)), links.count)])
        self._felt = np.isin(np.arange(links.size), np.concatenate([self._sizes, *(b.links for b in self._blocks)]))

    def _raise_prices(self, of_straying: bool, of_slack: bool) -> None:
        """Cuts stay valid, since no block's value can fall."""
        self._prices *= 4 if of_straying else 1
        self._slack_factor *= 8 if of_slack else 1
        for block in self._blocks:
            self._charge(block)

    def _charge(self, block: Block) -> None:
        prices, slack = self._prices[block.links], np.flatnonzero(block.program.slack)
        block.charge(prices, prices)
        block.solver.set_costs(slack, self._slack_factor * block.program.cost[slack])


class _MovingBounds:
    """Rows on one column and sizes, such as flow <= size, taken out of the program and kept as bounds."""

    def __init__(self, program: Program, rigid: Mask) -> None:
        matrix = program.matrix
        own = matrix[:, ~rigid]
        single = (np.diff(own.indptr) == 1) & (program.row_step >= 0)
        column = np.flatnonzero(~rigid)[own.indices[own.indptr[:-1][single]]]
        single[single] = stepwise = program.column_step[column] == program.row_step[single]
        order = np.argsort(column[stepwise], kind="stable")
        rows = np.flatnonzero(single)[order]
        self._program, self._rows, self._column = program, rows, column[stepwise][order]
        factor = own.data[own.indptr[rows]]
        self._per_size = sparse.csr_array(sparse.diags_array(-1 / factor) @ matrix[rows][:, rigid])
        ends = program.row_lower[rows] / factor, program.row_upper[rows] / factor
        self._lower, self._upper = np.minimum(*ends), np.maximum(*ends)
        self.rest = replace(
            program,
            matrix=matrix[~single],
            row_lower=program.row_lower[~single],
            row_upper=program.row_upper[~single],
            row_step=program.row_step[~single],
        )

    def on_links(self, links: Links) -> Program:
        """The rows whose column is a link, such as a storage's level against its size."""
        rows = self._rows[np.isin(self._column, links.columns)]
        return self._program.part(links.columns, rows)

    def columns_in(self, columns: slice) -> Indices:
        return np.unique(self._column[self._span(columns)])

    def bounds(self, sizes: Array) -> tuple[Array, Array]:
        shift = self._per_size @ sizes
        low, high = self._lower + shift, self._upper + shift
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        np.maximum.at(lower, self._column, low)
        np.minimum.at(upper, self._column, high)
        self._binding = low >= lower[self._column] - 1e-9, high <= upper[self._column] + 1e-9
        return np.minimum(lower, upper), upper

    def slope(self, columns: slice, reduced_costs: Array) -> Array:
        """Each reduced cost goes to the rows that set the bound at which its column stands."""
        span = self._span(columns)
        place = self._column[span] - columns.start
        reduced = reduced_costs[place]
        binding = np.where(reduced > 0, self._binding[0][span], self._binding[1][span])
        return (reduced * binding / np.maximum(np.bincount(place, binding)[place], 1)) @ self._per_size[span]

    def _span(self, columns: slice) -> slice:
        return slice(*np.searchsorted(self._column, [columns.start, columns.stop]))
