"""How long `optimise` takes on studies with least sizes and economies of scale, which no peer's plain model holds.

    python benchmarks/sizing.py [STUDY]... [--gap G] [--time-limit S]

Without a study, it takes the two of this kind in benchmarks/studies, and the bundled `district`.
"""

import argparse
import time
from pathlib import Path

from exerfront.design import optimise
from exerfront.study import load_study

STUDIES = Path(__file__).parent / "studies"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    usual = [STUDIES / "village-network.yaml", STUDIES / "hospital.yaml", "district"]
    parser.add_argument("studies", nargs="*", default=usual)
    parser.add_argument("--gap", type=float, default=0.005)
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    for source in given.studies:
        started, processor_started = time.perf_counter(), time.process_time()
        result = optimise(load_study(source), "cost", gap=given.gap, time_limit=given.time_limit)
        seconds, processor_seconds = time.perf_counter() - started, time.process_time() - processor_started
        gap = "no gap" if result.gap is None else f"gap {100 * result.gap:.2f} %"
        times = f"{seconds:.1f} s ({processor_seconds:.1f} s of processor time)"
        print(f"{result.study.name}: {times}, cost {result.kpis['cost']:,.0f}, {gap}", flush=True)


if __name__ == "__main__":
    main()
