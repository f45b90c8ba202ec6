"""The folder that the app serves. Every path that a page names passes through here."""

import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ..study import InputError
from ..study.saving import write_file

ARCHIVE = "archive.sqlite"
SAFE_IMPORTS = {"PYTHONSAFEPATH": "1"}
"""Keeps the current folder off a new process's import path, so that no Python file beside a study is ever run."""
_OWN_FOLDER = ".exerfront"
_MOST_FOLDERS = 5000
"""A walk ends after so many, so that the app also starts in a home folder."""
_SKIPPED_FOLDERS = {"node_modules", "__pycache__", "site-packages"}


class OutsideError(InputError):
    """A path leads out of the app's folder."""


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def inside(self, name: str | Path) -> Path:
        """The path that a name stands for. Neither `..` nor a link may lead out of the folder."""
        if "\0" in str(name):
            raise InputError(f"{str(name)!r} is no file name.")
        path = Path(os.path.normpath(self.folder / name))
        if not path.is_relative_to(self.folder) or not Path(os.path.realpath(path)).is_relative_to(self.folder):
            raise OutsideError(
                f"'{name}' lies outside the folder '{self.folder}', and the app works only inside it. "
                "Copy it into the folder, or start the app in a folder that holds it."
            )
        return path

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def study(self, name: str) -> Path:
        path = self.inside(name)
        if path.suffix.lower() not in (".yaml", ".yml"):
            raise InputError(f"'{name}' is no study. The name of a study ends in .yaml.")
        return path

    def campaign(self, name: str) -> Path:
        """A campaign's folder. The engine opens the files in it by itself, so none of them may be a link outwards."""
        folder = self.inside(name)
        if not folder.is_dir():
            raise InputError(f"There is no run in '{name}'. It may have been moved or deleted.")
        for entry in folder.iterdir():
            self.inside(entry)
        return folder

    def own_file(self, *parts: str) -> Path:
        """A place for what the app keeps for itself, such as drafts. git ignores it."""
        path = self.inside(Path(_OWN_FOLDER, *parts))
        path.parent.mkdir(parents=True, exist_ok=True)
        ignore = self.inside(Path(_OWN_FOLDER, ".gitignore"))
        if not ignore.exists():
            write_file(ignore, "*\n")
        return path

    def own_path(self, *parts: str) -> Path:
        """As `own_file`, for reading: nothing is made."""
        return self.inside(Path(_OWN_FOLDER, *parts))

    def free_path(self, folder: Path, stem: str, suffix: str = "") -> Path:
        """A name that nothing has yet, so that nothing is overwritten."""
        path = folder / f"{stem}{suffix}"
        number = 2
        while os.path.lexists(path):
            path = folder / f"{stem}-{number}{suffix}"
            number += 1
        return self.inside(path)

    def files(self) -> Iterator[Path]:
        """All files, but for hidden ones and links that lead outside."""
        for count, (parent, folders, names) in enumerate(os.walk(self.folder)):
            if count >= _MOST_FOLDERS:
                return
            folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in _SKIPPED_FOLDERS)
            for name in sorted(names):
                path = Path(parent, name)
                leads_out = path.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(self.folder)
                if not name.startswith(".") and not leads_out:
                    yield path


def slug(title: str, fallback: str) -> str:
    """A title as a file name that every system takes."""
    plain = unicodedata.normalize("NFKC", title).lower()
    return re.sub(r"[^\w]+", "-", plain).strip("-_")[:60] or fallback
