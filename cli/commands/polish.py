"""`exerfront polish`: polishes the front of a campaign that ran without that."""

from typing import Annotated

import typer

from ...design.campaigns.runner import polish
from ...kpis.custom import load_functions
from ..options import CampaignArgument, KpisOption, campaign_folder
from ..progress import print_outputs, stoppable, watching

_WORKERS = "Processes; 0 for this one alone. Default: one for each core."


def command(
    folder: CampaignArgument,
    workers: Annotated[int | None, typer.Option(metavar="N", help=_WORKERS, show_default=False)] = None,
    kpis: KpisOption = None,
) -> None:
    """Polish the front of an earlier campaign. The archive keeps all its designs."""
    folder = campaign_folder(folder)
    with stoppable(folder), watching() as progress:
        campaign = polish(folder, workers=workers, kpis=kpis and load_functions(kpis), progress=progress)
    print_outputs(campaign)
