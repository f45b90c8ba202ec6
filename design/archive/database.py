"""A campaign's SQLite file. docs/reference/archive.md describes the format."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...study import InputError, Study
from ...study.core.errors import Problem
from ...study.core.spec import Spec
from ...study.core.values import Array
from .baseline_tables import put_baseline_study, with_stored_baseline
from .case_tables import add_case_outcomes, case_rows, create_case_tables, put_case_specs, with_stored_cases
from .jobs import Job, answer_from_stored, job_from_stored, stored_answer, stored_job
from .operation_table import OperationTable
from .records import Evaluation, Fidelity, JobResult, Trial, design_key
from .state import State

FORMAT = 3
FILE = "archive.sqlite"
HISTORY = (
    "generation",
    "evaluations",
    "verified",
    "feasible_share",
    "front_size",
    "hypervolume",
    "seconds",
    "megabytes",
)
_APPLICATION = 0x45584652  # "EXFR"
_PATIENCE = 600.0  # seconds that a writer and a reader wait for each other
Row = tuple[Any, ...]


def sqlite_uri(file_uri: str, mode: str) -> str:
    """SQLite refuses a host's name, so that of a Windows share or network drive goes into the path."""
    path = file_uri.removeprefix("file://")
    return f"file://{path if path.startswith('/') else '//' + path}?mode={mode}"


