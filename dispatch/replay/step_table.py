"""The compiled model as tables with a line for each step, from which any run of steps is cut as a program.

A row that looks back before the first step of a cut finds there what has happened, as a constant. That alone carries
levels, up and down times, ramps and shifted load over a seam, whatever their equations are.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from ...study.core.values import Array
from ..compiler.indicators import Indicators, Indices, sum_by
from ..compiler.program import Layout, Program
from ..model.variables import Quantity


class StepTable:
    """A step's columns are its own, then the peaks. All numbers are in the solver's units."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._whole = layout.program()
        self.steps = layout.steps
        self.width = len(layout.per_step)
        self.row_keys = list(layout.step_rows)
        self.peaks = list(layout.yearly)
        self.column = {**layout.per_step, **{peak: self.width + n for n, peak in enumerate(self.peaks)}}
        self.cost = self._by_step(self._whole.cost)
        self.lower = self._by_step(self._whole.lower)
        self.upper = self._by_step(self._whole.upper)
        self.row_lower = self._whole.row_lower.reshape(self.steps, len(self.row_keys))
        self.row_upper = self._whole.row_upper.reshape(self.steps, len(self.row_keys))
        self.is_slack = np.array([quantity.is_slack for quantity in self.column], bool)
        self._read_entries(layout)
        self._read_indicators(layout)

    def _by_step(self, numbers: Array) -> Array:
        own = self.steps * self.width
        return np.hstack([numbers[:own].reshape(self.steps, self.width), np.tile(numbers[own:], (self.steps, 1))])

    def _read_entries(self, layout: Layout) -> None:
        rows = [layout.stencil.rows[key] for key in self.row_keys]
        entries = [(n, term, factor) for n, row in enumerate(rows) for term, factor in row.terms.items()]
        self.entry_row = np.array([n for n, _, _ in entries], np.intp)
        self.entry_column = np.array([self.column[term.quantity] for _, term, _ in entries], np.intp)
        self.entry_lag = np.array([term.lag for _, term, _ in entries], np.intp)
        self.factors = np.empty((self.steps, len(entries)))
        for number, (_, _, factor) in enumerate(entries):
            self.factors[:, number] = factor
        self.reach = int(self.entry_lag.max(initial=0))
        """How many steps its rows look back."""

    def _read_indicators(self, layout: Layout) -> None:
        bounds = layout.indicator_bounds
        self.binaries = list(dict.fromkeys(bound.binary for bound in bounds))
        self.bound_binary = np.array([self.binaries.index(bound.binary) for bound in bounds], np.intp)
        self.bound_column = np.array([self.column[bound.column] for bound in bounds], np.intp)
        shape = (2, len(bounds), self.steps)
        self.bound_lower = self._whole.indicators.lower.reshape(shape)
        self.bound_upper = self._whole.indicators.upper.reshape(shape)

    def program(self, start: int, stop: int, past: Array) -> Program:
        """The steps from `start` up to `stop`. `past` holds the columns of the `reach` steps before them."""
        count = stop - start
        height = len(self.row_keys)
        steps = np.arange(count)
        source = steps[:, None] - self.entry_lag
        rows = steps[:, None] * height + self.entry_row
        is_peak = self.entry_column >= self.width
        columns = np.where(is_peak, count - 1, source) * self.width + self.entry_column
        factors = self.factors[start:stop]

        behind = source < 0
        happened = past[source[behind], np.broadcast_to(self.entry_column, source.shape)[behind]]
        shift = sum_by(rows[behind], factors[behind] * happened, count * height)
        inside = ~behind & (factors != 0)
        starts = np.append(0, np.cumsum(np.bincount(rows[inside], minlength=count * height))).astype(np.int32)
        shape = (count * height, count * self.width + len(self.peaks))
        return Program(
            cost=self._cut(self.cost[start:stop]),
            lower=self._cut(self.lower[start:stop]),
            upper=self._cut(self.upper[start:stop]),
            matrix=sparse.csr_array((factors[inside], columns[inside].astype(np.int32), starts), shape),
            row_lower=self.row_lower[start:stop].ravel() - shift,
            row_upper=self.row_upper[start:stop].ravel() - shift,
            constant=0.0,
            indicators=self._indicators(start, stop),
            slack=self._cut(np.tile(self.is_slack, (count, 1))),
            column_step=np.append(np.repeat(steps, self.width), np.full(len(self.peaks), -1)),
            row_step=np.repeat(steps, height),
        )

    def _cut(self, lines: np.ndarray) -> np.ndarray:
        return np.append(lines[:, : self.width], lines[0, self.width :])

    def _indicators(self, start: int, stop: int) -> Indicators:
        count = stop - start
        steps = np.arange(count)
        return Indicators(
            (self.bound_binary[:, None] * count + steps).ravel(),
            (self.bound_column[:, None] + steps * self.width).ravel(),
            self.bound_lower[:, :, start:stop].reshape(2, -1),
            self.bound_upper[:, :, start:stop].reshape(2, -1),
            np.repeat(np.arange(len(self.binaries)), count),
        )

    def columns_in(self, count: int, quantity: Quantity) -> Indices:
        """Where a quantity stands in a program of `count` steps."""
        if quantity.per_step:
            return np.arange(count) * self.width + self.column[quantity]
        return np.array([(count - 1) * self.width + self.column[quantity]])

    def peaks_needed(self, start: int, lines: Array) -> Array:
        """How high each peak must be for these steps. A row that holds a peak looks at its own step alone."""
        needed = np.zeros(len(self.peaks))
        factors = self.factors[start : start + len(lines)]
        for entry in np.flatnonzero(self.entry_column >= self.width):
            steps = np.flatnonzero(factors[:, entry])
            if not len(steps):
                continue
            row = self.entry_row[entry]
            flows = np.flatnonzero((self.entry_row == row) & (self.entry_column < self.width))
            activity = (factors[steps][:, flows] * lines[steps][:, self.entry_column[flows]]).sum(axis=1)
            factor = factors[steps, entry]
            side = np.where(factor < 0, self.row_upper[start + steps, row], self.row_lower[start + steps, row])
            peak = self.entry_column[entry] - self.width
            needed[peak] = max(needed[peak], float(np.max((side - activity) / factor)))
        return needed

    def values(self, lines: Array, peaks: Array) -> dict[Quantity, Array]:
        """The columns of all steps by quantity, in the study's units, with what the presolve took out."""
        return self._layout.values(self._whole, np.append(lines, peaks))

    def lines(self, values: Mapping[Quantity, Array]) -> Array:
        """The reverse of `values`, for any number of steps."""
        columns = [values[quantity] / self._layout.unit_of(quantity) for quantity in self._layout.per_step]
        return np.array(columns).T
