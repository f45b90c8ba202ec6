"""One case of a study on a worker: it keeps the compiled models, and says what a design does there."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from ...dispatch.model.infeasibility import design_violations
from ...dispatch.model.operation import InfeasibleError, Operation, SolverError, Steering
from ...dispatch.model.parameters import Design
from ...dispatch.settings import DEFAULT_SETTINGS
from ...dispatch.typical_days.clustering import TypicalDays, select_days, with_days
from ...kpis.builtin import score
from ...kpis.custom import own_kpis
from ...kpis.result import Result
from ...kpis.supply import supply_flows, yearly_supply
from ...study import InputError
from ...study.core.components import Demand
from ..archive.records import Assignment, Status
from ..evaluation import KpiFunctions
from ..search.sensitivities import Sensitivities, SizeHint

if TYPE_CHECKING:
    from ...dispatch.dispatcher import Dispatcher
    from ...dispatch.typical_days.screening import Screening

_SHORT_DAYS = 5  # of a failure that are kept, since the worst may be a typical day already
_CLUSTERS_FOR_FEASIBILITY = 3  # beside the extreme and the added days, where a case's KPIs are not needed


@dataclass(frozen=True)
class Operated:
    operation: Operation
    kpis: dict[str, float]
    supply: dict[tuple[str, str], float]
    hints: dict[str, SizeHint]
    basis: str = ""


@dataclass(frozen=True)
class Failure:
    """The fields are those of an `Evaluation`."""

    status: Status
    message: str
    violation: float = 1.0
    short_days: list[int] = field(default_factory=list)
    bad_input: bool = False


CaseOutcome = Operated | Failure


class CaseEvaluator:
    def __init__(self, assignment: Assignment, number: int) -> None:
        self._assignment = assignment
        self._number = number
        self._case = assignment.study.cases[number]
        self._study = self._case.study
        self._sensitivities = Sensitivities(self._study)
        self._supply = supply_flows(self._study)
        self._screenings: dict[tuple[int, ...], Screening] = {}
        self._screened: dict[Hashable, CaseOutcome] = {}
        """Within one job. A change to a late vintage leaves the early periods as they were."""

    def solve(self, sizes: Mapping[str, float], steering: Steering, gap: float) -> CaseOutcome:
        """At full resolution."""
        time_limit = self._assignment.time_limit()

        def operate(own_sizes: dict[str, float]) -> Operated:
            operation = self._dispatcher.operate(own_sizes, steering, gap, time_limit)
            return self._operated(operation, own_kpis(Result(operation), self._assignment.functions))

        return self._attempt(operate, sizes)

    def screen(
        self,
        sizes: Mapping[str, float],
        steering: Steering,
        extra_days: Sequence[int],
        basis: str,
        functions: KpiFunctions,
    ) -> CaseOutcome:
        """On the typical days and these extra ones. Without a basis, it starts from the design before."""
        screening = self._screening(tuple(extra_days))

        def operate(own_sizes: dict[str, float]) -> Operated:
            if basis:
                screening.start_from(basis, self._days)
            operation = screening.operate(own_sizes, steering)
            own = own_kpis(Result(screening.expanded(operation)), functions) if functions else {}
            return replace(self._operated(operation, own), basis=screening.basis())

        key = (*self._case.own_sizes(sizes).values(), steering, tuple(extra_days), tuple(functions))
        if key not in self._screened:
            self._screened[key] = self._attempt(operate, sizes)
        outcome = self._screened[key]
        if isinstance(outcome, Failure) and outcome.status == "failed":
            screening.reset()
        return outcome

    def forget_warm_starts(self) -> None:
        self._screened.clear()
        for screening in self._screenings.values():
            screening.reset()

    @cached_property
    def _dispatcher(self) -> "Dispatcher":
        from ...dispatch.dispatcher import Dispatcher

        return Dispatcher(self._study, DEFAULT_SETTINGS.shared_by(len(self._assignment.study.cases)))

    @cached_property
    def _days(self) -> TypicalDays:
        days = self._assignment.days
        assert days is not None
        if self._number in days.screened:
            return days.of_case(self._number)
        few = select_days(self._study, min(_CLUSTERS_FOR_FEASIBILITY, self._assignment.settings.typical_days))
        assert few is not None
        return few

    @cached_property
    def _yearly_demand(self) -> float:
        design = Design.of(self._study, {})
        demands = [part for part in self._study.spec.components.values() if isinstance(part, Demand)]
        return sum(design.yearly(design.demand(part)) for part in demands) or 1.0

    def _screening(self, extra_days: tuple[int, ...]) -> "Screening":
        from ...dispatch.typical_days.screening import Screening

        if extra_days not in self._screenings:
            # The last one is kept, as jobs from before the latest change of days may still come in.
            self._screenings = dict(list(self._screenings.items())[-1:])
            self._screenings[extra_days] = Screening(self._study, with_days(self._days, extra_days))
            self._screenings[extra_days].reset()
        return self._screenings[extra_days]

    def _operated(self, operation: Operation, own: Mapping[str, float]) -> Operated:
        supply = dict(zip(self._supply, yearly_supply(operation, self._supply), strict=True))
        return Operated(operation, {**score(operation), **own}, supply, self._sensitivities.hints(operation))

    def _attempt(self, operate: Callable[[dict[str, float]], Operated], sizes: Mapping[str, float]) -> CaseOutcome:
        own_sizes = self._case.own_sizes(sizes)
        try:
            if violations := design_violations(self._study, own_sizes):
                excess = sum(violation.energy for violation in violations)
                return Failure("infeasible", violations[0].message, excess / (1 + excess))
            return operate(own_sizes)
        except InfeasibleError as error:
            days = [int(day) for shortfall in error.shortfalls for day in shortfall.days]
            missed = float(error.missing_energy / self._yearly_demand)
            return Failure("infeasible", str(error), missed, days[:_SHORT_DAYS])
        except (SolverError, InputError) as error:
            return Failure("failed", str(error), bad_input=isinstance(error, InputError))
        except Exception as error:  # whatever one design runs into must not end a campaign of thousands
            return Failure("failed", f"{type(error).__name__}: {error}")
