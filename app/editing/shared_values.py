"""Finds the entries that follow an edit elsewhere, because they take a value over by a YAML anchor."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...study.core.errors import KeyPath
from .text_patch import data_of


def also_changed(old_text: str, new_text: str, edited: Sequence[KeyPath]) -> list[KeyPath]:
    """The keys whose values differ between the texts, other than those that were edited."""
    if "&" not in old_text or old_text == new_text:
        return []
    differences = _differences(data_of(old_text), data_of(new_text), ())
    return [path for path in differences if not any(_one_holds_the_other(path, own) for own in edited)]


def _differences(old: Any, new: Any, path: KeyPath) -> Iterator[KeyPath]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _differences(old.get(key), new.get(key), (*path, key))
    elif old != new:
        yield path


def _one_holds_the_other(one: KeyPath, other: KeyPath) -> bool:
    length = min(len(one), len(other))
    return one[:length] == other[:length]
