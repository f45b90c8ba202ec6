"""What Windows and macOS ask for, as far as it shows on any system."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest
from packaging.requirements import Requirement
from ruamel.yaml import YAML

from exerfront.design import open_campaign, run
from exerfront.design.archive.database import sqlite_uri
from exerfront.study import InputError
from exerfront.study.saving import write_file
from support import ROOT

STUDY = ROOT / "tests" / "released" / "study.yaml"
OLD_CAMPAIGN = ROOT / "tests" / "design" / "archive" / "format-1"
REQUIREMENTS = [
    Requirement(line)
    for line in tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
]
# All commands share one process, whose imports take longer than they do.
WITHOUT_PYGMO = """
import json, sys
sys.modules["pygmo"] = None
from exerfront.cli import main
codes = {}
for line in sys.argv[1:]:
    try:
        sys.argv[1:] = line.split()
        main()
    except SystemExit as end:
        codes[line] = end.code
print(json.dumps(codes))
"""


def test_only_campaigns_need_pygmo_and_no_command_needs_utf_8(tmp_path):
    text = STUDY.read_text(encoding="utf-8")
    (tmp_path / "study.yaml").write_text(text + "\nunits: {currency: zł}\n", encoding="utf-8")
    shutil.copytree(OLD_CAMPAIGN, tmp_path / "old")
    others = [
        "check study.yaml",
        "evaluate study.yaml --size boiler=12 --size heat_pump=6",
        "optimise study.yaml --minimise cost",
        "compare study.yaml --workers 1",
        "sweep study.yaml --vary components.mains.price=0.04,0.08 --workers 1",
        "status old",
        "report old",
    ]
    strict = ["-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    done = subprocess.run(
        [sys.executable, *strict, "-c", WITHOUT_PYGMO, *others, "run study.yaml"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1]) == dict.fromkeys(others, 0) | {"run study.yaml": 2}, done.stderr
    assert "conda install -c conda-forge pygmo" in done.stderr.splitlines()[-1]
    assert not (tmp_path / "runs").exists()
    assert (tmp_path / "old" / "report.html").is_file()
    assert r"z\u0142/a" in done.stdout
    warned = map(Path, re.findall(r"^(.+):\d+: EncodingWarning", done.stderr, re.MULTILINE))
    assert not [file for file in warned if "site-packages" not in file.parts and file.is_relative_to(ROOT)]


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [("linux", "x86_64", True), ("linux", "aarch64", True), ("win32", "AMD64", False), ("darwin", "arm64", False)],
)
def test_pip_is_asked_for_pygmo_only_where_it_has_a_wheel(system, machine, has_wheel):
    (marker,) = (found.marker for found in REQUIREMENTS if found.name == "pygmo")
    assert marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel


def test_the_conda_environment_asks_for_the_same_pygmo():
    (versions,) = (found.specifier for found in REQUIREMENTS if found.name == "pygmo")
    assert f"pygmo{versions}" in YAML().load(ROOT / "environment.yml")["dependencies"]


def test_sqlite_opens_the_address_of_a_network_share(tmp_path):
    assert sqlite_uri(PureWindowsPath(r"C:\a b\c").as_uri(), "ro") == "file:///C:/a%20b/c?mode=ro"
    assert sqlite_uri(PureWindowsPath(r"\\server\share\c").as_uri(), "ro") == "file:////server/share/c?mode=ro"
    if os.name == "posix":  # which reads //tmp/c as /tmp/c, so the first folder can stand for a host
        with closing(sqlite3.connect(sqlite_uri(f"file:/{tmp_path}/c", "rwc"), uri=True)) as database:
            database.execute("CREATE TABLE t (x)")
        assert (tmp_path / "c").is_file()


def test_a_file_that_another_program_holds_is_kept_and_named(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    (held := tmp_path / "tables.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(InputError, match=r"tables\.xlsx cannot be written: Access is denied\. Close it"):
        write_file(held, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]

    with pytest.raises(OSError, match=r"front\.csv cannot be written: Access is denied\. Close it"):
        run(STUDY, tmp_path / "campaign", workers=0, evaluations=8, population=8, optima=0, polish=False)
    assert open_campaign(tmp_path / "campaign").info["state"] == "finished"
