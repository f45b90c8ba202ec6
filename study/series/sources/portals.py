"""Recognises the files of portals and weather services, and adds what their tables do not show."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...core.base import TableFile
from ...core.errors import InputError
from ...reading.text import decode
from ...tables import Table
from ...tables.cells import text_of
from ...tables.layout import tables_in
from ...tables.numbers import is_number
from ...tables.opening import idle_keys, is_workbook, text_of_file
from ...tables.skipped import Reason
from ...tables.table import folded
from ...tables.workbook import ZIP, opened_zip
from ..timing.clocks import offset_name
from .export import CENTRAL, STANDARD, WEATHER_UNITS, Export
from .light_moment import offset_from_components
from .stated_zones import zone_named
from .statements import number_after, site_in
from .weather_files import read_epw, read_test_reference_year, table_in_json

_PVGIS_NAMES = {"G(h)": "ghi", "Gb(n)": "dni", "Gd(h)": "dhi", "G(i)": "poa_global", "T2m": "temp_air"}
_PVGIS_NAMES |= {"WS10m": "wind_speed", "RH": "relative_humidity", "SP": "pressure"}
_DWD_NAMES = {"TT_TU": "temp_air", "TT_10": "temp_air", "F": "wind_speed", "FF": "wind_speed", "FF_10": "wind_speed"}
_DWD_LIGHT = {
    "FG_LBERG": "ghi",
    "FD_LBERG": "dhi",
    "GS_10": "ghi",
    "DS_10": "dhi",
    "FG_STRAHL": "ghi",
    "FD_STRAHL": "dhi",
}
_DWD_SUMS = {"FG_LBERG", "FD_LBERG", "ATMO_LBERG", "SD_LBERG", "GS_10", "DS_10", "SD_10", "LS_10"}
_DWD_SUMS |= {"F", "D", "FX_911", "R1", "SD_SO", "FF_10", "DD_10", "FX_10", "RWS_10"}
_METEO_NAMES = {"temperature_2m": "temp_air", "shortwave_radiation": "ghi", "diffuse_radiation": "dhi"}
_METEO_NAMES |= {"direct_normal_irradiance": "dni", "wind_speed_10m": "wind_speed", "windspeed_10m": "wind_speed"}
_METEO_SUMS = re.compile(r"(radiation|irradiance|precipitation|rain|snowfall|sunshine_duration)(?!_instant|_sum|_prob)")
_POWER_NAMES = {"ALLSKY_SFC_SW_DWN": "ghi", "ALLSKY_SFC_SW_DIFF": "dhi", "ALLSKY_SFC_SW_DNI": "dni"}
_POWER_NAMES |= {"T2M": "temp_air", "WS10M": "wind_speed"}
_LAYOUT_KEYS = ("sheet", "decimal", "separator", "header_row", "skip_rows", "keep_rows")


def read_exports(name: str, content: bytes, keys: TableFile, stamped: bool) -> list[Export]:
    """One for each sheet that may be meant. Without `stamped`, rows are not told from notes by their stamps."""
    name, content = _station_data_in(name, content) or (name, content)
    head = "" if is_workbook(content) else decode(content[:20_000]).lstrip()
    if head.startswith("LOCATION,"):
        export = read_epw(name, text_of_file(name, content, keys.encoding).lstrip())
    elif re.search(r"\bMM +DD +HH\b.*\n+\*\*\*", head):
        export = read_test_reference_year(name, text_of_file(name, content, keys.encoding))
    elif head.startswith("{"):
        export = _recognised(table_in_json(name, text_of_file(name, content, keys.encoding)))
        export = replace(export, table=replace(export.table, skipped=[]))
    else:
        return [_recognised(table) for table in tables_in(name, content, keys, series=True, stamped=stamped)]
    return [replace(export, warnings=[*export.warnings, *idle_keys(name, keys, *_LAYOUT_KEYS)])]


def _station_data_in(name: str, content: bytes) -> tuple[str, bytes] | None:
    """The DWD packs a station's values with several files that describe it."""
    if not content.startswith(ZIP):
        return None
    with opened_zip(name, content) as archive:
        found = [part for part in archive.namelist() if re.fullmatch(r"(.*/)?produkt_[^/]*\.txt", part)]
        return (f"{name}/{found[0]}", archive.read(found[0])) if len(found) == 1 else None


