"""The N-1 criterion: whichever unit fails, the others meet a bus's load in every step. Only the sizes matter."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...study.core.inspection import most_units, unit_size
from ...study.core.sizes import PooledSize
from ...study.core.spec import Spec
from ...study.core.values import Array
from .components.switched_units import unit_groups, units_in
from .parameters import Design
from .reserve.firm_power import FirmPower, Supplies
from .reserve.shared_sources import NO_POWER, LinearPower

_ROUNDING = 1e-7  # an optimum meets the rule exactly, but for the solver's tolerance
OUTAGE_FIGURES = ("plant", "is_existing", "units", "lost", "left", "load", "margin", "hours_short", "energy_short")


class Outage(NamedTuple):
    """A bus without one unit, in the step in which it has the least to spare."""

    plant: str | None
    """None for a bus that nothing firm feeds."""
    is_existing: bool
    units: int
    """How many such units the plant has."""
    step: int
    is_peak: bool
    load: float
    capacity: float
    """Of all that counts, before the unit fails."""
    lost: float
    hours_short: float
    """In a year throughout which the unit is out."""
    energy_short: float

    def figures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in OUTAGE_FIGURES}

    @property
    def left(self) -> float:
        return self.capacity - self.lost

    @property
    def margin(self) -> float:
        margin = self.left - self.load
        return margin if abs(margin) > _ROUNDING * self.load else 0.0


class BackupRow(NamedTuple):
    """The rule for the loss of one unit in one step: sum of factor * capacity >= least."""

    factors: dict[str, float]
    least: float
    if_built: tuple[str, float] | None = None
    """A plant of given units, and what is needed on top if any of them is bought."""


class _Unit(NamedTuple):
    plant: str | None
    is_existing: bool
    number: int
    capacity: float


def buses_with_backup(spec: Spec) -> list[str]:
    return [name for name, bus in spec.buses.items() if bus.backup]


def outages(design: Design, buses: Iterable[str] | None = None) -> dict[str, list[Outage]]:
    """For each of the `buses` that has a demand, by default of all: one for each kind of unit that feeds it."""
    capacities = _capacities(design, design.sizes)
    hours = design.study.yearly_hours
    found = {}
    for bus, firm in _firm_powers(design, buses, capacities, capacities):
        load = firm.load
        intact = firm.at(capacities)
        cases = [
            (unit, firm.at(capacities | {name: capacities[name] - unit.capacity}))
            for name in firm.suppliers
            for unit in _units(design, name)
        ]
        found[bus] = []
        for unit, left in cases or [(_Unit(None, False, 0, 0.0), intact)]:
            step = int(np.argmin(left - load))
            short = np.where(firm.demand - left > _ROUNDING * firm.demand, firm.demand - left, 0.0)
            figures = (load[step], intact[step], intact[step] - left[step], hours @ (short > 0), hours @ short)
            found[bus].append(
                Outage(
                    unit.plant,
                    unit.is_existing,
                    unit.number,
                    step,
                    bool(load[step] == load.max()),
                    *map(float, figures),
                )
            )
    return found


def worst_outages(design: Design, buses: Iterable[str] | None = None) -> dict[str, Outage]:
    return {bus: min(own, key=lambda outage: outage.margin) for bus, own in outages(design, buses).items()}


def least_backup_margin(design: Design) -> float:
    """Of the buses with `backup`. Without any, of those that do not carry electricity, whose backup is the grid."""
    buses = design.study.spec.buses
    others = [name for name, bus in buses.items() if bus.carrier != "electricity"]
    worst = worst_outages(design, buses_with_backup(design.study.spec) or others) or worst_outages(design)
    return min((outage.margin for outage in worst.values()), default=0.0)


def backup_plants(design: Design) -> set[str]:
    """The plants on which the study's rules of backup may rely, with their sources."""
    groups = (group for _, firm in _firm_powers_of_any_size(design) for group in firm.groups)
    return {name for group in groups for bound in group for name in bound.factors if name in design.study.plants}


def backup_rows(design: Design) -> Iterator[BackupRow]:
    """The study's rules in linear form, for free sizes. Only the steps that can bind have a row."""
    for _, firm in _firm_powers_of_any_size(design):
        load = firm.load
        bounds = [reduce(LinearPower.plus, choice, NO_POWER) for choice in product(*firm.groups)]
        names = list(dict.fromkeys(name for bound in bounds for name in bound.factors))
        names += [bought for name in firm.suppliers for bought in _purchases(design, name) if bought not in names]
        factors = np.zeros((len(bounds), len(load), len(names)))
        for number, bound in enumerate(bounds):
            for name, factor in bound.factors.items():
                factors[number, :, names.index(name)] = factor
        least = np.concatenate([load - bound.constant for bound in bounds])
        factors = factors.reshape(len(least), len(names))
        # A step that is covered by another stays so when a unit fails, as no capacity falls below zero.
        kept = _uncovered(factors, least)
        yield from _outage_rows(design, firm.suppliers, names, factors[kept], least[kept])