class Archive:
    """A rollback journal, not a write-ahead log: it is safe on network file systems, and leaves one file."""

    def __init__(self, folder: Path, write: bool = False) -> None:
        self.file = folder / FILE
        if not write and not self.file.is_file():
            raise self._unusable("there is no campaign here. Give the folder that `exerfront run` wrote.")
        with self.guarded():
            # Even a reader opens for writing where it may, to roll back what a killed run left half done.
            address = sqlite_uri(self.file.resolve().as_uri(), "rwc" if write else "rw")
            self.db = sqlite3.connect(address, uri=True, timeout=_PATIENCE, isolation_level=None)
            try:
                self.db.execute("PRAGMA synchronous = NORMAL" if write else "PRAGMA query_only = ON")
                self._check_format(write)
            except BaseException:
                self.close()
                raise
        self.operations = OperationTable(self.db)

    def close(self) -> None:
        self.db.close()

    def _check_format(self, write: bool) -> None:
        application, version = (self._one(f"PRAGMA {name}") for name in ("application_id", "user_version"))
        self.is_new = not self._one("SELECT count(*) FROM sqlite_master")
        if self.is_new and not write:
            raise self._unusable("the campaign has not begun yet. Wait for it, or start it with `exerfront run`.")
        if not self.is_new and application != _APPLICATION:
            raise self._unusable("is no archive of Exerfront. Choose another folder.")
        if version > FORMAT:
            raise self._unusable(f"has format {version}, and this Exerfront reads up to {FORMAT}. Upgrade Exerfront.")

    def _unusable(self, message: str) -> InputError:
        return InputError([Problem(message, file=str(self.file))])

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Turns SQLite's errors into ones that name the file and the remedy."""
        try:
            yield
        except sqlite3.OperationalError as error:
            remedy = "Free some space or check the folder's permissions. The same command then goes on."
            raise OSError(f"{self.file}: {error}. {remedy}") from error
        except sqlite3.DatabaseError as error:
            if type(error) is not sqlite3.DatabaseError:
                raise
            raise self._unusable(f"cannot be read: {error}. Restore a copy, or choose another folder.") from error

    @contextmanager
    def transaction(self, write: bool = True) -> Iterator[None]:
        with self.guarded():
            self.db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            try:
                yield
                self.db.commit()
            except BaseException:
                self.db.rollback()
                raise

    def create(self, study: Study, columns: Mapping[str, Sequence[Any]]) -> None:
        """Within a transaction. Users' names never become SQL: sizes and KPIs are in numbered columns."""
        for (table,) in self.db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            self.db.execute(f'DROP TABLE "{table}"')
        point = ", ".join(f"x{at} REAL" for at in range(len(columns["x"])))
        kpis = ", ".join(f"k{at} REAL" for at in range(len(columns["k"])))
        for statement in (
            f"PRAGMA application_id = {_APPLICATION}",
            f"PRAGMA user_version = {FORMAT}",
            "CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT)",
            "CREATE TABLE series (name TEXT PRIMARY KEY, numbers BLOB)",
            "CREATE TABLE designs (id INTEGER PRIMARY KEY, key INTEGER UNIQUE,"
            f" generation INTEGER, origin TEXT, {point})",
            "CREATE TABLE outcomes (id INTEGER, fidelity TEXT, status TEXT, failure TEXT, violation REAL, gap REAL,"
            f" supply BLOB, used BLOB, pull BLOB, {kpis}, PRIMARY KEY (fidelity, id)) WITHOUT ROWID",
            f"CREATE TABLE history (generation INTEGER PRIMARY KEY, {', '.join(HISTORY[1:])})",
            f"CREATE TABLE estimates (id INTEGER PRIMARY KEY, {kpis})",
            "CREATE TABLE bases (id INTEGER PRIMARY KEY, basis TEXT)",
            "CREATE TABLE jobs (number INTEGER PRIMARY KEY, job TEXT, answer TEXT)",
        ):
            self.db.execute(statement)
        self.operations.create()
        self.put("text", study.text)
        self.put("columns", columns)
        self.put("baseline_costs", study.baseline_costs)
        self._insert("series", [(name, _packed(values, "<f8")) for name, values in study.arrays.items()])
        create_case_tables(self.db, study)
        self.put_specs(study)

    def put_specs(self, study: Study) -> None:
        """The study's own, that of each case, and the baseline's."""
        self.put("spec", json.loads(study.spec.model_dump_json(by_alias=True)))
        put_case_specs(self.db, study)
        put_baseline_study(self.db, study)

    def _one(self, query: str, *values: object) -> Any:
        rows = self.db.execute(query, values).fetchall()
        return rows[0][0] if rows else None

    def get(self, key: str) -> Any:
        return json.loads(self._one("SELECT value FROM meta WHERE key = ?", key) or "null")

    def put(self, key: str, value: object) -> None:
        self._insert("meta", [(key, json.dumps(value, default=vars))])

    def study(self) -> Study:
        arrays = {name: np.frombuffer(data, "<f8").copy() for name, data in self.db.execute("SELECT * FROM series")}
        spec = Spec.model_validate_json(self._one("SELECT value FROM meta WHERE key = 'spec'"))
        study = with_stored_cases(self.db, Study(spec, arrays, self.get("text")))
        return self._with_baseline(with_stored_baseline(self.db, study))

    def _with_baseline(self, study: Study) -> Study:
        """Formats 1 and 2 hold the baseline's cost among the annotations of each case."""
        noted = [dict(case.study.spec.annotations).get("baseline_cost") for case in study.cases]
        costs = self.get("baseline_costs") or [cost for cost in noted if isinstance(cost, int | float)]
        return study.with_baseline_costs(costs) if costs else study

    def state(self) -> State:
        return State.from_stored(self.get("state"))

    def put_state(self, state: State) -> None:
        self.put("state", state.stored())

    def upgrade(self) -> None:
        """Within a transaction, before a run writes. Each format only adds to the one before."""
        if (stored := self.format()) < FORMAT:
            self.put("first_format", self.get("first_format") or stored)
        self.operations.create()
        self.db.execute(f"PRAGMA user_version = {FORMAT}")

    def format(self) -> int:
        return self._one("PRAGMA user_version")

    def first_format(self) -> int:
        return self.get("first_format") or self.format()

    def last_id(self) -> int:
        return self._one("SELECT max(id) FROM designs") or 0

    def find(self, point: Array) -> int | None:
        return self._one("SELECT id FROM designs WHERE key = ?", design_key(point))

    def add_design(self, number: int, generation: int, origin: str, point: Array) -> None:
        self._insert("designs", [(number, design_key(point), generation, origin, *point.tolist())])

    def add_outcomes(self, outcomes: Sequence[Evaluation], kpi_count: int) -> None:
        rows = [
            (
                *(o.id, o.fidelity, o.status, o.failure, o.violation, o.gap),
                *(_packed(numbers, "<f4") for numbers in (o.supply, o.utilisation, o.marginal_value)),
                *(o.kpis or [None] * kpi_count),
            )
            for o in outcomes
        ]
        self._insert("outcomes", rows)
        add_case_outcomes(self.db, outcomes)

    def add_estimate(self, number: int, kpis: Sequence[float]) -> None:
        self._insert("estimates", [(number, *kpis)])

    def add_history(self, *row: float) -> None:
        self._insert("history", [row])

    def point(self, number: int) -> Array:
        return np.array(self.db.execute("SELECT * FROM designs WHERE id = ?", (number,)).fetchall()[0][4:])

    def trial(self, number: int) -> Trial | None:
        query = "SELECT * FROM outcomes WHERE fidelity IN ('full', 'screened') AND id = ?"
        found = {row[1]: _outcome(row) for row in self.db.execute(query, (number,))}
        full, screened = found.get("full"), found.get("screened")
        outcome = full if full and full.status != "feasible" else screened or full
        return outcome and Trial(self.point(number), outcome, outcome.kpis)

    def feasible(self, fidelity: Fidelity, kpi_count: int) -> tuple[np.ndarray, Array]:
        """The ids, in order, and the KPIs of the designs that are feasible at this fidelity."""
        columns = _kpi_columns(kpi_count)
        query = f"SELECT id, {columns} FROM outcomes WHERE fidelity = ? AND status = 'feasible' ORDER BY id"
        table = np.array(self.db.execute(query, (fidelity,)).fetchall(), float).reshape(-1, kpi_count + 1)
        return table[:, 0].astype(int), table[:, 1:]

    def verified(self) -> dict[int, Evaluation]:
        return {row[0]: _outcome(row) for row in self.db.execute("SELECT * FROM outcomes WHERE fidelity = 'full'")}

    def count_verified(self) -> int:
        return self._one("SELECT count(*) FROM outcomes WHERE fidelity = 'full'")

    def is_verified(self, number: int) -> bool:
        return bool(self._one("SELECT 1 FROM outcomes WHERE fidelity = 'full' AND id = ?", number))

    def outcome(self, number: int, fidelity: Fidelity) -> Evaluation | None:
        rows = self.db.execute("SELECT * FROM outcomes WHERE fidelity = ? AND id = ?", (fidelity, number)).fetchall()
        return _outcome(rows[0]) if rows else None

    def estimate(self, number: int) -> Row | None:
        """The KPIs that the search expected of a design before it was verified."""
        rows = self.db.execute("SELECT * FROM estimates WHERE id = ?", (number,)).fetchall()
        return rows[0][1:] if rows else None

    def nearest_failure(self) -> str | None:
        query = "SELECT failure FROM outcomes WHERE status != 'feasible' ORDER BY fidelity, violation LIMIT 1"
        return self._one(query)

    def design_rows(self) -> list[Row]:
        """The id, key, generation, origin and point of every design."""
        return self.db.execute("SELECT * FROM designs").fetchall()

    def outcome_rows(self, kpi_count: int) -> list[Row]:
        """The id, fidelity, status, failure, gap and KPIs of every outcome, those at full resolution first."""
        query = f"SELECT id, fidelity, status, failure, gap, {_kpi_columns(kpi_count)} FROM outcomes"
        return self.db.execute(f"{query} ORDER BY fidelity, id").fetchall()

    def case_rows(self) -> list[Row]:
        return case_rows(self.db)

    def history_rows(self) -> list[Row]:
        return self.db.execute("SELECT * FROM history").fetchall()

    def supplies(self, count: int) -> tuple[list[int], Array]:
        """The ids of the designs that have an operation, and their `count` supplies at their highest fidelity."""
        query = "SELECT id, supply FROM outcomes WHERE k0 IS NOT NULL ORDER BY fidelity DESC, id"
        rows = dict(sorted(dict(self.db.execute(query).fetchall()).items()))
        return list(rows), np.frombuffer(b"".join(rows.values()), "<f4").reshape(len(rows), count).astype(float)

    def pairs(self, most: int) -> list[tuple[Evaluation, Evaluation]]:
        """The latest designs that have an operation at both fidelities: as screened, and as verified."""
        query = (
            "SELECT * FROM outcomes AS verified CROSS JOIN outcomes AS screened"
            " WHERE verified.fidelity = 'full' AND screened.fidelity = 'screened' AND screened.id = verified.id"
            " AND verified.k0 IS NOT NULL AND screened.k0 IS NOT NULL ORDER BY verified.id DESC LIMIT ?"
        )
        rows = self.db.execute(query, (most,)).fetchall()
        return [(_outcome(row[len(row) // 2 :]), _outcome(row[: len(row) // 2])) for row in rows]

    def bases(self) -> dict[int, str]:
        return dict(self.db.execute("SELECT * FROM bases").fetchall())

    def change_bases(self, old: dict[int, str], new: dict[int, str]) -> None:
        self.db.executemany("DELETE FROM bases WHERE id = ?", [(number,) for number in old if number not in new])
        self._insert("bases", [(number, basis) for number, basis in new.items() if old.get(number) is not basis])

    def add_job(self, job: Job) -> int:
        return self.db.execute("INSERT INTO jobs (job) VALUES (?)", (json.dumps(stored_job(job)),)).lastrowid or 0

    def add_answer(self, number: int, answer: JobResult | None) -> None:
        for operations in answer.operations if answer else ():
            self.operations.add(operations)
        text = answer and json.dumps(stored_answer(answer))
        self.db.execute("UPDATE jobs SET answer = ? WHERE number = ?", (text, number))

    def drop_jobs(self, numbers: Iterable[int]) -> None:
        self.db.executemany("DELETE FROM jobs WHERE number = ?", [(number,) for number in numbers])

    def jobs(self) -> tuple[dict[int, Job], dict[int, JobResult]]:
        """The jobs that no generation has taken in yet, and the answers that have come for them."""
        jobs, answers = {}, {}
        for number, job, text in self.db.execute("SELECT * FROM jobs ORDER BY number").fetchall():
            jobs[number] = job_from_stored(json.loads(job))
            if text:
                answers[number] = answer_from_stored(json.loads(text))
        return jobs, answers

    def _insert(self, table: str, rows: Sequence[Sequence[object]]) -> None:
        if rows:
            self.db.executemany(f"INSERT OR REPLACE INTO {table} VALUES ({','.join('?' * len(rows[0]))})", rows)


def _kpi_columns(count: int) -> str:
    return ", ".join(f"k{at}" for at in range(count))


def _packed(numbers: Array | list[float], kind: str) -> bytes:
    return np.asarray(numbers, kind).tobytes()


def _outcome(row: Sequence[Any]) -> Evaluation:
    supply, utilisation, marginal_value = (np.frombuffer(data, "<f4").tolist() for data in row[6:9])
    kpis = [] if row[9] is None else np.array(row[9:], float).tolist()
    return Evaluation(row[0], row[1], row[2], row[3], row[4], kpis, row[5], supply, utilisation, marginal_value)
