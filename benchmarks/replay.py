"""What a replay takes beside PyPSA's rolling horizon, and what the bundled studies lose in one.

    python benchmarks/replay.py peer district-2017.yaml [--design 1] [--days N]    # a design of designs.yaml
    python benchmarks/replay.py losses [STUDY]...                                  # one design of each bundled study

`peer` plans 48 h every 24 h in both, with HiGHS and minimum loads. A time is processor time from the loaded
series to the operation, and ours includes the year of mean days. PyPSA is no dependency: install it beside Exerfront.
"""

import argparse
import importlib
import logging
import time
import warnings
from pathlib import Path

from peers import Network, obstacle_to_pypsa
from ruamel.yaml import YAML

from exerfront.design import evaluate
from exerfront.design.replays.one_design import replay_of
from exerfront.dispatch.model.operation import DEFAULT_GAP, Steering
from exerfront.dispatch.model.parameters import Design
from exerfront.dispatch.replay.replayed_operation import CONTROLS
from exerfront.dispatch.replay.replayer import replay_design
from exerfront.kpis import Result
from exerfront.study import Study, load_study
from exerfront.study.reading.bundled import bundled_studies

DESIGNS = Path(__file__).parent / "designs.yaml"


def beside_pypsa(file: Path, number: int, days: int | None) -> None:
    study = load_study(file, overrides={"time.steps": 24 * days} if days else None)
    sizes = YAML(typ="safe").load(DESIGNS)[file.stem][number - 1]
    ideal = float(evaluate(study, sizes).kpis["cost"])
    seconds = {}
    for control in CONTROLS:
        started = time.process_time()
        result = Result(replay_design(Design.of(study, sizes), Steering(), control))
        seconds[control] = time.process_time() - started
        print(f"{control}: {seconds[control]:.2f} s, {result.kpis['cost'] / ideal - 1:+.2%} on the ideal", flush=True)
    if obstacle := obstacle_to_pypsa(study):
        raise SystemExit(obstacle)
    importlib.import_module("pypsa")  # which is not timed
    started = time.process_time()
    network = Network(Design.of(study, sizes), dict.fromkeys(study.spec.components, -1), cyclic=False)
    found = network.roll(DEFAULT_GAP * abs(ideal), window_days=1)
    theirs = time.process_time() - started
    print(f"PyPSA's rolling horizon: {theirs:.1f} s, {found.objective / ideal - 1:+.2%} on the ideal")
    print(f"forecast is {theirs / seconds['forecast']:.1f} times as fast")


def design_of(study: Study) -> tuple[str, dict[str, float]]:
    """The last design that the study names beside its baseline, or else every size at half of its largest."""
    named = [name for name in study.spec.designs if name != study.spec.baseline]
    if named:
        return f"`{named[-1]}`", dict(study.spec.designs[named[-1]].sizes)
    halves = {name: max(size.max / 2, size.min) for name, size in study.design_variables.items()}
    return "Half of each `max`" if halves else "As stated", halves


def losses(names: list[str]) -> None:
    print("| Study | Design | `forecast` | `rules` |\n|---|---|--:|--:|")
    for name in names or bundled_studies():
        study = load_study(name)
        title, sizes = design_of(study)
        ideal = evaluate(study, sizes)
        cells = []
        notes = []
        for control in CONTROLS:
            started = time.process_time()
            result = replay_of(ideal, control)
            cells.append(f"{100 * (result.kpis['cost'] - ideal.kpis['cost']) / abs(ideal.kpis['cost']):.1f} %")
            notes += [f"{control}: {time.process_time() - started:.1f} s", *result.warnings]
        print(f"| `{name}` | {title} | {' | '.join(cells)} |", *notes, sep="\n    ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["peer", "losses"])
    parser.add_argument("studies", nargs="*")
    parser.add_argument("--design", type=int, default=1)
    parser.add_argument("--days", type=int, help="A shorter horizon, for a study of hourly steps.")
    given = parser.parse_args()
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    if given.what == "losses":
        losses(given.studies)
    for file in given.studies if given.what == "peer" else ():
        beside_pypsa(Path(file), given.design, given.days)


if __name__ == "__main__":
    main()
