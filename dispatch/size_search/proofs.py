"""Bounds and proofs of infeasibility that hold for all sizes, where one solve of the relaxation gives none."""

import heapq
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from ...study import InputError, Study
from ...study.core.values import Array
from ..case_operations import in_case
from ..dispatcher import steps_per_day
from ..model.infeasibility import certain_shortfalls
from ..model.operation import Shortfall, SolverError
from ..model.parameters import Design
from ..sizing.extensive_form import ExtensiveForm, Proposal
from ..sizing.investment_cost import JUST_ABOVE
from ..sizing.size_ranges import NARROWED_RANGE, largest_size, usual_size, without_huge_numbers
from ..sizing.sizing_model import SizingModel, without_minimum_loads
from ..sizing.steering_curves import Box, steering_while_unbuilt
from ..solver.highs import Deadline
from ..solver.integer import solve_milp
from .candidates import Candidates
from .conflicts import conflicting_size_rules
from .relaxation import Relaxation

MOST_NODES = 5000
"""Of branch and bound with on/off decisions. Counting nodes keeps a result independent of the machine's load."""
_RATE_SHARE = 0.99  # of each size's least rate goes into the LP. The rest grows with the size, and so rules it out
_CURVE_EFFORT = 60_000  # a case's rows times the nodes, for branch and bound on curves: a few seconds
_FEWEST_CURVE_NODES = 8  # with fewer, the bound would be too weak to be worth the time
_BARELY_BUILT = 1e-6  # of a range, or of the peak demand: the least size that stands out from the solver's noise


def unavoidable_shortfalls(relaxation: Relaxation, deadline: Deadline) -> list[Shortfall]:
    """What the nearest design misses, if it is proven that every design misses something."""
    if relaxation.solver.is_decomposed and not relaxation.curves:
        certain = []
        for case in relaxation.model.study.cases:
            largest = {name: largest_size(size) for name, size in case.study.design_variables.items()}
            certain += [in_case(case, each) for each in certain_shortfalls(Design.of(case.study, largest))]
        if certain:
            return certain
    if (form := _for_all_sizes(relaxation.model, relaxation)) is None:
        return []
    solver = relaxation.solver if form is relaxation.solver.form else relaxation.method(form, None)
    task = relaxation.task(deadline)
    return solver.least_shortfall(task) or conflicting_size_rules(form, task)


def fails_on_days(exact: Relaxation, days_by_case: Sequence[Sequence[int]], deadline: Deadline) -> bool:
    """Whether no sizes can operate these days, whatever the rest of the horizon hands them."""
    if not any(days_by_case) or (form := _for_all_sizes(exact.model, exact)) is None:
        return False
    sizing, day = form.program(exact.task(deadline)), steps_per_day(exact.model.study)
    program, steps = sizing.program, []
    for days, first_step in zip(days_by_case, form.stack.first_steps, strict=True):
        steps += [first_step + number * day + step for number in days for step in range(day)]
    stepwise = np.diff(program.matrix[:, np.flatnonzero(program.column_step >= 0)].indptr) > 0
    rows = np.flatnonzero(np.isin(program.row_step, steps) | ~stepwise)
    seen = program.column_step[program.matrix[rows].indices]
    columns = np.flatnonzero(np.isin(program.column_step, seen) | (program.column_step < 0))
    window = replace(program.without_slack().part(columns, rows), cost=np.zeros(len(columns)))
    return solve_milp(window, deadline, integers=sizing.integer[columns], mip_max_nodes=MOST_NODES).bound == math.inf


def bound_beyond(study: Study, maxima: Mapping[str, float], within: Relaxation, deadline: Deadline) -> float:
    """A bound on all designs of which some size exceeds its narrowed maximum.

    The LP charges each size by a line under its curve, and has no big-M. A design's value is at least that LP's,
    plus what the curve of its large size lies above the line.
    """
    model = SizingModel(without_minimum_loads(study), rescaled=True)
    if (form := _for_all_sizes(model, within)) is None:
        return -math.inf
    huge = NARROWED_RANGE * max(maxima.values()) / form.unit
    plain = form.with_cases([replace(case, program=without_huge_numbers(case.program, huge)) for case in form.cases])
    steered, _ = within.goals.objective[0]
    weights = np.array([case.ownership_weights for case in form.cases])
    usual_rates = {each.name: each.least_rates() for each in model.investments}

    def charged(rates: Array) -> Array:
        return rates - (1 - _RATE_SHARE) * np.abs(rates)

    def least_value(rates: Mapping[str, Array]) -> float:
        prices = [(each, charged(rates[each.name])) for each in model.investments]
        try:
            return within.method(plain, None).minimise(replace(within.task(deadline), prices=prices)).bound
        except (InputError, SolverError):  # unbounded without its big-Ms, or too badly scaled
            return -math.inf

    bounds, usual_value = [], None
    for investment in (each for each in model.investments if each.name in maxima):
        name = investment.name
        rates = investment.least_rates(beyond=maxima[name])
        if np.allclose(rates, usual_rates[name], rtol=1 - _RATE_SHARE):
            rates = usual_rates[name]
            value = usual_value = least_value(usual_rates) if usual_value is None else usual_value
        else:  # a price that rises with the size, so that a large one has a steeper line under it
            value = least_value(usual_rates | {name: rates})
        by_scenario = steered.periods @ investment.least_beyond(maxima[name], charged(rates), weights)
        # Any scenario may be the one that a risk measure counts.
        excess = steered.probabilities @ by_scenario if steered.over == "mean" else by_scenario.min()
        bounds.append(value + float(excess))
    return min(bounds)


