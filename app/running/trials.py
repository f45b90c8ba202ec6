"""One design of a campaign, with other sizes or prices, or replayed without knowing the future."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from ...design import Campaign, evaluate, open_campaign
from ...design.campaigns.changes import study_changes
from ...design.evaluation import with_baseline_cost
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.load import StudyFile
from ...study.reading.text import confined_to, decode
from ..workspace import Workspace
from .run_record import RunRecord
from .runs import archive_state


def warm_up() -> None:
    """Imports the solvers while the user still looks at the front."""
    from ...dispatch import dispatcher  # noqa: F401


def design_of(workspace: Workspace, name: str, design: int) -> dict[str, Any]:
    """Its sizes, and its figures for the whole year. One that was only screened is operated for them."""
    campaign = _campaign(workspace, name)
    row = _row(campaign, design)
    sizes = {plant: row[f"size.{plant}"] for plant in campaign.study.design_variables}
    if design in campaign.front.index:
        return {"id": design, "sizes": sizes, "kpis": {kpi: row[kpi] for kpi in campaign.study.kpis}, "gap": row["gap"]}
    return {"id": design, "sizes": sizes, **_figures(campaign.result(design))}


def try_design(
    workspace: Workspace, name: str, design: int, sizes: dict[str, float], changes: dict[str, float | str]
) -> dict[str, Any]:
    """`changes` are overrides of the study's keys. The design keeps the prices that steer its operation."""
    campaign = _campaign(workspace, name)
    row = _row(campaign, design)
    study = _changed_study(workspace, name, changes)
    prices = {"co2_price": row["co2_price"], "exergy_price": row["exergy_price"]}
    return _figures(evaluate(study, sizes, gap=campaign.info["gap"], **prices))


def replay_design(
    workspace: Workspace, name: str, design: int, sizes: dict[str, float], changes: dict[str, float | str], control: str
) -> dict[str, Any]:
    from ...design import replay

    row = _row(_campaign(workspace, name), design)
    prices = {"co2_price": row["co2_price"], "exergy_price": row["exergy_price"]}
    result = replay(_changed_study(workspace, name, changes), sizes, control=control, **prices)
    return {"kpis": result.kpis.to_dict(), "warnings": list(result.warnings)}


def _figures(result: Result) -> dict[str, Any]:
    return {"kpis": result.kpis.to_dict(), "gap": result.gap}


def _campaign(workspace: Workspace, name: str) -> Campaign:
    folder = workspace.campaign(name)
    return _opened(folder, archive_state(folder))


@lru_cache(maxsize=2)
def _opened(folder: Path, _state: object) -> Campaign:
    return open_campaign(folder)


def _row(campaign: Campaign, design: int) -> dict[str, Any]:
    table = campaign.front if design in campaign.front.index else campaign.designs
    if design not in table.index:
        raise InputError(f"This run has no design {design}. Choose from 1 to {len(table)}.")
    return table.loc[design].to_dict()


def _changed_study(workspace: Workspace, name: str, changes: dict[str, float | str]) -> Study:
    campaign = _campaign(workspace, name)
    if not changes:
        return campaign.study
    with confined_to(workspace.folder):
        return _source(workspace.folder, campaign).load(campaign.study.spec.annotations.get("scenario"), changes)


@lru_cache(maxsize=2)
def _source(root: Path, campaign: Campaign) -> StudyFile:
    """A price is changed where it is written, so that levies and premiums follow it. That needs the study's data."""
    study = campaign.study
    file = _study_file(Workspace(root), campaign)
    source = StudyFile(file, study.text)
    again = with_baseline_cost(source.load(study.spec.annotations.get("scenario")), campaign.info["gap"], None)
    if differences := study_changes(study, again):
        raise InputError(
            f"Prices cannot be changed for this run, as its study no longer reads as it did: {differences[0]}. "
            "Sizes can. Start a new run to try other prices."
        )
    return source


def _study_file(workspace: Workspace, campaign: Campaign) -> Path:
    """The file from whose folder the study's data is read. The text itself comes from the archive."""
    named = RunRecord.read(campaign.folder).study
    if named and workspace.study(named).is_file():
        return workspace.study(named)
    size = len(campaign.study.text)
    for file in workspace.files():
        is_candidate = file.suffix.lower() in (".yaml", ".yml") and file.stat().st_size <= 4 * size + 4
        if is_candidate and decode(file.read_bytes()) == campaign.study.text:
            return file
    raise InputError(
        "Prices cannot be changed for this run, as the study that it came from is not in this folder, or has been "
        "edited since. Sizes can. Start a new run to try other prices."
    )
