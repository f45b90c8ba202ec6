"""Operates designs on typical days: an estimate for the search, never a published figure."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...study import InputError, Study
from ...study.core.sizes import PooledSize
from ...study.core.values import Array
from ..compiler.formulation import Formulation
from ..compiler.program import Layout, Program
from ..model.infeasibility import certain_shortfalls, shortfalls_in, unexplained
from ..model.objective import Objective, objective_of
from ..model.operation import InfeasibleError, Operation, Steering
from ..model.parameters import Design
from ..model.solution import operation_of
from ..solver.highs import AT_LOWER, BASIC
from ..solver.integer import dive, violated_indicators
from ..solver.lean import LPSolver, solver_for
from .clustering import TypicalDays, typical_series
from .storage_linking import InterDayStorage
from .warm_start import Statuses, packed_basis, unpacked_basis

_SCREENING_VIOLATION_SHARE = 0.03
"""Screening rounds its LP only where more than this share of the switched flow breaks an on/off rule. Below it, the
minimum-load cuts have priced the rules in."""
_SCREENING_DIVE_ROUNDS = 4
"""Each round of the rounding costs one more LP, and the first few fix most steps."""
_SCREENING_SHORTFALL_SHARE = 0.002
"""A design counts as infeasible if rounding leaves it short by more than this share of the switched flow."""


class Screening:
    def __init__(self, study: Study, days: TypicalDays) -> None:
        self.study = study
        self.days = days
        self._formulation, self._storage = Formulation(study), InterDayStorage(study, days)
        self._arrays, self._yearly_hours = typical_series(study, days)
        self._per_day = study.spec.time.steps // len(days.order)
        self._solver: LPSolver
        """Holds the LP of the design that was operated last."""
        self._statuses: Statuses = {}
        """The warm start: for each quantity and row, the statuses that it last had."""
        with suppress(InfeasibleError, InputError):
            self._relax(self._design({name: size.max / 2 for name, size in study.design_variables.items()}), Steering())
        self._first_statuses = dict(self._statuses)

    def reset(self) -> None:
        """Forgets the warm starts, so that what follows does not depend on what came before."""
        self._statuses = dict(self._first_statuses)

    def basis(self) -> str:
        """Of the design that was operated last."""
        return packed_basis(self._statuses, self.days)

    def start_from(self, basis: str, clusters: TypicalDays) -> None:
        """`clusters` are the typical days before any day was taken out of them."""
        self.reset()
        self._statuses |= unpacked_basis(basis, self.days, clusters, self._per_day)

    def operate(self, sizes: Mapping[str, float], steering: Steering) -> Operation:
        design = self._design(sizes)
        if shortfalls := certain_shortfalls(design):
            raise InfeasibleError(shortfalls)
        objective, layout, program, solution = self._relax(design, steering)
        if program.uses_slack(solution):
            raise InfeasibleError(shortfalls_in(design, layout.values(program, solution)))
        slopes = _size_slopes(design, objective, layout, self._solver, solution)
        if self._needs_rounding(layout, program, solution):
            rounded = dive(program, self._solver, solution, _SCREENING_DIVE_ROUNDS)
            if rounded is not None and self._is_far_short(program, rounded):
                rounded = self._dive_to_the_end(program)
                if rounded is not None and self._is_far_short(program, rounded):
                    raise InfeasibleError(shortfalls_in(design, layout.values(program, rounded)) or [unexplained()])
            solution = solution if rounded is None or program.uses_slack(rounded) else rounded
        return replace(operation_of(design, steering, layout.values(program, solution), None), size_slopes=slopes)

    def _needs_rounding(self, layout: Layout, program: Program, solution: Array) -> bool:
        """The cuts price most minimum loads in, so rounding pays only where the LP still breaks its rules widely.

        Starts are another matter: by staying a little on through a lull, the LP saves a whole start with little flow.
        """
        if any(quantity.kind == "start" for quantity in layout.per_step):
            return bool(violated_indicators(program, solution).any())
        broken = program.indicators.distances(solution).min(axis=0).sum()
        return broken > _SCREENING_VIOLATION_SHARE * solution[program.indicators.column].sum()

    def _is_far_short(self, program: Program, rounded: Array) -> bool:
        """Such a design lives on running below its minimum loads, which takes minutes to refute on the whole horizon.

        A dive for unit commitment proves too little.
        """
        indicators = program.indicators
        switched, missed = rounded[indicators.column], rounded[program.slack & (program.column_step >= 0)]
        is_short = missed.sum() > _SCREENING_SHORTFALL_SHARE * switched.sum()
        return bool(
            is_short and program.uses_slack(rounded) and indicators.is_load.any() and not indicators.has_commitment
        )

    def _dive_to_the_end(self, program: Program) -> Array | None:
        """Anew, as the solver still holds the bounds of the short dive."""
        self._solver.set_bounds(np.arange(len(program.cost)), program.lower, program.upper)
        return dive(program, self._solver, self._solver.solution) if self._solver.solve() else None

    def _design(self, sizes: Mapping[str, float]) -> Design:
        return Design(
            self.study, self.study.all_sizes(sizes), self._arrays, self._yearly_hours, day_order=self.days.order
        )

    def _relax(self, design: Design, steering: Steering) -> tuple[Objective, Layout, Program, Array]:
        """Solves the LP. Each quantity and row starts from the status that it last had, whatever else was built."""
        objective = objective_of(design, steering).with_tie_breaks()
        layout = self._formulation.layout(design, objective, self._per_day)
        program, parts = self._storage.link(layout, layout.program(), design)
        nothing = np.empty(0, int)
        parts |= {quantity: (layout.columns_of(quantity), nothing) for quantity in layout.stencil.columns}
        parts |= {key: (nothing, layout.rows_of(key)) for key in layout.stencil.rows}
        columns, rows = np.full(len(program.cost), AT_LOWER), np.full(len(program.row_lower), BASIC)
        for name, (own_columns, own_rows) in parts.items():
            if name in self._statuses:
                columns[own_columns], rows[own_rows] = self._statuses[name]
        self._solver = solver_for(program, scaled_as=program)
        self._solver.load(program, (columns, rows))
        if not self._solver.solve():
            raise InfeasibleError([unexplained()])
        solution = self._solver.solution
        columns, rows = self._solver.statuses(program, solution)
        self._statuses |= {
            name: (columns[own_columns], rows[own_rows]) for name, (own_columns, own_rows) in parts.items()
        }
        return objective, layout, program, solution

    def expanded(self, operation: Operation) -> Operation:
        """The typical days in the order of the year, on the study's steps."""
        steps = (np.array(self.days.order)[:, None] * self._per_day + np.arange(self._per_day)).ravel()
        arrays = {name: values[steps] for name, values in self._arrays.items()}
        design = replace(operation.design, arrays=arrays, yearly_hours=self.study.yearly_hours, day_order=None)
        return replace(operation, design=design, values={q: values[steps] for q, values in operation.values.items()})


