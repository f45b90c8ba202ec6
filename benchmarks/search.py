"""The default search beside plain MOEA/D and NSGA-II, by hypervolume over evaluations, and with islands.

    python benchmarks/search.py STUDY [--evaluations 500] [--seeds 3] [--workers 2] [--keep DIR] [--variants]

All are judged on every design that they tried, at screened values, in one frame: that of their joint front. The peers
are pygmo's with its default settings. They get the same genes, cache and graded penalty, and ten times the budget.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pygmo
from joblib import Parallel, delayed
from scipy.spatial.distance import cdist

from exerfront.design import run
from exerfront.design.archive.jobs import ScreenJob, SolveJob
from exerfront.design.archive.records import Assignment, Evaluation
from exerfront.design.search.moead import fitness
from exerfront.design.search.pareto import frame_of, hypervolume, minimised, non_dominated
from exerfront.design.search.space import Space
from exerfront.design.workers.scenario_reduction import days_to_screen
from exerfront.design.workers.worker import Worker
from exerfront.study import Study, load_study

PEERS = ("plain MOEA/D", "NSGA-II")
VARIANTS = {"default": {}, "4 islands": {"islands": 4}, "no optima": {"optima": 0}}
PEER_POPULATION = 100


class Peer:
    """The design problem as pygmo sees it, normalised anew in each generation by the population's front."""

    def __init__(self, study: Study) -> None:
        self.study, self.space, self.generation = study, Space(study), 0
        days = days_to_screen(study, study.spec.search, {})
        self.worker = Worker(Assignment(study, study.spec.search, days, {}))
        self.job_type = ScreenJob if days else SolveJob
        self.tried: dict[tuple[float, ...], Evaluation] = {}
        self.bases: dict[tuple[float, ...], str] = {}

    def __deepcopy__(self, _: object) -> "Peer":
        return self

    def get_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(len(self.space.columns)), np.ones(len(self.space.columns))

    def get_nobj(self) -> int:
        return len(self.study.spec.objectives)

    def fitness(self, genes: np.ndarray) -> np.ndarray:
        return self.batch_fitness(genes)

    def batch_fitness(self, genes: np.ndarray) -> np.ndarray:
        return fitness(self.study, self.outcomes(genes), self.frame, self.generation).ravel()

    def outcomes(self, genes: np.ndarray) -> list[Evaluation]:
        points = list(map(tuple, self.space.decode(genes.reshape(-1, len(self.space.columns))).tolist()))
        if new := [point for point in dict.fromkeys(points) if point not in self.tried]:
            job = self.job_type(0, list(range(len(new))), list(map(list, new)), bases=self.warm_starts(new))
            for point, outcome in zip(new, self.worker.answer(job).outcomes, strict=True):
                self.tried[point] = replace(outcome, basis="")
                self.bases |= {point: outcome.basis} if outcome.basis else {}
        return [self.tried[point] for point in points]

    def warm_starts(self, points: list[tuple[float, ...]]) -> list[str]:
        self.bases = dict(list(self.bases.items())[-10 * PEER_POPULATION :])
        if not self.bases:
            return []
        genes, bases = (
            (self.space.encode(np.array(list(rows))) for rows in (points, self.bases)),
            [*self.bases.values()],
        )
        return [bases[at] for at in cdist(*genes, "cityblock").argmin(axis=1)]

    def population(self, genes: np.ndarray, seed: int) -> pygmo.population:
        values = minimised(self.study, np.array([outcome.kpis for outcome in self.outcomes(genes) if outcome.kpis]))
        self.frame = frame_of(values[non_dominated(values)] if len(values) else np.zeros((1, self.get_nobj())))
        population = pygmo.population(self, seed=seed)
        for row, known in zip(genes, self.batch_fitness(genes).reshape(len(genes), -1), strict=True):
            population.push_back(row, known)
        return population


