"""The chapters in their order, and the way to the file."""

from pathlib import Path

from ...design import Campaign
from ...study import InputError
from ...study.saving import write_file
from ..content.subject import Subject, contents_of, language_of, opened
from ..drawing.language import speaking
from .assumption_chapter import assumptions
from .choices import Choices
from .figure_chapters import environment, money, plant
from .overview_chapter import overview
from .risk_chapter import risk
from .typesetting import typeset

_CHAPTERS = (overview, plant, money, environment, risk, assumptions)


def write_paper(
    subject: Subject, file: str | Path | None = None, *, design: int | None = None, language: str | None = None
) -> Path:
    """Writes a decision paper of a few pages as PDF, and returns its path. It needs no browser.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        file: By default `paper.pdf` or `design-ID.pdf`, in the campaign's folder or else the current one.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    subject = opened(subject)
    folder = subject.folder if isinstance(subject, Campaign) else Path()
    target = Path(file) if file is not None else folder / ("paper.pdf" if design is None else f"design-{design}.pdf")
    check_paper_suffix(target)
    with speaking(language_of(subject, language)):
        choices = Choices(contents_of(subject, design))
        return write_file(target, typeset(choices.study.name, (b for chapter in _CHAPTERS for b in chapter(choices))))


def check_paper_suffix(file: Path) -> None:
    if file.suffix.lower() != ".pdf":
        raise InputError(f"{file}: a decision paper is a PDF. End the name in .pdf.")
