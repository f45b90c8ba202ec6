"""What days are compared by: each series as the power that it can move, so that a small plant counts for little."""

import numpy as np

from ...study import Study
from ...study.core.components import Demand, Renewable
from ...study.core.inspection import mentions
from ...study.core.values import Array
from ..model.parameters import Design

_WEIGHT_OF_OTHER_SERIES = 0.3
"""What prices, efficiencies and the like weigh together in clustering, as a share of the mean demand. They change what
a flow costs, but move less energy than demands and yields do."""
_WEIGHT_OF_DAILY_COURSE = 0.5
"""What a day's course weighs beside its mean. Storages even out the course, but not the energy."""
_TWIN_CORRELATION = 0.85
"""Series that correlate above this, such as the yields of several roofs, count as one larger series."""


def clustering_features(study: Study, per_day: int) -> list[Array]:
    """Each has a row for every day."""
    flows, demand = _flows(study)
    others = _other_series(study)
    series = _with_twins(flows, _TWIN_CORRELATION) + [
        _WEIGHT_OF_OTHER_SERIES * demand * values / np.sqrt(len(others) * np.mean(values**2)) for values in others
    ]
    by_day = [values.reshape(-1, per_day) for values in series]
    course = _WEIGHT_OF_DAILY_COURSE
    return [course * days + (1 - course) * days.mean(axis=1, keepdims=True) for days in by_day]


def _flows(study: Study) -> tuple[list[Array], float]:
    """Demands and yields that vary, and the mean of all demand. No yield counts for more than that."""
    design = Design.of(study, {name: size.max for name, size in study.design_variables.items()})
    parts, steps = study.spec.components.items(), np.ones(design.steps)
    flows = [steps * design.demand(part) for _, part in parts if isinstance(part, Demand)]
    demand = float(sum(flow.mean() for flow in flows)) or 1.0
    for name, part in parts:
        if isinstance(part, Renewable):
            yielded = steps * design.value(part.profile, name) * design.capacity(name)
            flows.append(yielded / max(yielded.mean() / demand, 1.0))
    return [flow for flow in flows if np.ptp(flow) > 0], demand


def _other_series(study: Study) -> list[Array]:
    names = dict.fromkeys(
        name
        for part in study.spec.components.values()
        for name in mentions(part, skip=("bus", "type", "profile"))
        if isinstance(name, str) and name in study.arrays
    )
    return [study.arrays[name] for name in names if np.ptp(study.arrays[name]) > 0]


def _with_twins(flows: list[Array], correlation: float) -> list[Array]:
    """Flows that move together, such as the yields of several roofs, weigh as much as their sum would."""
    if not flows:
        return []
    spreads = np.std(flows, axis=1)
    together = (np.atleast_2d(np.corrcoef(flows)) > correlation) @ spreads
    return [flow * np.sqrt(total / own) for flow, own, total in zip(flows, spreads, together, strict=True)]
