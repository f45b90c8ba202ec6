"""The year of mean days, operated with full foresight: all that a control knows of the time beyond its window.

Its levels, its peaks and its use of the yearly limits are the targets, and its duals are the prices of leaving them.
The duals of the true year would be better, but they would tell the control the future.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...study import Study
from ...study.core.components import Storage
from ...study.core.values import Array
from ..compiler.formulation import Formulation
from ..compiler.indicators import Indices
from ..compiler.program import Layout, PrimalDual, Program
from ..compiler.scaling import power_unit
from ..compiler.stencil import Lagged, Stencil
from ..decomposition.aggregation import AggregatedProgram, is_long, relaxed_optimum
from ..dispatcher import steps_per_day
from ..model.objective import Objective, objective_of
from ..model.operation import SolverError, Steering
from ..model.parameters import Design
from ..model.variables import Quantity
from .sight import mean_days
from .yearly_limits import YearlyLimit, use_in_steps, use_range, yearly_limits


@dataclass(frozen=True)
class LimitOutlook:
    """Each array has an entry for each step and one more: the sum from that step to the end of the horizon."""

    limit: YearlyLimit
    expected: Array
    least: Array
    most: Array
    turnover: float
    """The whole year's use, with what raises it and what lowers it both counted as positive."""
    price: float
    """What one more unit of use costs later on. Negative where the lower side binds."""


@dataclass(frozen=True)
class Outlook:
    """Amounts are in the study's units, and prices in those of `objective`."""

    design: Design
    objective: Objective
    unit: float
    """The power that the solver counts as 1."""
    total: float
    """The steered sum of the year."""
    values: dict[Quantity, Array]
    worth: dict[str, Array]
    """For each storage that is built, what one more unit of content at the end of each step saves later on."""
    limits: list[LimitOutlook]


def built_storages(design: Design) -> dict[str, Storage]:
    plants = design.study.plants.items()
    return {name: plant for name, plant in plants if isinstance(plant, Storage) and design.capacity(name) > 0}


def outlook_of(true: Design, steering: Steering, formulation: Formulation) -> Outlook:
    study = replace(true.study, arrays=mean_days(true.study))
    design = replace(true, study=study, arrays=study.arrays)
    outlook = _operate(design, steering, formulation, lenient=False)
    if outlook is None:
        # Means of schedules need not fit each other, as from one month to the next. A guide may bend those rules.
        free = {"min_level": 0.0, "max_level": 1.0}
        storages = {name: storage.model_copy(update=free) for name, storage in built_storages(design).items()}
        study = replace(study, spec=study.spec.model_copy(update={"components": study.spec.components | storages}))
        outlook = _operate(replace(design, study=study), steering, Formulation(study), lenient=True)
    if outlook is None:
        raise SolverError("A year of mean days cannot be operated, so a control would have nothing to aim at.")
    return replace(outlook, design=design)


def _operate(design: Design, steering: Steering, formulation: Formulation, lenient: bool) -> Outlook | None:
    """`lenient` lets the study's own constraints be missed, as its balances always may."""
    study = design.study
    objective = objective_of(design, steering)
    unit = power_unit(design)
    layout = formulation.layout(design, objective.with_tie_breaks(), diagnose=lenient, unit=unit)
    program = layout.program()
    runs = _runs_of_days(study) if is_long(program, steps_per_day(study)) else None
    optimum = _optimum(program, steps_per_day(study), runs)
    if optimum is None:
        return None
    values = layout.values(program, optimum.solution)
    if runs is not None:
        for name in built_storages(design):
            content = Quantity("content", name)
            values[content] = _spread_over_runs(values[content], runs, steps_per_day(study))
    stencil = formulation.model.stencil(design)
    worth = {name: _content_worth(layout, optimum.duals, name) for name in built_storages(design)}
    limits = [
        _limit_outlook(stencil, limit, values, float(optimum.duals[layout.rows_of(limit.key)[0]]))
        for limit in yearly_limits(stencil, design)
    ]
    total = objective.value(values) * objective.scale
    return Outlook(design, objective, unit, total, values, worth, limits)


def _runs_of_days(study: Study) -> Indices:
    """For each step, the number of its half month. The first and the last day stand alone, as their rules differ."""
    per_day = steps_per_day(study)
    days = np.arange(study.spec.time.steps) // per_day
    noons = np.minimum(np.arange(days[-1] + 1) * per_day + per_day // 2, len(days) - 1)
    dates = study.index[noons].to_series().dt
    half_month = 2 * dates.month.to_numpy() + (dates.day.to_numpy() > 15)
    begins = np.diff(half_month, prepend=half_month[0]) != 0
    begins[1:2] = True
    begins[-1] = len(begins) > 1
    return np.cumsum(begins)[days]


def _optimum(program: Program, per_day: int, runs: Indices | None) -> PrimalDual | None:
    """The days of a run are equal, so they are operated equally, in an LP that has one day for each run.

    Summed over a run, the storage balances say that the content gains in the run what it gains in all of its days.
    So that LP links its days as typical days are linked, and its contents are those of each run's last day.
    """
    if runs is None:
        return relaxed_optimum(program, per_day)
    aggregated = AggregatedProgram(program, runs * per_day + np.arange(len(runs)) % per_day)
    optimum = relaxed_optimum(aggregated.program, 1)
    return optimum and aggregated.disaggregated(optimum)


def _spread_over_runs(content: Array, runs: Indices, per_day: int) -> Array:
    """From the content of each run's last day to that of all its days."""
    lengths = np.bincount(runs)
    lasts = np.cumsum(lengths) - 1
    gains = np.diff(content[lasts], prepend=content[lasts[0]])
    days_to_go = (lasts[runs] - np.arange(len(runs))) // per_day
    return np.maximum(content - (gains * per_day / lengths)[runs] * days_to_go, 0.0)


def _content_worth(layout: Layout, duals: Array, name: str) -> Array:
    """The content of a step enters the rows of the next one, whose duals price it."""
    before = Lagged(Quantity("content", name), 1)
    worth = np.zeros(layout.steps)
    for key in layout.step_rows:
        factor = layout.stencil.rows[key].terms.get(before)
        if factor is not None:
            worth += factor * duals[layout.rows_of(key)]
    return np.roll(worth, -1)


def _limit_outlook(stencil: Stencil, limit: YearlyLimit, values: dict[Quantity, Array], dual: float) -> LimitOutlook:
    use = use_in_steps(stencil, limit, values)
    least, most = use_range(stencil, limit)
    return LimitOutlook(limit, _ahead(use), _ahead(least), _ahead(most), float(np.abs(use).sum()), -dual * limit.unit)


def _ahead(per_step: Array) -> Array:
    return np.append(np.cumsum(per_step[::-1])[::-1], 0.0)
