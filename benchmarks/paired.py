"""The same designs in Exerfront, PyPSA and oemof.solph: how many times as long the faster of the two peers takes.

    python benchmarks/paired.py [STUDY]... [--jobs 2] [--peer-time-limit S] [--minutes M] [--cache FILE] [--days N]

designs.yaml names the designs. Its studies in benchmarks/studies are taken beside those given. Each solve has a
fresh process and one thread. Its processor time holds building (ours: compiling) and solving, but no imports and no
reading of files. The peers (see peers.py) get our gap as an absolute one. As only the faster peer counts, solph is
ended once it has taken as long as PyPSA. ">" marks a lower bound. PyPSA's rolling horizon is unproven, and in no ratio.
With --minutes, the rolling horizons get what time is left. The same command with the same cache then completes them.

With EXERFRONT_HIGHS_ONLY=1, our times are those without the lean simplex.

The exit status is 1 where a solve fails, or objectives differ by more than the gaps and the dropped rules explain.
"""

import argparse
import gc
import hashlib
import json
import logging
import math
import multiprocessing
import os
import signal
import statistics
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from peers import Found, Network, final_states, obstacle_to_pypsa, operate_by_solph
from ruamel.yaml import YAML

import exerfront.dispatch
from exerfront.dispatch.dispatcher import Dispatcher, steps_per_day
from exerfront.dispatch.model.objective import objective_of
from exerfront.dispatch.model.operation import DEFAULT_GAP, InfeasibleError, SolverError, Steering
from exerfront.dispatch.model.parameters import Design
from exerfront.dispatch.solver import lean
from exerfront.study import InputError, Study, load_study

HERE = Path(__file__).parent
OURS, PYPSA, SOLPH, ROLLING = "Exerfront", "PyPSA", "solph", "PyPSA rolling"
_OVERRUN = 1.15  # HiGHS seldom looks at the clock in its root node, so a peer is ended at this many times its limit
_ROLLING_LIMITS = 10.0  # PyPSA builds each window for seconds, and a rolling horizon cut short has no objective
_NOISE = 1e-6  # of the objective
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMEXPR_NUM_THREADS", "POLARS_MAX_THREADS")
# Each process is forked from a server that has imported these and has solved nothing.
_IMPORTS = ["exerfront.dispatch.reference", "pyomo.contrib.appsi.solvers", "pypsa", "dask.array"]


class Result(NamedTuple):
    seconds: float
    finished: bool
    """If not, the time is a lower bound."""
    objective: float = math.nan
    bound: float = -math.inf
    leeway: float = 0.0
    failure: str = ""
    final_states: dict[str, int] | None = None

    @property
    def gap(self) -> float:
        return (self.objective - self.bound) / abs(self.objective)

    @property
    def time(self) -> str:
        return f"failed: {self.failure}" if self.failure else f"{'> ' * (not self.finished)}{self.seconds:.1f} s"

    def offset(self, ours: "Result") -> str:
        return "" if math.isnan(self.objective) else f"{(self.objective - ours.objective) / abs(ours.objective):+.3%}"

    def contradicts(self, ours: "Result") -> bool:
        """A peer's model is looser: its bound is one for us too, and only its leeway may take it below ours."""
        noise = _NOISE * abs(ours.objective)
        return self.bound > ours.objective + noise or self.objective + self.leeway < ours.bound - noise


@dataclass
class Case:
    name: str
    number: int
    study: Study
    sizes: dict[str, float]
    results: dict[str, Result] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.name} {self.number}"

    @property
    def peers(self) -> list[Result]:
        return [self.results[method] for method in (PYPSA, SOLPH) if method in self.results]

    @property
    def ratio(self) -> tuple[float, bool] | None:
        """The faster peer's time over ours, and whether that is only a lower bound."""
        peers = [peer for peer in self.peers if not peer.failure]
        if not peers:
            return None
        faster = min(peers, key=lambda peer: (peer.seconds, not peer.finished))
        return faster.seconds / self.results[OURS].seconds, not faster.finished


def designs_of(study: str | Path) -> list[dict[str, float]]:
    """Those of designs.yaml, by the name of the study's file."""
    return YAML(typ="safe").load(HERE / "designs.yaml").get(Path(study).stem, [])


def first_days(study: Study, days: int) -> Study:
    steps = min(days * steps_per_day(study), study.spec.time.steps)
    spec = study.spec.model_copy(update={"time": study.spec.time.model_copy(update={"steps": steps})})
    return Study(spec, {name: values[:steps] for name, values in study.arrays.items()})


