import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

from exerfront.design import open_campaign, run
from exerfront.design.archive import lock
from exerfront.study import InputError, load_study


@pytest.fixture
def folder(heated, tmp_path):
    return shutil.copytree(heated.folder, tmp_path / "old")


def test_a_changed_study_is_named_and_can_start_from_the_old_front(heating, heated, folder, same):
    dearer = heating({"components.gas_grid.price": 0.06})
    with pytest.raises(InputError, match=r"components\.gas_grid\.price: was 0\.05, is 0\.06\n.*--start-from"):
        run(dearer, folder, workers=0)
    same(open_campaign(folder), heated)
    guesses = run(dearer, folder.with_name("new"), workers=0, start_from=folder, evaluations=30).designs
    guesses = guesses.query("origin == 'guess'")["size.heat_pump"]
    assert set(heated.best["size.heat_pump"]) <= set(guesses) <= set(heated.front["size.heat_pump"])


def test_a_changed_data_file_is_named(heating_file, tmp_path):
    study = tmp_path / "study.yaml"
    text = heating_file.read_text().replace("profile: 10", "profile: load")
    study.write_text(text + "series: {load: {file: load.csv, column: heat}}\n")
    (tmp_path / "load.csv").write_text("time,heat\n2021-01-01 00:00,10\n2021-01-01 01:00,9\n")
    run(study, tmp_path, workers=0, evaluations=8)
    (tmp_path / "load.csv").write_text("time,heat\n2021-01-01 00:00,10\n2021-01-01 01:00,8\n")
    with pytest.raises(InputError, match=r"series\.load: differs in 1 of 2 steps, first at 2021-01-01 01:00: was 9"):
        run(study, tmp_path, workers=0)


def test_a_changed_function_is_named(heating, tmp_path):
    def first(result):
        return 1

    def second(result):
        return 2

    study = heating({"kpis": {"own": {}}})
    run(study, tmp_path, workers=0, evaluations=8, kpis={"own": first})
    with pytest.raises(InputError, match=r"kpis\.own: its function has changed"):
        run(study, tmp_path, workers=0, kpis={"own": second})


@pytest.mark.parametrize("polish", [True, False], ids=["stored operations", "operated again"])
@pytest.mark.parametrize("file", ["heating_file", "month_file"])
def test_a_changed_constant_of_a_function_is_named(file, polish, request, tmp_path):
    constants = {"factor": 1}

    def own(result):
        return constants["factor"] * result.kpis["cost"]

    def stop(now):
        if now.evaluations and not polish:
            raise KeyboardInterrupt

    study = load_study(request.getfixturevalue(file), overrides={"kpis": {"own": {}}})
    settings = {"workers": 0, "evaluations": 20, "optima": 0, "verify": 2, "polish": True, "kpis": {"own": own}}
    with suppress(KeyboardInterrupt):
        run(study, tmp_path, progress=stop, **settings)
    assert bool(open_campaign(tmp_path).stored_ids) == polish
    constants["factor"] = 1.01
    with pytest.raises(InputError, match=r"kpis\.own: was [\d.]+ for design \d+, is .*\n.*--start-from"):
        run(study, tmp_path, **settings)
    constants["factor"] = 1
    assert run(study, tmp_path, **settings).info["state"] == "finished"


def test_a_seed_is_remembered_and_a_new_title_is_no_change(heating, tmp_path):
    run(heating(), tmp_path, workers=0, evaluations=8, seed=7)
    with pytest.raises(InputError, match=r"search\.seed: was 7, is 8"):
        run(heating(), tmp_path, workers=0, seed=8)
    again = run(heating({"name": "Renamed"}), tmp_path, workers=0, evaluations=12)
    assert (again.info["seed"], again.study.name, again.info["evaluations"]) == (7, "Renamed", 12)


def test_a_second_run_is_refused_and_a_stale_lock_is_not_in_the_way(heating, folder):
    states = []

    def meanwhile(_):
        if not states:
            states.append(open_campaign(folder).info["state"])
            with pytest.raises(InputError, match="a campaign is running here"):
                run(heating(), folder, workers=0)

    (folder / "run.lock").write_text("left behind")
    run(heating(), folder, workers=0, evaluations=90, progress=meanwhile)
    assert states == ["running"]


def test_the_lock_outlasts_a_copy_of_the_folder(folder, tmp_path):
    """Only another process can tell: SQLite remembers a lock that the system has dropped."""
    probe = "import filelock, sys; filelock.FileLock(sys.argv[1], timeout=0).acquire()"
    with lock.locked(folder):
        copy = shutil.copytree(folder, tmp_path / "copy")
        other = subprocess.run([sys.executable, "-c", probe, folder / "run.flock"], capture_output=True, text=True)
        assert "Timeout" in other.stderr
        (folder / "run.lock").unlink()
        assert lock.is_running(folder)
        assert not lock.is_running(copy)
    assert not lock.is_running(folder)


def test_a_lock_of_release_0_1_0_is_respected(heating, folder):
    with closing(sqlite3.connect(folder / "run.lock", isolation_level=None)) as theirs:
        theirs.execute("BEGIN EXCLUSIVE")
        assert lock.is_running(folder)
        with pytest.raises(InputError, match="a campaign is running here"):
            run(heating(), folder, workers=0)


@pytest.mark.parametrize(
    ("damage", "message"),
    [("PRAGMA user_version = 4", "format 4.*Upgrade"), ("PRAGMA application_id = 0", "no archive")],
)
def test_a_newer_or_foreign_archive_is_refused_untouched(heating, folder, damage, message):
    with closing(sqlite3.connect(folder / "archive.sqlite")) as database:
        database.execute(damage)
    before = (folder / "archive.sqlite").read_bytes()
    for use in (open_campaign, lambda folder: run(heating(), folder, workers=0)):
        with pytest.raises(InputError, match=message):
            use(folder)
    assert (folder / "archive.sqlite").read_bytes() == before


def test_what_is_no_archive(heating, folder, tmp_path):
    with pytest.raises(InputError, match="there is no campaign here"):
        open_campaign(tmp_path / "nowhere")
    with pytest.raises(InputError, match="cannot be written"):
        run(heating(), folder / "front.csv", workers=0)
    (folder / "archive.sqlite").write_text("not a database " * 100)
    with pytest.raises(InputError, match="cannot be read"):
        open_campaign(folder)


def test_names_never_become_sql(heating_file, tmp_path):
    name = "b'); DROP TABLE designs --"
    (tmp_path / "study.yaml").write_text(heating_file.read_text().replace("  boiler:", f'  "{name}":'))
    assert f"size.{name}" in run(load_study(tmp_path), tmp_path, workers=0, evaluations=8).front


def test_an_archive_of_format_1_opens_and_goes_on(tmp_path):
    """The fixture was written by version 0.1.0, and interrupted. It must never be made anew."""
    shutil.copytree(Path(__file__).with_name("format-1"), tmp_path, dirs_exist_ok=True)
    old = open_campaign(tmp_path)
    assert (old.info["format"], old.info["state"], old.study.name) == (1, "interrupted", "Month")
    assert len(old.designs) == old.info["evaluations"] > 250
    assert all(len(table) for table in (old.front, old.best, old.supply, old.history, old.screening_error))
    assert old.result(old.front.index[0]).kpis["cost"] == pytest.approx(old.front["cost"].iloc[0], rel=0.005)
    assert run(old.study, tmp_path, workers=0, evaluations=520).info["evaluations"] == 520
