"""How far a campaign's front is from the exact one, which a linear study has."""

from contextlib import suppress

import numpy as np

from ..dispatch.inspection import curves_of
from ..dispatch.operation import LINEAR_KPIS, InfeasibleError, SolverError
from ..study import Study
from ..study.components import Converter
from ..study.values import Array
from .archive import Archive
from .campaign import Campaign
from .pareto import frame_of, minimised, non_dominated, spread

_QUICK = 1000  # steps up to which exact optima cost a campaign little
_POINTS = 7
EXACT_GAP = 1e-4


def is_linear(study: Study) -> bool:
    """No curves, minimum loads, discrete sizes or own KPIs, so that `optimise` gives points of the true front."""
    spec = study.spec
    return (
        not curves_of([spec.components, spec.variables, spec.constraints])
        and not any(isinstance(part, Converter) and part.min_load != 0 for part in spec.components.values())
        and not any(size.choices or size.smallest > size.min for size in study.design_variables.values())
        and spec.kpis.keys().isdisjoint([*spec.objectives, *spec.limits])
        and not set(spec.objectives).isdisjoint(LINEAR_KPIS)
    )


def is_quickly_exact(study: Study) -> bool:
    return bool(study.design_variables) and study.spec.time.steps <= _QUICK and is_linear(study)


def exact_points(campaign: Campaign, count: int) -> Array:
    """Minimised objectives of optima: the ends, and `count` more with limits on all objectives but one."""
    from .optimum import optimise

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
    if not info["settings"]["optima"] or info["distance_from_exact"] is not None or not is_quickly_exact(study):
        return
    if len(exact := exact_points(campaign, _POINTS)):
        front = minimised(study, campaign.front[list(study.kpis)].to_numpy())
        with archive.transaction():
            archive.put("exact", {"evaluations": info["evaluations"], "distance": distance(front, exact)})
