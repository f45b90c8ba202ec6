"""The sizings that tell why an optimum builds a plant, or why it does not.

Each figure is a difference of two optima, and each of these is only known to lie between a bound and a design. So
every figure comes with the range that the bounds prove.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, NamedTuple

from ...dispatch.model.ledger import gross_investment, plant_entries
from ...dispatch.model.operation import InfeasibleError, SolverError
from ...dispatch.model.parameters import Design
from ...dispatch.settings import DEFAULT_SETTINGS
from ...kpis.builtin import score
from ...kpis.result import Result
from ...study import Study
from ...study.core.constraints import Constraint, Term
from ...study.core.kpi_table import Measure
from ...study.core.spec import Spec
from ...study.core.values import Product
from ...study.pathway.adaptation import with_own_vintages
from ...study.uncertainty.measures import measured
from ..evaluation import result_of
from ..optimum import goal_of

Verdict = Literal["pays", "too dear", "within the gap", "needed", "does not fit", "unanswered"]

_MOST_PRICE_TRIALS = 2  # Dinkelbach's method converges superlinearly, and each trial is a whole sizing
_PRICE_STEP = 0.01  # of today's price. A smaller gain ends the trials
_SIZE_CHANGE = 0.02  # of the larger size. Less is not worth listing
_NEXT_TO_NONE = 0.05  # of the size that is forced in
_ROUNDING = 1e-9  # of the cost


@dataclass(frozen=True)
class PlantAnswer:
    """The best design with the decision on one plant reversed, against the optimum. Money is yearly.

    None stands for what does not apply, or for a bound that is not proven.
    """

    plant: str
    built: bool
    size: float
    """As it is built, or as it was forced in. On a pathway, the sum of its vintages."""
    unit: str
    verdict: Verdict
    extra_cost: float | None = None
    """Of doing without a plant that is built, or of forcing in one that is not. Within the gap it may be negative."""
    least_extra_cost: float | None = None
    most_extra_cost: float | None = None
    extra_co2: float | None = None
    extra_cexc: float | None = None
    price: float | None = None
    """Its investment for each unit of size, before grants, in the design that sets `break_even_price`."""
    break_even_price: float | None = None
    """Below it, the plant would be built in at least that size. None where no design was found even for nothing."""
    least_break_even_price: float | None = None
    most_break_even_price: float | None = None
    changes: Mapping[str, float] = field(default_factory=dict)
    """By how much more is then bought of each other plant."""
    reason: str = ""
    """Why there is no such design, or none was found."""


class Sizing(NamedTuple):
    result: Result
    cost: float
    bound: float
    """No design costs less. Minus infinity where nothing is proven."""
    doubts: list[str]


@dataclass(frozen=True)
class Sizer:
    limits: Mapping[str, float]
    gap: float
    time_limit: float | None
    workers: int | None

    def cheapest(self, study: Study) -> Sizing:
        from ...dispatch.size_search.share_limits import find_optimum

        goal = goal_of(study, {"cost": 1.0}, self.limits)
        settings = replace(DEFAULT_SETTINGS, sizing=replace(DEFAULT_SETTINGS.sizing, workers=self.workers))
        found = find_optimum(with_own_vintages(study), goal, score, self.gap, self.time_limit, settings)
        return Sizing(result_of(found.operations, None, study), found.value, found.bound, found.doubts)


def bought_sizes(result: Result) -> dict[str, float]:
    """Of each design variable. A vintage that differs between the scenarios counts with its mean."""
    sizes = dict.fromkeys(result.study.design_variables, 0.0)
    for name, future in (result.scenarios or {"": result}).items():
        own = future.sizes.to_dict()
        for variable in sizes:
            sizes[variable] += result.study.probabilities[name] * own.get(variable, 0.0)
    return sizes


def variables_by_plant(study: Study) -> dict[str, list[str]]:
    """The design variables of each plant: itself, or its vintages."""
    found: dict[str, list[str]] = {}
    for name in study.design_variables:
        vintage = study.plants[name].vintage
        found.setdefault(vintage.plant if vintage else name, []).append(name)
    return found


class Reference(NamedTuple):
    """What a trial must know of the optimum."""

    cost: float
    bound: float
    kpis: Mapping[str, float]
    sizes: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class PlantTrial:
    study: Study
    optimum: Reference
    sizer: Sizer
    plant: str
    variables: list[str]
    built: bool
    size: float

    @property
    def work(self) -> int:
        return self.study.spec.time.steps * len(self.study.cases)

    def answer(self) -> PlantAnswer:
        study = self.study.changed(self._left_out if self.built else self._forced_in)
        try:
            found = self.sizer.cheapest(study)
        except InfeasibleError as error:
            return self.without_figures("needed" if self.built else "does not fit", error)
        except SolverError as error:
            return self.without_figures("unanswered", error)
        answer = self._compared(found)
        # The price is that at which a design with the plant matches one without it.
        has_price = self.has_next_to_none and found.cost > self.optimum.cost
        return self._with_break_even(answer, study, found) if has_price else answer

    @property
    def has_next_to_none(self) -> bool:
        """Whether the optimum's size is as nothing beside the one in question."""
        return sum(self.optimum.sizes[name] for name in self.variables) <= _NEXT_TO_NONE * self.size

    def cost_of_owning(self, result: Result) -> float:
        """Of the plant in one design, a year and at today's price."""
        return self._owning(self.study, result, True) - self._owning(self.study, result, False)

    def without_figures(self, verdict: Verdict, error: Exception) -> PlantAnswer:
        unit = self.study.size_unit(self.variables[0])
        return PlantAnswer(self.plant, self.built, self.size, unit, verdict, reason=str(error).partition("\n")[0])

    def _left_out(self, spec: Spec) -> Spec:
        parts = spec.components
        gone = {name: parts[name].model_copy(update={"size": 0.0}) for name in self.variables if name in parts}
        return spec.model_copy(update={"components": parts | gone})

    def _forced_in(self, spec: Spec) -> Spec:
        """On a pathway it must stand in the last period in which it can. When it is built is left open."""
        chosen = dict.fromkeys(self.variables, 0.0)
        last = [case for case in self.study.cases if case.own_sizes(chosen)][-1]
        if spec.pathway is not None or (spec.period and spec.period.year) != last.period:
            return spec
        standing = list(last.own_sizes(chosen))
        plants = Study(spec, {}).plants
        least = self.size + sum(plants[name].existing for name in standing)
        rule = Constraint(per="design", terms=[Term.model_validate({"size": name}) for name in standing], min=least)
        return spec.model_copy(update={"constraints": spec.constraints | {f"{self.plant}, forced in": rule}})

    def _at_share_of_price(self, share: float, spec: Spec) -> Spec:
        cheaper = {}
        for name in self._with_parts(spec):
            plant = Study(spec, {}).plants[name]
            price = plant.investment
            price = share * price if isinstance(price, float) else Product(product=[share, price])
            cheaper[name] = plant.model_copy(update={"investment": price})
        return spec.model_copy(update={"components": spec.components | cheaper})

    def _with_parts(self, spec: Spec) -> list[str]:
        """Its variables, and all that is bought with them, such as a heat pump's boreholes."""
        study = Study(spec, {})
        return [name for name in study.plants if study.size_root(name) in self.variables]

    def _compared(self, found: Sizing) -> PlantAnswer:
        optimum, kpis = self.optimum, found.result.kpis.to_dict()
        least = max(found.bound - optimum.cost, 0.0)
        most = max(found.cost - optimum.bound, least)
        verdict = "pays" if self.built else "too dear"
        if least <= _ROUNDING * abs(optimum.cost):
            verdict = "within the gap"
        sizes, changes = bought_sizes(found.result), {}
        for plant, variables in variables_by_plant(self.study).items():
            before = sum(optimum.sizes[name] for name in variables)
            after = sum(sizes.get(name, 0.0) for name in variables)
            if plant != self.plant and abs(after - before) > _SIZE_CHANGE * max(before, after):
                changes[plant] = after - before
        return PlantAnswer(
            self.plant,
            self.built,
            self.size,
            self.study.size_unit(self.variables[0]),
            verdict,
            extra_cost=found.cost - optimum.cost,
            least_extra_cost=least,
            most_extra_cost=most if math.isfinite(most) else None,
            extra_co2=kpis["co2"] - optimum.kpis["co2"],
            extra_cexc=kpis["cexc"] - optimum.kpis["cexc"],
            changes=changes,
        )

    def _with_break_even(self, answer: PlantAnswer, forced: Study, found: Sizing) -> PlantAnswer:
        """By Dinkelbach's method for fractional programs (Management Science 13, 1967).

        Owning the plant costs K(x) in a design x, and that is proportional to its price. So x matches the optimum at
        the share 1 - (cost(x) - optimum) / K(x) of today's price. Sizing again at that share finds a design with a
        higher one, if there is any. With the optimum's bound in its place, the share is one at which x surely wins.
        The least cost with the plant is concave in the share, so it lies above the chord between two of its bounds.
        Where that chord passes the optimum, the plant surely loses.
        """
        best = self._break_even(found.result, found.cost)
        if best is None:
            return answer
        surely_built = best.surely_built
        surely_not = 1.0 if found.bound >= self.optimum.cost else math.inf
        # A lower price loosens a limit on money, and then a design that is found at it may break that limit.
        is_limited = any(
            measure.kpi in ("cost", "investment", "npv") for measure in goal_of(forced, {}, self.sizer.limits).limits
        )
        for _ in range(0 if is_limited or best.share >= 1 else _MOST_PRICE_TRIALS):
            share = max(best.share, 0.0)
            cheaper = forced.changed(partial(self._at_share_of_price, share))
            try:
                trial = self.sizer.cheapest(cheaper)
            except (InfeasibleError, SolverError):
                break
            # What exists of the plant is kept up at its price too, but that is no part of the question.
            bound = trial.bound + self._owning(forced, trial.result, False) - self._owning(cheaper, trial.result, False)
            surely_not = min(surely_not, _crossing(share, bound, found.bound, self.optimum.cost))
            discount = self._owning(forced, trial.result, True) - self._owning(cheaper, trial.result, True)
            other = self._break_even(trial.result, trial.cost + discount) or best
            surely_built = max(surely_built, other.surely_built)
            best = max(best, other)
            if best.share < share + _PRICE_STEP:
                break
        return replace(
            answer,
            price=best.price,
            break_even_price=best.share * best.price if best.share >= 0 else None,
            least_break_even_price=min(surely_built, best.share) * best.price if surely_built >= 0 else None,
            most_break_even_price=None
            if is_limited or math.isinf(surely_not)
            else max(surely_not, best.share) * best.price,
        )

    def _break_even(self, result: Result, cost: float) -> "_BreakEven | None":
        """Of one design with the plant, whose cost at today's price is given. None where the plant costs nothing."""
        owning = self.cost_of_owning(result)
        sizes = bought_sizes(result)
        size = sum(sizes[name] for name in self.variables)
        if owning <= 0 or size <= 0:
            return None

        def invested(design: Design) -> float:
            return sum(gross_investment(design, it, design.sizes[it]) for it in self._with_parts(design.study.spec))

        price = self._over_cases(self.study, result, True, "investment", invested) / size
        share = min(1 - (cost - self.optimum.cost) / owning, 1.0)
        return _BreakEven(share, 1 - (cost - self.optimum.bound) / owning, price)

    def _owning(self, study: Study, result: Result, with_plant: bool) -> float:
        """The yearly cost of owning all that a design has, at the prices of this study."""

        def cost(design: Design) -> float:
            entries = [entry for name, size in design.sizes.items() for entry in plant_entries(design, name, size)]
            return sum(float(entry.rate) for entry in entries if entry.kpi == "cost")

        return self._over_cases(study, result, with_plant, "cost", cost)

    def _over_cases(
        self, study: Study, result: Result, with_plant: bool, like: str, figure: Callable[[Design], float]
    ) -> float:
        values = []
        for case, own in zip(study.cases, result.cases, strict=True):
            free = case.study.design_variables
            sizes = {name: size for name, size in own.operation.design.sizes.items() if name in free}
            if not with_plant:
                sizes |= {name: 0.0 for name in self.variables if name in free}
            values.append(figure(Design.of(case.study, sizes)))
        return measured(study, Measure(like), values)


class _BreakEven(NamedTuple):
    share: float
    """Of today's price."""
    surely_built: float
    """Below this share."""
    price: float
    """Today's, for each unit of size."""


def _crossing(share: float, bound: float, bound_today: float, optimum: float) -> float:
    """The share of the price from which the chord through the two bounds lies above the optimum, if it does."""
    if bound >= optimum:
        return share
    if bound_today <= optimum or not math.isfinite(bound):
        return math.inf
    return share + (1 - share) * (optimum - bound) / (bound_today - bound)
