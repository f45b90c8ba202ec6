"""Sizes from typical days, as the start for a long horizon. Nothing here is proven.

Each case's typical days are the only block of its Benders decomposition. The master holds just the sizes, so that
trying another mix of plants takes a fraction of a second. The search among the mixes is done here, and not on the year.
"""

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..compiler.program import Program
from ..settings import SolverSettings
from ..sizing.benders_program import BendersProgram
from ..sizing.extensive_form import ExtensiveForm, Task
from ..sizing.goal import CaseGoals
from ..sizing.investment_cost import JUST_ABOVE, CurveEffect
from ..sizing.problem import CaseProgram, without_design_rules
from ..sizing.sizing_model import SizingModel
from ..solver.highs import Deadline, Solver
from .relaxation import Relaxation
from .tidying import without_slivers

_log = logging.getLogger(__name__)
_GAP = 0.008  # less would be lost in the error of typical days
_TRUST_REGION = 0.5  # wider than on the year, since there are no storage levels to keep in step with the sizes
_MOST_SIZES_PER_CASE = 30  # each case gives one cut an iteration, which is too little for more sizes
_REFERENCE_SIZE = 0.03  # of its range: here a plant that is not built is operated, to see what its curves would do
_AROUND = np.array([0.5, 0.75, 1.0, 1.4, 2.0])  # the present size: where a curve is read, beside its breakpoints
_AMPLE = 1.02  # keeps the price of scarcity at the peak out of an operation


class Start(NamedTuple):
    sizes: dict[str, float]
    point: dict[str, float]
    """Where to read the curves that steer the operation."""
    effects: dict[str, CurveEffect]
    relaxation: Relaxation
    """Of the typical days, for further proposals."""
    value: float
    """Of the sizes, on the typical days."""


def typical_start(model: SizingModel, goals: CaseGoals, deadline: Deadline, settings: SolverSettings) -> Start | None:
    """Each round reads the curves at the last sizes. The round whose sizes are best on their own curves wins."""
    if not 0 < len(model.names) <= _MOST_SIZES_PER_CASE * len(model.study.cases):
        return None
    iterations = settings.sizing.start_iterations
    effort = replace(settings.sizing, trust_region=_TRUST_REGION, cut_lifetime=iterations, most_iterations=iterations)
    quick = replace(settings, block_steps=None, sizing=effort)
    sizes = {each.name: max(each.range.max / 3, each.range.least_built) for each in model.investments}

    def method(form: ExtensiveForm, start: Mapping[str, float] | None) -> BendersProgram:
        blocks = form.with_cases([_as_one_block(case) for case in form.cases])
        return BendersProgram(blocks, 1, quick, lambda *_: None, start or sizes, is_rough=not start)

    relaxation = Relaxation(model, goals, sizes, _GAP, method)
    best, least, moved, effects = None, math.inf, False, {}
    for attempt in range(settings.sizing.start_rounds):
        effects = _curve_effects(relaxation, sizes)
        relaxation.set_effects(effects)
        box = relaxation.keep_mix(sizes, linearise=False) if attempt else {}
        box = {name: ends for name, ends in box.items() if sizes[name] or name not in relaxation.curves}
        task = relaxation.task(deadline, box)
        found = relaxation.solver.minimise(task)
        if found.sizes is None:
            break
        enough = found.value + _GAP * abs(found.value) / 4
        found = without_slivers(relaxation, task, found, enough, settings.sizing.sliver_trials)
        sizes = relaxation.buildable.of(found.sizes or {})
        moved = relaxation.follow_curves(sizes)
        value = _value_at(relaxation, sizes) if relaxation.curves else found.value
        _log.debug("typical days: %.6g at %s", value, sizes)
        if value < least or best is None:
            best, least = sizes, value
        if not moved or deadline.passed:
            break
    if best is None:
        return None
    if relaxation.follow_curves(best) or moved:
        effects = _curve_effects(relaxation, best)
        relaxation.set_effects(effects)
    return Start(best, relaxation.point, effects, relaxation, least)


