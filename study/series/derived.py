"""Series made from other series, from the weather, or from a yearly total. No text is ever run as code."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.base import Model, NonNegative, Number
from ..core.errors import unknown
from ..core.timeline import Time
from ..core.values import Array, Numbers
from ..reading.draft import Draft
from .climate import Climate, Missing, Weather
from .load_profiles import ELECTRIC, Electric, Thermal, electric_load, heat_load
from .schedule import Holidays, Period, holidays_in, scheduled
from .yields import CollectorCurve, PvYield, WindYield

_FORMS = ("of", "sum", "product", "weather", "pv", "collector", "wind", "bdew", "schedule")
Operands = Annotated[list["Number | str | DerivedSeries"], Field(min_length=1)]


class CollectorYield(CollectorCurve):
    """Heat per m2."""

    temperature: Number | str
    """The fluid's mean, in degrees Celsius."""


class DerivedSeries(Model):
    """One origin, then in this order: `annual` or `mean`, `scale`, `offset`, `min` and `max`."""

    of: str | None = None
    sum: Operands | None = None
    product: Operands | None = None
    weather: Literal["temperature", "soil_temperature", "ghi", "dhi", "wind_speed"] | None = None
    pv: PvYield | None = None
    collector: CollectorYield | None = None
    wind: WindYield | None = None
    bdew: Electric | Thermal | None = None
    """A standard load profile, with a mean of 1."""
    schedule: Annotated[list[Period], Field(min_length=1)] | None = None
    """Values for parts of the week. A later entry overrides an earlier one."""
    otherwise: Number | str = 0.0
    """The value outside the schedule."""
    holidays: Holidays = []
    """Dates, or a country or region such as DE-BY, whose public holidays count as Sundays."""
    building_class: Annotated[int, Field(ge=1, le=11)] = 11
    """BDEW's class of age, for `efh` and `mfh`. 11 is Germany's mix."""
    windy: bool = False
    heat: Literal["all", "space_heating", "hot_water"] = "all"
    annual: NonNegative | None = None
    """Scales the series to this yearly energy."""
    mean: Number | None = None
    """Scales the series to this mean."""
    scale: Number = 1.0
    offset: Number = 0.0
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(getattr(self, form) is not None for form in _FORMS) != 1:
            raise ValueError(f"give exactly one of {', '.join(_FORMS)}")
        if self.annual is not None and self.mean is not None:
            raise ValueError("annual and mean exclude each other. Keep one")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max. Swap them")
        thermal = {"building_class", "windy", "heat"}
        unused = thermal if self.bdew is None or self.bdew in ELECTRIC else set()
        if self.schedule is None:
            unused |= {"otherwise"} if self.bdew else {"otherwise", "holidays"}
        elif not self.holidays and any(period.names_holidays for period in self.schedule):
            raise ValueError("the schedule names holidays, but none are given. Give them, as in holidays: DE-BY")
        if given := sorted(unused & self.model_fields_set):
            raise ValueError(f"{given[0]} has no effect on this kind of series. Remove it")
        return self


def is_derived(entry: object) -> bool:
    return isinstance(entry, Mapping) and "file" not in entry and any(form in entry for form in _FORMS)


def derive_series(draft: Draft, entries: Mapping[str, Any]) -> None:
    """Adds these series to the draft's arrays. They may build on each other in any order."""
    recipes = {name: draft.parse(DerivedSeries, entry, ("series", name)) for name, entry in entries.items()}
    draft.operands |= {name: _operands(recipe) for name, recipe in recipes.items()}
    if draft.time is not None:
        derivation = Derivation(draft, draft.time, recipes)
        for name in recipes:
            derivation.derive(name)


def _operands(recipe: object) -> list[str]:
    if not isinstance(recipe, DerivedSeries):
        return [recipe] if isinstance(recipe, str) else []
    return [name for part in (recipe.of, *(recipe.sum or ()), *(recipe.product or ())) for name in _operands(part)]


