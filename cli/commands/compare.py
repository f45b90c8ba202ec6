"""`exerfront compare`: optima, designs, scenarios or campaigns, side by side."""

import json
from typing import Annotated

import typer

from ...design.batch.side_by_side import compare
from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.comparison import Comparison
from ...kpis.custom import load_functions
from ...study.pathway.adaptation import unadapted
from .. import options
from ..comparison_tables import print_campaigns, print_comparison
from ..interrupts import stopping_at_once
from ..terminal import warn


def command(
    subjects: Annotated[list[str], typer.Argument(metavar="STUDY", help="Studies, or campaigns' folders.")],
    design: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A study's named design; in a campaign also an id, a KPI or compromise."),
    ] = None,
    minimise: Annotated[list[str] | None, typer.Option(metavar="KPI", help="The optimum of cost, cexc or co2.")] = None,
    scenario: options.ScenariosOption = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    workers: options.WorkersOption = None,
    kpis: options.KpisOption = None,
    report: options.ReportOption = None,
    tables: options.TablesOption = None,
    paper: options.PaperOption = None,
    language: options.LanguageOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Set the cost optimum beside the CExC optimum, or any designs, scenarios or campaigns.

    A pathway alone is set beside waiting one period, and beside planning period by period.
    Repeat --design, --minimise and --scenario for each side. The first side is the reference.
    """
    files = options.Files(report, tables, paper, language)
    with stopping_at_once():
        comparison = compare(
            *subjects,
            designs=design or (),
            minimise=minimise or (),
            scenarios=scenario or (),
            gap=gap,
            time_limit=time_limit,
            kpis=load_functions(kpis) if kpis else None,
            workers=workers,
        )
    if isinstance(comparison, Comparison):
        studies = [result.study for result in comparison.results.values()]
        of_studies = [text for study in studies for text in study.warnings]
        if design:
            of_studies += [text for study in studies for text in unadapted(study, "a named design")]
        broken = [f"{side}: {text}" for side, result in comparison.results.items() for text in result.broken_limits]
        for warning in dict.fromkeys((*of_studies, *broken, *comparison.warnings)):
            warn(warning)
    if as_json:
        print(json.dumps(comparison.to_dict()))
    elif isinstance(comparison, Comparison):
        print_comparison(comparison)
    else:
        print_campaigns(comparison)
    files.write(comparison)
