"""One design's evaluation, from its outcomes in the cases of the study."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...dispatch.case_operations import joint_gap
from ...dispatch.model.operation import Steering
from ...kpis.supply import supply_flows
from ...study.core.kpi_table import LINEAR_KPIS, SHARE_KPIS
from ...study.core.values import Array
from ...study.uncertainty.measures import combined_kpis, mean_weights, period_kpis, scenario_kpis
from ..archive.records import Assignment, Evaluation, Fidelity
from ..search.period_margins import period_limits
from ..search.sensitivities import marginal_value, utilisation
from .case_evaluator import CaseOutcome, Failure, Operated

_ROUNDING = 1e-9  # of a limit, which a KPI may pass it by


class Combiner:
    """Outcomes come by the number of their case."""

    def __init__(self, assignment: Assignment) -> None:
        self._study = assignment.study
        self._days = assignment.days
        self._case_kpis = scenario_kpis(self._study)
        self._period_limits = period_limits(self._study)
        self._supply = list(supply_flows(self._study))
        # Energy adds up over the years as CO2 does, and money as cost does.
        self._energy_weights = mean_weights(self._study, "co2")
        self._money_weights = mean_weights(self._study, "cost")

    def full(self, number: int, steering: Steering, outcomes: Mapping[int, CaseOutcome]) -> Evaluation:
        """From all cases. Each one's own figures go with it, for the archive."""
        rows = [self._row(outcome) for outcome in outcomes.values()]
        operated = _operated(outcomes)
        if len(operated) < len(outcomes):
            return replace(self._failed(number, "full", outcomes), cases=rows)
        each = [outcome.kpis for outcome in operated.values()]
        steered = [sum(getattr(steering, kpi) * kpis[kpi] for kpi in LINEAR_KPIS) for kpis in each]
        gap = joint_gap(self._study, steered, [outcome.operation.gap for outcome in operated.values()])
        evaluation = self._joined(number, "full", each, operated, list(operated))
        return replace(evaluation, gap=gap, cases=rows, operations=tuple(own.operation for own in operated.values()))

    def screened(self, number: int, outcomes: Mapping[int, CaseOutcome], margins: Sequence[float]) -> Evaluation:
        """From the screened cases. Any other counts only where the design fails in it."""
        assert self._days is not None
        operated = _operated(outcomes)
        if len(operated) < len(outcomes):
            return self._failed(number, "screened", outcomes)
        each = self._estimated([operated[case].kpis for case in self._days.screened])
        evaluation = self._joined(number, "screened", each, operated, self._days.nearest, margins)
        return replace(evaluation, basis=json.dumps({case: outcome.basis for case, outcome in operated.items()}))

    def _row(self, outcome: CaseOutcome) -> list[str | float | None]:
        if isinstance(outcome, Failure):
            return [outcome.message, None, *(None for _ in self._case_kpis)]
        return [None, outcome.operation.gap, *(outcome.kpis.get(name) for name in self._case_kpis)]

    def _estimated(self, screened: list[dict[str, float]]) -> list[dict[str, float]]:
        """The KPIs of every case, from those of the screened ones."""
        assert self._days is not None
        if self._days.screens_all:
            return screened
        each: list[dict[str, float]] = [{} for _ in self._study.cases]
        for name in self._case_kpis:
            values = np.array(self._days.estimators[name]) @ [*(kpis.get(name, math.nan) for kpis in screened), 1.0]
            if name in SHARE_KPIS:
                values = np.clip(values, 0, 1)
            for kpis, value in zip(each, values.tolist(), strict=True):
                kpis[name] = value
        return each

    def _failed(self, number: int, fidelity: Fidelity, outcomes: Mapping[int, CaseOutcome]) -> Evaluation:
        """The case that misses most speaks for all."""
        failures = {case: outcome for case, outcome in outcomes.items() if isinstance(outcome, Failure)}
        case = max(failures, key=lambda case: (failures[case].status == "infeasible", failures[case].violation))
        failure = failures[case]
        days = []
        if self._days and failure.status == "infeasible":
            days = [self._days.first_days[case] + day for day in failure.short_days]
            if not days and case not in self._days.screened:
                # A yearly limit is missed on no day in particular, but any day brings its case into the screening.
                days = [self._days.first_days[case]]
        label = self._study.cases[case].label
        message = f"{label}: {failure.message}" if label else failure.message
        return Evaluation(
            number, fidelity, failure.status, message, failure.violation, short_days=days, bad_input=failure.bad_input
        )

    def _joined(
        self,
        number: int,
        fidelity: Fidelity,
        each: Sequence[Mapping[str, float]],
        operated: Mapping[int, Operated],
        stand_ins: Sequence[int],
        margins: Sequence[float] = (),
    ) -> Evaluation:
        """`each` has the KPIs of every case, and `stand_ins` the operated case that stands for it."""
        study = self._study
        sizes = {name: size for own in operated.values() for name, size in own.operation.design.sizes.items()}
        kpis = combined_kpis(study, each, sizes)
        by_period = period_kpis(study, each) if self._period_limits else {}
        limited = [by_period[limit.year][limit.kpi] for limit in self._period_limits]
        failure, violation = self._beyond_limits(kpis, limited, margins)
        supplies = np.array([[operated[case].supply.get(key, 0.0) for key in self._supply] for case in stand_ins])
        hints = [operated[case].hints for case in stand_ins]
        all_hints = [outcome.hints for outcome in operated.values()]
        has_duals = fidelity == "screened"
        values = [marginal_value(name, hints, self._money_weights) for name in study.design_variables if has_duals]
        return Evaluation(
            number,
            fidelity,
            "infeasible" if failure else "feasible",
            failure,
            violation,
            [float(kpis.get(name, math.nan)) for name in study.kpis],
            supply=_as_stored(self._energy_weights @ supplies),
            utilisation=_as_stored([utilisation(name, all_hints) for name in study.design_variables]),
            marginal_value=_as_stored(values),
            period_excess=[limit.excess(value) for limit, value in zip(self._period_limits, limited, strict=True)],
        )

    def _beyond_limits(
        self, kpis: Mapping[str, float], limited: Sequence[float], margins: Sequence[float]
    ) -> tuple[str | None, float]:
        """What is wrong, if anything, and by which share of the limits. `limited` are the values of the periods'."""
        held = []
        for name, limit in self._study.spec.limits.items():
            held += [(f"limits.{name}", sign, bound, kpis[name]) for sign, bound in ((1, limit.max), (-1, limit.min))]
        for limit, value, margin in zip(self._period_limits, limited, margins or [0.0] * len(limited), strict=True):
            place = f"pathway.limits: {limit.kpi} in the period from {limit.year}"
            if margin:
                place += ", with a margin for screening's error"
            held.append((place, limit.sign, limit.bound, value + limit.sign * margin))
        messages = []
        violation = 0.0
        for place, sign, bound, value in held:
            if bound is not None and (excess := sign * (value - bound)) > _ROUNDING * max(abs(bound), 1.0):
                side = "above its max" if sign > 0 else "below its min"
                messages.append(f"{place}: {value:.6g} is {side} of {bound:.6g}.")
                violation += excess / (abs(bound) or 1 + excess)
        return " ".join(messages) or None, float(violation)


def bases_by_case(basis: str) -> dict[int, str]:
    """Formats 1 and 2 hold the bare basis of a study's only case."""
    if not basis.startswith("{"):
        return {0: basis}
    return {int(case): own for case, own in json.loads(basis).items()}


def _operated(outcomes: Mapping[int, CaseOutcome]) -> dict[int, Operated]:
    return {case: outcome for case, outcome in outcomes.items() if isinstance(outcome, Operated)}


def _as_stored(values: Array | list[float]) -> list[float]:
    """As the archive stores them, so that a resumed campaign sees the same numbers."""
    return np.array(values, np.float32).tolist()
