"""The tables that only a campaign under uncertainty has: its scenarios, and each verified design's outcome in them."""

import sqlite3
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...study import Study
from ...study.core.kpi_table import RISK_KPIS
from ...study.core.spec import Spec
from .records import Evaluation


def has_case_tables(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = 'scenarios'").fetchall())


def create_scenario_tables(db: sqlite3.Connection, study: Study) -> None:
    """A series that is the same as the study's own is stored as NULL."""
    kpis = ", ".join(f"k{at} REAL" for at, name in enumerate(study.kpis) if name not in RISK_KPIS)
    db.execute("CREATE TABLE scenarios (scenario INTEGER PRIMARY KEY, name TEXT, spec TEXT)")
    db.execute("CREATE TABLE scenario_series (scenario INTEGER, name TEXT, numbers BLOB)")
    db.execute(
        f"CREATE TABLE scenario_outcomes (id INTEGER, scenario INTEGER, failure TEXT, gap REAL, {kpis},"
        " PRIMARY KEY (id, scenario)) WITHOUT ROWID"
    )
    for number, (name, member) in enumerate(study.scenarios.items()):
        db.execute("INSERT INTO scenarios VALUES (?, ?, NULL)", (number, name))
        for key, values in member.arrays.items():
            numbers = None if values is study.arrays.get(key) else np.asarray(values, "<f8").tobytes()
            db.execute("INSERT INTO scenario_series VALUES (?, ?, ?)", (number, key, numbers))


def put_case_specs(db: sqlite3.Connection, study: Study) -> None:
    if has_case_tables(db):
        rows = [(case.study.spec.model_dump_json(by_alias=True), number) for number, case in enumerate(study.cases)]
        db.executemany("UPDATE scenarios SET spec = ? WHERE scenario = ?", rows)


def stored_scenarios(db: sqlite3.Connection, study: Study) -> dict[str, Study]:
    members = {}
    for number, name, spec in db.execute("SELECT * FROM scenarios ORDER BY scenario").fetchall():
        rows = db.execute("SELECT name, numbers FROM scenario_series WHERE scenario = ? ORDER BY rowid", (number,))
        arrays = {key: study.arrays[key] if data is None else np.frombuffer(data, "<f8").copy() for key, data in rows}
        members[name] = Study(Spec.model_validate_json(spec), arrays)
    return members


def add_scenario_outcomes(db: sqlite3.Connection, outcomes: Iterable[Evaluation]) -> None:
    rows = [(outcome.id, number, *row) for outcome in outcomes for number, row in enumerate(outcome.cases)]
    if rows and has_case_tables(db):
        db.executemany(f"INSERT OR REPLACE INTO scenario_outcomes VALUES ({','.join('?' * len(rows[0]))})", rows)


def scenario_rows(db: sqlite3.Connection) -> list[tuple[Any, ...]]:
    """The id, scenario, failure, gap and KPIs of each."""
    if not has_case_tables(db):
        return []
    return db.execute("SELECT * FROM scenario_outcomes ORDER BY id, scenario").fetchall()
