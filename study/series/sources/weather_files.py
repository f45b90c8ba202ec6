"""Weather in formats of its own: EPW, the test reference years of the DWD, and the JSON of three services."""

import io
import json
import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...tables import Table
from ...tables.numbers import Cell
from ...tables.skipped import Reason, Skipped
from ..climate import light_lags, station_in
from ..timing.clocks import offset_name
from .export import WEATHER_UNITS, Export
from .light_moment import offset_from_components
from .statements import number_after

_EPW_HEADER_LINES = 8
_EPW_MISSING = {"temp_air": 99.9, "temp_dew": 99.9, "relative_humidity": 999, "atmospheric_pressure": 999999}
_EPW_MISSING |= dict.fromkeys(("ghi", "dni", "dhi", "ghi_infrared", "etr", "etrn"), 9999)
_EPW_MISSING |= {"wind_speed": 999, "wind_direction": 999, "total_sky_cover": 99, "snow_depth": 999, "albedo": 999}


def _titles(count: int) -> list[Skipped]:
    return [Skipped(line, Reason.TITLE, []) for line in range(1, count + 1)]


def read_epw(name: str, text: str) -> Export:
    """PVGIS writes its rows in UTC, whatever zone the first line names, and its offset from the hour's end."""
    from pvlib import iotools

    try:
        with warnings.catch_warnings(action="ignore"):
            frame, site = iotools.read_epw(io.StringIO(text))
        frame = frame.select_dtypes("number").drop(columns="minute")
        for column in _EPW_MISSING.keys() & set(frame.columns):
            frame[column] = frame[column].where(frame[column] < _EPW_MISSING[column])
        zone, place = offset_name(round(float(site["TZ"]) * 3600)), (float(site["latitude"]), float(site["longitude"]))
        rows = [[cell if cell == cell else "" for cell in row] for row in frame.to_numpy(float).tolist()]
        if not rows or abs(float(site["TZ"])) > 14:
            raise ValueError("no rows, or no zone")
    except Exception as error:  # pvlib passes on whatever pandas raises
        raise InputError(f"{name} is a damaged EPW file ({str(error)[:80]!r}). Download it again.") from None
    lines = list(range(_EPW_HEADER_LINES + 1, _EPW_HEADER_LINES + 1 + len(rows)))
    table = Table(name, list(map(str, frame.columns)), rows, lines, skipped=_titles(_EPW_HEADER_LINES))
    offset = number_after("Irradiance Time Offset", text[:20_000])
    if offset is None and not text.startswith("LOCATION,unknown,-,unknown,ECMWF/ERA"):
        return Export(table, "EPW", zone, "end", WEATHER_UNITS, site=place)
    if offset is None:
        ghi, dni, dhi, hours = (frame[column].to_numpy(float) for column in ("ghi", "dni", "dhi", "hour"))
        days = pd.Series(frame.index).dt.dayofyear.to_numpy(float)
        light_offset = offset_from_components(days, hours - 1, ghi, dni, dhi, place) or 0
    else:
        light_offset = round((offset + 0.5) * 3600)
    return Export(table, "EPW from PVGIS", "UTC", "end", WEATHER_UNITS, light_offset=light_offset, site=place)


