"""`exerfront check`: what was understood, likely slips, and the time that a campaign would take."""

import json
import sys
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ...design.campaigns.dry_run import RunTime, check_study
from ...study import InputError, Study
from ...study.checks.overview import series_overview, sizes_overview
from ...study.core.components import GROSS_VALUES, Import
from ...study.pathway.period_overview import periods_overview
from ..options import JsonOption, ScenarioOption, StudyArgument, open_study
from ..pathway_tables import print_periods
from ..terminal import number, print_table, warn


def command(
    study: StudyArgument,
    page: Annotated[
        Path | None, typer.Argument(help="The file that --report writes.", show_default="series.html")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Solve nothing, and so give no run time.")] = False,
    scenario: ScenarioOption = None,
    as_json: JsonOption = False,
    report: Annotated[bool, typer.Option("--report", help="Draw each series by day and hour, as a web page.")] = False,
) -> None:
    """Show what was understood of a study, warn of likely slips, and estimate the run time."""
    if page and not (report and page.suffix.lower() in (".html", ".htm")):
        raise InputError(
            f"{page}: check takes one study. To write a page, give --report and a name that ends in .html."
        )
    loaded = open_study(study, scenario)
    if not as_json:
        _print_study(loaded)
    checkup = check_study(loaded, timed=not quick)
    for warning in checkup.warnings:
        warn(warning)
    warnings, run_time = [*loaded.warnings, *checkup.warnings], checkup.run_time
    if report:
        from ...report.charts.series_page import write_series_page

        print(f"Wrote {write_series_page(loaded, warnings, page or Path('series.html'))}", file=sys.stderr)
    if as_json:
        found = {
            "name": loaded.name,
            "series": series_overview(loaded).to_dict("index"),
            "tables": loaded.spec.annotations.get("tables", {}),
            "design_variables": sizes_overview(loaded).to_dict("index"),
            "warnings": warnings,
            "run_time": run_time and {"seconds": run_time.seconds, **asdict(run_time)},
        }
        if loaded.periods:
            table = periods_overview(loaded).droplevel("unit")
            found["periods"] = {str(year): table[year].dropna().to_dict() for year in loaded.periods}
        print(json.dumps(found))
        return
    if run_time:
        _print_run_time(run_time)
    print(f"The study is valid, with {len(warnings) or 'no'} warning{'s' * (len(warnings) != 1)}.")


def _print_study(study: Study) -> None:
    spec, series, sizes = study.spec, series_overview(study), sizes_overview(study)
    print(f"{study.name}, in {spec.units.power} and {spec.units.currency}")
    print(f"Buses: {len(spec.buses)}, components: {len(spec.components)}")
    print(f"{spec.time.steps:,} steps of {spec.time.step} from {study.index[0]:%Y-%m-%d %H:%M} ({spec.time.zone})")
    print(f"Objectives: {', '.join(spec.objectives)}\n")
    _print_gas_basis(study)
    if len(series):
        shown = ["unit", "least", "mean", "peak", "sum"]
        title = f"Series, in the period from {next(iter(study.periods))}" if study.periods else "Series"
        print_table(title, ["series", *shown[:-1], "sum x hours"], series[shown].itertuples())
        sources = ((name, _source(row)) for name, row in series.to_dict("index").items())
        print_table("Sources", ["series", "read from"], sources)
    if tables := spec.annotations.get("tables"):
        print_table("Tables", ["table", "rows"], tables.items())
    if study.periods:
        print_periods(study)
        print(f"Design variables: {len(sizes)} vintages, each named NAME@YEAR.\n")
    elif len(sizes):
        print_table("Design variables", ["component", *sizes.columns], sizes.itertuples())
    else:
        print("No size is a design variable: a campaign varies the two steering prices alone.\n")


def _print_gas_basis(study: Study) -> None:
    spec = study.spec
    for name, part in spec.components.items():
        is_gas = isinstance(part, Import) and spec.buses[part.bus].carrier in GROSS_VALUES
        if is_gas and "price_basis" not in part.model_fields_set:
            print(
                f"The price of '{name}' is read per {spec.units.energy} of net calorific value. "
                "For one from a gas bill, which goes by the gross value, add price_basis: gross.\n"
            )
            return


def _source(row: dict[Any, Any]) -> str:
    unit = f" (in {row['file_unit']})" if row["file_unit"] else ""
    return "\n".join(filter(None, [row["source"] + unit, row["span"], textwrap.fill(row["remarks"], 100)]))


def _print_run_time(run_time: RunTime) -> None:
    rows = ((kind, str(count), seconds) for kind, (count, seconds) in run_time.work.items())
    print_table("Work of a campaign", ["", "count", "seconds each"], rows)
    seconds = float(f"{max(run_time.seconds, 1):.2g}")
    span = (
        f"{number(seconds)} s"
        if seconds < 100
        else f"{seconds / 60:.0f} min"
        if seconds < 6000
        else f"{seconds / 3600:.1f} h"
    )
    print(f"Expected run time: about {span} on {run_time.cores} core{'s' * (run_time.cores > 1)}.")