def _solve(method: str, case: Case, gap: float, limit: float) -> Result:
    started = time.process_time()
    if method == OURS:
        operation = Dispatcher(case.study).operate(case.sizes, Steering(), gap)
        seconds, value = (
            time.process_time() - started,
            objective_of(operation.design, Steering()).value(operation.values),
        )
        bound = value - (operation.gap or 0.0) * abs(value)
        return Result(seconds, True, value, bound, final_states=final_states(operation.values))
    design, ours = Design.of(case.study, case.sizes), case.results[OURS]
    absolute, before = gap * abs(ours.objective), ours.final_states or {}
    found: Found
    if method == SOLPH:
        found = operate_by_solph(design, absolute)
    elif method == PYPSA:
        found = Network(design, before).minimise(absolute, started + limit)
    else:
        found = Network(design, before, cyclic=False).roll(absolute)
    finished = method != PYPSA or found.objective - found.bound <= absolute + _NOISE * abs(ours.objective)
    return Result(time.process_time() - started, finished, *found)


def _work(answer: Connection, method: str, case: Case, gap: float, limit: float, ended_at: float) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS greets before linopy silences it
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    gc.freeze()  # so that no method pays for looking through what another one imported
    if ended_at < math.inf:  # the signal ends the process, even inside HiGHS
        signal.setitimer(signal.ITIMER_PROF, ended_at)
    started = time.process_time()
    try:
        result = _solve(method, case, gap, limit)
    except (SolverError, InfeasibleError) as error:
        result = Result(time.process_time() - started, False, failure=str(error).partition("\n")[0])
    signal.setitimer(signal.ITIMER_PROF, 0)
    answer.send(tuple(result))


def in_fresh_process(method: str, case: Case, gap: float, limit: float, ended_at: float) -> Result:
    context = multiprocessing.get_context("forkserver")
    answers, answer = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(answer, method, case, gap, limit, ended_at), daemon=True)
    process.start()
    answer.close()
    try:
        return Result(*answers.recv())
    except EOFError:
        process.join()
        if process.exitcode == -signal.SIGPROF:
            return Result(ended_at, False)
        return Result(0.0, False, failure=f"exit status {process.exitcode}")
    finally:
        process.join()


class Run:
    """Solves what the cache does not hold. Our own times count only while the dispatch's source is the same."""

    def __init__(self, given: argparse.Namespace) -> None:
        self._given, self._lock, self.reused = given, threading.Lock(), 0
        self._ends = time.monotonic() + 60 * given.minutes
        self._limits_to_come = 0.0
        lines = given.cache.read_text().splitlines() if given.cache and given.cache.exists() else []
        self._cache = {entry["key"]: Result(**entry["result"]) for entry in map(json.loads, lines)}
        sources = sorted(Path(exerfront.dispatch.__file__).parent.rglob("*.py"))
        if lean.EXTENSION and lean.is_in_use():
            sources.append(Path(lean.EXTENSION.__file__))
        self._source = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()

    def all(self, cases: list[Case]) -> None:
        """Ours first, as the peers' gap follows from it. Then the studies take turns. Rolling comes last."""
        cases = sorted(cases, key=lambda case: case.number)
        with ThreadPoolExecutor(self._given.jobs) as pool:
            try:
                list(pool.map(lambda case: self._one(OURS, case), cases))
                cases = [case for case in cases if not case.results[OURS].failure]
                rolled = [case for case in cases if case.number == 1 and not obstacle_to_pypsa(case.study)]
                self._limits_to_come = 2 * len(cases)
                jobs = [pool.submit(self._peers, case) for case in cases]
                for job in jobs + [pool.submit(self._roll, case) for case in rolled]:
                    job.result()
            finally:
                pool.shutdown(cancel_futures=True)

    def _limit(self) -> float:
        """For each of a design's two peers: their limit, or an even share of the minutes left, if that is less."""
        with self._lock:
            share = (self._ends - time.monotonic()) * self._given.jobs / max(self._limits_to_come, self._given.jobs)
            self._limits_to_come -= 2
        return max(min(self._given.peer_time_limit, share), 1.0)

    def _peers(self, case: Case) -> None:
        limit = self._limit()
        if not obstacle_to_pypsa(case.study):
            pypsa = self._one(PYPSA, case, limit, _OVERRUN * limit)
            if not (pypsa.failure or self._given.days):
                limit = pypsa.seconds if pypsa.finished else min(pypsa.seconds, limit)
        self._one(SOLPH, case, ended_at=limit)

    def _roll(self, case: Case) -> None:
        left = max(self._ends - time.monotonic(), 0.1)
        self._one(ROLLING, case, ended_at=min(_ROLLING_LIMITS * self._given.peer_time_limit, left))

    def _one(self, method: str, case: Case, limit: float = math.inf, ended_at: float = math.inf) -> Result:
        given = self._given
        setting = self._source if method == OURS else given.peer_time_limit
        digest = hashlib.sha256(
            repr((method, case.study.spec.model_dump_json(), case.sizes, given.gap, setting)).encode()
        )
        for values in case.study.arrays.values():
            digest.update(values.tobytes())
        cached = self._cache.get(key := digest.hexdigest())
        result = case.results[method] = cached or in_fresh_process(method, case, given.gap, limit, ended_at)
        figures = [result.time]
        if not math.isnan(result.objective):
            figures += [f"objective {result.objective:,.2f}"]
            figures += ["unproven" if method == ROLLING else f"gap {result.gap:.3%}"]
            figures += [f"{result.offset(case.results[OURS])} from ours"] * (method != OURS)
        with self._lock:
            print(f"{case}, {method}: {', '.join(figures)}{' (cached)' * bool(cached)}", flush=True)
            self.reused += bool(cached)
            if given.cache and not cached and not result.failure and (result.finished or method != ROLLING):
                with given.cache.open("a") as file:
                    print(json.dumps({"key": key, "of": f"{case}, {method}", "result": result._asdict()}), file=file)
        return result


