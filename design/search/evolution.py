"""The search: from the answers of one generation to the jobs of the next. It knows no worker and no clock.

Islands take turns: generation g belongs to island g modulo their number, so that as many generations are under way
at once as there are islands. Every random number comes from the seed and the generation.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...study.core.search_settings import LONG
from ...study.core.values import Array
from ..archive.database import Archive
from ..archive.jobs import Job, OptimumJob, ScreenJob, SolveJob
from ..archive.records import Assignment, Evaluation, JobResult, Trial
from ..archive.state import Island, State
from . import initial_designs, moead, operators
from .learning.error_model import MOST_SAMPLES, ErrorModel
from .learning.surrogate import FEWEST_KNOWN, MOST_KNOWN, Proposal, Surrogate
from .moead import fitness
from .pareto import frame_of, hypervolume, minimised, non_dominated, thinned
from .space import Space

ELITE = 400  # designs of the front that the search works with, so that a generation's time does not grow
WINDOW = 20  # generations that convergence is judged over
_CHUNK = 8  # designs in a job: enough to hide its overhead, and few to lose in a kill
_GUIDED_CHUNK = 3  # a generation is then small, and workers should end it together
_OPTIMUM_TURNS = 2  # generations that a guided search goes on for while an optimum is solved
_TRIMMED = 10  # populations' worth of the latest designs that are looked through for idle capacity
_BROODS = 6  # of MOEA/D, and as many populations' worth of moves, that the surrogate chooses half a population from
_MIGRATION = 5  # generations of an island between arrivals from its neighbour


class Evolution:
    def __init__(self, archive: Archive, assignment: Assignment, state: State) -> None:
        self.archive, self.state, self.search = archive, state, state.search
        self.study, self.settings, self.screens = assignment.study, assignment.settings, assignment.days is not None
        self.space = Space(self.study)
        self._trials: dict[int, Trial] = {}
        self._error_model = self._learn()
        self.bases = archive.bases()
        """Of the designs alive: those of the elite and the islands."""

    @property
    def island(self) -> Island:
        return self.search.islands[self.state.generation % len(self.search.islands)]

    @property
    def last_id(self) -> int:
        return self.search.evaluations + self.state.polishing.added

    @property
    def _last_evaluated_id(self) -> int:
        """Polishing begins only when every design that was proposed has been evaluated."""
        return self.search.evaluated + self.state.polishing.added

    def later(self, turns: int) -> int:
        """The generation in which this island has had so many more turns."""
        return self.state.generation + turns * len(self.search.islands)

    def trials(self, ids: Sequence[int]) -> list[Trial]:
        """Those that have an outcome, with screened KPIs corrected."""
        read = [trial for number in ids if number not in self._trials and (trial := self.archive.trial(number))]
        self._trials |= {trial.outcome.id: trial for trial in read}
        if rough := [trial for trial in read if trial.raw and trial.outcome.fidelity == "screened"]:
            points, raw = np.array([trial.point for trial in rough]), np.array([trial.raw for trial in rough])
            for trial, kpis in zip(rough, self._error_model(points, raw).tolist(), strict=True):
                self._trials[trial.outcome.id] = replace(trial, outcome=replace(trial.outcome, kpis=kpis))
        return [self._trials[number] for number in ids if number in self._trials]

    def expected(self, screened: Evaluation) -> list[float]:
        """The KPIs to expect at full resolution."""
        return self._error_model(self.archive.point(screened.id)[None], np.array([screened.kpis]))[0].tolist()

    def values(self, trials: Sequence[Trial]) -> Array:
        return minimised(self.study, np.array([trial.outcome.kpis for trial in trials]))

    def take_in(self, answered: Sequence[tuple[Job, JobResult]]) -> None:
        state, known, fresh = self.state, self._last_evaluated_id, []
        for job, answer in answered:
            self.archive.add_outcomes(answer.outcomes, len(self.study.kpis))
            state.worker_seconds[job.kind] = state.worker_seconds.get(job.kind, 0.0) + answer.seconds
            state.megabytes = max(state.megabytes, answer.megabytes)
            if isinstance(job, OptimumJob) and answer.optimum is not None:
                self.search.waiting.append(("optimum", self.space.buildable(np.array([answer.optimum]))[0].tolist()))
            for outcome in answer.outcomes:
                self._trials.pop(outcome.id, None)
                fresh.append(outcome)
        self._count(fresh)
        if self.screens and any(outcome.fidelity == "full" or outcome.id <= known for outcome in fresh):
            self._error_model, self._trials = self._learn(), {}
        self._update_elite([outcome.id for outcome in fresh])
        self._select()
        alive = {*self.search.elite, *(number for island in self.search.islands for number in island.members)}
        self._trials = {number: trial for number, trial in self._trials.items() if number in alive}
        bases = self.bases | {outcome.id: outcome.basis for outcome in fresh if outcome.basis}
        bases = {number: basis for number, basis in bases.items() if number in alive}
        self.archive.change_bases(self.bases, bases)
        self.bases = bases

    def propose(self) -> list[Job]:
        state, island, jobs = self.state, self.island, self._optima()
        if state.generation == 0 and jobs and not self.search.guided:
            return jobs
        random = np.random.default_rng([self.settings.seed, state.generation])
        first = self.last_id + 1
        waiting, self.search.waiting = self.search.waiting, []
        island.others = [self._enter(origin, np.array(point)) for origin, point in waiting]
        if island.members:
            self._breed(island, random)
        else:
            count = max(self.settings.population - len(waiting), self.settings.population // 2)
            points = self.space.repaired(initial_designs.random_points(self.space, count, random))
            island.others += [self._enter("random", point) for point in points]
        self.search.barren = 0 if self.last_id >= first else self.search.barren + 1
        return jobs + self.evaluations(range(first, self.last_id + 1), self.later(1))

    def evaluations(self, ids: Sequence[int], due: int) -> list[Job]:
        """In fixed chunks. Each design brings its warm start, so that it does not matter which worker has it."""
        if not ids:
            return []
        points = np.array([self.archive.point(number) for number in ids])
        bases = self.nearest_bases(points)
        may_be_slow = self.study.spec.time.steps >= LONG or self.settings.minutes
        size = _GUIDED_CHUNK if self.search.guided else _CHUNK
        if may_be_slow and not self.screens:
            size = 1
        job_type = ScreenJob if self.screens else SolveJob
        chunks = (slice(start, start + size) for start in range(0, len(ids), size))
        return [self.as_learnt(job_type(due, list(ids[at]), points[at].tolist(), bases=bases[at])) for at in chunks]

    def as_learnt(self, job: Job) -> Job:
        """With what verification has taught screening so far."""
        learnt = self.state.verification
        return replace(job, extra_days=list(learnt.extra_days), margins=list(learnt.margins))

    def measure(self) -> float:
        """The hypervolume of the elite as screened, in the frame of the first front, so that it compares over time."""
        if not self.search.elite:
            return 0.0
        values = minimised(self.study, np.array([trial.raw for trial in self.trials(self.search.elite)]))
        if not self.search.frame:
            self.search.frame = [side.tolist() for side in frame_of(values)]
        volume = hypervolume((values - np.array(self.search.frame[0])) / np.array(self.search.frame[1]))
        self.search.hypervolumes = [*self.search.hypervolumes[-WINDOW * len(self.search.islands) :], volume]
        return volume

    def _learn(self) -> ErrorModel:
        pairs = self.archive.pairs(MOST_SAMPLES) if self.screens else []
        points = np.array([self.archive.point(screened.id) for screened, _ in pairs])
        screened, true = (np.array([pair[side].kpis for pair in pairs]) for side in (0, 1))
        return ErrorModel(self.study, points, screened, true)

    def nearest_bases(self, points: Array) -> list[str]:
        from scipy.spatial.distance import cdist

        if not (known := sorted(self.bases)):
            return []
        distances = cdist(self.space.encode(points), self._genes(self.trials(known)), "cityblock")
        return [self.bases[known[at]] for at in distances.argmin(axis=1)]

    def _count(self, outcomes: Sequence[Evaluation]) -> None:
        state, known = self.state, self._last_evaluated_id
        first = [outcome for outcome in outcomes if outcome.id > known]
        self.search.evaluated += len(first)
        self.search.feasible += sum(outcome.status == "feasible" for outcome in first)
        state.verification.verified += sum(outcome.fidelity == "full" for outcome in outcomes)

    def _update_elite(self, fresh: Sequence[int]) -> None:
        trials = self.trials(sorted({*self.search.elite, *fresh}))
        trials = [trial for trial in trials if trial.outcome.status == "feasible"]
        values = self.values(trials)
        best = non_dominated(values)
        self.search.elite = [trials[at].outcome.id for at in best[thinned(values[best], ELITE)]]

    def _optima(self) -> list[Job]:
        state, count = self.state, self.settings.optima if self.space.names else 0
        due = self.later(_OPTIMUM_TURNS if self.search.guided else 1)
        if self.search.optima_asked == 0:
            self.search.optima_asked = 1
            due = due if self.search.guided else state.generation + 1
            jobs = initial_designs.end_optima(self.study, self.space, count, due)
            self.search.ends_known = due + 1 if jobs and self.search.guided else 0
        elif self.search.optima_asked == 1 and self.search.elite and state.generation >= self.search.ends_known:
            self.search.optima_asked = 2
            front = np.array([trial.outcome.kpis for trial in self.trials(self.search.elite)])
            jobs = initial_designs.optima_between(self.study, self.space, front, count, due)
        else:
            return []
        return [self.as_learnt(job) for job in jobs]

    def _enter(self, origin: str, point: Array) -> int:
        """The id of a design, which is new unless it repeats one. 0 where the budget is used up."""
        if (known := self.archive.find(point)) is not None:
            return known
        if self.search.evaluations >= self.settings.evaluations:
            return 0
        self.search.evaluations += 1
        self.archive.add_design(self.last_id, self.state.generation, origin, point)
        return self.last_id

    def _breed(self, island: Island, random: np.random.Generator) -> None:
        members = self.trials(island.members)
        front = self.trials(self.search.elite)
        surrogate = self._surrogate() if self.search.guided and front else None
        others = self._moves(front, members, _BROODS if surrogate else 1, random) if front else []
        island.seed = int(random.integers(2**32))
        offspring = self._offspring(members, island.seed)
        if surrogate is None:
            island.others += [self._enter(*proposal) for proposal in others]
            island.offspring = [self._enter(*proposal) for proposal in offspring]
            return
        for _ in range(_BROODS - 1):
            others += self._offspring(members, int(random.integers(2**32)))
        chosen = self._most_promising(surrogate, offspring + others, front)
        # pygmo selects among the first brood, in which 0 stands for an offspring that is not screened.
        entered = [self._enter(*proposal) for proposal in chosen]
        ids = {proposal.point.tobytes(): number for proposal, number in zip(chosen, entered, strict=True)}
        island.offspring = [ids.get(proposal.point.tobytes(), 0) for proposal in offspring]
        island.others += [number for number in entered if number not in island.offspring]

    def _most_promising(self, surrogate: Surrogate, proposals: list[Proposal], front: list[Trial]) -> list[Proposal]:
        """Half a population of new designs. Where too few promise anything, the first proposals fill up."""
        count = self.settings.population // 2
        new = [proposal for proposal in _without_repeats(proposals) if self._is_new(proposal.point)]
        if len(new) <= count:
            return new
        return _without_repeats(surrogate.choose(new, self.values(front), count) + new)[:count]

    def _is_new(self, point: Array) -> bool:
        return self.archive.find(point) is None

    def _moves(
        self, front: list[Trial], members: list[Trial], broods: int, random: np.random.Generator
    ) -> list[Proposal]:
        recent = self.last_id - _TRIMMED * len(members) * len(self.search.islands)
        idle = operators.trimmed(self.space, [trial for trial in front + members if trial.outcome.id > recent])
        trimmed = [Proposal("trim", point) for point in idle if self._is_new(point)]
        origins, points = operators.moved(self.space, front, self.values(front), broods * len(members), random)
        return [*trimmed[: broods * len(members) // 4], *map(Proposal, origins, self.space.repaired(points))]

    def _offspring(self, members: Sequence[Trial], seed: int) -> list[Proposal]:
        genes = moead.breed(self._genes(members), len(self.study.spec.objectives), seed)
        return [Proposal("moead", point) for point in self.space.repaired(self.space.decode(genes))]

    def _surrogate(self) -> Surrogate | None:
        """It learns from the front, and from the latest designs. None while too few have an operation."""
        elite = self.trials(self.search.elite)
        kept = [elite[at].outcome.id for at in thinned(self.values(elite), MOST_KNOWN // 2)]
        latest = range(self.last_id, max(self.last_id - MOST_KNOWN, 0), -1)
        known = self.trials(list(dict.fromkeys([*kept, *latest]))[:MOST_KNOWN])
        if sum(bool(trial.outcome.kpis) for trial in known) < FEWEST_KNOWN:
            return None
        return Surrogate(self.study, self.space, known, self.search.kernels)

    def _select(self) -> None:
        state, island, count = self.state, self.island, len(self.search.islands)
        arrivals = island.others
        if count > 1 and island.members and state.generation // count % _MIGRATION == 0:
            arrivals = arrivals + self.search.islands[(state.generation - 1) % count].members
        arrivals = [trial.outcome.id for trial in self.trials(list(dict.fromkeys(arrivals)))]
        if not island.members and not arrivals:
            return
        members = island.members or np.resize(arrivals, self.settings.population).tolist()
        pool = self.trials(list(dict.fromkeys([*members, *island.offspring, *arrivals])))
        outcomes = [trial.outcome for trial in pool]
        rows = fitness(self.study, outcomes, self._frame(pool), state.generation // count)
        known = {outcome.id: row for outcome, row in zip(outcomes, rows, strict=True)}
        unknown = np.full(rows.shape[1], moead.UNEVALUATED)

        def of(ids: Sequence[int]) -> Array:
            return np.reshape([known.get(number, unknown) for number in ids], (-1, len(unknown)))

        if island.offspring:
            kept = moead.select(self._genes(self.trials(members)), of(members), of(island.offspring), island.seed)
            members = np.array(members + island.offspring)[kept].tolist()
        island.members = np.array(members + arrivals)[moead.adopt(of(members), of(arrivals))].tolist()
        island.offspring, island.others = [], []

    def _frame(self, pool: Sequence[Trial]) -> tuple[Array, Array]:
        operated = self.trials(self.search.elite) or [trial for trial in pool if trial.outcome.kpis]
        return frame_of(self.values(operated) if operated else np.zeros((1, len(self.study.spec.objectives))))

    def _genes(self, trials: Sequence[Trial]) -> Array:
        return self.space.encode(np.array([trial.point for trial in trials]))


def _without_repeats(proposals: Sequence[Proposal]) -> list[Proposal]:
    by_point: dict[bytes, Proposal] = {}
    for proposal in proposals:
        by_point.setdefault(proposal.point.tobytes(), proposal)
    return list(by_point.values())
