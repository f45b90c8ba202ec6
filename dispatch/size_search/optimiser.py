"""The best sizes for a goal: a relaxation proposes them, and the true model operates them in every case.

The relaxation drops on/off decisions and puts pieces under the investment curves. Every true design is one of its
solutions, at no higher a value, so its bound holds for the true optimum. The result is always a true operation.
While the gap is open, on/off decisions come back: all of them on a short horizon, those of a few days on a long one.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...study import InputError, Study
from ..case_operations import Operations
from ..dispatcher import steps_per_day
from ..model.infeasibility import unexplained
from ..model.operation import InfeasibleError, Shortfall, SolverError
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..sizing.benders_program import BendersProgram
from ..sizing.extensive_form import ExtensiveForm, Proposal, SizingSolver, Task
from ..sizing.goal import CaseGoals
from ..sizing.size_ranges import NARROWED_RANGE, free_sizes, narrowed_maxima, with_maxima
from ..sizing.sizing_model import SizingModel, without_minimum_loads
from ..sizing.steering_curves import Box
from ..sizing.whole_program import WholeProgram
from ..solver.highs import Deadline
from ..typical_days.clustering import select_days
from .candidates import Candidates
from .passes import PassLog
from .proofs import bound_beyond, bound_over_curves, unavoidable_shortfalls
from .relaxation import POLISH_GAP_SHARE, Relaxation
from .switching import last_resort, refuted_by_days, try_typical_days, with_all_switching
from .tidying import cheapest_of_equals, with_less_plant, without_slivers
from .typical_start import Start, typical_start

_OPERATION_GAP_SHARE = 0.3
_SEARCH_TIME_SHARE = 0.8  # the rest is kept for operating the sizes, without which they would be of no use
_LONG_ROUNDS = 2  # of refining the model on a long horizon, where each takes many passes
_SPARE_ROUNDS = 3
_LIMIT_MARGIN = 0.001  # the share by which limits are tightened if the true model misses one. It doubles with each miss
_CONTRADICTION = 1e-4  # far beyond what the solver's tolerances explain
# The shares of the sizes' ranges at which a last resort reads the curves that steer the operation, in turn.
_LAST_RESORT_POINTS = (0.5, 0.15, 1.0)


class Optimum(NamedTuple):
    operations: Operations
    """With the gap that is proven of the optimum."""
    value: float
    bound: float
    """No design is better."""
    doubts: list[str]
    """What in the study keeps the gap from being proven."""


class SizeOptimiser:
    def __init__(
        self, goals: CaseGoals, gap: float, time_limit: float | None, settings: SolverSettings = DEFAULT_SETTINGS
    ) -> None:
        self._study, self._goals, self._gap, self._settings = goals.study, goals, gap, settings
        self._deadline = Deadline(time_limit and _SEARCH_TIME_SHARE * time_limit)
        self.candidates = Candidates(goals, _OPERATION_GAP_SHARE * gap, Deadline(time_limit), settings)
        self.passes = PassLog(goals.is_maximised)
        self.bound = -math.inf
        """No design is better. Infinite where it is proven that there is none."""
        self.narrowed: Mapping[str, float] = {}
        """The maxima that were searched in place of those out of scale."""
        self.is_long = False
        self._doubts: list[str] = []
        self._shortfalls: list[Shortfall] = []
        self._local_bound = -math.inf
        """Holds only where the curves that steer the operation were read."""
        self._start: Start | None = None
        self._solved: tuple[Study, Relaxation, Relaxation | None] | None = None

    def find(self) -> Optimum:
        """Raises InfeasibleError only with a proof, and otherwise SolverError where no design was found."""
        candidates = self.candidates
        # A limit on several cases has to be shared out among them, which takes the relaxation too.
        if free_sizes(self._study) or (self._goals.limits and len(self._study.cases) > 1):
            self._search_all_ranges()
        else:
            candidates.best = candidates.operate_exactly({}, None, self._gap)
            candidates.value = candidates.value_of(candidates.best)
            self.bound = candidates.bound_of(candidates.best.operations)
        if candidates.best is None:
            raise self._refusal()
        if self.bound > candidates.value + _CONTRADICTION * max(abs(candidates.value), self._goals.offset) + 1e-6:
            self.bound = -math.inf
            self._doubts.append("the solver's bound lies above a design that works. Check the study's magnitudes.")
        self.bound = min(self.bound, candidates.value)
        proven = None if self.bound == -math.inf else self._goals.gap(candidates.value, self.bound)
        return Optimum(replace(candidates.best, gap=proven), candidates.value, self.bound, self._doubts)

    def relaxations(self) -> list[Relaxation]:
        """After `find`: the models that can propose further designs, with their cuts. The quickest comes first."""
        if self._solved is None:
            return []
        if self._start is not None:
            self._start.relaxation.bias = self._start.value - self.candidates.value
            return [self._start.relaxation]
        study, relaxed, exact = self._solved
        exact = exact or with_all_switching(study, relaxed, self._settings.sizing)
        self._solved = study, relaxed, exact
        return [relaxed] if exact is None else [relaxed, exact]

    def _refusal(self) -> InfeasibleError | SolverError:
        if self.bound == math.inf:
            found = self._shortfalls or self.candidates.shortfalls or [unexplained()]
            unnamed = [key for key in self._goals.limit_keys if not any(key in each.message for each in found)]
            hints = [Shortfall(key, f"{key} was held, and may be the cause.", 0.0) for key in unnamed]
            return InfeasibleError([*found, *hints])
        remedy = "Raise the time limit." if self._deadline.passed else "Try a shorter horizon, or `exerfront run`."
        message = f"No design that can be operated was found, and it is not proven that there is none. {remedy}"
        last = [f"The last sizes tried: {each.message}" for each in self.candidates.shortfalls[:1]]
        return SolverError("\n".join([message, *self._doubts, *last]))

    def _search_all_ranges(self) -> None:
        """Ranges that are out of scale are narrowed, and widened again while a size reaches their end."""
        study, ranges, candidates = self._study, self._study.design_variables, self.candidates
        maxima, value_before = narrowed_maxima(study), math.inf
        while True:
            self.bound, self._local_bound, self._doubts = -math.inf, -math.inf, []
            self.narrowed = maxima
            relaxed = self._search(with_maxima(study, maxima))
            if not maxima:
                return
            beyond = bound_beyond(study, maxima, relaxed, self._deadline)
            is_proven = beyond >= self.bound or candidates.is_within(self._gap, of_bound=beyond)
            self.bound = min(self.bound, beyond)
            if is_proven:
                return
            best = candidates.best
            reached = [name for name in maxima if best is None or best.sizes[name] > maxima[name] / 2]
            if not reached or self._deadline.passed or (best is not None and candidates.value >= value_before):
                self._doubts += [
                    f"components.{name}.size: a max of {ranges[name].max:g} is out of scale, so "
                    f"sizes above {most:.3g} were not searched. Give a max that could be built."
                    for name, most in maxima.items()
                ]
                return
            wider = maxima | {name: NARROWED_RANGE * maxima[name] for name in reached}
            maxima = {name: most for name, most in wider.items() if most < ranges[name].max}
            value_before = candidates.value

    def _search(self, study: Study) -> Relaxation:
        settings, candidates = self._settings.sizing, self.candidates
        relaxed = self._relax(without_minimum_loads(study))
        exact = None if self._is_settled else with_all_switching(study, relaxed, settings)
        self._solved = study, relaxed, exact
        if exact is not None:
            self._improve(exact)
        elif not self._is_settled:
            try_typical_days(study, relaxed, candidates, self._deadline, settings)
        if relaxed.curves and not self._deadline.passed and self.bound < math.inf:
            bound = bound_over_curves(exact or relaxed, candidates, settings.most_curve_nodes, self._deadline)
            self.bound = max(self.bound, bound)
        if candidates.best is None and not self._is_settled:
            self._find_any(study, relaxed)
        if candidates.best is None and self.bound < math.inf:
            candidates.offer(dict.fromkeys(free_sizes(study), 0.0), None, all_margins=False)  # the least may do
        if relaxed.curves and not candidates.is_within(self._gap, of_bound=self.bound):
            places = ", ".join(dict.fromkeys(place for each in relaxed.curves.values() for place in each))
            outcome = "no bound holds for all sizes" if self.bound == -math.inf else "the bound is weak"
            self._doubts.append(
                f"{places}: an efficiency or a rate follows a free size, so {outcome}. "
                "For a proven gap, give a number in place of its curve, or narrow the sizes' ranges."
            )
        return relaxed

    def _relax(self, study: Study) -> Relaxation:
        point = {name: size.max / 2 for name, size in study.design_variables.items()}
        relaxed = Relaxation(SizingModel(study, rescaled=True), self._goals, point, self._gap, self._relaxed_solver)
        self.is_long = relaxed.solver.is_decomposed
        start = self._typical_start(study) if self.is_long or relaxed.curves else None
        if start is not None:
            relaxed.begin_at(start.sizes, start.point, start.effects)
        self._start, box = None, None
        if self.is_long and relaxed.curves:
            # Nothing can be proven, so neither other mixes of plants nor a finer operation are worth their time.
            self.candidates.gap, self._start = self._gap, start
            box = start and relaxed.keep_mix(start.sizes, linearise=True)
        self._improve(relaxed, box)
        return relaxed

    def _typical_start(self, study: Study) -> Start | None:
        days = [select_days(case.study, self._settings.sizing.start_days) for case in study.cases]
        if all(days):
            with suppress(InputError, SolverError):  # only a help: a true fault shows on the full horizon too
                deadline = Deadline(self._deadline.left / 2)
                return typical_start(SizingModel(study, days), self._goals, deadline, self._settings)
        return None

    def _improve(self, relaxation: Relaxation, box: Box | None = None) -> None:
        """Each round splits the pieces and reads the curves at the last sizes, or else tightens a missed limit."""
        rounds, misses = self._settings.sizing.most_rounds, 0
        for attempt in range(rounds + _SPARE_ROUNDS):
            solver = relaxation.solver
            task = relaxation.task(self._deadline, box, _LIMIT_MARGIN * 2 ** (misses - 1) if misses else 0.0)
            found = solver.minimise(replace(task, known_bound=self.bound))
            fails = found.sizes is None or not found.is_feasible
            if box and fails:
                relaxation.forget_pieces()  # its tangents cover the box alone, so no proof may rest on them
            if not misses:
                self._note_bound(relaxation, found)
                if fails and attempt == 0:
                    self._try_to_refute(relaxation)
            if box and fails and self.bound < math.inf:
                box = None
                continue
            if found.sizes is None or self.bound == math.inf:
                return
            # Refining must not use up the rounds that it takes to get a first design within the limits.
            is_late = attempt >= rounds - 1
            has_spare_round = self.candidates.best is None and attempt < rounds + _SPARE_ROUNDS - 1
            is_last = (is_late and not has_spare_round) or self._deadline.passed
            if not is_last and not is_late and not box and self._goes_on(relaxation, found, attempt):
                if not solver.is_decomposed:  # a year's operation costs as much as several passes
                    self.candidates.offer(found.sizes, found.planned, all_margins=False)
                continue
            may_tighten = bool(self._goals.goal.limits) and not is_last
            is_operable = self._offer_tidied(relaxation, task, found, all_margins=not may_tighten or misses > 0)
            if is_operable and not (relaxation.curves or self._is_settled) and relaxation.leave_more_of_gap():
                continue
            if is_operable or is_last:
                return
            if not solver.insist_on(self.candidates.failed_cases):
                if not may_tighten:
                    return
                misses += 1

    def _goes_on(self, relaxation: Relaxation, found: Proposal, attempt: int) -> bool:
        sizes = relaxation.buildable.of(found.sizes or {})
        may_repeat = not relaxation.solver.is_decomposed or attempt < _LONG_ROUNDS
        refined = relaxation.refine(sizes, found.value, self.candidates.within_budget(sizes))
        return may_repeat and (relaxation.follow_curves(sizes) or refined or not found.is_feasible)

    def _offer_tidied(self, relaxation: Relaxation, task: Task, found: Proposal, all_margins: bool) -> bool:
        """Returns whether the proposal, or a tidier one that is about as good, can be operated."""
        candidates, noise = self.candidates, 1e-9 * abs(found.value) + 1e-9
        allowance = POLISH_GAP_SHARE * self._gap * abs(found.value) + noise
        if not relaxation.solver.is_decomposed and self._goals.leaves_ties:
            cheapest = cheapest_of_equals(relaxation, task)
            is_operable = cheapest.sizes and candidates.offer(cheapest.sizes, cheapest.planned, False, allowance)
            if is_operable and candidates.is_within(self._gap, of_bound=self._local_bound):
                return True
        if self._gap > 0:
            enough = found.value + allowance
            tidy = with_less_plant(relaxation, task, found, enough)
            tidy = without_slivers(relaxation, task, tidy, enough, self._settings.sizing.sliver_trials)
            if tidy is not found and candidates.offer(tidy.sizes or {}, tidy.planned, False, allowance):
                return True
        return candidates.offer(found.sizes or {}, found.planned, all_margins, noise)

    def _find_any(self, study: Study, relaxed: Relaxation) -> None:
        """The last resort: branch and bound on the whole horizon, until it has a design or a proof."""
        exact = last_resort(study, relaxed, self._deadline)
        if refuted_by_days(exact, self.candidates, self._deadline):
            self.bound = math.inf
            return
        self._improve(exact)
        ranges = study.design_variables
        for share in _LAST_RESORT_POINTS:  # a smaller plant may have the ratios that it takes
            sizes = exact.buildable.of({name: share * allowed.max for name, allowed in ranges.items()})
            if self.candidates.best is None and not self._is_settled and exact.follow_curves(sizes):
                self._improve(exact, {name: (sizes[name], sizes[name]) for name in exact.curves})

    def _note_bound(self, relaxation: Relaxation, found: Proposal) -> None:
        self._local_bound = found.bound if relaxation.curves else max(self._local_bound, found.bound)
        if not relaxation.curves and (found.bound < math.inf or self.candidates.best is None):
            self.bound = max(self.bound, found.bound)

    def _try_to_refute(self, relaxation: Relaxation) -> None:
        if self.candidates.best is None and (found := unavoidable_shortfalls(relaxation, self._deadline)):
            self.bound, self._shortfalls = math.inf, found

    def _relaxed_solver(self, form: ExtensiveForm, start: Mapping[str, float] | None) -> SizingSolver:
        settings, day = self._settings.sizing, steps_per_day(self._study)
        days = min(case.program.steps for case in form.cases) / day
        if self._gap > 0 and form.rows > settings.benders_from_rows and days >= settings.benders_from_days:
            return BendersProgram(form, day, self._settings, self.passes, start)
        return WholeProgram(form)

    @property
    def _is_settled(self) -> bool:
        """Whether on/off decisions could change nothing any more, or there is no time for them."""
        if self.bound == math.inf or self._deadline.passed:
            return True
        return self._local_bound < math.inf and self.candidates.is_within(self._gap, of_bound=self._local_bound)
