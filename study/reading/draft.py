"""A study on its way from the file to the core schema, with the problems found so far."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter, ValidationError

from ..core.errors import InputError, KeyPath, Problem, Question
from ..core.timeline import Time
from ..core.units import Units
from ..core.values import Array
from .messages import explain

T = TypeVar("T")


class HiddenPeaks(NamedTuple):
    """What a file holds above the series that is made of it."""

    highest: Array
    """For each step, in the study's units."""
    cause: str
    remedy: str


@dataclass
class Draft:
    """Each stage of loading rewrites `data` and reports what is wrong. None raises, so one pass finds all."""

    data: dict[str, Any]
    file: Path
    lines: dict[KeyPath, int] = field(default_factory=dict)
    origins: dict[KeyPath, KeyPath] = field(default_factory=dict)
    """For each generated entry, the entry of the file that it came from."""
    time: Time | None = None
    """None while `time` is faulty."""
    units: Units = field(default_factory=Units)
    arrays: dict[str, Array] = field(default_factory=dict)
    light_offsets: dict[str, int] = field(default_factory=dict)
    """For series of irradiance, the seconds from the middle of each step to the moment at which it holds."""
    hidden_peaks: dict[str, list[HiddenPeaks]] = field(default_factory=dict)
    operands: dict[str, list[str]] = field(default_factory=dict)
    """For each derived series, the series that it scales, adds or multiplies."""
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    shared: dict[Any, Any] = field(default_factory=dict)
    """What all drafts of one file may reuse, such as the tables that have been read."""

    def report(self, path: KeyPath, message: str, question: Question | None = None) -> None:
        self.problems.append(self._located(path, message, question))

    def warn(self, path: KeyPath, message: str, question: Question | None = None) -> None:
        self.warnings.append(self._located(path, message, question))

    def raise_problems(self) -> None:
        """If there are any, in the order of the file."""
        if self.problems:
            raise InputError(sorted(dict.fromkeys(self.problems), key=lambda problem: problem.line or 0))

    def copy(self) -> "Draft":
        """One that later stages can change by itself."""
        tables = {key: dict(getattr(self, key)) for key in ("lines", "origins", "arrays", "light_offsets")}
        return replace(self, data=deepcopy(self.data), problems=[*self.problems], warnings=[*self.warnings], **tables)

    def section(self, key: str) -> dict[str, Any]:
        """A top-level mapping, to read or add to. A faulty one reads as empty, and the schema reports it."""
        section = self.data.setdefault(key, {})
        return section if isinstance(section, dict) else {}

    def add(self, section: str, name: str, entry: Any, origin: KeyPath) -> None:
        """Adds a generated entry, whose problems will be reported at `origin`."""
        if name in self.section(section):
            self.report(origin, f"needs the name '{name}' under {section}, which is taken. Rename one of them.")
            return
        self.section(section)[name] = entry
        if origin != (section, name):
            self.origins[section, name] = origin

    def parse(self, schema: type[T] | Any, given: object, path: KeyPath, **also_valid: Iterable[str]) -> T | None:
        """`given` as an instance of `schema`, or None with its problems reported. For `also_valid`, see `explain`."""
        adapter = adapter_of(schema)
        try:
            return adapter.validate_python(given)
        except ValidationError as failure:
            for place, message in explain(adapter.core_schema, failure.errors(include_url=False), **also_valid):
                self.report((*path, *place), message)
            return None

    def _located(self, path: KeyPath, message: str, question: Question | None = None) -> Problem:
        for _ in range(len(self.origins)):
            if path[:2] not in self.origins:
                break
            path = (*self.origins[path[:2]], *path[2:])
        line = next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), None)
        return Problem(message, path, self.file.name, line, question)


_adapter = lru_cache(maxsize=256)(TypeAdapter)


def adapter_of(schema: Any) -> TypeAdapter[Any]:
    """Building an adapter takes far longer than using it."""
    try:
        hash(schema)
    except TypeError:
        return TypeAdapter(schema)
    return _adapter(schema)
