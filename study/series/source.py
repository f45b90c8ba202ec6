"""What a study says about a series in a file."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..core.base import Number, TableFile
from ..core.timeline import Duration, Zone, seconds_of


def signed_seconds(duration: str) -> int:
    return (-1 if duration.startswith("-") else 1) * seconds_of(duration.lstrip("+-"))


def _as_list(given: object) -> object:
    return given if isinstance(given, list) else [given]


def _time_of_day(text: str) -> str:
    if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d", text):
        raise ValueError("expected a time of day, such as 06:00")
    return text


Columns = Annotated[list[str], BeforeValidator(_as_list, json_schema_input_type=str | int | list[str | int])]
Labels = Annotated[Columns, Field(min_length=1)]
Shift = Annotated[str, AfterValidator(lambda text: signed_seconds(text) and text)]


class FileSeries(TableFile):
    """A column of a CSV file, a workbook or a weather file."""

    column: str | None = None
    """Its name, or its number counted from 1. Not needed where the file has one column of values."""
    unit: str | None = None
    """The unit in the file, such as MW, kWh (per row), EUR/MWh or g/kWh. It is converted to the study's."""
    scale: Number = 1.0
    zone: Zone | None = None
    """Of stamps without an offset. By default the zone that the file names, or else the study's."""
    stamp: Literal["start", "middle", "end"] | None = None
    """Where in its interval a stamp lies."""
    year: Annotated[int, Field(ge=1800, lt=2200)] | Literal["typical"] | None = None
    """Maps this year of the file, or a typical year, onto the study's calendar."""
    keep_weekdays: bool = False
    """Shifts a mapped year by a few days, so that Mondays stay Mondays."""
    fill: Literal["linear", "previous"] | Number | None = None
    """Fills gaps: by a straight line, with the value before, or with a number in the file's unit."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where the file leaves it open."""
    step: Duration | None = None
    """The time that a row stands for, where the stamps do not tell."""
    readings: bool | None = None
    """The column is a meter's running total, not the energy of each interval."""
    level: bool | None = None
    """The energy is a level, such as a storage's content, and does not become a power."""
    time_column: Columns = []
    """The column of the stamps, or those of the date and the time. `none` reads row by row."""
    time_format: str | None = None
    """The form of the stamps, as in '%d.%m.%Y %H:%M'. The cells of several columns are joined by a space."""
    end_column: Columns = []
    """The column or columns of each row's end, or `none`."""
    day_start: Annotated[str, AfterValidator(_time_of_day)] | None = None
    """The time at which each date's rows begin, such as 06:00 for gas days."""
    shift: Shift | None = None
    """Moves the values in time, as in 30min (later) or -1h."""
    missing: list[Number] | None = None
    """The numbers that mark a missing value."""
    where: dict[str, Labels] = Field(default_factory=dict)
    """Only the rows whose columns hold these values, or one of a list of values."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.keep_weekdays and not isinstance(self.year, int):
            raise ValueError("keep_weekdays needs the year of the file, as in year: 2017")
        if self.readings and self.stamp:
            raise ValueError("a meter's reading holds at its stamp. Remove stamp")
        if self.readings and self.level:
            raise ValueError("readings and level exclude each other. Keep one")
        if self.time_format and self.date_order:
            raise ValueError("time_format gives the order of the date. Remove date_order")
        return self
