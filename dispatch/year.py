"""Operates designs at full resolution, on the compiled model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..study import Study
from ..study.values import Array
from .design import Design
from .highs import Deadline, Solver
from .limits import certain_shortfalls
from .objective import objective_of
from .operation import DEFAULT_GAP, InfeasibleError, Operation, Shortfall, SolverError, Steering
from .outcome import operation_of, relative_gap
from .problem import Formulation
from .program import FEASIBILITY, Program
from .repair import broken_switches, dive, solve_switched
from .shortfalls import shortfalls_in


class Dispatcher:
    """Compiles a study once. A result depends on its arguments alone, never on what was solved before."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._formulation = Formulation(study)

    def operate(
        self, sizes: Mapping[str, float], steering: Steering, gap: float = DEFAULT_GAP, time_limit: float | None = None
    ) -> Operation:
        return self.operate_design(Design.of(self.study, sizes), steering, gap, time_limit)

    def operate_design(self, design: Design, steering: Steering, gap: float, time_limit: float | None) -> Operation:
        deadline = Deadline(time_limit)
        if shortfalls := certain_shortfalls(design):
            raise InfeasibleError(shortfalls)
        layout = self._formulation.layout(design, objective_of(design, steering))
        program = layout.program()
        strict = replace(program, upper=np.where(program.slack, 0.0, program.upper))
        solver = Solver(strict)
        if not solver.solve():
            raise InfeasibleError(self._diagnose(design, steering, deadline))
        bound, solution = solver.value, dive(strict, solver, solver.solution)
        if solution is None or relative_gap(program.value(solution), bound) > gap:
            found = solve_switched(strict, deadline, solution, mip_rel_gap=gap)
            solution, bound = found.solution, max(bound, found.bound)
        if solution is None:
            raise InfeasibleError(self._diagnose(design, steering, deadline))
        return operation_of(design, steering, layout.values(program, solution), relative_gap(program.value(solution), bound))

    def _diagnose(self, design: Design, steering: Steering, deadline: Deadline) -> list[Shortfall]:
        layout = self._formulation.layout(design, objective_of(design, steering), diagnose=True)
        program = layout.program()
        found = solve_switched(program, deadline, mip_rel_gap=0.01)
        if found.solution is None:
            return [Shortfall("", "No feasible operation: the bounds of the study's variables contradict each other.", 1.0)]
        values = layout.values(program, found.solution)
        return shortfalls_in(design, {q: np.where(v > FEASIBILITY, v, 0.0) for q, v in values.items() if q.is_slack})
