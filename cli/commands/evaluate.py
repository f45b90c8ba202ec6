"""`exerfront evaluate`: one design at full resolution."""

import time
from pathlib import Path
from typing import Annotated

import typer

from ...design.evaluation import evaluate, seconds_left
from ...dispatch.model.operation import DEFAULT_GAP, InfeasibleError
from ...kpis.custom import load_functions
from ...study import Study
from ...study.pathway.adaptation import unadapted
from .. import options
from ..result_tables import show_result
from ..terminal import ending_on_interrupt, showing_progress, warn


def command(
    study: options.StudyArgument,
    size: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A size. Repeat for each.")] = None,
    minimise: options.MinimiseOption = "cost",
    co2_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per tonne.")] = 0.0,
    exergy_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per unit of energy.")] = 0.0,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    reference: Annotated[bool, typer.Option("--reference", help="Build and solve the usual oemof.solph way.")] = False,
    model: Annotated[
        Path | None, typer.Option(metavar="FILE.mps", help="Also write the model for another solver: .mps or .lp.")
    ] = None,
    scenario: options.ScenarioOption = None,
    kpis: options.KpisOption = None,
    details: options.DetailsOption = False,
    report: options.ReportOption = None,
    tables: options.TablesOption = None,
    paper: options.PaperOption = None,
    language: options.LanguageOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Operate one design at full resolution. A size that is left out takes its least value."""
    files = options.Files(report, tables, paper, language)
    options.check_writable("--model", model)
    with ending_on_interrupt(), showing_progress():
        loaded, sizes = options.open_study(study, scenario), options.named_numbers("--size", size)
        for warning in unadapted(loaded, "evaluate"):
            warn(warning)
        started = time.monotonic()
        try:
            if model:  # first, so that a design without an operation can be examined too
                from ...interop import write_model

                write_model(loaded, model, sizes, minimise=minimise, co2_price=co2_price, exergy_price=exergy_price)
                typer.echo(f"Model: {model}", err=True)
            result = evaluate(
                loaded,
                sizes,
                minimise=minimise,
                co2_price=co2_price,
                exergy_price=exergy_price,
                gap=gap,
                time_limit=_for_the_design(loaded, time_limit),
                reference=reference,
                kpis=load_functions(kpis) if kpis else None,
            )
        except InfeasibleError as error:
            left_out = [name for name in loaded.design_variables if name not in sizes]
            if left_out and loaded.periods:
                error.add_note(f"A vintage that is left out is not built. Set each as with --size {left_out[0]}=VALUE.")
            elif left_out:
                error.add_note(f"Left at their least size: {', '.join(left_out)}. Set each with --size NAME=VALUE.")
            raise
    for warning in result.broken_limits:
        warn(warning)
    seconds = seconds_left(time_limit, started)
    advice = "" if time_limit else "Give --time-limit SECONDS to let the search go on."
    show_result(result, gap=gap, time_limit=seconds, as_json=as_json, details=details, files=files, gap_advice=advice)


def _for_the_design(study: Study, time_limit: float | None) -> float | None:
    """A third of the time is left for the baseline of the business case."""
    return time_limit if time_limit is None or time_limit <= 0 or study.spec.baseline is None else time_limit * 2 / 3
