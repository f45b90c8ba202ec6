"""Warns of a plant that earns money by being owned, so that an optimum builds it whether it runs or not."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ..core.components import Sized
from ..core.economics import Economics
from ..core.sizes import PooledSize
from ..core.study import Study
from ..enclosures.piecewise import Piecewise
from ..reading.draft import Draft

_ROUNDING = 1e-9
_LEAST_SHARE = 1e-3  # of the largest size: the smallest at which a curve is looked at


def with_free_money_warnings(draft: Draft, study: Study) -> Study:
    """A grant lowers what is paid, but the residual value stays on the full price. Together they can exceed it."""
    earning: dict[str, list[Sized]] = defaultdict(list)
    for name, plant in _plants_that_earn(study):
        earning[plant.vintage.plant if plant.vintage else name].append(plant)
    before = len(draft.warnings)
    for name, plants in earning.items():
        years = ", ".join(str(plant.vintage.year) for plant in plants if plant.vintage)
        if any(plant.grant != 0 for plant in plants):
            cause, remedy = "its grant and its residual value together are", "Check the grant"
        else:
            cause, remedy = "its residual value is", "Check the interest and the rise of prices"
        draft.warn(
            ("components", name),
            f"{cause} worth more than it costs{f', if it is built in {years}' if years else ''}. So an optimum may "
            f"build it as large as it can, even if it never runs. {remedy}, or let the study last longer.",
        )
    return replace(study, warnings=(*study.warnings, *map(str, draft.warnings[before:]))) if earning else study


def _plants_that_earn(study: Study) -> Iterator[tuple[str, Sized]]:
    economics, ranges = study.spec.economics, study.design_variables
    least = study.all_sizes({})
    largest = study.all_sizes({name: size.max for name, size in ranges.items()})
    for name, plant in study.plants.items():
        if plant.investment == 0 or largest[name] <= least[name] or isinstance(plant.size, PooledSize):
            continue
        terms = economics.span(plant.vintage.offset, plant.vintage.serves) if plant.vintage else economics
        smallest = (ranges[name].least_built if name in ranges else least[name]) or _LEAST_SHARE * largest[name]
        if _least_annuity(plant, terms, smallest / plant.count, largest[name] / plant.count) < -_ROUNDING:
            yield name, plant


def _least_annuity(plant: Sized, terms: Economics, low: float, high: float) -> float:
    """What a price of 1 costs a year at least, over these sizes."""
    level = terms.price_level("capital")
    capital = level * terms.capital_factor(plant.lifetime)
    if plant.grant == 0 and capital >= 0:
        return capital
    granted, maintained = -level * terms.annuity_factor, terms.levelising_factor("operation")
    parts = [(capital, 1.0), (granted, plant.grant), (maintained, plant.maintenance)]
    annuities = [Piecewise.of(factor, low, high) * Piecewise.of(share, low, high) for factor, share in parts]
    return sum(annuities[1:], annuities[0]).extremes(low, high)[0]
