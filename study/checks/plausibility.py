"""What is valid but probably not meant. Each finding is a warning, never an error."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..core.components import Converter, Demand, Export, Import, Renewable, Storage
from ..core.sizes import SizeRange
from ..core.study import Study
from ..core.values import Array, Value, leaves, resolve
from .references import sides_of
from .sunlight import misplaced_light

_SOLAR = re.compile(r"(?<![a-z])(pv|sun|ghi)(?![a-z])|solar|photovolt|sonne", re.IGNORECASE)
_NEAR_THE_EURO = ("EUR", "€", "USD", "GBP", "CHF")


def find_slips(study: Study) -> list[str]:
    checks = (_prices, _investments, _demands, _efficiencies, _yields, misplaced_light, _unsupplied_buses)
    return list(dict.fromkeys(slip for check in checks for slip in check(study)))


def largest_sizes(study: Study) -> dict[str, float]:
    return {name: _largest(size) for name, size in study.design_variables.items()}


def _largest(size: SizeRange) -> float:
    return (size.choices or [size.max])[-1]


def _capacities(study: Study) -> dict[str, float]:
    return {name: size + study.plants[name].existing for name, size in study.all_sizes(largest_sizes(study)).items()}


def _numbers(study: Study, value: Value, size: float = 1.0) -> Array:
    return np.atleast_1d(resolve(value, study.arrays, size or 1.0))


def _prices(study: Study) -> Iterator[str]:
    units = study.spec.units
    # Per kWh. Other currencies are worth up to a few hundred times less.
    dearest = 3 if units.currency in _NEAR_THE_EURO else 1000
    for name, part in study.spec.components.items():
        if not isinstance(part, Import | Export):
            continue
        price, co2 = (float(np.abs(_numbers(study, value)).mean()) for value in (part.price, part.co2))
        if price and not 0.001 <= price / units.kilowatts <= dearest:
            yield (
                f"components.{name}.price: {price:.4g} {units.currency}/{units.energy} on average is unusual. "
                f"Is it per {'MWh, or in cents' if units.power == 'kW' and price > 1 else 'another unit of energy'}? "
                f"Prices are per {units.energy}; a series takes a unit."
            )
        if co2 and not 0.002 <= co2 <= 3:
            yield (
                f"components.{name}.co2: {co2:.4g} on average may be off by a factor of 1000. "
                "The unit is kg/kWh, which equals t/MWh."
            )


def _investments(study: Study) -> Iterator[str]:
    units = study.spec.units
    for name, capacity in _capacities(study).items() if units.currency in _NEAR_THE_EURO else ():
        plant = study.plants[name]
        if plant.vintage is not None:  # it may be an asset, whose plant does the running
            name = plant.vintage.plant
        running = plant if plant.ports else study.plants.get(name, plant)
        if running.size_unit or not isinstance(running, Converter | Renewable):
            continue
        investment = float(_numbers(study, plant.investment, capacity / plant.count)[0])
        if investment > 0 and not 5 <= investment / units.kilowatts <= 50_000:
            yield (
                f"components.{name}.investment: {investment:,.4g} {units.currency}/{units.power} may be off by a "
                "factor of 1000, or be a total. It is per unit of size."
            )


def _demands(study: Study) -> Iterator[str]:
    """A demand in too small a unit. One in too large a unit shows as a shortfall, or beside the plants."""
    parts, capacities, unit = study.spec.components, _capacities(study), study.spec.units.power
    for bus in study.spec.buses:
        peak = sum(_peak(study, part) for part in parts.values() if isinstance(part, Demand) and part.bus == bus)
        if (design_load := study.spec.buses[bus].design_load) and design_load < peak:
            yield f"buses.{bus}.design_load: has no effect, as the demand peaks higher, at {peak:.4g} {unit}. Raise it."
        feeding = [
            _largest_output(study, name, capacity, bus)
            for name, capacity in capacities.items()
            if capacity and isinstance(parts[name], Converter | Renewable) and bus in sides_of(parts[name])[1]
        ]
        feeding = [power for power in feeding if power > 0]
        if peak and feeding and not max(feeding) / 300 < peak < max(feeding) * 300:
            yield (
                f"buses.{bus}: its demand peaks at {peak:.4g} {unit}, but its largest plant has {max(feeding):.4g}. "
                "One may be off by a factor of 1000. Check the series' unit."
            )


def _largest_output(study: Study, name: str, capacity: float, bus: str) -> float:
    """In power, whatever the plant's size counts."""
    part = study.plants[name]
    one = capacity / part.count
    if isinstance(part, Renewable):
        return capacity * float(_numbers(study, part.profile, one).max()) if part.size_unit else capacity
    assert isinstance(part, Converter)
    if not part.size_unit:
        return capacity
    sized = float(_numbers(study, (part.inputs | part.outputs)[part.sized_bus], one).max())
    return capacity * float(_numbers(study, part.outputs[bus], one).max()) / (sized or 1.0)


