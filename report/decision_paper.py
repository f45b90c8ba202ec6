"""The decision paper: the report in a few pages, as PDF or for Word."""

from pathlib import Path

from ..design import Campaign
from ..study import InputError
from ..study.saving import write_file
from .content.subject import Subject, opened
from .content_model import Reach, within
from .drawing.language import speaking
from .sections.outline import Report


def write_paper(
    subject: Subject,
    file: str | Path | None = None,
    *,
    design: int | None = None,
    language: str | None = None,
    one_page: bool = False,
) -> Path:
    """Writes a decision paper of a few pages, and returns its path. It needs no browser.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        file: Ends in .pdf, or in .docx for a file to edit. By default `paper.pdf` or `design-ID.pdf`, in the
            campaign's folder or else the current one.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
        one_page: Whether to write the first page alone: the recommendation, the main options and the front.
    """
    subject = opened(subject)
    folder = subject.folder if isinstance(subject, Campaign) else Path()
    target = Path(file) if file is not None else folder / ("paper.pdf" if design is None else f"design-{design}.pdf")
    check_paper_suffix(target)
    report = Report(subject, design, language)
    with speaking(report.language):
        if not report.choices.options:
            raise InputError("there is no feasible design to choose from, and so no paper. The report says why.")
        sections = within(report.sections, Reach.ONE_PAGE if one_page else Reach.PAPER)
        # Each library takes a while to import.
        if target.suffix.lower() == ".docx":
            from .forms.word import word_file

            return write_file(target, word_file(report, sections))
        from .forms.typesetting import typeset

        return write_file(target, typeset(report, sections, one_page))


def check_paper_suffix(file: Path) -> None:
    if file.suffix.lower() not in (".pdf", ".docx"):
        raise InputError(f"{file}: a decision paper is a PDF or a Word file. End the name in .pdf or .docx.")
