"""Starts and stops campaigns, and says how each of them stands."""

import os
import subprocess
import sys
import threading
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ...design import open_campaign
from ...design.archive.lock import is_running
from ...design.campaigns.runner import default_folder
from ...study import InputError
from ...study.core import input_limits
from ...study.core.base import Language
from ...study.reading.text import decode, read_bytes
from ...study.saving import write_file
from ..editing.text_patch import data_of
from ..workspace import ARCHIVE, SAFE_IMPORTS, Workspace
from .run_record import LOCK, LOG, RECORD, STOP, Effort, Failure, RunRecord

_BROKE_OFF = (
    "The run broke off, as when the computer is switched off or its memory runs out. What is done is kept: resume it. "
    f"If it happens again, see {LOG} in its folder."
)


class Runs:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._children: dict[Path, subprocess.Popen[bytes]] = {}
        self._starting = threading.Lock()

    def start(self, file: Path, record: RunRecord) -> str:
        """Each start gets a folder of its own, so that runs can be compared and none is lost."""
        usual = self._workspace.inside(default_folder(file, record.scenario))
        with self._starting:
            folder = self._workspace.free_path(usual.parent, usual.name)
            folder.mkdir(parents=True)
            record.started = datetime.now(UTC).isoformat(timespec="seconds")
            self._launch(folder, record)
        return self._workspace.name_of(folder)

    def resume(self, name: str, effort: Effort, language: Language) -> None:
        folder = self._workspace.campaign(name)
        with self._starting:
            if self._is_ours(folder) or is_running(folder):
                raise InputError(f"{name} is running already.")
            record = RunRecord.read(folder)
            kept = record.effort.model_dump(exclude={"minutes"})
            record.effort = Effort.model_validate(kept | effort.model_dump(exclude_none=True))
            record.language = language
            self._launch(folder, record)

    def stop(self, name: str) -> None:
        folder = self._workspace.campaign(name)
        if self._is_ours(folder):
            write_file(folder / STOP, "")
        elif is_running(folder):
            raise InputError(f"{name} was started in a terminal. Stop it there, with Ctrl-C.")

    def listed(self) -> list[dict[str, Any]]:
        """The newest first."""
        folders = {file.parent for file in self._workspace.files() if file.name in (ARCHIVE, RECORD)}
        found = []
        for folder in folders:
            name = self._workspace.name_of(folder)
            try:
                found.append(self.status(name))
            except InputError as error:
                found.append({"id": name, "name": name, "state": "failed", "failure": {"message": str(error)}})
        return sorted(found, key=lambda run: (run.get("started") or "", run["id"]), reverse=True)

    def status(self, name: str) -> dict[str, Any]:
        folder = self._workspace.campaign(name)
        is_ours = self._is_ours(folder)  # before the record is read, which is final once the process has ended
        record = RunRecord.read(folder)
        try:
            facts = dict(_facts(folder, archive_state(folder)))
        except InputError:
            if record.study is None:
                raise
            facts = {}  # its archive is not written yet
        text = facts.pop("text", None)
        failure = record.failure
        if is_ours:
            state = "stopping" if (folder / STOP).exists() else "running"
        elif is_running(folder):
            state = "running"
        elif failure:
            state = "failed"
        elif facts.get("is_finished"):
            state = "finished"
        elif record.progress:
            state, failure = "failed", Failure(message=_BROKE_OFF)
        else:
            state = "stopped"
        return {
            **record.model_dump(include={"study", "name", "scenario", "started"}),
            **facts,
            "id": name,
            "is_outdated": self._is_outdated(record, text),
            "state": state,
            "progress": record.progress if is_ours else None,
            "failure": failure.model_dump() if failure and state == "failed" else None,
        }

    def _is_outdated(self, record: RunRecord, text: str | None) -> bool:
        """Whether the saved study now says something else, beside the texts that reports take over."""
        if record.study is None or text is None:
            return False
        try:
            saved = decode(read_bytes(self._workspace.study(record.study), input_limits.STUDY_BYTES))
            return saved != text and _without_texts(saved) != _without_texts(text)
        except InputError:
            return False

    def _launch(self, folder: Path, record: RunRecord) -> None:
        record.failure = None
        record.progress = {"stage": "starting"}
        record.write(folder)
        (folder / STOP).unlink(missing_ok=True)
        module = f"{__package__}.campaign_process"
        command = [sys.executable, "-m", module, str(self._workspace.folder), self._workspace.name_of(folder)]
        with (folder / LOG).open("ab") as log:
            self._children[folder] = subprocess.Popen(
                command,
                cwd=self._workspace.folder,
                env=os.environ | SAFE_IMPORTS,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # Ctrl-C in the server's terminal does not reach it
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def _is_ours(self, folder: Path) -> bool:
        """Whether a process of the app works there. One of an earlier server is known by its lock."""
        child = self._children.get(folder)
        if child is not None and child.poll() is None:
            return True
        if not (folder / LOCK).exists():
            return False
        try:
            with FileLock(folder / LOCK, timeout=0.1):
                return False
        except OSError as error:  # also where the folder may only be read
            return isinstance(error, Timeout)


def archive_state(folder: Path) -> tuple[tuple[int, int], ...]:
    """It changes whenever the archive does. Readers make and remove an empty log, which does not count."""
    states = []
    for name in (ARCHIVE, f"{ARCHIVE}-wal"):
        try:
            found = (folder / name).stat()
        except OSError:
            continue
        if found.st_size:
            states.append((found.st_mtime_ns, found.st_size))
    return tuple(states)


@lru_cache(maxsize=32)
def _without_texts(text: str) -> dict[str, Any]:
    return {key: value for key, value in data_of(text).items() if key != "report"}


@lru_cache(maxsize=256)
def _facts(folder: Path, _state: object) -> dict[str, Any]:
    campaign = open_campaign(folder)
    info = campaign.info
    return {
        "name": campaign.study.name,
        "text": campaign.study.text,
        "is_finished": info["state"] == "finished",
        "front": len(campaign.front),
        "scenario": campaign.study.spec.annotations.get("scenario"),
        **{key: info[key] for key in ("started", "seconds", "evaluations", "target", "verified", "ended")},
    }
