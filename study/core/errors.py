"""Bad input: where it is, why, and what to do about it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

_LISTED = 200
"""More choices than a table has columns."""
_PLAIN_TEXT = re.compile(r"[^\W\d][\w/+.%-]*( [\w/+.%-]+)*|-?\d+(h|min|s)")
_YAML_WORDS = ("true", "false", "null")
KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Choice:
    keys: Mapping[str, Any]
    """The values to set in the study's entry. None removes a key."""

    @property
    def label(self) -> str:
        """As it would be typed into the study."""
        parts = (f"no {key}" if value is None else f"{key}: {as_yaml(value)}" for key, value in self.keys.items())
        return ", ".join(parts)


@dataclass(frozen=True)
class Question:
    """What a reader asks, as data that a program can offer for choice."""

    key: str
    """What a file leaves open, such as sheet, column or stamp."""
    choices: tuple[Choice, ...]
    """The likeliest first."""


@dataclass(frozen=True)
class Problem:
    """One fault in the input. The message holds the cause and the remedy."""

    message: str
    path: KeyPath = ()
    file: str | None = None
    line: int | None = None
    question: Question | None = field(default=None, compare=False)
    """The remedies of the message as data, where a key of the entry at `path` settles it."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        return ": ".join(part for part in (place, ".".join(map(str, self.path)), self.message) if part)


class InputError(ValueError):
    """A study, a data file or an argument cannot be used. `problems` lists every fault found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def asking(message: str, key: str, values: Iterable[object], *others: Mapping[str, Any]) -> Problem:
    """A problem that one of these values of `key` settles, or one of the `others`, which set any keys."""
    choices = [Choice({key: value}) for value in values][:_LISTED]
    choices += map(Choice, others)
    return Problem(message, question=Question(key, tuple(choices)) if choices else None)


def as_yaml(value: object) -> str:
    """On one line, with quotes where the text would otherwise be read as something else."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_yaml, value)) + "]"
    if not isinstance(value, str):
        return "null" if value is None else str(value).lower()
    if _PLAIN_TEXT.fullmatch(value) and value.lower() not in _YAML_WORDS:
        return value
    return "'" + " ".join(value.replace("'", "''").splitlines()) + "'"


def likeliest(name: object, known: Iterable[str]) -> list[str]:
    """The known names, with those first that are like this one."""
    choices = list(known)
    folded = {choice.casefold(): choice for choice in choices}
    close = [folded[found] for found in get_close_matches(str(name).casefold(), folded)]
    return list(dict.fromkeys([*close, *choices]))


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that does not exist, with the likeliest remedy."""
    choices = list(known)
    alike = [choice for choice in choices if str(choice).casefold() == str(name).casefold()]
    if close := alike or get_close_matches(str(name), choices, n=1):
        remedy = f"Did you mean '{close[0]}'?"
    elif len(choices) > _LISTED:
        nearest = get_close_matches(str(name), choices, n=_LISTED, cutoff=0)
        remedy = f"Choose from {', '.join(nearest)}, or {len(choices) - _LISTED:,} others that are less alike."
    elif choices:
        remedy = f"Choose from {', '.join(choices)}."
    else:
        remedy = "None is defined."
    return f"there is no {kind} '{name}'. {remedy}"
