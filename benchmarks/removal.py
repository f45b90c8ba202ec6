"""Whether a campaign's front holds slivers, or plants that it could do without.

    python benchmarks/removal.py CAMPAIGN [--every N] [--workers N] [--seconds S]

Each plant of each published design is removed in turn, and the rest is operated at full resolution with the same
prices. A plant is dispensable if that is no worse in any objective beyond the campaign's tolerance. The exit code is 1
if there is such a plant, or a sliver.
"""

import argparse
import sys

import numpy as np
from joblib import Parallel, delayed

from exerfront.design import open_campaign
from exerfront.design.search.local_search import SLIVER
from exerfront.design.search.pareto import minimised
from exerfront.design.search.tolerance import tolerances
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.dispatch.model.operation import InfeasibleError, SolverError, Steering
from exerfront.kpis.builtin import score
from exerfront.study import Study

SECONDS = 8.0  # for a design. Without its tank, one with minimum loads can take minutes to refute


def findings(
    study: Study, design: dict[str, float], tolerance: np.ndarray, gap: float, seconds: float
) -> tuple[int, list[str]]:
    """The number of plants that were removed, and what is wrong."""
    sizes = {name: design[f"size.{name}"] for name in study.design_variables}
    steering, dispatcher = Steering.priced(design["co2_price"], design["exergy_price"]), Dispatcher(study)
    optional, found = [name for name, size in sizes.items() if size and study.design_variables[name].min == 0], []
    magnitudes = np.abs([design[name] for name in study.spec.objectives])
    for name in optional:
        if sizes[name] < SLIVER * study.design_variables[name].max:
            found.append(f"{name} of {sizes[name]:g} {study.size_unit(name)} is a sliver")
        try:
            operation = dispatcher.operate(sizes | {name: 0.0}, steering, gap, seconds)
        except InfeasibleError:
            continue
        except SolverError as error:
            print(f"Undecided: the design that costs {design['cost']:,.0f}, without {name}. {error}")
            continue
        kpis = score(operation)
        loss = minimised(study, np.array([kpis.get(kpi, np.nan) - design[kpi] for kpi in study.kpis]))[0]
        if (loss <= tolerance).all():
            found.append(f"{name} is dispensable: its removal loses {(loss / tolerance).round(2).tolist()} tolerances")
        elif (reached := operation.gap or 0.0) > gap and (loss <= tolerance + reached * magnitudes).all():
            print(f"Undecided: the design that costs {design['cost']:,.0f}, without {name}, loses")
            print(f"  {(loss / tolerance).round(2).tolist()} tolerances at a gap of {reached:.2%}")
    return len(optional), found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("campaign")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth design")
    parser.add_argument("--workers", type=int, default=-1)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="the time limit of each removal")
    given = parser.parse_args()
    campaign = open_campaign(given.campaign)
    study, gap, front = campaign.study, campaign.info["gap"], campaign.front
    values = minimised(study, front[list(study.kpis)].to_numpy())
    stored = campaign.info["tolerances"]  # an unpolished front has none
    tolerance = np.array(list(stored.values())) if stored else tolerances(study, values, gap, np.zeros(values.shape[1]))
    designs = front.iloc[:: given.every].to_dict("index")
    tasks = (delayed(findings)(study, design, tolerance, gap, given.seconds) for design in designs.values())
    results = Parallel(given.workers)(tasks)
    faults = [f"design {number}: {text}" for number, (_, found) in zip(designs, results, strict=True) for text in found]
    print(*faults, sep="\n")
    print(f"{len(designs)} designs, {sum(count for count, _ in results)} removals, {len(faults)} findings")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