def _as_one_block(case: CaseProgram) -> CaseProgram:
    """All but the sizes, the limits and the rules on sizes counts as one step."""
    program = case.program
    is_size = np.isin(np.arange(len(program.cost)), list(case.size_columns.values()))
    limits = [row for key, row in case.rows.items() if key.startswith("limits.")]
    shared_columns = is_size | (program.slack & np.isin(np.arange(len(is_size)), program.matrix[limits].indices))
    shared_rows = np.diff(program.matrix[:, np.flatnonzero(~is_size)].indptr) == 0
    shared_rows[limits] = True
    columns, rows = np.argsort(shared_columns, kind="stable"), np.argsort(shared_rows, kind="stable")
    steps = {"column_step": -shared_columns[columns].astype(int), "row_step": -shared_rows[rows].astype(int)}
    column_at, row_at = np.argsort(columns), np.argsort(rows)
    return replace(
        case,
        program=replace(program.part(columns, rows), constant=program.constant, **steps),
        size_columns={name: int(column_at[column]) for name, column in case.size_columns.items()},
        rows={key: int(row_at[row]) for key, row in case.rows.items() if shared_rows[row]},
    )


def _operation_program(form: ExtensiveForm, sizes: Mapping[str, float]) -> Program:
    """With these sizes fixed, and free of charge."""
    task = Task([], 0.0, Deadline(), {name: (size, size) for name, size in sizes.items()})
    return without_design_rules(form.program(task).program, range(len(form.names)))


def _value_at(relaxation: Relaxation, sizes: Mapping[str, float]) -> float:
    """With the curves read at these sizes, and with room for what that changes at the peak."""
    model, built = relaxation.model, {name: size for name, size in sizes.items() if size}
    form = model.at(relaxation.point | built, relaxation.goals)
    ample = {name: min(_AMPLE * size, model.study.design_variables[name].max) for name, size in sizes.items()}
    solver = Solver(_operation_program(form, ample))
    if not solver.try_solve():
        return math.inf
    value = solver.value / form.scale
    for investment in model.investments:
        if size := built.get(investment.name):
            value += float(np.sum(investment.at(size) * form.ownership_weights)) * ample[investment.name] / size
    return value


def _curve_effects(relaxation: Relaxation, sizes: Mapping[str, float]) -> dict[str, CurveEffect]:
    """What the operation would gain or lose if a size's curves were read elsewhere, for each unit of that size.

    By the envelope theorem, that is to first order the change of the Lagrangian at the present flows and duals.
    Without it, a plant would be sized as if it kept the tariff or the efficiency of its present size.
    """
    if not relaxation.curves:
        return {}
    model, point, ranges = relaxation.model, relaxation.point, relaxation.model.study.design_variables
    least = {name: _REFERENCE_SIZE * ranges[name].max for name in relaxation.curves}
    sizes = {name: min(_AMPLE * max(size, least.get(name, 0.0)), ranges[name].max) for name, size in sizes.items()}
    base = model.at(point, relaxation.goals)
    solver = Solver(_operation_program(base, sizes))
    if not solver.try_solve():
        return {}
    solution, duals = solver.solution, solver.row_duals / base.scale

    def lagrangian(form: ExtensiveForm) -> float | None:
        program = _operation_program(form, sizes)
        if program.matrix.shape != (len(duals), len(solution)):
            return None
        return float((program.cost * ~program.slack) @ solution / form.scale - duals @ (program.matrix @ solution))

    effects, at_point = {}, lagrangian(base)
    assert at_point is not None
    for name in relaxation.curves:
        low, high = max(ranges[name].least_built, least[name]), ranges[name].max
        jumps = [size for size in model.steering_breakpoints(name) if 0 < size < high]
        grid = {low, high, *np.clip(point[name] * _AROUND, low, high), *jumps, *(size * JUST_ABOVE for size in jumps)}
        rates = {}
        for size in sorted(grid):
            if (value := lagrangian(model.at(point | {name: size}, relaxation.goals))) is not None:
                rates[size] = (value - at_point) / sizes[name]
        effects[name] = CurveEffect(np.array(list(rates)), np.array(list(rates.values())), jumps)
    return effects
