"""One design at full resolution."""

import itertools
import logging
import math
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..dispatch.case_operations import Operations, operate_cases, threads_for
from ..dispatch.model.infeasibility import design_violations
from ..dispatch.model.operation import DEFAULT_GAP, InfeasibleError, Operation, SolverError, Steering
from ..dispatch.model.parameters import Design
from ..dispatch.settings import SolverSettings
from ..kpis.custom import own_kpis
from ..kpis.finance import Finance
from ..kpis.result import Result
from ..study import InputError, Study, load_study
from ..study.core.kpi_table import RISK_KPIS, measure_of, optional_kpis
from ..study.core.study import Case
from ..study.pathway.adaptation import adaptive_vintages, own_names

KpiFunctions = Mapping[str, Callable[[Result], float]]
_LEAST_GRACE = 1.0  # seconds past a time limit in which a case may still be begun
_QUIET_SECONDS = 3.0  # most designs are done by then


def evaluate(
    study: Study | str | Path,
    sizes: Mapping[str, float] | None = None,
    *,
    minimise: str = "cost",
    co2_price: float = 0.0,
    exergy_price: float = 0.0,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    reference: bool = False,
    kpis: KpiFunctions | None = None,
) -> Result:
    """Operates one design at full resolution, in each of the study's scenarios and periods.

    Args:
        study: A study, its file or folder, or a bundled study's name.
        sizes: By design variable. One that is left out takes its least value. On a pathway they are the vintages,
            such as `pump@2030`, and hold in all scenarios.
        minimise: What the operation minimises: cost, cexc or co2.
        co2_price: For each tonne. It steers a dispatch for cost, and is no part of the cost.
        exergy_price: The same for each unit of CExC.
        gap: The relative gap to prove. On a long horizon, a design whose gap resists the usual steps comes back with
            the wider gap that was proven.
        time_limit: In seconds, for the whole call. With one, branch and bound goes on until then.
        reference: Whether to solve the plain oemof.solph model, as a check.
        kpis: The functions of own KPIs, by name.

    Returns:
        The operated design, even if it breaks the study's `limits`: its `broken_limits` says so.

    Raises:
        InputError: For bad input.
        InfeasibleError: Where no operation keeps every rule.
    """
    study = study if isinstance(study, Study) else load_study(study)
    check_effort(gap, time_limit)
    steering = Steering.of(operated_kpi(study, minimise), co2_price, exergy_price)
    chosen = {} if sizes is None else dict(sizes)
    study.all_sizes(chosen)  # refuses what is no size, before anything is solved
    started = time.monotonic()
    study = with_baseline_cost(study, gap, time_limit and time_limit / 2)
    effort = _Effort(gap, seconds_left(time_limit, started), reference)
    return result_of(_operate(study, chosen, steering, effort), kpis)


class _Effort(NamedTuple):
    gap: float
    time_limit: float | None
    """For all cases together."""
    reference: bool = False


def seconds_left(time_limit: float | None, started: float) -> float | None:
    """For the second of two solves under one limit. It keeps a third, even if the first took too long."""
    return time_limit and max(time_limit - (time.monotonic() - started), time_limit / 3)


def _operate(study: Study, sizes: Mapping[str, float], steering: Steering, effort: _Effort) -> Operations:
    threads = 1 if effort.reference else threads_for(study)
    clock = _SharedTime(effort.time_limit, len(study.cases), threads)
    operators = [
        _CaseOperator(Design.of(case.study, case.own_sizes(sizes)), steering, effort, clock) for case in study.cases
    ]
    return operate_cases(study, operators, effort.gap, threads)


class _SharedTime:
    """Divides a time limit among the cases. What one leaves goes to those after it."""

    def __init__(self, seconds: float | None, cases: int, threads: int) -> None:
        self.cases = cases
        self._seconds = seconds
        self._end: float | None = None
        self._threads = threads
        self._turns = itertools.count()

    def next_share(self) -> float | None:
        if self._seconds is None:
            return None
        self._end = self._end or time.monotonic() + self._seconds
        waiting = self.cases - next(self._turns) % self.cases
        return max(self._end - time.monotonic(), 0.0) / math.ceil(waiting / self._threads)

    @property
    def is_overrun(self) -> bool:
        """A case's first operation is sought to its end, so the limit holds only if late cases are not begun."""
        if self._seconds is None or self._end is None:
            return False
        return time.monotonic() > self._end + max(self._seconds / 2, _LEAST_GRACE)


