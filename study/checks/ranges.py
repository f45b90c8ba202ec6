"""Checks each value over all its steps and, for a curve, over the sizes at which it can be read."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..core.components import GROSS_VALUES, Converter, Demand, Import, Storage
from ..core.errors import KeyPath, unknown
from ..core.values import Numbers, Value, curves_in, leaves, resolve
from ..enclosures.value_ranges import bends, turning_points
from ..reading.messages import number_hint
from .entries import Entries

_LARGEST = 1e15


@dataclass(frozen=True)
class _Rule:
    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False
    series: bool = True

    @property
    def words(self) -> str:
        low = f"above {self.low:g}" if self.above_low else f"{self.low:g} or more"
        return low if self.high == math.inf else f"{low}, and {self.high:g} at most"


_ANY, _NOT_NEGATIVE, _EFFICIENCY = _Rule(), _Rule(0), _Rule(0, 1, above_low=True)
_RULES = {
    **dict.fromkeys(("price", "co2", "cexc", "exergy", "variable_cost"), _ANY),
    **dict.fromkeys(
        ("profile", "max_power", "availability", "c_rate", "start_cost", "ramp", "peak_window"), _NOT_NEGATIVE
    ),
    **dict.fromkeys(("charge_efficiency", "discharge_efficiency", "efficiency"), _EFFICIENCY),
    **dict.fromkeys(("investment", "embodied_cexc"), _Rule(series=False)),
    **dict.fromkeys(("maintenance", "grant", "min_load"), _Rule(0, 1, series=False)),
    **dict.fromkeys(("loss_per_hour", "min_level", "max_level"), _Rule(0, 1)),
    "part_load_efficiency": _Rule(0, 2, above_low=True, series=False),
}


def check_values(entries: Entries) -> None:
    for path, value, owner, rule in _values(entries):
        if value is not None and _resolves(entries, path, value, owner, rule):
            _check_range(entries, path, value, owner, rule)
    for name, part in entries.components.items():
        if isinstance(part, Demand) and part.annual and not np.any(_fixed(entries, part.profile) != 0):
            entries.draft.report(("components", name, "annual"), "cannot scale a profile of zeros. Check the profile.")
        if isinstance(part, Import) and part.price_basis == "gross" and part.bus in entries.buses:
            carrier = entries.buses[part.bus].carrier
            if carrier not in GROSS_VALUES:
                message = (
                    f"the gross calorific value of {carrier} is not known. Give its ratio to the net, such as 1.06."
                )
                entries.draft.report(("components", name, "price_basis"), message)
        if isinstance(part, Storage):
            _check_levels(entries, ("components", name), part)
        if isinstance(part, Converter) and part.ramp == 0:
            entries.draft.report(("components", name, "ramp"), "must be above 0. For no limit, remove it.")
    for section, bounded in (("variables", entries.variables), ("constraints", entries.constraints)):
        for name, entry in bounded.items():
            if np.any(_fixed(entries, entry.min) > _fixed(entries, entry.max)):
                entries.draft.report((section, name, "min"), "is above max. Lower it, or raise max.")


def _check_levels(entries: Entries, path: KeyPath, part: Storage) -> None:
    low, high = (np.atleast_1d(_fixed(entries, level)) for level in (part.min_level, part.max_level))
    level, time = part.initial_level, entries.draft.time
    if np.any(low > high):
        entries.draft.report((*path, "min_level"), "is above max_level. Lower it, or raise max_level.")
    elif level is not None and time and time.cyclic and (level < low[-1] or level > high[-1]):
        message = f"a cyclic storage ends at it, where the level must be {low[-1]:g} to {high[-1]:g}. Change it."
        entries.draft.report((*path, "initial_level"), message)


def _values(entries: Entries) -> Iterator[tuple[KeyPath, Value | None, str | None, _Rule]]:
    """Each value with its path, the component at whose size it is read, and its rule."""
    if isinstance(ambient := entries.draft.data.get("ambient_temperature"), str):
        yield ("ambient_temperature",), ambient, None, _ANY
    for name, bus in entries.buses.items():
        for key, rule in (("exergy", _NOT_NEGATIVE), ("temperature", _ANY), ("return_temperature", _ANY)):
            yield ("buses", name, key), getattr(bus, key), None, rule
    for name, part in entries.components.items():
        yield from ((("components", name, key), getattr(part, key, None), name, rule) for key, rule in _RULES.items())
        if isinstance(part, Demand) and part.shift:
            yield ("components", name, "shift", "max_power"), part.shift.max_power, None, _NOT_NEGATIVE
        for side in ("inputs", "outputs") if isinstance(part, Converter) else ():
            for bus, ratio in getattr(part, side).items():
                yield ("components", name, side, bus), ratio, name, _NOT_NEGATIVE
    for name, variable in entries.variables.items():
        for key in ("min", "max", "cost", "proceeds"):
            yield ("variables", name, key), getattr(variable, key), variable.size_of, _ANY
    for name, constraint in entries.constraints.items():
        once = _Rule(series=constraint.per == "step")
        yield from ((("constraints", name, key), getattr(constraint, key), None, once) for key in ("min", "max"))
        for position, term in enumerate(constraint.terms):
            variable = entries.variables.get(term.variable or "")
            path = ("constraints", name, "terms", position, "factor")
            yield path, term.factor, variable.size_of if variable else term.name, once if term.size else _ANY


def _resolves(entries: Entries, path: KeyPath, value: Value, owner: str | None, rule: _Rule) -> bool:
    draft = entries.draft
    names = [leaf for leaf in leaves(value) if isinstance(leaf, str)]
    for name in names:
        if name not in draft.arrays:
            hint = number_hint(name)
            if not any(problem.path in (("series",), ("series", name)) for problem in draft.problems):
                draft.report(path, f"'{name}' is no number. {hint}" if hint else unknown("series", name, draft.arrays))
            return False
    if names and not rule.series:
        draft.report(path, f"is one number for the whole year, but '{names[0]}' is a series. Give a number.")
        return False
    if curves_in(value) and not entries.plant(owner):
        if owner is None or entries.is_sound(owner):
            draft.report(path, "is a curve, but there is no size to read it at. Give a number, or add a size.")
        return False
    return not any(np.isnan(draft.arrays[name]).any() for name in names)


def _sizes(entries: Entries, value: Value, owner: str | None) -> list[float | None]:
    if not curves_in(value):
        return [None]
    ends, plant = entries.capacities(owner or ""), entries.plant(owner)
    if ends is None or plant is None:
        return []
    low, high = ends[0] / plant.count, ends[1] / plant.count
    if not 0 < low <= high < math.inf:
        return []
    extremes = []
    with suppress(ArithmeticError, LookupError, TypeError, ValueError):  # what cannot be read fails at the ends too
        extremes += turning_points(value, low, high)
        extremes += [size * side for size in bends(value, low, high) for side in (1, 1 + 1e-9)]
    return sorted({*np.geomspace(low, high, 16).tolist(), *(size for size in extremes if size < high)}, reverse=True)


def _check_range(entries: Entries, path: KeyPath, value: Value, owner: str | None, rule: _Rule) -> None:
    draft = entries.draft
    for size in _sizes(entries, value, owner):
        numbers = np.atleast_1d(_resolved(entries, value, size or 1.0))
        huge = ~(np.abs(numbers) < _LARGEST)
        wrong = huge | (numbers > rule.high + 1e-9) | (numbers <= rule.low if rule.above_low else numbers < rule.low)
        step = int(np.argmax(wrong))
        found, where = float(numbers[step]), f" at size {size:.4g}" if size else ""
        if not wrong.any():
            if size and path[-1] == "investment" and found < 0:
                draft.warn(path, f"is negative ({found:.4g}){where}. Narrow the size's range, or change the curve.")
                return
            continue
        if len(numbers) > 1 and draft.time:
            where += f" on {draft.time.index()[step]:%Y-%m-%d %H:%M} ({wrong.sum()} of {len(wrong)} steps)"
        if huge[step]:
            draft.report(path, f"is {found:.4g}{where}, which no solver can handle. Check its unit and factors.")
        else:
            draft.report(path, f"must be {rule.words}, but is {found:.6g}{where}. {_remedy(found, rule, size, value)}")
        return


def _remedy(found: float, rule: _Rule, size: float | None, value: Value) -> str:
    if size and found <= 2:
        return "Narrow the size's range with smallest and max, or change the curve."
    if rule.high < found <= 100:
        return f"If this is {found:.4g} %, write {found / 100:.4g}."
    if isinstance(value, str) and found < 0:
        return f"Check the sign, or cut the series off with {{highest: [{value}, 0]}}."
    return "Correct it."


def _resolved(entries: Entries, value: Value, size: float) -> Numbers:
    try:
        with np.errstate(all="ignore"):
            return resolve(value, entries.draft.arrays, size)
    except (ArithmeticError, IndexError):
        return math.inf


def _fixed(entries: Entries, value: Value | None) -> Numbers:
    """The numbers of a value that depends on no size. NaN, which compares as false, for any other."""
    if value is None or curves_in(value):
        return math.nan
    if any(isinstance(leaf, str) and leaf not in entries.draft.arrays for leaf in leaves(value)):
        return math.nan
    return _resolved(entries, value, 1.0)
