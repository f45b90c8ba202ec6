"""Replays the front of a campaign and its baseline, and keeps the results in the campaign's archive."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...dispatch.model.operation import InfeasibleError, Operation
from ...dispatch.replay.replayed_operation import CONTROLS, Control
from ...kpis.result import Result
from ...study import InputError, Study, load_study
from ..batch.batch_pool import BatchPool
from ..campaigns.changes import study_changes
from ..campaigns.results import Campaign, open_campaign
from ..evaluation import KpiFunctions
from .one_design import control_named, replay_of
from .stored_replays import BASELINE, CampaignReplays, StoredReplay, last_round, store_replay


def replay_campaign(
    campaign: Campaign | str | Path,
    study: Study | str | Path | None = None,
    *,
    controls: Sequence[str] = CONTROLS,
    workers: int | None = None,
    kpis: KpiFunctions | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> CampaignReplays:
    """Replays each design of a campaign's front, and its baseline. Each result is stored as soon as it is there.

    Args:
        campaign: A campaign, or its folder.
        study: The campaign's study with another `replay` section, and any series that its forecasts need.
        controls: `forecast`, `rules`, or both.
        workers: Processes. By default, one for each core.
        kpis: The functions of own KPIs, by name.
        progress: Is told how many replays are done, and how many there are.
    """
    chosen: list[Control] = [control_named(name) for name in ([controls] if isinstance(controls, str) else controls)]
    campaign = campaign if isinstance(campaign, Campaign) else open_campaign(campaign)
    if campaign.info["state"] == "running":
        raise InputError(f"{campaign.folder}: the campaign is still running. Replay it once it has ended.")
    if campaign.front.empty:
        raise InputError(f"{campaign.folder}: has no verified design to replay. Run it to its end.")
    newer = None if study is None else _same_system(campaign, study)
    settings = (newer or campaign.study).spec.replay.model_dump(mode="json")
    stored = CampaignReplays(campaign).replays

    def is_done(number: int, control: Control) -> bool:
        """A study that is given may have other series behind the same names."""
        found = stored.get(control, {}).get(number)
        if found is None or not set(kpis or ()) <= found.kpis.keys():
            return False
        return control == "rules" or (study is None and found.settings == settings)

    # The designs that a decision is about come first, so that an interrupted replay has them.
    numbers = list(dict.fromkeys(map(int, [*campaign.choices["id"], *campaign.front.index])))
    if campaign.study.spec.baseline is not None:
        numbers.insert(0, BASELINE)
    due: list[tuple[int, Control]] = [(number, control) for number in numbers for control in chosen]
    due = [pair for pair in due if pair[0] == BASELINE or not is_done(*pair)]
    work = campaign.study.spec.time.steps * len(campaign.study.cases)
    tasks = [_Task(campaign.folder, *pair, newer, kpis, work) for pair in due]
    round = last_round(campaign) + 1
    with BatchPool(workers) as pool:
        for done, (task, replayed) in enumerate(zip(tasks, pool.map(_Task.run, tasks), strict=True), start=1):
            if isinstance(replayed, Exception):
                raise replayed
            if replayed is not None:
                store_replay(campaign, task.id, task.control, replayed, round)
            if progress:
                progress(done, len(tasks))
    return CampaignReplays(campaign)


def _same_system(campaign: Campaign, given: Study | str | Path) -> Study:
    study = given if isinstance(given, Study) else load_study(given)
    changes = [change for change in study_changes(campaign.study, study) if not _is_for_replay(change)]
    if changes:
        raise InputError(
            f"the campaign was run for another study, as in {changes[0]}. Change nothing but replay and its series."
        )
    return study


def _is_for_replay(change: str) -> bool:
    """A series that is new can only serve as a forecast, as nothing else has changed."""
    return "series." in change and change.endswith(": is new")


@dataclass(frozen=True)
class _Task:
    folder: Path
    id: int
    control: Control
    study: Study | None
    kpis: KpiFunctions | None
    work: int

    def run(self) -> StoredReplay | None:
        """None for a baseline that cannot be operated, of which the report tells."""
        campaign = open_campaign(self.folder)
        try:
            ideal = campaign.baseline_result() if self.id == BASELINE else campaign.result(self.id, self.kpis)
        except InfeasibleError:
            if self.id != BASELINE:
                raise
            return None
        assert ideal is not None
        if self.study is not None:
            ideal = _with_settings(ideal, self.study.for_baseline if self.id == BASELINE else self.study)
        return StoredReplay.of(replay_of(ideal, self.control, self.kpis))


def _with_settings(ideal: Result, newer: Study) -> Result:
    """The same result, in a study that has the newer one's `replay` section and series."""
    cases = []
    for case, own in zip(ideal.cases, newer.cases, strict=True):
        spec = case.study.spec.model_copy(update={"replay": own.study.spec.replay})
        study = replace(case.study, spec=spec, arrays={**own.study.arrays, **case.study.arrays})
        design = replace(case.operation.design, study=study, arrays=study.arrays)
        cases.append(Result(Operation(design, case.operation.steering, case.operation.values, case.gap), case.own_kpis))
    whole = replace(ideal.study, spec=ideal.study.spec.model_copy(update={"replay": newer.spec.replay}))
    return Result.of_cases(whole.with_cases([case.study for case in cases]), cases, ideal.gap)
