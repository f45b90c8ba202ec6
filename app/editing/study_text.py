"""A study's file as text: opening it, keeping a draft of it, and saving it without harm."""

import codecs
import hashlib
import json
import re
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from ...study import InputError
from ...study.core import input_limits
from ...study.reading.text import decode, read_bytes
from ...study.saving import write_file
from ..workspace import Workspace

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class ChangedOnDiskError(InputError):
    """The file is no longer the one that the page has opened."""


def open_text(workspace: Workspace, file: Path) -> dict[str, Any]:
    """The saved text with its version, and the draft that was left unsaved, if there is one."""
    content = read_bytes(file, input_limits.STUDY_BYTES)
    text = decode(content)
    draft = _read_draft(workspace, file)
    return {"text": text, "version": _version(content), "draft": draft if draft and draft["text"] != text else None}


def version_on_disk(file: Path) -> str | None:
    return _version(read_bytes(file, input_limits.STUDY_BYTES)) if file.exists() else None


def keep_draft(workspace: Workspace, file: Path, text: str, version: str) -> None:
    """`version` is that of the file from which the draft began."""
    if file.exists() and decode(read_bytes(file, input_limits.STUDY_BYTES)) == text:
        drop_draft(workspace, file)
    else:
        draft = json.dumps({"text": text, "version": version})
        write_file(workspace.own_file("drafts", _draft_name(workspace, file)), draft)


def drop_draft(workspace: Workspace, file: Path) -> None:
    workspace.own_path("drafts", _draft_name(workspace, file)).unlink(missing_ok=True)


def has_draft(workspace: Workspace, file: Path) -> bool:
    return workspace.own_path("drafts", _draft_name(workspace, file)).exists()


def save_text(workspace: Workspace, file: Path, text: str, version: str) -> str:
    """Returns the new version. A file that has been deleted meanwhile is written again, which loses nothing."""
    old = read_bytes(file, input_limits.STUDY_BYTES) if file.exists() else None
    if old is not None and decode(old) == text:
        content = old
    elif old is not None and _version(old) != version:
        raise ChangedOnDiskError(
            f"{file.name} has changed on disk since it was opened, and is left as it is. "
            "Save your version as a copy, or load the one on disk."
        )
    else:
        content = _encoded_like(old or b"", text)
        write_file(file, content)
    drop_draft(workspace, file)
    return _version(content)


def save_copy(workspace: Workspace, file: Path, text: str) -> Path:
    """Beside the file, so that the paths in it still hold."""
    copy = workspace.free_path(file.parent, f"{file.stem}-copy", file.suffix)
    write_file(copy, text)
    drop_draft(workspace, file)
    return copy


def _version(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _draft_name(workspace: Workspace, file: Path) -> str:
    return _version(workspace.name_of(file).encode(errors="replace"))[:24] + ".json"


def _read_draft(workspace: Workspace, file: Path) -> dict[str, str] | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        draft = json.loads(workspace.own_path("drafts", _draft_name(workspace, file)).read_bytes())
        return {"text": str(draft["text"]), "version": str(draft["version"])}
    return None


def _encoded_like(old: bytes, text: str) -> bytes:
    """In the old file's encoding, and with its line ends, so that the lines that were not edited keep their bytes."""
    mark = next((mark for mark in _MARKS if old.startswith(mark)), b"")
    for encoding in [_MARKS[mark]] if mark else ["utf-8", "cp1252"]:
        with suppress(UnicodeError):
            content = mark + _with_line_ends_of(old.removeprefix(mark).decode(encoding), text).encode(encoding)
            if decode(content) == text:
                return content
    return text.encode(errors="replace")


def _with_line_ends_of(old: str, text: str) -> str:
    if "\r" not in old:
        return text
    parts = re.split(r"(\r*\n|\r)", old)
    old_lines, old_ends = parts[::2], parts[1::2]
    lines = text.split("\n")
    ends = [max(set(old_ends), key=old_ends.count)] * len(lines)
    for match in SequenceMatcher(None, old_lines[:-1], lines[:-1]).get_matching_blocks():
        ends[match.b : match.b + match.size] = old_ends[match.a : match.a + match.size]
    ends[-1] = ""
    return "".join(line + end for line, end in zip(lines, ends, strict=True))
