"""Batch commands end as a campaign does."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from exerfront.design.batch.parameter_sweep import sweep

PRICES = {"components.mains.price": [0.05, 0.15]}
OWN_KPI = "kpis: {own: {direction: min}}\n"
# Waits inside C, as HiGHS does, where Python runs no handler of a signal.
ENDLESS = """
import hashlib, sys

def own(result):
    print("busy", file=sys.stderr, flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)
"""


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize(
    ("command", "workers", "stop"),
    [("sweep", 2, "SIGKILL"), ("stress", 2, "SIGINT"), ("sensitivity", 1, "SIGINT")],
)
def test_a_signal_ends_the_command_and_its_workers(study, command, workers, stop):
    study.write_text(study.read_text() + OWN_KPI)
    (kpis := study.with_name("kpis.py")).write_text(ENDLESS)
    arguments = [sys.executable, "-m", "exerfront.cli", command, study, "--kpis", kpis, "--workers", str(workers)]
    with subprocess.Popen(
        arguments,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    ) as process:
        try:
            assert any("busy" in line for line in process.stderr)
            children = psutil.Process(process.pid).children()
            assert len(children) >= workers or workers == 1
            (os.killpg if stop == "SIGINT" else os.kill)(process.pid, getattr(signal, stop))
            last_words = process.communicate(timeout=60)[1]  # returns once no worker holds the pipe
            for _ in range(100):
                if all(map(has_ended, children)):
                    break
                time.sleep(0.1)
            assert all(map(has_ended, children))
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    if stop == "SIGINT":
        assert (process.returncode, last_words.replace("busy\n", "")) == (130, "Stopped. No file was changed.\n")


def test_a_case_that_kills_its_worker_fails_alone(study):
    study.write_text(study.read_text() + OWN_KPI)
    kpis = {"own": lambda result: os._exit(1) if result.kpis["cost"] > 5000 else 1.0}
    table = sweep(study, PRICES, design="as_is", kpis=kpis, workers=2)
    assert table["status"].to_list() == ["feasible", "failed"]
    assert "died" in table["note"][1]
    assert not [child for child in psutil.Process().children() if "LokyProcess" in " ".join(child.cmdline())]
