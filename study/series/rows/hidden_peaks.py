"""The highest values of a file's own rows, which the means of the study's steps hide."""

import calendar
from collections.abc import Callable
from datetime import tzinfo

import numpy as np

from ...core.timeline import duration_text
from ...core.values import Array
from ...reading.draft import HiddenPeaks
from ..recording import Recording
from ..timing.clocks import on_the_clock
from ..timing.stamps import DAY, Seconds
from ..years import main_year

Conversion = Callable[[Array], Array]
_LEAP_DAY = 59
"""The days of a year before it."""


def averaged_peaks(recording: Recording, edges: Seconds, convert: Conversion) -> list[HiddenPeaks]:
    """For rows that are shorter than the steps, the highest in each step."""
    starts, lengths = recording.intervals.starts, recording.intervals.ends - recording.intervals.starts
    steps = np.searchsorted(edges, starts, "right") - 1
    rows = np.flatnonzero((steps >= 0) & (steps < len(edges) - 1) & ~np.isnan(recording.values))
    rows = rows[(lengths[rows] > 0) & (2 * lengths[rows] <= edges[1] - edges[0])]
    if not rows.size:
        return []
    highest = np.full(len(edges) - 1, -np.inf)
    np.maximum.at(highest, steps[rows], convert(recording.values[rows]))
    length = int(np.median(lengths[rows]))
    count = int(edges[-1] - edges[0]) // length
    own = duration_text(length)
    remedy = f"If the peak is billed on {own}, give time.step: {own} and time.steps: {count}."
    return [HiddenPeaks(highest, f"the rows of {own} in {recording.table.name} are averaged", remedy)]


def leap_day_peaks(
    whole: Recording, laid: Recording, mapped: int | str | None, edges: Seconds, zone: tzinfo, convert: Conversion
) -> list[HiddenPeaks]:
    """The highest row of a 29 February that the study's calendar lacks. It counts for the study's 28 February."""
    year = mapped if isinstance(mapped, int) else main_year(whole)
    if mapped is None or not calendar.isleap(year):
        return []
    leap_day = np.datetime64(f"{year}-02-29", "s").astype(np.int64) // DAY
    on_leap_day = on_the_clock(whole.intervals.starts, zone) // DAY == leap_day
    dropped = on_leap_day & ~np.isin(whole.lines, laid.lines) & ~np.isnan(whole.values)
    days = on_the_clock(edges[:-1], zone).astype("datetime64[s]").astype("datetime64[D]")
    before_march = (days - days.astype("datetime64[Y]")).astype(int) == _LEAP_DAY - 1
    goes_on = on_the_clock(edges[-1:], zone)[0] > (days[before_march].astype(np.int64) + 1) * DAY
    if not dropped.any() or not goes_on.any():
        return []
    highest = np.where(before_march, convert(whole.values[dropped]).max(), -np.inf)
    cause = f"29 February {year} of {whole.table.name} is left out"
    return [HiddenPeaks(highest, cause, "To keep it, let time.start lie in a leap year.")]
