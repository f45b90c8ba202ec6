"""Helpers that tests of all layers share."""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from ruamel.yaml import YAML

from exerfront.study import load_study

ROOT = Path(__file__).parent.parent
CASES = Path(__file__).parent / "cases"


def study_of(steps=2, step="1h", **sections):
    """A study from its sections, loaded as a file is."""
    text = io.StringIO()
    YAML().dump({"format": 1, "time": {"start": "2021-01-01", "steps": steps, "step": step}, **sections}, text)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "study.yaml"
        file.write_text(text.getvalue())
        return load_study(file)


def exerfront(*arguments, cwd=None, timeout=600):
    """Runs the command in a process of its own."""
    command = [sys.executable, "-m", "exerfront.cli", *map(str, arguments)]
    environment = {**os.environ, "NO_COLOR": "1"}
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=timeout, env=environment)
