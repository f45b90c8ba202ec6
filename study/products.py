from pathlib import Path

from .values import Array, Regression


def read_points(regression: Regression, folder: Path) -> tuple[Array, Array]:
    raise NotImplementedError
