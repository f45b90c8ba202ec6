"""The time and memory of a whole campaign, and the quality of its screening.

    python benchmarks/campaign.py STUDY [--evaluations N] [--seed N] [--workers 2] [--out DIR] [--beside DIR]

The time is the wall time of `run`, with start-up, optima and verification. `--beside` judges the front by that of
another campaign of the same study, such as one of an earlier release.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

from exerfront.design import Campaign, Progress, open_campaign, run
from exerfront.design.search.pareto import frame_of, hypervolume, minimised
from exerfront.report import write_report
from exerfront.study import Study, load_study


def measure(
    study: Study,
    evaluations: int | None = None,
    workers: int = 2,
    out: Path | None = None,
    seed: int | None = None,
    beside: Path | None = None,
) -> dict[str, Any]:
    """`out` keeps the campaign, and must hold none yet."""
    if out and (out / "archive.sqlite").exists():
        raise SystemExit(f"{out} holds a campaign already, which would not be timed whole. Choose another folder.")
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        folder = out or Path(scratch)
        first_front = []

        def watch(_: Progress) -> None:
            if not first_front and (folder / "front.csv").exists():
                first_front.append(time.perf_counter() - started)

        campaign = run(study, folder, workers=workers, evaluations=evaluations, seed=seed, progress=watch)
        seconds, info, memory = time.perf_counter() - started, campaign.info, campaign.history["megabytes"]
        done = campaign.history["evaluations"] / info["evaluations"]
        return {
            "designs": info["evaluations"],
            "seconds": seconds,
            "seconds until a first front": first_front[0] if first_front else seconds,
            "seconds for the report": report_seconds(campaign),
            "verified": info["verified"],
            "verified and non-dominated": len(campaign.front),
            "share of candidates feasible": info["candidates_feasible"],
            "typical days": info["typical_days"],
            "share of time that workers were busy": sum(info["worker_seconds"].values()) / workers / seconds,
            "worker CPU seconds": info["worker_seconds"],
            "worker peak MB after a tenth, half and all": [
                *(round(memory[done >= part].iloc[0]) for part in (0.1, 0.5)),
                round(memory.iloc[-1]),
            ],
            "screening error on the front": campaign.screening_error,
            **(compared(campaign, open_campaign(beside)) if beside else {}),
        }


def report_seconds(campaign: Campaign) -> float:
    started = time.perf_counter()
    write_report(campaign)
    return time.perf_counter() - started


def compared(campaign: Campaign, other: Campaign) -> dict[str, Any]:
    """In the ranges of the other's front."""
    own, theirs = (minimised(each.study, each.front[list(each.study.kpis)].to_numpy()) for each in (campaign, other))
    best, span = frame_of(theirs)
    return {
        "hypervolume": hypervolume((own - best) / span),
        "the other's hypervolume": hypervolume((theirs - best) / span),
        "each end's loss against the other's, in %": (100 * (own.min(axis=0) - best) / abs(best)).round(2).tolist(),
    }


def show(figures: dict[str, Any]) -> None:
    for name, figure in figures.items():
        if hasattr(figure, "to_string"):
            print(f"{name}:\n{figure.to_string(float_format='%.4f')}")
        else:
            print(f"{name}: {figure:,.3f}" if isinstance(figure, float) else f"{name}: {figure}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("--evaluations", type=int, help="by default, the study's")
    parser.add_argument("--seed", type=int)
    parser.add_argument("--beside", type=Path)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--out", type=Path)
    given = parser.parse_args()
    show(measure(load_study(given.study), given.evaluations, given.workers, given.out, given.seed, given.beside))


if __name__ == "__main__":
    main()
