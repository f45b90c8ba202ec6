"""A campaign that 0.1.0 began, and that SIGTERM stopped, opens whole and goes on.

Its `tables` are what 0.1.0 read from it. No later version may make these files anew.
"""

import json
import runpy
import shutil
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest
from released.archives import assert_table_holds, rows, within
from released.surface import printed

from exerfront.design import open_campaign, run

STORED = Path(__file__).parent / "0.1.0" / "interrupted"
KPIS = {"peak_import": runpy.run_path(str(STORED / "own_kpis.py"))["peak_import"]}


def assert_holds(table, name, **parts):
    assert_table_holds(table, STORED / "tables" / f"{name}.csv", **parts)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORED, tmp_path / "campaign")


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    folder = shutil.copytree(STORED, tmp_path_factory.mktemp("resumed") / "campaign")
    with chdir(folder):
        printed("run study.yaml --kpis own_kpis.py --out . --workers 0")
    return open_campaign(folder)


def test_the_archive_was_stopped_with_work_of_every_kind_under_way():
    jobs = [(json.loads(job), answer) for job, answer in rows(STORED, "SELECT job, answer FROM jobs")]
    assert rows(STORED, "PRAGMA user_version") == [(1,)]
    assert {(job["kind"], bool(answer)) for job, answer in jobs} == {
        ("screen", False),
        ("verify", False),
        ("verify", True),
    }
    assert all(job["extra_days"] and any(job["bases"]) for job, _ in jobs)
    assert rows(STORED, "SELECT id FROM bases")


@pytest.mark.parametrize("name", ["front", "best", "designs", "supply", "history", "screening_error"])
def test_each_table_reads_as_it_did(folder, name):
    table = getattr(open_campaign(folder), name)
    assert_holds(table.set_axis(table.columns.map(".".join), axis=1) if name == "supply" else table, name)
    assert (folder / "archive.sqlite").read_bytes() == (STORED / "archive.sqlite").read_bytes()


def test_the_archive_alone_gives_the_state_the_study_and_the_results(tmp_path):
    shutil.copy(STORED / "archive.sqlite", tmp_path)
    campaign = open_campaign(tmp_path)
    assert within(json.loads((STORED / "tables" / "info.json").read_text()), campaign.info)
    assert campaign.study.series["load"].tolist() == pd.read_csv(STORED / "series.csv")["heat"].tolist()
    cheapest = campaign.best.loc["cost"]
    assert campaign.result(cheapest["id"], KPIS).kpis["cost"] == pytest.approx(cheapest["cost"], rel=0.005)


def test_the_same_command_takes_it_to_its_end(resumed):
    assert (resumed.info["state"], resumed.info["evaluations"]) == ("finished", 160)
    assert list(resumed.designs.index) == list(range(1, 161))
    assert "failed" not in set(resumed.designs["status"])
    assert list(pd.read_csv(resumed.folder / "front.csv")["id"]) == list(resumed.front.index)
    cheapest = resumed.best.loc["cost"]
    assert resumed.result(cheapest["id"], KPIS).kpis["cost"] == pytest.approx(cheapest["cost"], rel=0.005)


def test_going_on_loses_nothing(resumed):
    designs = resumed.designs
    verified = [number for (number,) in rows(STORED, "SELECT id FROM outcomes WHERE fidelity = 'full' ORDER BY id")]
    assert_holds(designs, "designs", ids=verified, columns=["cost", "cexc", "peak_import", "fidelity", "status"])
    points = designs[["size.heat_pump", "size.pv", "size.battery", "co2_price", "exergy_price"]]
    assert list(points.itertuples(name=None)) == rows(STORED, "SELECT id, x0, x1, x2, x3, x4 FROM designs ORDER BY id")
    jobs = [json.loads(job) for (job,) in rows(STORED, "SELECT job FROM jobs")]
    under_way = [job["ids"][0] for job in jobs if job["kind"] == "verify"]
    assert set(designs.loc[under_way, "fidelity"]) == {"full"}


def test_the_search_breeds_on_from_the_stored_population(folder):
    campaign = run(folder / "study.yaml", folder, workers=0, evaluations=190, kpis=KPIS)
    new = campaign.designs.loc[161:]
    assert len(new) == 30
    assert "moead" in set(new["origin"])
    assert "failed" not in set(new["status"])