def bound_over_curves(relaxation: Relaxation, candidates: Candidates, most_nodes: int, deadline: Deadline) -> float:
    """Spatial branch and bound on the sizes whose curves steer the operation. Each node's sizes are a candidate too."""
    model, order = relaxation.model, count()
    nodes = min(_CURVE_EFFORT // max(relaxation.solver.form.rows_per_case, 1), most_nodes)
    if relaxation.solver.is_decomposed or nodes < _FEWEST_CURVE_NODES:
        return -math.inf
    relaxation.set_effects({})  # mere estimates, and of what each box's own model already counts
    whole = _whole_box(model, relaxation)
    waiting: list[tuple[float, int, Box]] = [(-math.inf, next(order), whole)]
    settled = math.inf
    for _ in range(nodes):
        if not waiting or deadline.passed or candidates.is_within(relaxation.gap, of_bound=waiting[0][0]):
            break
        bound, _, box = heapq.heappop(waiting)
        found = Proposal({name: high for name, (_, high) in box.items()}, -math.inf, -math.inf)
        # A wide box may have no relaxation, or one that turns energy into more of it. Its parts may still have one.
        if (form := model.over(box, relaxation.goals)) is not None:
            with suppress(InputError):
                found = relaxation.method(form, None).minimise(relaxation.task(deadline, box))
        bound, parts = max(bound, found.bound), []
        if found.sizes and found.value > -math.inf and bound < candidates.value:
            sizes = relaxation.buildable.of(found.sizes)
            candidates.offer(sizes, found.planned, all_margins=candidates.best is None or len(waiting) < 2)
            parts = _split(model, box, whole, sizes)
            if relaxation.refine(sizes, found.value) and not parts:
                parts = [box]
        elif found.sizes and found.value == -math.inf:
            parts = _split(model, box, whole, found.sizes)
        for part in parts:
            heapq.heappush(waiting, (bound, next(order), part))
        settled = settled if parts else min(settled, bound)
    return min([settled, *(node[0] for node in waiting)])


def _whole_box(model: SizingModel, relaxation: Relaxation) -> dict[str, tuple[float, float]]:
    ranges = model.study.design_variables
    return {name: (ranges[name].min, largest_size(ranges[name])) for name in relaxation.curves}


def _for_all_sizes(model: SizingModel, relaxation: Relaxation) -> ExtensiveForm | None:
    if relaxation.curves:
        return model.over(_whole_box(model, relaxation), relaxation.goals)
    if model is relaxation.model:
        return relaxation.solver.form
    return model.at(relaxation.point, relaxation.goals)


def _split(model: SizingModel, box: Box, whole: Box, sizes: Mapping[str, float]) -> list[Box]:
    """Halves the widest interval of a plant in use, at a breakpoint of its curves if it holds one."""
    study = model.study
    built = {name for case in study.cases for name in steering_while_unbuilt(case.study)}
    built |= {name for name in box if sizes[name]}
    in_use = [name for name, (low, high) in box.items() if name in built and high > low * JUST_ABOVE**2]
    if not in_use:
        return []
    name = max(in_use, key=lambda name: (box[name][1] - box[name][0]) / whole[name][1])
    (low, high), allowed = box[name], study.design_variables[name]
    breakpoints = [size for size in model.steering_breakpoints(name) if low <= size < high]
    middle = min(breakpoints, key=lambda size: abs(size - sizes[name]), default=(low + high) / 2)
    if low == 0 and sizes[name] == 0 and not study.plants[name].existing:
        middle = 0.0  # only a plant that is built has variables
    parts = [(low, middle), (middle * JUST_ABOVE or _BARELY_BUILT * min(high, usual_size(study)), high)]
    if choices := allowed.choices:
        inside = [[size for size in (0.0, *choices) if start <= size <= end] for start, end in parts]
        parts = [(each[0], each[-1]) for each in inside if each]
    return [{**box, name: part} for part in parts]
