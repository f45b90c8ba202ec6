"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from ..study import InputError, Study, load_study
from .terminal import warn

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, a folder with study.yaml, or a bundled study's name.")
]
ScenarioOption = Annotated[str | None, typer.Option(metavar="NAME", help="Apply one of the study's scenarios.")]
GapOption = Annotated[float, typer.Option(min=0, max=1, metavar="G", help="The relative gap to prove.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
DetailsOption = Annotated[bool, typer.Option("--details", help="Also print exergy accounts and plant statistics.")]
ReportOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write an HTML report.")]
KpisOption = Annotated[Path | None, typer.Option(metavar="FILE.py", help="The functions of your own KPIs.")]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Then keep the best found, with its gap.")
]


def open_study(source: str, scenario: str | None = None) -> Study:
    study = load_study(source, scenario=scenario)
    for warning in study.warnings:
        warn(warning)
    return study


def named_numbers(flag: str, given: list[str] | None) -> dict[str, float]:
    """The values of a repeated NAME=VALUE option."""
    numbers = {}
    for pair in given or []:
        name, _, text = pair.rpartition("=")
        try:
            if not name:
                raise ValueError(pair)
            number = float(text)
        except ValueError:
            raise InputError(f"{flag} {pair}: expected NAME=VALUE with a number, as in {flag} name=12.5") from None
        if name in numbers:
            raise InputError(f"{flag} {name} is given twice. Keep one.")
        numbers[name] = number
    return numbers
