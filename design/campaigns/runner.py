"""Runs a campaign."""

import re
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...dispatch.model.operation import InfeasibleError, Shortfall, SolverError
from ...study import InputError, Study, load_study
from ...study.pathway.adaptation import adaptive_vintages
from ...study.saving import write_file
from ..archive.database import Archive
from ..archive.lock import locked
from ..archive.records import Assignment
from ..evaluation import KpiFunctions
from ..search import moead
from ..workers.local_pool import LocalPool
from ..workers.pool import OwnProcess, Pool
from .coordinator import Coordinator, Progress
from .exact_front import record_distance
from .results import Campaign, open_campaign
from .resume import declared_functions, front_to_start_from, open_for_run, settings_of

# A search ends in time for what follows it, by a forecast. This much later, the run ends whatever is under way.
_GRACE_SHARE = 0.5
_LEAST_GRACE = 5.0  # seconds, as workers have to start
_MOST_GRACE = 300.0


def run(
    study: Study | str | Path,
    out: str | Path | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    start_from: str | Path | None = None,
    kpis: KpiFunctions | None = None,
    progress: Callable[[Progress], None] | None = None,
    **settings: Any,
) -> Campaign:
    """Searches the Pareto front, and writes archive.sqlite and front.csv to `out`. Called again, it goes on.

    Args:
        study: A study, its file or folder, or a bundled study's name.
        out: The campaign's folder. By default runs/campaigns/STUDY.
        workers: The number of processes, by default one for each core. 0 works in this process.
        scheduler: The address of a Dask scheduler, whose workers are used instead.
        start_from: The folder of an earlier campaign, whose front a new one starts from.
        kpis: The function of each own KPI that the study declares.
        progress: Is given a `Progress` at least every generation.
        **settings: Replace those under the study's `search`: evaluations, seed, verify, minutes and so on.

    Raises:
        InputError: For bad input, a changed study or a folder in use, and where pygmo is not installed.
        InfeasibleError: If no design is feasible.
    """
    moead.load_pygmo()  # before anything is written
    folder = default_folder(study) if out is None else Path(out)
    study = study if isinstance(study, Study) else load_study(study)
    if adaptive_vintages(study):
        raise InputError(
            "pathway.adapts_from: a campaign builds the same vintages in every scenario, so it cannot adapt them. "
            "Use optimise, which can. For a front, remove adapts_from, or give --scenario NAME for one future."
        )
    overrides = {key: value for key, value in settings.items() if value is not None}
    population, functions = settings_of(study, overrides).population, declared_functions(study, kpis)
    if workers is not None and (scheduler or workers < 0):
        raise InputError("workers: give a number of 0 or more, and none with a scheduler, which has its own workers.")
    guesses = [] if start_from is None else front_to_start_from(start_from, 2 * population)
    with locked(folder), closing(Archive(folder, write=True)) as archive:
        assignment = open_for_run(archive, study, overrides, functions, guesses)
        assignment = replace(assignment, deadline=_deadline(assignment.settings.minutes))
        try:
            with closing(_pool(assignment, workers, scheduler)) as pool:
                Coordinator(archive, assignment, pool, progress).run(partial(_write_interim_front, folder))
        except BaseException:
            _write_interim_front(folder)
            raise
        _write_front(campaign := Campaign(folder))
        if campaign.front.empty:
            raise _nothing_feasible(archive)
        with archive.transaction():
            archive.operations.keep_only(set(campaign.front.index))
        record_distance(archive, campaign)
    return Campaign(folder, functions)


def polish(
    folder: str | Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    kpis: KpiFunctions | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Campaign:
    """Polishes the front of a campaign that ran without that. It needs only the folder, and keeps every design.

    A campaign that was interrupted is taken to its end first.

    Args:
        folder: What `run` wrote.
        workers: The number of processes, by default one for each core. 0 works in this process.
        scheduler: The address of a Dask scheduler, whose workers are used instead.
        kpis: The function of each own KPI that the study declares.
        progress: Is given a `Progress` now and then.
    """
    campaign = open_campaign(folder)
    settings = campaign.info["settings"] | {"polish": True}
    if campaign.info["ended"] == "time":
        settings |= {"evaluations": campaign.info["evaluations"], "minutes": None}
    study, folder = campaign.study, campaign.folder
    return run(study, folder, workers=workers, scheduler=scheduler, kpis=kpis, progress=progress, **settings)


def default_folder(study: Study | str | Path, scenario: str | None = None) -> Path:
    """Named after the study's file or folder, or after its title where it is loaded already."""
    if isinstance(study, Study):
        name = study.name
    else:
        path = Path(study).resolve()
        name = path.parent.name if path.name == "study.yaml" else path.name.removesuffix(".yaml").removesuffix(".yml")
    name = re.sub(r"[^\w.-]+", "-", f"{name}-{scenario}" if scenario else name).strip(".-").lower()
    return Path("runs", "campaigns", name[:100] or "study")


def _deadline(minutes: float | None) -> float | None:
    if minutes is None:
        return None
    grace = min(max(_GRACE_SHARE * 60 * minutes, _LEAST_GRACE), _MOST_GRACE)
    return time.time() + 60 * minutes + grace


def _pool(assignment: Assignment, workers: int | None, scheduler: str | None) -> Pool:
    if scheduler:
        from ..workers.dask_pool import ClusterPool

        return ClusterPool(assignment, scheduler)
    from joblib import cpu_count

    return OwnProcess(assignment) if workers == 0 else LocalPool(assignment, workers or cpu_count())


def _write_interim_front(folder: Path) -> None:
    with suppress(OSError):  # as where a spreadsheet has the file open
        _write_front(Campaign(folder))


def _write_front(campaign: Campaign) -> None:
    try:
        write_file(campaign.folder / "front.csv", campaign.front.to_csv())
    except (InputError, OSError) as error:
        raise OSError(f"{error} The archive is whole, and the same command goes on.") from error


def _nothing_feasible(archive: Archive) -> InfeasibleError | SolverError:
    if archive.state().early is not None:
        return SolverError("The time was up before a design was verified. The same command goes on, with nothing lost.")
    count = archive.state().search.evaluated
    message = f"None of {count:,} designs is feasible. The nearest: {archive.nearest_failure()}"
    return InfeasibleError([Shortfall("", message, 0.0)])
