"""Figures and tables for papers and notebooks."""

import csv
import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..study import InputError
from ..study.saving import write_file, write_files
from ..study.tables.cells import as_text
from .content.notices import scaling_notes
from .content.subject import Subject
from .content_model import Data, Reach, Text, charts_of, within
from .drawing.figure import Figure
from .drawing.language import speaking
from .forms.spreadsheet import workbook
from .sections.data_sheets import given_options
from .sections.outline import Report


def figures(subject: Subject, *, design: int | None = None, language: str | None = None) -> dict[str, Figure]:
    """The figures of a campaign, of one design of it, of a result or of a comparison, by name.

    In a comparison the name of a design's figure starts with its label, as in `cexc.sankey`.
    What would be empty is left out.

    - A campaign has `front`, `front_3d`, `parallel`, `sizes_against.KPI`, `progress`, `screening`, `choice`,
      `supply.CARRIER`, `payback`, `load_curve` and `weeks`. `matrix.C` and `radviz.C` are coloured by C, which is
      `heat_source`, `electricity_source` or `technologies`. Several campaigns have `fronts`.
    - A design has `sizes`, `system`, `places`, `breakdown.KPI`, `cash_flow`, `payback`, `sankey`, `grassmann`,
      `unit_expenditure`, `dispatch.BUS`, `daily.BUS`, `monthly.CARRIER`, `duration.BUS`, `lines`, `line_boxes` and
      `storage.PLANT`.
    - A pathway adds `timeline`, `investment`, `capacity`, `period_supply`, `periods` and `energy_cost`.
    - Each fitted curve adds `fit.COMPONENT.KEY`.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    report = Report(subject, design, language)
    with speaking(report.language):
        scaling = " ".join(scaling_notes(report.choices.contents))
    found = {}
    for chart in charts_of(within(report.sections, Reach.FIGURES)):
        found[chart.key] = replace(chart.figure, footnote=scaling)
    options = given_options(report.choices)
    for option in options:
        prefix = f"{option.design.label}." if len(options) > 1 else ""
        for section in report.sections_of(option):
            # A saved figure leaves its section, and takes along whose operation it shows.
            notes = [block.text for block in section.blocks[:1] if isinstance(block, Text)]
            for chart in charts_of([section]):
                found[prefix + chart.key] = replace(chart.figure, footnote=" ".join([scaling, *notes]).strip())
    return found


def export_tables(
    subject: Subject, target: str | Path, *, design: int | None = None, language: str | None = None
) -> Path:
    """Writes the tables, in the study's units: as the sheets of a file that ends in .xlsx, or as CSV into a folder.

    What would be empty is left out. With several designs, the tables have a column `design`.

    - Every subject has `summary`, `units`, `finance` and `labels`.
    - A campaign has `front_designs`, `all_designs` and `history`. Several have `campaigns` and `fronts`.
    - A design has `breakdown`, `plants`, `exergy`, `lines`, `places`, `dispatch`, `cash_flow`, `imports`, `backup`,
      `outages`, `payments` and `monthly`. A pathway adds `investments`, `periods` and `capacity`.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        target: The workbook, or the folder.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    target = Path(target)
    check_target(target)
    report = Report(subject, design, language)
    blocks = [block for section in report.sections if section.reach == Reach.DATA for block in section.blocks]
    tables = {block.key: _rows(block.frame) for block in blocks if isinstance(block, Data)}
    if target.suffix.lower() == ".xlsx":
        with speaking(report.language):
            return write_file(target, workbook(report.title, within(report.sections, Reach.PAPER), tables))
    write_files({target / f"{name}.csv": _csv(rows) for name, rows in tables.items()})
    return target


def check_target(target: Path) -> None:
    if target.suffix.lower() in (".csv", ".xls", ".ods") or (target.is_file() and target.suffix.lower() != ".xlsx"):
        raise InputError(
            f"{target}: there are several tables. Give a name that ends in .xlsx, or a folder for CSV files."
        )


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return [[str(name) for name in table.columns], *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


def _csv(rows: list[list[Any]]) -> bytes:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(map(as_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")
