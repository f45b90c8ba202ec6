"""Where each key and value stands in a YAML text, and how a new value is written."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from ruamel.yaml import YAML, events

_PLAIN = re.compile(r"[^\W\d][\w./+%-]*( [\w./+%()-]+)*|[+-]?\d[\w./+%-]*")
_NUMBER = re.compile(r"[-+]?[\d_]*\.?\d*([eE][-+]?\d+)?|[-+]?0[xob]\w+")
_SPECIAL_WORDS = {"null", "true", "false", "yes", "no", "on", "off"}


@dataclass
class Node:
    """`start` and `end` are positions in the text. A block ends with its last value, before any comment."""

    kind: Literal["scalar", "alias", "mapping", "list"]
    start: int
    end: int
    in_brackets: bool = False
    text: str = ""
    keys: list["Node"] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    def position_of(self, step: str | int) -> int | None:
        """Of a key or an item that is written in this very node."""
        if self.kind == "list":
            return step if isinstance(step, int) and 0 <= step < len(self.children) else None
        return next((at for at, key in enumerate(self.keys) if key.text == str(step)), None)

    def entry_start(self, position: int) -> int:
        return (self.keys or self.children)[position].start


def parse_nodes(text: str) -> Node:
    """For a text that the study's reader has taken. Like it, this reads a tab or a hard space as a space."""
    spaced = text.replace("\xa0", " ").replace("\t", " ")
    stream = YAML(typ="safe", pure=True).parse(spaced)
    first = next(event for event in stream if isinstance(event, events.MappingStartEvent))
    return _node(first, stream, spaced)


def _node(event: Any, stream: Iterator[Any], text: str) -> Node:
    start, end = event.start_mark.index, event.end_mark.index
    if isinstance(event, events.AliasEvent):
        return Node("alias", start, end)
    if event.anchor:  # it stays where it is, whatever replaces the value
        anchor = re.compile(r"&\S+\s*").match(text, start)
        start = min(anchor.end(), end) if anchor else start
    if isinstance(event, events.ScalarEvent):
        return Node("scalar", start, start + len(text[start:end].rstrip()), text=event.value)
    is_mapping = isinstance(event, events.MappingStartEvent)
    node = Node("mapping" if is_mapping else "list", start, end, bool(event.flow_style))
    while not isinstance(inner := next(stream), events.CollectionEndEvent):
        if is_mapping:
            node.keys.append(_node(inner, stream, text))
            node.children.append(_value_after(node.keys[-1], _node(next(stream), stream, text), text))
        else:
            node.children.append(_node(inner, stream, text))
    if node.in_brackets:
        node.end = inner.end_mark.index
    else:
        node.start = node.keys[0].start if is_mapping else start
        node.end = node.children[-1].end
    return node


def _value_after(key: Node, value: Node, text: str) -> Node:
    """The parser places a value that is left out at the next word, which may be lines away."""
    if value.start < value.end:
        return value
    colon = re.compile(r" *:").match(text, key.end)
    place = colon.end() if colon else key.end
    return Node("scalar", place, place)


def inline(value: Any) -> str:
    """A value on one line, in the style of the bundled studies."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key_text(key)}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, str):
        is_plain = _PLAIN.fullmatch(value) and not _NUMBER.fullmatch(value) and value.lower() not in _SPECIAL_WORDS
        return value if is_plain else _quoted(value)
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value).replace("inf", ".inf").replace("nan", ".nan")
    return json.dumps(value)


def key_text(key: object) -> str:
    """Keys are read as they are typed, so a year needs no quotes."""
    text = str(key)
    return text if re.fullmatch(r"[1-9][0-9]*", text) else inline(text)


def _quoted(text: str) -> str:
    escaped = json.dumps(text, ensure_ascii=False)
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}" for letter in escaped)


def block(key: object, value: Any, indent: str = "") -> str:
    """A key with its value. A section of named entries gets a line for each."""
    is_section = isinstance(value, dict) and any(isinstance(item, dict) for item in value.values())
    if is_section and not indent:
        return "\n".join([f"{key_text(key)}:", *(block(name, item, "  ") for name, item in value.items())])
    return f"{indent}{key_text(key)}: {inline(value)}"
