"""A write that fails keeps the old file, names it, and loses no result."""

import errno
import json
import os
import tempfile

import pytest

from exerfront.cli import main
from exerfront.study.saving import write_file, write_files
from support import ROOT

STUDY = str(ROOT / "tests" / "design" / "batch" / "heating.yaml")
SWEEP = ["sweep", STUDY, "--vary", "components.mains.price=0.05,0.15", "--design", "as_is", "--json"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")


@pytest.fixture
def full(tmp_path, monkeypatch):
    """A folder on a disk that fills up: drafts of names with `full` in them cannot be flushed."""
    folder, flush = tmp_path / "out", os.fsync
    folder.mkdir()

    def fsync(descriptor):
        if any(os.path.samestat(os.fstat(descriptor), draft.stat()) for draft in folder.glob(".*full*")):
            raise OSError(errno.ENOSPC, "No space left on device")
        flush(descriptor)

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return folder


def fails(arguments, file, capsys):
    file.write_text("old")
    with pytest.raises(SystemExit) as ended:
        main([*arguments, str(file)])
    printed = capsys.readouterr()
    assert ended.value.code == 1
    assert f"{file} cannot be written: No space left on device. The old file is as it was." in printed.err
    assert file.read_text() == "old"
    assert not list(file.parent.glob(".*"))
    return printed


def test_a_sweep_shows_its_results_and_keeps_its_table_elsewhere(full, capsys):
    printed = fails([*SWEEP, "--out"], full / "full.csv", capsys)
    assert [case["cost"] for case in json.loads(printed.out)["cases"]] == pytest.approx([4380, 13140])
    (kept,) = full.parent.glob("exerfront-*/full.csv")
    assert str(kept) in printed.err
    assert len(kept.read_text().splitlines()) == 3


def test_a_model_file_is_not_cut_short(full, capsys):
    fails(["evaluate", STUDY, "--size", "boiler=10", "--model"], full / "full.mps", capsys)


def test_a_failed_report_does_not_keep_the_tables_from_being_written(full, capsys):
    tables = full / "tables.xlsx"
    fails(["optimise", STUDY, "--minimise", "cost", "--tables", str(tables), "--report"], full / "full.html", capsys)
    assert tables.stat().st_size


def test_files_that_belong_together_are_replaced_together(tmp_path):
    first = write_file(tmp_path / "first.csv", "old")
    with pytest.raises(OSError, match="cannot be written"):
        write_files({first: "new", tmp_path / ("long" * 100) / "second.csv": "new"})
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@posix_only
def test_a_link_is_followed_and_permissions_stay(tmp_path):
    target = write_file(tmp_path / "target.csv", "old")
    target.chmod(0o600)
    (link := tmp_path / "link.csv").symlink_to(target)
    write_file(link, "new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o600)


@posix_only
def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_file(pipe, "rows")
    assert (os.read(reader, 10), pipe.is_fifo()) == (b"rows", True)
    os.close(reader)
