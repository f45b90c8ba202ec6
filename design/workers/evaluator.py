"""Evaluates a design in every case of a study: screened, or at full resolution."""

from collections.abc import Sequence

from ...study.core.values import Array
from ..archive.records import Assignment, Evaluation
from ..evaluation import KpiFunctions
from ..search.period_margins import period_limits
from ..search.space import Space
from .case_evaluator import CaseEvaluator, CaseOutcome, Failure
from .case_outcomes import Combiner, bases_by_case

_LEFT_OUT = Failure("failed", "Not operated, as a later period fails.", violation=0.0)


class Evaluator:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._space = Space(assignment.study)
        self._cases = [CaseEvaluator(assignment, number) for number in range(len(assignment.study.cases))]
        self._combiner = Combiner(assignment)

    def forget_warm_starts(self) -> None:
        """So that what follows does not depend on what this worker has done before."""
        for case in self._cases:
            case.forget_warm_starts()

    def solve(self, number: int, point: Array | list[float], gap: float | None = None) -> Evaluation:
        sizes = self._space.sizes(point)
        steering = self._space.steering(point)
        gap = gap or self._assignment.settings.gap
        outcomes: dict[int, CaseOutcome] = {}
        failed_scenarios = set()
        # A pathway's last period has the least old plant and the strictest rules, so it is the likeliest to fail.
        for at, case in reversed(list(enumerate(self._assignment.study.cases))):
            if case.scenario in failed_scenarios:
                outcomes[at] = _LEFT_OUT
                continue
            outcomes[at] = self._cases[at].solve(sizes, steering, gap)
            if isinstance(outcomes[at], Failure):
                failed_scenarios.add(case.scenario)
        self._assignment.seconds_left()  # what the deadline has cut short is no answer
        return self._combiner.full(number, steering, dict(sorted(outcomes.items())))

    def screen(
        self,
        number: int,
        point: Array | list[float],
        extra_days: Sequence[int] = (),
        basis: str = "",
        margins: Sequence[float] = (),
    ) -> Evaluation:
        """In the screened cases, and in each other in which verification has seen a design fail."""
        self._assignment.seconds_left()
        days = self._assignment.days
        assert days is not None
        sizes = self._space.sizes(point)
        steering = self._space.steering(point)
        bases = bases_by_case(basis)
        functions = self._functions_to_screen(number)
        outcomes: dict[int, CaseOutcome] = {}
        for at, case in enumerate(self._cases):
            own_days = days.extra_in(at, extra_days)
            if own_days or at in days.screened:
                outcomes[at] = case.screen(sizes, steering, own_days, bases.get(at, ""), functions)
                if isinstance(outcomes[at], Failure):
                    break
        return self._combiner.screened(number, outcomes, margins)

    def _functions_to_screen(self, number: int) -> KpiFunctions:
        """The first designs try every own KPI, so that a broken one shows at once and not at verification."""
        functions = self._assignment.functions
        if number <= self._assignment.settings.population:
            return functions
        study = self._assignment.study
        needed = {*study.spec.objectives, *study.spec.limits, *(limit.kpi for limit in period_limits(study))}
        return {name: function for name, function in functions.items() if name in needed}
