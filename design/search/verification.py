"""Which screened designs are operated at full resolution, and what the search learns from those that fail."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...study import Study
from ...study.core.search_settings import SearchSettings
from ...study.core.values import Array
from ..archive.case_days import CaseDays
from ..archive.jobs import BoundJob, Job, PolishJob, ScreenJob, VerifyJob
from ..archive.records import Evaluation, JobResult, Trial
from .evolution import Evolution
from .learning.error_model import FEWEST_SAMPLES
from .pareto import minimised, non_dominated, spread, thinned
from .period_margins import widened

_OUTDATED = 0.25  # of the designs screened again. If more fail, the front was built on the wrong days
_CHECKED = 2  # designs at each check during the search
_CHECK_INTERVAL = 10  # times the root of the evaluations so far, so that checks take an ever smaller share of the time
_WHILE_ALL_HOLD = 2.5  # times that interval, once the error model has its samples and while no design has failed
_MOST_EXTRA_DAYS = 12  # which doubles the default days, and so the time of screening
_VERIFIED = 0.7  # times the root of the evaluations: a longer search earns a denser front, at a falling share of time
_THINNING = 0.25  # many scenarios make the front a little thinner, and the campaign much longer
FEWEST = 12  # designs that make a front
PARTS = 4  # waves that the closing verification is planned in
WAVES = 40  # at most, where designs keep failing
_CANDIDATES = 20  # for each design to verify


def unscreened_factor(study: Study) -> float:
    """The scenarios that verification operates, for each one that screening does."""
    uncertainty = study.spec.uncertainty
    return max(len(study.scenarios) / uncertainty.screened if uncertainty else 1.0, 1.0)


class CheckSchedule:
    """How many designs are verified while the search goes on, and how often."""

    def __init__(self, study: Study, guided: bool) -> None:
        self._study = study
        # In a short search, or where checks take long, the error model's samples come too late to steer.
        # Only a limit on a KPI is then worth them, or a pathway, whose last period often fails on a day left out.
        is_tight = bool(study.spec.limits) or study.spec.pathway is not None
        seeks_samples = is_tight or not (guided or unscreened_factor(study) > 1)
        self.designs = _CHECKED if seeks_samples else 1
        self._enough = FEWEST_SAMPLES if seeks_samples else 1

    def interval(self, evaluated: int, holding: int) -> int:
        """Evaluations until the next check. `holding` are the designs verified so far, or 0 once one has failed."""
        stretch = _WHILE_ALL_HOLD if holding >= self._enough else 1.0
        return round(_CHECK_INTERVAL * unscreened_factor(self._study) * stretch * math.sqrt(evaluated))

    def total(self, evaluations: int) -> int:
        """About how many designs a search of so many verifies on its way, if none fails."""
        verified = 0
        evaluated = self._study.spec.search.population
        while evaluated < evaluations:
            verified += self.designs
            evaluated += self.interval(evaluated, verified)
        return verified


def designs_to_verify(study: Study, settings: SearchSettings, evaluations: int) -> int:
    """After a search of so many designs."""
    return settings.verify or max(
        round(_VERIFIED * math.sqrt(evaluations) / unscreened_factor(study) ** _THINNING), FEWEST
    )


class Verification:
    def __init__(self, evolution: Evolution, days: CaseDays) -> None:
        self._evolution, self._days = evolution, days
        self._archive, self._study = evolution.archive, evolution.study
        self._search, self._state = evolution.search, evolution.state.verification
        self._schedule = CheckSchedule(self._study, self._search.guided)

    def wanted(self, evaluations: int) -> int:
        return designs_to_verify(self._study, self._evolution.settings, evaluations)

    def take_in(self, answered: Sequence[tuple[Job, JobResult]]) -> None:
        """The worst day of each failure becomes a typical day of its own."""
        state = self._state
        refuted_again = []
        judged = []
        for job, answer in answered:
            if isinstance(job, VerifyJob | PolishJob) or (isinstance(job, ScreenJob) and job.again):
                refuted_again += [each.status != "feasible" for each in answer.outcomes if each.fidelity == "screened"]
            if isinstance(job, VerifyJob):
                judged.append(answer.outcomes[-1])
            elif isinstance(job, PolishJob | BoundJob):
                judged += answer.outcomes
            if (margins := widened(self._study, state.margins, answer.outcomes)) != state.margins:
                state.margins = margins
                self._note_change()
        state.outdated = bool(state.extra_days or state.margins) and sum(refuted_again) > _OUTDATED * len(refuted_again)
        for outcome in judged:
            state.refuted += outcome.fidelity == "full" and outcome.status != "feasible"
            if outcome.status != "feasible" and outcome.id in state.closing:
                state.closing.remove(outcome.id)
                state.struck_off = True
            if not outcome.short_days or len(state.extra_days) >= _MOST_EXTRA_DAYS:
                continue
            days = [day for day in outcome.short_days if not self._days.is_own_day(day, state.extra_days)]
            if days:
                state.extra_days.append(days[0])
                self._note_change()

    def _note_change(self) -> None:
        """What the search works with is screened again, and then checked at once."""
        self._state.days_changed = True
        self._state.next_check = 0

    def checks(self, under_way: Collection[int]) -> list[Job]:
        """While the search goes on: a few designs of its front, less and less often."""
        evolution, state, generation, jobs = self._evolution, self._state, self._evolution.state.generation, []
        if state.outdated:
            self._search.optima_asked = 0
        if state.days_changed:
            state.days_changed = False
            alive = evolution.trials(
                sorted({*self._search.elite, *(n for island in self._search.islands for n in island.members)})
            )
            jobs += self._screen_again(alive, evolution.later(1))
        elif self._search.evaluated >= state.next_check and generation >= self._search.ends_known:
            jobs += self._check(under_way)
        return jobs

    def _check(self, under_way: Collection[int]) -> list[Job]:
        evolution, state, generation = self._evolution, self._state, self._evolution.state.generation
        if not self._search.elite:
            return []
        count = self._schedule.designs
        holding = 0 if state.refuted else state.verified + len(under_way) + count
        state.next_check = self._search.evaluated + self._schedule.interval(self._search.evaluated, holding)
        untried = [n for n in self._search.elite if n not in under_way and not self._archive.is_verified(n)]
        random = np.random.default_rng([evolution.settings.seed, generation, 1])
        chosen = random.permutation(untried).tolist()
        if not state.verified:
            # The cheapest design has the least reserve, and fails first. With the dearest, it is a first front.
            front = evolution.trials(self._search.elite)
            by_cost = [trial.outcome.id for trial in sorted(front, key=lambda trial: trial.raw[0])]
            first = [by_cost[0], by_cost[-1]] if self._search.guided else by_cost[:1]
            chosen = list(dict.fromkeys([number for number in first if number in untried] + chosen))
            count = count if under_way else max(count, len(first))
        # The search goes on meanwhile, for longer and longer, so that a hard design does not leave workers idle.
        return self._jobs(chosen[:count], generation + 2 * len(self._search.islands) + generation // 6)

    def wave(self, under_way: Collection[int]) -> list[Job]:
        """After the search: designs spread over the front, or none when enough are done.

        Two waves are under way at once, so that a hard design holds up no worker. Each learns from those before.
        """
        state, evolution, verified = self._state, self._evolution, self._archive.verified()
        wanted, generation = self.wanted(self._search.evaluations), evolution.state.generation
        count = min(wanted - len(state.closing), max(math.ceil(wanted / PARTS), FEWEST // 2))
        if state.waves >= WAVES or (count <= 0 and not state.struck_off):
            return []
        front = self.candidates()
        if jobs := self.screen_if_outdated(front, under_way):
            return jobs
        held = [trial for trial in evolution.trials(state.closing) if trial.raw]
        ids, values = [trial.outcome.id for trial in front + held], evolution.values(front + held)
        taken = np.array([number in verified or number in under_way for number in ids], bool)
        # The ends and the compromise are verified in any case, and again if a first choice fails.
        marks = spread(values[: len(front)], values.shape[1] + 1, np.zeros(len(front), bool))
        essential = [at for at in marks if not taken[at]]
        taken[essential] = True
        chosen = [ids[at] for at in essential + spread(values, count - len(essential), taken)]
        state.waves, state.closing, state.struck_off = state.waves + bool(chosen), state.closing + chosen, False
        return self._jobs(chosen, generation + 2)

    def screen_if_outdated(self, front: Sequence[Trial], under_way: Collection[int]) -> list[Job]:
        """One by one, the waves would be used up before they came to designs that hold."""
        if not self._state.outdated:
            return []
        self._state.waves += 1
        untried = [t for t in front if t.outcome.id not in under_way and not self._archive.is_verified(t.outcome.id)]
        return self._screen_again(untried, self._evolution.state.generation + 1)

    def _screen_again(self, trials: Sequence[Trial], due: int) -> list[Job]:
        ids = [trial.outcome.id for trial in trials if trial.outcome.status == "feasible"]
        return [replace(job, again=True) for job in self._evolution.evaluations(ids, due)]

    def candidates(self) -> list[Trial]:
        """The front of the whole archive, which is denser than the elite, without what has been refuted."""
        (ids, kpis), verified = self._archive.feasible("screened", len(self._study.kpis)), self._archive.verified()
        hopeful = ~np.isin(ids, [number for number, outcome in verified.items() if outcome.status != "feasible"])
        if (safe := hopeful & self._clear_of_limits(ids, kpis, verified)).any():
            hopeful = safe
        ids, values = ids[hopeful], minimised(self._study, kpis[hopeful])
        best = non_dominated(values)
        best = best[thinned(values[best], _CANDIDATES * self.wanted(self._search.evaluations))]
        trials = self._evolution.trials(np.union1d(ids[best], ids[np.isin(ids, self._search.elite)]).tolist())
        return [trials[at] for at in non_dominated(self._evolution.values(trials))]

    def _clear_of_limits(self, ids: np.ndarray, kpis: Array, verified: Mapping[int, Evaluation]) -> np.ndarray:
        """A search presses designs against the limits on KPIs, so those nearer than the error seen are passed over."""
        clear, names = np.ones(len(ids), bool), list(self._study.kpis)
        rows = [at for at in np.flatnonzero(np.isin(ids, list(verified))) if verified[ids[at]].kpis]
        if not any(verified[ids[at]].status != "feasible" for at in rows):
            return clear
        errors = np.array([verified[ids[at]].kpis for at in rows]) - kpis[rows]
        for name, limit in self._study.spec.limits.items():
            column = names.index(name)
            for sign, side in ((1, limit.max), (-1, limit.min)):
                if side is not None:
                    clear &= sign * (kpis[:, column] - side) + np.quantile(sign * errors[:, column], 0.9) <= 0
        clear[rows] = True
        return clear

    def _jobs(self, ids: Sequence[int], due: int) -> list[Job]:
        """What the search expects of each design is put on record first."""
        for trial in self._evolution.trials(ids):
            self._archive.add_estimate(trial.outcome.id, trial.outcome.kpis)
        jobs: list[Job] = []
        for number in ids:
            point = self._archive.point(number).tolist()
            basis = self._evolution.bases.get(number, "")
            jobs.append(self._evolution.as_learnt(VerifyJob(due, [number], [point], bases=[basis])))
        return jobs
