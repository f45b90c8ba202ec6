"""Finds a study by path or by name, and copies a bundled one for editing."""

import os
from importlib.resources import files
from pathlib import Path

from ..core.errors import InputError, unknown
from ..saving import write_files

_NAMES = ("study.yaml", "study.yml")


def bundled_studies() -> dict[str, Path]:
    """Each bundled study's file, by name."""
    folder = Path(str(files("exerfront.runs")))
    return {file.parent.name: file for file in sorted(folder.glob("*/study.yaml"))}


def find_study(source: str | Path) -> Path:
    """A file, a folder's study.yaml, or a bundled study, in this order."""
    path = Path(os.path.expanduser(source))
    if os.path.isfile(path):
        return path
    if found := next((path / name for name in _NAMES if os.path.isfile(path / name)), None):
        return found
    bundled = bundled_studies()
    if str(source) in bundled:
        return bundled[str(source)]
    if os.path.isdir(path):
        raise InputError(f"the folder '{source}' holds no study.yaml. Name the study's file.")
    near = [str(file) for file in path.parent.glob("*.y*ml")] if os.path.isdir(path.parent) else []
    raise InputError(unknown("study", source, [*bundled, *sorted(near)]))


def copy_study(name: str, folder: Path) -> Path:
    """Returns the copy's study file. Nothing is written if any file would be overwritten."""
    bundled = bundled_studies()
    if name not in bundled:
        raise InputError(unknown("bundled study", name, bundled))
    origin = bundled[name].parent
    copies = {file: folder / file.relative_to(origin) for file in (bundled[name], *origin.glob("data/*.csv"))}
    if taken := next((copy for copy in copies.values() if os.path.lexists(copy)), None):
        raise InputError(f"'{taken}' exists already, and is left as it is. Name another folder.")
    write_files({copy: file.read_bytes() for file, copy in copies.items()})
    return folder / "study.yaml"
