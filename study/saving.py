"""Writing files whole or not at all. Every output of every command goes through here."""

import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .core.errors import InputError

_BAD_PLACE = (FileExistsError, NotADirectoryError, PermissionError)


class WriteError(OSError):
    """A file could not be written for a reason other than its name, such as a full disk."""


def write_file(file: Path, content: bytes | str) -> Path:
    """Text is written as UTF-8, with its line ends as they are. Raises what `replacing` does."""
    write_files({file: content})
    return file


def write_files(contents: Mapping[Path, bytes | str]) -> None:
    """For files that belong together: none is replaced until all have been written."""
    with ExitStack() as drafts:
        for file, content in contents.items():
            draft = drafts.enter_context(replacing(file))
            draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Gives the path of a draft, which takes the file's place if the block ends without an error.

    A reader never sees half a file, and a failure leaves the old one as it was. A link is followed, and the old file's
    permissions are kept. Missing folders are made.

    Raises:
        InputError: Where no file can stand in that place, or it may not be written.
        WriteError: For any other failure. Both name the file.
    """
    if os.path.isdir(file):
        raise InputError(f"{file} is a folder. Give the name of a file.")
    try:
        if os.path.exists(file) and not os.path.isfile(file):  # a pipe or a device, which must stay what it is
            yield file
        else:
            yield from _draft_of(Path(os.path.realpath(file)))
    except WriteError:  # of another file, within the block
        raise
    except _BAD_PLACE as error:
        # Windows does not replace a file that is open.
        is_held = isinstance(error, PermissionError) and os.access(file.parent, os.W_OK)
        remedy = "Close it in any program that has it open, or choose" if is_held else "Choose"
        raise InputError(f"{file} cannot be written: {error.strerror}. {remedy} another place.") from None
    except OSError as error:
        kept = " The old file is as it was." if os.path.isfile(file) else ""
        cause = error.strerror or error
        raise WriteError(f"{file} cannot be written: {cause}.{kept} Make room, or choose another place.") from error


def _draft_of(file: Path) -> Iterator[Path]:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{uuid.uuid4().hex[:8]}.{file.name[-50:]}")  # some writers go by the name's ending
    try:
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())  # a network drive may report a full disk only now
        with suppress(OSError):  # there is no old file, or the file system knows no permissions
            shutil.copymode(file, draft)
        os.replace(draft, file)
    finally:
        with suppress(OSError):
            draft.unlink()
