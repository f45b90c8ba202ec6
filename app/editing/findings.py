"""Errors and warnings as a page needs them: each at its key, and with the plants and buses that it names."""

import re
from typing import Any

from ...study.core.errors import KeyPath, Problem

Finding = dict[str, Any]


def finding_of(problem: Problem, level: str, file: str | None = None) -> Finding:
    """`file` is the study's name. A problem in another file, such as a preset, keeps its whole place in the text."""
    is_elsewhere = file is not None and problem.file not in (None, file)
    question = problem.question
    missing = re.match(r"the key '(\w+)' is missing", problem.message)
    path = [*problem.path, missing[1]] if missing and missing[1] != "type" else list(problem.path)  # at its empty field
    return {
        "level": level,
        "message": str(problem) if is_elsewhere else problem.message,
        "path": [] if is_elsewhere else path,
        "line": None if is_elsewhere else problem.line,
        "question": question and {"key": question.key, "choices": [dict(each.keys) for each in question.choices]},
        "culprits": [],
    }


def located(text: str, level: str, file: str, data: dict[str, Any]) -> Finding:
    """For a warning, which the engine gives as text that begins with its place."""
    place = re.match(rf"{re.escape(file)}(?::(\d+))?: ", text)
    line = int(place[1]) if place and place[1] else None
    path, message = _split_path(text[place.end() :] if place else text, data)
    return finding_of(Problem(message, path, line=line), level) | {"culprits": culprits_in(message)}


def culprits_in(message: str) -> list[str]:
    """The buses and plants that a message about an infeasible operation names."""
    if "No feasible operation" not in message and ".backup:" not in message:
        return []
    quoted = re.findall(r"'([^']+)'", message)
    dotted = re.findall(r"\b(?:components|buses)\.([^\s:\[]+)", message)
    return list(dict.fromkeys([*quoted, *dotted]))


def _split_path(text: str, data: Any) -> tuple[KeyPath, str]:
    """Names may hold dots and spaces, so the study's own keys tell where the path ends."""
    path: list[str] = []
    rest = text
    while isinstance(data, dict):
        keys = [key for key in data if rest.startswith((f"{key}.", f"{key}: "))]
        if not keys:
            break
        key = max(keys, key=len)
        path.append(key)
        data = data[key]
        rest = rest[len(key) :].removeprefix(".")
    tail = re.match(r"([\w.]*): ", rest)
    if not path or not tail:
        return (), text
    return (*path, *filter(None, tail[1].split("."))), rest[tail.end() :]
