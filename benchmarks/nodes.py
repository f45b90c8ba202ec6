"""How the time and memory of `optimise` grow with the number of places: parts of `quarter`, from 6 to 58 nodes.

Each size runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from exerfront.design.optimum import optimise
from exerfront.study import load_study

# The zones that each row adds. A zone brings its sub-zones and buildings.
GROWTH = (("zone_11",), ("zone_5",), ("zone_1", "zone_12"), ("zone_7",), ("zone_14",), ("zone_13", "zone_15"))


def measure(zones: list[str], days: int) -> str:
    tree = load_study("quarter", overrides={"time.steps": 24}).spec.topology.places

    def zone_of(place: str) -> str:
        return place if tree[place].parent == "system" else zone_of(tree[place].parent)

    others = {f"places.{place}": None for place in tree if zone_of(place) not in zones}
    wall, cpu = time.perf_counter(), time.process_time()
    study = load_study("quarter", overrides={"time.steps": 24 * days, **others})
    result = optimise(study, "cost")
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    storages = sum(part.type == "storage" for part in study.spec.components.values())
    counts = f"{1 + len(tree) - len(others)} | {len(study.design_variables)} | {storages}"
    return f"| {counts} | {wall:.1f} | {cpu:.1f} | {megabytes:.0f} | {result.gap:.2%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365, help="the horizon, from 1 January")
    days = parser.parse_args().days
    print(f"quarter, least cost, {days} days in hours\n")
    print("| Nodes | Sizes | Storages | Wall time, s | CPU time, s | Peak memory, MB | Gap |\n" + "|---" * 7 + "|")
    zones: list[str] = []
    for added in GROWTH:
        zones += added
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(measure, zones, days).result(), flush=True)


if __name__ == "__main__":
    main()
