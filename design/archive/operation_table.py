"""The operations of designs, as numbers, so that showing a design solves nothing.

An operation is found by its design's key and the gap that was asked for, which together decide it. So it can be stored
as soon as a worker has it, before the design has an id.
"""

import json
import sqlite3
import zlib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ...dispatch.case_operations import Operations
from ...dispatch.model.operation import Operation, Steering
from ...dispatch.model.parameters import Design
from ...dispatch.model.variables import Quantity
from ...study import Study
from .records import PackedOperations, design_key

_COMPRESSION = 1  # higher levels take several times as long, and save a few per cent


def packed(point: Sequence[float], asked_gap: float, gap: float | None, cases: Sequence[Operation]) -> PackedOperations:
    """Equal arrays are stored once. Most flows are zero, or the same as another."""
    starts: dict[bytes, int] = {}
    count = 0
    layouts = []
    for operation in cases:
        quantities = []
        for quantity, values in operation.values.items():
            data = np.asarray(values, "<f8").tobytes()
            if data not in starts:
                starts[data] = count
                count += len(values)
            quantities.append([*quantity, starts[data], len(values)])
        layouts.append({"gap": operation.gap, "quantities": quantities})
    layout = json.dumps({"gap": gap, "cases": layouts})
    return PackedOperations(design_key(point), asked_gap, layout, zlib.compress(b"".join(starts), _COMPRESSION))


def unpacked(stored: PackedOperations, study: Study, sizes: Mapping[str, float], steering: Steering) -> Operations:
    layout = json.loads(stored.layout)
    numbers = np.frombuffer(zlib.decompress(stored.numbers), "<f8")
    operations = []
    for case, own in zip(study.cases, layout["cases"], strict=True):
        values = {}
        for kind, name, bus, start, length in own["quantities"]:
            values[Quantity(kind, name, bus)] = numbers[start : start + length].copy()
        operations.append(Operation(Design.of(case.study, case.own_sizes(sizes)), steering, values, own["gap"]))
    return Operations(study, tuple(operations), layout["gap"])


class OperationTable:
    """With what others attach to a design. Formats 1 and 2 have neither table until something is put into it."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def create(self) -> None:
        self._db.execute(
            "CREATE TABLE IF NOT EXISTS operations"
            " (key INTEGER, asked_gap REAL, layout TEXT, numbers BLOB, PRIMARY KEY (key, asked_gap))"
        )
        self._db.execute(
            "CREATE TABLE IF NOT EXISTS attachments (name TEXT, id INTEGER, value TEXT, PRIMARY KEY (name, id))"
        )

    def add(self, operations: PackedOperations) -> None:
        self.create()
        self._db.execute("INSERT OR IGNORE INTO operations VALUES (?, ?, ?, ?)", operations)

    def get(self, point: Sequence[float], asked_gap: float) -> PackedOperations | None:
        rows = self._rows("SELECT * FROM operations WHERE key = ? AND asked_gap = ?", design_key(point), asked_gap)
        return PackedOperations(*rows[0]) if rows else None

    def designs(self) -> list[tuple[int, float]]:
        """The id and the asked gap of each."""
        return self._rows("SELECT id, asked_gap FROM operations JOIN designs USING (key) ORDER BY id")

    def keep_only(self, ids: Collection[int]) -> None:
        """The baseline's stays too, unless it is a design of the campaign."""
        others = [(number,) for number, _ in self.designs() if number not in ids]
        if others:
            self._db.executemany("DELETE FROM operations WHERE key = (SELECT key FROM designs WHERE id = ?)", others)

    def attach(self, name: str, number: int, value: object) -> None:
        self.create()
        self._db.execute("INSERT OR REPLACE INTO attachments VALUES (?, ?, ?)", (name, number, json.dumps(value)))

    def attached(self, name: str) -> dict[int, Any]:
        rows = self._rows("SELECT id, value FROM attachments WHERE name = ? ORDER BY id", name)
        return {number: json.loads(value) for number, value in rows}

    def _rows(self, query: str, *values: object) -> list[Any]:
        if not self._db.execute("SELECT 1 FROM sqlite_master WHERE name = 'operations'").fetchall():
            return []
        return self._db.execute(query, values).fetchall()
