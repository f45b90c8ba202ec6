"""Good sizes quickly, with no proof: LPs in which each size costs what it last cost on average.

This is dynamic slope scaling (Kim and Pardalos, Networks, 2000). Economies of scale make the true problem non-convex,
so it finds a local optimum.
"""

from dataclasses import replace

import numpy as np

from ...study import Study
from ..model.infeasibility import unexplained
from ..model.operation import InfeasibleError
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..sizing.extensive_form import Task
from ..sizing.goal import CaseGoals, Goal
from ..sizing.size_ranges import BuildableSizes, narrowed_maxima, with_maxima
from ..sizing.sizing_model import DaysByCase, SizingModel, without_minimum_loads
from ..solver.highs import Deadline, Solver

_MOST_ROUNDS = 6  # it settles within a few LPs, or else cycles
_SETTLED = 0.02  # once no size moves by more than this share, which is within the error of typical days
_INSIDE_LIMITS = 1e-6  # a design right on a limit would keep or break it by rounding


def estimate_sizes(
    study: Study, days: DaysByCase, goal: Goal, settings: SolverSettings = DEFAULT_SETTINGS
) -> dict[str, float]:
    """A size for each design variable. Limits that are out of reach on these days are missed as little as can be."""
    study = with_maxima(study, narrowed_maxima(study))
    model, buildable = SizingModel(without_minimum_loads(study), days), BuildableSizes(study)
    goals = CaseGoals(study, goal)
    point = {each.name: max(each.range.max / 2, each.range.least_built) for each in model.investments}
    solver, sizes, shape = Solver(), {}, None
    for _ in range(_MOST_ROUNDS):
        form = model.at(point, goals, tie_breaks=True)
        averages = [(each, each.at(point[each.name]) / point[each.name]) for each in model.investments]
        program = form.program(Task(averages, 0.0, Deadline(), tightening=_INSIDE_LIMITS)).program
        balances_hold = np.where(program.slack & (program.column_step >= 0), 0.0, program.upper)
        solver.load(replace(program, upper=balances_hold), solver.basis if shape == program.matrix.shape else None)
        if shape is None and form.rows > settings.sizing.interior_point_rows:
            solver.start_from_interior_point()
        if not solver.solve():
            raise InfeasibleError([unexplained()])
        shape, sizes = program.matrix.shape, form.sizes(solver.solution)
        built = {name: size for name, size in sizes.items() if size and buildable.at_least(name, size)}
        if all(abs(size - point[name]) <= _SETTLED * size for name, size in built.items()):
            break
        point |= built
    return buildable.of({name: sizes.get(name, size.max) for name, size in study.design_variables.items()})
