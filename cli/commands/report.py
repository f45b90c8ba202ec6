"""`exerfront report`: the page, figures and tables of a campaign."""

from pathlib import Path
from typing import Annotated

import typer

from ...study import InputError
from ...study.reading.report_texts import report_texts
from ..options import CampaignArgument, LanguageOption, PaperOption, TablesOption, campaign_folder
from ..terminal import ending_on_interrupt


def command(
    folder: CampaignArgument,
    design: Annotated[int | None, typer.Option(metavar="ID", help="Report on this design alone.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="The page. Default: in FOLDER.")] = None,
    tables: TablesOption = None,
    paper: PaperOption = None,
    one_page: Annotated[bool, typer.Option("--one-page", help="Write only the paper's first page.")] = False,
    texts: Annotated[
        str | None, typer.Option(metavar="STUDY", help="Take the section `report` from this study, as it is now.")
    ] = None,
    language: LanguageOption = None,
) -> None:
    """Write the report of a campaign, or of one of its designs."""
    from ...design import open_campaign
    from ...report import export_tables, write_paper, write_report
    from ...report.page import check_suffix

    if out:
        check_suffix(out)
    if one_page and paper is None:
        raise InputError("--one-page is a form of the paper. Add --paper FILE.pdf or --paper FILE.docx.")
    place = campaign_folder(folder)
    campaign = open_campaign(place)
    if texts is None and place != folder:
        texts = str(folder)  # the campaign was named by its study
    if texts is not None:
        own = report_texts(texts)
        campaign.study = campaign.study.changed(lambda spec: spec.model_copy(update={"report": own}))
    if tables is not None:
        print(export_tables(campaign, tables, design=design, language=language))
    if paper is not None:
        print(write_paper(campaign, paper, design=design, language=language, one_page=one_page))
    with ending_on_interrupt():
        print(write_report(campaign, out, design=design, language=language))
