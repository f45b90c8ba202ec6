"""Every speed figure for one study: a campaign, its designs beside the peers, the search, and scaling.

    python benchmarks/speed.py STUDY [--out DIR] [--evaluations 53000] [--workers 2] [--peers cbc,pypsa]

This takes hours on a full year, most of them in the peers. Each part is also a command of its own in this folder.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import campaign
import full_resolution
import scaling

from exerfront.study import load_study


def measure(given: argparse.Namespace, folder: Path) -> None:
    study = load_study(given.study)
    print("# The campaign: screening on typical days, and verification", flush=True)
    # The reference is timed once, below, on designs of this campaign.
    figures = campaign.measure(study, math.nan, given.evaluations, given.workers, folder)
    campaign.show({name: figure for name, figure in figures.items() if "reference" not in name})

    print("\n# Full resolution: the exact gain", flush=True)
    seconds = full_resolution.measure(folder, given.designs, given.references, given.peers, given.time_limit)
    if "highs" in seconds:
        ratio = seconds["highs"] * figures["designs"] / given.workers / figures["seconds"]
        print(f"The campaign is {ratio:,.0f} times faster than the reference would be on as many cores.")

    print("\n# The search", flush=True)
    options = ["--evaluations", given.search_evaluations, "--seeds", given.seeds, "--workers", given.workers]
    subprocess.run([sys.executable, Path(__file__).with_name("search.py"), given.study, *map(str, options)], check=True)

    print("\n# Scaling", flush=True)
    scaling.measure(study, folder, time_limit=given.time_limit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("--out", type=Path, help="Keeps the campaign.")
    parser.add_argument("--evaluations", type=int, default=53_000)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--designs", type=int, default=30)
    parser.add_argument("--references", type=int, default=3)
    parser.add_argument("--peers", type=full_resolution.peer_names, default=["cbc", "pypsa"])
    parser.add_argument("--time-limit", type=float, default=1800, help="Seconds for one solve.")
    parser.add_argument("--search-evaluations", type=int, default=2500)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(given, given.out or Path(scratch))


if __name__ == "__main__":
    main()
