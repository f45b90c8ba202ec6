"""Curves of a free size that steer the operation, such as an efficiency that rises with the size.

Such a curve multiplies a flow, so sizes and operation together are no longer linear. Over an interval of sizes, each
number of the model lies between a least and a greatest value, which interval arithmetic gives. As flows are not
negative, a row with the least factors under its upper side and one with the greatest over its lower side hold for every
size in the interval (the Oettli-Prager conditions of interval linear programming). The narrower the interval, the
closer that relaxation.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...study import Study
from ...study.core.inspection import curves_of, sized_variables
from ...study.core.values import Numbers, Value
from ...study.enclosures.intervals import Interval, NoEnclosureError, lower_end, upper_end
from ...study.enclosures.piecewise import Piecewise
from ...study.enclosures.value_ranges import bends, has_series
from ..compiler.stencil import Column, Lagged, Row, Stencil
from ..model.enclosed_design import EnclosedDesign
from ..model.ownership_curves import OWNERSHIP_KEYS
from ..model.parameters import Design
from ..model.variables import Quantity
from .size_ranges import usual_size
from .size_variables import Affine

Box = Mapping[str, tuple[float, float]]
"""The least and the greatest size of some design variables."""

_COST_KEYS = ("variable_cost", "start_cost", "cost", "proceeds")
_NOT_BUILT = 1e-7  # of a range, or of the peak demand: so small a size is the solver's noise. A power law has no zero
_HUGE = 1e9  # a factor that grows beyond this, as the fuel of an efficiency near zero does, is taken for no limit
_ROUNDING = 1e-12


def steering_curves(study: Study, free: Collection[str], cost_matters: bool = True) -> dict[str, list[str]]:
    """For each free size that steers the operation, the places in the study of the curves that do."""
    found: dict[str, list[str]] = {}
    for plant, place, _ in _steering_values(study, cost_matters):
        if (root := study.size_root(plant)) in free and place not in found.setdefault(root, []):
            found[root].append(place)
    return found


def steering_breakpoints(study: Study, name: str) -> list[float]:
    """The sizes of a design variable at which such a curve bends, jumps or crosses another.

    At zero, only what exists can.
    """
    largest = study.design_variables[name].max
    at_zero, at_one = study.all_sizes({name: 0.0}), study.all_sizes({name: 1.0})
    sizes = set()
    for owner, _, value in _steering_values(study, True):
        if study.size_root(owner) != name or not largest:
            continue
        plant, factor = study.plants[owner], at_one[owner] - at_zero[owner]
        standing = at_zero[owner] + plant.existing
        highest = (standing + factor * largest) / plant.count
        points = bends(value, _ROUNDING * min(highest, 1.0), 2 * highest)
        sizes |= {(point * plant.count - standing) / factor for point in points}
    return sorted(sizes)


def steering_while_unbuilt(study: Study) -> set[str]:
    """The sizes whose curves matter even at zero: for what exists, or for a variable that needs no flow to earn."""
    at_zero = study.all_sizes(dict.fromkeys(study.design_variables, 0.0))
    standing = [name for name, plant in study.plants.items() if at_zero[name] + plant.existing > 0]
    return {study.size_root(name) for name in (*standing, *sized_variables(study.spec).values())}


def _steering_values(study: Study, cost_matters: bool) -> Iterator[tuple[str, str, Value]]:
    """Each value that holds a curve, with the plant at whose size it is read and its place in the study."""
    spec = study.spec
    parts = [(name, f"components.{name}", part) for name, part in study.plants.items()]
    parts += [(part.size_of, f"variables.{name}", part) for name, part in spec.variables.items() if part.size_of]
    for name, rule in spec.constraints.items():
        for term in rule.terms:
            owner = spec.variables[term.variable].size_of if term.variable else term.name
            parts += [(owner, f"constraints.{name}.terms", term)] if owner in study.plants else []
    for plant, place, part in parts:
        # A price's curve also makes a variable zero without its plant, which its own bounds may not allow.
        only_prices = getattr(part, "min", 0.0) == 0
        skipped = {*OWNERSHIP_KEYS, *(_COST_KEYS if only_prices and not cost_matters else ())}
        # The keys of a technology, and what a scheme adds, were not written by the user. Their plant stands for them.
        is_expanded = place.removesuffix(".terms").count(".") > 1 or getattr(part, "technology", None)
        for key in type(part).model_fields:
            shown = f"components.{study.plants[plant].part_of or plant}" if is_expanded else f"{place}.{key}"
            given = None if key in skipped else getattr(part, key)
            for value in given.values() if isinstance(given, dict) else [given]:
                if value is not None and curves_of(value):
                    yield plant, shown, value


def enclosed_design(design: Design, box: Box) -> EnclosedDesign:
    """With its curves read at all sizes in the box. A free size that the box does not name has its whole range."""
    study, noise = design.study, usual_size(design.study)
    ranges = {name: box.get(name, (size.min, size.max)) for name, size in study.design_variables.items()}
    least_built = {}
    for name, (low, high) in ranges.items():
        least_built[name] = min(max(low, study.design_variables[name].least_built, _NOT_BUILT * min(high, noise)), high)
    lows = study.all_sizes({name: low for name, (low, _) in ranges.items()})
    highs = study.all_sizes({name: high for name, (_, high) in ranges.items()})
    built = study.all_sizes(least_built)
    capacities, may_be_unbuilt = {}, set()
    for name, plant in study.plants.items():
        least = lows[name] + plant.existing
        if least == 0:
            may_be_unbuilt.add(name)
        if highs[name] + plant.existing > 0:
            capacities[name] = (least or built[name], highs[name] + plant.existing)
    return EnclosedDesign.around(design, capacities, frozenset(may_be_unbuilt))


class _BoundLine(NamedTuple):
    """A line in a plant's capacity that no value of a variable passes."""

    variable: str
    plant: str
    side: str
    """`lower` or `upper`, as in a row or column."""
    intercept: float
    slope: float
    is_exact: bool


