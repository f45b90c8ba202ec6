"""The best sizes for a steered sum of KPIs: a relaxation proposes them, and the true model operates them.

The relaxation drops on/off decisions and puts pieces under the investment curves. Every true design is one of its
solutions, at no higher a value, so its bound holds for the true optimum. The result is always a true operation.
While the gap is open, on/off decisions come back: all of them on a short horizon, those of a few days on a long one.
"""

import logging
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from ...study import InputError, Study
from ...study.core.kpi_table import SHARE_KPIS
from ..dispatcher import Dispatcher, steps_per_day
from ..model.infeasibility import unexplained
from ..model.operation import InfeasibleError, Operation, Shortfall, SolverError, Steering
from ..model.parameters import Design
from ..model.solution import relative_gap
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..solver.highs import Deadline
from ..typical_days.clustering import select_days
from .candidates import Candidates
from .decomposed_horizon import DecomposedHorizon
from .problem import Sizing, SizingModel, free_sizes, without_minimum_loads
from .proofs import bound_beyond, bound_over_curves, fails_on_days, unavoidable_shortfalls
from .relaxation import Horizon, Method, Relaxation
from .size_ranges import narrowed_maxima, usual_size, with_maxima
from .steering_curves import Box
from .typical_start import Start, typical_start
from .whole_horizon import Proposal, Task, WholeHorizon

_log = logging.getLogger(__name__)
_CONTRADICTION = 1e-4  # far beyond what the solver's tolerances explain


