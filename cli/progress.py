"""A campaign in the terminal: its progress while it runs, and its results."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from ..design import Campaign, Progress
from ..design.front.preferences import preferred
from ..design.front.price_curve import saving_for
from ..design.search.space import ruling_kpis
from ..dispatch.model.parameters import Design
from ..kpis.builtin import total_investment
from ..study import Study
from .finance_tables import kpi_cell, print_scaling
from .terminal import ending_on_interrupt, number, print_table, warn

_LINE_EVERY = 10.0  # seconds, in a log
_ENDINGS = {
    "converged": "the search has converged",
    "exhausted": "no design is left to try",
    "time": "its time was up; the same command goes on",
}


def duration(seconds: float) -> str:
    return f"{int(seconds // 3600)}:{int(seconds // 60 % 60):02}:{int(seconds % 60):02}"


def _designs(tried: int, target: int) -> str:
    """A campaign that is resumed with a lower target has tried more than that."""
    return f"{tried:,} of {target:,} designs" if tried <= target else f"{tried:,} designs"


def _facts(now: Progress) -> list[str]:
    if now.stage == "starting":
        return [f"{duration(now.seconds)} starting: compiling the model and finding the first designs"]
    left = "" if now.seconds_left is None else f", about {duration(now.seconds_left)} left"
    done = f"{_designs(now.evaluations, now.target)}, {now.verified:,} verified"
    return [
        f"{duration(now.seconds)} {now.stage}: {done}{left}",
        f"{now.designs_per_second:.1f} designs/s, {now.feasible_share:.0%} feasible, front {now.front_size}, "
        f"hypervolume {now.hypervolume:.4f}",
    ]


@contextmanager
def watching() -> Iterator[Callable[[Progress], None]]:
    """A live display on a terminal, and plain lines anywhere else."""
    if sys.stderr.isatty():
        with Live(console=Console(stderr=True), transient=True) as live:
            yield lambda now: live.update(Group(*map(Text, _facts(now)), ProgressBar(now.target, now.evaluations, 60)))
        return
    last: Progress | None = None

    def log(now: Progress) -> None:
        nonlocal last
        if last is None or now.stage != last.stage or now.seconds - last.seconds >= _LINE_EVERY:
            print("; ".join(_facts(last := now)), file=sys.stderr, flush=True)

    yield log


@contextmanager
def stoppable(folder: Path) -> Iterator[None]:
    """Ctrl-C and SIGTERM end a run with one line, and the shell's usual exit code."""

    def terminate(number: int, _: object) -> None:
        raise KeyboardInterrupt(number)

    before = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except KeyboardInterrupt as stop:
        print(f"Stopped. What is done is in {folder}, and the same command goes on.", file=sys.stderr)
        raise typer.Exit(128 + (stop.args[0] if stop.args else signal.SIGINT)) from None
    finally:
        signal.signal(signal.SIGTERM, before)


def print_outputs(campaign: Campaign) -> None:
    """At the end of a run, which also writes the report."""
    print_campaign(campaign)

    from ..report import write_report

    print(f"Front: {campaign.folder / 'front.csv'}", flush=True)
    with ending_on_interrupt():
        print(f"Report: {write_report(campaign)}")


def print_campaign(campaign: Campaign) -> None:
    info, history = campaign.info, campaign.history
    ending = f" ({_ENDINGS[info['ended']]})" if info["state"] == "finished" and info["ended"] in _ENDINGS else ""
    print(f"{campaign.study.name}: {info['state']}{ending}, {duration(info['seconds'])} in all, seed {info['seed']}")
    print(f"{_designs(info['evaluations'], info['target'])}, {info['verified']:,} at full resolution", end="")
    print(f", {len(campaign.front):,} on the front")
    if info["state"] == "finished" and info["tolerances"] is None:
        print("The front is not polished, and may hold slivers and idle plant. `exerfront polish` mends that.")
    for warning in info["warnings"]:
        warn(warning)
    if len(history):
        last, pace = history.iloc[-1], _pace(campaign)
        print(f"{last.feasible_share:.0%} feasible, hypervolume {last.hypervolume:.4f}, {pace:.1f} designs/s", end="")
        left = (info["target"] - info["evaluations"]) / pace if pace and not info["ended"] else 0
        print(f", about {duration(left)} of search left" if left > 0 else "")
    if info["distance_from_exact"] is not None:
        print(f"The front is within {info['distance_from_exact']:.2%} of its range from the exact front's samples")
    if campaign.proven_distance is not None:
        names = " and ".join(campaign.study.kpis[name].label or name for name in campaign.bounds.columns[:-1])
        print(
            f"In {names}, the front is proven within {campaign.proven_distance:.2%} of its range from the best possible"
        )
    print()
    if not campaign.front.empty:
        print_scaling([campaign.study])
        _print_best(campaign)
        _print_options(campaign)
    if not campaign.screening_error.empty:
        _print_screening(campaign)


