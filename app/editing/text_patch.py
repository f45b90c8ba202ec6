"""Changes one value of a study in its text, and leaves every other character as it is.

Loading and dumping the whole file would reformat it. So the text is cut at the parser's positions, and read again to
check that it now holds what was asked for.
"""

import re
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

from ruamel.yaml.error import YAMLError

from ...study import InputError
from ...study.core.errors import KeyPath
from ...study.reading.document import read_document
from .yaml_nodes import Node, block, inline, key_text, parse_nodes

_ABSENT = object()
_TAB_WIDTHS = (2, 4, 8)


def data_of(text: str) -> dict[str, Any]:
    return read_document(Path("study.yaml"), text)[0].data


def set_value(text: str, path: Sequence[str | int], value: Any) -> str:
    """Sets a key, with any mappings that lead to it. The position after a list's last item adds one."""
    path = tuple(path)
    text = _with_spaces(text)
    data = data_of(text)
    old = _at(data, path)
    if _same(old, value):
        return text
    if isinstance(old, dict) and isinstance(value, dict) and old.keys() & value.keys():
        # Key by key, so that the comments between them stay.
        for key, item in value.items():
            if not _same(old.get(key, _ABSENT), item):
                text = set_value(text, (*path, key), item)
        for key in old.keys() - value.keys():
            text = remove_value(text, (*path, key))
        return text
    if isinstance(old, list) and isinstance(value, list):
        # One item more or less, as from a tick. The other items keep their lines and comments.
        if old and _same(old, value[:-1]):
            return set_value(text, (*path, len(old)), value[-1])
        if value and (position := _position_left_out(old, value)) is not None:
            return remove_value(text, (*path, position))
    patched = _set(text, _with(data, path, value), path)
    return _checked(patched, path, _ABSENT if value is None and len(path) == 1 else value)


def remove_value(text: str, path: Sequence[str | int]) -> str:
    path = tuple(path)
    text = _with_spaces(text)
    data = data_of(text)
    if _at(data, path) is _ABSENT:
        return text
    parent = deepcopy(_at(data, path[:-1]))
    del parent[path[-1]]
    holder, depth = _deepest(parse_nodes(text), path[:-1])
    position = holder.position_of(path[-1]) if depth == len(path) - 1 else None
    if position is None or (len(holder.children) == 1 and not holder.in_brackets):
        # The key comes from an alias, which is now written out, or it is the last of its block.
        patched = _set(text, _with(data, path[:-1], parent), path[:-1])
    elif holder.in_brackets:
        patched = _remove_from_brackets(text, holder, position)
    else:
        patched = _remove_from_block(text, holder, position)
    if isinstance(parent, dict) and _at(_read(patched, path), path) is not _ABSENT:
        return patched  # a merged mapping has the key too, and its value holds again
    return _checked(patched, path[:-1], parent) if path[:-1] else patched


def rename_key(text: str, path: Sequence[str | int], name: str) -> str:
    path = tuple(path)
    text = _with_spaces(text)
    data = data_of(text)
    parent = _at(data, path[:-1])
    if not isinstance(parent, dict) or path[-1] not in parent or name == path[-1]:
        return text
    if name in parent:
        raise InputError(f"{_dotted(path[:-1])}: the name '{name}' is taken. Choose another.")
    renamed = {name if key == path[-1] else key: value for key, value in parent.items()}
    holder, depth = _deepest(parse_nodes(text), path[:-1])
    position = holder.position_of(path[-1]) if depth == len(path) - 1 else None
    if position is None:
        patched = _set(text, _with(data, path[:-1], renamed), path[:-1])
    else:
        key = holder.keys[position]
        patched = text[: key.start] + key_text(name) + text[key.end :]
    return _checked(patched, (*path[:-1], name), parent[path[-1]])


def _position_left_out(old: list[Any], new: list[Any]) -> int | None:
    """Of the one item that the new list lacks. None if the lists differ in any other way."""
    if len(new) != len(old) - 1:
        return None
    position = 0
    while position < len(new) and _same(old[position], new[position]):
        position += 1
    return position if _same(old[position + 1 :], new[position:]) else None


def _set(text: str, wanted: dict[str, Any], path: KeyPath) -> str:
    """Writes what `wanted` holds at a path, at the deepest node of the text that lies on the way there."""
    root = parse_nodes(text)
    node, depth = _deepest(root, path)
    if depth < len(path) and node.kind == "mapping":
        return _add_key(text, node, path[depth], _at(wanted, path[: depth + 1]))
    value = _at(wanted, path[:depth])
    if depth < len(path) and node.kind == "list" and isinstance(value, list):
        return _add_item(text, node, value[-1])
    if depth == 0:
        raise InputError("A study cannot be empty.")
    holder, _ = _deepest(root, path[: depth - 1])
    return _replace(text, holder, holder.position_of(path[depth - 1]) or 0, value, is_section=depth == 1)


def _deepest(node: Node, path: KeyPath) -> tuple[Node, int]:
    """The last node on a path that the text itself holds, and the number of steps to it."""
    for depth, step in enumerate(path):
        position = node.position_of(step)
        if position is None:
            return node, depth
        node = node.children[position]
    return node, len(path)


