"""What can be bought of each plant and when, and whether its vintages can share one flow."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..core.components import Converter, Sized, Vintage
from ..core.inspection import curves_of
from ..core.sizes import SizeRange
from ..core.spec import Spec
from ..core.study import Study
from ..reading.draft import Draft
from .timetable import Timetable

COST_KEYS = ("investment", "grant", "maintenance", "embodied_cexc")
KEPT_KEYS = (*COST_KEYS, "lifetime", "count")
"""A vintage keeps these as they were in its year. All other keys follow the period."""


@dataclass(frozen=True)
class Purchase:
    name: str
    """`pump@2030`, or the plant's own name for a fixed size."""
    vintage: Vintage
    size: float | SizeRange


@dataclass(frozen=True)
class PlantPlan:
    """Of a plant with a size of its own, and of the components whose sizes are tied to it."""

    name: str
    purchases: list[Purchase]
    existing: Vintage
    """The years of what exists."""
    own_flows: bool
    """Whether each vintage must be operated by itself. Otherwise only the sum of their sizes matters."""

    @property
    def has_vintages(self) -> bool:
        return any(purchase.name != self.name for purchase in self.purchases)


@dataclass(frozen=True)
class Plan:
    timetable: Timetable
    years: Mapping[int, Study]
    """For each period, the study as it would be if everything were built in its first year."""
    plants: list[PlantPlan]

    def kept_keys(self, name: str, year: int) -> dict[str, Any]:
        """What a component that is bought in this year keeps."""
        part = self.years[year].spec.components.get(name)
        if not isinstance(part, Sized):
            return {}
        return {key: getattr(part, key) for key in KEPT_KEYS} | {"lifetime": part.lifetime or self.timetable.years}


def plan_of(draft: Draft, timetable: Timetable, years: Mapping[int, Study], supported: set[str]) -> Plan:
    """`supported` holds the components that regulation pays for, or ranks."""
    roots = dict.fromkeys(name for study in years.values() for name in study.plants if study.size_root(name) == name)
    plants = []
    for name in roots:
        family = {member for study in years.values() for member in tied_to(study, name)}
        plant = next(study.plants[name] for study in years.values() if name in study.plants)
        own_flows = not supported.isdisjoint(family)
        own_flows = own_flows or any(_size_shapes_operation(study.spec, name, family) for study in years.values())
        purchases = list(_purchases(draft, timetable, years, name, plant, family))
        plants.append(PlantPlan(name, purchases, timetable.what_exists(name, plant.retires), own_flows))
    for name in dict.fromkeys(name for study in years.values() for name in study.spec.components):
        _check_years(draft, timetable, name, [study.spec.components.get(name) for study in years.values()])
    return Plan(timetable, years, plants)


def tied_to(study: Study, name: str) -> list[str]:
    """The plant itself, and all whose sizes follow it."""
    return [member for member in study.plants if study.size_root(member) == name]


def has_costs(plant: Sized) -> bool:
    return plant.investment != 0 or plant.embodied_cexc != 0


def _purchases(
    draft: Draft, timetable: Timetable, years: Mapping[int, Study], name: str, plant: Sized, family: set[str]
) -> Iterator[Purchase]:
    bought = {year: study.plants[name] for year, study in years.items() if name in study.plants}
    allowed = [year for year in bought if plant.build is None or plant.build.allows(year)]
    if plant.size is not None and not allowed:
        starts = ", ".join(map(str, timetable.periods))
        draft.warn(("components", name, "build"), f"holds no period's first year ({starts}), so it is never built.")
    for year in allowed:
        size = bought[year].size
        if isinstance(size, SizeRange):
            # With several periods, `min` holds for all that stands, so any one vintage may be left out.
            own_range = size if len(years) == 1 else size.model_copy(update={"min": 0.0})
            vintage = timetable.vintage(name, year, bought[year].lifetime or timetable.years)
            yield Purchase(f"{name}@{year}", vintage, own_range)
        elif isinstance(size, float) and year == allowed[0]:
            if has_costs(bought[year]) and any((each.size or 0.0) != size for at, each in bought.items() if at > year):
                message = "is fixed, so it is built once and cannot change by year. Add a plant with a later build."
                draft.report(("components", name, "size"), message)
            # Beside what exists, it needs a name of its own wherever the two are paid over different years.
            costly_parts = any(has_costs(years[year].plants.get(member, plant)) for member in family - {name})
            apart = plant.existing > 0 and (year > timetable.first or (plant.retires is not None and costly_parts))
            yield Purchase(f"{name}@{year}" if apart else name, timetable.vintage(name, year, timetable.years), size)


def _size_shapes_operation(spec: Spec, name: str, family: set[str]) -> bool:
    """Whether two vintages would run, or be paid for, differently from one plant of their joint size."""
    for member in family & spec.components.keys():
        part = spec.components[member]
        if curves_of(part, skip=COST_KEYS) or (isinstance(part, Converter) and part.min_load != 0):
            return True
        if member != name and isinstance(part, Sized) and (has_costs(part) or part.existing > 0):
            return True
    terms = [term for rule in spec.constraints.values() for term in rule.terms]
    variables = {own for own, variable in spec.variables.items() if variable.size_of in family}
    if any(curves_of(spec.variables[own]) for own in variables):
        return True
    return any(curves_of(term) for term in terms if term.name in (variables if term.variable else family))


def _check_years(draft: Draft, timetable: Timetable, name: str, by_period: list[Any]) -> None:
    parts = [part for part in by_period if isinstance(part, Sized)]
    if not parts:
        return
    path, plant = ("components", name), parts[0]
    if plant.build is not None and plant.size is None:
        draft.warn((*path, "build"), "has no effect, as there is no size to build. Give size: {max: ...}.")
    elif plant.build is not None and plant.size_follows:
        draft.warn((*path, "build"), "has no effect, as it is built with the plant that its size is tied to.")
    if plant.retires is None:
        return
    if not any(part.existing for part in parts):
        draft.warn(
            (*path, "retires"), "has no effect, as it ends `existing` alone. What is built ends by its lifetime."
        )
    elif plant.retires <= timetable.first:
        draft.warn(
            (*path, "retires"), f"{plant.retires} is not after the pathway's start, so what exists never serves."
        )
    elif (period := timetable.period_around(plant.retires)) is not None:
        draft.warn(
            (*path, "retires"),
            f"{plant.retires} lies inside the period from {period}, so what exists is gone for all of that period. "
            f"To use it until {plant.retires}, begin a period then.",
        )