def _recognised(table: Table) -> Export:
    notes = "\n".join(table.notes)
    readers = (_pvgis, _dwd_station, _open_meteo, _nasa_power, _cams, _pvwatts, _markets)
    export = next(filter(None, (read(table, notes) for read in readers)), Export(table))
    return replace(export, site=export.site or site_in(notes))


def _names(table: Table) -> list[str]:
    return [folded(name.replace("_", " ")) for name in table.header]


def _as_code(name: str) -> str:
    """A service's name for a column, however it has been retyped."""
    return folded(name).partition(" (")[0].replace(" ", "_")


def _with_aliases(table: Table, names: Mapping[str, str]) -> Table:
    """With pvlib's names for the columns, and the decimal point of a file that no spreadsheet has saved again."""
    by_code = {_as_code(name): alias for name, alias in names.items()}
    aliases = [by_code.get(_as_code(name), "") for name in table.header]
    pointed = table.decimal is None and not any("," in text_of(cell) for row in table.rows[:200] for cell in row)
    return replace(table, aliases=[aliases], decimal="." if pointed else table.decimal)


def _pvgis(table: Table, notes: str) -> Export | None:
    """Its irradiance holds at one moment: that of the stamp, plus the offset that a typical year states."""
    stamp = re.fullmatch(r"\d{8}:\d\d(\d\d)", text_of(table.rows[0][0]))
    if _names(table)[0] not in ("time", "time(utc)") or not stamp:
        return None
    units = {name: WEATHER_UNITS[alias] for name, alias in _PVGIS_NAMES.items() if alias in WEATHER_UNITS}
    offset, minute = number_after("Irradiance Time Offset", notes), int(stamp[1])
    stated = offset is not None or minute
    light_offset = round((offset or 0) * 3600) + (minute - 30) * 60 if stated else _unstated_offset(table, notes)
    return Export(
        _with_aliases(table, _PVGIS_NAMES), "PVGIS", "UTC", "within", units | {"P": "W"}, light_offset=light_offset
    )


def _unstated_offset(table: Table, notes: str) -> int:
    if (site := site_in(notes)) is None or not {"G(h)", "Gb(n)", "Gd(h)"} <= set(table.header):
        return 0
    stamps = pd.to_datetime(pd.Series(table.texts(0)), format="%Y%m%d:%H%M", errors="coerce").dt
    days, hours = stamps.dayofyear.to_numpy(float), stamps.hour.to_numpy(float)
    try:
        ghi, dni, dhi = (table.numbers(table.header.index(name)) for name in ("G(h)", "Gb(n)", "Gd(h)"))
    except InputError:  # which is reported if the study uses that column
        return 0
    return offset_from_components(days, hours, ghi, dni, dhi, site) or 0


def _dwd_station(table: Table, notes: str) -> Export | None:
    """In UTC, but values of ten minutes were stamped in winter time until 1999.

    Radiation, sunshine, rain and wind are sums or means up to the stamp.
    """
    names = _names(table)
    stamps = next((n for n, name in enumerate(names) if name in ("mess datum", "mess datum beginn")), None)
    if "stations id" not in names or stamps is None:
        return None
    last = table.texts(stamps)[-1]
    zone = "UTC+1" if len(last) == 12 and last.isdecimal() and last < "2000" else "UTC"
    codes = {name: _as_code(name).upper() for name in table.header}
    known = {code: WEATHER_UNITS[alias] for code, alias in _DWD_NAMES.items()} | dict.fromkeys(_DWD_LIGHT, "J/cm2")
    units = {name: known[code] for name, code in codes.items() if code in known}
    summed = frozenset(name for name, code in codes.items() if code in _DWD_SUMS)
    return Export(_with_aliases(table, _DWD_NAMES | _DWD_LIGHT), "DWD station", zone, None, units, summed=summed)


