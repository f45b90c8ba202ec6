"""The programs of all cases as one, on shared columns for the sizes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..compiler.indicators import Indicators, Indices
from ..compiler.program import Program
from .problem import CaseProgram


class Stack(NamedTuple):
    program: Program
    """Its columns: the sizes, each case's own, and then the values of any blocks. It has no objective yet."""
    places: list[Indices]
    """For each case, where its columns stand."""
    first_rows: list[int]
    first_steps: list[int]
    """The cases follow each other in time."""


def stacked(cases: Sequence[CaseProgram], names: Sequence[str]) -> Stack:
    """`names` are the free sizes, in the order of their columns."""
    programs = [case.program for case in cases]
    places, width = _places(cases, names)
    first_rows = np.cumsum([0, *(len(program.row_lower) for program in programs[:-1])]).tolist()
    first_steps = np.cumsum([0, *(program.steps for program in programs[:-1])]).tolist()
    lower, upper = np.full(width, -np.inf), np.full(width, np.inf)
    slack, column_step = np.zeros(width, bool), np.full(width, -1)
    matrices, row_steps = [], []
    for program, place, first_step in zip(programs, places, first_steps, strict=True):
        lower[place] = np.maximum(lower[place], program.lower)
        upper[place] = np.minimum(upper[place], program.upper)
        slack[place] = program.slack
        column_step[place] = np.where(program.column_step < 0, -1, program.column_step + first_step)
        row_steps.append(np.where(program.row_step < 0, -1, program.row_step + first_step))
        arrays = program.matrix.data, place[program.matrix.indices].astype(np.int32), program.matrix.indptr
        matrices.append(sparse.csr_array(arrays, (len(program.row_lower), width)))
    program = Program(
        cost=np.zeros(width),
        lower=lower,
        upper=upper,
        matrix=sparse.csr_array(sparse.vstack(matrices, format="csr")),
        row_lower=np.concatenate([program.row_lower for program in programs]),
        row_upper=np.concatenate([program.row_upper for program in programs]),
        constant=0.0,
        indicators=_joined([program.indicators for program in programs], places),
        slack=slack,
        column_step=column_step,
        row_step=np.concatenate(row_steps),
    )
    return Stack(program, places, first_rows, first_steps)


def _places(cases: Sequence[CaseProgram], names: Sequence[str]) -> tuple[list[Indices], int]:
    """Also returns the number of columns."""
    places, width = [], len(names)
    for case in cases:
        place = np.full(len(case.program.cost), -1)
        place[list(case.size_columns.values())] = [names.index(name) for name in case.size_columns]
        own = np.flatnonzero(place[: len(place) - case.block_count] < 0)
        place[own] = width + np.arange(len(own))
        width += len(own)
        places.append(place)
    for case, place in zip(cases, places, strict=True):
        place[place < 0] = width + np.arange(case.block_count)
        width += case.block_count
    return places, width


def _joined(parts: Sequence[Indicators], places: Sequence[Indices]) -> Indicators:
    firsts = np.cumsum([0, *(part.count for part in parts[:-1])])
    first_rules = np.cumsum([0, *(part.rule.max(initial=-1) + 1 for part in parts[:-1])])
    return Indicators(
        np.concatenate([part.indicator + first for part, first in zip(parts, firsts, strict=True)]),
        np.concatenate([place[part.column] for part, place in zip(parts, places, strict=True)]),
        np.hstack([part.lower for part in parts]),
        np.hstack([part.upper for part in parts]),
        np.concatenate([part.rule + first for part, first in zip(parts, first_rules, strict=True)]),
    )
