"""Tables that hold several series in the same columns, told apart by a label such as a meter's number."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

import numpy as np

from ...core.errors import Problem, as_yaml, asking
from ...core.values import Array
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import HOUR_RANGE, is_clock
from ...tables.table import comparable
from ..timing.stamps import DAY, SEARCHED_COLUMNS, Seconds, Stamps

_MOST_GROUPED = 40
"""With more labels than this, they are meters, and no registers of one meter."""
_ROWS_OF_A_DAY = (23, 24, 25, 46, 48, 50, 92, 96, 100)
Times = Mapping[str, set[int]]


def ask_for_label(table: Table, stamps: Stamps, values: Array, column: int) -> Problem | None:
    """The remedy for rows of one time that differ in a column of few values. None if no column tells them apart."""
    rows = np.flatnonzero(~np.isnan(values))
    moments = stamps.moments[rows]
    surplus = len(rows) - len(np.unique(moments))
    rows_a_time = len(rows) / (len(rows) - surplus)
    found = []
    for position in range(min(len(table.header), SEARCHED_COLUMNS)):
        if position == column or position in stamps.columns:
            continue
        times = _times_by_label(table, position, rows, moments)
        is_numeric = table.is_numeric(position)
        if "" in times or len(times) > (2 if is_numeric else 10) * rows_a_time + 0.5:
            continue
        left = len(rows) - sum(map(len, times.values()))
        if left <= 0.75 * surplus:
            found.append((left, is_numeric, position, times))
    if not found:
        return None
    _, _, position, times = min(found, key=lambda each: each[:3])
    if _are_times_of_day(times, moments):
        return Problem(
            f"The column '{table.title(position)}' seems to hold the time of day, in a form that is not known. "
            f"Give time_column: [{stamps.columns[0] + 1}, {position + 1}] and its time_format, or write it as 18:00."
        )
    groups = [_in_turn([label], times) for label in times]
    in_order = [[label for label in times if label in group] for group in groups if len(group) > 1]
    choices = [*map(list, dict.fromkeys(map(tuple, in_order))), *times]
    example = _where_text(table.title(position), choices[0])
    others = f" That column holds {', '.join(list(times)[:_MOST_GROUPED])}."
    return asking(f"Choose rows, as in {example}.{others}", "where", [{table.title(position): it} for it in choices])


def ask_for_other_registers(
    table: Table, stamps: Stamps, values: Array, name: str, chosen: Sequence[str]
) -> Problem | None:
    """The remedy for gaps that `where` has made, if rows with other labels in the column `name` fill them."""
    rows = np.flatnonzero(~np.isnan(values))
    times = _times_by_label(table, table.find(name), rows, stamps.moments[rows])
    wanted = set(map(comparable, chosen))
    labels = [label for label in times if comparable(label) in wanted]
    group = _in_turn(labels, times)
    if len(group) == len(labels):
        return None
    message = f"Other rows have values there. If they are of the same meter, give {_where_text(name, group)}."
    return asking(message, "where", [{name: group}])


def chosen_times_of_day(table: Table, where: Mapping[str, Sequence[str]], stamps: Stamps | None) -> list[str]:
    """A warning if `where` keeps one time of each day, so that the rows pass for whole days."""
    if stamps is None or len(np.unique(stamps.wall % DAY)) > 1:
        return []
    return [
        f"where keeps one time of each day in '{name}', whose value then stands for the whole day. Check where."
        for name in where
        if any(is_clock(cell) or HOUR_RANGE.fullmatch(text_of(cell)) for cell in table.sample(table.find(name))[:1])
    ]


def _times_by_label(table: Table, position: int, rows: Seconds, moments: Seconds) -> dict[str, set[int]]:
    texts, times = table.texts(position), {}
    for row, moment in zip(rows.tolist(), moments.tolist(), strict=True):
        times.setdefault(texts[row], set()).add(moment)
    return times


def _in_turn(labels: list[str], times: Times) -> list[str]:
    """With the labels that have rows only when these have none, as a night register has. The most alike come first."""
    if not labels or len(times) > _MOST_GROUPED:
        return labels
    group = list(labels)
    covered = set().union(*(times[label] for label in labels))
    for other in sorted(times, key=lambda other: -SequenceMatcher(None, labels[0][:100], other[:100]).ratio()):
        if other and covered.isdisjoint(times[other]):
            group.append(other)
            covered |= times[other]
    return group


def _are_times_of_day(times: Times, moments: Seconds) -> bool:
    numbered = all(any(map(str.isdecimal, label)) for label in times)
    return numbered and len(times) in _ROWS_OF_A_DAY and len(np.unique(moments % DAY)) == 1


def _where_text(name: str, labels: str | list[str]) -> str:
    return f"where: {as_yaml({name: labels})}"
