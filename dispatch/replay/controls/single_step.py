"""One step at a time, with its true values, on a live LP of which only the numbers change."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....study.core.values import Array
from ...compiler.indicators import Mask, sum_by
from ...compiler.stencil import Column, Lagged, Row, Stencil
from ...model.operation import FEASIBILITY
from ...model.variables import Quantity
from ...solver.small_lp import SmallSolver
from ..logbook import Logbook
from ..site_model import SiteModel
from .last_resort import solve_with_breaches

_MOST_NODES = 200  # of one step's branch and bound, once it has an operation


@dataclass(frozen=True)
class Deviation:
    """Columns for how far a sum lies above and below a reference, which a control moves from step to step."""

    name: str

    @property
    def reference(self) -> Quantity:
        return Quantity("helper", self.name, "reference")

    @property
    def above(self) -> Quantity:
        return Quantity("helper", self.name, "above")

    @property
    def below(self) -> Quantity:
        return Quantity("helper", self.name, "below")

    def add_to(self, stencil: Stencil, terms: dict[Quantity, float], above: Column, below: Column) -> list[Quantity]:
        """Returns its columns."""
        stencil.columns[self.reference] = Column(lower=-math.inf)
        stencil.columns[self.above] = above
        stencil.columns[self.below] = below
        factors = {**terms, self.reference: -1.0, self.above: -1.0, self.below: 1.0}
        stencil.rows[f"deviation.{self.name}"] = Row({Lagged(each): factors[each] for each in factors}, 0.0, 0.0)
        return [self.reference, self.above, self.below]


@dataclass
class Step:
    """The costs and bounds of the next step's columns, for a control to change."""

    cost: Array
    lower: Array
    upper: Array


class StepSolver:
    """Solves the logbook's next step exactly. Its few binaries are branched on by bounds, depth first."""

    def __init__(self, site: SiteModel, logbook: Logbook) -> None:
        table = logbook.table
        self._site = site
        self._logbook = logbook
        self._table = table
        self._solver = SmallSolver(table.program(0, 1, logbook.past()))
        lagged = np.flatnonzero(table.entry_lag > 0)
        self._lagged_rows = table.entry_row[lagged]
        self._lagged_places = (-table.entry_lag[lagged], table.entry_column[lagged])
        self._lagged_factors = table.factors[:, lagged]
        varying = np.flatnonzero((table.entry_lag == 0) & (np.ptp(table.factors, axis=0) > 0))
        self._varying_places = list(
            zip(table.entry_row[varying].tolist(), table.entry_column[varying].tolist(), strict=True)
        )
        self._varying_factors = table.factors[:, varying]
        self._loaded_factors = self._varying_factors[0]
        self._bound_lower = np.ascontiguousarray(table.bound_lower.transpose(2, 0, 1))
        self._bound_upper = np.ascontiguousarray(table.bound_upper.transpose(2, 0, 1))
        self._binary_of_bound = np.eye(len(table.binaries))[table.bound_binary]
        self._best: Array | None = None
        self._best_value = math.inf
        self._nodes = 0

    def next_step(self) -> Step:
        """Loads the rows of the logbook's next step."""
        table = self._table
        now = self._logbook.now
        row_lower = table.row_lower[now]
        row_upper = table.row_upper[now]
        if len(self._lagged_rows):
            happened = self._lagged_factors[now] * self._logbook.past()[self._lagged_places]
            shift = sum_by(self._lagged_rows, happened, len(row_lower))
            row_lower = row_lower - shift
            row_upper = row_upper - shift
        self._solver.set_sides(row_lower, row_upper)
        if self._varying_places:
            factors = self._varying_factors[now]
            for entry in np.flatnonzero(factors != self._loaded_factors).tolist():
                self._solver.set_factor(*self._varying_places[entry], factors[entry])
            self._loaded_factors = factors
        return Step(table.cost[now].copy(), table.lower[now].copy(), table.upper[now].copy())

    def with_binaries(self, step: Step, chosen: Mask, on: Mask) -> Step:
        """The step with these of the table's binaries set."""
        bounds = np.flatnonzero(chosen[self._table.bound_binary])
        sides = on[self._table.bound_binary[bounds]].astype(np.intp)
        columns = self._table.bound_column[bounds]
        lower = step.lower.copy()
        upper = step.upper.copy()
        np.maximum.at(lower, columns, self._bound_lower[self._logbook.now, sides, bounds])
        np.minimum.at(upper, columns, self._bound_upper[self._logbook.now, sides, bounds])
        return Step(step.cost, lower, upper)

    def solve(self, step: Step) -> Array | None:
        """The step's columns and the peaks, or None where its rules cannot be kept."""
        self._solver.set_all_costs(step.cost)
        self._best = None
        self._best_value = math.inf
        self._nodes = 0
        self._branch(step)
        return self._best

    def solve_somehow(self, step: Step) -> Array:
        """As `solve`, but it breaks operating rules where it must."""
        solution = self.solve(step)
        if solution is not None:
            return solution
        now = self._logbook.now
        program = self._table.program(now, now + 1, self._logbook.past())
        program = replace(program, cost=step.cost, lower=step.lower, upper=step.upper)
        return solve_with_breaches(self._site, self._table, program, 1)

    def _branch(self, step: Step) -> None:
        self._nodes += 1
        solution = self._solver.optimum(step.lower, step.upper)
        if solution is None:
            return
        value = float(step.cost @ solution)
        if value >= self._best_value:
            return
        now = self._logbook.now
        amounts = solution[self._table.bound_column]
        outside = np.maximum(self._bound_lower[now] - amounts, amounts - self._bound_upper[now])
        off_by, on_by = np.maximum(outside, 0.0) @ self._binary_of_bound
        violation = np.minimum(off_by, on_by)
        if violation.max(initial=0.0) <= FEASIBILITY / 10:
            self._best = solution
            self._best_value = value
            return
        binary = violation.argmax()
        chosen = np.arange(len(violation)) == binary
        nearer = on_by < off_by
        for on in (nearer, ~nearer):
            is_settled = self._best is not None and (self._best_value <= value or self._nodes >= _MOST_NODES)
            if not is_settled:
                self._branch(self.with_binaries(step, chosen, on))
