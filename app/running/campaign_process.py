"""The process of one campaign. It outlives the page and the server, and tells of itself through its record."""

import math
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filelock import FileLock

from ...study import InputError, Study, load_study
from ...study.reading.text import confined_to
from ...study.saving import write_file
from ..editing.findings import culprits_in
from ..workspace import ARCHIVE, Workspace
from .run_record import LOCK, STOP, Failure, RunRecord

_LOOK_SECONDS = 0.2
_NOTE_SECONDS = 1.0
_LOCK_SECONDS = 5.0
"""The server tries the lock for a moment whenever it asks whether the process lives."""


def main(root: str, name: str) -> None:
    workspace = Workspace(Path(root))
    folder = workspace.campaign(name)
    with FileLock(folder / LOCK, timeout=_LOCK_SECONDS):
        from ...dispatch import InfeasibleError, SolverError

        record = RunRecord.read(folder)
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may have set it to be ignored
            threading.Thread(target=_stop_when_asked, args=(folder,), daemon=True).start()
            _run(workspace, folder, record)
        except KeyboardInterrupt:
            pass
        except InfeasibleError as error:
            named = [shortfall.name for shortfall in error.shortfalls if shortfall.name]
            record.failure = Failure(message=str(error), is_infeasible=True, culprits=named + culprits_in(str(error)))
        except (InputError, SolverError, OSError) as error:
            record.failure = Failure(message=str(error))
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # Any other error leaves its progress in the record, by which the server knows that the process broke off.
        record.progress = None
        record.write(folder)
        (folder / STOP).unlink(missing_ok=True)


def _stop_when_asked(folder: Path) -> None:
    while not (folder / STOP).exists():
        time.sleep(_LOOK_SECONDS)
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        os.kill(os.getpid(), signal.SIGINT)


def _run(workspace: Workspace, folder: Path, record: RunRecord) -> None:
    from ...design import Progress, run
    from .documents import campaign_page

    study, settings = _study_and_settings(workspace, folder, record)
    evaluations = record.effort.evaluations or 0
    if settings.get("verify") and evaluations > settings["evaluations"]:
        # Only verified designs are published, so a longer search alone would make the front no denser.
        settings["verify"] = math.ceil(settings["verify"] * evaluations / settings["evaluations"])
    settings |= record.effort.model_dump(exclude={"workers"}, exclude_none=True)
    noted = 0.0

    def note(progress: Progress) -> None:
        nonlocal noted
        if time.monotonic() - noted >= _NOTE_SECONDS:
            noted = time.monotonic()
            record.progress = asdict(progress)
            with suppress(InputError):  # Windows does not replace a file that the server is just reading
                record.write(folder)

    run(study, folder, workers=record.effort.workers, progress=note, **settings)
    record.progress = {"stage": "reporting"}
    record.write(folder)
    page = campaign_page(workspace, workspace.name_of(folder), record.language)
    write_file(folder / "report.html", page.read_bytes())


def _study_and_settings(workspace: Workspace, folder: Path, record: RunRecord) -> tuple[Study, dict[str, Any]]:
    """A campaign goes on with the study in its archive, whatever has become of the file."""
    from ...design import open_campaign

    if (folder / ARCHIVE).exists():
        try:
            campaign = open_campaign(folder)
        except InputError:
            if record.study is None:
                raise
        else:
            return campaign.study, {"polish": False, **campaign.info["settings"], "minutes": None}
    with confined_to(workspace.folder):
        return load_study(workspace.study(record.study or ""), scenario=record.scenario), {}


if __name__ == "__main__":
    main(*sys.argv[1:])
