"""Reads series from files, each file once."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..core.base import TableFile
from ..core.errors import InputError, Problem, asking
from ..core.timeline import Time, duration_text, seconds_of, zone_of
from ..core.units import Units
from ..core.values import Array
from ..reading.draft import HiddenPeaks
from ..tables import Table
from ..tables.cells import text_of
from ..tables.dates import clock_seconds
from ..tables.layout import choose
from ..tables.opening import content_of
from ..tables.skipped import Reason, account
from ..tables.table import folded, lost_rows
from .quantities import as_rates, study_unit, unit_slip
from .recording import Recording, record, row_by_row
from .resample import resample
from .rows.coarser_columns import in_own_steps
from .rows.hidden_peaks import averaged_peaks, leap_day_peaks
from .rows.registers import ask_for_other_registers, chosen_times_of_day
from .rows.table_blocks import block_beside, only_block
from .source import FileSeries, signed_seconds
from .sources.day_rows import VALUE, one_row_a_step
from .sources.export import Export
from .sources.portals import read_exports
from .sources.stated_zones import zone_column
from .sources.statements import missing_codes, unit_of
from .timing.clocks import Intervals, seconds_in, shown
from .timing.stamps import Seconds, Stamps, TimeKeys
from .timing.time_columns import NONE, read_stamps, unused_columns
from .years import on_study_calendar

_MISSING_VALUES = (-999, -999.9, -999.99, -9999, -9999.9, -99999)
_SUNLIGHT = re.compile(
    r"\b(ghi|dhi|dni|bni|bhi)\b|global|diffus|shortwave|irradia|einstrahlung|sonnenstrahlung|solar radiation"
)
_NOT_LEVEL_SUNLIGHT = re.compile(r"tilt|poa|plane|geneigt|modul|infra|long|illum")


@dataclass(frozen=True, eq=False)
class Reading:
    values: Array
    origin: dict[str, Any]
    """What was understood: source, span, the file's unit, the study's unit and remarks."""
    warnings: list[Problem]
    light_offset: int
    hidden_peaks: list[HiddenPeaks]


class Column(NamedTuple):
    """The numbers that a series names, in the rows that it chooses."""

    export: Export
    position: int
    stamps: Stamps | None
    values: Array
    is_alone: bool
    """Whether the table has no other column of values."""
    doubt: Problem | None

    @property
    def heading(self) -> str:
        return self.export.table.header[self.position]


class Files:
    def __init__(self, folder: Path, time: Time, units: Units) -> None:
        self._folder, self._time, self._units = folder, time, units
        self._exports, self._stamps, self._steps = cache(self._read_exports), cache(read_stamps), cache(one_row_a_step)
        self._readings: dict[tuple[str, bool], Reading] = {}
        starts = seconds_in(time.index())
        self._edges = np.append(starts, starts[-1] + seconds_of(time.step))

    def read(self, source: FileSeries, level: bool = False) -> Reading:
        """Raises InputError. With `level`, energy stays energy unless the source says otherwise."""
        if (key := (source.model_dump_json(), level)) not in self._readings:  # scenarios share most of their series
            self._readings[key] = self._read(source, level)
        return replace(self._readings[key], values=self._readings[key].values.copy())

    def column(self, source: FileSeries) -> Column:
        export, asked = self._export(source)
        table = export.table
        position = None if asked is None else table.find(asked, "column")
        if position is not None and not source.time_column and (block := block_beside(table, position)):
            table = only_block(table, *block)
        stamps = self._stamps(table, self._time_keys(source))
        candidates = _value_columns(table, stamps)
        if position is None:
            position = _only(table, candidates, stamps)
        _refuse_other_tables(table, position)
        values, doubt = table.numbers_with_question(position)
        codes = [*_MISSING_VALUES, *missing_codes(table)] if source.missing is None else source.missing
        values[np.isin(values, codes)] = np.nan
        is_summed = table.header[position] in export.summed
        export = replace(export, table=table, position="end" if is_summed else export.position)
        return Column(export, position, stamps, values, len(candidates) == 1 or asked == VALUE, doubt)

    def recording(self, source: FileSeries, column: Column, is_energy: bool) -> Recording:
        """On the file's own calendar, and in its own unit."""
        if column.stamps is None:
            return row_by_row(column.export.table, column.values, source, self._time)
        recording = record(column.export, column.stamps, column.position, column.values, source, self._time)
        return in_own_steps(recording, source, is_energy)

    def _read(self, source: FileSeries, level: bool) -> Reading:
        level = level and not source.readings if source.level is None else source.level
        stated, zone = study_unit(source.unit, self._units, level), zone_of(self._time.zone)

        def convert(values: Array) -> Array:
            with np.errstate(over="ignore", invalid="ignore"):
                return (values * stated.factor + stated.offset) * source.scale + 0.0

        column = self.column(source)
        export, table = column.export, column.export.table
        own = self.recording(source, column, stated.per_step)
        rates, fill = as_rates(own, source, stated, column.heading)
        laid = on_study_calendar(rates, source, self._edges, zone)
        laid = _shifted(laid, export.shifts.get(column.heading, {}), source.shift)
        try:
            resampled = resample(laid, self._edges, zone, fill)
        except InputError as gap:
            raise InputError(self._with_other_registers(source, gap.problems[0])) from None
        values = convert(resampled.values)
        if not np.isfinite(values).all():
            raise InputError("grows beyond all numbers. Check scale and fill.")
        named = export.units.get(column.heading) or unit_of(table, column.position, column.is_alone, column.values)
        ends = own.intervals.starts[0], own.intervals.ends[-1]
        origin = {
            "source": f"{table.name}: {table.title(column.position)}",
            "span": "typical year" if own.typical else " to ".join(shown(end, zone) for end in ends),
            "file_unit": source.unit or named,
            "unit": stated.base or (named if source.scale == 1 else None),
            "remarks": _remarks(column, laid, resampled.filled),
            **({"filled": resampled.gaps} if resampled.gaps else {}),
            "is_sunlight": _is_sunlight(table, column.position),
            "site": export.site and list(export.site),
        }
        warnings = [
            *export.warnings,
            *table.doubts,
            column.doubt,
            *lost_rows(table, [column.position], [Reason.STRAY]),
            *chosen_times_of_day(table, source.where, column.stamps),
            *laid.warnings,
            _assumed_length(laid, self._edges) if stated.per_step else None,
            resampled.filled and self._with_other_registers(source, Problem(f"{resampled.filled}.")),
            unit_slip(source, named, self._units, level),
        ]
        if source.level and not stated.base.endswith("h"):
            warnings.append("level has no effect without a unit of energy. Give one.")
        peaks = averaged_peaks(laid, self._edges, convert)
        peaks += leap_day_peaks(rates, laid, source.year, self._edges, zone, convert)
        problems = [Problem(it) if isinstance(it, str) else it for it in warnings if it]
        return Reading(values, origin, problems, export.light_offset, peaks)

    def _with_other_registers(self, source: FileSeries, gap: Problem) -> Problem:
        """Gaps that `where` has made are better filled with the rows that it left out than with a guess."""
        for name, labels in source.where.items() if source.fill != 0 else ():
            others = {other: values for other, values in source.where.items() if other != name}
            try:
                whole = self.column(source.model_copy(update={"where": others}))
            except InputError:  # in rows that the series does not use
                continue
            remedy = whole.stamps and ask_for_other_registers(
                whole.export.table, whole.stamps, whole.values, name, labels
            )
            if remedy:
                cause = gap.message.partition(". ")[0].removesuffix(".")
                return replace(remedy, message=f"{cause}. {remedy.message} If not, give fill: 0.")
        return gap

    def _read_exports(self, keys: str, stamped: bool) -> list[Export]:
        file = TableFile.model_validate_json(keys)
        return read_exports(*content_of(self._folder, file.file), file, stamped)

    def _export(self, source: FileSeries) -> tuple[Export, str | None]:
        """The table with a row for each step, and the name of its column of values, if that is known."""
        keys = source.model_dump_json(include=set(TableFile.model_fields))
        exports = self._exports(keys, not source.time_format and tuple(source.time_column) != NONE)
        tables = [self._steps(export.table, source.column) for export in exports]
        table = choose(tables, source.column)
        export = exports[tables.index(table)]
        asked = source.column or (None if table is export.table else VALUE)
        return replace(export, table=table.where(source.where)), asked

    def _time_keys(self, source: FileSeries) -> TimeKeys:
        return TimeKeys(
            tuple(source.time_column),
            tuple(source.end_column),
            source.time_format,
            source.date_order,
            clock_seconds(source.day_start) if source.day_start else None,
            seconds_of(source.step) if source.step else None,
            source.year if isinstance(source.year, int) else self._time.first.year,
            source.year is not None,
        )