def _open_meteo(table: Table, notes: str) -> Export | None:
    """One offset holds for all rows, whatever zone is named beside it. Radiation is a mean up to the stamp."""
    about = _small_table(table, "utc_offset_seconds")
    if not about:
        return None
    whole = re.sub(r"[.,]00?$", "", about["utc_offset_seconds"])
    ahead = int(re.sub(r"[^-\d]", "", whole)) if re.fullmatch(r"[-+]?\d[\d.,' ]{0,6}", whole) else None
    if ahead is None or abs(ahead) > 14 * 3600:
        return None
    site = site_in(" ".join(f"{name} {text.replace(',', '.')}" for name, text in about.items()))
    summed = frozenset(name for name in table.header if _METEO_SUMS.search(_as_code(name)))
    # Daily values follow the hourly ones, under a header of their own.
    if end := next((row.line for row in table.skipped if row.reason is Reason.OTHER_HEADER), None):
        table = table.only([n for n, line in enumerate(table.lines) if line < end], Reason.OTHER_TABLE)
    return Export(_with_aliases(table, _METEO_NAMES), "Open-Meteo", offset_name(ahead), None, summed=summed, site=site)


def _small_table(table: Table, key: str) -> dict[str, str]:
    """The first row with a number under this heading, of a table among the titles."""
    titles = [list(map(text_of, row.cells)) for row in table.skipped[:20] if row.reason is Reason.TITLE]
    for top, header in enumerate(titles):
        for row in titles[top + 1 :]:
            about = dict(zip(map(_as_code, header), row, strict=False))
            if is_number(about.get(key, "")):
                return about
    return {}


def _nasa_power(table: Table, notes: str) -> Export | None:
    """Its local solar time is that of the nearest meridian of a full hour."""
    if "nasa/power" not in notes.lower():
        return None
    stated, site = re.search(r"\bin (UTC|LST)\b", notes), site_in(notes)
    zone = "UTC" if stated and stated[1] == "UTC" else offset_name(round(site[1] / 15) * 3600) if site else None
    units = dict(re.findall(r"(?m)^(\w+) .*\(([^()]+)\)\s*$", notes))
    doubt = f"{table.name} does not say whether it is in UTC or in local solar time, which is the default. Give zone."
    return Export(
        _with_aliases(table, _POWER_NAMES), "NASA POWER", zone, "start", units, zone_doubt=None if stated else doubt
    )


def _cams(table: Table, notes: str) -> Export | None:
    if _names(table)[0] != "observation period":
        return None
    if re.search("time reference.*solar", notes, re.IGNORECASE):
        raise InputError(f"{table.name} is in true solar time, which no zone keeps. Download it in universal time.")
    units = {name: "Wh/m2" for name in table.header if re.search(r"(TOA|[GBD]HI|BNI)\b", name)}
    return Export(_with_aliases(table, {"BNI": "dni"}), "CAMS", "UTC", "start", units)


def _pvwatts(table: Table, notes: str) -> Export | None:
    if "pvwatts" not in notes.lower() and "ac system output (w)" not in _names(table):
        return None
    east, west = number_after(r"\blong(?:itude)?(?= \(d(?:d|eg e))", notes), number_after(r"\blong(?= \(deg w)", notes)
    latitude, longitude = number_after(r"\blat(?:itude)?", notes), east if west is None else -west
    site = None if latitude is None or longitude is None else (latitude, longitude)
    return Export(_with_aliases(table, {}), "PVWatts", STANDARD, "start", site=site)


def _markets(table: Table, notes: str) -> Export | None:
    names = _names(table)
    if "renewables.ninja" in notes.lower() or names[:2] == ["time", "local time"]:
        return Export(table, "renewables.ninja", "UTC", "start")
    with_comma = replace(table, decimal=table.decimal or ("," if table.separator == ";" else None))
    german = names[:2] == ["datum von", "datum bis"] or names[:3] == ["datum", "anfang", "ende"]
    english = names[:2] == ["start date", "end date"] or names[:3] == ["date", "start", "end"]
    if (german or english) and any(re.search("auflösung|resolution", name) for name in names):
        return Export(with_comma if german else table, "SMARD", "Europe/Berlin", "start")
    if re.match(r"(mtu|time) \(", names[0]) and " - " in str(table.rows[0][0]):
        zone = zone_named(names[0])
        return Export(table, "ENTSO-E", "CET" if zone == CENTRAL else zone, "start")
    if names[:5] == ["datum", "von", "zeitzone von", "bis", "zeitzone bis"] or names[:4] == [
        "datum",
        "zeitzone",
        "von",
        "bis",
    ]:
        commas = any("," in text_of(cell) for row in table.rows[:200] for cell in row)
        return Export(with_comma if commas else table, "Netztransparenz")
    return None
