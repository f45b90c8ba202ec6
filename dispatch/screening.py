"""Operates designs on typical days: an estimate for the search, never a published figure."""

from collections import OrderedDict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..study import Study
from ..study.values import Array
from .days import TypicalDays, typical_series
from .design import Design
from .highs import Solver
from .limits import certain_shortfalls
from .linking import Chain
from .objective import Objective, objective_of
from .operation import InfeasibleError, Operation, Shortfall, Steering
from .outcome import operation_of
from .problem import Formulation
from .program import Layout, Program
from .quantities import quantity_of
from .repair import dive
from .shortfalls import shortfalls_in, unexplained

_ROUNDS = 2


class Screening:
    def __init__(self, study: Study, days: TypicalDays) -> None:
        self.study, self.days = study, days
        self._formulation, self._chain = Formulation(study), Chain(days)
        self._arrays, self._yearly_hours = typical_series(study, days)
        self._per_day = study.spec.time.steps // len(days.order)
        self.reset()

    def reset(self) -> None:
        """Forgets the warm starts, so that what follows does not depend on what came before."""
        self._bases: dict[Hashable, Any] = {}

    def operate(self, sizes: Mapping[str, float], steering: Steering) -> Operation:
        design = Design(self.study, self.study.all_sizes(sizes), self._arrays, self._yearly_hours)
        if shortfalls := certain_shortfalls(design):
            raise InfeasibleError(shortfalls)
        objective = objective_of(design, steering)
        layout = self._formulation.layout(design, objective, self._per_day)
        program = self._chain.link(layout, layout.program())
        shape = (tuple(layout.stencil.columns), tuple(layout.stencil.rows), program.matrix.shape)
        solver = Solver()
        solver.load(program, self._bases.get(shape))
        if not solver.solve():
            raise InfeasibleError([unexplained()])
        self._bases[shape] = solver.basis
        solution = solver.solution
        slopes = _size_slopes(design, objective, layout, solver, solution)
        if not program.uses_slack(solution):
            rounded = dive(program, solver, solution, _ROUNDS)
            solution = solution if rounded is None or program.uses_slack(rounded) else rounded
        values = layout.values(program, solution)
        if program.uses_slack(solution):
            raise InfeasibleError(shortfalls_in(design, values))
        return replace(operation_of(design, steering, values, None), size_slopes=slopes)

    def expanded(self, operation: Operation) -> Operation:
        """The typical days in the order of the year, on the study's steps."""
        steps = (np.array(self.days.order)[:, None] * self._per_day + np.arange(self._per_day)).ravel()
        arrays = {name: values[steps] for name, values in self._arrays.items()}
        design = replace(operation.design, arrays=arrays, yearly_hours=self.study.yearly_hours)
        return replace(operation, design=design, values={q: values[steps] for q, values in operation.values.items()})


def _size_slopes(design: Design, objective: Objective, layout: Layout, solver: Solver, solution: Array) -> dict[str, float]:
    """What the limits that grow with a size are worth, by the duals. Only for what is built."""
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
                worth[term.size] -= float((duals[layout.rows_of(key)] * design.factor(term)).sum()) * design.capacity(term.size)
    for name in worth:
        root = name
        while tied := getattr(study.plants[root].size, "of", None):
            root = tied
        if root != name:
            worth[root] += worth[name]
    return {
        name: worth[name] / (objective.scale * design.capacity(name))
        for name in study.design_variables
        if design.capacity(name) > 0
    }
