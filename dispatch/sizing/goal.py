"""What sizes are chosen for, and what that asks of each case."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...study import Study
from ...study.core.kpi_table import LINEAR_KPIS, SHARE_KPIS, Measure, Over
from ...study.core.values import Array
from ...study.uncertainty.measures import over_scenarios, period_weights, risk_weights
from ..compiler.indicators import Mask
from ..model.ledger import net_investment
from ..model.objective import Objective, objective_of
from ..model.operation import Steering
from ..model.parameters import Design
from ..model.solution import relative_gap

STEERED = "steered"
"""Stands beside the KPIs for what a case's own program minimises: the sum of KPIs that its steering gives."""

_ROUNDING = 1e-7  # the solver's tolerance

CaseKpis = Mapping[str, Array]
"""For some KPIs, the value of each case."""


@dataclass(frozen=True)
class Goal:
    minimise: Mapping[Measure, float]
    """The weight of each measure of cost, CExC or CO2. Or one measure alone, which may also be of the investment, or
    of the net present value, which is then maximised."""
    limits: Mapping[Measure, float] = field(default_factory=dict)
    """At least for the net present value and the two shares, and at most for the others."""
    baseline_costs: Mapping[str, float] = field(default_factory=dict)
    """By scenario, where the net present value is named."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Aggregate:
    """One figure from a linear KPI of all cases. It rises with the value of each."""

    study: Study
    kpi: str
    over: Over
    periods: Array
    """Sums the cases to the scenarios: a row for each scenario, and a column for each case."""
    offsets: Array
    """What is added to each scenario's sum."""

    def by_scenario(self, values: Array) -> Array:
        return self.periods @ values + self.offsets

    def value(self, kpis: CaseKpis) -> float:
        return over_scenarios(self.study, self.over, self.by_scenario(kpis[self.kpi]))

    def weights_at(self, values: Array) -> Array:
        """What each case counts for where the cases have these values."""
        return risk_weights(self.study, self.over, self.by_scenario(values)) @ self.periods

    @property
    def probabilities(self) -> Array:
        return np.array(list(self.study.probabilities.values()))

    @property
    def usual_weights(self) -> Array:
        """What each case counts for, as far as one can say without its value. Zero where it never counts."""
        if self.over == "worst":
            return self.periods.mean(axis=0)
        return self.probabilities @ self.periods


class Term(NamedTuple):
    aggregate: Aggregate
    weight: float


class UpperLimit(NamedTuple):
    key: str
    """Its place in a study file."""
    aggregate: Aggregate
    most: float

    @property
    def size(self) -> float:
        """Without what is only added to it, such as the baseline's cost in a net present value."""
        return abs(self.most - float(self.aggregate.offsets.mean()))

    def budgets(self, planned: Array | None = None) -> Array:
        """The most for each case that keeps the limit: its plan, and its part of all that the plans leave.

        Adding the same to every scenario adds that to the mean, the worst case and the CVaR alike.
        """
        aggregate = self.aggregate
        planned = np.zeros(aggregate.periods.shape[1]) if planned is None else planned
        if aggregate.over == "worst":
            left = self.most - aggregate.by_scenario(planned)
        else:
            left = self.most - aggregate.value({aggregate.kpi: planned})
        added = (left / aggregate.periods.sum(axis=1)) @ (aggregate.periods > 0)
        return np.where(aggregate.usual_weights > 0, planned + added, np.inf)


