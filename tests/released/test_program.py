"""A program written against 0.2.0 gives what it gave then. Later releases may add columns and keys."""

import json
import runpy
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "0.2.0"
PARTS = {part.__name__: part for part in runpy.run_path(str(RELEASE / "program.py"))["PARTS"]}
OBSERVED = json.loads((RELEASE / "program.json").read_text())


def assert_same(then, now, place):
    if isinstance(then, dict):
        for key, value in then.items():
            assert_same(value, now[key], f"{place}: {key}")
    elif isinstance(then, list) and all(isinstance(label, str) for label in then):
        assert not set(then) - set(now), place
    elif isinstance(then, list):
        for stored, found in zip(then, now, strict=True):
            assert_same(stored, found, place)
    else:
        assert now == pytest.approx(then, rel=1e-5, abs=1e-6), place


@pytest.mark.parametrize("part", OBSERVED)
def test_a_part_of_the_program_gives_the_same(part, tmp_path):
    with chdir(shutil.copytree(RELEASE / "studies", tmp_path / "studies")):
        assert_same(OBSERVED[part], PARTS[part](), part)
