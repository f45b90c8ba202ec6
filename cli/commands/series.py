"""`exerfront series`: the series as the engine reads them."""

import csv
import sys
from typing import Annotated

import numpy as np
import typer

from ...study import InputError, Study
from ...study.tables.cells import as_text
from ..options import ScenarioOption, StudyArgument, open_study
from ..terminal import warn


def command(
    study: StudyArgument,
    scenario: ScenarioOption = None,
    period: Annotated[int | None, typer.Option(metavar="YEAR", help="Of a pathway. By default the first.")] = None,
) -> None:
    """Print the series as CSV, on the study's steps and in its units."""
    loaded = open_study(study, scenario)
    if loaded.scenarios:
        warn(
            f"these are the series of the study as it stands. For {', '.join(loaded.scenarios)}, give --scenario NAME."
        )
    loaded = _in_period(loaded, period)
    names = list(loaded.spec.annotations.get("series", ()))
    names += [name for name in loaded.arrays if name not in names]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["time", *map(as_text, names)])
    columns = ([f"{value:.15g}" for value in loaded.arrays[name].tolist()] for name in names)
    writer.writerows(zip((stamp.isoformat() for stamp in loaded.index), *columns, strict=True))


def _in_period(study: Study, year: int | None) -> Study:
    years = ", ".join(map(str, study.periods))
    if year is not None and year not in study.periods:
        remedy = f"Choose from {years}." if study.periods else "The study has no pathway, so drop the flag."
        raise InputError(f"--period: no period begins in {year}. {remedy}")
    if year is not None or not study.periods:
        return study if year is None else study.periods[year]
    first, *later = study.periods.values()
    changing = [
        name
        for name, values in study.arrays.items()
        if not all(np.array_equal(values, period.arrays.get(name, ())) for period in (first, *later))
    ]
    if changing:
        warn(f"these are the first period's series, and {', '.join(changing)} change. Give --period, one of {years}.")
    return first
