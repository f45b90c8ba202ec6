"""Layouts in combination. For a longer run, set EXERFRONT_DIALECTS to the number of seeds."""

import os
import runpy
from pathlib import Path

import pytest
from pytest import approx

from exerfront.study.core.timeline import Time
from exerfront.study.core.units import Units
from exerfront.study.series.inquiry import open_questions

DIALECTS = runpy.run_path(str(Path(__file__).with_name("dialects.py")))
SEEDS = range(int(os.environ.get("EXERFRONT_DIALECTS", 40)))


def attempt(folder, dialect, keys):
    """The series, if it loads, and all that is said."""
    (folder / "data.csv").write_bytes(dialect.content)
    errors, warnings, reading = open_questions(folder, {"file": "data.csv", **keys}, Time(**dialect.study), Units())
    return reading and reading.values.tolist(), [*errors, *warnings]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_series_in_any_layout_reads_back_the_same(tmp_path, seed):
    dialect = DIALECTS["draw"](2 * 10**6 + seed)
    values, said = attempt(tmp_path, dialect, dialect.true)
    assert values == approx(dialect.values), said


@pytest.mark.parametrize("seed", SEEDS)
def test_a_layout_gives_the_true_series_or_names_the_cause(tmp_path, seed):
    dialect = DIALECTS["draw"](seed)
    keys = dialect.needed | {key: dialect.true[key] for key in ("unit", "where", "year") if key in dialect.true}
    values, said = attempt(tmp_path, dialect, keys)
    assert DIALECTS["advised"](said, dialect.true) or values == approx(dialect.values), said


@pytest.mark.parametrize("seed", SEEDS)
def test_following_the_advice_ends_with_the_true_series(tmp_path, seed):
    dialect = DIALECTS["draw"](10**6 + seed)
    keys = dict(dialect.needed)
    while (found := attempt(tmp_path, dialect, keys))[1]:
        advice = DIALECTS["advised"](found[1], dialect.true)
        assert advice.keys() - keys.keys(), f"no new advice for {keys}: {found[1]}"
        keys |= advice
    assert found[0] == approx(dialect.values)
