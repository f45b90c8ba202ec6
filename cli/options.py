"""Arguments that several commands share."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from ..study import InputError, Study, load_study
from ..study.saving import write_file
from ..study.tables.cells import as_text
from .terminal import warn

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, a folder with study.yaml, or a bundled study's name.")
]
CampaignArgument = Annotated[
    Path, typer.Argument(metavar="FOLDER", help="A campaign's folder, or the study that it was run for.")
]
ScenarioOption = Annotated[str | None, typer.Option(metavar="NAME", help="Apply one of the study's scenarios.")]
ScenariosOption = Annotated[list[str] | None, typer.Option(metavar="NAME", help="A scenario, or base for none.")]
MinimiseOption = Annotated[
    str, typer.Option(metavar="KPI", help="cost, cexc or co2; under uncertainty also cost_cvar and the like.")
]
LimitOption = Annotated[
    list[str] | None,
    typer.Option(metavar="KPI=VALUE", help="The most of cost, cexc, co2 or investment; the least of npv or a share."),
]
WorkersOption = Annotated[int | None, typer.Option(min=1, metavar="N", help="Processes. Default: one for each core.")]
GapOption = Annotated[float, typer.Option(min=0, max=1, metavar="G", help="The relative gap to prove.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
DetailsOption = Annotated[bool, typer.Option("--details", help="Also print exergy accounts and plant statistics.")]
ReportOption = Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write an HTML report.")]
TablesOption = Annotated[
    Path | None, typer.Option(metavar="TARGET", help="Also write the tables: a file.xlsx, or a folder for CSV.")
]
PaperOption = Annotated[
    Path | None, typer.Option(metavar="FILE.pdf", help="Also write a decision paper: a .pdf, or a .docx to edit.")
]
LanguageOption = Annotated[
    str | None, typer.Option(metavar="CODE", help="Of the report and the paper: en or de. Default: the study's.")
]
KpisOption = Annotated[Path | None, typer.Option(metavar="FILE.py", help="The functions of your own KPIs.")]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="For each solve. Then the best found counts, with its gap.")
]


def open_study(source: str, scenario: str | None = None) -> Study:
    study = load_study(source, scenario=scenario)
    for warning in study.warnings:
        warn(warning)
    return study


def campaign_folder(given: Path) -> Path:
    """A study stands for the folder that `run` gives it by default."""
    from ..design.archive.database import FILE
    from ..design.campaigns.runner import default_folder

    if given.name == FILE or (given / FILE).exists():
        return given
    folder = default_folder(given)
    if not (folder / FILE).exists():
        raise InputError(
            f"{given}: there is no campaign here, nor in {folder}. Give the folder that `exerfront run` wrote."
        )
    return folder


def check_writable(flag: str, file: Path | None) -> None:
    """Before the solving, so that none of it is lost."""
    if file and (file.is_dir() or not file.parent.is_dir() or not os.access(file.parent, os.W_OK)):
        raise InputError(f"{flag} {file}: cannot be written. Name a file in a folder that exists.")
    if file and file.exists() and not os.access(file, os.W_OK):
        raise InputError(f"{flag} {file}: is read-only, and is left as it is. Name another file.")


def check_table(file: Path | None) -> None:
    if file and file.suffix.lower() != ".csv":
        raise InputError(f"--out {file}: the table is written as CSV. End the name with .csv.")
    check_writable("--out", file)


def check_report(file: Path | None) -> None:
    if file:
        from ..report.page import check_suffix

        check_writable("--report", file)
        check_suffix(file)


@dataclass(frozen=True)
class Files:
    """What a command writes beside its output. Their names are checked at once, so that no solving is lost."""

    report: Path | None = None
    tables: Path | None = None
    paper: Path | None = None
    language: str | None = None
    out: Path | None = None

    def __post_init__(self) -> None:
        check_table(self.out)
        check_report(self.report)
        if self.tables or self.paper or self.language:
            from ..report.decision_paper import check_paper_suffix
            from ..report.drawing.language import check_language
            from ..report.exports import check_target

            check_language(self.language)
            if self.paper:
                check_writable("--paper", self.paper)
                check_paper_suffix(self.paper)
            if self.tables:
                check_target(self.tables)
                check_writable("--tables", None if self.tables.is_dir() else self.tables)

    def write(self, subject: Any) -> None:
        """The report, the tables and the paper. One that fails does not keep the others from being written."""
        if not (self.report or self.tables or self.paper):
            if self.language:
                warn("--language has no effect without --report, --paper or --tables.")
            return
        from ..report import export_tables, write_paper, write_report

        writers = {"Report": write_report, "Tables": export_tables, "Paper": write_paper}
        failures = []
        for (title, write), file in zip(writers.items(), (self.report, self.tables, self.paper), strict=True):
            if not file:
                continue
            if failure := _try_to_write(partial(write, subject, language=self.language), file):
                failures.append(failure)
            else:
                typer.echo(f"{title}: {file}", err=True)
        if failures:
            for other in failures[1:]:
                _tell_of(other, failures[0])
            raise failures[0]

    @contextmanager
    def with_table(self, table: pd.DataFrame) -> Iterator[None]:
        """Writes the table of --out at once. A failure is raised after the block, which shows the results."""
        failure = None
        if self.out:
            text = table.map(as_text).rename(columns=as_text).to_csv(index=False)  # users' text is no formula
            failure = _try_to_write(partial(write_file, content=text), self.out)
        try:
            yield
        except (InputError, OSError) as later:
            if failure is None:
                raise
            _tell_of(later, failure)
        if failure:
            raise failure


def _try_to_write(write: Callable[[Path], Path], file: Path) -> Exception | None:
    """Returns the failure. What took long to compute is then kept in a temporary folder, if there is room there."""
    try:
        write(file)
    except (InputError, OSError) as failure:
        folder = None
        try:
            folder = Path(tempfile.mkdtemp(prefix="exerfront-"))
            failure.add_note(f"It was written to {write(folder / file.name)} instead.")
        except (InputError, OSError):
            if folder:
                shutil.rmtree(folder, ignore_errors=True)
        return failure
    return None


def _tell_of(other: Exception, raised: Exception) -> None:
    for line in (str(other), *getattr(other, "__notes__", ())):
        raised.add_note(line)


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
