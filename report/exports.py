"""Figures and tables for papers and notebooks."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..kpis.exergy import exergy_accounts
from ..kpis.finance import FIGURES, Finance
from ..kpis.lines import line_statistics
from ..kpis.performance import grid_peaks, monthly_balances, seasonal_cops
from ..kpis.places import has_places, plants_by_place
from ..kpis.statistics import plant_statistics
from ..kpis.uncertain_result import UncertainResult
from ..study import InputError
from ..study.saving import write_file, write_files
from ..study.tables.cells import as_text
from .charts.design_charts import design_figures
from .charts.diagnostic_charts import fit_figures, fronts_figure, search_figures
from .charts.front_charts import front_figure, front_figures
from .content.grouping import Grouping
from .content.notices import scaling_notes
from .content.subject import Contents, Subject, contents_of, language_of, opened
from .drawing.figure import Figure
from .drawing.language import speaking
from .options.option_section import OptionSection
from .risk.risk_section import RiskSection, one_scenario

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_575, 16_384


def figures(subject: Subject, *, design: int | None = None, language: str | None = None) -> dict[str, Figure]:
    """The figures of a campaign, of one design of it, of a result or of a comparison, by name.

    In a comparison the name of a design's figure starts with its label, as in `cexc.sankey`.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    subject = opened(subject)
    with speaking(language_of(subject, language)):
        contents = contents_of(subject, design)
        note = " ".join(scaling_notes(contents))
        return {
            name: replace(figure, footnote=f"{note} {figure.footnote}".strip())
            for name, figure in _figures(contents).items()
        }


def _figures(contents: Contents) -> dict[str, Figure]:
    found: dict[str, Figure] = {}
    if contents.front:
        found |= front_figures(contents.front)
        found["front"] = front_figure(contents.front, contents.reference.kpis if contents.reference else None)
    if contents.campaign:
        found |= dict(search_figures(contents.campaign)) | OptionSection(contents).figures
    elif contents.campaigns:
        found["fronts"] = fronts_figure(contents.campaigns)
    for prefix, finance in _cases(contents).items():
        result, notes = one_scenario(finance.result)
        for name, figure in design_figures(result, finance).items():
            found[prefix + name] = replace(figure, footnote=" ".join(notes))
    return found | RiskSection(contents).figures | dict(fit_figures(contents.study))


def _cases(contents: Contents) -> dict[str, Finance]:
    """The designs that the subject is about, by the prefix of their names. A campaign is about its front."""
    if contents.campaign or contents.campaigns:
        return {}
    operated = {f"{d.label}." if len(contents.designs) > 1 else "": contents.finance(d) for d in contents.designs}
    return {prefix: finance for prefix, finance in operated.items() if finance}


