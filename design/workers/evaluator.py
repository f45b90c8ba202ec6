"""A worker's side of a campaign: it keeps the compiled models, and answers jobs."""

import math
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...dispatch.model.infeasibility import design_violations
from ...dispatch.model.operation import InfeasibleError, Operation, SolverError, Steering
from ...dispatch.model.parameters import Design
from ...dispatch.settings import DEFAULT_SETTINGS
from ...dispatch.typical_days.clustering import with_days
from ...kpis.builtin import score
from ...kpis.custom import own_kpis
from ...kpis.result import Result
from ...kpis.supply import supply_flows, yearly_supply
from ...study import InputError, Study
from ...study.core.components import Demand
from ..archive.records import Assignment, Evaluation, Fidelity, Job, JobResult
from ..search.sensitivities import Sensitivities
from ..search.space import Space, point_of

if TYPE_CHECKING:
    from ...dispatch.dispatcher import Dispatcher
    from ...dispatch.typical_days.screening import Screening

_ROUNDING = 1e-9  # of a limit, which a KPI may pass it by
_SHORT_DAYS = 5  # of a failure that are kept, since the worst may be a typical day already


class Evaluator:
    def __init__(self, assignment: Assignment, scenarios: int = 1) -> None:
        """The study may be one of so many `scenarios`."""
        self._solver_settings = DEFAULT_SETTINGS.shared_by(scenarios)
        self.study, self.settings, self._days = assignment.study, assignment.settings, assignment.days
        self._functions, self._space = assignment.functions, Space(self.study)
        self._sensitivities = Sensitivities(self.study)
        self._supply = supply_flows(self.study)
        self._screenings: dict[tuple[int, ...], Screening] = {}
        design, parts = Design.of(self.study, {}), self.study.spec.components.values()
        self._demand = sum(design.yearly(design.demand(part)) for part in parts if isinstance(part, Demand)) or 1.0

    def answer(self, job: Job) -> JobResult:
        started, designs = time.process_time(), list(zip(job.ids, job.points, strict=True))
        if job.kind == "optimum":
            answer = JobResult(optimum=self._optimum(job))
        elif job.kind == "solve":
            answer = JobResult([self._solve(*design, job.gap) for design in designs])
        else:
            screening = self._screening(job.extra_days)
            screening.reset()
            bases = job.bases or [""] * len(designs)
            outcomes = [self._screen(screening, *design, basis) for design, basis in zip(designs, bases, strict=True)]
            if job.kind == "verify":  # days added since it was first screened may refute a design at little cost
                passed = [design for design, got in zip(designs, outcomes, strict=True) if got.status != "infeasible"]
                outcomes += [self._solve(*design) for design in passed]
            answer = JobResult(outcomes)
        return replace(answer, seconds=time.process_time() - started, megabytes=peak_megabytes())

    @cached_property
    def _dispatcher(self) -> "Dispatcher":
        from ...dispatch.dispatcher import Dispatcher

        return Dispatcher(self.study, self._solver_settings)

    def _screening(self, extra_days: Sequence[int]) -> "Screening":
        from ...dispatch.typical_days.screening import Screening

        assert self._days is not None
        if (key := tuple(extra_days)) not in self._screenings:
            # Jobs from before the latest change of days may still come in.
            self._screenings = dict(list(self._screenings.items())[-1:])
            self._screenings[key] = Screening(self.study, with_days(self._days, key))
        return self._screenings[key]

    def _optimum(self, job: Job) -> list[float] | None:
        from ..optimum import EXACT_GAP, is_quickly_exact, optimise, quick_optimum

        days = self._days and with_days(self._days, job.extra_days)
        try:
            if job.end and is_quickly_exact(self.study):
                sizes = optimise(
                    self.study, job.end, gap=EXACT_GAP, time_limit=self.settings.time_limit
                ).sizes.to_dict()
            else:
                sizes = quick_optimum(self.study, days, Steering.priced(*job.prices), job.limits)
        except Exception:  # a start is only a help, and a fault in the study shows in the designs too
            return None
        return point_of((sizes[name] for name in self._space.names), job.prices).tolist()

    def _solve(self, number: int, point: list[float], gap: float | None = None) -> Evaluation:
        def operate(sizes: dict[str, float], steering: Steering) -> tuple[Operation, dict[str, float]]:
            operation = self._dispatcher.operate(sizes, steering, gap or self.settings.gap, self.settings.time_limit)
            return operation, own_kpis(Result(operation), self._functions)

        return self._outcome(number, point, "full", operate)

    def _screen(self, screening: "Screening", number: int, point: list[float], basis: str) -> Evaluation:
        # The first designs try every own KPI, so that a broken one shows at once and not at verification.
        spec, first = self.study.spec, number <= self.settings.population
        needed = {name: f for name, f in self._functions.items() if first or name in (*spec.objectives, *spec.limits)}

        def operate(sizes: dict[str, float], steering: Steering) -> tuple[Operation, dict[str, float]]:
            if basis and self._days:
                screening.start_from(basis, self._days)
            operation = screening.operate(sizes, steering)
            return operation, own_kpis(Result(screening.expanded(operation)), needed) if needed else {}

        outcome = self._outcome(number, point, "screened", operate)
        if outcome.status == "failed":
            screening.reset()
        return replace(outcome, basis=screening.basis()) if outcome.kpis else outcome

    def _outcome(
        self,
        number: int,
        point: list[float],
        fidelity: Fidelity,
        operate: Callable[[dict[str, float], Steering], tuple[Operation, dict[str, float]]],
    ) -> Evaluation:
        sizes = self._space.sizes(point)
        try:
            if violations := design_violations(self.study, sizes):
                excess = sum(violation.energy for violation in violations)
                return Evaluation(number, fidelity, "infeasible", violations[0].message, excess / (1 + excess))
            operation, own = operate(sizes, self._space.steering(point))
            kpis = score(operation) | own
            failure, violation = beyond_limits(self.study, kpis)
            return Evaluation(
                number,
                fidelity,
                "infeasible" if failure else "feasible",
                failure,
                violation,
                [float(kpis.get(name, math.nan)) for name in self.study.kpis],
                operation.gap,
                supply=as_stored(yearly_supply(operation, self._supply)),
                utilisation=as_stored(self._sensitivities.utilisation(operation)),
                marginal_value=as_stored(self._sensitivities.marginal_value(operation)),
            )
        except InfeasibleError as error:
            days = [int(day) for shortfall in error.shortfalls for day in shortfall.days][:_SHORT_DAYS]
            missed = float(error.missing_energy / self._demand)
            return Evaluation(number, fidelity, "infeasible", str(error), missed, short_days=days)
        except (SolverError, InputError) as error:
            return Evaluation(number, fidelity, "failed", str(error), 1.0, bad_input=isinstance(error, InputError))
        except Exception as error:  # whatever one design runs into must not end a campaign of thousands
            return Evaluation(number, fidelity, "failed", f"{type(error).__name__}: {error}", 1.0)


def beyond_limits(study: Study, kpis: dict[str, float]) -> tuple[str | None, float]:
    messages, violation = [], 0.0
    for name, limit in study.spec.limits.items():
        for sign, side, word in ((1, limit.max, "above its max"), (-1, limit.min, "below its min")):
            if side is not None and (excess := sign * (kpis[name] - side)) > _ROUNDING * max(abs(side), 1.0):
                messages.append(f"limits.{name}: {kpis[name]:.6g} is {word} of {side:.6g}.")
                violation += excess / (abs(side) or 1 + excess)
    return " ".join(messages) or None, float(violation)


def as_stored(values: list[float]) -> list[float]:
    """As the archive stores them, so that a resumed campaign sees the same numbers."""
    return np.array(values, np.float32).tolist()


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return 0.0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
