"""Asks for all that a series lacks at once. The reader stops at its first question, so answers are tried in turn."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from ..core.errors import Choice, InputError, Problem, as_yaml
from ..core.timeline import Time
from ..core.units import Units
from ..reading.draft import Draft
from .files import Files, Reading
from .source import FileSeries

_MOST_QUESTIONS = 8
_TRIED_CHOICES = 3
"""If these all lead to a fault that no key settles, the fault is probably the file's."""
Entry = Mapping[str, Any]


class Inquiry(NamedTuple):
    errors: list[Problem]
    warnings: list[Problem]
    reading: Reading | None = None
    """Where there is no error."""


def open_questions(folder: Path, entry: Entry, time: Time, units: Units) -> Inquiry:
    """What is wrong or doubtful in one entry under `series`. The problems' paths begin at the entry."""
    draft = Draft({}, folder / "study.yaml")
    if draft.parse(FileSeries, entry, ()) is None:
        return Inquiry([replace(problem, file=None) for problem in draft.problems], [])
    return inquire(Files(folder, time, units), entry)


def inquire(files: Files, entry: Entry, level: bool = False, name: str = "NAME") -> Inquiry:
    """Reads the entry. If that fails, the errors hold every question that remains, and the line to paste."""
    outcome = _attempt(files, entry, level)
    if isinstance(outcome, Reading):
        return Inquiry([], [_completed(warning, entry) for warning in outcome.warnings], outcome)
    errors, assumed = [outcome], {}
    while isinstance(outcome, Problem) and outcome.question and len(errors) < _MOST_QUESTIONS:
        if outcome.question.key == "skip_rows":  # a faulty row is more often to be corrected than to be left out
            break
        choice, outcome = _answered(files, _changed(entry, assumed), level, outcome)
        if isinstance(outcome, Problem) and _is_asked(outcome, errors):
            break
        assumed |= choice.keys
        if isinstance(outcome, Problem):
            errors.append(_assuming(assumed, outcome))
    if isinstance(outcome, Reading):
        for warning in outcome.warnings:
            if warning.question and warning.question.key == "unit" and "unit" not in entry:
                errors.append(_assuming(assumed, warning))
                assumed |= warning.question.choices[0].keys
        if len(errors) > 1:
            line = as_yaml({name: _changed(entry, assumed)})[1:-1]
            errors.append(Problem(f"If these answers are right, paste this under series: {line}"))
    return Inquiry(errors, [])


def _attempt(files: Files, entry: Entry, level: bool) -> Reading | Problem:
    try:
        return files.read(FileSeries.model_validate(entry), level)
    except InputError as failure:
        return _completed(failure.problems[0], entry)
    except ValidationError as failure:  # an answer that does not go with another key
        return Problem(f"{failure.errors()[0]['msg'].removeprefix('Value error, ')}.")


def _answered(files: Files, entry: Entry, level: bool, problem: Problem) -> tuple[Choice, Reading | Problem]:
    """The first choice that leads on, to a series or to another question. Otherwise the first of all."""
    assert problem.question
    tried = []
    for choice in problem.question.choices[:_TRIED_CHOICES]:
        outcome = _attempt(files, _changed(entry, choice.keys), level)
        if isinstance(outcome, Reading) or outcome.question:
            return choice, outcome
        tried.append((choice, outcome))
    return tried[0]


def _is_asked(problem: Problem, errors: list[Problem]) -> bool:
    return any(error.message.endswith(problem.message) for error in errors)


def _assuming(assumed: Entry, problem: Problem) -> Problem:
    return replace(problem, message=f"then, with {Choice(assumed).label}: {problem.message}")


def _changed(entry: Entry, keys: Entry) -> dict[str, Any]:
    return {key: value for key, value in {**entry, **keys}.items() if value is not None}


def _completed(problem: Problem, entry: Entry) -> Problem:
    """A choice of rows adds to those that the entry has chosen or skipped already."""
    if problem.question is None:
        return problem
    choices = []
    for choice in problem.question.choices:
        keys = {key: _joined(key, entry.get(key), value) for key, value in choice.keys.items()}
        choices.append(Choice(keys))
    return replace(problem, question=replace(problem.question, choices=tuple(choices)))


def _joined(key: str, given: Any, added: Any) -> Any:
    if not given or added is None:
        return added
    if key == "where":
        return {**given, **added}
    if key in ("skip_rows", "keep_rows"):
        return [*(given if isinstance(given, list) else [f"1-{given}"]), *added]
    return added
