"""The coordinator's time for each design, the workers that it could feed, and how both fare with a large archive.

    python benchmarks/coordinator.py STUDY [--designs 530000] [--worker-seconds S]

The coordinator, its archive and the pickling of jobs and answers are real. The workers are a stand-in, whose time is
not counted: it gives answers of the real size, with KPIs from a test function that has a dense front. The large archive
is filled with random designs of the same kind. The number of workers is an estimate, since no network is involved.
"""

import argparse
import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from exerfront.design.archive.database import Archive
from exerfront.design.archive.jobs import Job, ScreenJob, SolveJob
from exerfront.design.archive.records import Assignment, Evaluation, JobResult
from exerfront.design.campaigns.coordinator import Coordinator, Progress
from exerfront.design.campaigns.resume import open_for_run
from exerfront.design.search.space import Space
from exerfront.design.workers.pool import Reply
from exerfront.design.workers.worker import Worker
from exerfront.study import Study, load_study

EFFICIENCY = 0.8
GENERATIONS = 25
SETTINGS = {"evaluations": 10**9, "optima": 0, "islands": 2}  # as on a cluster, where there is no surrogate


class StandIn:
    size = 1

    def __init__(self, study: Study, sample: Evaluation) -> None:
        self.space, self.sample, self.seconds = Space(study), sample, 0.0
        self.columns = [list(study.kpis).index(name) for name in study.spec.objectives]
        self.maximised = [study.kpis[name].direction == "max" for name in study.spec.objectives]
        self.waiting: list[tuple[Job, Reply]] = []

    def outcomes(self, ids: list[int], points: np.ndarray, fidelity: str) -> list[Evaluation]:
        """Squared distances from one corner for each objective, which conflict everywhere between the corners."""
        genes = self.space.encode(points)
        corners = np.random.default_rng(0).random((len(self.columns), genes.shape[1]))
        values = ((genes[:, None] - corners) ** 2).mean(axis=2) * (1.01 if fidelity == "full" else 1.0)
        kpis = np.tile(self.sample.kpis, (len(ids), 1))
        kpis[:, self.columns] = np.where(self.maximised, 1 - values, values)
        rows = zip(ids, kpis.tolist(), strict=True)
        return [replace(self.sample, id=number, fidelity=fidelity, kpis=row) for number, row in rows]

    def submit(self, job: Job, reply: Reply) -> None:
        self.waiting.append((job, reply))

    def attend(self) -> None:
        """Two answers at a time, each pair with a commit of its own. More workers would share commits more."""
        for job, reply in self.waiting[:2]:
            pickle.dumps(job)
            started = time.perf_counter()
            fidelities = {"screen": ["screened"], "solve": ["full"], "verify": ["screened", "full"]}[job.kind]
            outcomes = [o for fidelity in fidelities for o in self.outcomes(job.ids, np.array(job.points), fidelity)]
            sent = pickle.dumps(JobResult([replace(o, basis=o.basis and f"{o.id}{o.basis}") for o in outcomes]))
            self.seconds += time.perf_counter() - started
            reply(pickle.loads(sent))
        del self.waiting[:2]

    def close(self) -> None:
        pass


class Enough(Exception):
    pass


def real_sample(assignment: Assignment) -> tuple[Evaluation, float]:
    """A real outcome, and a worker's seconds for designs that each differ a little from the one before."""
    space, worker = Space(assignment.study), Worker(assignment)
    genes = np.clip(0.6 + np.random.default_rng(0).normal(0, 0.02, (24, len(space.columns))).cumsum(axis=0), 0, 1)
    points = space.repaired(space.decode(genes)).tolist()
    job_type = ScreenJob if assignment.days else SolveJob
    job = job_type(0, list(range(len(points))), points)
    worker.answer(replace(job, ids=[0], points=points[:1]))
    answer = worker.answer(job)
    if not (operated := [outcome for outcome in answer.outcomes if outcome.kpis]):
        raise SystemExit("No design of middling sizes can be operated, so there is no sample answer.")
    return replace(operated[0], status="feasible", violation=0.0), answer.seconds / len(points)


