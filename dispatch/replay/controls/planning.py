"""The plan for one window: an open horizon from the true state, with the series as they are foreseen."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....study.core.components import Demand
from ....study.core.values import Array
from ...compiler.program import Program
from ...model.operation import DEFAULT_GAP
from ...model.parameters import Design
from ...model.variables import Quantity
from ...solver.highs import Deadline, Solver
from ...solver.integer import dive, solve_milp, violated_indicators
from ..logbook import Logbook
from ..sight import Sight
from ..site_model import SiteModel
from ..step_table import StepTable
from .end_values import EndValues
from .last_resort import solve_with_breaches

_EXACT_UP_TO_STEPS = 200  # so short a horizon is quick in any case, and somebody may check it by hand
_EXACT_GAP = 1e-7
_EXACT_NODES = 5000
_MOST_NODES = 100
_FIRST_SEARCHES = 3.0
_SEARCHES_PER_DIVE = 0.03
_LARGE_LOSS = 3.0  # times a window's tolerance: the last searches in hand are kept for such a loss


@dataclass(frozen=True)
class Plan:
    table: StepTable
    first: int
    """The line of the table at which the window begins."""
    lines: Array
    """The table's columns in each step of the window."""
    peaks: Array
    limit_prices: Array
    """For each yearly limit, what one more unit of use would cost the plan."""

    def values(self) -> dict[Quantity, Array]:
        """By quantity, in the study's units, on the steps of the window."""
        lines = np.zeros((self.table.steps, self.table.width))
        window = slice(self.first, self.first + len(self.lines))
        lines[window] = self.lines
        values = self.table.values(lines, self.peaks)
        return {quantity: each[window] if quantity.per_step else each for quantity, each in values.items()}


class Planner:
    def __init__(self, site: SiteModel, logbook: Logbook) -> None:
        spec = site.design.study.spec
        self._site = site
        self._logbook = logbook
        self._sight = Sight(site.design.study, site.outlook.design.arrays)
        shifts = [part.shift.within for part in spec.components.values() if isinstance(part, Demand) and part.shift]
        self._lead = spec.time.steps_in(max(shifts, default=0.0))
        """How long load may have been waiting, in steps."""
        self._end_values = EndValues(site, logbook)
        self._effort = _SearchEffort(site)
        self._solver = Solver()
        self._basis: Any = None
        self._shape = (0, 0)

    def plan(self, stop: int) -> Plan:
        """From the logbook's next step up to `stop`."""
        site = self._site
        now = self._logbook.now
        seen = self._seen(stop)
        if site.design.study.spec.replay.forecasts or self._lead:
            table = site.table(site.stencil(seen))
            first = seen.steps - (stop - now)
            past = self._logbook.past_for(table)
        else:
            # Each line of the true table holds the series of its own step alone, so a cut of it gives nothing away.
            table = self._logbook.table
            first = now
            past = self._logbook.past()
        count = stop - now
        cut = table.program(first, first + count, past)
        program = self._end_values.added_to(cut, table, stop, seen)
        solution, duals = self._solve(program, table, count)

        own = count * table.width
        prices = np.zeros(len(site.outlook.limits))
        if duals is not None:
            added = program.matrix[len(cut.row_lower) :]
            for number, each in enumerate(site.outlook.limits):
                use = table.columns_in(count, each.limit.use)[:1]
                prices[number] = -(duals[len(cut.row_lower) :] @ added[:, use])[0]
        return Plan(table, first, solution[:own].reshape(count, table.width), solution[own : len(cut.cost)], prices)

    def _seen(self, stop: int) -> Design:
        """The window, and before it the steps whose load may still be due."""
        design = self._site.design
        first = max(self._logbook.now - self._lead, 0)
        arrays = self._sight.series(first, self._logbook.now, stop)
        return replace(design, arrays=arrays, yearly_hours=design.yearly_hours[first:stop], window=slice(first, stop))

    def _solve(self, program: Program, table: StepTable, count: int) -> tuple[Array, Array | None]:
        """An operation, and the duals of the relaxation. Diving finds most, and branch and bound the rest."""
        solver = self._solver
        # No penalty is high enough for every study, so nothing may be missed as long as the relaxation can do without.
        strict = program.without_slack()
        solver.load(strict, self._basis if program.matrix.shape == self._shape else None)
        can_keep_all = solver.solve()
        if not can_keep_all:
            solver.load(program, solver.basis)
            if not solver.solve():
                return solve_with_breaches(self._site, table, program, count), None
        self._basis = solver.basis
        self._shape = program.matrix.shape
        relaxed = solver.solution
        duals = solver.row_duals if self._site.outlook.limits else None
        if not violated_indicators(program, relaxed).any():
            return relaxed, duals

        if can_keep_all:
            slack = np.flatnonzero(program.slack)  # a dive may pass through it
            solver.set_costs(slack, program.cost[slack])
            solver.set_bounds(slack, program.lower[slack], program.upper[slack])
        found = dive(program, solver, relaxed, peaks=count * table.width + np.arange(len(table.peaks)))
        if found is not None and violated_indicators(program, found).any():
            found = None
        if can_keep_all and (found is None or program.uses_slack(found)):
            kept = self._search(strict, None, count)
            if kept is not None:
                return kept, duals
        loss = math.inf if found is None else program.value(found) - program.value(relaxed)
        is_needed = found is None or (program.uses_slack(found) and loss > self._effort.tolerance(count))
        if self._effort.allows_search(count, loss) or is_needed:
            is_sound = found is not None and not program.uses_slack(found)
            found = self._search(strict if is_sound else program, found, count)
        if found is None:
            found = solve_with_breaches(self._site, table, program, count)
        return found, duals

    def _search(self, program: Program, start: Array | None, count: int) -> Array | None:
        """Branch and bound. The start stands where it finds nothing."""
        options = {"mip_abs_gap": self._effort.tolerance(count), "mip_max_nodes": self._effort.nodes}
        found = solve_milp(program, Deadline(), start, mip_rel_gap=0.0, **options).solution
        return start if found is None else found


class _SearchEffort:
    """Branch and bound is kept for the windows whose dive lost the most.

    It takes fifty times as long as a dive, and several hundred times where many storages are full and would like to
    waste energy. Most of that is spent at the root, so it is the number of searches that limits the time, not of nodes.
    """

    def __init__(self, site: SiteModel) -> None:
        steps = site.design.steps
        self._is_exact = steps <= _EXACT_UP_TO_STEPS
        gap = _EXACT_GAP if self._is_exact else DEFAULT_GAP
        self._tolerance_per_step = gap * abs(site.outlook.total) / site.outlook.unit / steps
        self._searches_left = _FIRST_SEARCHES
        self.nodes = _EXACT_NODES if self._is_exact else _MOST_NODES

    def tolerance(self, count: int) -> float:
        """The share of the usual gap that falls to so many steps."""
        return self._tolerance_per_step * count

    def allows_search(self, count: int, loss: float) -> bool:
        """`loss` is how far the dive of a window of `count` steps ended above the bound."""
        if self._is_exact:
            return loss > self.tolerance(count)
        self._searches_left += _SEARCHES_PER_DIVE
        margin = 1.0 if self._searches_left > _FIRST_SEARCHES else _LARGE_LOSS
        if self._searches_left < 1 or loss <= margin * self.tolerance(count):
            return False
        self._searches_left -= 1
        return True
