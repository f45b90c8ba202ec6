"""`exerfront alternatives`: how small and how large each plant can be within a slack of the optimum."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ...design.campaigns.results import open_campaign
from ...design.near_optimum import DEFAULT_SLACK, Alternatives, alternatives
from ...dispatch.model.operation import DEFAULT_GAP
from ...study import InputError, Study
from ...study.pathway.adaptation import with_own_vintages
from .. import options
from ..terminal import ending_on_interrupt, number, print_table, showing_progress, warn


def command(
    study: Annotated[
        str, typer.Argument(metavar="STUDY", help="A study, or a campaign's folder for a first estimate.")
    ],
    minimise: Annotated[str, typer.Option(metavar="KPI", help="cost, cexc or co2.")] = "cost",
    slack: Annotated[
        float, typer.Option(min=0, metavar="SHARE", help="By how much a design may be worse than the optimum.")
    ] = DEFAULT_SLACK,
    designs: Annotated[int, typer.Option(min=1, metavar="N", help="How many designs to show that differ.")] = 4,
    limit: options.LimitOption = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For all solves together.")] = None,
    scenario: options.ScenarioOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find which plants are needed, optional or never built near the optimum, and designs that differ."""
    is_campaign = (Path(study) / "archive.sqlite").is_file() and not (Path(study) / "study.yaml").is_file()
    if is_campaign and scenario:
        raise InputError("--scenario: a campaign has run with its scenario already. Give the study, or drop the flag.")
    with ending_on_interrupt(), showing_progress():
        subject = open_campaign(study) if is_campaign else options.open_study(study, scenario)
        limits = options.named_numbers("--limit", limit)
        found = alternatives(
            subject, minimise, slack=slack, designs=designs, limits=limits, gap=gap, time_limit=time_limit
        )
    for warning in found.warnings:
        warn(warning)
    if as_json:
        print(json.dumps(found.to_dict()))
    else:
        _print(found, with_own_vintages(subject) if isinstance(subject, Study) else subject.study)


def _print(found: Alternatives, study: Study) -> None:
    kpi, most = study.kpis[found.kpi], found.optimum + found.slack * abs(found.optimum)
    print_table(
        f"{kpi.label} within {100 * found.slack:g} % of {number(found.optimum)}: up to {number(most)} {kpi.unit}",
        ["Plant", "Verdict", "Least", "Optimum", "Most", "Unit"],
        (
            [name, row["verdict"], row["min"], row["optimum"], row["max"], study.size_unit(str(name))]
            for name, row in found.ranges.iterrows()
        ),
    )
    if found.first_vintages:
        steps = [
            f"{name} of at least {number(size)} {study.size_unit(name)}" for name, size in found.first_steps.items()
        ]
        print(f"First steps that all these pathways share: {', '.join(steps) or 'none'}.\n")
    designs = found.designs.dropna(axis=1)
    labels = {name: (each.label, each.unit) for name, each in study.kpis.items()}
    labels |= {f"size.{name}": (name, study.size_unit(name)) for name in study.design_variables}
    print_table(
        "Designs that differ",
        ["", "Optimum", *(f"Other {position}" for position in range(1, len(designs))), "Unit"],
        (
            [labels[column][0], *designs[column].tolist(), labels[column][1]]
            for column in designs
            if column in labels and (designs[column].to_numpy().any() or column == found.kpi)
        ),
    )
