"""One design at full resolution."""

import logging
import math
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..dispatch.case_operations import Operations, Operator, operate_cases
from ..dispatch.model.infeasibility import design_violations
from ..dispatch.model.operation import DEFAULT_GAP, InfeasibleError, Operation, Shortfall, Steering
from ..dispatch.model.parameters import Design
from ..dispatch.settings import SolverSettings
from ..kpis.custom import own_kpis
from ..kpis.finance import Finance
from ..kpis.result import Result
from ..kpis.uncertain_result import UncertainResult
from ..study import InputError, Study, load_study
from ..study.core.kpi_table import RISK_KPIS, measure_of, optional_kpis

KpiFunctions = Mapping[str, Callable[[Result], float]]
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
    """Operates one design at full resolution. Under `uncertainty` it does so in each scenario, for an UncertainResult.

    Args:
        study: A study, its file or folder, or a bundled study's name.
        sizes: By design variable. One that is left out takes its least value.
        minimise: What the operation minimises: cost, cexc or co2.
        co2_price: For each tonne. It steers a dispatch for cost, and is no part of the cost.
        exergy_price: The same for each unit of CExC.
        gap: The relative gap to prove. On a long horizon, a design whose gap resists the usual steps comes back with
            the wider gap that was proven.
        time_limit: In seconds. With one, branch and bound goes on until then.
        reference: Whether to solve the plain oemof.solph model, as a check.
        kpis: The functions of own KPIs, by name.

    Raises:
        InputError: For bad input.
        InfeasibleError: Where no operation keeps every rule.
    """
    study = study if isinstance(study, Study) else load_study(study)
    check_effort(gap, time_limit)
    study = with_baseline_cost(study, gap, time_limit)
    minimise = operated_kpi(study, minimise)
    steering = Steering.of(minimise, co2_price, exergy_price)
    chosen = {} if sizes is None else dict(sizes)

    def operator(plain: Study) -> Operator:
        design = Design.of(plain, chosen)
        if violations := design_violations(plain, chosen):
            return partial(_refuse, violations)

        # oemof and pyomo take a second to import, which bad input should not wait for.
        from ..dispatch.dispatcher import Dispatcher
        from ..dispatch.reference import operate_by_reference

        if reference:
            return lambda gap: operate_by_reference(design, steering, gap, time_limit)
        # Scenarios are spread over the cores themselves.
        settings = SolverSettings(threads=1 if study.scenarios else os.cpu_count() or 1)
        exhaustive = time_limit is not None
        settings = settings if exhaustive else settings.shared_by(len(study.scenarios))
        dispatcher = Dispatcher(plain, settings, None if study.scenarios else _progress_log())
        return lambda gap: dispatcher.operate_design(design, steering, gap, time_limit, exhaustive=exhaustive)

    operators = [operator(case.study) for case in study.cases]
    return result_of(operate_cases(study, operators, gap, threads=1 if reference else None), kpis)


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


def _refuse(shortfalls: Sequence[Shortfall], gap: float) -> Operation:
    raise InfeasibleError(shortfalls)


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
    named = study.spec.designs[study.spec.baseline or ""]
    co2, exergy = named.co2_price, named.exergy_price
    return evaluate(study, named.sizes, co2_price=co2, exergy_price=exergy, gap=gap, time_limit=time_limit)


def with_baseline_cost(study: Study, gap: float, time_limit: float | None, needed: bool = False) -> Study:
    """Where `npv` is a KPI or `needed`, the study carries the baseline's cost, also to workers and into archives."""
    spec = study.spec
    if "baseline_cost" in spec.annotations or not (needed or "npv" in optional_kpis(spec)):
        return study
    if spec.baseline is None:
        raise InputError("npv is counted against a baseline. Add a design under designs, and name it as baseline.")
    try:
        # Any cost that is noted keeps `evaluate` from asking for the baseline's again.
        return _noting(study, operate_baseline(_noting(study, None), gap, time_limit))
    except InfeasibleError as error:
        raise InputError(
            f"baseline: '{spec.baseline}' cannot be operated, so there is no npv. Correct its sizes.\n{error}"
        ) from None


def _noting(study: Study, baseline: Result | None) -> Study:
    annotations = {**study.spec.annotations, "baseline_cost": baseline.kpis.to_dict()["cost"] if baseline else 0.0}
    operated = baseline.scenarios if isinstance(baseline, UncertainResult) else {}
    scenarios = {name: _noting(member, operated.get(name)) for name, member in study.scenarios.items()}
    return replace(study, spec=study.spec.model_copy(update={"annotations": annotations}), scenarios=scenarios)


def result_of(found: Operations, kpis: KpiFunctions | None) -> Result:
    if not found.study.scenarios:
        return _plain_result(replace(found.operations[0], gap=found.gap), kpis)
    results = [_plain_result(operation, kpis) for operation in found.operations]
    return UncertainResult(found.study, dict(zip(found.study.scenarios, results, strict=True)), found.gap)


def _plain_result(operation: Operation, kpis: KpiFunctions | None) -> Result:
    result = Result(operation)
    return Result(operation, own_kpis(result, kpis)) if kpis else result


def check_effort(gap: float, time_limit: float | None) -> None:
    if not 0 <= gap <= 1:
        raise InputError(f"gap: {gap} is no relative gap. Give a number from 0 to 1, such as 0.005.")
    if time_limit is not None and (math.isnan(time_limit) or time_limit <= 0):
        raise InputError(f"time limit: {time_limit} is no time. Give a number of seconds above 0.")
