"""A table with the conventions of the service that wrote it."""

from dataclasses import dataclass, field

from ...tables import Table

CENTRAL = "CET?"
"""Files say CET or MEZ both for clocks that change and for clocks that do not."""
STANDARD = "standard?"
"""The local time without summer time, of a place that the file does not name."""
WEATHER_UNITS = {"temp_air": "°C", "wind_speed": "m/s", **dict.fromkeys(("ghi", "dni", "dhi", "poa_global"), "W/m2")}


@dataclass(frozen=True, eq=False)
class Export:
    """Columns are given by their headings."""

    table: Table
    portal: str | None = None
    zone: str | None = None
    position: str | None = None
    """start or end, or within for stamps that lie anywhere in their hour."""
    units: dict[str, str] = field(default_factory=dict)
    summed: frozenset[str] = frozenset()
    """The columns that hold the time before their stamp, whatever `position` says."""
    shifts: dict[str, dict[int, int]] = field(default_factory=dict)
    """The seconds by which columns lag behind their stamps, for each line."""
    light_offset: int = 0
    """The seconds from the middle of a row to the moment at which its irradiance holds."""
    site: tuple[float, float] | None = None
    """Latitude and longitude."""
    zone_doubt: str | None = None
    """A warning, unless the study gives the zone."""
    warnings: list[str] = field(default_factory=list)
