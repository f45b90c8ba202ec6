"""Runs seeds, or files that it has written, through every path: `python -m tests.differential 0:3000`."""

import argparse
import gc
import os
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from .comparison import PATHS, findings_of
from .drawing import trial_of
from .properties import broken_properties
from .shrinking import shrunk
from .trial import Trial


def seeds_of(source):
    first, _, end = source.partition(":")
    return range(int(first), int(end or int(first) + 1))


def trials_of(sources):
    for source in sources:
        if source.endswith(".yaml"):
            yield Path(source).stem, Trial.read(Path(source))
        else:
            yield from ((f"seed-{seed}", trial_of(seed)) for seed in seeds_of(source))


def fails(name, trial, options, tally):
    """Writes a failing study to a file, and prints its findings."""
    if not (findings := findings_of(trial, options.path or PATHS, tally)):
        return False
    if options.shrink:
        trial = shrunk(trial, findings[0])
        findings = findings_of(trial, options.path or PATHS)
    options.out.mkdir(parents=True, exist_ok=True)
    (file := options.out / f"{name}.yaml").write_text(trial.text())
    print(file, *findings, sep="\n    ", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.differential", description=__doc__)
    parser.add_argument("sources", nargs="+", help="a seed, seeds as FIRST:END without END, or a file")
    parser.add_argument("--path", action="append", choices=PATHS, help="only this path; may be repeated")
    parser.add_argument("--shrink", action="store_true", help="make each failing study as small as it can be")
    parser.add_argument("--out", type=Path, default=Path("build/differential"), help="the folder for failing studies")
    parser.add_argument("--properties", action="store_true", help="check the seeds' properties instead")
    options = parser.parse_args()
    if options.properties:
        broken = [line for source in options.sources for seed in seeds_of(source) for line in broken_properties(seed)]
        print(*broken, f"{len(broken)} findings, in {time.process_time():.0f} s of processor time", sep="\n")
        return bool(broken)
    tally, count, failed = Counter(), 0, 0
    with suppress(KeyboardInterrupt):  # a run that is stopped still sums up the studies that it finished
        for name, trial in trials_of(options.sources):
            failed += fails(name, trial, options, endings := Counter())
            tally, count = tally + endings, count + 1
            if count % 25 == 0:
                print(f"up to {name}: {failed} with findings, {time.process_time():.0f} s", flush=True)
    for path in PATHS:
        print(f"{path}:", ", ".join(f"{n} {ending}" for (own, ending), n in tally.most_common() if own == path))
    print(f"{count} studies, {failed} with findings, in {time.process_time():.0f} s of processor time")
    return failed > 0


if __name__ == "__main__":
    # scipy's HiGHS prints debugging lines from C. Only what Python prints is kept.
    sys.stdout = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()
    gc.set_threshold(50_000)  # pyomo's many small objects would make collecting a fifth of the time
    sys.exit(main())
