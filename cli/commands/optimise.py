"""`exerfront optimise`: sizes and operation together, for one KPI."""

from typing import Annotated

import typer

from ...design.optimum import optimise
from ...dispatch.operation import DEFAULT_GAP
from ...kpis.own import load_functions
from .. import options
from ..comparison_tables import check_writable
from ..result_tables import show_result
from ..terminal import ending_on_interrupt


def command(
    study: options.StudyArgument,
    minimise: Annotated[str, typer.Option(metavar="KPI", help="cost, cexc or co2.")],
    limit: Annotated[
        list[str] | None,
        typer.Option(metavar="KPI=VALUE", help="The most of cost, cexc or co2, or the least of a share. Repeatable."),
    ] = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    scenario: options.ScenarioOption = None,
    kpis: options.KpisOption = None,
    details: options.DetailsOption = False,
    report: options.ReportOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find the sizes and the operation that minimise one KPI."""
    check_writable("--report", report)
    with ending_on_interrupt():
        result = optimise(
            options.open_study(study, scenario),
            minimise,
            limits=options.named_numbers("--limit", limit),
            gap=gap,
            time_limit=time_limit,
            kpis=load_functions(kpis) if kpis else None,
        )
    show_result(result, gap=gap, as_json=as_json, details=details, report=report)
