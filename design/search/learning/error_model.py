"""Learns screening's error from verified designs, so that the search cannot go on exploiting it.

For each KPI a kernel ridge regression of the error on the sizes and the screened KPIs. Its width and damping are chosen
by leave-one-out error, and no correction at all is among the choices. That error needs no refit: with G the inverse of
the damped kernel matrix, it is (G y)[i] / G[i, i] for sample i.
"""

import numpy as np

from ....study import Study
from ....study.core.kpi_table import SHARE_KPIS
from ....study.core.values import Array
from ..space import sizes_of

MOST_SAMPLES = 400  # the latest verified designs. A fit takes the cube of their number
FEWEST_SAMPLES = 8  # with fewer, leaving one out says little
_WIDTHS = (0.5, 1.0, 2.0)  # of the mean distance between designs
_DAMPINGS = (0.01, 0.05, 0.3)


class ErrorModel:
    def __init__(self, study: Study, points: Array, screened: Array, true: Array) -> None:
        """One verified design a row."""
        self._largest = np.array([size.max or 1.0 for size in study.design_variables.values()])
        self._shares = np.isin(list(study.kpis), SHARE_KPIS)
        self._steering = np.isin(list(study.kpis), [*study.spec.objectives, *study.spec.limits])
        self._fits: dict[int, tuple[float, Array]] = {}
        if len(points) < FEWEST_SAMPLES:
            return
        self._spans = np.maximum(np.ptp(screened[:, self._steering], axis=0), 1e-9)
        self._known = self._features(points, screened)
        distances = self._distances(self._known)
        errors = (true - screened) / self._room(screened)
        errors[:, ~np.isfinite(errors).all(axis=0)] = 0.0
        self._seen = errors.min(axis=0, initial=0.0), errors.max(axis=0, initial=0.0)
        least = (errors**2).sum(axis=0)
        for width in np.square(_WIDTHS) * (distances.mean() or 1.0):
            for damping in _DAMPINGS:
                inverse = np.linalg.inv(_kernel(distances, width) + damping * np.eye(len(points)))
                weights = inverse @ errors
                left_out = ((weights / np.diag(inverse)[:, None]) ** 2).sum(axis=0)
                self._fits |= {int(kpi): (width, weights[:, kpi]) for kpi in np.flatnonzero(left_out < least)}
                least = np.minimum(least, left_out)

    def __call__(self, points: Array, screened: Array) -> Array:
        """The KPIs to expect at full resolution."""
        if not self._fits or not len(points):
            return screened
        distances, errors = self._distances(self._features(points, screened)), np.zeros_like(screened)
        kernels = {width: _kernel(distances, width) for width in {width for width, _ in self._fits.values()}}
        for kpi, (width, weights) in self._fits.items():
            errors[:, kpi] = (kernels[width] * weights).sum(axis=1)
        expected = screened + np.clip(errors, *self._seen) * self._room(screened)
        return np.where(self._shares, np.clip(expected, 0, 1), expected)

    def _features(self, points: Array, screened: Array) -> Array:
        """Prices act through the KPIs alone, so that a price that changes nothing cannot win a correction."""
        return np.hstack([sizes_of(points) / self._largest, screened[:, self._steering] / self._spans])

    def _distances(self, features: Array) -> Array:
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(features, self._known, "sqeuclidean"), float)

    def _room(self, screened: Array) -> Array:
        """A share near the whole has little room for error."""
        return np.where(self._shares, 0.05 + np.sqrt(np.clip(1 - screened, 0, 1)), 1.0)


def _kernel(squared_distances: Array, squared_width: float) -> Array:
    return np.exp(-squared_distances / squared_width)
