import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from exerfront.design import open_campaign, run
from exerfront.design.archive.database import Archive
from exerfront.design.archive.jobs import SolveJob
from exerfront.design.archive.records import Evaluation, JobResult
from exerfront.design.workers.pool import Workers
from exerfront.dispatch.model.operation import SolverError
from support import exerfront, skip_for_want_of_pygmo

if sys.platform == "win32":
    pytest.skip("these tests send POSIX signals", allow_module_level=True)


@pytest.mark.parametrize(("study", "kills"), [("month.yaml", 20), ("pathway.yaml", 8)])
def test_killed_at_random_moments(study, kills, tmp_path, same):
    skip_for_want_of_pygmo()
    here = Path(__file__).parent
    script = [sys.executable, here / "kill_often.py", here.parent / study, tmp_path, str(kills)]
    done = subprocess.run(script, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    killed = open_campaign(tmp_path / "killed")
    undisturbed = open_campaign(tmp_path / "undisturbed")
    same(killed, undisturbed)
    assert killed.periods.equals(undisturbed.periods)
    assert killed.stored_ids == undisturbed.stored_ids


def test_two_workers_give_the_same_as_none(screened, month_file, tmp_path, same):
    same(run(month_file, tmp_path, workers=2), screened)


def test_a_dead_and_a_hung_worker_are_replaced(heating, heated, tmp_path):
    def troubled(result):
        for name, trouble in (("died", lambda: os.kill(os.getpid(), signal.SIGKILL)), ("hung", signal.pause)):
            if result.sizes["boiler"] < 10 and not (tmp_path / name).exists():
                (tmp_path / name).touch()
                trouble()
        return 0

    study = heating({"kpis": {"nothing": {}}})
    campaign = run(study, tmp_path, workers=1, kpis={"nothing": troubled}, time_limit=1)
    assert (tmp_path / "died").exists()
    assert (tmp_path / "hung").exists()
    assert campaign.designs[heated.designs.columns].equals(heated.designs)


class Deadly:
    """A pool whose worker dies of certain designs."""

    size = 1

    def __init__(self, deadly):
        self.deadly, self.tried = deadly, []

    def submit(self, job, reply):
        self.tried.append(job.ids)
        reply("died" if self.deadly & set(job.ids) else JobResult([Evaluation(n, "full", "feasible") for n in job.ids]))

    def attend(self):
        pass


def test_a_design_that_kills_every_worker_fails_alone():
    workers = Workers(pool := Deadly({2}))
    workers.submit(7, SolveJob(1, [1, 2, 3], [[0.0]] * 3))
    outcomes = workers.answers(1)[7].outcomes
    assert [outcome.status for outcome in outcomes] == ["feasible", "failed", "feasible"]
    assert "died" in outcomes[1].failure
    assert sum(2 in ids for ids in pool.tried) == 5


def test_workers_that_all_die_end_the_run_and_not_the_designs():
    workers = Workers(Deadly(set(range(100))))
    for number in range(30):
        workers.submit(number, SolveJob(1, [number], [[0.0]]))
    with pytest.raises(SolverError, match="No worker answers"):
        workers.answers(1)


@pytest.mark.parametrize("pages", [3, 17, 19])
def test_a_full_disk_loses_nothing(heating, heated, tmp_path, monkeypatch, same, pages):
    opened = Archive.__init__

    def on_a_small_disk(self, *arguments, **options):
        opened(self, *arguments, **options)
        self.db.execute(f"PRAGMA max_page_count = {pages}")

    with monkeypatch.context() as patch:
        patch.setattr(Archive, "__init__", on_a_small_disk)
        with pytest.raises(OSError, match=r"disk is full.*same command"):
            run(heating(), tmp_path, workers=0)
    same(run(heating(), tmp_path, workers=0), heated)


def start(study, folder):
    """A long run, once it has evaluated some designs."""
    skip_for_want_of_pygmo()
    command = ["run", study, "--out", folder, "--evaluations", "1000000", "--workers", "1"]
    process = subprocess.Popen(
        [sys.executable, "-m", "exerfront.cli", *command],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    )
    for line in process.stderr:
        assert "\x1b" not in line
        if "searching" in line:
            return process
    raise AssertionError("the run ended")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_signals_leave_a_campaign_to_go_on_with_and_no_process(heating_file, tmp_path, stop):
    with start(heating_file, tmp_path) as process:
        try:
            children = psutil.Process(process.pid).children()
            assert open_campaign(tmp_path).info["state"] == "running"
            # Ctrl-C reaches the workers too.
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
            last_words = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    if stop != signal.SIGKILL:
        assert process.returncode == 128 + stop
        assert last_words.splitlines()[-1].startswith("Stopped.")
        assert "Traceback" not in last_words
    for _ in range(300):
        if not (alive := [child for child in children if is_alive(child)]):
            break
        time.sleep(0.1)
    assert not alive
    info = open_campaign(tmp_path).info
    assert info["state"] == "interrupted"
    assert run(heating_file, tmp_path, workers=0, evaluations=info["evaluations"] + 40).info["state"] == "finished"


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_the_commands(heating_file, tmp_path):
    done = exerfront("run", heating_file, "--workers", 0, "--evaluations", 20, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Compromise" in done.stdout
    written = {file.name for file in (tmp_path / "runs/campaigns/heating").iterdir()}
    assert written >= {"archive.sqlite", "front.csv", "report.html"}
    status = json.loads(exerfront("status", heating_file, "--json", cwd=tmp_path).stdout)
    assert (status["state"], status["evaluations"]) == ("finished", 20)

    (tmp_path / "cold.yaml").write_text(heating_file.read_text().replace("profile: 10", "profile: 100"))
    assert exerfront("run", "cold.yaml", "--workers", 0, "--evaluations", 10, cwd=tmp_path).returncode == 3
