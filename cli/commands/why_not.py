"""`exerfront why-not`: what the decision on each plant is worth."""

from typing import Annotated

import typer

from ...design.batch.counterfactuals import why_not
from ...dispatch.model.operation import DEFAULT_GAP
from .. import options
from ..interrupts import stopping_at_once
from ..result_tables import show_result
from ..terminal import showing_progress, warn

_PLANT = "Ask about this plant only. With =SIZE, force in at least that much. Repeat for each."


def command(
    study: options.StudyArgument,
    plant: Annotated[list[str] | None, typer.Option(metavar="NAME[=SIZE]", help=_PLANT)] = None,
    limit: options.LimitOption = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    workers: options.WorkersOption = None,
    scenario: options.ScenarioOption = None,
    report: options.ReportOption = None,
    tables: options.TablesOption = None,
    paper: options.PaperOption = None,
    language: options.LanguageOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find the cheapest design, what each of its plants adds, and at what price each other would be built."""
    files = options.Files(report, tables, paper, language)
    plants: dict[str, float | None] = {name: None for name in plant or [] if "=" not in name}
    plants |= options.named_numbers("--plant", [pair for pair in plant or [] if "=" in pair])
    with stopping_at_once(), showing_progress():
        found = why_not(
            options.open_study(study, scenario),
            plants,
            limits=options.named_numbers("--limit", limit),
            gap=gap,
            time_limit=time_limit,
            workers=workers,
        )
    for warning in found.warnings:
        warn(warning)
    show_result(found.optimum, gap=gap, time_limit=time_limit, as_json=as_json, details=False, files=files, why=found)
