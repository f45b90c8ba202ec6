"""Keeps the start of a command short. Only for a process that is ours, and before it has threads."""

import gc
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

_ALLOCATIONS = 100_000  # between two looks for garbage
_UNUSED_BY_PYOMO = ("scipy.stats", "scipy.integrate", "scipy.spatial")


@contextmanager
def importing() -> Iterator[None]:
    """What imports create lives to the end, so looking for garbage among it would waste a fifth of a short run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_ALLOCATIONS)
        gc.enable()


def import_model_builder() -> None:
    """Where it finds SciPy, Pyomo imports parts of it in case they are wanted, which takes longer than a small solve.

    Empty modules stand in for those meanwhile. SciPy imports the true ones when they are first used.
    """
    stand_ins = {name: ModuleType(name) for name in _UNUSED_BY_PYOMO if name not in sys.modules}
    importlib.import_module("scipy")
    sys.modules.update(stand_ins)
    try:
        importlib.import_module("pyomo.common.dependencies")
    finally:
        for name in stand_ins:
            del sys.modules[name]
    importlib.import_module("..dispatch.dispatcher", __package__)