def _value_columns(table: Table, stamps: Stamps | None) -> list[int]:
    timed = [*stamps.columns, zone_column(table, stamps.columns)] if stamps else []
    return [n for n in range(len(table.header)) if n not in timed and table.is_numeric(n)]


def _only(table: Table, columns: list[int], stamps: Stamps | None) -> int:
    if len(columns) == 1:
        return columns[0]
    if not columns:
        raise InputError(f"{table.name} has no column of numbers. Check line {table.lines[0]} and the separators.")
    titles = ", ".join(map(table.title, columns))
    message = f"{table.name} has several columns of numbers. Give column: one of {titles}."
    others = []
    if table.separator == "," and not any(table.header) and not stamps:
        message += " If commas are decimal marks, give decimal: ','."
        others.append({"decimal": ","})
    varying_first = sorted(columns, key=lambda n: len(set(table.sample(n))) == 1)  # a constant is a meter's number
    raise InputError(asking(message, "column", map(table.reference, varying_first), *others))


def _refuse_other_tables(table: Table, column: int) -> None:
    """Exports that were pasted together may have another quantity or unit in the same column."""
    for row in table.skipped:
        if row.reason is Reason.OTHER_HEADER and row.line < table.lines[-1]:
            other = text_of(row.cells[column]) if column < len(row.cells) else ""
            if folded(other) != folded(table.header[column]):
                message = (
                    f"{table.name}:{row.line}: another table begins, with '{other[:60]}' in the place of "
                    f"'{table.title(column)}'. Read one table, with header_row: {table.header_line} or header_row: "
                    f"{row.line}. If the column is the same, give skip_rows: [{row.line}]."
                )
                raise InputError(
                    asking(message, "header_row", [table.header_line, row.line], {"skip_rows": [row.line]})
                )


