"""Operates designs at full resolution, on the compiled model."""

import math
from collections.abc import Mapping

from ..study import Study
from .compiler.formulation import Formulation
from .compiler.scaling import power_unit
from .decomposition.aggregation import only_slack, relaxed_optimum
from .decomposition.stages import Progress, StagedSolve
from .model.infeasibility import certain_shortfalls, shortfalls_in, unexplained
from .model.objective import objective_of
from .model.operation import DEFAULT_GAP, InfeasibleError, Operation, Shortfall, SolverError, Steering
from .model.parameters import Design
from .model.solution import operation_of, relative_gap, with_wide_bounds
from .settings import DEFAULT_SETTINGS, SolverSettings
from .solver.highs import Deadline


class Dispatcher:
    """Compiles a study once. A result depends on its arguments alone, never on what was solved before."""

    def __init__(
        self, study: Study, settings: SolverSettings = DEFAULT_SETTINGS, progress: Progress | None = None
    ) -> None:
        self._progress = progress
        self.study, self.settings = study, settings
        self._formulation = Formulation(study)
        self._day = steps_per_day(study)

    def operate(
        self, sizes: Mapping[str, float], steering: Steering, gap: float = DEFAULT_GAP, time_limit: float | None = None
    ) -> Operation:
        """With bounded effort: a hard design comes back with a wider gap, and the time limit is only a safeguard."""
        return self.operate_design(Design.of(self.study, sizes), steering, gap, time_limit)

    def operate_design(
        self,
        design: Design,
        steering: Steering,
        gap: float,
        time_limit: float | None,
        limits: Mapping[str, float] | None = None,
        exhaustive: bool = False,
    ) -> Operation:
        """`limits` are on KPIs: at most for cost, CExC and CO2, at least for the shares."""
        deadline = Deadline(time_limit)
        return with_wide_bounds(lambda each: self._solve(each, steering, gap, deadline, limits, exhaustive), design)

    def _solve(
        self,
        design: Design,
        steering: Steering,
        gap: float,
        deadline: Deadline,
        limits: Mapping[str, float] | None,
        exhaustive: bool,
    ) -> Operation:
        if shortfalls := certain_shortfalls(design):
            raise InfeasibleError(shortfalls)
        objective = objective_of(design, steering)
        layout = self._formulation.layout(design, objective.with_tie_breaks(), limits=limits, unit=power_unit(design))
        program = layout.program()
        solve = StagedSolve(program, layout.repriced(program, objective), self._day, gap, deadline, self.settings)
        solve.run(exhaustive, self._progress)
        if solve.best is not None:
            values = layout.values(program, solve.best)
            return operation_of(design, steering, values, relative_gap(solve.value, solve.bound))
        if solve.bound < math.inf and deadline.left == math.inf:
            raise SolverError("No operation was found, and it is not proven that there is none. Try a shorter horizon.")
        if solve.bound < math.inf:
            raise SolverError("No operation was found in time. Raise the time limit.")
        nearest = solve.nearest()
        shortfalls = [] if nearest is None else shortfalls_in(design, layout.values(program, nearest))
        raise InfeasibleError(shortfalls or self._broken_constraints(design, steering) or [unexplained(design)])

    def _broken_constraints(self, design: Design, steering: Steering) -> list[Shortfall]:
        layout = self._formulation.layout(design, objective_of(design, steering).with_tie_breaks(), diagnose=True)
        program = layout.program()
        nearest = relaxed_optimum(only_slack(program), self._day, self.settings)
        return shortfalls_in(design, layout.values(program, nearest.solution)) if nearest else []


def steps_per_day(study: Study) -> int:
    return max(round(24 / study.spec.time.step_hours), 1)
