"""The mean of a recording over each of the study's steps, which conserves energy, and its gaps."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from ..core.errors import Choice, InputError, Problem, asking
from ..core.timeline import duration_text
from ..core.values import Array
from ..tables.skipped import Reason
from .recording import Recording
from .timing.clocks import offset_name, on_the_clock, shown
from .timing.stamps import DAY, HOUR, Seconds
from .years import main_year

_FARTHEST_ZONE = 14 * HOUR


class Resampled(NamedTuple):
    values: Array
    filled: str | None
    """What was filled, if anything."""
    gaps: list[list[int]]
    """The ranges of steps that were."""


def resample(recording: Recording, edges: Seconds, zone: tzinfo, fill: str | float | None) -> Resampled:
    """`edges` are the steps' starts and the last one's end."""
    starts, ends = recording.intervals.starts, recording.intervals.ends
    cuts = np.unique(np.clip(np.concatenate([edges, starts, ends]), edges[0], edges[-1]))
    lows, lengths = cuts[:-1], np.diff(cuts)
    rows = np.maximum(np.searchsorted(starts, lows, "right") - 1, 0)
    covered = (starts[rows] <= lows) & (lows < ends[rows])
    values, filled = np.where(covered, recording.values[rows], np.nan), None
    if (gaps := np.isnan(values)).any():
        first, missing = int(gaps.argmax()), int(lengths[gaps].sum())
        amount = f"{duration_text(missing)} without values, first at {_moment(recording, int(lows[first]), zone)}"
        fills = _possible_fills(missing, int(edges[-1] - edges[0]))
        if fill is None or not fills or (isinstance(fill, str) and fill not in fills):
            line = f":{recording.lines[rows[first]]}" if covered[first] else ""
            place = recording.table.name + line
            problem = _span_problem(recording, edges, zone, place, fill)
            raise InputError(problem or _gap_problem(recording, place, amount, fills))
        values[gaps] = _filling(recording, lows[gaps] + lengths[gaps] / 2, fill)
        filled = f"filled {amount}"
    steps = np.searchsorted(edges, lows, "right") - 1
    means = np.bincount(steps, values * (lengths / np.diff(edges)[steps])).astype(float)
    ranges = np.flatnonzero(np.diff(np.bincount(steps, gaps) > 0, prepend=False, append=False)).reshape(-1, 2)
    return Resampled(means, filled, ranges.tolist())


def _possible_fills(missing: int, span: int) -> list[str | float]:
    """With so many seconds of the study's span missing. Neighbours cannot stand in for most of a series."""
    if missing == span:
        return []
    if 2 * missing > span > DAY:
        return [0]
    return ["linear", "previous", 0]


def _filling(recording: Recording, moments: Array, fill: str | float) -> Array | float:
    if not isinstance(fill, str):
        return fill
    known = ~np.isnan(recording.values)
    middles, values = ((recording.intervals.starts + recording.intervals.ends) / 2)[known], recording.values[known]
    if fill == "linear":
        return np.interp(moments, middles, values)
    return values[np.maximum(np.searchsorted(middles, moments) - 1, 0)]


def _span_problem(recording: Recording, edges: Seconds, zone: tzinfo, place: str, fill: object) -> Problem | None:
    """Where the file begins after the study, or ends before it."""
    first, last = recording.intervals.starts[0], recording.intervals.ends[-1]
    short = max(first - edges[0], edges[-1] - last)
    if short > 0 and not recording.moved:
        spans = (
            f"{place}: runs from {shown(first, zone)} to {shown(last, zone)}, but the study from "
            f"{shown(edges[0], zone)} to {shown(edges[-1], zone)} ({zone})."
        )
        if short <= _FARTHEST_ZONE and fill is None and first < edges[-1] and last > edges[0]:
            if moves := _keys_that_move_it(recording, edges):
                listed = " or ".join(Choice(keys).label for keys in moves)
                message = f"{spans} With {listed} it would fit. If its times are right, give fill: previous."
                return asking(message, next(iter(moves[0])), [], *moves, {"fill": "previous"})
            message = f"{spans} Check zone and stamp of the series and time.zone, or give fill: previous."
            return asking(message, "fill", ["previous"])
        if (year := main_year(recording)) != int(shown(edges[len(edges) // 2], zone)[:4]):
            message = f"{spans} Change time.start, or give year: {year} to lay that year on the study's."
            return asking(message, "year", [year])
        return Problem(f"{spans} Change time.start and time.steps, or add the missing rows.")
    return None


def _gap_problem(recording: Recording, place: str, amount: str, fills: list[str | float]) -> Problem:
    stray = next((row.line for row in recording.table.skipped if row.reason is Reason.STRAY), None)
    cause = f" Line {stray} has no stamp that can be read." if stray else ""
    if "linear" in fills:
        message = f"{place}: has {amount}.{cause} Give fill: linear, fill: previous or a number such as fill: 0."
    else:
        message = f"{place}: has {amount}, which is too much to fill.{cause} Check the column and the year."
        if fills:
            message += " If those times truly have none, give a number such as fill: 0."
    return asking(message, "fill", fills)


def _keys_that_move_it(recording: Recording, edges: Seconds) -> list[dict[str, str]]:
    """For a file that is as long as the study but lies beside it, a fill would hide that every value is misplaced."""
    starts, ends = recording.intervals.starts, recording.intervals.ends
    late = int(starts[0] - edges[0])
    moves = []
    if "stamp" in recording.assumed and late == ends[0] - starts[0] and ends[-1] - late >= edges[-1]:
        moves.append({"stamp": "end"})
    if "zone" in recording.assumed and late == ends[-1] - edges[-1] and late % (HOUR // 2) == 0:
        ahead = int(on_the_clock(starts[:1], recording.zone)[0] - starts[0]) + late
        if abs(ahead) <= _FARTHEST_ZONE:
            moves.append({"zone": offset_name(ahead)})
    return moves


def _moment(recording: Recording, instant: int, zone: tzinfo) -> str:
    """In a year that is laid on the study's, by the file's own date."""
    if not recording.moved:
        return f"{shown(instant, zone)} ({zone})"
    day = max((start for start in recording.moved if start <= instant), default=min(recording.moved))
    own = shown(instant - recording.moved[day], recording.zone)
    return f"{own[5:] + ' of the typical year' if recording.typical else own} ({recording.zone})"
