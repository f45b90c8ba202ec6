"""Operates proposed sizes in every scenario on the true model, and keeps the best design."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ...study import Study
from ...study.core.components import Storage
from ...study.core.kpi_table import measure_of
from ...study.core.values import Array
from ...study.uncertainty.measures import over_scenarios
from ..dispatcher import Dispatcher
from ..model.infeasibility import design_violations
from ..model.operation import InfeasibleError, Operation, SolverError, Steering
from ..model.parameters import Design
from ..settings import SolverSettings
from ..sizing.goal import investment_of
from ..sizing.size_ranges import BuildableSizes
from ..solver.highs import Deadline
from .extensive_form import Goal
from .recourse import Operator, Recourse, Score, operate_scenarios

_ROUNDING = 1e-7  # of a limit, which the solver's tolerances may pass it by
_LEAST_SECONDS = 1.0  # for an operation after the deadline, without which the sizes would be of no use


class RiskCandidates:
    def __init__(
        self, study: Study, goal: Goal, score: Score, gap: float, deadline: Deadline, settings: SolverSettings
    ) -> None:
        """`gap` is that of each operation."""
        self._study, self._goal, self._score, self._gap, self._deadline = study, goal, score, gap, deadline
        shared = settings.shared_by(len(study.scenarios))
        self._dispatchers = {name: Dispatcher(member, shared) for name, member in study.scenarios.items()}
        self._margins, self.buildable = settings.sizing.margins, BuildableSizes(study, settings.sizing)
        (self._name,) = goal.minimise
        self.shares: Mapping[str, float] = {}
        """Lower limits on the two shares, to be kept in each scenario."""
        self.best: Recourse | None = None
        self.value = math.inf
        self.failed: list[int] = []
        """The scenarios in which the last design could not be operated."""
        self.refusal = ""
        """Why not."""

    def offer(
        self, sizes: Mapping[str, float], planned: Mapping[str, Array], generous: bool = False, allowance: float = 0.0
    ) -> bool:
        """Returns whether the sizes, or slightly larger ones, keep every rule and limit.

        Args:
            sizes: Of the free design variables.
            planned: KPIs that the relaxation gives them in each scenario. Limits are shared out by these.
            generous: Whether to try the larger margins too.
            allowance: The design replaces the best one unless it is worse by more than this.
        """
        budgets = self._budgets(planned)
        for enlarged in self._enlargements(self.buildable.of(sizes), generous):
            if recourse := self._operated(enlarged, budgets):
                if not self._keeps_limits(recourse):
                    recourse = self._held_to_its_limit(recourse, enlarged, planned)
                if not recourse:
                    return False
                if (value := self.measure(recourse, self._name)) <= self.value + allowance:
                    self.best, self.value = recourse, value
                return True
            if self._deadline.passed and self.best is not None:
                break
        return False

    def measure(self, recourse: Recourse, name: str) -> float:
        kpi, measure, _ = measure_of(name)
        operations = recourse.operations.values()
        values = [investment_of(each.design) if kpi == "investment" else self._score(each)[kpi] for each in operations]
        return over_scenarios(self._study, measure, values)

    def _held_to_its_limit(
        self, loose: Recourse, sizes: Mapping[str, float], planned: Mapping[str, Array]
    ) -> Recourse | None:
        """Operates the sizes again with a budget for the minimised KPI too, if its gap is why it passed a limit."""
        kpi = measure_of(self._name).kpi
        if kpi not in planned or loose.gap is None:
            return None
        limits = [
            (self.measure(loose, name), most) for name, most in self._goal.limits.items() if measure_of(name).kpi == kpi
        ]
        if not any(value - loose.gap * abs(value) <= most < value for value, most in limits):
            return None
        recourse = self._operated(sizes, self._budgets(planned, of_all=True))
        return recourse if recourse and self._keeps_limits(recourse) else None

    def _budgets(self, planned: Mapping[str, Array], of_all: bool = False) -> dict[str, Array]:
        """The most of each limited KPI in each scenario: its plan, and all that the limit leaves beyond the plans.

        Adding the same to every scenario adds that to each measure. The minimised KPI seldom needs a budget.
        """
        budgets, worst = {}, {}
        for name, most in self._goal.limits.items():
            kpi, measure, _ = measure_of(name)
            if kpi == "investment" or (kpi == measure_of(self._name).kpi and not of_all):
                continue
            if measure == "worst" or kpi not in planned:
                worst[kpi] = min(most, worst.get(kpi, most))
            else:
                left = most - over_scenarios(self._study, measure, planned[kpi])
                budgets[kpi] = np.minimum(planned[kpi] + left, budgets.get(kpi, math.inf))
        for kpi, most in worst.items():
            budgets[kpi] = np.minimum(np.full(len(self._dispatchers), most), budgets.get(kpi, math.inf))
        return budgets

    def _operated(self, sizes: Mapping[str, float], budgets: Mapping[str, Array]) -> Recourse | None:
        steering, failed = Steering.pure(measure_of(self._name).kpi), []

        def operator(at: int, dispatcher: Dispatcher) -> Operator:
            limits = {kpi: float(each[at]) for kpi, each in budgets.items()} | dict(self.shares)

            def operate(gap: float) -> Operation:
                left = self._deadline.left
                seconds = None if left == math.inf else max(left, _LEAST_SECONDS)
                try:
                    if violations := design_violations(dispatcher.study, sizes):
                        raise InfeasibleError(violations)
                    return dispatcher.operate_design(Design.of(dispatcher.study, sizes), steering, gap, seconds, limits)
                except (InfeasibleError, SolverError):
                    failed.append(at)
                    raise

            return operate

        operators = {name: operator(at, each) for at, (name, each) in enumerate(self._dispatchers.items())}
        try:
            return operate_scenarios(self._study, operators, self._score, self._gap)
        except (InfeasibleError, SolverError) as error:
            self.failed, self.refusal = sorted(set(failed)), str(error).partition("\n")[0]
            return None

    def _keeps_limits(self, recourse: Recourse) -> bool:
        for name, most in self._goal.limits.items():
            if (value := self.measure(recourse, name)) > most + _ROUNDING * max(abs(most), 1.0):
                self.failed, self.refusal = [], f"limits.{name}: {value:.6g} is above its max of {most:.6g}."
                return False
        return True

    def _enlargements(self, sizes: Mapping[str, float], generous: bool) -> Iterator[Mapping[str, float]]:
        """A larger plant has a larger minimum load as well. So wider margins are also tried on the storages alone."""
        tried, storages = [dict(sizes)], [name for name in sizes if isinstance(self._study.plants[name], Storage)]
        yield sizes
        for number, margin in enumerate(self._margins[: None if generous else 1]):
            for names in (list(sizes), storages)[: 2 if number else 1]:
                enlarged = dict(sizes)
                for name in names:
                    larger = enlarged | {name: self.buildable.at_least(name, sizes[name] * (1 + margin))}
                    is_step = self._study.design_variables[name].choices and margin < self._margins[-1]
                    if not is_step and not design_violations(self._study, larger):
                        enlarged = larger
                if enlarged not in tried:
                    tried.append(enlarged)
                    yield enlarged