class Derivation:
    """The series and the weather of a draft, each made when it is first needed."""

    def __init__(self, draft: Draft, time: Time, recipes: Mapping[str, DerivedSeries | None]) -> None:
        self._draft, self._time, self._recipes = draft, time, recipes
        self._begun: list[str] = []

    @cached_property
    def climate(self) -> Climate:
        weather = self._draft.parse(Weather, self._draft.data.get("weather") or {}, ("weather",))
        if weather is None:
            raise Missing
        return Climate(weather, self._time, self.series, self._draft.light_offsets)

    def series(self, name: str) -> Array:
        arrays = self._draft.arrays
        if name in self._begun:
            circle = " -> ".join([*self._begun[self._begun.index(name) :], name])
            raise Missing(f"depends on itself ({circle}). Break the circle.")
        if name in self._recipes:
            self.derive(name)
        if name not in arrays:
            raise Missing(unknown("series", name, [*arrays, *self._recipes]))
        if np.isnan(arrays[name]).any():
            raise Missing
        if self._begun and name in self._draft.light_offsets:
            self._draft.light_offsets.setdefault(self._begun[-1], self._draft.light_offsets[name])
        return arrays[name]

    def derive(self, name: str) -> None:
        if name in self._draft.arrays:
            return
        values = np.full(self._time.steps, np.nan)  # what fails still has its name, so that it is reported once
        self._begun.append(name)
        try:
            if recipe := self._recipes[name]:
                with np.errstate(over="ignore", invalid="ignore"):
                    values = self._finite(self._made(recipe))
        except Missing as missing:
            if missing.args:
                self._draft.report(("series", name), str(missing))
        self._begun.pop()
        self._draft.arrays[name] = values

    def _finite(self, values: Numbers) -> Array:
        if not np.all(np.isfinite(values)):
            raise Missing("grows beyond all numbers. Check its factors.")
        return np.full(self._time.steps, values, float)

    def _made(self, recipe: float | str | DerivedSeries) -> Numbers:
        if not isinstance(recipe, DerivedSeries):
            return self.series(recipe) if isinstance(recipe, str) else recipe
        values, time = self._origin(recipe), self._time
        hours = time.steps * time.step_hours * time.yearly_scale
        mean = recipe.mean if recipe.annual is None else recipe.annual / hours
        if mean is not None:
            if abs(np.mean(values)) <= 1e-12 * np.max(np.abs(values)):
                raise Missing("has a mean of zero, so no factor gives its annual or mean. Use offset.")
            values = values * (mean / float(np.mean(values)))
        low, high = -math.inf if recipe.min is None else recipe.min, math.inf if recipe.max is None else recipe.max
        return np.clip(values * recipe.scale + recipe.offset, low, high)

    def _origin(self, recipe: DerivedSeries) -> Numbers:
        if recipe.sum:
            return sum((self._made(part) for part in recipe.sum), 0.0)
        if recipe.product:
            return math.prod((self._made(part) for part in recipe.product), start=1.0)
        if recipe.weather == "soil_temperature":
            return self.climate.soil_temperature(depth=1.5)
        if recipe.weather:
            return self.climate.mean(recipe.weather)
        if plant := recipe.pv or recipe.wind:
            return plant.power(self.climate)
        if recipe.collector:
            kilowatts = recipe.collector.kilowatts(self.climate, self._made(recipe.collector.temperature))
            return kilowatts / self._draft.units.kilowatts
        holidays = holidays_in(recipe.holidays, self._time)
        if recipe.schedule:
            values = [self._made(period.value) for period in recipe.schedule]
            return scheduled(recipe.schedule, values, self._made(recipe.otherwise), holidays, self._time)
        if recipe.bdew is None:
            return self.series(recipe.of or "")
        if recipe.bdew in ELECTRIC:
            load = electric_load(recipe.bdew, self._time, holidays)
        else:
            load = heat_load(recipe.bdew, self.climate, holidays, recipe.building_class, recipe.windy, recipe.heat)
        return load / load.mean()
