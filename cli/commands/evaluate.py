"""`exerfront evaluate`: one design at full resolution."""

import json
from typing import Annotated

import typer

from ...design.evaluation import evaluate
from ...dispatch.operation import DEFAULT_GAP
from ..options import GapOption, JsonOption, ScenarioOption, StudyArgument, named_numbers, open_study


def command(
    study: StudyArgument,
    size: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A size. Repeat for each.")] = None,
    minimise: Annotated[str, typer.Option(metavar="KPI", help="cost, cexc or co2.")] = "cost",
    co2_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per tonne.")] = 0.0,
    exergy_price: Annotated[float, typer.Option(metavar="P", help="Steers the dispatch, per unit of energy.")] = 0.0,
    gap: GapOption = DEFAULT_GAP,
    reference: Annotated[bool, typer.Option("--reference", help="Build and solve the usual oemof.solph way.")] = False,
    scenario: ScenarioOption = None,
    as_json: JsonOption = False,
) -> None:
    """Operate one design at full resolution."""
    result = evaluate(open_study(study, scenario), named_numbers("--size", size), minimise=minimise, co2_price=co2_price, exergy_price=exergy_price, gap=gap, reference=reference)
    print(json.dumps(result.to_dict()))
