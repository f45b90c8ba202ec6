"""The report's page, paper and tables, for a campaign or a comparison."""

import hashlib
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from ...design import CampaignComparison, compare, open_campaign
from ...kpis.comparison import Comparison
from ...report import export_tables, write_paper, write_report
from ...study.reading.text import confined_to
from ...study.saving import write_file
from ..workspace import Workspace, slug

Kind = Literal["html", "pdf", "docx", "xlsx"]
_WRITERS = {"html": write_report, "pdf": write_paper, "docx": write_paper, "xlsx": export_tables}
_STEMS = {"html": "report", "pdf": "paper", "docx": "paper", "xlsx": "tables"}
_KEPT_PAGES = 12
"""Each holds several megabytes of script."""


class Sides(BaseModel):
    """What is compared: the fronts of runs, or the cheapest designs of a saved study's scenarios."""

    runs: list[str] = []
    study: str | None = None
    scenarios: list[str] = []


_last_comparison: dict[str, Comparison | CampaignComparison] = {}


def cached_page(workspace: Workspace, name: str, language: str, design: int | None) -> Path:
    """Where the page of a campaign in its present state is, or will be."""
    campaign = open_campaign(workspace.campaign(name))
    counts = [campaign.info[key] for key in ("started", "evaluations", "verified", "polished", "state")]
    return _page_file(workspace, (name, language, design, counts, campaign.study.text, version("exerfront")))


def campaign_page(workspace: Workspace, name: str, language: str, design: int | None = None) -> Path:
    page = cached_page(workspace, name, language, design)
    if not page.exists():
        write_report(workspace.campaign(name), page, design=design, language=language)
    return page


def comparison_page(workspace: Workspace, sides: Sides, language: str) -> Path:
    _last_comparison.clear()
    page = _page_file(workspace, (sides, language))
    return write_report(_comparison(workspace, sides), page, language=language)


def save_campaign(workspace: Workspace, name: str, kind: Kind, language: str, design: int | None) -> Path:
    """Under a new name each time, as the last one may have been edited or sent."""
    folder = workspace.campaign(name)
    campaign = open_campaign(folder)
    stem = f"{slug(campaign.study.name, 'study')}-{_STEMS[kind]}" + (f"-design-{design}" if design else "")
    file = workspace.free_path(folder, stem, f".{kind}")
    if kind == "html":
        return write_file(file, campaign_page(workspace, name, language, design).read_bytes())
    return _WRITERS[kind](campaign, file, design=design, language=language)


def save_comparison(workspace: Workspace, sides: Sides, kind: Kind, language: str) -> Path:
    file = workspace.free_path(workspace.inside("runs/comparisons"), f"comparison-{_STEMS[kind]}", f".{kind}")
    return _WRITERS[kind](_comparison(workspace, sides), file, language=language)


def _comparison(workspace: Workspace, sides: Sides) -> Comparison | CampaignComparison:
    """The one that was last shown is kept, so that saving it solves nothing again."""
    key = sides.model_dump_json()
    if key not in _last_comparison:
        subjects = [workspace.study(sides.study)] if sides.study else list(map(workspace.campaign, sides.runs))
        with confined_to(workspace.folder):
            comparison = compare(*subjects, scenarios=sides.scenarios, workers=1)
        _last_comparison.clear()
        _last_comparison[key] = comparison
    return _last_comparison[key]


def _page_file(workspace: Workspace, identity: object) -> Path:
    page = workspace.own_file("pages", hashlib.sha256(ascii(identity).encode()).hexdigest()[:24] + ".html")
    for old in sorted(page.parent.glob("[!.]*.html"), key=lambda file: file.lstat().st_mtime)[:-_KEPT_PAGES]:
        old.unlink(missing_ok=True)
    return page