def read_test_reference_year(name: str, text: str) -> Export:
    """The formats of 2010 and 2015. `ghi` is added, as direct plus diffuse."""
    lines = text.split("\n")
    stars = next((n for n, line in enumerate(lines) if line.startswith("***")), 0)
    header = next((line.split() for line in lines[:stars][::-1] if line.strip()), [])
    data = {n: line.split() for n, line in enumerate(lines, 1) if n > stars + 1 and line.strip()}
    odd = next((n for n, row in data.items() if len(row) != len(header)), None)
    if odd or not data or not {"B", "D"} <= set(header):
        raise InputError(f"{name}:{odd or stars + 1}: this test reference year is damaged. Download it again.")
    table = Table(name, header, [[*row] for row in data.values()], list(data), decimal=".", skipped=_titles(stars - 1))
    total = table.numbers(header.index("B")) + table.numbers(header.index("D"))
    aliases = [{"t": "temp_air", "WG": "wind_speed", "D": "dhi"}.get(column, "") for column in header]
    rows = [[*row, ghi] for row, ghi in zip(table.rows, total.tolist(), strict=True)]
    table = replace(table, header=[*header, "ghi"], rows=rows, aliases=[aliases])
    light = ("B", "D", "ghi")
    units = {"t": "°C", "WG": "m/s", **dict.fromkeys(light, "W/m2")}
    station = station_in("\n".join(lines[:stars])) if "RG" in header else None
    shifts: dict[str, dict[int, int]] = {}
    if station:
        origins = table.numbers(header.index("IK")) if "IK" in header else np.zeros(len(rows))
        lags = light_lags(station[1], origins, np.arange(len(rows)) // 24)
        by_line = dict(zip(table.lines, np.round(lags * 3600).astype(int).tolist(), strict=True))
        shifts = dict.fromkeys(light, by_line)
    return Export(table, "DWD test reference year", "UTC+1", "end", units, shifts=shifts, site=station)


def table_in_json(name: str, text: str) -> Table:
    """With the header and the notes that the same service's CSV has. A row's number stands for its line."""
    try:
        data = json.loads(text)
        read = _pvgis if "outputs" in data else _nasa_power if "properties" in data else _open_meteo
        columns, notes = read(data)
        rows = [list(map(_cell, row)) for row in zip(*columns.values(), strict=True)]
        if not rows:
            raise ValueError("no rows")
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError, OverflowError):
        services = "PVGIS, Open-Meteo or NASA POWER"
        raise InputError(f"{name} is JSON, but no series from {services}. Save it as CSV or xlsx.") from None
    skipped = [Skipped(0, Reason.TITLE, list(map(_cell, note))) for note in notes]
    texts = [" ".join(map(str, note)) for note in notes]
    return Table(name, list(columns), rows, list(range(1, len(rows) + 1)), notes=texts, skipped=skipped, decimal=".")


def _cell(value: object) -> Cell:
    return "" if value is None else float(value) if isinstance(value, int | float) else str(value)


Content = tuple[dict[str, list[Any]], list[list[Any]]]


def _pvgis(data: dict[str, Any]) -> Content:
    records = data["outputs"].get("tmy_hourly") or data["outputs"]["hourly"]
    names = sorted(records[0], key=lambda key: not key.startswith("time"))
    place = data.get("inputs", {}).get("location", {})
    notes = [[key.replace("_", " "), value] for key, value in place.items()]
    return {key: [record[key] for record in records] for key in names}, notes


def _open_meteo(data: dict[str, Any]) -> Content:
    block = next(key for key in ("hourly", "minutely_15", "daily") if key in data)
    units, keys = data.get(f"{block}_units", {}), ["latitude", "longitude", "utc_offset_seconds"]
    columns = {
        key if key == "time" or key not in units else f"{key} ({units[key]})": it for key, it in data[block].items()
    }
    return columns, [keys, [data[key] for key in keys]]


def _nasa_power(data: dict[str, Any]) -> Content:
    values, header = data["properties"]["parameter"], data["header"]
    stamps = list(next(iter(values.values())))
    longitude, latitude = data["geometry"]["coordinates"][:2]
    notes = [["NASA/POWER"], [f"Dates in {header['time_standard']}"], ["Latitude", latitude, "Longitude", longitude]]
    notes += [[key, f"({about['units']})"] for key, about in data.get("parameters", {}).items()]
    if not all(re.fullmatch(r"\d{8}(\d\d)?", stamp) for stamp in stamps):
        raise ValueError("no hours or days")
    return {"time": stamps} | {key: [it[stamp] for stamp in stamps] for key, it in values.items()}, notes
