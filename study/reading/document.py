"""A study file as plain data, with the line of each key. Tags are refused, so a file never runs code."""

import re
import warnings
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any, NoReturn

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError
from ruamel.yaml.scanner import ScannerError

from ..core import input_limits
from ..core.errors import InputError, KeyPath, Problem
from .draft import Draft
from .text import decode, read_bytes

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS |= {".inf": float("inf"), "+.inf": float("inf"), "-.inf": float("-inf"), ".nan": float("nan")}
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}(_[0-9]{3}){0,5}")
_FLOAT = re.compile(r"[-+]?([0-9]+(_[0-9]{3})*(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")}
_TOO_MANY = (
    f"passes the limit of {input_limits.STUDY_VALUES:,} values, with its aliases written out. "
    "Move long series into CSV files."
)


def read_document(file: Path, text: str | None = None) -> tuple[Draft, str]:
    """The draft, and the text that it was read from. A given text stands in for the file's content."""
    if text is None:
        text = decode(read_bytes(file, input_limits.STUDY_BYTES))
    if max(text.count(","), text.count("\n")) > input_limits.STUDY_VALUES:  # spares the parser a long count
        raise InputError([Problem(_TOO_MANY, (), file.name)])
    spaced = text.replace("\xa0", " ")
    tabbed = re.search(r"^ *\t[ \t]*[^\s#]", spaced, re.MULTILINE)
    if not tabbed:
        return _read(spaced.replace("\t", " "), file), text
    # Editors differ in the width of a tab. The file is clear if every width that works gives the same study.
    drafts, failures = [], []
    for width in (2, 4, 8):
        try:
            drafts.append(_read(_without_tabs(spaced, width), file))
        except InputError as failure:
            failures.append(failure)
    if drafts and all(repr(draft.data) == repr(drafts[0].data) for draft in drafts):
        return drafts[0], text
    line = spaced.count("\n", 0, tabbed.start()) + 1
    problem = Problem("tabs make the indentation unclear. Indent with spaces.", (), file.name, line)
    raise InputError([problem, *(() if drafts else failures[0].problems)])


def _without_tabs(text: str, width: int) -> str:
    return re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(width), text).replace("\t", " ")


def _read(text: str, file: Path) -> Draft:
    draft = Draft({}, file)
    try:
        with warnings.catch_warnings(action="ignore"):
            data = _Builder(YAML(typ="safe", pure=True).parse(text), draft).document()
    except InputError:
        raise
    except (YAMLError, ValueError, AssertionError, OverflowError) as error:
        raise InputError([_syntax_problem(error, text, file)]) from None
    if not isinstance(data, dict):
        what = "is empty" if data is None else "is not a study"
        raise InputError([Problem(f"{what}. A study starts with 'format: 1'; see exerfront init.", (), file.name)])
    draft.data = {key: value for key, value in data.items() if value is not None}
    return draft


