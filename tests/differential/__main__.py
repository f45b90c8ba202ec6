"""Runs seeds, or files that it has written, through the second solver or the relations.

python -m tests.differential 0:1000
python -m tests.differential 0:1000 --relations
"""

import argparse
import gc
import multiprocessing
import os
import sys
import time
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path

from exerfront.dispatch import dispatcher, reference  # noqa: F401  (once, before the processes are forked)

from .comparison import PATHS, findings_of
from .drawing import trial_of
from .meeting import meeting_trial_of
from .relations import RELATIONS, broken_relations
from .shrinking import shrunk
from .trial import Trial


def each_of(sources):
    for source in sources:
        first, _, end = source.partition(":")
        yield from [source] if source.endswith(".yaml") else range(int(first), int(end or int(first) + 1))


def checked(options, source):
    """A study's findings as lines, how its runs ended, and its processor time. A failing study is written."""
    started, tally = time.process_time(), Counter()
    draw, check = (meeting_trial_of, broken_relations) if options.relations else (trial_of, findings_of)
    if isinstance(source, int):
        name, trial = f"{'relations' if options.relations else 'seed'}-{source}", draw(source)
    else:
        name, trial = Path(source).stem, Trial.read(Path(source))
    lines = []
    if findings := check(trial, options.only or (RELATIONS if options.relations else PATHS), tally):
        if options.shrink:
            trial = shrunk(trial, findings[0], check)
            findings = check(trial, [findings[0].path])
        options.out.mkdir(parents=True, exist_ok=True)
        (file := options.out / f"{name}.yaml").write_text(trial.text(), encoding="utf-8")
        lines = [str(file), *map(str, findings)]
    return source, lines, tally, time.process_time() - started


def answers(options):
    sources, check = list(each_of(options.sources)), partial(checked, options)
    if min(options.jobs, len(sources)) == 1 or sys.platform != "linux":
        yield from map(check, sources)
        return
    with multiprocessing.get_context("fork").Pool(options.jobs) as pool:
        yield from pool.imap_unordered(check, sources)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.differential", description=__doc__.partition("\n")[0])
    parser.add_argument("sources", nargs="+", help="a seed, seeds as FIRST:END without END, or a file")
    parser.add_argument("--relations", action="store_true", help="check the relations, and not the second solver")
    parser.add_argument("--only", action="append", help="only this path or relation; may be repeated")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="processes; by default one for each core")
    parser.add_argument("--shrink", action="store_true", help="make each failing study as small as it can be")
    parser.add_argument("--out", type=Path, default=Path("build/differential"), help="the folder for failing studies")
    tally, seconds, failed = Counter(), Counter(), 0
    with suppress(KeyboardInterrupt):  # a run that is stopped still sums up the studies that it finished
        for source, lines, endings, spent in answers(parser.parse_args()):
            tally, seconds[source], failed = tally + endings, spent, failed + bool(lines)
            if lines:
                print(*lines, sep="\n    ", flush=True)
            if len(seconds) % 100 == 0:
                print(f"{len(seconds)} studies, {failed} with findings, {seconds.total():.0f} s", flush=True)
    for path in sorted({path for path, _ in tally}):
        print(f"{path}:", ", ".join(f"{n} {ending}" for (own, ending), n in tally.most_common() if own == path))
    print("slowest:", ", ".join(f"{source} ({spent:.1f} s)" for source, spent in seconds.most_common(5)))
    print(f"{len(seconds)} studies, {failed} with findings, in {seconds.total():.0f} s of processor time")
    return failed > 0


if __name__ == "__main__":
    # scipy's HiGHS prints debugging lines from C. Only what Python prints is kept.
    sys.stdout = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()
    gc.set_threshold(50_000)  # pyomo's many small objects would make collecting a fifth of the time
    sys.exit(main())
