"""A column may be coarser than its table's rows, such as an hour's energy in one of its four quarters."""

from dataclasses import replace
from datetime import tzinfo

import numpy as np

from ...core.errors import asking
from ...core.timeline import duration_text, seconds_of
from ..recording import Recording
from ..source import FileSeries
from ..timing.clocks import Intervals, from_the_clock, on_the_clock
from ..timing.stamps import DAY, HOUR, Mask, Seconds, usual_step

_LEAST_VALUES = 3
"""Fewer show no rhythm, so the rows between them are gaps."""
_LEAST_STRETCH = 24
"""Where other rows are filled, it takes so many values in one rhythm to tell a change of resolution from gaps."""


def in_own_steps(recording: Recording, source: FileSeries, is_energy: bool) -> Recording:
    """Lets each value stand for the whole hour, day or other `step` in which its row lies."""
    starts = recording.intervals.starts
    ends = recording.intervals.ends
    row_length = int(np.median(ends - starts))
    valued = np.flatnonzero(~np.isnan(recording.values))
    if source.readings or not valued.size or not 0 < row_length < DAY - HOUR:
        return recording
    if source.step is None and len(valued) == len(starts):
        return recording
    wall = on_the_clock(starts[valued], recording.zone)
    step = seconds_of(source.step) if source.step else _own_step(wall, row_length, source, is_energy)
    if step is None or step <= row_length or step % row_length or DAY % step:
        return recording

    rows = duration_text(row_length)
    own = duration_text(step)
    own_starts, own_ends = _steps_around(starts, step, recording.zone)
    repeats = np.diff(own_starts[valued]) == 0
    is_first = np.append(True, ~repeats)
    is_lone = is_first & np.append(~repeats, True) & _in_stretches(wall, step)
    if repeats.any() and is_lone.any():  # a meter or a market has changed its resolution on the way
        widened = valued[is_lone]
        as_they_are = np.flatnonzero(~np.isin(own_starts, own_starts[widened]))
        kept = np.union1d(widened, as_they_are)
        extent = f" from line {recording.lines[widened[0]]} to {recording.lines[widened[-1]]}"
    elif (np.diff(recording.values[valued])[repeats] != 0).any():
        message = f"step has no effect, as {recording.table.name} has a value of its own every {rows}. Remove it."
        return replace(recording, warnings=[*recording.warnings, asking(message, "step", [None])])
    else:
        widened = valued[is_first]
        kept = widened
        extent = ""

    warnings = list(recording.warnings)
    if source.step is None:
        message = (
            f"{recording.table.name} has rows of {rows}, but{extent} a value only every {own}, which is taken for the "
            f"whole {own}. Give step: {own} if so, or step: {rows} if the other rows are gaps."
        )
        warnings.append(asking(message, "step", [own, rows]))
    is_widened = np.isin(kept, widened)
    return replace(
        recording,
        intervals=Intervals(
            np.where(is_widened, own_starts[kept], starts[kept]), np.where(is_widened, own_ends[kept], ends[kept])
        ),
        values=recording.values[kept],
        lines=recording.lines[kept],
        remarks=[*recording.remarks, f"a value for each {own}{extent}"],
        warnings=warnings,
    )


def _steps_around(instants: Seconds, step: int, zone: tzinfo) -> tuple[Seconds, Seconds]:
    """The start and the end of the step of the clock in which each instant lies."""
    wall = on_the_clock(instants, zone)
    if step <= HOUR:  # the hour that autumn repeats is two
        starts = instants - wall % step
        return starts, starts + step
    starts = wall - wall % step
    return from_the_clock(starts, zone), from_the_clock(starts + step, zone)


def _own_step(wall: Seconds, row_length: int, source: FileSeries, is_energy: bool) -> int | None:
    """The rhythm of the values. A study that fills the rows between them is followed, unless that makes energy."""
    multiplies_energy = is_energy and isinstance(source.fill, str)
    if len(wall) < _LEAST_VALUES or not (source.fill is None or multiplies_energy):
        return None
    distances = np.diff(wall)
    step = usual_step(wall)
    if step and step > row_length and not (distances % step).any():
        return step
    longer, counts = np.unique(distances[distances > row_length], return_counts=True)
    if not longer.size:
        return None
    commonest = int(longer[counts.argmax()])
    return commonest if _in_stretches(wall, commonest).any() else None


def _in_stretches(wall: Seconds, step: int) -> Mask:
    """The times that lie in a long run of the step's rhythm. The run goes on over a time that is missing."""
    distances = np.diff(wall)
    breaks = distances % step != 0
    run = np.append(0, np.cumsum(breaks))
    beats = np.bincount(run, np.append(False, distances == step))
    return beats[run] + 1 >= _LEAST_STRETCH
