"""The one place where a user's file becomes bytes, and bytes become text."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ..core.errors import InputError, unknown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONFINEMENT: ContextVar[Path | None] = ContextVar("confinement", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """Within, no file is read that lies outside this folder, whatever path or link leads to it."""
    token = _CONFINEMENT.set(folder.resolve())
    try:
        yield
    finally:
        _CONFINEMENT.reset(token)


def read_bytes(file: Path, most: int) -> bytes:
    try:
        refuse_outside(file)
        if not file.exists():
            raise InputError(_not_found(file))
        if not file.is_file():
            raise InputError(f"'{file}' is not a file. Name a file.")
        with file.open("rb") as stream:
            content = stream.read() if file.stat().st_size <= most else None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{str(file)[:200]!r} cannot be read: {reason}. Check its name and permissions.") from None
    if content is None or len(content) > most:
        raise InputError(f"'{file.name}' is larger than the limit of {most // 10**6} MB. Keep only what is needed.")
    return content


def refuse_outside(file: Path) -> None:
    """Raises InputError for a file that `confined_to` rules out."""
    folder = _CONFINEMENT.get()
    if folder is None:
        return
    real = Path(os.path.realpath(str(file).replace("\0", "?")))
    if not real.is_relative_to(folder):
        raise InputError(
            f"'{real}' lies outside the folder '{folder}', and the app reads only inside it. "
            "Drop the file on the Data page, or start the app in a folder that holds both."
        )


def _not_found(file: Path) -> str:
    if not file.parent.is_dir():
        return f"there is no folder '{file.parent}'. Paths are relative to the study file."
    return f"in {file.parent.resolve()}, {unknown('file', file.name, sorted(os.listdir(file.parent))[:2000])}"


def decode(content: bytes) -> str:
    """Text with plain line ends. What is neither marked nor UTF-8 is read as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.removeprefix(codecs.BOM_UTF8 * (not encoding)).decode(encoding or "cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
