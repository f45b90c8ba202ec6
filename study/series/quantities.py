"""What a column's numbers are: their unit, and whether they are powers, amounts of energy or a meter's totals."""

import re
from dataclasses import replace

import numpy as np

from ..core.errors import InputError, Problem, asking
from ..core.units import Unit, Units, parse_unit
from ..tables.table import words_of
from .recording import Recording
from .source import FileSeries
from .timing.clocks import Intervals
from .timing.stamps import DAY, HOUR

_TOTALS = re.compile(
    r"(?<!wider)stand\b|stände|standen|reading|register|[ck]umul|counter|lifetime|accumul|relevé|\bindex\b|lettura"
    r"|lectura|\b[12]\.8\.[0-2]\b"
)
_AMOUNTS = re.compile(r"menge|verbrauch|consum|conso|usage|amount|quantity|verbruik")
_RISES_OF_A_METER = 48
"""No load rises for two days of hours on end."""
_MONTHS_OF_A_METER = 11
"""Nor for a year of months."""


def study_unit(text: str | None, units: Units, level: bool) -> Unit:
    if text is None:
        return Unit("")
    if (unit := parse_unit(text, units.currency)) is None:
        raise InputError(
            f"there is no unit '{text[:60]}'. Give one such as MW, kWh, {units.currency}/MWh, ct/kWh, "
            "g/kWh, %, degC or W/m2, or convert with scale."
        )
    unit = unit.in_study(units)
    return replace(unit, base=f"{unit.base}h", per_step=False) if level and unit.per_step else unit


def unit_slip(source: FileSeries, named: str | None, units: Units, level: bool) -> Problem | None:
    """A unit in the file is never applied by itself, since `scale` may do that already."""
    if named is None or (source.unit is None and source.scale != 1):
        return None
    try:
        own = study_unit(named, units, level)
    except InputError:
        remedy = "Give unit, and the exchange rate as scale." if parse_unit(named) else "Convert it with scale."
        return None if source.scale != 1 else Problem(f"the file says {named}. {remedy}")
    if source.unit is not None:
        stated = study_unit(source.unit, units, level)
        if own.base != stated.base:  # a heading's (1) or (K) need not be a unit
            alike = source.scale != 1 or len(named) == 1 or "-" in (own.base, stated.base)
        else:
            alike = np.isclose(own.factor, stated.factor, atol=0) and (own.per_step, own.offset) == (
                stated.per_step,
                stated.offset,
            )
        message = f"is read in {source.unit}, but the file says {named}. Check unit."
        return None if alike else asking(message, "unit", [named])
    if own.factor == 1 and not own.offset and not own.per_step:
        return None
    message = f"the file says {named}, but the numbers are taken as they are. Give unit: {named} to convert them."
    return asking(message, "unit", [named])


def as_rates(
    recording: Recording, source: FileSeries, unit: Unit, heading: str
) -> tuple[Recording, str | float | None]:
    """Energy in an interval, or between two readings, as power. A number to fill with is converted alike."""
    values, intervals, name = recording.values, recording.intervals, recording.table.name
    known = ~np.isnan(values)
    rises = np.diff(values[known])
    if source.readings:
        if not unit.per_step or not rises.size:
            raise InputError(f"readings need two rows of {name} or more, and a unit of energy, as in unit: kWh.")
        if (rises < 0).any():
            line = recording.lines[known][1:][rises.argmin()]
            raise InputError(f"{name}:{line}: the meter's reading falls. Add the old meter's total from here on.")
        # A missing reading loses no energy: it only makes an interval longer.
        opening = re.search(r"\balt|anfang|start|beginn|opening|previous", words_of(heading))
        moments = (intervals.ends if recording.has_ends and not opening else intervals.starts)[known]
        intervals = Intervals(moments[:-1], moments[1:])
        recording, values = replace(recording, intervals=intervals, lines=recording.lines[known][1:]), rises
    elif source.readings is None and rises.size and not unit.base.endswith("Wh"):
        recording = replace(recording, warnings=[*recording.warnings, *_as_if_totals(recording, unit, heading)])
    if not unit.per_step:
        return recording, source.fill
    hours = (intervals.ends - intervals.starts) / HOUR
    fill = source.fill / float(np.median(hours)) if isinstance(source.fill, float) else source.fill
    return replace(recording, values=values / hours), fill


def _as_if_totals(recording: Recording, unit: Unit, heading: str) -> list[Problem]:
    """Refuses what can hardly be anything but a meter's running total, and warns of what may be one."""
    values, words = recording.values[~np.isnan(recording.values)], words_of(heading)
    rises, name = np.diff(values), recording.table.name
    falls, headed = int((rises < 0).sum()), _TOTALS.search(words) is not None
    long_rows = np.median(recording.intervals.ends - recording.intervals.starts) >= DAY - HOUR
    lasting = len(rises) > _RISES_OF_A_METER or (long_rows and len(rises) >= _MONTHS_OF_A_METER)
    rising = (rises > 0).mean() > 0.3
    # An amount that starts small may truly grow, as in a made-up file.
    amount = _AMOUNTS.search(words) and not headed and values[0] <= 10 * rises.max()
    if unit.per_step and not falls and rising and (headed or lasting) and not amount:
        message = f"{name}: the energy never falls, like a meter's total. Give readings: true, or false if not."
        raise InputError(asking(message, "readings", [], {"readings": True, "stamp": None}, {"readings": False}))
    exchanged = falls <= 1 + len(rises) // 2000 and lasting and (rises > 0).mean() > 0.9
    steady = not falls and rising and (lasting or (long_rows and len(rises) >= 3))
    if (headed and falls <= max(1, len(rises) // 100) and rising) or (unit.per_step and (exchanged or steady)):
        energy = "" if unit.per_step else " with a unit of energy"
        message = (
            f"{name}: '{heading}' rises like a meter's total. Give readings: true{energy}, or false if it is none."
        )
        return [asking(message, "readings", [True, False] if unit.per_step else [False])]
    return []