def mean_ratio(cases: list[Case]) -> str:
    ratios = [case.ratio for case in cases if case.ratio]
    if not ratios:
        return ""
    return f"{'> ' * any(is_bound for _, is_bound in ratios)}{statistics.geometric_mean(r for r, _ in ratios):.1f}"


def print_table(*rows: list[str]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    print("", lines[0], "|---|" + "--:|" * (len(rows[0]) - 1), *lines[1:], sep="\n")


def show(cases: list[Case]) -> None:
    def cells(case: Case, method: str) -> list[str]:
        result = case.results.get(method)
        return [result.time, result.offset(case.results[OURS])] if result else ["", ""]

    def worst_gap(group: list[Case]) -> str:
        gaps = [case.results[OURS].gap for case in group if not case.results[OURS].failure]
        return f"{max(gaps):.3%}" if gaps else ""

    print_table(
        ["Design", OURS, "Gap", PYPSA, "Its objective", SOLPH, "Its objective", "Ratio"],
        *(
            [str(c), c.results[OURS].time, worst_gap([c]), *cells(c, PYPSA), *cells(c, SOLPH), mean_ratio([c])]
            for c in cases
        ),
    )
    studies = {case.name: [each for each in cases if each.name == case.name] for case in cases}
    print_table(
        ["Study", "Geometric mean of the ratios", "Worst gap", "Rolling horizon, design 1 (unproven)", "Its objective"],
        *([name, mean_ratio(group), worst_gap(group), *cells(group[0], ROLLING)] for name, group in studies.items()),
        ["All", mean_ratio(cases), worst_gap(cases), "", ""],
    )


def faults_of(case: Case) -> list[str]:
    """A rolling horizon may fail, as it does not see what is to come."""
    ours, faults = case.results[OURS], []
    for method, result in case.results.items():
        if method != ROLLING and result.failure:
            faults.append(f"{case}: {method} {result.time}")
        elif method in (PYPSA, SOLPH) and result.contradicts(ours):
            faults.append(
                f"{case}: {method} puts the optimum between {result.bound:,.2f} and {result.objective:,.2f}, and we "
                f"between {ours.bound:,.2f} and {ours.objective:,.2f}. The dropped rules explain {result.leeway:,.2f}."
            )
    return faults


def cases_of(given: argparse.Namespace) -> list[Case]:
    own = [file for file in sorted((HERE / "studies").glob("*.yaml")) if designs_of(file)]
    files = [*given.studies, *([] if given.only_given else own)]
    cases = []
    for name, file in {file.stem: file for file in files}.items():
        if not (designs := designs_of(file)):
            raise InputError(f"{HERE / 'designs.yaml'} has no designs for {name}. Add some under that name.")
        study = first_days(load_study(file), given.days) if given.days else load_study(file)
        if obstacle := obstacle_to_pypsa(study):
            print(f"{name}: solph is the only peer, as {obstacle}.", flush=True)
        cases += [Case(name, number, study, sizes) for number, sizes in enumerate(designs[: given.designs], 1)]
    return cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", type=Path, metavar="STUDY")
    parser.add_argument("--only-given", action="store_true", help="Leaves out the studies in benchmarks/studies.")
    parser.add_argument("--designs", type=int, help="Only the first so many of each study.")
    parser.add_argument("--jobs", type=int, default=2, help="How many solves run at once.")
    parser.add_argument("--peer-time-limit", type=float, default=600, help="Seconds for one solve.")
    parser.add_argument("--minutes", type=float, default=math.inf, help="Lowers that limit as needed to end in time.")
    parser.add_argument("--cache", type=Path, help="Each result is added to this file, and not solved again.")
    parser.add_argument(
        "--days", type=int, help="Checks the models on the first days alone. solph then runs to its end."
    )
    parser.add_argument("--gap", type=float, default=DEFAULT_GAP, help="Relative to our whole objective.")
    given = parser.parse_args()
    os.environ.update(dict.fromkeys(_THREADS, "1"))
    multiprocessing.set_forkserver_preload(_IMPORTS)
    run = Run(given)
    try:
        cases = cases_of(given)
    except InputError as error:
        raise SystemExit(str(error)) from None
    print(f"The lean simplex is {'in use' if lean.is_in_use() else 'not in use'}.", flush=True)
    run.all(cases)
    show(cases)
    if run.reused:
        print(f"\n{run.reused} results come from the cache.")
    if faults := [fault for case in cases for fault in faults_of(case)]:
        raise SystemExit("\n".join(["", *faults]))


if __name__ == "__main__":
    main()
