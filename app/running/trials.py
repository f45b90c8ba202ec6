"""One design of a campaign, with other sizes or prices, or replayed without knowing the future."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...design import Campaign, evaluate, open_campaign, replay
from ...design.campaigns.changes import study_changes
from ...design.evaluation import with_baseline_cost
from ...kpis.finance import Finance
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.load import StudyFile
from ...study.reading.text import confined_to, decode
from ..workspace import Workspace
from .run_record import RunRecord
from .runs import archive_state


class Trial(BaseModel):
    """A design of a campaign, with the sizes that differ, and with `changes` as overrides of the study's keys."""

    run: str
    design: int
    sizes: dict[str, float] = {}
    changes: dict[str, float | str] = {}


def warm_up(workspace: Workspace, name: str) -> None:
    """Imports the solvers and reads the study's data, while the user still looks at the front."""
    from ...dispatch import dispatcher  # noqa: F401

    with suppress(InputError), confined_to(workspace.folder):  # it is said when a price is changed
        _source(workspace.folder, _campaign(workspace, name))


def design_of(workspace: Workspace, name: str, design: int) -> dict[str, Any]:
    """Its sizes, and its figures for the whole year. One that was only screened is operated for them."""
    campaign = _campaign(workspace, name)
    sizes = _sizes(campaign, _row(campaign, design))
    return {"id": design, "sizes": sizes, **_figures(campaign.result(design))}


def operated(workspace: Workspace, trial: Trial) -> Result:
    study, arguments = _prepared(workspace, trial)
    return evaluate(study, **arguments)


def try_design(workspace: Workspace, trial: Trial) -> dict[str, Any]:
    return _figures(operated(workspace, trial))


def replay_design(workspace: Workspace, trial: Trial, control: str) -> dict[str, Any]:
    study, arguments = _prepared(workspace, trial)
    result = replay(study, control=control, **arguments)
    return {"kpis": _figures(result.ideal)["kpis"] | result.kpis.to_dict(), "warnings": list(result.warnings)}


def _prepared(workspace: Workspace, trial: Trial) -> tuple[Study, dict[str, Any]]:
    """The design keeps the prices that steer its operation, and the sizes that are not changed."""
    campaign = _campaign(workspace, trial.run)
    row = _row(campaign, trial.design)
    arguments = {
        "sizes": _sizes(campaign, row) | trial.sizes,
        "co2_price": row["co2_price"],
        "exergy_price": row["exergy_price"],
        "gap": campaign.info["gap"],
    }
    if not trial.changes:
        return campaign.study, arguments
    scenario = campaign.study.spec.annotations.get("scenario")
    with confined_to(workspace.folder):
        return _source(workspace.folder, campaign).load(scenario, trial.changes), arguments


def _sizes(campaign: Campaign, row: dict[str, Any]) -> dict[str, float]:
    return {plant: row[f"size.{plant}"] for plant in campaign.study.design_variables}


def _figures(result: Result) -> dict[str, Any]:
    return {"kpis": {"investment": Finance(result).investment, **result.kpis.to_dict()}, "gap": result.gap}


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
