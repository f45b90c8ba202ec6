"""Unit commitment: the rules that tie a converter's steps to each other.

The inequalities are the tight ones of the literature, whose LP relaxation is close to whole. Knueven, Ostrowski and
Watson compare them (On mixed-integer programming formulations for the unit commitment problem, 2020).
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ....study.core.components import Converter
from ....study.core.values import Numbers
from ..parameters import Design, at
from ..variables import Quantity

if TYPE_CHECKING:
    from ..solph_system import SolphModel


def add_starts(model: "SolphModel", label: str, part: Converter, exact: bool) -> None:
    """The turn on and off inequalities of Rajan and Takriti (2005), for U steps up and D steps down.

        start          start[t] >= on[t] - on[t-1]
        min_up_time    sum of start over the last U steps <= on[t]
        min_down_time  sum of start over the last D steps <= 1 - on[t-D]

    With U = D = 1, the last two only forbid a start that did not happen. That is needed where `exact` is asked for.
    """
    time, steps = model.study.spec.time, model.steps
    up, down = (max(time.steps_in(hours), 1) for hours in (part.min_up_time, part.min_down_time))
    on, start = model.variables[Quantity("on", label)], model.add_variable(Quantity("start", label), upper=1)

    def was_on(t: int, back: int) -> Any:
        inside = at(model.looks_back(back), t)
        return inside * on[(t - back) % steps] + (1 - inside) * float(part.initially_on)

    def started(t: int, span: int) -> Any:
        return sum(at(model.looks_back(back), t) * start[(t - back) % steps] for back in range(span))

    model.add_rows(f"components.{label}.start", lambda t: start[t] >= on[t] - was_on(t, 1))
    if up > 1 or exact:
        model.add_rows(f"components.{label}.min_up_time", lambda t: started(t, up) <= on[t])
    if down > 1 or exact:
        model.add_rows(f"components.{label}.min_down_time", lambda t: started(t, down) <= 1 - was_on(t, down))


def add_ramp(model: "SolphModel", name: str, part: Converter, sized: Quantity, size: Any) -> None:
    """With the load x, the size S, and the share R by which the load may change into step t:

        x[t] - x[t-1] <= S R, and likewise downwards.

    With a minimum load m, a start or a stop may jump by the larger of R and m. The two-period inequalities of
    Damci-Kurt, Kucukyavuz, Rajan and Atamturk (2016) say so, with stop[t] = start[t] - on[t] + on[t-1]:

        x[t] - x[t-1] <= S ((m + R) on[t] - m on[t-1] - min(m, R) start[t])
        x[t-1] - x[t] <= S ((m + R) on[t-1] - m on[t] - min(m, R) stop[t])
    """
    if model.steps == 1:
        return
    flow, follows = model.variables[sized], model.looks_back(1)
    on, start = (model.variables.get(Quantity(kind, sized.name), []) for kind in ("on", "start"))
    share = model.read(lambda design: ramp_share(design, name, part))
    least = model.value(part.min_load, name)
    overlap = model.read(lambda design: np.minimum(design.value(part.min_load, name), ramp_share(design, name, part)))

    def change(t: int, higher: int, lower: int) -> Any:
        allowed = at(share, t)
        if on:
            switches = start[t] if higher == t else start[t] - on[t] + on[t - 1]
            allowed = (least + allowed) * on[higher] - least * on[lower] - at(overlap, t) * switches
        return at(follows, t) * (flow[higher] - flow[lower] - size * allowed) <= 0

    model.add_rows(f"components.{sized.name}.ramp_up", lambda t: change(t, t, t - 1))
    model.add_rows(f"components.{sized.name}.ramp_down", lambda t: change(t, t - 1, t))


def ramp_share(design: Design, name: str, part: Converter) -> Numbers:
    """By what share of the size the load may change into each step. More than all that is available never binds."""
    assert part.ramp is not None
    share = design.value(part.ramp, name) * design.study.spec.time.step_hours
    return np.minimum(share, np.maximum(np.max(design.availability(name)), 1.0))
