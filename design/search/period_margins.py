"""Keeps the search away from a pathway's limits by as much as screening has been seen to err there.

A search presses designs against each limit, so an error of a per cent would have verification refute most of them. The
archive holds a design's screened KPIs for the whole pathway only, so the margins go to the workers with each job.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...study import Study
from ...study.core.kpi_table import SHARE_KPIS
from ..archive.records import Evaluation

_SAFETY = 1.2  # times the largest error that has refuted a design
_MOST_OF_LIMIT = 0.2  # so that a limit of 0, or a share of 1, can still be met


class PeriodLimit(NamedTuple):
    """One side of a limit in one period."""

    year: int
    kpi: str
    sign: int
    """1 for a max, and -1 for a min."""
    bound: float

    def excess(self, value: float) -> float:
        return self.sign * (value - self.bound)


def period_limits(study: Study) -> list[PeriodLimit]:
    """In the order of `Evaluation.period_excess`, and of the margins."""
    pathway = study.spec.pathway
    if pathway is None:
        return []
    limits = []
    for year in pathway.periods:
        for kpi, limit in pathway.limits_in(year).items():
            sides = ((1, limit.max), (-1, limit.min))
            limits += [PeriodLimit(year, kpi, sign, bound) for sign, bound in sides if bound is not None]
    return limits


def widened(study: Study, margins: Sequence[float], outcomes: Sequence[Evaluation]) -> list[float]:
    """The margins, after these outcomes of one job. Empty while no design has broken a limit that screening kept."""
    limits = period_limits(study)
    wider = list(margins) or [0.0] * len(limits)
    screened = {outcome.id: outcome.period_excess for outcome in outcomes if outcome.fidelity == "screened"}
    for outcome in outcomes:
        if outcome.fidelity != "full" or outcome.status == "feasible" or not screened.get(outcome.id):
            continue
        for at, excess in enumerate(outcome.period_excess):
            if excess > 0:
                error = excess - screened[outcome.id][at]
                wider[at] = max(wider[at], min(_SAFETY * error, _widest(limits[at])))
    return wider if any(wider) else []


def _widest(limit: PeriodLimit) -> float:
    is_least_share = limit.kpi in SHARE_KPIS and limit.sign < 0
    return _MOST_OF_LIMIT * (1 - limit.bound if is_least_share else abs(limit.bound))
