"""What each period of a pathway asks for, pays, and has left."""

import numpy as np
import pandas as pd

from ..core.components import Demand, Export, Import
from ..core.study import Study
from ..core.values import Value, resolve

_Rows = dict[tuple[str, str], float]
"""By what a figure is, and its unit."""


def periods_overview(study: Study) -> pd.DataFrame:
    """A column for each period, and a row for each `figure` with its `unit`. Empty without a pathway."""
    columns = {year: _figures(study, year) for year in study.periods}
    keys = list(dict.fromkeys(key for column in columns.values() for key in column))
    index = pd.MultiIndex.from_tuples(keys, names=["figure", "unit"])
    return pd.DataFrame(
        {year: [column.get(key) for key in keys] for year, column in columns.items()}, index, dtype=float
    )


def absent_supplies(period: Study, bus: str) -> list[str]:
    """A sentence for each plant that would feed a bus of this carrier, but is retired or cannot be built yet."""
    spec = period.spec
    if spec.period is None or bus not in spec.buses:
        return []
    feeding = {
        part.part_of or name
        for name, part in spec.components.items()
        for way, fed in part.ports
        if way == "out" and spec.buses[fed].carrier == spec.buses[bus].carrier
    }
    sentences = []
    for name, plant in period.plants.items():
        if name in feeding and plant.retires is not None and not plant.existing:
            sentences.append(f"What existed of '{name}' is gone, as it retires in {plant.retires}.")
        if name in feeding and plant.build is not None and (plant.build.first or 0) > spec.period.year:
            sentences.append(f"'{name}' cannot be built before {plant.build.first}.")
    return sentences


def _figures(study: Study, year: int) -> _Rows:
    period = study.periods[year]
    rows: _Rows = {("length", "years"): period.spec.economics.years}
    rows |= _demands(period) | _trade(period) | _plants(study, period, year)
    assert study.spec.pathway is not None
    for name, limit in study.spec.pathway.limits_in(year).items():
        for word, value in (("least", limit.min), ("most", limit.max)):
            if value is not None:
                rows[f"{word} {name}", study.kpis[name].unit] = value
    return rows


def _values(period: Study, value: Value) -> np.ndarray:
    return np.broadcast_to(resolve(value, period.arrays), period.spec.time.steps)


def _demands(period: Study) -> _Rows:
    """By carrier, as a study with places has too many to list."""
    spec, loads = period.spec, {}
    for part in spec.components.values():
        if isinstance(part, Demand):
            load = _values(period, part.profile)
            energy = float(load @ period.yearly_hours)
            if part.annual is not None and energy:
                load = load * part.annual / energy
            carrier = spec.buses[part.bus].carrier
            loads[carrier] = loads.get(carrier, 0.0) + load
    rows: _Rows = {}
    for carrier, load in loads.items():
        rows[f"demand for {carrier}", f"{spec.units.energy}/a"] = float(load @ period.yearly_hours)
        rows[f"peak demand for {carrier}", spec.units.power] = float(load.max())
    return rows


def _trade(period: Study) -> _Rows:
    units, rows = period.spec.units, {}
    growth = {
        Import: period.spec.economics.price_level("demand"),
        Export: period.spec.economics.price_level("proceeds"),
    }
    for name, part in period.spec.components.items():
        if isinstance(part, Import | Export) and part.price != 0:
            price = float(_values(period, part.price).mean()) * growth[type(part)]
            rows[f"mean price of {name}", f"{units.currency}/{units.energy}"] = price
        if isinstance(part, Import) and part.co2 != 0:
            rows[f"mean CO2 of {name}", "kg/kWh"] = float(_values(period, part.co2).mean())
    return rows


def _plants(study: Study, period: Study, year: int) -> _Rows:
    standing, rows = period.all_sizes({}), {}
    free = {name: period.plants[name].vintage for name in period.design_variables}
    for name in study.named_plants:
        unit = study.size_unit(name)
        is_free = any(vintage and vintage.plant == name for vintage in free.values())
        capacity = period.plants[name].existing + (0.0 if is_free else standing[name]) if name in period.plants else 0.0
        if capacity:
            rows[f"{name} stands with", unit] = capacity
        if (vintage := f"{name}@{year}") in free:
            rows[f"{name} may be built up to", unit] = period.design_variables[vintage].max
    return dict(sorted(rows.items(), key=lambda row: "stands with" not in row[0][0]))
