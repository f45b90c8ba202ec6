"""The study in which a campaign's baseline is operated, where it has a scenario of its own."""

import sqlite3
import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...study import Study
from ...study.core.spec import Spec


def put_baseline_study(db: sqlite3.Connection, study: Study) -> None:
    """In place of what was stored. A series that is the same in the campaign's own study is stored as NULL."""
    db.execute("DROP TABLE IF EXISTS baseline_parts")
    db.execute("DROP TABLE IF EXISTS baseline_series")
    if study.baseline_study is None:
        return
    db.execute("CREATE TABLE baseline_parts (part INTEGER PRIMARY KEY, spec TEXT)")
    db.execute("CREATE TABLE baseline_series (part INTEGER, name TEXT, numbers BLOB)")
    for number, (part, usual) in enumerate(zip(_parts(study.baseline_study), _parts(study), strict=True)):
        db.execute("INSERT INTO baseline_parts VALUES (?, ?)", (number, part.spec.model_dump_json(by_alias=True)))
        for name, values in part.arrays.items():
            is_shared = name in usual.arrays and np.array_equal(values, usual.arrays[name])
            numbers = None if is_shared else np.asarray(values, "<f8").tobytes()
            db.execute("INSERT INTO baseline_series VALUES (?, ?, ?)", (number, name, numbers))


def with_stored_baseline(db: sqlite3.Connection, study: Study) -> Study:
    if study.spec.baseline_scenario is None:
        return study
    specs = iter(db.execute("SELECT part, spec FROM baseline_parts ORDER BY part").fetchall())

    def read(usual: Study) -> Study:
        number, spec = next(specs)
        rows = db.execute("SELECT name, numbers FROM baseline_series WHERE part = ? ORDER BY rowid", (number,))
        arrays = {key: usual.arrays[key] if data is None else np.frombuffer(data, "<f8").copy() for key, data in rows}
        part = Study(Spec.model_validate_json(spec), arrays)
        scenarios = {name: read(each) for name, each in usual.scenarios.items()}
        periods = {year: read(each) for year, each in usual.periods.items() if not scenarios}
        return replace(part, scenarios=scenarios, periods=periods)

    return study.with_baseline_study(read(study))


def checksum(study: Study) -> int:
    """It tells the stored operation of a baseline from that under an earlier wording of its scenario."""
    total = 0
    for case in study.cases:
        total = zlib.crc32(case.study.spec.model_dump_json(exclude={"financing", "report"}).encode(), total)
        for values in case.study.arrays.values():
            total = zlib.crc32(np.asarray(values, "<f8").tobytes(), total)
    return total


def _parts(study: Study) -> Iterator[Study]:
    """The study, and then its scenarios or else its periods, each followed by its own parts."""
    yield study
    for part in (study.scenarios or study.periods).values():
        yield from _parts(part)
