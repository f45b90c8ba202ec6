"""From a solver's numbers to an Operation."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ...study import InputError
from ...study.core.values import Array
from .components.registry import component_models
from .flow_bounds import flow_limits
from .operation import UNBOUNDED, InfeasibleError, Operation, Steering
from .parameters import Design
from .variables import Quantity, exclusions

_NOISE = 1e-9
_TOLERANCE = 1e-6
_WIDENING = 1e3


class AssumedBoundReached(InputError):
    """A flow that the study does not limit pays as far as it was allowed to go."""


def relative_gap(objective: float, bound: float) -> float:
    """What the solver's tolerance explains is no gap. It shrinks with a small objective that is not itself noise."""
    excess, size = objective - bound, abs(objective)
    tolerated = _TOLERANCE * (size if _TOLERANCE < size < 1 else 1.0)
    return 0.0 if excess <= _NOISE * size + tolerated else excess / max(size, _NOISE)


def operation_of(design: Design, steering: Steering, solved: Mapping[Quantity, Array], gap: float | None) -> Operation:
    """Keeps what users see, clears the solver's noise, and fills in what is not built."""
    spec = design.study.spec
    values = {Quantity("variable", name): solved[Quantity("variable", name)] for name in spec.variables}
    for component in component_models(spec):
        values |= component.results(design, solved, relaxed=gap is None)
    limits = flow_limits(design)
    for rule in exclusions(spec) if limits.assumed else ():
        for quantity in limits.assumed.intersection(rule.either + rule.other):
            if values[quantity].max() >= 0.99 * limits.assumed_bound:
                raise AssumedBoundReached(f"{rule.name}: {UNBOUNDED}")
    return Operation(design, steering, values, gap)


def with_wide_bounds(solve: Callable[[Design], Operation], design: Design) -> Operation:
    """Where an assumed bound may be why a solve fails, tries once more with a far wider one."""
    try:
        return solve(design)
    except (AssumedBoundReached, InfeasibleError):
        if not flow_limits(design).assumed:
            raise
    return solve(replace(design, bound_widening=_WIDENING))