def _syntax_problem(error: Exception, text: str, file: Path) -> Problem:
    if isinstance(error, ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return Problem("holds a control character. Save the study as plain text.", (), file.name, line)
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return Problem(f"is not valid YAML: {error}.", (), file.name)
    return Problem(
        f"is not valid YAML: {error.problem}. {_remedy(error, text)}", (), file.name, error.problem_mark.line + 1
    )


def _remedy(error: MarkedYAMLError, text: str) -> str:
    """By the characters at which the parser stopped, and at which the part that it was reading began."""
    stop, start = error.problem_mark.index, error.context_mark.index if error.context_mark else None
    if (
        isinstance(error, ScannerError)
        and start is not None
        and text[start : start + 1] == '"'
        and "\\" in text[start:stop]
    ):
        return "Put the text in single quotes."
    if start is not None and text[start : start + 1] in ("[", "{", '"', "'"):
        return f"Close the bracket or quote of line {error.context_mark.line + 1}, and quote text with , : or [ in it."
    if isinstance(error, ScannerError) and text[stop : stop + 1] == ":":
        return "Check the indentation, and quote text that holds a colon."
    if isinstance(error, ScannerError) and text[stop : stop + 1] in ("%", "@", "`"):
        return "Put the text in single quotes."
    return "Check the indentation, and that a space follows each colon."


class _Builder:
    """Builds from the parser's events, so that a limit stops the reading at once. Keys stay text, as typed."""

    def __init__(self, stream: Iterator[Any], draft: Draft) -> None:
        self._stream, self._draft = stream, draft
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = self._deepest = 0

    def document(self) -> Any:
        data = None
        for event in self._stream:
            if isinstance(event, events.DocumentStartEvent):
                first = next(self._stream)
                found = self._node(first, (), 0)
                if data is not None and found is not None:
                    self._refuse(first, "starts a second document. Remove the line '---' above it.")
                data = found if data is None else data
        return data

    def _node(self, event: Any, path: KeyPath, depth: int) -> Any:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                self._refuse(event, f"there is no finished anchor '&{event.anchor}' above. Add it, or quote the text.")
            value, count, height = self._anchors[event.anchor]
            self._count(event, count, depth + height)
            return deepcopy(value)  # stages rewrite entries in place
        if event.tag is not None and str(event.tag) not in _PLAIN_TAGS:
            self._refuse(event, f"has the tag '{event.tag}', but a study holds plain data only. Remove it.")
        before, deepest, self._deepest = self._values, self._deepest, depth
        self._count(event, 1, depth)
        if isinstance(event, events.ScalarEvent):
            value = event.value if event.style or str(event.tag).endswith(":str") else _scalar(event.value)
            value = value.encode(errors="replace").decode() if isinstance(value, str) else value
        elif isinstance(event, events.SequenceStartEvent):
            value = self._list(path, depth)
        else:
            value = self._mapping(path, depth, event.flow_style)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - before, self._deepest - depth)
        self._deepest = max(deepest, self._deepest)
        return value

    def _list(self, path: KeyPath, depth: int) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._stream), events.SequenceEndEvent):
            items.append(self._node(event, (*path, len(items)), depth + 1))
            if not isinstance(items[-1], int | float):
                self._draft.lines[*path, len(items) - 1] = event.start_mark.line + 1
        return items

    def _mapping(self, path: KeyPath, depth: int, in_braces: bool) -> dict[str, Any]:
        draft, own, merged, lines = self._draft, {}, {}, {}
        while not isinstance(event := next(self._stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                self._refuse(event, "has a list, a mapping or an alias as a key. Use a name.")
            self._node(event, path, depth + 1)
            key, line = event.value.encode(errors="replace").decode(), event.start_mark.line + 1
            draft.lines[*path, key] = line
            value = self._node(next(self._stream), (*path, key), depth + 1)
            if key == "<<":
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        self._refuse(event, "'<<' merges mappings only, as in '<<: *boiler'.")
                    merged = source | merged
            elif in_braces and value is None and key.isdecimal() and own:
                last = next(reversed(own))
                draft.report((*path, last), f"a comma splits {own[last]},{key}. Use a decimal point, and no commas.")
            elif key in own:
                draft.report((*path, key), f"is given twice, here and on line {lines[key]}. Keep one.")
            else:
                own[key], lines[key] = value, line
        return merged | own

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values, self._deepest = self._values + values, max(self._deepest, depth)
        if depth > input_limits.NESTING:
            self._refuse(event, f"is nested deeper than the limit of {input_limits.NESTING} levels. Flatten it.")
        if self._values > input_limits.STUDY_VALUES:
            self._refuse(event, _TOO_MANY)

    def _refuse(self, event: Any, message: str) -> NoReturn:
        raise InputError([Problem(message, (), self._draft.file.name, event.start_mark.line + 1)])


def _scalar(text: str) -> Any:
    """As YAML 1.2 has it: `1e-8` is a number and `no` is a word. Dates stay text until a key asks for one."""
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)
