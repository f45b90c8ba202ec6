"""Slack: columns that let a balance or a limit be missed at a penalty, so that infeasibility has a size."""

import math

from ...study.core.components import Converter, Demand, Export, Import, Renewable
from ...study.core.spec import Spec
from ...study.core.values import Numbers
from ..model.objective import Objective
from ..model.parameters import Design
from ..model.variables import Quantity, flows_of
from .stencil import Column, Lagged, Stencil

PENALTY = 300.0
"""What missing energy costs, as a multiple of the dearest usual rate. Solvers raise it where that is too little."""
_QUOTA_WEIGHT = 0.1  # no plant makes more than ten units of heat from one that is missing elsewhere
_ABOVE_OUTLIERS = 3.0  # slack must be dearer than a shortage that the study prices itself


def bus_slack(spec: Spec) -> dict[Quantity, float]:
    """Slack for each bus on which something may have to flow, with the weight of its penalty."""
    weights: dict[Quantity, float] = {}
    needless = set()
    for name, part in spec.components.items():
        for flow in flows_of(name, part):
            slack = Quantity("short" if flow.kind == "in" else "surplus", flow.bus, flow.bus)
            if isinstance(part, Demand) or (isinstance(part, Renewable) and not part.curtailable):
                weights[slack] = 1.0
            elif isinstance(part, Converter) and part.min_load != 0:
                weights.setdefault(slack, 10.0)  # only rounding needs it, so a real shortfall is never blamed on it
            elif isinstance(part, Import | Export) and part.max_power is None and _free_to_trade(spec, part):
                needless.add(Quantity("short" if flow.kind == "out" else "surplus", flow.bus, flow.bus))
    return {slack: weight for slack, weight in weights.items() if slack not in needless}


def _free_to_trade(spec: Spec, part: Import | Export) -> bool:
    return getattr(part, "max_energy", None) is None and not spec.either_or


def add_slack(
    stencil: Stencil, design: Design, objective: Objective, buses: dict[Quantity, float], everywhere: bool = False
) -> None:
    """`everywhere` adds it to the study's constraints per step as well, to find the one that cannot be kept."""
    per_energy = _energy_penalty(objective)
    per_step = step_penalty(design, objective)
    for slack, weight in buses.items():
        attach_slack(stencil, f"buses.{slack.bus}", slack, weight * per_step)
    for key, row in stencil.rows.items():
        if row.yearly:
            weight = _yearly_weight(design.study.spec, key)
            if row.lower != -math.inf:
                attach_slack(stencil, key, Quantity("under", key), weight * per_energy)
            if row.upper != math.inf:
                attach_slack(stencil, key, Quantity("over", key), weight * per_energy)
        elif everywhere and key.startswith("constraints."):
            attach_slack(stencil, key, Quantity("short", key), 10 * per_step)
            attach_slack(stencil, key, Quantity("surplus", key), 10 * per_step)


def step_penalty(design: Design, objective: Objective) -> Numbers:
    """What a unit of power that is missing in one step costs: more than any way to supply it."""
    peaks = sum(float(rate) for quantity, rate in objective.rates.items() if quantity.kind == "peak")
    return _energy_penalty(objective) * design.yearly_hours + 2 * peaks


def _energy_penalty(objective: Objective) -> float:
    return max(PENALTY * objective.per_hour, _ABOVE_OUTLIERS * objective.dearest_per_hour)


def attach_slack(stencil: Stencil, key: str, slack: Quantity, cost: Numbers) -> None:
    row, sign = stencil.rows[key], 1.0 if slack.kind in ("short", "under") else -1.0
    if slack.bus:  # pyomo chooses the sign of a balance
        flow, factor = next(iter(row.terms.items()))
        sign *= float(factor) * (1.0 if flow.quantity.kind in ("out", "short") else -1.0)
    row.terms[Lagged(slack)] = sign
    stencil.columns[slack] = Column(cost=cost)


def _yearly_weight(spec: Spec, key: str) -> float:
    """Dearer than the balances: where a supply is used up, users want to hear of the bus that goes short.

    A quota is cheaper. Leaving heat unserved, or making too much, would help it too, and must not get the blame.
    """
    name = key.removeprefix("constraints.").partition("[")[0]
    if name not in spec.annotations.get("quotas", {}):
        return 10.0
    factors = [abs(term.factor) for term in spec.constraints[name].terms if isinstance(term.factor, float)]
    return _QUOTA_WEIGHT / max([1.0, *factors])
