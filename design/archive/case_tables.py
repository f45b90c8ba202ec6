"""The tables that only a campaign with scenarios or periods has: these, and each verified design's outcome in them."""

import sqlite3
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...study import Study
from ...study.core.spec import Spec
from ...study.core.values import Array
from ...study.uncertainty.measures import scenario_kpis
from .records import Evaluation


def create_case_tables(db: sqlite3.Connection, study: Study) -> None:
    """A series that is the same as the study's own is stored as NULL."""
    parts = _parts(study)
    if not parts:
        return
    kpis = ", ".join(f"k{at} REAL" for at, name in enumerate(study.kpis) if name in scenario_kpis(study))
    db.execute(
        f"CREATE TABLE scenario_outcomes (id INTEGER, scenario INTEGER, failure TEXT, gap REAL, {kpis},"
        " PRIMARY KEY (id, scenario)) WITHOUT ROWID"
    )
    for kind, members in parts.items():
        db.execute(f"CREATE TABLE {kind}s ({kind} INTEGER PRIMARY KEY, name TEXT, spec TEXT)")
        db.execute(f"CREATE TABLE {kind}_series ({kind} INTEGER, name TEXT, numbers BLOB)")
        for number, (name, member) in enumerate(members):
            db.execute(f"INSERT INTO {kind}s VALUES (?, ?, NULL)", (number, name))
            for key, values in member.arrays.items():
                is_shared = key in study.arrays and np.array_equal(values, study.arrays[key])
                numbers = None if is_shared else np.asarray(values, "<f8").tobytes()
                db.execute(f"INSERT INTO {kind}_series VALUES (?, ?, ?)", (number, key, numbers))


def put_case_specs(db: sqlite3.Connection, study: Study) -> None:
    for kind, members in _parts(study).items():
        rows = [(member.spec.model_dump_json(by_alias=True), number) for number, (_, member) in enumerate(members)]
        db.executemany(f"UPDATE {kind}s SET spec = ? WHERE {kind} = ?", rows)


def with_stored_cases(db: sqlite3.Connection, study: Study) -> Study:
    if study.spec.uncertainty is not None:
        study = replace(study, scenarios=dict(_stored(db, "scenario", study.arrays)))
    if study.spec.pathway is not None:
        study = study.with_cases([period for _, period in _stored(db, "period", study.arrays)])
    return study


def add_case_outcomes(db: sqlite3.Connection, outcomes: Iterable[Evaluation]) -> None:
    rows = [(outcome.id, number, *row) for outcome in outcomes for number, row in enumerate(outcome.cases)]
    if rows and _has_outcomes(db):
        db.executemany(f"INSERT OR REPLACE INTO scenario_outcomes VALUES ({','.join('?' * len(rows[0]))})", rows)


def case_rows(db: sqlite3.Connection) -> list[tuple[Any, ...]]:
    """The id, the number of the case, the failure, the gap and the KPIs of each."""
    return db.execute("SELECT * FROM scenario_outcomes ORDER BY id, scenario").fetchall() if _has_outcomes(db) else []


def _parts(study: Study) -> dict[str, list[tuple[str, Study]]]:
    """The scenarios, and the periods of all scenarios, each with its name. A kind that the study lacks is left out."""
    periods = [(str(case.period), case.study) for case in study.cases if case.period is not None]
    parts = {"scenario": list(study.scenarios.items()), "period": periods}
    return {kind: members for kind, members in parts.items() if members}


def _stored(db: sqlite3.Connection, kind: str, shared: Mapping[str, Array]) -> list[tuple[str, Study]]:
    members = []
    for number, name, spec in db.execute(f"SELECT * FROM {kind}s ORDER BY {kind}").fetchall():
        rows = db.execute(f"SELECT name, numbers FROM {kind}_series WHERE {kind} = ? ORDER BY rowid", (number,))
        arrays = {key: shared[key] if data is None else np.frombuffer(data, "<f8").copy() for key, data in rows}
        members.append((name, Study(Spec.model_validate_json(spec), arrays)))
    return members


def _has_outcomes(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = 'scenario_outcomes'").fetchall())
