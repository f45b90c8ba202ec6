"""What a command spares at its start is still there when it is wanted."""

import subprocess
import sys

from support import CASES

EVALUATE_THEN_USE_SCIPY = """
import gc, sys
from exerfront.cli import main
try:
    main()
except SystemExit as end:
    assert not end.code
assert gc.isenabled()
assert not {"scipy.stats", "scipy.ndimage", "scipy.optimize"} & set(sys.modules)
import scipy
from scipy.integrate import trapezoid
assert scipy.stats.norm.cdf(0) == 0.5 and trapezoid([0, 2]) == 1
"""


def test_evaluate_imports_no_statistics_and_leaves_scipy_whole():
    command = [sys.executable, "-c", EVALUATE_THEN_USE_SCIPY, "evaluate", CASES / "exergy-merit-order.yaml"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0, done.stderr
    assert "Proven gap" in done.stdout