def tie_variables_to_sizes(stencil: Stencil, design: Design, capacities: Mapping[str, Affine]) -> None:
    """Bounds each variable by lines along its curves for `min` and `max`, such as a reserve of so much for each kWh.

    Read at one size or over an interval, such a curve would give its room to any size. A curve that is a line is
    replaced by it, and for an enclosed design any other gets a row.
    `capacities` holds that of each plant that follows free sizes.
    """
    if not design.sized_variables:
        return
    is_enclosed = isinstance(design, EnclosedDesign)
    for line in _bound_lines(design if is_enclosed else enclosed_design(design, {})):
        if line.plant not in capacities:
            continue
        quantity, bound = Quantity("variable", line.variable), capacities[line.plant] * line.slope + line.intercept
        if line.is_exact:
            setattr(stencil.columns[quantity], line.side, bound)
        elif is_enclosed:
            row = stencil.rows[f"variables.{line.variable}.{line.side}"] = Row({Lagged(quantity): 1.0})
            setattr(row, line.side, bound)


def _bound_lines(design: EnclosedDesign) -> Iterator[_BoundLine]:
    for name, plant in design.sized_variables.items():
        variable, count = design.study.spec.variables[name], design.study.plants[plant].count
        low, high = (capacity / count for capacity in design.capacity_ranges.get(plant, (0.0, 0.0)))
        if high - low <= _NOT_BUILT * high:
            continue
        for side, value in (("lower", variable.min), ("upper", variable.max)):
            if value is None or has_series(value) or not curves_of(value):
                continue
            curve = Piecewise.of(value, low, high)
            slope = curve.chord_slope(low, high)
            offsets = [*curve.extremes(low, high, slope), float(design.value(value, plant, low * count)) - slope * low]
            if plant in design.may_be_unbuilt:
                offsets.append(0.0)
            is_exact = max(offsets) - min(offsets) <= _ROUNDING * abs(slope) * high
            intercept = offsets[-1] if is_exact else max(offsets) if side == "upper" else min(offsets)
            if slope:
                yield _BoundLine(name, plant, side, intercept, slope / count, is_exact)


def relaxed_stencil(stencil: Stencil) -> Stencil:
    """Of a stencil whose numbers may be intervals: one that allows what any numbers in them do, at no higher a cost.

    Raises NoEnclosureError where none is known.
    """
    columns, rows = {}, {}
    for quantity, column in stencil.columns.items():
        lower, cost = lower_end(column.lower), lower_end(column.cost)
        if isinstance(column.cost, Interval) and np.any(lower < 0):
            raise NoEnclosureError("a price that varies, on what may be negative")
        columns[quantity] = Column(lower, upper_end(column.upper), cost, column.binary)
    for key, row in stencil.rows.items():
        lower, upper = lower_end(row.lower), upper_end(row.upper)
        varying = [term for term, factor in row.terms.items() if isinstance(factor, Interval)]
        if not varying:
            rows[key] = Row(row.terms, lower, upper, row.yearly)
            continue
        if any(np.any(columns[term.quantity].lower < 0) for term in varying):
            raise NoEnclosureError("a factor that varies, on what may be negative")
        least = {term: lower_end(factor) for term, factor in row.terms.items()}
        most = {term: upper_end(factor) for term, factor in row.terms.items()}
        sides = []
        if np.any(lower > -math.inf) and not any(_is_huge(most[term]) for term in varying):
            sides.append(Row(most, lower, math.inf, row.yearly))
        if np.any(upper < math.inf) and not any(_is_huge(-least[term]) for term in varying):
            sides.append(Row(least, -math.inf, upper, row.yearly))
        if row.yearly and not sides:
            raise NoEnclosureError("a limit cannot be left out")
        rows |= zip((key, f"{key}.upper"), sides, strict=False)
    return Stencil(stencil.steps, columns, rows, stencil.constant)


def _is_huge(factor: Numbers) -> bool:
    return bool(np.any(factor > _HUGE))
