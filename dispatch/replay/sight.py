"""What a control may know of the series: forecasts within its window, and the mean day of each month beyond it."""

import math
from collections.abc import Mapping

import numpy as np

from ...study import Study
from ...study.core.spec import YESTERDAY
from ...study.core.values import Array

_MINUTES_PER_DAY = 24 * 60


def mean_days(study: Study) -> dict[str, Array]:
    """Each series, with every step replaced by the mean of its month at its time of day."""
    index = study.index.to_series().dt
    slot = (index.month * _MINUTES_PER_DAY + index.hour * 60 + index.minute).to_numpy() * 60 + index.second.to_numpy()
    _, group, counts = np.unique(slot, return_inverse=True, return_counts=True)
    firsts = np.cumsum(counts) - counts
    means = {}
    for name, values in study.arrays.items():
        # Summing in sorted order keeps even the last digit from depending on the order of the days.
        ordered = values[np.lexsort((values, group))]
        mean = np.add.reduceat(ordered, firsts) / counts
        means[name] = np.clip(mean, ordered[firsts], ordered[firsts + counts - 1])[group]
    return means


class Sight:
    """The series as a plan sees them."""

    def __init__(self, study: Study, means: Mapping[str, Array]) -> None:
        self._true = study.arrays
        self._means = means
        self._forecasts = study.spec.replay.forecasts
        self._day = max(round(24 / study.spec.time.step_hours), 1)

    def series(self, first: int, now: int, stop: int) -> dict[str, Array]:
        """From the step `first` up to `stop`, as they look at the start of the step `now`. The past is known."""
        seen = {name: values[first:stop] for name, values in self._true.items()}
        for name, source in self._forecasts.items():
            ahead = self._yesterday(name, now, stop) if source == YESTERDAY else self._true[source][now:stop]
            seen[name] = np.concatenate([self._true[name][first:now], ahead])
        return seen

    def _yesterday(self, name: str, now: int, stop: int) -> Array:
        """The last 24 hours, repeated. Where they lie before the horizon, the month's mean day stands in."""
        last_day = np.arange(now - self._day, now)
        source = np.tile(last_day, math.ceil((stop - now) / self._day))[: stop - now]
        return np.where(source >= 0, self._true[name][np.maximum(source, 0)], self._means[name][now:stop])
