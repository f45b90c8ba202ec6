"""Says what an infeasible design misses: where, when and how much."""

from collections.abc import Mapping

import numpy as np

from ..study.values import Array
from .design import Design
from .operation import Shortfall
from .quantities import Quantity
from .stencil import FEASIBILITY


def shortfalls_in(design: Design, values: Mapping[Quantity, Array]) -> list[Shortfall]:
    """One for each slack that a solution uses."""
    slack = {q: np.where(amounts > FEASIBILITY, amounts, 0.0) for q, amounts in values.items() if q.is_slack}
    return [
        bus_shortfall(design, quantity, amounts) if quantity.per_step else _yearly_shortfall(quantity, amounts)
        for quantity, amounts in slack.items()
        if amounts.any()
    ]


def unexplained() -> Shortfall:
    message = "No feasible operation: the study's constraints and either-or rules contradict each other. Loosen one."
    return Shortfall("", message, 1.0)


def bus_shortfall(design: Design, slack: Quantity, power: Array) -> Shortfall:
    study, units, energy = design.study, design.study.spec.units, design.yearly(power)
    first, count = int(np.flatnonzero(power)[0]), np.count_nonzero(power)
    days: tuple[int, ...] = ()
    when = "on a typical day"
    if design.arrays is study.arrays:
        when = f"at {study.index[first]:%Y-%m-%d %H:%M}"
        by_day = np.bincount((np.arange(design.steps) * study.spec.time.step_hours // 24).astype(int), power)
        days = tuple(np.argsort(-by_day, kind="stable")[: np.count_nonzero(by_day)].tolist())
    if count > 1:
        when += f", the first of {count} such steps"
    if not slack.bus:
        message = f"{slack.name} is missed by {power[first]:.4g} {when}. Loosen it, or change the sizes."
    elif slack.kind == "short":
        message = f"the bus '{slack.bus}' is {power[first]:.4g} {units.power} short {when}. Add or enlarge a supply."
    else:
        message = f"the bus '{slack.bus}' has {power[first]:.4g} {units.power} too much {when}. Add an export for it."
    return Shortfall(slack.bus or slack.name.partition(".")[2], f"No feasible operation: {message}", energy, days)


def _yearly_shortfall(slack: Quantity, amounts: Array) -> Shortfall:
    missed, side = float(amounts[0]), "below its minimum" if slack.kind == "under" else "above its maximum"
    message = f"No feasible operation: {slack.name} ends the year {missed:.6g} {side}. Loosen it, or change the sizes."
    return Shortfall(slack.name.partition(".")[2], message, missed)
