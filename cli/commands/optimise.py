"""`exerfront optimise`: sizes and operation together, for one KPI."""

import json
from typing import Annotated

import typer

from ...design.optimum import optimise
from ...dispatch.operation import DEFAULT_GAP
from ..options import GapOption, JsonOption, ScenarioOption, StudyArgument, named_numbers, open_study


def command(
    study: StudyArgument,
    minimise: Annotated[str, typer.Option(metavar="KPI", help="cost, cexc or co2.")],
    limit: Annotated[list[str] | None, typer.Option(metavar="KPI=VALUE", help="A limit on a KPI. Repeat for each.")] = None,
    gap: GapOption = DEFAULT_GAP,
    scenario: ScenarioOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the sizes and the operation that minimise one KPI."""
    print(json.dumps(optimise(open_study(study, scenario), minimise, limits=named_numbers("--limit", limit), gap=gap).to_dict()))
