"""`exerfront replay`: one design, or a campaign's front, operated without knowing the future."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ...design.archive.database import FILE
from ...design.replays.one_design import control_named, replay
from ...design.replays.whole_front import replay_campaign
from ...dispatch.model.operation import DEFAULT_GAP, InfeasibleError
from ...dispatch.replay.replayed_operation import CONTROLS
from ...kpis.custom import load_functions
from ...study import InputError
from .. import options
from ..interrupts import stopping_at_once
from ..replay_tables import campaign_figures, campaign_warnings, print_campaign_replays, print_replay
from ..risk_tables import show_count
from ..terminal import ending_on_interrupt, showing_progress, warn

_CONTROL = "forecast or rules. Default: forecast for a study, and both for a campaign."


def command(
    subject: Annotated[str, typer.Argument(metavar="STUDY", help="A study, or a campaign's folder.")],
    settings: Annotated[
        str | None, typer.Option("--study", metavar="STUDY", help="For a campaign: its study, with a newer replay.")
    ] = None,
    size: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A size. Repeat for each.")] = None,
    control: Annotated[str | None, typer.Option(metavar="NAME", help=_CONTROL)] = None,
    minimise: options.MinimiseOption = "cost",
    co2_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per tonne.")] = 0.0,
    exergy_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per unit of energy.")] = 0.0,
    gap: options.GapOption = DEFAULT_GAP,
    scenario: options.ScenarioOption = None,
    workers: options.WorkersOption = None,
    kpis: options.KpisOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Operate a design, or a campaign's front, without knowing the future: how much of the saving survives?"""
    if control is not None:
        control_named(control)
    functions = load_functions(kpis) if kpis else None
    of_one_design = {
        "--size": size,
        "--minimise": minimise != "cost",
        "--co2-price": co2_price,
        "--exergy-price": exergy_price,
        "--gap": gap != DEFAULT_GAP,
        "--scenario": scenario,
    }
    path = Path(subject)
    # A study's folder may hold its campaign too. Then it is the study that sizes are given for.
    is_study = any(of_one_design.values()) and (path / "study.yaml").is_file()
    if (path.name == FILE or (path / FILE).is_file()) and not is_study:
        _refuse(of_one_design, "a campaign is replayed as it was run. Drop it, or give the study's file.")
        study = None if settings is None else options.open_study(settings)
        controls = CONTROLS if control is None else [control]
        with stopping_at_once("What is replayed is kept, and the same command goes on."):
            replays = replay_campaign(
                path, study, controls=controls, workers=workers, kpis=functions, progress=show_count
            )
        for warning in campaign_warnings(replays):
            warn(warning)
        if as_json:
            print(json.dumps(campaign_figures(replays)))
        else:
            print_campaign_replays(replays)
        _rewrite_page(replays.campaign.folder)
        return

    _refuse({"--study": settings, "--workers": workers}, f"it is for a campaign, and {subject} is none. Drop it.")
    with ending_on_interrupt(), showing_progress():
        loaded = options.open_study(subject, scenario)
        sizes = options.named_numbers("--size", size)
        steering: dict[str, Any] = {"minimise": minimise, "co2_price": co2_price, "exergy_price": exergy_price}
        try:
            result = replay(loaded, sizes, control=control or "forecast", gap=gap, kpis=functions, **steering)
        except InfeasibleError as error:
            if left_out := [name for name in loaded.design_variables if name not in sizes]:
                error.add_note(f"Left at their least size: {', '.join(left_out)}. Set each with --size NAME=VALUE.")
            raise
    for warning in result.warnings:
        warn(warning)
    if as_json:
        print(json.dumps(result.to_dict()))
    else:
        print_replay(result)


def _refuse(given: dict[str, Any], reason: str) -> None:
    for flag, value in given.items():
        if value:
            raise InputError(f"{flag}: {reason}")


def _rewrite_page(folder: Path) -> None:
    from ...design import open_campaign
    from ...report import write_report

    with ending_on_interrupt():
        typer.echo(f"Report: {write_report(open_campaign(folder))}", err=True)
