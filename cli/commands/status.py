"""`exerfront status`: a running or finished campaign."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ...design.archive import FILE
from ...design.campaign import open_campaign
from ...design.runner import default_folder
from ..options import JsonOption
from ..progress import print_campaign


def command(
    campaign: Annotated[
        Path, typer.Argument(metavar="DIR", help="A campaign's folder, or the study that it was run for.")
    ],
    as_json: JsonOption = False,
) -> None:
    """Show a running or finished campaign."""
    by_study = default_folder(campaign)
    is_study = campaign.name != FILE and not (campaign / FILE).exists() and (by_study / FILE).exists()
    opened = open_campaign(by_study if is_study else campaign)
    if as_json:
        tables = {"best": opened.best, "screening_error": opened.screening_error}
        found = {
            name: json.loads(table.to_json(orient="index", double_precision=15) or "") for name, table in tables.items()
        }
        print(json.dumps(opened.info | {"front_size": len(opened.front)} | found))
    else:
        print_campaign(opened)