def run_peer(study: Study, name: str, seed: int, evaluations: int) -> np.ndarray:
    """The objectives of each design in the order tried, NaN where it is not feasible."""
    peer = Peer(study)
    method = pygmo.nsga2(seed=seed) if name == "NSGA-II" else pygmo.moead_gen(1, "low discrepancy", seed=seed)
    method.set_bfe(pygmo.bfe(pygmo.member_bfe()))
    algorithm = pygmo.algorithm(method)
    genes = np.random.default_rng(seed).random((PEER_POPULATION, len(peer.space.columns)))
    while len(peer.tried) < evaluations and peer.generation < evaluations:
        genes = algorithm.evolve(peer.population(genes, seed)).get_x()
        peer.generation += 1
    missing = [np.nan] * len(study.kpis)
    kpis = [outcome.kpis if outcome.status == "feasible" else missing for outcome in peer.tried.values()]
    return minimised(study, np.array(kpis[:evaluations]))


def run_own(study: Study, name: str, seed: int, evaluations: int) -> np.ndarray:
    """The same for a campaign. A design that its checks refute does not count; they need not prove a tight gap."""
    settings = {"evaluations": evaluations, "seed": seed, "verify": 1, "gap": 0.05, "polish": False}
    settings |= VARIANTS[name]
    with tempfile.TemporaryDirectory() as folder:
        designs = run(study, folder, workers=0, **settings).designs
    kpis = pd.DataFrame({kpi: designs[f"screened.{kpi}"].fillna(designs[kpi]) for kpi in study.kpis})
    return minimised(study, kpis.where(designs["status"] == "feasible").to_numpy())


def kept_run(study: Study, name: str, seed: int, evaluations: int, folder: Path) -> np.ndarray:
    file = folder / f"{name.replace('/', '')}-{seed}-{evaluations}.npy"
    if not file.exists():
        np.save(file, (run_peer if name in PEERS else run_own)(study, name, seed, evaluations))
    return np.load(file)


def hypervolumes(runs: dict[tuple[str, int], np.ndarray], budgets: list[int]) -> pd.DataFrame:
    """One row for each method and seed, one column for each budget."""
    everything = np.vstack(list(runs.values()))
    everything = everything[np.isfinite(everything).all(axis=1)]
    best, span = frame_of(everything[non_dominated(everything)])
    rows = {
        key: {budget: hypervolume((values[:budget] - best) / span) for budget in budgets if budget <= len(values)}
        for key, values in runs.items()
    }
    return pd.DataFrame(rows).T.rename_axis(["method", "seed"])


def measure(
    study: Study,
    evaluations: int = 500,
    seeds: int = 3,
    workers: int = 2,
    keep: Path | None = None,
    variants: bool = False,
) -> pd.DataFrame:
    budgets = dict.fromkeys(PEERS, 10 * evaluations) | dict.fromkeys(VARIANTS if variants else ["default"], evaluations)
    keys = [(name, seed) for seed in range(1, seeds + 1) for name in budgets]
    with tempfile.TemporaryDirectory() as scratch:
        (folder := keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        found = Parallel(workers)(delayed(kept_run)(study, *key, budgets[key[0]], folder) for key in keys)
    steps = [evaluations // 2, evaluations, 2 * evaluations, 5 * evaluations, 10 * evaluations]
    return hypervolumes(dict(zip(keys, found, strict=True)), steps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("--evaluations", type=int, default=500)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="A folder for each run's values. Runs found there are not repeated.")
    parser.add_argument("--variants", action="store_true", help="Also with islands, and without the starting optima.")
    given = parser.parse_args()
    table = measure(load_study(given.study), given.evaluations, given.seeds, given.workers, given.keep, given.variants)
    medians = table.groupby("method", sort=False).median()
    print(table.to_string(float_format="%.4f", na_rep=""), "\n\nMedians")
    print(medians.to_string(float_format="%.4f", na_rep=""))
    ours, theirs = medians.loc["default", given.evaluations], medians.loc["NSGA-II"].dropna().iloc[-1]
    print(f"\nDefault: {ours:.4f}. NSGA-II with ten times the designs: {theirs:.4f}.")


if __name__ == "__main__":
    main()
