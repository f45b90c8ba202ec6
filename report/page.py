"""The report as one page that needs no network."""

from pathlib import Path

from ..design import Campaign
from ..study import InputError
from ..study.saving import write_file
from .content.subject import Subject, opened
from .drawing.language import speaking
from .forms.web_page import render
from .sections.outline import Report


def write_report(
    subject: Subject, file: str | Path | None = None, *, design: int | None = None, language: str | None = None
) -> Path:
    """Writes one web page that needs no network, and returns its path.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        file: By default `report.html` or `design-ID.html`, in the campaign's folder or else the current one.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    subject = opened(subject)
    folder = subject.folder if isinstance(subject, Campaign) else Path()
    target = Path(file) if file is not None else folder / ("report.html" if design is None else f"design-{design}.html")
    check_suffix(target)
    report = Report(subject, design, language)
    with speaking(report.language):
        return write_file(target, render(report))


def check_suffix(file: Path) -> None:
    """A slip must not replace a study or an archive by a page."""
    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file}: a report is a web page. End the name in .html.")