def export_tables(
    subject: Subject, target: str | Path, *, design: int | None = None, language: str | None = None
) -> Path:
    """Writes the tables, in the study's units: as the sheets of a file that ends in .xlsx, or as CSV into a folder.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        target: The workbook, or the folder.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    target, subject = Path(target), opened(subject)
    check_target(target)
    with speaking(language_of(subject, language)):
        tables = _tables(contents_of(subject, design))
    if target.suffix.lower() == ".xlsx":
        return write_file(target, _workbook(tables))
    write_files({target / f"{name}.csv": _csv(table) for name, table in tables.items()})
    return target


def check_target(target: Path) -> None:
    if target.suffix.lower() in (".csv", ".xls", ".ods") or (target.is_file() and target.suffix.lower() != ".xlsx"):
        raise InputError(
            f"{target}: there are several tables. Give a name that ends in .xlsx, or a folder for CSV files."
        )


def _tables(contents: Contents) -> dict[str, pd.DataFrame]:
    summary = [
        {"design": d.label, "note": d.note, **d.kpis, **{f"size.{name}": size for name, size in d.sizes.items()}}
        | {"yearly_scale": d.study.spec.time.yearly_scale}
        for d in contents.designs
    ]
    units = [(kpi, definition.unit) for kpi, definition in contents.study.kpis.items()]
    units += [(f"size.{name}", contents.study.size_unit(name)) for name in contents.study.plants]
    units += [("energy", contents.study.spec.units.energy), ("power", contents.study.spec.units.power)]
    tables = {"summary": pd.DataFrame(summary), "units": pd.DataFrame(units, columns=pd.Index(["quantity", "unit"]))}
    if notes := scaling_notes(contents):
        tables["notes"] = pd.DataFrame({"note": notes})
    tables |= {"finance": _finance_table(contents), "labels": _label_table(contents)} | RiskSection(contents).tables
    if campaign := contents.campaign:
        # Not named front: a folder of tables must not replace the campaign's own front.csv.
        own = {"front_designs": campaign.front, "all_designs": campaign.designs, "history": campaign.history}
        tables |= {name: table.reset_index() for name, table in own.items()} | OptionSection(contents).tables
    elif contents.campaigns:
        tables["campaigns"] = contents.campaigns.summary.rename_axis("quantity").reset_index()
        tables["fronts"] = pd.concat(contents.campaigns.fronts, names=["campaign"]).reset_index()
    if cases := _cases(contents):
        each = [_design_tables(finance) for finance in cases.values()]
        labels = [design.label for design in contents.designs]
        for name in dict.fromkeys(name for own in each for name in own):
            stacked = pd.concat(
                {label: own[name] for label, own in zip(labels, each, strict=True) if name in own}, names=["design"]
            )
            tables[name] = stacked.reset_index("design", drop=len(labels) == 1)
    return tables


def _finance_table(contents: Contents) -> pd.DataFrame:
    rows = []
    for design in contents.designs:
        if finance := contents.finance(design):
            costs = {f"cost_per_mwh.{key}": cost for key, cost in finance.energy_costs["cost_per_mwh"].items()}
            figures = {name: getattr(finance, name) for name in FIGURES}
            rows.append({"design": design.label, **figures, **costs})
    return pd.DataFrame(rows)


def _label_table(contents: Contents) -> pd.DataFrame:
    """The other tables keep the study's names, which programs can rely on."""
    rows = []
    for grouping in map(Grouping, dict.fromkeys([contents.study, *(design.study for design in contents.designs)])):
        rows += [("component", name, grouping.plant_label(name)) for name in grouping.mains]
        rows += [("bus", name, grouping.single_bus_label(name)) for name in grouping.study.spec.buses]
    return pd.DataFrame(list(dict.fromkeys(rows)), columns=pd.Index(["kind", "name", "label"]))


def _design_tables(finance: Finance) -> dict[str, pd.DataFrame]:
    if isinstance(finance.result, UncertainResult):
        each = {name: _design_tables(Finance(result)) for name, result in finance.result.scenarios.items()}
        return {
            name: pd.concat(
                {key: own[name] for key, own in each.items() if name in own}, names=["scenario"]
            ).reset_index("scenario")
            for name in dict.fromkeys(name for own in each.values() for name in own)
        } | {"cash_flow": finance.cash_flow.reset_index()}
    result, monthly = finance.result, monthly_balances(finance.result)
    monthly.columns = [f"{carrier}: {plant}" for carrier, plant in monthly.columns]
    flows = {
        f"{bus} > {component}" if direction == "in" else f"{component} > {bus}": power
        for (component, bus, direction), power in result.flows.items()  # pyright: ignore[reportGeneralTypeIssues]
    }
    contents = {f"content of {name}": content for name, content in result.contents.items()}
    steps = pd.DataFrame({"time": [stamp.isoformat() for stamp in result.study.index], **flows, **contents})
    tables = {
        "breakdown": result.breakdown,
        "plants": plant_statistics(result).join(seasonal_cops(result)).reset_index(),
        "exergy": exergy_accounts(result).plants.reset_index(),
        "lines": line_statistics(result).reset_index(),
        "places": plants_by_place(result).reset_index() if has_places(result.study) else pd.DataFrame(),
        "dispatch": steps,
        "cash_flow": finance.cash_flow.reset_index(),
        "imports": grid_peaks(result).reset_index(),
        "backup": result.backup.reset_index(),
        "monthly": monthly.reset_index(),
    }
    return {name: table for name, table in tables.items() if len(table)}


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return [[str(name) for name in table.columns], *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


def _csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(map(as_text, row) for row in _rows(table))
    return text.getvalue().encode("utf-8-sig")


def _workbook(tables: dict[str, pd.DataFrame]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    for name, table in tables.items():
        if len(table) > _SHEET_ROWS or table.shape[1] > _SHEET_COLUMNS:
            raise InputError(f"the table {name} is too large for a sheet. Give a folder, for CSV files.")
    book, content = Workbook(write_only=True), io.BytesIO()

    def as_text(sheet: Any, text: str) -> Any:
        cell = WriteOnlyCell(sheet, _CONTROL.sub(" ", text))
        cell.data_type = "s"  # or one that starts with = would be a formula
        return cell

    for name, table in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for row in _rows(table):
            sheet.append([as_text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    book.save(content)
    return content.getvalue()
