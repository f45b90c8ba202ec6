"""`exerfront sweep`: scenarios and values of any key, solved in parallel into one table."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
from ruamel.yaml import YAML, YAMLError

from ...design.batch.parameter_sweep import sweep
from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.custom import load_functions
from ...kpis.exergy import plain
from ...study import InputError
from ...study.reading.relative import as_change, factor_of
from .. import options
from ..comparison_tables import print_sweep
from ..interrupts import stopping_at_once
from ..terminal import warn

_VARY = "A dotted key with its values, as KEY=1,2,5 or KEY=-20%,+50% or KEY=FROM:TO:COUNT. Repeat for a grid."
_DESIGN = "Operate this named design, and size nothing. Repeatable."


def command(
    study: options.StudyArgument,
    vary: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUES", help=_VARY)] = None,
    scenario: options.ScenariosOption = None,
    minimise: options.MinimiseOption = "cost",
    design: Annotated[list[str] | None, typer.Option(metavar="NAME", help=_DESIGN)] = None,
    limit: options.LimitOption = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    workers: options.WorkersOption = None,
    kpis: options.KpisOption = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Also write the table.")] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Solve a study for each of its scenarios, or for values of any key, into one table."""
    files = options.Files(out=out)
    with stopping_at_once():
        table = sweep(
            study,
            _parameters(vary or []),
            scenarios=scenario or (),
            minimise=minimise,
            design=design,
            limits=options.named_numbers("--limit", limit),
            gap=gap,
            time_limit=time_limit,
            kpis=load_functions(kpis) if kpis else None,
            workers=workers,
            progress=lambda done, cases: typer.echo(f"{done} of {cases} solved", err=True),
        )
    notes = pd.Series(range(1, len(table) + 1)).groupby(table["note"], sort=False).agg(list).to_dict()
    for note, cases in notes.items():
        if note:
            warn(f"case {', '.join(map(str, cases))}: {note}")
    with files.with_table(table):
        if as_json:
            print(json.dumps({"cases": list(plain(table.T).values())}, default=str))
        else:
            print_sweep(table)
    if "feasible" not in table["status"].to_list():
        raise typer.Exit(3)


def _parameters(given: list[str]) -> dict[str, list[Any]]:
    parameters = {}
    for pair in given:
        key, _, text = pair.partition("=")
        if not (key and text.strip()):
            raise InputError(f"--vary {pair}: expected KEY=VALUES, as in --vary components.grid.price=0.2,0.3")
        if key in parameters:
            raise InputError(f"--vary {key} is given twice. List all its values in one.")
        parameters[key] = _values(key, text)
    return parameters


def _values(key: str, text: str) -> list[Any]:
    parts = text.split(":")
    factors = [factor for part in parts[:2] if (factor := factor_of(part)) is not None]
    relative = len(factors) == 2
    try:
        numbers = [*factors, *map(float, parts[2:])] if relative else list(map(float, parts))
    except ValueError:
        numbers = []
    if len(numbers) > 1:
        if len(numbers) != 3 or not (math.isfinite(sum(numbers)) and numbers[2] in range(2, 10_001)):
            raise InputError(f"--vary {key}={text}: expected FROM:TO:COUNT, with a whole COUNT from 2 to 10,000.")
        values = [float(f"{value:.12g}") for value in np.linspace(numbers[0], numbers[1], int(numbers[2]))]
        return list(map(as_change, values)) if relative else values
    if factors and len(parts) > 1:
        raise InputError(f"--vary {key}={text}: give both ends as changes, and a count, as in -20%:+20%:5.")
    try:
        return YAML(typ="safe", pure=True).load(f"[{text}]")
    except (YAMLError, ValueError):
        raise InputError(f"--vary {key}={text}: cannot be read. Part the values with commas, each in YAML.") from None
