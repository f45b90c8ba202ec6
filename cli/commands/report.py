"""`exerfront report`: the page, figures and tables of a campaign."""

from pathlib import Path
from typing import Annotated

import typer

from ..options import CampaignArgument, LanguageOption, PaperOption, TablesOption, campaign_folder
from ..terminal import ending_on_interrupt


def command(
    folder: CampaignArgument,
    design: Annotated[int | None, typer.Option(metavar="ID", help="Report on this design alone.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="The page. Default: in FOLDER.")] = None,
    tables: TablesOption = None,
    paper: PaperOption = None,
    language: LanguageOption = None,
) -> None:
    """Write the report of a campaign, or of one of its designs."""
    from ...design import open_campaign
    from ...report import export_tables, write_paper, write_report
    from ...report.page import check_suffix

    if out:
        check_suffix(out)
    campaign = open_campaign(campaign_folder(folder))
    if tables is not None:
        print(export_tables(campaign, tables, design=design, language=language))
    if paper is not None:
        print(write_paper(campaign, paper, design=design, language=language))
    with ending_on_interrupt():
        print(write_report(campaign, out, design=design, language=language))
