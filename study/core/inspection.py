"""What can be read off a study without its series: the names and curves that a part uses, and a plant's units."""

import math
from collections.abc import Collection, Iterator

from pydantic import BaseModel

from .components import Converter, Import, Sized
from .sizes import SizeRange
from .spec import Spec
from .values import Curve, curves_in

MOST_SCHEDULED_UNITS = 24
"""Each unit that is scheduled by itself has a binary in every step, and equal units are slow to tell apart."""


def mentions(part: object, skip: Collection[str] = ()) -> Iterator[str | Curve]:
    """Every name and every curve in it, but under the keys to skip."""
    if isinstance(part, str | Curve):
        yield part
    elif isinstance(part, BaseModel):
        for key in type(part).model_fields:
            if key not in skip:
                yield from mentions(getattr(part, key))
    elif isinstance(part, dict | list):
        for item in part.values() if isinstance(part, dict) else part:
            yield from mentions(item)


def curves_of(part: object, skip: Collection[str] = ()) -> list[Curve]:
    return [found for found in mentions(part, skip) if isinstance(found, Curve)]


def sized_variables(spec: Spec) -> dict[str, str]:
    """The variables that read a curve, in their own keys or as a term's factor, each with its `size_of`."""
    terms = (term for rule in spec.constraints.values() for term in rule.terms)
    in_terms = {term.variable for term in terms if term.variable and curves_in(term.factor)}
    found = {}
    for name, variable in spec.variables.items():
        own = (variable.min, variable.max, variable.cost, variable.proceeds)
        if variable.size_of and (name in in_terms or any(value is not None and curves_in(value) for value in own)):
            found[name] = variable.size_of
    return found


def unit_size(plant: Sized) -> float | None:
    return plant.size.unit if isinstance(plant.size, SizeRange) else None


def plants_in_one_building(spec: Spec, name: str, plant: Sized) -> float:
    """Its `count`, less the factor for the buildings that its place stands for. These move as one."""
    placed, places = spec.topology.placed, spec.topology.places
    if (name in placed or plant.part_of in placed) and plant.place in places:
        return plant.count / places[plant.place].count
    return plant.count


def most_units(spec: Spec, name: str, plant: Sized) -> int:
    """Into how many equal units its size falls at most, or what exists if it has no size. 1 for a fractional count."""
    if isinstance(plant.size, SizeRange) and plant.size.unit:
        return math.floor(plant.size.max / plant.size.unit + 1e-9)
    count = plants_in_one_building(spec, name, plant)
    return round(count) if math.isclose(count, round(count)) else 1


def counts_starts(spec: Spec, name: str) -> bool:
    return any(term.starts == name for rule in spec.constraints.values() for term in rule.terms)


def counts_running(spec: Spec, name: str) -> bool:
    return any(term.running == name for rule in spec.constraints.values() for term in rule.terms)


def is_scheduled(spec: Spec, name: str, plant: Converter) -> bool:
    """Whether it matters, for a unit with a minimum load, what it did in the steps before."""
    held = spec.time.steps_in(max(plant.min_up_time, plant.min_down_time)) > 1
    return plant.min_load != 0 and (
        held or plant.start_cost != 0 or plant.ramp is not None or counts_starts(spec, name)
    )


def yearly_rules(spec: Spec) -> list[str]:
    """The constraints that hold over a year, and the imports with a yearly cap or peak."""
    yearly = [name for name, rule in spec.constraints.items() if rule.per == "year"]
    for name, part in spec.components.items():
        if isinstance(part, Import):
            capped = part.min_energy is not None or part.max_energy is not None
            yearly += [name] if capped or (part.peak_price and part.peak_period == "year") else []
    return yearly
