"""`exerfront sensitivity`: which inputs matter."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ...design.risk.sensitivity_analysis import sensitivity
from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.custom import load_functions
from ...study import InputError
from .. import options
from ..interrupts import stopping_at_once
from ..risk_tables import print_sensitivity, show_count
from ..terminal import warn

_VARY = "A dotted key with its range, as KEY=1.5:2.5 or KEY=-20%:+50%. Repeatable. Default: the KPI's factors, by 20 %."


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def command(
    study: options.StudyArgument,
    vary: Annotated[list[str] | None, _option("KEY=LOW:HIGH", _VARY)] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="tornado, morris or sobol.")] = "tornado",
    minimise: options.MinimiseOption = "cost",
    price_of_exergy: Annotated[
        bool, typer.Option("--price-of-exergy", help="Look at the cost of each MWh that the CExC optimum saves.")
    ] = False,
    design: Annotated[str | None, _option("NAME", "Hold this named design fixed, and size nothing.")] = None,
    size: Annotated[list[str] | None, _option("NAME=VALUE", "Hold these sizes fixed. Repeat for each.")] = None,
    resize: Annotated[bool, typer.Option(help="Also size the optimum anew in each run.")] = True,
    samples: Annotated[int | None, _option("N", "Morris's trajectories (10), or Sobol's draws (64).")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same samples.")] = 1,
    scenario: options.ScenarioOption = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    workers: options.WorkersOption = None,
    kpis: options.KpisOption = None,
    out: Annotated[Path | None, _option("FILE.csv", "Also write the indices of every output.")] = None,
    report: options.ReportOption = None,
    language: options.LanguageOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find which inputs matter, for a design that stays as it is and for the optimum."""
    files = options.Files(report, language=language, out=out)
    if design is not None and size:
        raise InputError("--design and --size both give the fixed design. Keep one.")
    with stopping_at_once():
        found = sensitivity(
            study,
            _ranges(vary or []),
            method=method,
            minimise=minimise,
            price_of_exergy=price_of_exergy,
            design=options.named_numbers("--size", size) or design,
            resize=resize,
            samples=samples,
            seed=seed,
            scenario=scenario,
            gap=gap,
            time_limit=time_limit,
            kpis=load_functions(kpis) if kpis else None,
            workers=workers,
            progress=show_count,
        )
    for warning in found.warnings:
        warn(warning)
    with files.with_table(found.all_indices.reset_index()):
        if as_json:
            print(json.dumps(found.to_dict()))
        else:
            print_sensitivity(found)
        files.write(found)


def _ranges(given: list[str]) -> dict[str, list[float | str]]:
    ranges = {}
    for pair in given:
        key, _, text = pair.partition("=")
        if not key:
            raise InputError(f"--vary {pair}: expected KEY=LOW:HIGH, as in --vary components.grid.price=-20%:+50%")
        if key in ranges:
            raise InputError(f"--vary {key} is given twice. Keep one range.")
        ranges[key] = list(map(_end, text.split(":")))
    return ranges


def _end(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
