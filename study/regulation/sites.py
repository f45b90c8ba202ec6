"""Plants on one site, which a scheme that `adds_up` takes as one."""

from ..core.components import Converter, Renewable
from ..core.sizes import SizeRange, TiedSize
from .presets import for_part_of_a_plant
from .schema import Scheme
from .system import System, largest_capacity
from .timing import Calendar

Generator = Renewable | Converter


def as_one_plant(system: System, calendar: Calendar, name: str, title: str, scheme: Scheme) -> Scheme:
    """The scheme with its sizes scaled, so that reading it at one unit's size is reading it at the site's."""
    plant = system.components[name]
    assert isinstance(plant, Generator)
    if not (scheme.adds_up and scheme.follows_size) or system.draft.section("topology").get("collapsed"):
        return scheme
    if not plant.has_size:
        plant = system.components.get(plant.part_of or "")
        if not isinstance(plant, Generator):
            return scheme
        name = system.components[name].part_of or name
    neighbours = {
        other: part
        for other, part in system.components.items()
        if isinstance(part, Generator)
        and other != name
        and part.place == plant.place
        and _capacity(system, other) != 0
        and system.is_named(other, scheme.plants)
        and system.outputs(other, "electricity")
        and not (_goes_by_age(scheme) and _age_group(calendar, part) != _age_group(calendar, plant))
    }
    # A tied size has a count that only makes its curves read at the size of its plant.
    root = system.components.get(plant.size.of, plant) if isinstance(plant.size, TiedSize) else plant
    parts = getattr(root, "count", 1.0) / _buildings(system, name)
    own = _capacity(system, name)
    capacities = [_capacity(system, other) for other in neighbours]
    if own:
        parts *= (own + sum(capacity or 0.0 for capacity in capacities)) / own
    most = sum(largest_capacity(part) * part.count for part in (plant, *neighbours.values()))
    matters = most / _buildings(system, name) > (scheme.applies_above or 0.0)
    if neighbours and matters and own != 0 and (own is None or None in capacities):
        names = ", ".join(sorted([name, *neighbours]))
        system.warn_of(
            title,
            f"{names} count as one plant, but free sizes are not added up, so each is rated as if it stood alone. "
            "Check the result with fixed sizes, or set adds_up: false if they are on different sites.",
        )
    return for_part_of_a_plant(scheme, max(parts, 1.0))


def _goes_by_age(scheme: Scheme) -> bool:
    """Support adds up only the plants that start within a year. Taxes add up all."""
    return scheme.years is not None or scheme.funded_hours is not None


def _age_group(calendar: Calendar, plant: Generator) -> int | None:
    return None if plant.existing and not plant.size else calendar.built(plant)


def _buildings(system: System, name: str) -> float:
    """How many equal buildings a plant stands for, each of which is a site of its own."""
    topology, plant = system.draft.section("topology"), system.components[name]
    placed, places = topology.get("placed", {}), topology.get("places", {})
    if (name in placed or plant.part_of in placed) and plant.place in places:
        return places[plant.place]["count"]
    return 1.0


def _capacity(system: System, name: str) -> float | None:
    """On one site. None where it is not fixed."""
    plant = system.components[name]
    assert isinstance(plant, Generator)
    if isinstance(plant.size, SizeRange) or plant.size_follows:
        return None
    return ((plant.size if isinstance(plant.size, float) else 0.0) + plant.existing) / _buildings(system, name)
