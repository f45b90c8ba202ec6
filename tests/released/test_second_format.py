"""Campaigns that 0.2.0 finished, or that Ctrl-C stopped, open whole and go on.

Their `tables` are what 0.2.0 read from them. No later version may make these files anew.
"""

import json
import runpy
import shutil
from pathlib import Path

import pytest
from released.archives import assert_table_holds, rows, within

from exerfront.design import open_campaign, run
from exerfront.kpis import place_totals

RELEASE = Path(__file__).parent / "0.2.0"
KPIS = {"peak_import": runpy.run_path(str(RELEASE / "studies" / "own_kpis.py"))["peak_import"]}
ARCHIVES = ("finished", "interrupted", "finished-scenarios", "interrupted-scenarios")
FINISHED = ARCHIVES[::2]
INTERRUPTED = ARCHIVES[1::2]


def copy_of(name, parent):
    return shutil.copytree(RELEASE / name, parent / name)


def resume(folder, **settings):
    study = "uncertain-month.yaml" if folder.name.endswith("scenarios") else "month.yaml"
    return run(RELEASE / "studies" / study, folder, workers=0, kpis=KPIS, **settings)


def assert_the_cheapest_design_is_as_published(campaign):
    cheapest = campaign.best.loc["cost"]
    result = campaign.result(cheapest["id"], KPIS)
    for kpi in ("cost", "npv"):
        assert result.kpis[kpi] == pytest.approx(cheapest[kpi], rel=0.005)


def test_the_archives_were_stopped_with_work_of_every_kind_under_way():
    found = set()
    for name in INTERRUPTED:
        assert rows(RELEASE / name, "PRAGMA user_version") == [(2,)]
        for text, answer in rows(RELEASE / name, "SELECT job, answer FROM jobs"):
            job = json.loads(text)
            found.add((job["kind"], bool(job["ids"]), bool(answer)))
    assert found == {
        ("screen", True, False),
        ("verify", True, True),
        ("optimum", False, True),
        ("polish", True, False),
        ("polish", True, True),
        ("polish", False, True),
    }


@pytest.mark.parametrize("name", ARCHIVES)
def test_each_table_reads_as_it_did(name, tmp_path):
    folder = copy_of(name, tmp_path)
    campaign = open_campaign(folder)
    for file in sorted((folder / "tables").glob("*.csv")):
        table = getattr(campaign, file.stem)
        if file.stem == "supply":
            table = table.set_axis(table.columns.map(".".join), axis=1)
        assert_table_holds(table, file)
    assert within(json.loads((folder / "tables" / "info.json").read_text()), campaign.info)
    assert (folder / "archive.sqlite").read_bytes() == (RELEASE / name / "archive.sqlite").read_bytes()


@pytest.mark.parametrize("name", FINISHED)
def test_the_archive_alone_gives_its_results(name, tmp_path):
    assert_the_cheapest_design_is_as_published(open_campaign(copy_of(name, tmp_path)))


def test_the_stored_study_keeps_its_places(tmp_path):
    campaign = open_campaign(copy_of("finished", tmp_path))
    assert "school" in place_totals(campaign.result(campaign.front.index[0])).index


@pytest.mark.parametrize("name", FINISHED)
def test_the_same_command_leaves_a_finished_front_as_it_is(name, tmp_path):
    folder = copy_of(name, tmp_path)
    assert_table_holds(resume(folder).front, folder / "tables" / "front.csv")


@pytest.mark.parametrize("name", ARCHIVES)
def test_going_on_loses_nothing(name, tmp_path):
    folder = copy_of(name, tmp_path)
    evaluations = 80 if name in FINISHED else 60
    campaign = resume(folder, evaluations=evaluations)
    assert (campaign.info["state"], campaign.info["evaluations"]) == ("finished", evaluations)
    assert "failed" not in set(campaign.designs["status"])
    assert "moead" in set(campaign.designs["origin"])
    query = "SELECT id FROM outcomes WHERE fidelity = 'full' ORDER BY id"
    verified = [number for (number,) in rows(RELEASE / name, query)]
    columns = ["cost", "cexc", "npv", "peak_import", "size.pv", "fidelity", "status"]
    assert_table_holds(campaign.designs, folder / "tables" / "designs.csv", verified, columns)
    assert_the_cheapest_design_is_as_published(campaign)
