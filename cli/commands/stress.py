"""`exerfront stress`: the designs of a front or of a study, in each scenario."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ...design.risk.stress_test import stress
from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.custom import load_functions
from .. import options
from ..interrupts import stopping_at_once
from ..risk_tables import print_stress, show_count
from ..terminal import warn


def command(
    subject: Annotated[str, typer.Argument(metavar="CAMPAIGN", help="A campaign's folder, or a study.")],
    study: Annotated[
        str | None, typer.Argument(metavar="[STUDY]", help="For a campaign, the study that holds the scenarios.")
    ] = None,
    scenario: options.ScenariosOption = None,
    minimise: options.MinimiseOption = "cost",
    optima: Annotated[bool, typer.Option(help="Also find the optima that VSS and EVPI need.")] = True,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    workers: options.WorkersOption = None,
    kpis: options.KpisOption = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Also write every outcome.")] = None,
    report: options.ReportOption = None,
    language: options.LanguageOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Operate a front, or a study's designs, in each scenario: regret, and the value of planning for all."""
    files = options.Files(report, language=language, out=out)
    with stopping_at_once():
        test = stress(
            subject,
            study,
            scenarios=scenario or (),
            minimise=minimise,
            optima=optima,
            gap=gap,
            time_limit=time_limit,
            kpis=load_functions(kpis) if kpis else None,
            workers=workers,
            progress=show_count,
        )
    for warning in test.warnings:
        warn(warning)
    with files.with_table(test.outcomes_with_regret.reset_index()):
        if as_json:
            print(json.dumps(test.to_dict()))
        else:
            print_stress(test)
        files.write(test)
