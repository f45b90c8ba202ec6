"""Reads an unsaved text as the commands would read the file, and keeps what makes the next reading quick."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...design.campaigns.dry_run import check_study
from ...report.content.grouping import Grouping
from ...report.drawing.language import tr
from ...study import InputError, Study
from ...study.core.kpi_table import BUILTIN_KPIS
from ...study.load import StudyFile
from ...study.reading.document import read_document
from ...study.reading.text import confined_to
from ..workspace import Workspace
from .catalogue import library_defaults
from .data_files import state_of
from .diagram import diagram_of
from .findings import Finding, finding_of, located

_KEPT_READERS = 4
"""Each holds whole tables, and a change of the study's time makes a new one."""
_KEPT_STUDIES = 4


@dataclass
class _Tables:
    """The data files that have been read for the studies of one folder, and how each stood on disk then."""

    readers: dict[Any, Any] = field(default_factory=dict)
    states: dict[Path, tuple[int, int] | None] = field(default_factory=dict)


class Checker:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._lock = threading.RLock()
        self._tables: dict[Path, _Tables] = {}
        self._last_valid: dict[Path, Study] = {}

    @contextmanager
    def reading(self, folder: Path, data: Any) -> Iterator[dict[Any, Any]]:
        """Gives what earlier readings have kept, unless a file that the data names has changed since."""
        with self._lock, confined_to(self._workspace.folder):
            tables = self._tables.setdefault(folder, _Tables())
            states = {folder / name: state_of(folder / name) for name in _files_in(data)}
            if any(tables.states.get(path, state) != state for path, state in states.items()):
                tables.readers.clear()
            tables.states |= states
            for key in list(tables.readers)[:-_KEPT_READERS]:
                del tables.readers[key]
            yield tables.readers

    def load(self, file: Path, text: str, scenario: str | None = None) -> Study:
        if not file.is_file():
            raise InputError(f"{file.name} is no longer on disk. Save the study to write it again.")
        with self.reading(file.parent, read_document(file, text)[0].data) as shared:
            return StudyFile(file, text, shared).load(scenario)

    def last_valid(self, file: Path) -> Study | None:
        return self._last_valid.get(file)

    def check(self, file: Path, text: str) -> dict[str, Any]:
        """All that the editor shows beside the forms. A text that is no YAML has findings alone."""
        try:
            data = read_document(file, text)[0].data
        except InputError as failure:
            return {"findings": _errors(failure, file), "diagram": None}
        try:
            study = self.load(file, text)
            warnings = [*study.warnings, *check_study(study, timed=False).warnings]
        except InputError as failure:
            findings = _errors(failure, file)
            study, is_current = self.last_valid(file), False
        else:
            findings = [located(warning, "warning", file.name, data) for warning in dict.fromkeys(warnings)]
            is_current = True
            self._remember(file, study)
        return {
            "findings": findings,
            "diagram": diagram_of(data, study, is_current),
            "library": library_defaults(data),
            **(_outline(study) if study else {}),
        }

    def _remember(self, file: Path, study: Study) -> None:
        with self._lock:
            self._last_valid.pop(file, None)
            self._last_valid[file] = study
            for old in list(self._last_valid)[:-_KEPT_STUDIES]:
                del self._last_valid[old]


def _errors(failure: InputError, file: Path) -> list[Finding]:
    return [finding_of(problem, "error", file.name) for problem in failure.problems]


def _outline(study: Study) -> dict[str, Any]:
    """The names that forms offer as choices, and the sizes that the diagram shows."""
    kpis = {name: tr(kpi.label) for name, kpi in BUILTIN_KPIS.items()}
    kpis |= {name: kpi.label or name for name, kpi in study.spec.kpis.items()}
    grouping = Grouping(study)
    sizes = {}
    for name, plant in study.plants.items():
        free = study.design_variables.get(name)
        sizes[name] = {
            "unit": study.size_unit(name),
            "existing": plant.existing,
            "fixed": plant.size if isinstance(plant.size, int | float) else None,
            "max": free.max if free else None,
        }
    return {
        "kpis": kpis,
        "kpi_units": {
            name: "%" if kpi.share else kpi.definition(study.spec).unit for name, kpi in BUILTIN_KPIS.items()
        },
        "sizes": sizes,
        "variables": {name: grouping.plant_label(name) for name in study.design_variables},
        "evaluations": study.spec.search.evaluations,
    }


def _files_in(data: Any) -> Iterator[str]:
    if isinstance(data, dict):
        for key, value in data.items():
            if isinstance(value, str) and (key == "file" or key.endswith(".file")):
                yield value.replace("\\", "/")
            else:
                yield from _files_in(value)
    elif isinstance(data, list):
        for item in data:
            yield from _files_in(item)
