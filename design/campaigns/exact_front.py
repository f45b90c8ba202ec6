"""How far a campaign's front is from the exact one, which a linear study has."""

from contextlib import suppress

import numpy as np

from ...dispatch.model.operation import LINEAR_KPIS, InfeasibleError, SolverError
from ...study.core.kpi_table import LIMITABLE_KPIS
from ...study.core.values import Array
from ..archive.database import Archive
from ..optimum import EXACT_GAP, is_quickly_exact
from ..search.pareto import frame_of, minimised, non_dominated, spread
from .results import Campaign

_POINTS = 7


def exact_points(campaign: Campaign, count: int) -> Array:
    """Minimised objectives of optima: the ends, and `count` more with limits on all objectives but one."""
    from ..optimum import optimise

    study, objectives = campaign.study, campaign.objectives
    linear = [kpi for kpi in objectives if kpi in LINEAR_KPIS]
    others, found = [kpi for kpi in objectives if kpi != linear[0]], []

    def add(kpi: str, limits: dict[str, float]) -> None:
        with suppress(InfeasibleError, SolverError):
            kpis = optimise(
                study, kpi, limits=limits, gap=EXACT_GAP, time_limit=campaign.info["settings"]["time_limit"]
            ).kpis
            found.append(kpis.reindex(list(study.kpis)).to_numpy())

    for kpi in linear:
        add(kpi, {})
    rows = np.vstack([campaign.front[list(study.kpis)].to_numpy(), *found])
    levels = rows[:, [list(study.kpis).index(kpi) for kpi in others]]
    if len(others) == 1:
        levels = np.linspace(levels.min(), levels.max(), count + 2)[1:-1, None]
    else:
        levels = levels[spread(minimised(study, rows), count, np.zeros(len(rows), bool))]
    for level in np.unique(levels, axis=0).tolist():
        add(linear[0], dict(zip(others, level, strict=True)))
    return minimised(study, np.array(found))


def distance(front: Array, exact: Array) -> float:
    """The share of each objective's range by which the front has to improve to match every exact point."""
    both = np.vstack([front, exact])
    _, span = frame_of(both[non_dominated(both)])
    return max(0.0, *(float(((front - point) / span).max(axis=1).min()) for point in exact))


def record_distance(archive: Archive, campaign: Campaign) -> None:
    study, info = campaign.study, campaign.info
    if len(study.cases) > 1:  # each exact point would cost as much as all cases together
        return
    if info["settings"]["minutes"]:
        return
    if not {*study.spec.objectives, *study.spec.limits} <= set(LIMITABLE_KPIS):  # `optimise` could not hold them
        return
    if not info["settings"]["optima"] or info["distance_from_exact"] is not None or not is_quickly_exact(study):
        return
    if len(exact := exact_points(campaign, _POINTS)):
        front = minimised(study, campaign.front[list(study.kpis)].to_numpy())
        with archive.transaction():
            archive.put("exact", {"evaluations": info["evaluations"], "distance": distance(front, exact)})
