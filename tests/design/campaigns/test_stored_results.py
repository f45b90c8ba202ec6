import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from exerfront.design import evaluate, open_campaign, run
from exerfront.design.archive.database import Archive
from exerfront.dispatch import SolverError
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.study import InputError

RELEASED = Path(__file__).parents[2] / "released"


def forbid_solving(monkeypatch):
    monkeypatch.setattr(Dispatcher, "operate_design", lambda *_, **__: pytest.fail("a design was solved"))


def test_published_designs_come_without_solving(screened, monkeypatch):
    campaign = open_campaign(screened.folder)
    row = campaign.front.iloc[-1]
    sizes = {name: row[f"size.{name}"] for name in campaign.study.design_variables}
    solved = evaluate(campaign.study, sizes, co2_price=row["co2_price"], exergy_price=row["exergy_price"])
    forbid_solving(monkeypatch)
    assert set(campaign.front.index) <= set(campaign.stored_ids)
    for number, published in campaign.front.iterrows():
        result = campaign.result(number)
        assert result.kpis.to_dict() == pytest.approx(published[result.kpis.index].to_dict(), rel=1e-12)
        assert result.gap == published["gap"]
    assert result.flows.equals(solved.flows)
    assert result.contents.equals(solved.contents)


@pytest.mark.parametrize("name", ["0.1.0/interrupted", "0.2.0/finished", "0.2.0/finished-scenarios"])
def test_a_design_of_an_older_archive_is_operated_once(name, tmp_path, monkeypatch):
    shutil.copy(RELEASED / name / "archive.sqlite", tmp_path)
    old = open_campaign(tmp_path)
    number = old.front.index[0]
    assert old.stored_ids == []
    first = old.result(number)
    baseline = old.baseline_result()
    forbid_solving(monkeypatch)
    again = open_campaign(tmp_path)
    assert again.stored_ids == [number]
    assert again.result(number).to_dict() == first.to_dict()
    assert baseline is None or again.baseline_result().to_dict() == baseline.to_dict()
    assert again.info["format"] == old.info["format"], "its own release must still open it"


def test_an_archive_that_cannot_be_written_still_gives_results(tmp_path, monkeypatch):
    shutil.copy(RELEASED / "0.2.0" / "finished" / "archive.sqlite", tmp_path)
    opened = Archive.__init__

    def read_only(self, *arguments, **options):
        opened(self, *arguments, **options)
        self.db.execute("PRAGMA query_only = ON")

    monkeypatch.setattr(Archive, "__init__", read_only)
    campaign = open_campaign(tmp_path)
    assert campaign.result(campaign.front.index[0]).kpis["cost"] == pytest.approx(campaign.front["cost"].iloc[0], 0.005)
    assert campaign.stored_ids == []


def test_going_on_marks_an_older_archive_with_the_new_format(tmp_path):
    shutil.copy(RELEASED.parent / "design" / "archive" / "format-1" / "archive.sqlite", tmp_path)
    run(open_campaign(tmp_path).study, tmp_path, workers=0, evaluations=1, verify=2)
    with closing(sqlite3.connect(tmp_path / "archive.sqlite")) as database:
        assert database.execute("PRAGMA user_version").fetchall() == [(3,)]
        assert database.execute("SELECT value FROM meta WHERE key = 'first_format'").fetchall() == [("1",)]
    assert open_campaign(tmp_path).stored_ids


def test_a_campaign_that_was_replaced_stores_nothing_in_its_successor(heating, heated, tmp_path):
    folder = shutil.copytree(heated.folder, tmp_path / "campaign")
    with closing(Archive(folder, write=True)) as archive:
        archive.put("started", "2021-01-01T00:00:00+00:00")
    replaced = open_campaign(folder)
    shutil.rmtree(folder)
    successor = run(heating({"components.radiators.profile": 5}), folder, workers=0, evaluations=16)
    number = successor.best.loc["cost", "id"]
    with pytest.raises(InputError, match="Open it again"):
        replaced.result(number)
    assert successor.result(number).kpis["cost"] == pytest.approx(successor.best.loc["cost", "cost"])


def test_figures_are_attached_to_a_design(heated, tmp_path):
    campaign = open_campaign(shutil.copytree(heated.folder, tmp_path / "copy"))
    campaign.attach("replay", 3, {"cost": 1.5})
    assert open_campaign(campaign.folder).attached("replay") == {3: {"cost": 1.5}}
    assert campaign.attached("other") == {}


@pytest.fixture
def slow_designs(monkeypatch):
    """Each solve takes a minute on a clock of the test's own."""
    now = [time.time()]
    operate = Dispatcher.operate

    def slow(*arguments):
        now[0] += 60
        return operate(*arguments)

    monkeypatch.setattr(Dispatcher, "operate", slow)
    monkeypatch.setattr("exerfront.design.archive.records.time", type("Clock", (), {"time": lambda: now[0]}))


def test_the_time_limit_holds_within_a_generation_and_loses_nothing(heating, heated, tmp_path, slow_designs):
    """Three minutes and half as much again allow four solves, and the fifth comes too late."""
    cut = run(heating(), tmp_path, workers=0, minutes=3)
    assert (cut.info["state"], cut.info["ended"], cut.info["evaluations"]) == ("finished", "time", 4)
    assert len(cut.designs) == 4
    assert not cut.front.empty
    whole = run(heating(), tmp_path, workers=0)
    assert whole.designs.equals(heated.designs)


def test_the_time_limit_holds_while_polishing(month_file, tmp_path, slow_designs):
    settings = {"workers": 0, "evaluations": 40, "optima": 0, "verify": 12}
    cut = run(month_file, tmp_path, minutes=5, **settings)
    assert (cut.info["ended"], cut.info["evaluations"], cut.info["tolerances"]) == ("time", 40, None)
    assert 0 < cut.info["verified"] <= 7
    whole = run(month_file, tmp_path, **settings)
    assert whole.info["verified"] > 7
    assert whole.info["tolerances"]


def test_a_run_that_verifies_nothing_in_time_says_so(heating, tmp_path, slow_designs):
    with pytest.raises(SolverError, match=r"time was up.*same command"):
        run(heating(), tmp_path, workers=0, minutes=0.1)
