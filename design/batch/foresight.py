"""What planning a whole pathway is worth: the best that can be done by waiting, or by planning period by period."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...dispatch.case_operations import Operations
from ...dispatch.model.operation import Operation
from ...kpis.result import Result
from ...study import Study
from ...study.core.kpi_table import LINEAR_KPIS
from ...study.core.spec import Spec
from ...study.pathway.adaptation import with_own_vintages
from ..evaluation import result_of, with_baseline_cost
from ..optimum import optimise
from .cases import Case

WAITING = "waiting one period"
PERIOD_BY_PERIOD = "period by period"


@dataclass(frozen=True, eq=False)
class Waiting(Case):
    """The best pathway that builds no free size in its first period."""

    def solve(self) -> Result:
        first = self.study.cases[0].period
        study = self.study.changed(partial(_with_sizes, sizes=dict.fromkeys(_vintages_of(self.study, first), 0.0)))
        return optimise(study, self.minimise, gap=self.gap, time_limit=self.time_limit, kpis=self.kpis)


@dataclass(frozen=True, eq=False)
class PeriodByPeriod(Case):
    """Myopic planning: each period builds what is best for itself, on top of what the earlier ones have left.

    It pays each vintage's annuity and keeps its own limits. It knows no later price, demand or limit, and no limit on
    the whole pathway. The result is no optimum of the whole, and so has no gap.
    """

    def solve(self) -> Result:
        started = time.monotonic()
        study = with_baseline_cost(self.study, self.gap, self.time_limit and self.time_limit / 3)
        adaptive = with_own_vintages(study)
        years = list(dict.fromkeys(case.period for case in study.cases if case.period is not None))
        built: dict[str, float] = {}
        found: dict[tuple[str, int | None], Operation] = {}
        for number, year in enumerate(years):
            later = {name: 0.0 for each in years[number + 1 :] for name in _vintages_of(adaptive, each)}
            alone = _only_period(adaptive, year).changed(partial(_with_sizes, sizes=built | later))
            result = optimise(alone, self.minimise, gap=self.gap, time_limit=self._seconds(started, years[number:]))
            built |= {name: result.sizes.to_dict()[name] for name in _vintages_of(adaptive, year)}
            for case, own in zip(alone.cases, result.cases, strict=True):
                found[case.scenario, year] = own.operation
        operations = []
        for case in adaptive.cases:
            operation = found[case.scenario, case.period]
            operations.append(replace(operation, design=replace(operation.design, study=case.study)))
        return result_of(Operations(adaptive, tuple(operations), None), self.kpis, study)

    def _seconds(self, started: float, years_left: Sequence[int]) -> float | None:
        """An equal share of what is left, and never nothing."""
        if self.time_limit is None:
            return None
        left = self.time_limit - (time.monotonic() - started)
        return max(left, self.time_limit / 10) / len(years_left)


def _vintages_of(study: Study, year: int | None) -> list[str]:
    vintages = {name: study.plants[name].vintage for name in study.design_variables}
    return [name for name, vintage in vintages.items() if vintage and vintage.year == year]


def _with_sizes(spec: Spec, sizes: Mapping[str, float]) -> Spec:
    """A vintage that is built keeps its range, narrowed to a point, as that says what its units are."""
    ranges = Study(spec, {}).design_variables
    components = dict(spec.components)
    for name in sizes.keys() & ranges.keys():
        size = sizes[name] and ranges[name].model_copy(update={"min": sizes[name], "max": sizes[name]})
        components[name] = components[name].model_copy(update={"size": size})
    return spec.model_copy(update={"components": components})


def _only_period(study: Study, year: int) -> Study:
    assert study.spec.pathway is not None
    limits = {year: study.spec.pathway.limits_in(year)}
    pathway = study.spec.pathway.model_copy(update={"periods": [year], "limits": limits})
    spec = study.spec.model_copy(update={"pathway": pathway, "limits": {}, "objectives": list(LINEAR_KPIS)})
    scenarios = {name: _only_period(scenario, year) for name, scenario in study.scenarios.items()}
    periods = {} if scenarios else {year: study.periods[year]}
    return replace(study, spec=spec, scenarios=scenarios, periods=periods)