class CaseGoals:
    """A goal as the cases' programs see it: what each minimises, and how their values make up objective and limits."""

    def __init__(self, study: Study, goal: Goal, share_limits: Sequence[Mapping[str, float]] | None = None) -> None:
        """`share_limits` are kept by each case in place of the goal's own. By default each keeps those as they are."""
        self.study, self.goal = study, goal
        self.share_limits = shares_in_each_case(study, goal) if share_limits is None else share_limits
        self.limits = [
            UpperLimit(limit_key(study, measure), self._aggregate(measure), -value if measure.kpi == "npv" else value)
            for measure, value in goal.limits.items()
            if measure.kpi not in SHARE_KPIS
        ]
        terms = [Term(self._aggregate(measure), weight) for measure, weight in goal.minimise.items()]
        self.minimised_kpis = {aggregate.kpi for aggregate, _ in terms}
        self.steerings, self.objective = _steered_objective(terms)
        """The steering of each case, and the weighted terms whose sum is minimised."""

    @property
    def is_maximised(self) -> bool:
        """Then the objective is the opposite of the figure that was asked for."""
        return Measure("npv") in self.goal.minimise

    @property
    def leaves_ties(self) -> bool:
        """Whether designs of different cost may be equally good."""
        return "cost" not in self.minimised_kpis or self.objective[0].aggregate.over != "mean"

    @property
    def offset(self) -> float:
        """The size of what the objective is counted from: the present value of the baseline's cost, or else 0."""
        return abs(float(self.objective[0].aggregate.offsets.mean()))

    @property
    def cost_matters(self) -> bool:
        return "cost" in self.minimised_kpis or any(limit.aggregate.kpi == "cost" for limit in self.limits)

    @property
    def steered_weights(self) -> Array:
        """About what each case's own objective counts for."""
        return self.objective[0].aggregate.usual_weights if self.objective else np.zeros(len(self.steerings))

    @property
    def is_weightless(self) -> Mask:
        """The cases that only have to be feasible."""
        return self.steered_weights == 0

    @property
    def limit_keys(self) -> list[str]:
        return [limit_key(self.study, measure) for measure in self.goal.limits]

    def value(self, kpis: CaseKpis) -> float:
        return sum(weight * aggregate.value(kpis) for aggregate, weight in self.objective)

    def on_average(self) -> "CaseGoals | None":
        """With the mean in place of each worst case and CVaR that is minimised. None if there is none."""
        if all(aggregate.over == "mean" for aggregate, _ in self.objective):
            return None
        other = copy(self)
        other.objective = [Term(replace(aggregate, over="mean"), weight) for aggregate, weight in self.objective]
        return other

    def gap(self, value: float, bound: float) -> float:
        """A net present value is the difference of two large sums, and carries their rounding errors."""
        return 0.0 if value - bound <= _ROUNDING * self.offset else relative_gap(value, bound)

    def model_steering(self, case: int) -> Steering:
        """A weightless case must not pay for its operation, or that would count in its blocks' values."""
        return LeastInvestment() if self.is_weightless[case] else self.steerings[case]

    def row_limits(self, case: int) -> dict[str, float]:
        """The KPIs that a case's program holds as rows, each with the limit that would be the case's if all were equal.

        The program of all cases reads the linear KPIs off these rows, and puts the true limits in their place.
        """
        rows: dict[str, float] = {}
        for limit in self.limits:
            kpi, budget = limit.aggregate.kpi, float(limit.budgets()[case])
            if budget < np.inf:
                rows[kpi] = min(budget, rows.get(kpi, budget))
        for aggregate, _ in self.objective[1:]:
            rows.setdefault(aggregate.kpi, 0.0)
        return rows | dict(self.share_limits[case])

    def _aggregate(self, measure: Measure) -> Aggregate:
        study = self.study
        if measure.kpi != "npv":
            periods = period_weights(study, measure)
            offsets = np.zeros(len(periods))
            return Aggregate(study=study, kpi=measure.kpi, over=measure.over, periods=periods, offsets=offsets)
        # Its opposite: the present value of what a design costs beyond the baseline, at each scenario's own interest.
        scenarios = [study.scenarios.get(name, study) for name in study.probabilities]
        annuity_factors = np.array([scenario.spec.economics.annuity_factor for scenario in scenarios])
        baseline_costs = np.array([self.goal.baseline_costs[name] for name in study.probabilities])
        periods = period_weights(study, Measure("cost")) / annuity_factors[:, None]
        return Aggregate(
            study=study, kpi="cost", over="mean", periods=periods, offsets=-baseline_costs / annuity_factors
        )


def _steered_objective(
    terms: Sequence[Term],
) -> tuple[list[Steering], list[Term]]:
    """The first term that comes back is of the cases' steered sums. Any others are of KPIs that stand in rows.

    A sum of means is the sum of what each case minimises by itself. So is any measure of a single KPI. Only a risk
    beside other terms needs rows: they add by how much it differs from its mean.
    """
    first, weight = terms[0]
    if len(terms) == 1:
        steering = LeastInvestment() if first.kpi == "investment" else Steering.pure(first.kpi)
        steered = replace(first, kpi=STEERED, periods=weight * first.periods, offsets=weight * first.offsets)
        return [steering] * first.periods.shape[1], [Term(steered, 1.0)]
    by_kpi = {kpi: np.zeros_like(first.periods) for kpi in LINEAR_KPIS}
    corrections = []
    for aggregate, weight in terms:
        by_kpi[aggregate.kpi] += weight * aggregate.periods
        if aggregate.over != "mean":
            corrections += [Term(aggregate, weight), Term(replace(aggregate, over="mean"), -weight)]
    leading = next(periods for periods in by_kpi.values() if periods.any())
    steerings = [
        Steering(**{kpi: float(periods[:, case].sum() / leading[:, case].sum()) for kpi, periods in by_kpi.items()})
        for case in range(leading.shape[1])
    ]
    return steerings, [Term(replace(first, kpi=STEERED, over="mean", periods=leading), 1.0), *corrections]


def shares_in_each_case(study: Study, goal: Goal) -> list[dict[str, float]]:
    """A mean of shares is not linear. It keeps its limit if every case that counts does.

    A limit of 0 is none. As a row, it would forbid exporting more than is generated.
    """
    limits: list[dict[str, float]] = [{} for _ in study.cases]
    for measure, least in goal.limits.items():
        if measure.kpi in SHARE_KPIS and least > 0:
            for case in np.flatnonzero(mean_weights(study, measure)):
                limits[case][measure.kpi] = max(least, limits[case].get(measure.kpi, 0.0))
    return limits


def mean_weights(study: Study, measure: Measure) -> Array:
    """What each case counts for in a mean."""
    return np.array(list(study.probabilities.values())) @ period_weights(study, measure)


def limit_key(study: Study, measure: Measure) -> str:
    """What messages call a limit. One that a flag or an argument gave has no key in the study."""
    name = measure.kpi if measure.over == "mean" else f"{measure.kpi}_{measure.over}"
    if measure.period is not None:
        return f"pathway.limits: {name} in the period from {measure.period}"
    return f"limits.{name}" if name in study.spec.limits else f"the limit on {name}"


@dataclass(frozen=True)
class LeastInvestment(Steering):
    """Chooses sizes by what is paid at the start, and then operates them for cost."""


def investment_of(design: Design) -> float:
    return sum(net_investment(design, name, size) for name, size in design.sizes.items())


def sizing_objective(design: Design, steering: Steering) -> Objective:
    objective = objective_of(design, steering)
    if not isinstance(steering, LeastInvestment):
        return objective
    # Spread over the years, an investment is of the size of a cost, so that the penalties on slack still outweigh it.
    scale = objective.scale * design.study.spec.economics.annuity_factor
    return replace(
        objective, rates={}, constant=scale * investment_of(design), scale=scale, weights={"investment": scale}
    )