def _outage_rows(
    design: Design, suppliers: list[str], names: list[str], factors: Array, least: Array
) -> Iterator[BackupRow]:
    """From the rows of the intact plants, with a column for each name."""
    study = design.study
    sized = np.array([name in study.plants for name in names], bool)
    plants = [name for name in names if name in study.plants]
    needed = least - factors[:, ~sized].sum(axis=1)
    cases = [(factors, needed)]
    for name in suppliers:
        column = factors[:, names.index(name)]
        if name not in study.plants:
            cases.append((factors, needed + column))
            continue
        plant = study.plants[name]
        if count := unit_groups(study.spec, name, plant).get(True):
            cases.append((factors, needed + column * plant.existing / count))
        for bought in _purchases(design, name):
            purchase = study.plants[bought]
            if unit := unit_size(purchase):
                for row in _uncovered(factors[:, sized], needed + column * unit):
                    extra = (bought, float(column[row] * unit))
                    yield BackupRow(_by_name(plants, factors[row, sized]), float(needed[row]), extra)
            else:
                count = most_units(study.spec, bought, purchase)
                reduced = factors.copy()
                reduced[:, names.index(bought)] -= column / count
                cases.append((reduced, needed - column * purchase.existing / count))
    factors = np.concatenate([case[0][:, sized] for case in cases])
    needed = np.concatenate([case[1] for case in cases])
    for row in _uncovered(factors, needed):
        yield BackupRow(_by_name(plants, factors[row]), float(needed[row]))


def _by_name(names: list[str], factors: Array) -> dict[str, float]:
    return {name: float(factor) for name, factor in zip(names, factors, strict=True) if factor}


def _uncovered(factors: Array, least: Array) -> list[int]:
    """Of the rows `factors @ x >= least` for x >= 0, those that no other one implies.

    Divided by its right side, a row is implied by any that has no larger factor.
    """
    # A vintage that fails has a negative factor, which its plant's own makes up for. So a row that asks nothing holds.
    rows = np.flatnonzero(least > 0)
    scaled = factors[rows] / least[rows, None]
    kept = []
    while len(rows):
        tightest = int(np.argmin(scaled.sum(axis=1)))
        kept.append(int(rows[tightest]))
        others = np.any(scaled < scaled[tightest] - 1e-12 * np.abs(scaled[tightest]), axis=1)
        others[tightest] = False
        rows, scaled = rows[others], scaled[others]
    return kept


def _units(design: Design, name: str) -> Iterator[_Unit]:
    """Each kind of unit that a supplier has in this design."""
    study = design.study
    if name not in study.plants:
        yield _Unit(name, False, 1, 1.0)
        return
    plant = study.plants[name]
    if plant.existing:
        yield _Unit(name, True, *units_in(design, name, unit_groups(study.spec, name, plant)[True], existing=True))
    for bought in _purchases(design, name):
        if design.sizes[bought]:
            count, capacity = units_in(design, bought, most_units(study.spec, bought, study.plants[bought]))
            yield _Unit(bought, False, count, capacity)


def _purchases(design: Design, name: str) -> list[str]:
    """What is bought of a supplier: itself or, on a pathway, each of its vintages, which fail by themselves."""
    plant = design.study.plants.get(name)
    if plant is None or plant.size is None:
        return []
    return plant.size.vintages if isinstance(plant.size, PooledSize) else [name]


def _capacities(design: Design, sizes: Mapping[str, float]) -> dict[str, float]:
    study = design.study
    sized = {name: sizes[name] + plant.existing for name, plant in study.plants.items()}
    return dict.fromkeys(study.spec.components, 1.0) | sized


def _firm_powers_of_any_size(design: Design) -> Iterator[tuple[str, FirmPower]]:
    study = design.study
    if not (buses := buses_with_backup(study.spec)):
        return
    smallest = study.all_sizes({})
    largest = study.all_sizes({name: size.max for name, size in study.design_variables.items()})
    least = {name: min(size, smallest[name]) for name, size in design.sizes.items()}
    most = {name: max(size, largest[name]) for name, size in design.sizes.items()}
    yield from _firm_powers(design, buses, _capacities(design, least), _capacities(design, most))


def _firm_powers(
    design: Design, buses: Iterable[str] | None, least: dict[str, float], most: dict[str, float]
) -> Iterator[tuple[str, FirmPower]]:
    study = design.study
    buses = list(study.spec.buses if buses is None else buses)
    if not buses:
        return
    supplies = Supplies(replace(design, arrays=study.arrays, yearly_hours=study.yearly_hours, day_order=None))
    for bus in filter(supplies.has_load, buses):
        yield bus, supplies.firm_power(bus, least, most)