class SizeOptimiser:
    def __init__(
        self,
        study: Study,
        steering: Steering,
        limits: Mapping[str, float],
        gap: float,
        time_limit: float | None,
        settings: SolverSettings = DEFAULT_SETTINGS,
        dispatcher: Dispatcher | None = None,
    ) -> None:
        """`limits` are at most for cost, CExC, CO2 and investment, and at least for the shares."""
        self._study, self._goal, self._limits, self._gap = study, steering, limits, gap
        self._all_settings, self.settings = settings, settings.sizing
        # Sizes that were found in time still have to be operated.
        self._deadline = Deadline(time_limit and self.settings.search_time_share * time_limit)
        operation_gap = self.settings.operation_gap_share * gap
        self.candidates = Candidates(
            dispatcher or Dispatcher(study, settings), steering, limits, operation_gap, Deadline(time_limit)
        )
        self.bound = -math.inf
        """No design is better. Infinite where it is proven that there is none."""
        self.doubts: list[str] = []
        """What in the study keeps the gap from being proven."""
        self.narrowed: Mapping[str, float] = {}
        """The maxima that were searched in place of those out of scale."""
        self.is_long, self.shows_passes = False, True
        self._solved: tuple[Study, Relaxation, Relaxation | None] | None = None
        self._start: Start | None = None
        self._local_bound, self._shortfalls = -math.inf, list[Shortfall]()
        self._passes, self._shown_gap = 0, math.inf

    def find(self) -> Operation:
        """Raises InfeasibleError only with a proof, and otherwise SolverError where no design was found."""
        study, candidates = self._study, self.candidates
        if not free_sizes(study):
            operation = candidates.operate_design(Design.of(study, {}), self._gap)
            candidates.best, candidates.value = operation, candidates.value_of(operation)
            self.bound = (
                -math.inf if operation.gap is None else candidates.value - operation.gap * abs(candidates.value)
            )
            return operation
        self._search_all_ranges()
        if candidates.best is not None:
            if self.bound > candidates.value + _CONTRADICTION * abs(candidates.value) + 1e-6:
                self.bound = -math.inf
                self.doubts.append("the solver's bound lies above a design that works. Check the study's magnitudes.")
            self.bound = min(self.bound, candidates.value)
            return replace(
                candidates.best, gap=None if self.bound == -math.inf else relative_gap(candidates.value, self.bound)
            )
        if self.bound == math.inf:
            found = self._shortfalls or candidates.shortfalls or [unexplained()]
            unnamed = [kpi for kpi in self._limits if not any(f"limits.{kpi}" in each.message for each in found)]
            hints = [Shortfall(kpi, f"limits.{kpi} was held, and may be the cause.", 0.0) for kpi in unnamed]
            raise InfeasibleError([*found, *hints])
        remedy = (
            "Raise the time limit." if self._deadline.passed else "Try a shorter horizon, or a campaign with `run`."
        )
        last = [f"The last sizes tried: {each.message}" for each in candidates.shortfalls[:1]]
        message = f"No design that can be operated was found, and it is not proven that there is none. {remedy}"
        raise SolverError("\n".join([message, *self.doubts, *last]))

    def relaxations(self) -> list[Relaxation]:
        """After `find`: the models that can propose further designs, with their cuts. The quickest comes first."""
        if self._solved is None:
            return []
        if self._start is not None:
            self._start.relaxation.bias = self._start.value - self.candidates.value
            return [self._start.relaxation]
        study, relaxed, exact = self._solved
        exact = exact or self._exact(study, relaxed.point)
        self._solved = study, relaxed, exact
        return [relaxed] if exact is None else [relaxed, exact]

    def _search_all_ranges(self) -> None:
        study, settings = self._study, self.settings
        maxima, before = narrowed_maxima(study, settings), math.inf
        while True:
            self.bound, self._local_bound, self.doubts = -math.inf, -math.inf, []
            self.narrowed = maxima
            relaxed = self._search(with_maxima(study, maxima))
            if not maxima:
                return
            beyond = bound_beyond(study, maxima, relaxed, self._deadline, settings)
            if beyond >= self.bound or self._closes(beyond):
                self.bound = min(self.bound, beyond)
                return
            self.bound, best, value = beyond, self.candidates.best, self.candidates.value
            reached = [name for name in maxima if best is None or best.design.sizes[name] > maxima[name] / 2]
            if not reached or self._deadline.passed or (best is not None and value >= before):
                self.doubts += [
                    f"components.{name}.size: a max of {study.design_variables[name].max:g} is out of scale, so "
                    f"sizes above {most:.3g} were not searched. Give a max that could be built."
                    for name, most in maxima.items()
                ]
                return
            wider = maxima | {name: settings.narrowed_range * maxima[name] for name in reached}
            maxima, before = {n: most for n, most in wider.items() if most < study.design_variables[n].max}, value

    def _search(self, study: Study) -> Relaxation:
        settings = self.settings
        relaxed = self._relax(without_minimum_loads(study))
        exact = None if self._is_settled else self._exact(study, relaxed.point)
        self._solved = study, relaxed, exact
        if exact is not None:
            self._improve(exact)
        elif not self._is_settled:
            self._try_typical_days(study, relaxed.point)
        if relaxed.curves and not self._deadline.passed and self.bound < math.inf:
            bound = bound_over_curves(exact or relaxed, self.candidates, self._gap, self._deadline, settings)
            self.bound = max(self.bound, bound)
        if self.candidates.best is None and not self._is_settled:
            self._find_any(study, relaxed.point)
        if relaxed.curves and not self._closes(self.bound):
            places = ", ".join(place for each in relaxed.curves.values() for place in each)
            outcome = "no bound holds for all sizes" if self.bound == -math.inf else "the bound is weak"
            self.doubts.append(
                f"{places}: these curves of a free size steer the operation, so {outcome}. "
                "For a proven gap, give numbers in their place, or narrow the sizes' ranges."
            )
        return relaxed

    def _relax(self, study: Study) -> Relaxation:
        settings, start = self.settings, None
        point = {name: size.max / 2 for name, size in study.design_variables.items()}
        relaxed = self._relaxation(study, point, self._relaxed_method)
        self.is_long = relaxed.horizon.is_decomposed
        if (self.is_long or relaxed.curves) and (days := select_days(study, settings.start_days)):
            deadline = Deadline(self._deadline.left / 2)
            with suppress(InputError, SolverError):  # only a help: a true fault shows on the full horizon too
                start = typical_start(study, days, self._goal, self._limits, deadline, self._all_settings)
        if start is not None:
            relaxed.begin_at(start.sizes, start.point, start.effects)
        # Where nothing can be proven, other mixes of plants are not worth passes over the year.
        self._start = start if self.is_long and relaxed.curves else None
        self._improve(relaxed, self._start and relaxed.keep_mix(self._start.sizes, linearise=True))
        return relaxed

    def _improve(self, relaxation: Relaxation, box: Box | None = None) -> None:
        """Each round splits the pieces and reads the curves at the last sizes, or else tightens a missed limit."""
        settings, tightening, misses = self.settings, {}, 0
        for attempt in range(settings.most_rounds):
            horizon, task = relaxation.horizon, relaxation.task(self._deadline, box=box or {}, tightening=tightening)
            found = horizon.minimise(task)
            fails = found.sizes is None or not found.is_feasible
            if box and fails:
                relaxation.forget_pieces()  # its tangents cover the box alone, so no proof may rest on them
            if not tightening:
                self._note_bound(relaxation, found)
                if fails and attempt == 0:
                    self._try_to_refute(relaxation)
            if box and fails and self.bound < math.inf:
                box = None
                continue
            if found.sizes is None or self.bound == math.inf:
                return
            sizes = relaxation.buildable.of(found.sizes)
            is_last = attempt == settings.most_rounds - 1 or self._deadline.passed
            if not is_last and not box and self._goes_on(relaxation, sizes, found, attempt):
                if not horizon.is_decomposed:  # a year's operation costs as much as several passes
                    self.candidates.offer(sizes, generous=False)
                continue
            may_tighten = bool(self._limits) and not is_last
            if self._offer_polished(relaxation, task, found, generous=not may_tighten or misses > 0) or not may_tighten:
                return
            tightening, misses = self._tightening(misses), misses + 1

    def _goes_on(self, relaxation: Relaxation, sizes: Mapping[str, float], found: Proposal, attempt: int) -> bool:
        may_repeat = not relaxation.horizon.is_decomposed or attempt < self.settings.long_rounds
        refined = relaxation.refine(sizes, found.value)
        return may_repeat and (relaxation.follow_curves(sizes) or refined or not found.is_feasible)

    def _offer_polished(self, relaxation: Relaxation, task: Task, found: Proposal, generous: bool) -> bool:
        candidates, horizon, assured = self.candidates, relaxation.horizon, 1e-9 * abs(found.value) + 1e-9
        allowance = self.settings.polish_gap_share * self._gap * abs(found.value) + assured
        if not horizon.is_decomposed and not horizon.sizing.weights[0]:
            tied = relaxation.method(relaxation.model.at(relaxation.point, self._goal, self._limits, True), None)
            cheapest = tied.minimise(task).sizes
            if cheapest and candidates.offer(cheapest, False, allowance) and self._closes(self._local_bound):
                return True
        polished = relaxation.polished(task, found, found.value + allowance) if self._gap else found
        if polished is not found and candidates.offer(polished.sizes or {}, False, allowance):
            return True
        return candidates.offer(found.sizes or {}, generous, assured)

    def _try_typical_days(self, study: Study, point: Mapping[str, float]) -> None:
        """Keeps the on/off decisions of a few days, among them those that failed. This proposes, and proves nothing."""
        settings, candidates, tried = self.settings, self.candidates, None
        method = self._exact_method(mip_max_nodes=settings.typical_day_nodes)
        for _ in range(settings.typical_day_rounds):
            hard = list(candidates.hard_days)[-settings.typical_days :]
            if hard == tried or self._deadline.passed or not (days := select_days(study, settings.typical_days, hard)):
                return
            few = Relaxation(SizingModel(study, days), self._goal, self._limits, point, self._gap, method, settings)
            program, tried = few.horizon.sizing.program, hard
            is_large = program.indicators.count > settings.most_indicators or self._is_large(few.horizon.sizing)
            if not program.indicators.count or (is_large and candidates.best is not None):
                return
            sizes = few.horizon.minimise(few.task(self._deadline)).sizes
            if sizes is None or candidates.offer(sizes):
                return

    def _find_any(self, study: Study, point: Mapping[str, float]) -> None:
        """The last resort: branch and bound on the whole horizon, until it has a design or a proof."""
        effort = {"mip_max_nodes": self.settings.last_resort_nodes} if self._deadline.left == math.inf else {}
        method = self._exact_method(mip_max_improving_sols=self.settings.last_resort_solutions, **effort)
        exact = self._relaxation(study, point, method)
        if fails_on_days(exact, list(self.candidates.hard_days), steps_per_day(study), self._deadline, self.settings):
            self.bound = math.inf
            return
        self._improve(exact)
        for share in self.settings.last_resort_curve_points:  # a smaller plant may have the ratios that it takes
            sizes = {
                name: exact.buildable.at_least(name, share * each.max) for name, each in study.design_variables.items()
            }
            if self.candidates.best is None and not self._is_settled and exact.follow_curves(sizes):
                self._improve(exact, {name: (sizes[name], sizes[name]) for name in exact.curves})

    def _note_bound(self, relaxation: Relaxation, found: Proposal) -> None:
        self._local_bound = found.bound if relaxation.curves else max(self._local_bound, found.bound)
        if not relaxation.curves and (found.bound < math.inf or self.candidates.best is None):
            self.bound = max(self.bound, found.bound)

    def _try_to_refute(self, relaxation: Relaxation) -> None:
        if self.candidates.best is None and (found := unavoidable_shortfalls(relaxation, self._deadline)):
            self.bound, self._shortfalls = math.inf, found

    def _tightening(self, attempt: int) -> dict[str, float]:
        """The row of a share counts energy. A year at a quarter of the peak demand gives its scale."""
        share, energy = self.settings.limit_margin * 2**attempt, usual_size(self._study) * 8760 / 4
        return {kpi: share * (energy if kpi in SHARE_KPIS else abs(limit)) for kpi, limit in self._limits.items()}

    def _relaxation(self, study: Study, point: Mapping[str, float], method: Method) -> Relaxation:
        return Relaxation(
            SizingModel(study, rescaled=True), self._goal, self._limits, point, self._gap, method, self.settings
        )

    def _exact(self, study: Study, point: Mapping[str, float]) -> Relaxation | None:
        """With all on/off decisions, if there are some but few."""
        if study.spec.time.steps > self.settings.most_indicators:
            return None
        exact = self._relaxation(study, point, self._exact_method(mip_max_nodes=self.settings.most_nodes))
        return exact if 0 < exact.horizon.sizing.program.indicators.count <= self.settings.most_indicators else None

    def _relaxed_method(self, sizing: Sizing, start: Mapping[str, float] | None) -> Horizon:
        day = steps_per_day(self._study)
        if self._gap > 0 and self._is_large(sizing) and sizing.program.steps >= self.settings.benders_from_days * day:
            return DecomposedHorizon(sizing, day, self._all_settings, self._show, start)
        return WholeHorizon(sizing)

    def _exact_method(self, **options: object) -> Method:
        return lambda sizing, start: WholeHorizon(sizing, indicators=True, **options)

    def _is_large(self, sizing: Sizing) -> bool:
        return len(sizing.program.row_lower) > self.settings.benders_from_rows

    def _show(self, value: float, bound: float) -> None:
        self._passes += 1
        if math.isfinite(value - bound):
            self._shown_gap = min(self._shown_gap, relative_gap(value, bound))
        state = f"gap {100 * self._shown_gap:.2f} %" if self._shown_gap < 1 else "gap above 100 %"
        if self.shows_passes:
            _log.info("pass %d: %s", self._passes, state)

    def _closes(self, bound: float) -> bool:
        return self.candidates.best is not None and relative_gap(self.candidates.value, bound) <= self._gap + 1e-8

    @property
    def _is_settled(self) -> bool:
        """Whether on/off decisions could change nothing any more, or there is no time for them."""
        is_refuted = self.bound == math.inf
        return is_refuted or self._deadline.passed or (self._local_bound < math.inf and self._closes(self._local_bound))