def _peak(study: Study, demand: Demand) -> float:
    profile = _numbers(study, demand.profile)
    energy = float((profile * study.yearly_hours).sum())
    return float(profile.max()) * (demand.annual / energy if demand.annual is not None and energy else 1.0)


def _efficiencies(study: Study) -> Iterator[str]:
    capacities = _capacities(study)
    for name, part in study.spec.components.items():
        if isinstance(part, Converter):
            size = capacities.get(name, 1.0) / part.count
            taken, given = (
                sum(float(_numbers(study, ratio, size).mean()) for ratio in side.values())
                for side in (part.inputs, part.outputs)
            )
            if given > 15 * taken > 0:
                yield (
                    f"components.{name}.outputs: it gives {given:.4g} for {taken:.4g} taken. "
                    "If that is an efficiency in percent, write a fraction, such as 0.9."
                )
        if isinstance(part, Storage) and name in capacities:
            loss = float(_numbers(study, part.loss_per_hour, capacities[name] / part.count).mean())
            if loss >= 0.2:
                yield f"components.{name}.loss_per_hour: is {loss:.0%} an hour. If it is percent, divide by 100."


def _yields(study: Study) -> Iterator[str]:
    for name, capacity in _capacities(study).items():
        part = study.plants[name]
        if not isinstance(part, Renewable):
            continue
        profile = _numbers(study, part.profile, capacity / part.count)
        if profile.max() > 20 and not part.size_unit:
            yield (
                f"components.{name}.profile: reaches {profile.max():.4g} for each unit of size. If it is in percent, "
                "in W/m2 or a whole plant's output, scale it."
            )
        names = " ".join([name, *(leaf for leaf in leaves(part.profile) if isinstance(leaf, str))])
        if len(profile) > 1 and (finding := _misplaced_sun(study, profile, bool(_SOLAR.search(names)))):
            yield f"components.{name}.profile: {finding} Check zone and stamp of its series, and time.zone."


def _misplaced_sun(study: Study, profile: Array, named_solar: bool) -> str | None:
    time = study.spec.time
    if time.step_hours > 2 or time.steps * time.step_hours < 24 or not profile.any():
        return None
    middles = pd.Series(study.index + pd.Timedelta(hours=time.step_hours / 2)).dt
    hours = (middles.hour + middles.minute / 60).to_numpy()
    by_hour = np.array(pd.Series(profile).groupby(hours.astype(int)).mean(), float)
    if not named_solar and (time.steps * time.step_hours < 168 or (by_hour < 0.01 * by_hour.max()).mean() < 0.2):
        return None
    if (night := profile[(hours < 3) | (hours > 22)].sum() / profile.sum()) > 0.01:
        return f"the sun shines at night: {night:.0%} of the yield falls between 22:00 and 03:00."
    if not 10 <= (noon := float(np.average(hours, weights=profile))) <= 15:
        return f"the yield centres on {int(noon):02}:{int(noon % 1 * 60):02}, far from noon."
    utc = middles.tz_convert("UTC").dt
    hours = 12 + (utc.hour + utc.minute / 60).to_numpy() - float(utc.hour.iloc[int(profile.argmax())])
    seasons = [profile * middles.month.isin(months).to_numpy() for months in ((4, 5, 6, 7, 8, 9), (1, 2, 11, 12))]
    if all(np.count_nonzero(season) > 100 for season in seasons):
        summer, winter = (np.average(hours % 24, weights=season) for season in seasons)
        if abs(summer - winter) > 0.75:
            return "the sun's noon moves by an hour between winter and summer, as if summer time were misread."
    return None


def _unsupplied_buses(study: Study) -> Iterator[str]:
    parts = study.spec.components
    sides = {name: sides_of(part) for name, part in parts.items() if not isinstance(part, Storage)}
    fed: set[str] = set()
    # A store may be all that feeds a source's bus, so one input that is fed is enough to go on.
    while (
        more := {bus for taken, given in sides.values() if not taken or fed.intersection(taken) for bus in given} - fed
    ):
        fed |= more
    for bus in study.spec.buses:
        takers = [name for name, (taken, _) in sides.items() if bus in taken]
        givers = [name for name, (_, given) in sides.items() if bus in given]
        if takers and bus not in fed:
            yield f"buses.{bus}: has no supply for {', '.join(takers[:5])}. Add an import, or a plant that feeds it."
        elif givers and not takers:
            yield f"buses.{bus}: nothing takes what {', '.join(givers[:5])} can give. Add a demand or an export."