def _replace(text: str, holder: Node, position: int, value: Any, is_section: bool) -> str:
    node = holder.children[position]
    new = inline(value)
    if holder.kind == "list":
        return text[: node.start] + " " * (text[node.start - 1] == "-") + new + text[node.end :]
    key = holder.keys[position]
    between = text[key.end : node.start]
    is_block = node.kind in ("mapping", "list") and not node.in_brackets
    if node.start == node.end:
        if is_section and not holder.in_brackets and _column(text, key.start) == 0 and _ends_line(text, node.end):
            return text[: key.start] + block(key.text, value) + text[node.end :]
        new = (" " if ":" in between else ": ") + new
    elif is_block and between.strip() == ":":
        return text[: key.end] + ": " + new + text[node.end :]
    elif is_block and _column(text, node.start) <= _column(text, key.start):
        new = "  " + new
    return text[: node.start] + new + text[node.end :]


def _add_key(text: str, mapping: Node, key: str | int, value: Any) -> str:
    if mapping.in_brackets:
        return _add_in_brackets(text, mapping, f"{key_text(key)}: {inline(value)}")
    lines = block(key, value, " " * _column(text, mapping.start))
    return _add_line(text, mapping, "\n" + lines if "\n" in lines else lines)


def _add_item(text: str, items: Node, value: Any) -> str:
    if items.in_brackets:
        return _add_in_brackets(text, items, inline(value))
    dash = text.rindex("-", 0, items.children[0].start)
    return _add_line(text, items, " " * _column(text, dash) + "- " + inline(value))


def _add_in_brackets(text: str, node: Node, entry: str) -> str:
    if not node.children:
        return text[: node.start + 1] + entry + text[node.start + 1 :]
    end = node.children[-1].end
    return text[:end] + ", " + entry + text[end:]


def _add_line(text: str, node: Node, line: str) -> str:
    end = _line_end(text, node.end)
    return text[:end] + "\n" + line + text[end:]


def _remove_from_brackets(text: str, node: Node, position: int) -> str:
    start = node.entry_start(position)
    end = node.children[position].end
    if position > 0:
        before = node.children[position - 1].end
        if "\n" not in text[before:start]:
            return text[:before] + text[end:]
    comma = re.compile(r"\s*, *").match(text, end)
    end = comma.end() if comma else end
    line_start = start - _column(text, start)
    if not text[line_start:start].strip() and text.startswith("\n", end):
        return text[:line_start] + text[end + 1 :]
    return text[:start] + text[end:]


def _remove_from_block(text: str, node: Node, position: int) -> str:
    start = node.entry_start(position)
    if node.kind == "list":
        start = text.rindex("-", 0, start)
    line_start = start - _column(text, start)
    end = _line_end(text, node.children[position].end)
    if text[line_start:start].strip():  # it shares its line with the dash of a list
        return text[:start].rstrip(" ") + text[end:]
    if position == len(node.children) - 1 and text.endswith("\n\n", 0, line_start):
        line_start -= 1  # the empty line that set it apart
    return text[:line_start] + text[end + 1 :]


def _column(text: str, position: int) -> int:
    return position - (text.rfind("\n", 0, position) + 1)


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _ends_line(text: str, position: int) -> bool:
    return not text[position : _line_end(text, position)].strip()


def _with_spaces(text: str) -> str:
    """Indenting tabs have no width of their own, so new lines could not line up with them. They become spaces."""
    if not re.search(r"^ *\t[ \t]*[^\s#]", text, re.MULTILINE):
        return text
    data_of(text)  # it refuses a text whose meaning depends on the width
    for width in _TAB_WIDTHS:
        spaced = re.sub(r"(?m)^[ \t]+", lambda indent, width=width: indent[0].expandtabs(width), text)
        try:
            parse_nodes(spaced)
        except YAMLError:
            continue
        return spaced
    return text


def _at(data: Any, path: KeyPath) -> Any:
    for step in path:
        in_mapping = isinstance(data, dict) and step in data
        in_list = isinstance(data, list) and isinstance(step, int) and 0 <= step < len(data)
        if not (in_mapping or in_list):
            return _ABSENT
        data = data[step]  # pyright: ignore[reportArgumentType, reportCallIssue]
    return data


def _with(data: Any, path: KeyPath, value: Any) -> Any:
    """A copy of the data with this value at the path."""
    if not path:
        return value
    step = path[0]
    inner = _with(_at(data, (step,)), path[1:], value)
    if isinstance(step, int):
        items = data if isinstance(data, list) else []
        return [*items[:step], inner, *items[step + 1 :]]
    if isinstance(data, list):  # a place lists by name what it takes as it is
        data = {name: {} for name in data if isinstance(name, str)}
    return {**(data if isinstance(data, dict) else {}), step: inner}


def _same(one: Any, other: Any) -> bool:
    """As `==`, but `true` is not 1."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(item, other[key]) for key, item in one.items())
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _read(patched: str, path: KeyPath) -> dict[str, Any]:
    try:
        return data_of(patched)
    except InputError as error:
        cause = "Other entries refer to it by an anchor" if "anchor" in str(error) else "Its layout is unusual"
        raise _refusal(path, cause) from None


def _checked(patched: str, path: KeyPath, value: Any) -> str:
    if not _same(_at(_read(patched, path), path), value):
        raise _refusal(path, "Its layout is unusual")
    return patched


def _refusal(path: KeyPath, cause: str) -> InputError:
    return InputError(f"{_dotted(path)}: the form cannot change this. {cause}. Change it in the YAML.")


def _dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))
