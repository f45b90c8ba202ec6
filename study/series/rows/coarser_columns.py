"""A column may be coarser than its table's rows, such as an hour's energy in one of its four quarters."""

from dataclasses import replace

import numpy as np

from ...core.errors import asking
from ...core.timeline import duration_text, seconds_of
from ..recording import Recording
from ..source import FileSeries
from ..timing.clocks import Intervals, from_the_clock, on_the_clock
from ..timing.stamps import DAY, HOUR, Seconds, usual_step

_LEAST_VALUES = 3
"""Fewer show no rhythm, so the rows between them are gaps."""


def in_own_steps(recording: Recording, source: FileSeries, is_energy: bool) -> Recording:
    """Lets each value stand for the whole hour, day or other `step` in which its row lies."""
    starts, ends = recording.intervals.starts, recording.intervals.ends
    row_length = int(np.median(ends - starts))
    valued = np.flatnonzero(~np.isnan(recording.values))
    if source.readings or not valued.size or not 0 < row_length < DAY - HOUR:
        return recording
    if source.step is None and len(valued) == len(starts):
        return recording
    wall = on_the_clock(starts[valued], recording.zone)
    step = seconds_of(source.step) if source.step else _own_step(wall, source, is_energy)
    if step is None or step <= row_length or step % row_length or DAY % step:
        return recording
    if step <= HOUR:  # the hour that autumn repeats is two
        own_starts = starts[valued] - wall % step
        own_ends = own_starts + step
    else:
        own_starts = from_the_clock(wall - wall % step, recording.zone)
        own_ends = from_the_clock(wall - wall % step + step, recording.zone)
    rows, own = duration_text(row_length), duration_text(step)
    repeats = np.diff(own_starts) == 0
    if (np.diff(recording.values[valued])[repeats] != 0).any():
        message = f"step has no effect, as {recording.table.name} has a value of its own every {rows}. Remove it."
        return replace(recording, warnings=[*recording.warnings, asking(message, "step", [None])])
    warnings = list(recording.warnings)
    if source.step is None:
        message = (
            f"{recording.table.name} has rows of {rows}, but a value only every {own}, which is taken for the whole "
            f"{own}. Give step: {own} if so, or step: {rows} if the other rows are gaps."
        )
        warnings.append(asking(message, "step", [own, rows]))
    first = np.append(True, ~repeats)
    return replace(
        recording,
        intervals=Intervals(own_starts[first], own_ends[first]),
        values=recording.values[valued[first]],
        lines=recording.lines[valued[first]],
        remarks=[*recording.remarks, f"a value for each {own}"],
        warnings=warnings,
    )


def _own_step(wall: Seconds, source: FileSeries, is_energy: bool) -> int | None:
    """The rhythm of the values. A study that fills the rows between them is followed, unless that makes energy."""
    multiplies_energy = is_energy and isinstance(source.fill, str)
    if len(wall) < _LEAST_VALUES or not (source.fill is None or multiplies_energy):
        return None
    step = usual_step(wall)
    return step if step and not (np.diff(wall) % step).any() else None