class _CaseOperator:
    """Operates a design in one case. It is asked again where the cases together need a smaller gap."""

    def __init__(self, design: Design, steering: Steering, effort: _Effort, clock: _SharedTime) -> None:
        self._design, self._steering, self._effort, self._clock = design, steering, effort, clock
        self._found: Operation | None = None

    def __call__(self, gap: float) -> Operation:
        if self._found is None:
            study = self._design.study
            chosen = {name: size for name, size in self._design.sizes.items() if not study.plants[name].size_follows}
            if violations := design_violations(study, chosen):
                raise InfeasibleError(violations)
            self._found = self._solve(gap)
        else:
            with suppress(SolverError):  # the time has run out, and the first operation stands
                again = self._solve(gap)
                self._found = min(again, self._found, key=lambda each: math.inf if each.gap is None else each.gap)
        return self._found

    def _solve(self, gap: float) -> Operation:
        # oemof and pyomo take a second to import, which bad input should not wait for.
        from ..dispatch.dispatcher import Dispatcher
        from ..dispatch.reference import operate_by_reference

        seconds = self._clock.next_share()
        if self._clock.is_overrun or (seconds == 0 and self._found is not None):
            raise SolverError("No operation was found in time. Raise the time limit, which is for all cases together.")
        if self._effort.reference:
            return operate_by_reference(self._design, self._steering, gap, seconds)
        is_alone = self._clock.cases == 1
        exhaustive = seconds is not None
        # Several cases are spread over the cores themselves.
        settings = SolverSettings(threads=(os.cpu_count() or 1) if is_alone else 1)
        if not exhaustive:
            settings = settings.shared_by(self._clock.cases)
        dispatcher = Dispatcher(self._design.study, settings, _progress_log() if is_alone else None)
        return dispatcher.operate_design(self._design, self._steering, gap, seconds, exhaustive=exhaustive)


def _progress_log() -> Callable[[str, float], None]:
    started = time.monotonic()

    def log(stage: str, gap: float) -> None:
        if (seconds := time.monotonic() - started) >= _QUIET_SECONDS:
            state = f"gap {100 * gap:.2f} %" if gap < 1 else "no gap proven yet"
            logging.getLogger(__name__).info("%.0f s, %s: %s", seconds, state, stage)

    return log


def operated_kpi(study: Study, minimise: str) -> str:
    """What each scenario minimises. For given sizes, that also gives the least worst case and the least CVaR."""
    if minimise in RISK_KPIS and not study.scenarios:
        remedy = f"Add uncertainty to it, or minimise {RISK_KPIS[minimise].kpi}."
        raise InputError(f"minimise: {minimise} is a figure over several scenarios, and the study has one. {remedy}")
    return measure_of(minimise).kpi


def appraise(result: Result, *, gap: float = DEFAULT_GAP, time_limit: float | None = None) -> Finance:
    """A design's business case against its study's `baseline`, which is operated for this. A study may have none.

    Args:
        result: An operated design.
        gap: The relative gap to prove for the baseline.
        time_limit: Seconds for the baseline.

    Raises:
        InfeasibleError: The baseline cannot be operated.
    """
    has_baseline = result.study.spec.baseline is not None
    return Finance(result, operate_baseline(result.study, gap, time_limit) if has_baseline else None)


def operate_baseline(study: Study, gap: float, time_limit: float | None) -> Result:
    """Its `npv` is left out unless the study carries the baseline's cost already."""
    study = study.for_baseline
    named = study.spec.designs[study.spec.baseline or ""]
    steering = Steering.priced(named.co2_price, named.exergy_price)
    return result_of(_operate(study, named.sizes, steering, _Effort(gap, time_limit)), None)


def with_baseline_cost(study: Study, gap: float, time_limit: float | None, needed: bool = False) -> Study:
    """Where `npv` is a KPI or `needed`, each case carries the baseline's cost, also to workers and into archives."""
    spec = study.spec
    if study.baseline_costs is not None or not (needed or "npv" in optional_kpis(spec)):
        return study
    if spec.baseline is None:
        raise InputError("npv is counted against a baseline. Add a design under designs, and name it as baseline.")
    try:
        baseline = operate_baseline(study, gap, time_limit)
    except InfeasibleError as error:
        raise InputError(
            f"baseline: '{spec.baseline}' cannot be operated, so there is no npv. {baseline_remedy(study)}\n{error}"
        ) from None
    return study.with_baseline_costs([case.kpis.to_dict()["cost"] for case in baseline.cases])


def baseline_remedy(study: Study) -> str:
    """For a baseline that cannot be operated."""
    scenario = study.spec.baseline_scenario
    if scenario is not None:
        return f"Correct its sizes, or the scenario '{scenario}'."
    return "Correct its sizes. To exempt it from a new rule, name a scenario without that rule as baseline_scenario."


def result_of(found: Operations, kpis: KpiFunctions | None, study: Study | None = None) -> Result:
    """Give the `study` where the operations are those of `with_own_vintages(study)`."""
    operations = list(found.operations)
    if study is not None and adaptive_vintages(study):
        operations = [_as_written(study, *pair) for pair in zip(study.cases, operations, strict=True)]
    if len(operations) == 1:
        operations = [replace(operations[0], gap=found.gap)]
    results = [Result(each, own_kpis(Result(each), kpis) if kpis else None) for each in operations]
    return Result.of_cases(study or found.study, results, found.gap)


def _as_written(study: Study, case: Case, operation: Operation) -> Operation:
    """With the vintages that its scenario chose for itself under their usual names."""
    names = {own: name for name, own in own_names(study, case.scenario).items()}
    sizes = {names.get(name, name): size for name, size in operation.design.sizes.items()}
    values = {key._replace(name=names.get(key.name, key.name)): each for key, each in operation.values.items()}
    return replace(operation, design=replace(operation.design, study=case.study, sizes=sizes), values=values)


def check_effort(gap: float, time_limit: float | None) -> None:
    if not 0 <= gap <= 1:
        raise InputError(f"gap: {gap} is no relative gap. Give a number from 0 to 1, such as 0.005.")
    if time_limit is not None and (math.isnan(time_limit) or time_limit <= 0):
        raise InputError(f"time limit: {time_limit} is no time. Give a number of seconds above 0.")
