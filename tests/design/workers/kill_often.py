"""Runs a campaign undisturbed, and again with SIGKILL at random moments. Forking spares each start its imports."""

import os
import random
import signal
import sys
import time
from pathlib import Path

from exerfront.design import run

study, folder = sys.argv[1], Path(sys.argv[2])
kills = int(sys.argv[3])
settings = {"workers": 0, "islands": 2}
steps = []
run(study, folder / "undisturbed", progress=steps.append, **settings)

chance = random.Random(1)
for _ in range(kills):
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            run(study, folder / "killed", progress=lambda _, pipe=writing: os.write(pipe, b"."), **settings)
        finally:
            os._exit(1)
    os.close(writing)
    for _ in range(chance.randint(0, 10 * len(steps) // (7 * kills))):
        os.read(reading, 1)
    time.sleep(chance.uniform(0, 0.02))
    os.kill(child, signal.SIGKILL)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL, "it ended before it was killed"
    os.close(reading)

left = []
run(study, folder / "killed", progress=left.append, **settings)
assert 0 < len(left) < 0.7 * len(steps), "the killed runs should have kept their work"
