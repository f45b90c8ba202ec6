"""The weather of a study: from its own series, or from a test reference year of the German Weather Service."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, ValidationError, model_validator

from ..core.base import Model, Number, Positive
from ..core.timeline import Time
from ..core.values import Array

_PLAUSIBLE = {
    "temperature": (-70, 60, "degrees Celsius"),
    "ghi": (-20, 1600, "W/m2"),
    "dhi": (-20, 1600, "W/m2"),
    "wind_speed": (0, 100, "m/s"),
}
_COMPUTED_LIGHT = 9
"""In the column IK of a test reference year."""
_LAG_OF_COMPUTED_LIGHT = 0.5


class Missing(ValueError):
    """What the study lacks for a series or a technology, with the remedy. Without a text, it is reported already."""


class Weather(Model):
    """A quantity is a number or the name of a series. What is stated replaces the test reference year's."""

    test_reference_year: Annotated[int, Field(ge=1, le=15)] | None = None
    """The climate region of the DWD test reference years 2010, which come with demandlib."""
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    temperature: str | Number | None = None
    """Of the air, in degrees Celsius."""
    ghi: str | Number | None = None
    """Global horizontal irradiance in W/m2."""
    dhi: str | Number | None = None
    """Diffuse horizontal irradiance in W/m2. Without it, the Erbs model splits `ghi`."""
    wind_speed: str | Number | None = None
    """In m/s."""
    wind_height: Positive = 10.0
    """Metres above ground at which `wind_speed` holds."""

    @model_validator(mode="after")
    def _both_coordinates(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("latitude and longitude go together. Give both")
        return self

    @property
    def site(self) -> tuple[float, float] | None:
        if self.latitude is not None and self.longitude is not None:
            return self.latitude, self.longitude
        return _reference_year(self.test_reference_year)[1] if self.test_reference_year else None


def site_of(weather: object) -> tuple[float, float] | None:
    """None also for faulty keys, which are reported where the weather is needed."""
    try:
        return Weather.model_validate(weather).site
    except ValidationError:
        return None


@dataclass(frozen=True)
class Grid:
    """The study's steps, each cut into equal parts of at most `longest` hours."""

    time: Time
    longest: float = 1.0

    @cached_property
    def parts(self) -> int:
        return math.ceil(self.time.step_hours / self.longest - 1e-9)

    @cached_property
    def middles(self) -> pd.DatetimeIndex:
        part = pd.Timedelta(hours=self.time.step_hours / self.parts)
        return pd.date_range(self.time.index()[0] + part / 2, periods=self.time.steps * self.parts, freq=part)

    def mean(self, values: Array) -> Array:
        """From the parts to the steps."""
        return np.asarray(values, float).reshape(-1, self.parts).mean(axis=1)


class Climate:
    """The weather on a grid of an hour or finer, since yields are not linear in it."""

    def __init__(
        self,
        weather: Weather,
        time: Time,
        series: Callable[[str], Array],
        light_offsets: Mapping[str, int] | None = None,
    ) -> None:
        self.weather, self.grid, self._series, self._light_offsets = weather, Grid(time), series, light_offsets

    def has(self, quantity: str) -> bool:
        stated = getattr(self.weather, quantity) is not None
        # The reference year's diffuse light does not go with the global light of another year.
        mixed = quantity == "dhi" and self.weather.ghi is not None
        return stated or (self.weather.test_reference_year is not None and not mixed)

    def __getitem__(self, quantity: str) -> Array:
        given, region = getattr(self.weather, quantity), self.weather.test_reference_year
        if given is None:
            if region is None:
                raise Missing(f"needs weather.{quantity}. Name a series there, or give weather.test_reference_year.")
            return _reference_year(region)[0][quantity][self._hours_of_year]
        steps = self._series(given) if isinstance(given, str) else np.full(self.grid.time.steps, given)
        low, high, unit = _PLAUSIBLE[quantity]
        light, time = quantity in ("ghi", "dhi"), self.grid.time
        in_kilowatts = light and time.steps * time.step_hours >= 24 and 0 < steps.max() < 1.6
        if steps.min() < low or steps.max() > high or in_kilowatts:
            span = f"{steps.min():.4g} to {steps.max():.4g}"
            raise Missing(f"needs weather.{quantity} in {unit}, but it runs from {span}. Scale its series.")
        values = np.repeat(steps, self.grid.parts)
        return np.maximum(values, 0.0) * self._daylight if light else values

    def mean(self, quantity: str) -> Array:
        return self.grid.mean(self[quantity])

    @cached_property
    def sun(self) -> pd.DataFrame:
        """Zenith and azimuth, in degrees, at the moments at which the irradiance holds."""
        from pvlib.solarposition import get_solarposition

        if (site := self.weather.site) is None:
            raise Missing("needs the position of the sun. Give weather.latitude and weather.longitude.")
        offset = 0
        if isinstance(name := self.weather.ghi, str):
            self._series(name)  # a derived series learns its offset as it is made
            offset = (self._light_offsets or {}).get(name, 0)
        return pd.DataFrame(get_solarposition(self.grid.middles + pd.Timedelta(seconds=offset), *site))

    def soil_temperature(self, depth: float) -> Array:
        """The air's yearly wave, damped and delayed as in a uniform soil with a diffusivity of 0.05 m2 a day."""
        if self.weather.temperature is None and self.weather.test_reference_year:
            air = _reference_year(self.weather.test_reference_year)[0]["temperature"]
            hours = np.arange(8760)
        else:
            air, hours = self["temperature"], self._hours_of_year
        if len(np.unique(hours // 730)) < 12:
            raise Missing("needs a whole year of air temperature to find the soil's. State the soil's temperature.")
        angle = 2 * np.pi * hours / 8760
        mean, cosine, sine = np.linalg.lstsq(np.column_stack([angle * 0 + 1, np.cos(angle), np.sin(angle)]), air)[0]
        lag = depth / math.sqrt(0.05 * 365 / math.pi)
        angle = 2 * np.pi * self._hours_of_year / 8760 - lag
        return self.grid.mean(mean + math.exp(-lag) * (cosine * np.cos(angle) + sine * np.sin(angle)))

    @cached_property
    def _daylight(self) -> Array | float:
        """Spreads the mean irradiance of a step of several hours over those in which the sun is up."""
        if self.grid.parts == 1:
            return 1.0
        height = np.maximum(np.cos(np.radians(self.sun["zenith"].to_numpy())), 1e-9)
        return height / np.repeat(self.grid.mean(height), self.grid.parts)

    @cached_property
    def _hours_of_year(self) -> NDArray[np.int64]:
        """The row of a reference year, which keeps Central European winter time. 29 February repeats the 28th."""
        stamps = pd.Series(self.grid.middles.tz_convert("Etc/GMT-1")).dt
        day = stamps.dayofyear - (stamps.is_leap_year & (stamps.dayofyear >= 60))
        return ((day - 1) * 24 + stamps.hour).to_numpy()


@lru_cache(maxsize=2)
def _reference_year(region: int) -> tuple[dict[str, Array], tuple[float, float]]:
    """The hourly weather, and the station's latitude and longitude."""
    package = find_spec("demandlib")
    assert package and package.origin
    file = Path(package.origin).parent / "vdi" / "resources_weather" / f"TRY2010_{region:02}_Jahr.dat"
    head, rows = file.read_text(encoding="utf-8").split("***")
    station = station_in(head)
    assert station
    columns = dict(zip(head.strip().splitlines()[-1].split(), np.loadtxt(rows.strip().splitlines()).T, strict=True))
    hours = np.arange(8760)
    lags = light_lags(station[1], columns["IK"], hours // 24)
    direct, diffuse = (np.interp(hours - lags, hours, columns[name]) for name in "BD")
    weather = {"temperature": columns["t"], "ghi": direct + diffuse, "dhi": diffuse, "wind_speed": columns["WG"]}
    return weather, station


def station_in(head: str) -> tuple[float, float] | None:
    """Latitude and longitude, from the head of a test reference year of 2010."""
    found = [int(degrees) + int(minutes) / 60 for degrees, minutes in re.findall(r"(\d+)\D{1,2}\s*(\d+)'", head)]
    return (found[0], found[1]) if len(found) > 1 else None


def light_lags(longitude: float, origins: Array, days: NDArray[np.int64]) -> Array:
    """For each row of a reference year of 2010, the hours to add to the time of its light to get UTC+1.

    Measured light is stamped in local solar time, so the lag follows from the longitude. Computed light keeps the
    clock, but half an hour early: in every region, its dawn and dusk come 26 to 32 minutes before the sun's.
    A day is moved as a whole, by the origin of most of its rows, so that it keeps its energy.

    Args:
        longitude: Of the station.
        origins: The column IK.
        days: The number of each row's day, from 0.
    """
    computed_share = np.bincount(days, origins == _COMPUTED_LIGHT)[days] / np.bincount(days)[days]
    return np.where(computed_share > 0.5, _LAG_OF_COMPUTED_LIGHT, (15 - longitude) / 15)
