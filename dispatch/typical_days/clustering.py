"""Typical days: which days of the year stand for the others, and the series on them.

Days are grouped by tsam's hierarchical clustering. The days of the highest demand stay out of the clusters, as they
size the plant. Each cluster is represented by its members' duration curve, which keeps peaks better than a mean does.
"""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...study import Study
from ...study.core.components import Demand
from ...study.core.values import Array
from ..model.parameters import Design
from .features import clustering_features

_DAYS_PER_TYPICAL_DAY = 3
"""The least that a horizon must have. With fewer, screening saves less than verification costs."""


@dataclass(frozen=True)
class TypicalDays:
    order: tuple[int, ...]
    """For each day of the horizon, the number of its typical day."""
    days: tuple[int, ...]
    """For each typical day, the day of the horizon that is most like it."""


def select_days(study: Study, count: int = 12, extra: Iterable[int] = ()) -> TypicalDays | None:
    """`count` clusters, the extreme days, and the `extra` days. None where typical days would gain little."""
    time = study.spec.time
    per_day = 24 / time.step_hours
    fewest_days = _DAYS_PER_TYPICAL_DAY * (count + 2)  # there are mostly two extreme days or more
    if per_day < 2 or not per_day.is_integer() or time.steps < fewest_days * per_day:
        return None
    horizon = int(time.steps // per_day)
    if time.steps % per_day:
        return None
    own = sorted({*_extreme_days(study, horizon), *(day for day in extra if 0 <= day < horizon)})
    others = np.setdiff1d(np.arange(horizon), own)
    if len(others) < count:
        return None
    labels, centres = _cluster(study, others, count)
    order = np.empty(horizon, int)
    order[others], order[own] = labels, len(centres) + np.arange(len(own))
    return TypicalDays(tuple(order.tolist()), (*others[centres].tolist(), *own))


def with_days(days: TypicalDays, extra: Iterable[int]) -> TypicalDays:
    """Takes days out of their clusters. The clusters stay, so that earlier screened values remain comparable."""
    order, taken_from = list(days.order), list(days.days)
    for day in extra:
        if order.count(order[day]) > 1:
            order[day] = len(taken_from)
            taken_from.append(day)
    return TypicalDays(tuple(order), tuple(taken_from))


def _extreme_days(study: Study, horizon: int) -> Iterator[int]:
    """For each carrier, the days of the highest demand and of the most energy."""
    design, demands = Design.of(study, {}), {}
    for part in study.spec.components.values():
        if isinstance(part, Demand):
            carrier = study.spec.buses[part.bus].carrier
            demands[carrier] = demands.get(carrier, np.zeros(design.steps)) + design.demand(part)
    for demand in demands.values():
        if np.ptp(demand) > 0:
            by_day = demand.reshape(horizon, -1)
            yield from (int(by_day.max(axis=1).argmax()), int(by_day.sum(axis=1).argmax()))


def _cluster(study: Study, days: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Each day's cluster, and each cluster's medoid, as positions in `days`."""
    import tsam

    hours = study.spec.time.step_hours
    features = clustering_features(study, round(24 / hours))
    table = pd.DataFrame({f"{at}": by_day[days].ravel() for at, by_day in enumerate(features)})
    spans = {name: float(np.ptp(table[name])) for name in table}
    if not (table := table.loc[:, [span > 0 for span in spans.values()]]).size:
        return np.zeros(len(days), int), np.zeros(1, int)
    table.index = pd.date_range("2000", periods=len(table), freq=pd.Timedelta(hours=hours))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        clustering = tsam.aggregate(
            table,
            count,
            temporal_resolution=hours,
            weights={name: max(spans[name] / max(spans.values()), 1e-4) for name in table},  # tsam scales each to 1
            preserve_column_means=False,
        ).clustering
    return np.array(clustering.cluster_assignments), np.array(clustering.cluster_centers)


def typical_series(study: Study, days: TypicalDays) -> tuple[dict[str, Array], Array]:
    """The series on the typical days, and the yearly hours that each of their steps stands for."""
    order = np.array(days.order)
    counts = np.bincount(order, minlength=len(days.days))
    series = {name: _represent(values.reshape(len(order), -1), order, days) for name, values in study.arrays.items()}
    return series, np.repeat(counts * study.yearly_hours[0], study.spec.time.steps // len(order))


def _represent(by_day: Array, order: np.ndarray, days: TypicalDays) -> Array:
    """Each typical day has the mean duration curve of its members, in the order of the real day most like them.

    A mean is milder than its members, and a search would exploit that. So the steps then keep their rank, and take
    their values from the duration curve of all the days that they stand for.
    """
    counts = np.bincount(order)
    typical = np.empty((len(counts), by_day.shape[1]))
    for number, day in enumerate(days.days):
        members = by_day[order == number]
        typical[number, np.lexsort((members.mean(axis=0), by_day[day]))] = np.sort(members, axis=1).mean(axis=0)
    values = typical.ravel()
    weights = np.repeat(counts, by_day.shape[1])
    shared = np.flatnonzero(weights > 1)
    if len(shared):
        ranked = shared[np.argsort(values[shared], kind="stable")]
        starts = np.cumsum(weights[ranked]) - weights[ranked]
        values[ranked] = np.add.reduceat(np.sort(by_day[counts[order] > 1], axis=None), starts) / weights[ranked]
    return values