def generations(study: Study, folder: Path, sample: Evaluation) -> tuple[float, float, float]:
    """The seconds until the first generation is committed, and the medians for a generation and for a design."""
    pool, marks, started = StandIn(study, sample), {}, time.perf_counter()

    def watch(now: Progress) -> None:
        marks.setdefault(now.evaluations, time.perf_counter() - pool.seconds)
        if len(marks) > GENERATIONS:
            raise Enough

    with closing(Archive(folder, write=True)) as archive, suppress(Enough):
        Coordinator(archive, open_for_run(archive, study, SETTINGS, {}, []), pool, watch).run()
    seconds, designs = np.diff(list(marks.values())), np.diff(list(marks))
    return list(marks.values())[1] - started, statistics.median(seconds), statistics.median(seconds / designs)


def fill(study: Study, folder: Path, sample: Evaluation, designs: int) -> None:
    """Adds random designs, and moves the open jobs behind them."""
    stand_in, random = StandIn(study, sample), np.random.default_rng(1)
    with closing(Archive(folder, write=True)) as archive, archive.transaction():
        state = archive.state()
        for number, job in archive.jobs()[0].items():
            archive.add_outcomes(stand_in.outcomes(job.ids, np.array(job.points), sample.fidelity), len(study.kpis))
            archive.drop_jobs([number])
        while state.search.evaluations < designs:
            ids = list(range(state.search.evaluations + 1, min(state.search.evaluations + 100, designs) + 1))
            points = stand_in.space.largest * random.random((len(ids), len(stand_in.space.columns)))
            for number, point in zip(ids, points, strict=True):
                archive.add_design(number, state.generation, "random", point)
            archive.add_outcomes(stand_in.outcomes(ids, points, sample.fidelity), len(study.kpis))
            state.search.evaluations = state.search.evaluated = state.search.feasible = ids[-1]
            state.generation, state.seconds = state.generation + 1, state.seconds + 1
            archive.add_history(state.generation - 1, ids[-1], 0, 1, 1, 1, state.seconds, 0)
        archive.put_state(state)


def measure(study: Study, designs: int = 530_000, worker_seconds: float | None = None) -> dict[str, float]:
    """`worker_seconds` is a worker's CPU time for one design of a real campaign."""
    with tempfile.TemporaryDirectory(dir=".") as scratch:  # on the disk that campaigns are written to
        folder = Path(scratch)
        with closing(Archive(folder, write=True)) as archive:
            sample, sampled_seconds = real_sample(open_for_run(archive, study, SETTINGS, {}, []))
        _, early, per_design = generations(study, folder, sample)
        fill(study, folder, sample, designs)
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "exerfront.cli", "status", folder], check=True, capture_output=True)
        status = time.perf_counter() - started
        resuming, late, late_per_design = generations(study, folder, sample)
        worker_seconds = worker_seconds or sampled_seconds
        return {
            "coordinator ms a design": 1000 * per_design,
            "coordinator ms a design, large archive": 1000 * late_per_design,
            "worker ms a design": 1000 * worker_seconds,
            "workers fed at 80 % efficiency (estimate)": worker_seconds / late_per_design / EFFICIENCY,
            "generation, large archive / start": late / early,
            "status seconds, large archive": status,
            "resuming seconds, large archive": resuming,
            "large archive MB": (folder / "archive.sqlite").stat().st_size / 2**20,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("--designs", type=int, default=530_000)
    parser.add_argument("--worker-seconds", type=float)
    given = parser.parse_args()
    for name, figure in measure(load_study(given.study), given.designs, given.worker_seconds).items():
        print(f"{name}: {figure:,.2f}")


if __name__ == "__main__":
    main()
