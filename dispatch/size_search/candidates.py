"""Operates proposed sizes in every case on the true model, and keeps the best design. No later failure can lose it."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...study import Study
from ...study.core.inspection import curves_of
from ...study.core.values import Array
from ..case_operations import Operations, Operator, in_case, operate_cases
from ..dispatcher import Dispatcher
from ..model.infeasibility import design_violations
from ..model.operation import InfeasibleError, Operation, Shortfall, SolverError, Steering
from ..model.parameters import Design
from ..settings import SolverSettings
from ..sizing.goal import STEERED, CaseGoals, CaseKpis, LeastInvestment, investment_of, sizing_objective
from ..sizing.size_ranges import BuildableSizes, size_factors, sizes_of_storages
from ..solver.highs import Deadline

MARGINS = (1e-4, 2e-3, 0.02, 0.2)
"""By how much sizes are enlarged, in turn, where the true model cannot operate those of the relaxation."""
_LEAST_SECONDS = 1.0  # for an operation after the deadline, without which the sizes would be of no use
_ROUNDING = 1e-7  # of a limit, which the solver's tolerances may pass it by
_MOST_SHRINKING = 0.5  # sizes that still overspend at this share of themselves are too far off to be worth operating


class Candidates:
    def __init__(self, goals: CaseGoals, gap: float, deadline: Deadline, settings: SolverSettings) -> None:
        self._goals, self._study, self._deadline = goals, goals.study, deadline
        self._threads = settings.sizing.threads
        cases = self._study.cases
        settings = replace(settings.shared_by(len(cases)), threads=self._threads if len(cases) == 1 else 1)
        self._dispatchers = [Dispatcher(case.study, settings) for case in cases]
        self._buildable = BuildableSizes(self._study)
        self._failed: list[tuple[Mapping[str, float], list[dict[str, float]]]] = []
        self.gap = gap
        """Of the objective, for given sizes."""
        self.best: Operations | None = None
        self.value = math.inf
        self.shortfalls: list[Shortfall] = []
        """Of the last design that could not be operated."""
        self.failed_cases: list[int] = []
        """Where it could not."""
        self.hard_days: list[list[int]] = [[] for _ in cases]
        """For each case, the worst day of each such design, in order."""

    def offer(
        self,
        sizes: Mapping[str, float],
        planned: CaseKpis | None,
        all_margins: bool = True,
        allowance: float = 0.0,
    ) -> bool:
        """Returns whether the sizes, or slightly larger ones, keep every rule and limit.

        Args:
            sizes: Of the free design variables.
            planned: What a relaxation gives each case. Limits are shared out among the cases by this.
            all_margins: Whether to try the larger margins too.
            allowance: The design replaces the best one unless it is worse by more than this.
        """
        found = self.operate(sizes, planned, all_margins)
        if found is not None and (value := self.value_of(found)) <= self.value + allowance:
            self.best, self.value = found, value
        return found is not None

    def operate(
        self, sizes: Mapping[str, float], planned: CaseKpis | None, all_margins: bool = True, keep: Collection[str] = ()
    ) -> Operations | None:
        """The operations of the first enlargement that has them. Idle plant goes, but that to `keep`."""
        for enlarged in self._enlargements(self.within_budget(self._buildable.of(sizes)), all_margins):
            attempt = enlarged, self._case_limits(planned, ())
            if attempt in self._failed:
                continue
            try:
                return self._without_idle_plant(self.operate_exactly(enlarged, planned, self.gap), keep)
            except InfeasibleError as refusal:
                self.shortfalls = list(refusal.shortfalls)
            except SolverError:
                pass
            self._failed.append(attempt)
            if self._deadline.passed and self.best is not None:
                break
        return None

    def operate_exactly(self, sizes: Mapping[str, float], planned: CaseKpis | None, gap: float) -> Operations:
        """Raises InfeasibleError, or SolverError where time runs out."""
        if violations := self._violations(sizes):
            raise InfeasibleError(violations)
        # The cases press the minimised KPI down anyway. A budget for it could only fail a case that needs more.
        free = self._goals.minimised_kpis if len(self._goals.minimised_kpis) == 1 else ()
        loose, strict = self._case_limits(planned, free), self._case_limits(planned, ())
        found = self._operated(sizes, loose, gap)
        if loose == strict or self._keeps_limits(found):
            return found
        return self._operated(sizes, strict, gap)

    def value_of(self, found: Operations) -> float:
        return self._goals.value({STEERED: self._steered_sums(found.operations)})

    def bound_of(self, operations: Sequence[Operation]) -> float:
        """No operation of the same sizes, within the same budgets, is better."""
        bounds = self._steered_sums(operations)
        for case, (operation, steering) in enumerate(zip(operations, self._goals.steerings, strict=True)):
            if operation.gap is None or operation.gap == math.inf:
                return -math.inf
            if not isinstance(steering, LeastInvestment):
                bounds[case] -= operation.gap * abs(bounds[case])
        return self._goals.value({STEERED: bounds})

    def is_within(self, gap: float, of_bound: float) -> bool:
        """Whether there is a design so near this bound."""
        return self.best is not None and self._goals.gap(self.value, of_bound) <= gap + 1e-8

    def _steered_sums(self, operations: Sequence[Operation]) -> Array:
        pairs = zip(operations, self._goals.steerings, strict=True)
        return np.array([sizing_objective(each.design, steering).value(each.values) for each, steering in pairs])

    def _case_limits(self, planned: CaseKpis | None, free: Collection[str]) -> list[dict[str, float]]:
        """What the operation of each case has to keep. The KPIs in `free` get no budget."""
        limits = [dict(shares) for shares in self._goals.share_limits]
        for limit in self._goals.limits:
            kpi = limit.aggregate.kpi
            if kpi == "investment" or kpi in free:
                continue
            for own, budget in zip(limits, limit.budgets(planned[kpi] if planned else None).tolist(), strict=True):
                if budget < own.get(kpi, math.inf):
                    own[kpi] = budget
        return limits

    def _keeps_limits(self, found: Operations) -> bool:
        for limit in self._goals.limits:
            kpi = limit.aggregate.kpi
            steering = LeastInvestment() if kpi == "investment" else Steering.pure(kpi)
            values = [sizing_objective(each.design, steering).value(each.values) for each in found.operations]
            if limit.aggregate.value({kpi: np.array(values)}) > limit.most + _ROUNDING * limit.size:
                return False
        return True

    def _operated(self, sizes: Mapping[str, float], limits: Sequence[Mapping[str, float]], gap: float) -> Operations:
        def gap_of(operations: Sequence[Operation]) -> float:
            value = self._goals.value({STEERED: self._steered_sums(operations)})
            return self._goals.gap(value, self.bound_of(operations))

        self.failed_cases = []
        operators = [self._operator(number, sizes, own) for number, own in enumerate(limits)]
        return operate_cases(self._study, operators, gap, self._threads, gap_of)

    def _operator(self, number: int, sizes: Mapping[str, float], limits: Mapping[str, float]) -> Operator:
        case, steering = self._study.cases[number], self._goals.steerings[number]
        design = Design.of(case.study, case.own_sizes(sizes))
        steering = Steering() if isinstance(steering, LeastInvestment) else steering

        def operate(gap: float) -> Operation:
            seconds = None if self._deadline.left == math.inf else max(self._deadline.left, _LEAST_SECONDS)
            try:
                return self._dispatchers[number].operate_design(design, steering, gap, seconds, limits)
            except InfeasibleError as refusal:
                self.failed_cases.append(number)
                worst_days = [shortfall.days[0] for shortfall in refusal.shortfalls if shortfall.days]
                self.hard_days[number] = list(dict.fromkeys([*self.hard_days[number], *worst_days]))
                raise

        return operate

    def _violations(self, sizes: Mapping[str, float]) -> list[Shortfall]:
        """Of the rules and limits on sizes alone."""
        found, cases = [], self._study.cases
        for case in cases:
            found += [in_case(case, each) for each in design_violations(case.study, case.own_sizes(sizes))]
        return found + self._overspending(sizes, _ROUNDING)

    def _overspending(self, sizes: Mapping[str, float], tolerance: float) -> list[Shortfall]:
        found, cases = [], self._study.cases
        for limit in self._goals.limits:
            if limit.aggregate.kpi == "investment":
                by_case = [investment_of(Design.of(case.study, case.own_sizes(sizes))) for case in cases]
                paid = limit.aggregate.value({"investment": np.array(by_case)})
                if paid > limit.most + tolerance * limit.size:
                    message = f"{limit.key}: the design needs {paid:.6g}, above its max of {limit.most:.6g}. Raise it."
                    found.append(Shortfall("investment", message, paid - limit.most))
        return found

    def within_budget(self, sizes: dict[str, float]) -> dict[str, float]:
        """Pieces lie under their curves, so a proposal may overspend. The sizes with such prices then shrink alike."""
        if not self._overspending(sizes, _ROUNDING):
            return sizes
        curved = {name for case in self._study.cases for name in _sizes_with_price_curves(case.study)}
        ranges = self._study.design_variables
        names = [name for name in sizes if name in curved and sizes[name] > 0 and not ranges[name].choices]

        def shrunk(share: float) -> dict[str, float]:
            return sizes | {name: max(share * sizes[name], ranges[name].least_built) for name in names}

        affordable, too_much = _MOST_SHRINKING, 1.0
        if self._overspending(shrunk(affordable), 0.0):
            return sizes
        while too_much - affordable > _ROUNDING / 100:
            middle = (affordable + too_much) / 2
            if self._overspending(shrunk(middle), 0.0):
                too_much = middle
            else:
                affordable = middle
        return shrunk(affordable)

    def _enlargements(self, sizes: dict[str, float], all_margins: bool) -> Iterator[dict[str, float]]:
        """A larger plant has a larger minimum load too. So each wider margin is also tried on storages alone."""
        yield sizes
        yield self._enlarged(sizes, list(sizes), MARGINS[0])
        stores = sizes_of_storages(self._study)
        for margin in MARGINS[1:] if all_margins else ():
            yield self._enlarged(sizes, list(sizes), margin)
            yield self._enlarged(sizes, [name for name in sizes if name in stores], margin)

    def _enlarged(self, sizes: dict[str, float], names: Sequence[str], margin: float) -> dict[str, float]:
        """As far as the rules on sizes allow. Only the widest margin takes the next size of a catalogue."""
        for name in names:
            if self._study.design_variables[name].choices and margin < MARGINS[-1]:
                continue
            larger = sizes | {name: self._buildable.at_least(name, sizes[name] * (1 + margin))}
            if larger != sizes and not self._violations(larger):
                sizes = larger
        return sizes

    def _without_idle_plant(self, found: Operations, keep: Collection[str]) -> Operations:
        """The same operations, without what never runs and no rule counts on, unless owning it pays."""
        needed = set(keep).union(*map(_sizes_in_use, found.operations))
        sizes = {
            name: found.sizes[name] if name in needed or allowed.min > 0 else 0.0
            for name, allowed in self._study.design_variables.items()
        }
        operations = tuple(
            replace(operation, design=Design.of(case.study, case.own_sizes(sizes)))
            for case, operation in zip(self._study.cases, found.operations, strict=True)
        )
        leaner = replace(found, operations=operations)
        if self._violations(sizes) or self.value_of(leaner) > self.value_of(found):
            return found
        return leaner if self._keeps_limits(leaner) else found


def _sizes_with_price_curves(study: Study) -> set[str]:
    curved = [name for name, plant in study.plants.items() if curves_of([plant.investment, plant.grant])]
    return {study.size_root(name) for name in curved}


def _sizes_in_use(operation: Operation) -> set[str]:
    """The free sizes of the plants that run, or on which a variable or a rule of operation depends."""
    study = operation.design.study
    spec = study.spec
    in_use = {quantity.name for quantity, values in operation.values.items() if values.any()}
    in_use |= {variable.size_of for name, variable in spec.variables.items() if name in in_use and variable.size_of}
    for rule in spec.constraints.values():
        if rule.per != "design":
            in_use |= {term.size for term in rule.terms if term.size}
    return {name for plant, factors in size_factors(study).items() if plant in in_use for name in factors}
