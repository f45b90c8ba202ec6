"""`exerfront evaluate`: one design at full resolution."""

from typing import Annotated

import typer

from ...design.evaluation import evaluate
from ...dispatch.operation import DEFAULT_GAP
from ...kpis.own import load_functions
from .. import options
from ..comparison_tables import check_writable
from ..result_tables import show_result
from ..terminal import ending_on_interrupt


def command(
    study: options.StudyArgument,
    size: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A size. Repeat for each.")] = None,
    minimise: Annotated[str, typer.Option(metavar="KPI", help="cost, cexc or co2.")] = "cost",
    co2_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per tonne.")] = 0.0,
    exergy_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per unit of energy.")] = 0.0,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    reference: Annotated[bool, typer.Option("--reference", help="Build and solve the usual oemof.solph way.")] = False,
    scenario: options.ScenarioOption = None,
    kpis: options.KpisOption = None,
    details: options.DetailsOption = False,
    report: options.ReportOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Operate one design at full resolution. A size that is left out takes its least value."""
    check_writable("--report", report)
    with ending_on_interrupt():
        result = evaluate(
            options.open_study(study, scenario),
            options.named_numbers("--size", size),
            minimise=minimise,
            co2_price=co2_price,
            exergy_price=exergy_price,
            gap=gap,
            time_limit=time_limit,
            reference=reference,
            kpis=load_functions(kpis) if kpis else None,
        )
    show_result(result, gap=gap, as_json=as_json, details=details, report=report)
