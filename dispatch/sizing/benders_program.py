"""Solves an extensive form by Benders decomposition, again and again, with its cuts kept.

Each case is split into blocks and a master. The masters then take the cases' places in the extensive form, so a case's
steered sum is the sum of its blocks' values. Every measure rises with these values, and no cut lies above one, so the
optimum of the joint master is a bound. A KPI that is limited is shared out among the blocks, like any yearly limit.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace

import numpy as np

from ...study.core.values import Array
from ..benders.iteration import Benders
from ..benders.joint_subproblems import JointSubproblems
from ..benders.subproblems import Subproblems
from ..benders.variable_bounds import VariableBounds
from ..compiler.program import PrimalDual
from ..decomposition.aggregation import AGGREGATED_STEPS_PER_DAY, aggregated_estimate, roughly_aggregated
from ..model.operation import FEASIBILITY, Shortfall
from ..settings import SolverSettings
from ..solver.highs import Solver
from .extensive_form import ExtensiveForm, Proposal, SizingProgram, Task
from .goal import STEERED
from .problem import CaseProgram, without_design_rules

Progress = Callable[[float, float], None]
"""Is told the best value and the bound after each pass over the horizon. They are infinite where they prove nothing."""

_MOST_EXTREME_STEPS = 40  # for one end of a size's range among the alternatives
_ITERATIONS_PER_EXTREME_STEP = 3  # the first cut of each mostly prices storage levels that no longer fit the sizes
_SHORTFALL_GAP = 0.3  # of the least shortfall, of which only the sign is a proof


class BendersProgram:
    """A `SizingSolver` for long horizons. It relaxes the on/off decisions of the operation."""

    is_decomposed = True

    def __init__(
        self,
        form: ExtensiveForm,
        day: int,
        settings: SolverSettings,
        progress: Progress,
        start: Mapping[str, float] | None = None,
        is_rough: bool = False,
    ) -> None:
        """`start` holds sizes to begin with. They choose the first integers, unless they are only a rough guess."""
        self.form, self._day, self._settings, self._progress = form, day, settings, progress
        self._start, self._is_rough = start, is_rough or start is None
        self._subproblems: JointSubproblems | None = None
        self._master = form
        self._linking = np.empty(0)
        """The best point so far, from which the next solve starts."""
        self._case_values = np.empty(0)
        self._insisted = form.goals.is_weightless

    def minimise(self, task: Task) -> Proposal:
        master, scale = self._master_program(task), self.form.scale
        benders = self._benders(task, master, lambda value, bound: self._progress(value / scale, bound / scale))
        benders.bound = task.known_bound * scale
        benders.solve(self._linking, is_rough=self._is_rough)
        self._is_rough = False
        return self._proposal(benders, master)

    def improve(self, task: Task, enough: float) -> Proposal:
        master = self._master_program(task)
        benders = self._benders(task, master)
        benders.adjust(self._linking, enough * self.form.scale, self._settings.sizing.iterations_per_trial)
        return self._proposal(benders, master, enough)._replace(bound=math.inf if benders.is_refuted else -math.inf)

    def tilted(self, task: Task, rates: Mapping[str, float], enough: float) -> Proposal:
        """A few iterations with these further rates on the sizes. The value that comes back is without them."""
        master = self._master_program(task)
        benders = self._benders(task, master.with_costs(self.form.scale * master.on_sizes(rates)))
        benders.solve(self._linking, iterations=self._settings.sizing.iterations_per_trial)
        return self._proposal(benders, master, enough)._replace(bound=-math.inf)

    def extreme(self, task: Task, direction: Mapping[str, float], budget: float, tolerance: float) -> Proposal:
        """Newton's method from outside. The cuts say how far the sum can go within the budget less the tolerance.

        The best design that goes so far is either within the budget, or its cuts rule that sum out.
        """
        master, scale = self._master_program(task), self.form.scale
        factors, outer, start = master.on_sizes(direction), -math.inf, self._linking
        for _ in range(_MOST_EXTREME_STEPS):
            found = self._benders(task, master).lowest_along(factors, (budget - tolerance) * scale)
            outer = max(outer, found.bound)
            if found.solution is None or task.deadline.passed:
                break
            benders = self._benders(task, master.with_row(factors, float(factors @ found.solution)))
            benders.solve(start, enough=budget * scale, iterations=_ITERATIONS_PER_EXTREME_STEP)
            if (best := benders.best) is None:
                break
            if best.is_feasible and best.value <= budget * scale:
                return master.proposal(best.point, outer)
            start = best.point[: len(start)]
        return Proposal(None, math.inf, outer)

    def least_shortfall(self, task: Task) -> list[Shortfall] | None:
        """Benders on the slack alone. A bound above zero proves that every solution needs some."""
        goals = copy(self.form.goals)
        goals.objective = []
        form = ExtensiveForm(goals, [_only_slack(case) for case in self.form.cases], self.form.names)
        solver = BendersProgram(form, self._day, self._settings, self._silently, self._start)
        found = solver.minimise(replace(task, gap=_SHORTFALL_GAP))
        noise = 10 * FEASIBILITY * sum(case.step_cost for case in form.cases)
        if found.sizes is None or found.bound * form.scale <= noise:
            return None
        subproblems, shortfalls = solver._prepared(task), []
        for number, (case, blocks) in enumerate(zip(form.cases, subproblems.parts, strict=True)):
            shortfalls += case.shortfalls(blocks.solution(subproblems.of_case(solver._linking, number)))
        return shortfalls

    def insist_on(self, cases: Sequence[int]) -> bool:
        """Outside the tail of a risk measure, missed targets cost the objective nothing. Now they count in these."""
        if self._subproblems is None:
            return False
        overlooked = [case for case in cases if self._violation_weights()[case] == 0]
        for case in overlooked:
            self._insisted[case] = True
            self._subproblems.parts[case].raise_prices(of_coupling=True, of_slack=True)
        return bool(overlooked)

    def _silently(self, value: float, bound: float) -> None:
        self._progress(math.inf, -math.inf)

    def _master_program(self, task: Task) -> SizingProgram:
        """Blocks may miss their shares, so the master needs no slack of its own."""
        subproblems = self._prepared(task)
        subproblems.violation_weights = self._violation_weights()
        return self._master.program(task).without_slack()

    def _violation_weights(self) -> Array:
        form = self.form
        weights = np.where(self._insisted, [form.penalty_factor(case) for case in range(len(form.cases))], 0.0)
        for aggregate, _ in form.goals.objective[:1]:
            counted = aggregate.weights_at(self._case_values) * form.scale / [case.scale for case in form.cases]
            weights = np.maximum(weights, counted)
        return weights

    def _benders(self, task: Task, master: SizingProgram, progress: Progress | None = None) -> Benders:
        return Benders(
            self._prepared(task),
            master.program,
            master.charges.integers,
            master.value,
            task.gap,
            task.deadline,
            self._settings.sizing,
            progress or self._silently,
        )

    def _proposal(self, benders: Benders, master: SizingProgram, enough: float = math.inf) -> Proposal:
        best, bound = benders.best, benders.bound / self.form.scale
        if best is None:
            return Proposal(None, math.inf, bound)
        found = master.proposal(best.point, bound, best.is_feasible)
        if enough < math.inf and (found.value > enough or not best.is_feasible):
            return Proposal(None, math.inf, bound)
        self._linking, self._start = best.point[: len(self._linking)], found.sizes
        self._case_values = master.kpis(best.point)[STEERED]
        return found

    def _prepared(self, task: Task) -> JointSubproblems:
        if self._subproblems is None:
            form, parts, masters, starts = self.form, [], [], []
            for case, guess in zip(form.cases, self._guesses(task), strict=True):
                sizes = np.array(list(case.size_columns.values()), np.intp)
                blocks = Subproblems(case.program, sizes, guess, self._day, case.step_cost, self._settings)
                parts.append(blocks)
                masters.append(_as_master(case, blocks))
                starts.append(blocks.linking(guess))
            self._master = form.with_cases(masters)
            factors = np.array([form.penalty_factor(case) for case in range(len(parts))])
            self._subproblems = JointSubproblems(parts, self._master.stack.places, factors)
            self._linking = self._subproblems.joined(starts)
            self._case_values = np.array([blocks.turnover for blocks in parts]) / [case.scale for case in form.cases]
        return self._subproblems

    def _guesses(self, task: Task) -> list[Array]:
        """For each case, the start's operation on merged steps. Without a start, sizes and operation on merged days."""
        cases = self.form.cases
        if self._start is None:
            guesses = self._rough_optimum(task)
        else:
            with ThreadPoolExecutor(self._settings.sizing.threads) as pool:
                guesses = list(pool.map(self._operation_of_start, cases))
        nothing = [np.clip(0.0, case.program.lower, case.program.upper) for case in cases]
        return [idle if guess is None else guess for guess, idle in zip(guesses, nothing, strict=True)]

    def _operation_of_start(self, case: CaseProgram) -> Array | None:
        assert self._start is not None
        program, columns = case.program, list(case.size_columns.values())
        variable_bounds = VariableBounds(program, np.isin(np.arange(len(program.cost)), columns))
        sizes = np.array([self._start[name] for name in case.size_columns]) / case.unit
        lower, upper, *_ = variable_bounds.at(sizes)
        lower[columns] = upper[columns] = sizes
        operated = without_design_rules(replace(variable_bounds.rest, lower=lower, upper=upper), columns)
        estimate = aggregated_estimate(operated, self._day, AGGREGATED_STEPS_PER_DAY, self._settings)
        return None if estimate is None else estimate.solution

    def _rough_optimum(self, task: Task) -> list[Array | None]:
        cases = self.form.cases
        aggregated = [roughly_aggregated(case.program, self._day, self._settings) for case in cases]
        coarse_cases = []
        for case, coarse in zip(cases, aggregated, strict=True):
            size_columns = {name: coarse.column_of(column) for name, column in case.size_columns.items()}
            rows = {key: coarse.row_of(row) for key, row in case.rows.items()}
            coarse_cases.append(replace(case, program=coarse.program, size_columns=size_columns, rows=rows))
        form = self.form.with_cases(coarse_cases)
        solver = Solver(form.program(task).program)
        if not solver.solve():
            return [None] * len(cases)
        solution = solver.solution
        return [
            coarse.disaggregated(PrimalDual(solution[place], np.zeros(len(coarse.program.row_lower)))).solution
            for coarse, place in zip(aggregated, form.stack.places, strict=True)
        ]


def _as_master(case: CaseProgram, blocks: Subproblems) -> CaseProgram:
    sizes = blocks.master_columns(np.array(list(case.size_columns.values()), np.intp))
    return replace(
        case,
        program=blocks.master,
        size_columns=dict(zip(case.size_columns, sizes.tolist(), strict=True)),
        rows={key: blocks.master_row(row) for key, row in case.rows.items()},
        block_count=blocks.count,
        value_unit=blocks.unit,
    )


def _only_slack(case: CaseProgram) -> CaseProgram:
    """Its slack becomes ordinary columns, and the only ones that cost anything."""
    program = case.program
    cost = program.cost * program.slack
    # Missing a target must not be cheaper than the slack that is to blame.
    cost *= case.step_cost / (10 * (np.median(cost[program.slack]) if program.slack.any() else 1.0))
    missing = replace(program, cost=cost, constant=0.0, slack=np.zeros_like(program.slack))
    return replace(case, program=missing, scale=1.0)