def _remarks(column: Column, recording: Recording, filled: str | None) -> list[str]:
    """How the file was understood, for `check`."""
    table, remarks = column.export.table, list(recording.remarks)
    minutes = round(column.export.light_offset / 60)
    if minutes and (_is_sunlight(table, column.position) or column.heading == "G(i)"):
        remarks.append(f"the sun is taken {abs(minutes)} min {'after' if minutes > 0 else 'before'} each row's middle")
    if filled:
        remarks.append(filled)
    if unused := unused_columns(table, [*recording.columns, column.position]):
        remarks.append(f"not used: {', '.join(map(repr, unused))}")
    return [*remarks, account(len(set(table.lines)), table.skipped)]


def _assumed_length(recording: Recording, edges: Seconds) -> str | None:
    """A warning if the study uses the one bill whose period no other date shows."""
    starts, ends = recording.intervals.starts, recording.intervals.ends
    own = recording.lines == recording.assumed_line
    if not (own & (starts < edges[-1]) & (ends > edges[0])).any():
        return None
    return (
        f"{recording.table.name}:{recording.assumed_line}: no other date shows this row's period, so it is taken to "
        "be of the usual length. To state it, add a row with that date and no value."
    )


def _shifted(recording: Recording, lags: Mapping[int, int], shift: str | None) -> Recording:
    """By the lags of the file's lines, and the study's own shift. The first or last value fills the time left open."""
    if not (lags or shift):
        return recording
    seconds = np.array([lags.get(line, 0) for line in recording.lines.tolist()]) + (
        signed_seconds(shift) if shift else 0
    )
    old = recording.intervals
    starts = np.maximum.accumulate(old.starts + seconds)
    ends = np.maximum(old.ends + np.append(seconds[1:], seconds[-1]), starts)
    starts[0] = min(starts[0], old.starts[0])
    ends[-1] = max(ends[-1], old.ends[-1])
    moves = [f"{duration_text(abs(it))} {'later' if it > 0 else 'earlier'}" for it in np.unique(seconds).tolist() if it]
    remarks = [*recording.remarks, f"moved {' or '.join(moves)}"] if moves else recording.remarks
    return replace(recording, intervals=Intervals(starts, ends), remarks=remarks)


def _is_sunlight(table: Table, column: int) -> bool:
    """Irradiance that is highest at the sun's noon."""
    names = folded(" ".join(row[column] for row in (table.header, *table.aliases) if column < len(row))).replace(
        "_", " "
    )
    return bool(_SUNLIGHT.search(names)) and not _NOT_LEVEL_SUNLIGHT.search(names)
