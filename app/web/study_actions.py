"""What a page can ask about studies and their data. Each public method is an internal route."""

import re
import threading
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...report.content.labels import stated
from ...report.drawing.language import spoken
from ...study import InputError
from ...study.core import input_limits
from ...study.core.errors import KeyPath
from ...study.reading.bundled import bundled_studies, copy_study
from ...study.reading.document import read_document
from ...study.reading.text import decode
from ...study.saving import write_file
from ..editing import data_files, study_text, text_patch
from ..editing.catalogue import catalogue
from ..editing.checker import Checker
from ..editing.findings import finding_of
from ..editing.questionnaire import Answers
from ..editing.questionnaire import study_text as text_from
from ..editing.shared_values import also_changed
from ..workspace import Workspace, slug

_STUDY_KEYS = re.compile(r"""^(?:\{|.*,)? *["']?(format|buses|components)["']? *:""", re.MULTILINE)
_MOST_STUDIES = 200
_READ_FOR_TITLE = 100_000
"""A longer file is listed by its name, as reading it takes seconds."""


class Change(BaseModel):
    """Sets `value` at the path, unless it removes or renames the key."""

    path: list[str | int]
    value: Any = None
    remove: bool = False
    rename: str | None = None

    def applied_to(self, text: str) -> str:
        if not self.path:
            raise InputError("A change needs a key.")
        if self.remove:
            return text_patch.remove_value(text, self.path)
        if self.rename is not None:
            return text_patch.rename_key(text, self.path, self.rename)
        return text_patch.set_value(text, self.path, self.value)

    def own_paths(self) -> list[KeyPath]:
        """The keys that it is meant to change."""
        if self.rename is None:
            return [tuple(self.path)]
        return [tuple(self.path), (*self.path[:-1], self.rename)]


class StudyActions:
    def __init__(self, workspace: Workspace, checker: Checker) -> None:
        self._workspace = workspace
        self._checker = checker
        self._writing = threading.Lock()

    def catalogue(self) -> dict[str, Any]:
        return catalogue(spoken())

    def home(self) -> dict[str, Any]:
        studies = []
        for file in self._workspace.files():
            if len(studies) < _MOST_STUDIES and (card := _card(file)):
                has_draft = study_text.has_draft(self._workspace, file)
                studies.append(card | {"id": self._workspace.name_of(file), "has_draft": has_draft})
        examples = [(_card(file) or {}) | {"id": name} for name, file in bundled_studies().items()]
        return {"folder": str(self._workspace.folder), "studies": studies, "examples": examples}

    def copy_example(self, name: str) -> str:
        with self._writing:
            folder = self._workspace.free_path(self._workspace.folder, slug(name, "study"))
            return self._workspace.name_of(copy_study(name, folder))

    def create(self, answers: Answers) -> str:
        with self._writing:
            file = self._workspace.free_path(self._workspace.folder, slug(answers.name, "site"), ".yaml")
            return self._workspace.name_of(write_file(file, text_from(answers)))

    def open(self, study: str) -> dict[str, Any]:
        return study_text.open_text(self._workspace, self._workspace.study(study))

    def version(self, study: str) -> str | None:
        return study_text.version_on_disk(self._workspace.study(study))

    def edit(self, study: str, text: str, version: str, changes: list[Change]) -> dict[str, Any]:
        """Applies the changes, if any, and keeps the result as the draft. `data` is None for a text that is no YAML."""
        file = self._workspace.study(study)
        _refuse_excess(text)
        old_text = text
        for change in changes:
            text = change.applied_to(text)
        edited = [path for change in changes for path in change.own_paths()]
        answer: dict[str, Any] = {"text": text, "data": None, "lines": []}
        answer["also_changed"] = also_changed(old_text, text, edited)
        try:
            with self._writing:
                study_text.keep_draft(self._workspace, file, text, version)
        except (InputError, OSError) as error:  # a folder that may only be read can still be looked at
            answer["draft_failure"] = str(error)
        try:
            draft, _ = read_document(file, text)
        except InputError:
            return answer
        lines = [[list(path), line] for path, line in draft.lines.items() if len(path) <= 2]
        return answer | {"data": draft.data, "lines": lines}

    def check(self, study: str, text: str) -> dict[str, Any]:
        _refuse_excess(text)
        return self._checker.check(self._workspace.study(study), text)

    def save(self, study: str, text: str, version: str) -> str:
        _refuse_excess(text)
        with self._writing:
            return study_text.save_text(self._workspace, self._workspace.study(study), text, version)

    def save_copy(self, study: str, text: str) -> str:
        _refuse_excess(text)
        with self._writing:
            return self._workspace.name_of(study_text.save_copy(self._workspace, self._workspace.study(study), text))

    def tables(self, study: str | None) -> list[str]:
        return data_files.tables_near(self._workspace, self._folder_of(study))

    def preview(self, study: str | None, entry: dict[str, Any]) -> dict[str, Any]:
        folder = self._folder_of(study)
        with self._checker.reading(folder, entry):
            try:
                return {"sheets": data_files.preview(folder, entry), "findings": []}
            except InputError as failure:
                return {"sheets": [], "findings": [finding_of(problem, "error") for problem in failure.problems]}

    def inspect(
        self, study: str | None, entry: dict[str, Any], frame: dict[str, Any], follow_file: bool = False
    ) -> dict[str, Any]:
        folder = self._folder_of(study)
        with self._checker.reading(folder, entry) as shared:
            return data_files.inspect(folder, entry, frame, shared, follow_file)

    def series(self, study: str, name: str) -> dict[str, Any] | None:
        """As the last text without errors gives it."""
        loaded = self._checker.last_valid(self._workspace.study(study))
        return data_files.study_series(loaded, name) if loaded else None

    def _folder_of(self, study: str | None) -> Path:
        """A study that the questions are still making will lie in the workspace itself."""
        return self._workspace.study(study).parent if study else self._workspace.folder


def _refuse_excess(text: str) -> None:
    if len(text.encode(errors="replace")) > input_limits.STUDY_BYTES:
        limit = input_limits.STUDY_BYTES // 10**6
        raise InputError(f"The study is larger than the limit of {limit} MB. Move long series into CSV files.")


def _card(file: Path) -> dict[str, Any] | None:
    """A study's name and description. None for a file that is no study."""
    if file.suffix.lower() not in (".yaml", ".yml") or not file.is_file():
        return None
    try:
        with file.open("rb") as stream:
            head = stream.read(_READ_FOR_TITLE)
    except OSError:
        return None
    text = decode(head)
    if not _STUDY_KEYS.search(text):
        return None
    card = {"name": file.parent.name if file.stem == "study" else file.stem, "description": ""}
    try:
        data = read_document(file, text)[0].data if len(head) < _READ_FOR_TITLE else {}
    except InputError:
        return card
    texts = data.get("report")
    title = _text(texts.get("title")) if isinstance(texts, dict) else ""
    return {"name": title or str(data.get("name") or card["name"]), "description": _text(data.get("description"))}


def _text(label: Any) -> str:
    """The study is not checked yet, so this may be anything."""
    return str(stated(label) or "") if isinstance(label, str | dict) else ""
