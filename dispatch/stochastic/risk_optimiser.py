"""The best sizes over a study's scenarios, for a mean, a worst case or a CVaR.

As for one scenario, a relaxation proposes sizes and gives the bound, and the true model operates them. The relaxation
is the extensive form without on/off decisions, solved whole or by Benders decomposition. While the gap is open on a
short horizon, those decisions come back.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...study import Study
from ...study.core.kpi_table import LINEAR_KPIS, SHARE_KPIS, measure_of
from ..dispatcher import steps_per_day
from ..model.operation import InfeasibleError, Shortfall, SolverError, Steering
from ..model.solution import relative_gap
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..sizing.optimiser import SizeOptimiser
from ..sizing.problem import SizingModel, free_sizes, without_minimum_loads
from ..sizing.size_ranges import narrowed_maxima, with_maxima
from ..sizing.steering_curves import steering_curves
from ..solver.highs import Deadline
from ..typical_days.clustering import select_days
from .decomposed_scenarios import DecomposedScenarios, row_kpis
from .extensive_form import Goal, Proposal
from .first_stage import FirstStage
from .recourse import Recourse, Score, in_scenario
from .risk_candidates import RiskCandidates
from .risk_estimate import RiskEstimate
from .scenario_program import as_rows, scenario_program
from .whole_scenarios import Effort, WholeScenarios

_log = logging.getLogger(__name__)
_RELAXATION_GAP = 0.5  # of the gap asked for. The rest is for the pieces and the operation
_START_DAYS = 24  # typical days in all scenarios together, for the start of a decomposed solve


class RiskOptimiser:
    def __init__(
        self,
        study: Study,
        minimise: str,
        limits: Mapping[str, float],
        score: Score,
        gap: float,
        time_limit: float | None,
        settings: SolverSettings = DEFAULT_SETTINGS,
    ) -> None:
        """`limits` are at least for the two shares, and at most for the others."""
        self._study, self._score, self._gap, self._all_settings = study, score, gap, settings
        self._settings, self._time_limit = settings.sizing, time_limit
        self._shares = {name: least for name, least in limits.items() if name in SHARE_KPIS}
        self._goal = Goal({minimise: 1.0}, {name: most for name, most in limits.items() if name not in SHARE_KPIS})
        self._steering = Steering.pure(measure_of(minimise).kpi)
        self._deadline = Deadline(time_limit and self._settings.search_time_share * time_limit)
        operation_gap = self._settings.operation_gap_share * gap
        self._candidates = RiskCandidates(study, self._goal, score, operation_gap, Deadline(time_limit), settings)
        self._maxima, free = narrowed_maxima(study, settings.sizing), free_sizes(study)
        cost_matters = "cost" in {measure_of(name).kpi for name in self._goal.names}
        curves = (steering_curves(member, free, cost_matters) for member in study.scenarios.values())
        self._curves = list(dict.fromkeys(place for each in curves for places in each.values() for place in places))
        self._point = {name: self._maxima.get(name, size.max) / 2 for name, size in study.design_variables.items()}
        self._local_bound, self._is_convex, self._passes, self._shown_gap = -math.inf, True, 0, math.inf
        self.bound = -math.inf
        """No design is better. Infinite where it is proven that there is none."""
        self.doubts: list[str] = []
        """What in the study keeps the gap from being proven."""

    def find(self) -> Recourse:
        """Raises InfeasibleError only with a proof, and otherwise SolverError where no design was found."""
        candidates = self._candidates
        self._search()
        self.bound = self._proven_bound()
        if candidates.best and any(candidates.measure(candidates.best, n) < x - 1e-9 for n, x in self._shares.items()):
            # A mean of ratios is not linear. The limit holds if it does in each scenario, and the bound without it.
            self.doubts.append(f"limits.{', '.join(self._shares)}: is kept in each scenario, and not only on average.")
            candidates.best, candidates.value, candidates.shares = None, math.inf, self._shares
            self._local_bound = -math.inf
            self._search()
        if candidates.best is None:
            raise self._refusal()
        self.bound = min(self.bound, candidates.value)
        return replace(
            candidates.best, gap=None if self.bound == -math.inf else relative_gap(candidates.value, self.bound)
        )

    def _search(self) -> None:
        study, candidates, settings = self._study, self._candidates, self._settings
        if not (free_sizes(study) or self._goal.limits):
            if candidates.offer({}, {}) and candidates.best and candidates.best.gap is not None:
                self._local_bound = candidates.value - candidates.best.gap * abs(candidates.value)
            if candidates.best is None and not self._deadline.passed:
                self._try_single_scenarios()  # for the proof, if there is one
            if candidates.best is None or self._is_settled:
                return
        members = [with_maxima(member, self._maxima) for member in study.scenarios.values()]
        self._improve([SizingModel(without_minimum_loads(member)) for member in members], None)
        if not self._is_settled and study.spec.time.steps <= settings.most_indicators:
            self._improve(
                [SizingModel(member) for member in members],
                {"mip_max_nodes": settings.most_nodes},
                settings.most_indicators,
            )
        self._try_least_of_limits()
        if candidates.best is None and not self._deadline.passed:
            self._try_single_scenarios()
        if candidates.best is None and not self._is_settled:  # the last resort, until it has a design or a proof
            effort = {"mip_max_nodes": settings.last_resort_nodes} if self._time_limit is None else {}
            effort["mip_max_improving_sols"] = settings.last_resort_solutions
            self._improve([SizingModel(member) for member in members], effort)

    def _improve(self, models: Sequence[SizingModel], effort: Effort | None, most_indicators: float = math.inf) -> None:
        """Each round splits the pieces and reads the curves at the last sizes, or else tightens a missed limit.

        With an `effort` for branch and bound, on/off decisions are kept, unless a scenario has too many.
        """
        settings, candidates, goal = self._settings, self._candidates, self._goal
        first_stage, visited = FirstStage(self._study, [model.investments for model in models]), defaultdict(list)
        share, gap, solver = max(self._gap, settings.finest_pieces) / 4, _RELAXATION_GAP * self._gap, None
        for attempt in range(settings.most_rounds):
            first_stage.approximate(share, settings.most_pieces, visited)
            if (solver := solver or self._solver(models, first_stage, effort, most_indicators)) is None:
                return
            found = solver.minimise(goal, gap, self._deadline)
            if goal is self._goal and (found.bound < math.inf or candidates.best is None):
                self._local_bound = found.bound if self._curves else max(self._local_bound, found.bound)
                self._is_convex &= not solver.has_integers
            if found.sizes is None:
                return
            sizes, is_last = candidates.buildable.of(found.sizes), attempt == settings.most_rounds - 1
            is_long = isinstance(solver, DecomposedScenarios)
            follows = self._curves and (not is_long or attempt < settings.long_rounds)
            moved = follows and any(
                size and abs(size - self._point[n]) > (0.1 if is_long else 1e-3) * size for n, size in sizes.items()
            )
            operable = self._offer(solver, goal, found, generous=not goal.limits or is_last)
            if (operable and self._is_settled and not moved) or self._deadline.passed:
                return
            for name, size in sizes.items():
                visited[name].append(size)
            if moved:
                self._point, solver = self._point | {name: size for name, size in sizes.items() if size}, None
            elif not is_long and not first_stage.is_exact_at(list(sizes.values())):
                continue
            elif operable or not ((attempt < 2 and solver.distrust(candidates.failed)) or goal.limits):
                return
            else:
                margin = settings.limit_margin * 2**attempt
                goal = (
                    goal._replace(limits={name: most - margin * abs(most) for name, most in self._goal.limits.items()})
                    if goal.limits
                    else goal
                )

    def _offer(self, solver: WholeScenarios | DecomposedScenarios, goal: Goal, found: Proposal, generous: bool) -> bool:
        candidates, noise = self._candidates, 1e-9 * (abs(found.value) + 1)
        polished = solver.polished(goal, found, _RELAXATION_GAP * self._gap, self._deadline)
        operable = polished is not found and candidates.offer(polished.sizes or {}, polished.scenarios, False, noise)
        if operable and (self._is_settled or isinstance(solver, DecomposedScenarios)):
            return True
        return candidates.offer(found.sizes or {}, found.scenarios, generous and not operable, -noise) or operable

    def _solver(
        self, models: Sequence[SizingModel], first_stage: FirstStage, effort: Effort | None, most_indicators: float
    ) -> WholeScenarios | DecomposedScenarios | None:
        study, settings, goal, shares = self._study, self._settings, self._goal, dict(self._candidates.shares)
        days = min(member.spec.time.steps // steps_per_day(member) for member in study.scenarios.values())
        if self._gap > 0 and effort is None and days >= settings.benders_from_days:
            sizings = [model.at(self._point, self._steering, as_rows(row_kpis(goal)) | shares) for model in models]
            if sum(len(sizing.program.row_lower) for sizing in sizings) > settings.benders_from_rows:
                return DecomposedScenarios(
                    study, sizings, first_stage, goal, self._start(), self._all_settings, self._show
                )
        kpis = list(dict.fromkeys(["cost", *(measure_of(name).kpi for name in goal.names)]))
        sizings = [model.at(self._point, self._steering, as_rows(kpis) | shares) for model in models]
        if effort is not None and not 0 < max(sizing.program.indicators.count for sizing in sizings) <= most_indicators:
            return None
        scenarios = [scenario_program(sizing, kpis, first_stage.names) for sizing in sizings]
        return WholeScenarios(study, scenarios, first_stage, effort)

    def _start(self) -> dict[str, float]:
        """The optimum on a few typical days of each scenario."""
        members, count = self._study.scenarios, max(_START_DAYS // len(self._study.scenarios), 2)
        days = {name: select_days(member, count) for name, member in members.items()}
        if all(days.values()) and free_sizes(self._study):
            with suppress(InfeasibleError, SolverError):
                estimate = RiskEstimate(self._study, days, self._all_settings)
                sizes = estimate.estimate(self._goal.minimise, self._goal.limits, self._candidates.shares)
                return {name: min(size, self._maxima.get(name, size)) for name, size in sizes.items()}
        return self._candidates.buildable.of(self._point)

    def _try_single_scenarios(self) -> None:
        """A failing scenario's own optimum keeps its minimum loads. Offers that, and the largest of each size so far.

        Raises InfeasibleError where a scenario has no design even by itself.
        """
        candidates, names, largest, tried = self._candidates, list(self._study.scenarios), {}, set[int]()
        while untried := [at for at in (*candidates.failed, *range(len(names))) if at not in tried]:
            tried.add(untried[0])
            name, seconds = names[untried[0]], self._seconds
            alone = SizeOptimiser(
                self._study.scenarios[name], self._steering, {}, max(self._gap, 0.01), seconds, self._all_settings
            )
            try:
                sizes = {each: size for each, size in alone.find().design.sizes.items() if each in self._point}
            except InfeasibleError as error:
                raise InfeasibleError([in_scenario(name, each) for each in error.shortfalls]) from None
            except SolverError:
                continue
            largest = {each: max(size, largest.get(each, 0.0)) for each, size in sizes.items()}
            if self._local_bound < math.inf and (
                candidates.offer(sizes, {}) or (largest != sizes and candidates.offer(largest, {}))
            ):
                return

    def _proven_bound(self) -> float:
        best = self._candidates.best
        if self._curves:
            self.doubts.append(
                f"{', '.join(self._curves)}: these curves of a free size steer the operation, so no bound holds for "
                "all sizes. For a proven gap, give numbers in their place."
            )
            return -math.inf
        sizes = next(iter(best.operations.values())).design.sizes if best else self._maxima
        # A bound that an LP's optimum does not touch might as well not be there.
        if self._maxima and not (
            self._is_convex and all(sizes[name] < most / 2 for name, most in self._maxima.items())
        ):
            self.doubts += [
                f"components.{name}.size: a max of {self._study.design_variables[name].max:g} is out of scale, so "
                f"sizes above {most:.3g} were not searched. Give a max that could be built."
                for name, most in self._maxima.items()
            ]
            return -math.inf
        return self._local_bound

    def _try_least_of_limits(self) -> None:
        """The design with the least of a limited KPI keeps that limit if any does. Else this raises InfeasibleError."""
        for name, most in self._goal.limits.items():
            if self._candidates.best is not None or self._deadline.passed or name == "investment":
                continue
            least = RiskOptimiser(self._study, name, {}, self._score, self._gap, self._seconds, self._all_settings)
            try:
                operations = list(least.find().operations.values())
            except SolverError:
                continue
            if least.bound > most + 1e-9 * abs(most):
                message = f"limits.{name}: no design comes below {least.bound:.6g}, and the max is {most:.6g}."
                raise InfeasibleError([Shortfall(name, f"No feasible design: {message} Raise it.", 0.0)])
            planned = {kpi: np.array([self._score(each)[kpi] for each in operations]) for kpi in LINEAR_KPIS}
            self._candidates.offer({each: operations[0].design.sizes[each] for each in self._point}, planned)

    @property
    def _seconds(self) -> float | None:
        return None if self._time_limit is None else max(self._deadline.left, 1.0)

    def _refusal(self) -> InfeasibleError | SolverError:
        if self.bound == math.inf:
            cause = (
                "the limits contradict each other or the rules" if self._goal.limits else "they need different sizes"
            )
            message = f"No feasible design: each scenario has one by itself, but {cause}. Loosen a rule or a limit."
            return InfeasibleError([Shortfall("", message, 0.0)])
        remedy = "Raise the time limit." if self._deadline.passed else "Try a campaign with `run`."
        message = f"No design that holds in all scenarios was found, and it is not proven that there is none. {remedy}"
        last = [f"The last sizes tried: {self._candidates.refusal}"] * bool(self._candidates.refusal)
        return SolverError("\n".join([message, *self.doubts, *last]))

    def _show(self, value: float, bound: float) -> None:
        self._passes += 1
        if math.isfinite(value - bound):
            self._shown_gap = min(self._shown_gap, relative_gap(value, bound))
        state = f"gap {100 * self._shown_gap:.2f} %" if self._shown_gap < 1 else "looking for a start"
        _log.info("pass %d: %s", self._passes, state)

    @property
    def _is_settled(self) -> bool:
        """Whether on/off decisions could change nothing any more, or there is no time for them."""
        if self._local_bound == math.inf or self._deadline.passed:
            return True
        candidates = self._candidates
        return candidates.best is not None and relative_gap(candidates.value, self._local_bound) <= self._gap + 1e-8
