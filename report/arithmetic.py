"""The arithmetic of the views: RadViz and regression lines."""

import numpy as np

from ..study.values import Array


def anchors(count: int) -> Array:
    """Evenly around the unit circle, clockwise from the top."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.sin(angles), np.cos(angles)])


def radviz(achieved: Array) -> Array:
    """Where springs to the anchors, as stiff as the achievements, hold each design. With no pull it is the centre."""
    pull = achieved.sum(axis=1, keepdims=True)
    return achieved @ anchors(achieved.shape[1]) / np.where(pull > 0, pull, 1.0)


def regression(x: Array, y: Array) -> tuple[float, float, float] | None:
    """The slope and intercept by least squares, and Pearson's r. None where x or y does not vary."""
    if len(x) < 3 or not (np.ptp(x) > 0 and np.ptp(y) > 0):
        return None
    (xx, xy), (_, yy) = np.cov(x, y)
    return float(xy / xx), float(y.mean() - xy / xx * x.mean()), float(xy / np.sqrt(xx * yy))