def _pace(campaign: Campaign) -> float:
    searching = campaign.history.drop_duplicates("evaluations")
    first, last = searching.iloc[max(len(searching) - 50, 0)], searching.iloc[-1]
    if len(searching) == 1:
        return last.evaluations / last.seconds
    return (last.evaluations - first.evaluations) / (last.seconds - first.seconds)


def _print_best(campaign: Campaign) -> None:
    study, best, units = campaign.study, campaign.best, campaign.study.spec.units
    labels = {name: (kpi.label or name, kpi.unit) for name, kpi in study.kpis.items()}
    sizes = {f"size.{name}": (name, study.size_unit(name)) for name in study.design_variables}
    labels |= {column: label for column, label in sizes.items() if any(best[column])}
    rows: list[list[object]] = [["Design", "", *(f"{id}" for id in best["id"])]]
    designs = best.to_dict("records")
    rows += [[*label, *(kpi_cell(study, design, column) for design in designs)] for column, label in labels.items()]
    if "investment" not in study.kpis:
        rows.append(["Investment", units.currency, *(_investment(study, design) for design in designs)])
    rows += _steering_rows(study, designs)
    print_table("Best designs", ["", "", *(labels[name][0] for name in campaign.objectives), "Compromise"], rows)


def _print_options(campaign: Campaign) -> None:
    study, curve, choices = campaign.study, campaign.exergy_price_curve, campaign.choices
    labels = {name: kpi.label or name for name, kpi in study.kpis.items()}
    rows = [["Design", "", *map(str, choices["id"])], ["Plants built", "", *choices["plants"].tolist()]]
    for name, kpi in study.kpis.items():
        changes = choices[f"change.{name}"].tolist()
        rows.append([labels[name], kpi.unit, *(("+" if change > 0 else "") + number(change) for change in changes)])
    print_table(
        "Against the cheapest design",
        ["", "", *(labels.get(n) or n.capitalize() for n in map(str, choices.index))],
        rows,
    )
    concepts = campaign.concepts.to_dict("index").items()
    print_table(
        "Concepts", ["", "designs", "typical"], ([name, len(own["ids"]), str(own["id"])] for name, own in concepts)
    )
    if len(curve) > 2:
        print(f"The first tenth of the extra cost buys about {saving_for(curve, 0.1):.0%} of the exergy saving.\n")
    choice = preferred(study, campaign.front)
    for name, share in choice.faint.items():
        warn(f"{name} varies by only {share:.1%} on the front, yet decides the compromise. See compromise.weights.")
    if choice.missed:
        warn(f"no design meets every aspiration level. The compromise misses {', '.join(choice.missed)}.")


def _investment(study: Study, design: dict[Any, Any]) -> float:
    return total_investment(Design.of(study, {name: design[f"size.{name}"] for name in study.design_variables}))


def _steering_rows(study: Study, designs: list[dict[Any, Any]]) -> list[list[object]]:
    """A price of millions only says what a design is operated for, and is shown as that."""
    units, ruling = study.spec.units, [ruling_kpis(study, d["co2_price"], d["exergy_price"]) for d in designs]
    plain = ["Cost + prices" if design["co2_price"] or design["exergy_price"] else "Cost" for design in designs]
    aims = [
        " and ".join(study.kpis[kpi].label or kpi for kpi in kpis) or otherwise
        for kpis, otherwise in zip(ruling, plain, strict=True)
    ]
    rows: list[list[object]] = [["Operated for", "", *aims]]
    for column, label, unit in (("co2_price", "CO2 price", "t"), ("exergy_price", "Exergy price", units.energy)):
        prices = [None if kpis else design[column] for design, kpis in zip(designs, ruling, strict=True)]
        rows.append([label, f"{units.currency}/{unit}", *prices])
    return rows


def _print_screening(campaign: Campaign) -> None:
    info, rows = campaign.info, []
    for name, error in campaign.screening_error.to_dict("index").items():
        keys = ("median", "max", "corrected_median", "corrected_max")
        shown = (f"{error[key]:.2%}" if error["relative"] else f"{error[key]:.4f}" for key in keys)
        rows.append([campaign.study.kpis[str(name)].label or name, *shown])
    title = f"Screening error on the front ({info['typical_days']} typical days)"
    print_table(title, ["", "median", "largest", "median, corrected", "largest, corrected"], rows)
    print(f"{info['candidates_feasible']:.0%} of the candidates proved feasible at full resolution.")
