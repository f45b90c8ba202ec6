"""Solves the extensive form by Benders decomposition over scenarios and blocks: the multi-cut L-shaped method.

Each scenario keeps the blocks of a deterministic solve. Their masters are stacked on shared sizes, as whole scenarios
are in the extensive form, so a scenario's KPI is the sum of its blocks' values and the measures need nothing new. Each
measure rises with these values and no cut lies above one, so the master's optimum is still a bound. Another KPI that is
limited is shared out among the blocks, like any yearly limit.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ...study import Study
from ...study.core.kpi_table import measure_of
from ...study.core.values import Array
from ...study.uncertainty.measures import risk_weights
from ..benders.iteration import Benders
from ..benders.subproblems import Subproblems
from ..compiler.indicators import Indices
from ..compiler.program import Program
from ..decomposition.aggregation import rough_estimate
from ..dispatcher import steps_per_day
from ..settings import SolverSettings
from ..sizing.problem import Sizing
from ..solver.highs import Deadline
from .extensive_form import ExtensiveForm, Goal, Proposal
from .first_stage import FirstStage
from .joint_subproblems import JointSubproblems, RiskMaster
from .scenario_program import Expression, ScenarioProgram, scenario_program

_PENALTY = 30.0  # per cent of the objective for each per cent by which a limit is passed: more than one is worth
_POLISH = 0.3  # of the gap, which a leaner design may use up
_LEAN_GAP = 0.025  # of the investment, which only breaks a tie
_SLIVER, _FULL = 0.02, 0.995  # of its range: beyond these, a size is tried at the range's end


class DecomposedScenarios:
    """Has the methods of `WholeScenarios`. Its cuts are kept from one solve to the next."""

    def __init__(
        self,
        study: Study,
        sizings: Sequence[Sizing],
        first_stage: FirstStage,
        goal: Goal,
        start: Mapping[str, float],
        settings: SolverSettings,
        progress: Callable[[float, float], None],
    ) -> None:
        """`sizings` minimise the goal's KPI, and hold `investment` and its other KPIs as rows. `start` is of sizes."""
        self._study, self._first_stage, self._settings, self._progress = study, first_stage, settings.sizing, progress
        self._kpi = measure_of(next(iter(goal.minimise))).kpi
        # A scenario that counts for nothing has only to be feasible. Its blocks then price their slack alone.
        counts = any(measure_of(name) == (self._kpi, "worst", None) for name in goal.names)
        self._weightless = [not (weight or counts) for weight in study.weights.values()]
        self._blocks, self._masters, starts = [], [], []
        for member, sizing, weightless in zip(study.scenarios.values(), sizings, self._weightless, strict=True):
            program, day = sizing.program, steps_per_day(member)
            program = replace(program, cost=program.cost * program.slack, constant=0.0) if weightless else program
            columns = np.array([sizing.size_columns[name] for name in first_stage.names], np.intp)
            guess = _guess(
                sizing.within({name: (start[name], start[name]) for name in first_stage.names}), day, settings
            )
            blocks = Subproblems(program, columns, guess, day, sizing.step_cost, settings)
            self._blocks.append(blocks)
            self._masters.append(self._master_of(sizing, blocks, columns, goal))
            starts.append(blocks.linking(guess))
        self._scales = np.array([sizing.scale for sizing in sizings])
        self._joint = JointSubproblems(self._blocks, self._form(goal).places)
        self._point, self._distrusted = self._joint.joined(starts), np.array(self._weightless)
        self._values = np.array([blocks.turnover for blocks in self._blocks]) / self._scales
        self._penalty, self.has_integers = _PENALTY, False

    def minimise(self, goal: Goal, gap: float, deadline: Deadline) -> Proposal:
        return self._solve(goal, gap, deadline, self._penalty)

    def polished(self, goal: Goal, found: Proposal, gap: float, deadline: Deadline) -> Proposal:
        """A point inside a region holds a little of everything, and more than it needs of what costs nothing."""
        (name,), effort, penalty = goal.minimise, self._settings.iterations_per_trial, self._penalty
        enough = min(found.value, found.bound + gap * abs(found.value)) + _POLISH * gap * abs(found.value)
        if not {"cost", "investment"} & {measure_of(each).kpi for each in goal.names}:
            goal = Goal({"investment": 1.0}, {**goal.limits, name: min(enough, goal.limits.get(name, math.inf))})
            gap, penalty = _LEAN_GAP, max(1 / gap, penalty)
            if (lean := self._solve(goal, gap, deadline, penalty, {}, iterations=4 * effort)).sizes is None:
                return found
            found, enough = lean._replace(value=found.value, bound=found.bound), lean.value * (1 + gap)
        ranges, sizes = self._study.design_variables, found.sizes or {}
        ends = {
            name: 0.0 for name, size in sizes.items() if ranges[name].min == 0 and size < _SLIVER * ranges[name].max
        }
        ends |= {name: ranges[name].max for name, size in sizes.items() if size > _FULL * ranges[name].max}
        while any(sizes[name] != end for name, end in ends.items()):
            at_ends = self._solve(goal, gap, deadline, penalty, ends, enough, effort)
            if at_ends.value <= enough:
                return at_ends._replace(value=found.value, bound=found.bound)
            del ends[max(ends, key=lambda name: abs(sizes[name] - ends[name]) / ranges[name].max)]
        return found

    def distrust(self, scenarios: Sequence[int]) -> bool:
        """Outside the tail, missed targets cost the objective nothing. From now on they count in these scenarios."""
        self._distrusted[list(scenarios)] = True
        self._penalty *= 4
        for at in scenarios:
            self._blocks[at].raise_prices(of_coupling=True, of_slack=True)
        return True

    def _solve(
        self,
        goal: Goal,
        gap: float,
        deadline: Deadline,
        penalty: float,
        held: Mapping[str, float] | None = None,
        enough: float = -math.inf,
        iterations: int | None = None,
    ) -> Proposal:
        """With `held`, which are sizes to keep as they are, it is a trial: it shows no progress and proves nothing."""
        form, (name,) = self._form(goal), goal.minimise
        usual = float(self._values.max()) if measure_of(name).kpi == self._kpi else self._usual_investment(form)
        # Cuts know the minimised KPI from below only, so a point can pass a limit on it. That is priced, exactly.
        soft = {name: most for name, most in goal.limits.items() if measure_of(name).kpi == self._kpi}
        penalties = {name: penalty * usual / (abs(most) or self._values.max() or 1.0) for name, most in soft.items()}
        program, scale = form.program(goal, penalties)
        program = self._held(program, held or {})
        feasibility = self._feasibility_costs(form, len(program.cost), scale)

        def true_value(point: Array) -> float:
            passed = sum(penalties[each] * max(form.measured(point, each) - most, 0.0) for each, most in soft.items())
            return scale * (form.measured(point, name) + passed) + float(feasibility @ point)

        master = RiskMaster.of(replace(program, cost=program.cost + feasibility), true_value)
        shares = risk_weights(self._study, measure_of(name).over, self._values)
        self._joint.count_in(scale * np.maximum(shares, self._distrusted / len(shares)) / self._scales)
        integer = np.pad(form.integer, (0, len(program.cost) - len(form.integer)))
        self.has_integers = bool(integer.any())

        def progress(value: float, bound: float) -> None:
            self._progress(*((value / scale, bound / scale) if held is None else (math.inf, -math.inf)))

        benders = Benders(cast(Subproblems, self._joint), master, integer, gap, deadline, self._settings, progress)
        cutoff = enough if enough > -math.inf else math.inf
        benders.solve(self._point, enough=scale * enough, cutoff=scale * cutoff, iterations=iterations)
        if (best := benders.best) is None or (held is not None and best.uses_slack):
            return form.proposal(None, math.inf, benders.bound / scale)
        self._point = best.point[: self._joint.size]
        self._values = np.abs(form.values(best.point, self._kpi))
        return form.proposal(best.point, best.value / scale, benders.bound / scale)

    def _form(self, goal: Goal) -> ExtensiveForm:
        return ExtensiveForm(self._study, self._masters, self._first_stage, [self._kpi, *goal.names])

    def _master_of(self, sizing: Sizing, blocks: Subproblems, columns: Indices, goal: Goal) -> ScenarioProgram:
        free, master = self._first_stage.names, blocks.master
        on_master = replace(
            sizing,
            program=master,
            size_columns=dict(zip(free, blocks.master_columns(columns).tolist(), strict=True)),
            rows={key: blocks.master_row(row) for key, row in sizing.rows.items()},
        )
        found = scenario_program(on_master, row_kpis(goal), free)
        own = Expression(master.cost * ~master.slack / sizing.scale, master.constant / sizing.scale)
        return replace(found, kpis={**found.kpis, self._kpi: own}, block_values=blocks.count)

    def _held(self, program: Program, sizes: Mapping[str, float]) -> Program:
        lower, upper, columns = program.lower.copy(), program.upper.copy(), [*map(self._first_stage.names.index, sizes)]
        lower[columns] = upper[columns] = list(sizes.values())
        return replace(program, lower=lower, upper=upper)

    def _feasibility_costs(self, form: ExtensiveForm, width: int, scale: float) -> Array:
        """The slack of weightless scenarios. No true design has any, so the bound holds."""
        costs = np.zeros(width)
        for at in np.flatnonzero(self._weightless):
            costs[form.places[at]] += scale * self._masters[at].kpis[self._kpi].factors / len(self._masters)
        return costs

    def _usual_investment(self, form: ExtensiveForm) -> float:
        factors = form.measures["investment"].factors
        return self._first_stage.investment_at(self._point[form.sizes]) or float(np.abs(factors).max()) or 1.0


def row_kpis(goal: Goal) -> list[str]:
    """The KPIs that a decomposed solve needs as rows: all but the one that its blocks minimise."""
    minimised = measure_of(next(iter(goal.minimise))).kpi
    return [
        kpi
        for kpi in dict.fromkeys(["investment", *(measure_of(name).kpi for name in goal.limits)])
        if kpi != minimised
    ]


def _guess(sizing: Sizing, day: int, settings: SolverSettings) -> Array:
    """A rough operation of fixed sizes, with the KPIs' rows left free."""
    program, rows = sizing.program, [row for key, row in sizing.rows.items() if key.startswith("limits.")]
    upper = program.row_upper.copy()
    upper[rows] = math.inf
    estimate = rough_estimate(replace(program, row_upper=upper), day, settings)
    return np.clip(0.0, program.lower, program.upper) if estimate is None else estimate.solution
