"""The report's page, paper and tables, for a campaign or a comparison."""

import hashlib
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from ...design import Campaign, CampaignComparison, compare, open_campaign
from ...kpis.comparison import Comparison
from ...report import export_tables, write_paper, write_report
from ...report.drawing.language import speaking, tr
from ...study import InputError
from ...study.core.spec import ReportTexts
from ...study.reading.document import read_document
from ...study.reading.logo import read_logo
from ...study.reading.text import confined_to
from ...study.saving import write_file
from ..workspace import Workspace, slug
from .run_record import RunRecord
from .trials import Trial, operated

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


def cached_page(workspace: Workspace, name: str, language: str) -> Path:
    """Where the page of a campaign in its present state is, or will be."""
    campaign = _with_present_texts(workspace, name)
    counts = [campaign.info[key] for key in ("started", "evaluations", "verified", "polished", "state")]
    texts = (campaign.study.text, campaign.study.spec.report)
    return _page_file(workspace, (name, language, counts, texts, version("exerfront")))


def campaign_page(workspace: Workspace, name: str, language: str) -> Path:
    page = cached_page(workspace, name, language)
    if not page.exists():
        write_report(_with_present_texts(workspace, name), page, language=language)
    return page


def _with_present_texts(workspace: Workspace, name: str) -> Campaign:
    """A recommendation is written after the run, so the author's texts come from the study as it is saved now."""
    campaign = open_campaign(workspace.campaign(name))
    study = RunRecord.read(campaign.folder).study
    if study is None:
        return campaign
    with confined_to(workspace.folder):
        try:
            draft, _ = read_document(workspace.study(study))
        except InputError:  # a campaign needs no study beside it
            return campaign
        draft.problems.clear()
        read_logo(draft)
    texts = draft.parse(ReportTexts, draft.data.get("report", {}), ("report",))
    if draft.problems:
        raise InputError(draft.problems)
    campaign.study = campaign.study.changed(lambda spec: spec.model_copy(update={"report": texts}))
    return campaign


def comparison_page(workspace: Workspace, sides: Sides, language: str) -> Path:
    _last_comparison.clear()
    page = _page_file(workspace, (sides, language))
    return write_report(_comparison(workspace, sides), page, language=language)


def save_campaign(workspace: Workspace, name: str, kind: Kind, language: str) -> Path:
    """Under a new name each time, as the last one may have been edited or sent."""
    campaign = _with_present_texts(workspace, name)
    stem = f"{slug(campaign.study.name, 'study')}-{_STEMS[kind]}"
    file = workspace.free_path(campaign.folder, stem, f".{kind}")
    if kind == "html":
        return write_file(file, campaign_page(workspace, name, language).read_bytes())
    return _WRITERS[kind](campaign, file, language=language)


def save_trial(workspace: Workspace, trial: Trial, title: str, kind: Kind, language: str) -> Path:
    """The design by itself, or beside its changed form, which is called `title`."""
    campaign = open_campaign(workspace.campaign(trial.run))
    file = workspace.free_path(campaign.folder, f"design-{trial.design}-{_STEMS[kind]}", f".{kind}")
    if not (trial.sizes or trial.changes):
        return _WRITERS[kind](campaign, file, design=trial.design, language=language)
    with speaking(language):
        results = {tr("Design {id}", id=trial.design): campaign.result(trial.design), title: operated(workspace, trial)}
    return _WRITERS[kind](results, file, language=language)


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