def _size_slopes(
    design: Design, objective: Objective, layout: Layout, solver: LPSolver, solution: Array
) -> dict[str, float]:
    """How the operating objective changes with each size that is built, by LP sensitivity analysis.

    A bound that is proportional to a size S, and on which x rests, adds its reduced cost times x / S to the slope. So
    does each constraint with a term in S, by its dual.
    """
    study, worth = design.study, dict.fromkeys(design.sizes, 0.0)
    at_limit = np.minimum(solver.reduced_costs, 0.0) * solution
    for quantity in layout.per_step:
        if quantity.kind in ("in", "out", "content") and quantity.name in worth:
            worth[quantity.name] += float(at_limit[layout.columns_of(quantity)].sum())
    duals = None
    for name, rule in study.spec.constraints.items():
        for term in rule.terms:
            if term.size and (key := f"constraints.{name}") in layout.stencil.rows:
                duals = solver.row_duals if duals is None else duals
                worth[term.size] -= float((duals[layout.rows_of(key)] * design.factor(term)).sum()) * design.capacity(
                    term.size
                )
    for name in worth:
        if (root := study.size_root(name)) != name:
            worth[root] += worth[name]
    for name, plant in study.plants.items():
        if isinstance(plant.size, PooledSize) and design.capacity(name) > 0:
            for vintage in plant.size.vintages:
                worth[vintage] += worth[name] * design.capacity(vintage) / design.capacity(name)
    return {
        name: worth[name] / (objective.scale * design.capacity(name))
        for name in study.design_variables
        if design.capacity(name) > 0
    }
