"""The convex hull of each step's unit states, as a disjunctive program (Balas, Discrete Applied Mathematics 89, 1998).

The plain LP lets units that are each a little on do together what no true state can: a CHP at a third feeds a heat pump
at a third, and neither meets its minimum load or needs the tank. Here a step is a blend of true states instead. Each
state has a weight, and a copy of the step's flows that keeps the step's balances and bounds by itself.

Every operation is such a blend, with one weight of 1. So the LP stays a relaxation, whichever steps, units and bounds
are taken. Its bound is about that of HiGHS's cutting planes, and a dive on it sees what a decision costs.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...study.core.values import Array
from .indicators import Indices, Mask
from .program import Program


class _State(NamedTuple):
    """Its columns: how far each copied flow is above its lower bound, then the weight of each step."""

    width: int
    rows: sparse.csr_array
    row_lower: Array
    row_upper: Array
    shares: sparse.csr_array
    """What it adds to each flow and each unit's state, and to each step's sum of weights."""


def with_state_hull(program: Program, units: Indices, limiting: Mask) -> Program:
    """Adds columns and rows at the end.

    `units` holds the on/off columns, with a row for each unit and a column for each step that is taken. The copies
    keep the upper bounds of the `limiting` columns alone, since each is a row.
    """
    steps = _Steps(program, units)
    states = [steps.state(np.array(on, float), limiting) for on in itertools.product((0, 1), repeat=len(units))]
    count, whole = units.shape[1], np.concatenate([steps.flows, units.ravel()])
    places = np.arange(len(whole)), whole
    originals = sparse.csr_array((-np.ones(len(whole)), places), (len(whole) + count, len(program.cost)))
    totals = np.pad(np.zeros(len(whole)), (0, count), constant_values=1.0)
    own, shares = sparse.block_diag([each.rows for each in states]), sparse.hstack([each.shares for each in states])
    matrix = sparse.csr_array(sparse.bmat([[program.matrix, None], [None, own], [originals, shares]], format="csr"))
    matrix.eliminate_zeros()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    row_lower = np.concatenate([program.row_lower, *(each.row_lower for each in states), totals])
    added = 0, sum(each.width for each in states)
    return replace(
        program,
        cost=np.pad(program.cost, added),
        lower=np.pad(program.lower, added),
        upper=np.pad(program.upper, added, constant_values=np.inf),
        matrix=matrix,
        row_lower=row_lower,
        row_upper=np.concatenate([program.row_upper, *(each.row_upper for each in states), totals]),
        slack=np.pad(program.slack, added),
        column_step=np.pad(program.column_step, added, constant_values=-1),
        row_step=np.pad(program.row_step, (0, len(row_lower) - len(program.row_lower)), constant_values=-1),
    )


class _Steps:
    """The rows that lie within one of the steps. A peak counts as a flow of each step that it bounds."""

    def __init__(self, program: Program, units: Indices) -> None:
        self._program, self._units = program, units
        entries, height = program.matrix.tocoo(), len(program.row_lower)
        position = np.full(max(program.steps, program.row_step.max() + 1) + 1, -1)  # the last is for yearly rows
        position[program.column_step[units[0]]] = np.arange(units.shape[1])
        step, column_step = position[program.row_step], program.column_step[entries.col]
        elsewhere = (column_step >= 0) & (column_step != program.row_step[entries.row])
        within = (step >= 0) & (np.bincount(entries.row, elsewhere, height) == 0)
        within &= np.isfinite(program.row_lower) | np.isfinite(program.row_upper)
        self._is_free = (program.upper > program.lower) & ~np.isin(np.arange(len(program.cost)), units)
        free = self._is_free[entries.col] & within[entries.row]
        # Without a lower bound to count from, a column cannot be copied, and its rows are left out.
        free &= np.bincount(entries.row, free & np.isinf(program.lower[entries.col]), height)[entries.row] == 0
        rows, columns, factors = entries.row[free], entries.col[free], entries.data[free]
        alone = np.bincount(rows, minlength=height)[rows] == 1
        keys = step[rows] * len(program.cost) + columns
        copied, flow = np.unique(keys[~alone], return_inverse=True)
        self._flow_step, self.flows = np.divmod(copied, len(program.cost))
        self._balances, row = np.unique(rows[~alone], return_inverse=True)
        self._balance_step = step[self._balances]
        self._matrix = sparse.csr_array((factors[~alone], (row, flow)), (len(self._balances), len(copied)))
        bounding = alone & np.isin(keys, copied) & (factors != 0)
        self._bounds = rows[bounding], np.searchsorted(copied, keys[bounding]), factors[bounding]

    def state(self, on: Array, limiting: Mask) -> _State:
        program, count = self._program, self._units.shape[1]
        fixed = np.where(self._is_free, 0.0, program.lower)
        fixed[self._units] = on[:, None]
        activity = program.matrix @ fixed
        least, most = program.row_lower - activity, program.row_upper - activity
        lower, upper = program.lower[self.flows], program.upper[self.flows]
        rows, flows, factors = self._bounds
        ends = least[rows] / factors, most[rows] / factors
        np.maximum.at(lower, flows, np.minimum(*ends))
        np.minimum.at(upper, flows, np.maximum(*ends))

        moving = np.flatnonzero(upper > lower)
        capped = np.flatnonzero(np.isfinite(upper[moving]) & limiting[self.flows[moving]])
        least, most = least[self._balances], most[self._balances]
        side = np.where(np.isfinite(most), most, least)  # of a row with two different sides, the upper one is kept
        balances = [self._matrix[:, moving], _by_step(self._matrix @ lower - side, self._balance_step, count)]
        room = _by_step((lower - upper)[moving[capped]], self._flow_step[moving[capped]], count)
        caps = [_unit_rows(capped, len(moving)), room]
        each_step = np.tile(np.arange(count), len(on) + 1)
        shares = [
            [_unit_rows(moving, len(self.flows)).T, _by_step(lower, self._flow_step, count)],
            [None, _by_step(np.repeat([*on, 1.0], count), each_step, count)],
        ]
        return _State(
            len(moving) + count,
            sparse.csr_array(sparse.bmat([balances, caps])),
            np.concatenate([np.where(side == least, 0.0, -np.inf), np.full(len(capped), -np.inf)]),
            np.concatenate([np.where(side == most, 0.0, np.inf), np.zeros(len(capped))]),
            sparse.csr_array(sparse.bmat(shares)),
        )


def _by_step(factors: Array, steps: Indices, count: int) -> sparse.csr_array:
    """A row for each factor, which multiplies the weight of its step."""
    return sparse.csr_array((factors, steps, np.arange(len(factors) + 1)), (len(factors), count))


def _unit_rows(columns: Indices, width: int) -> sparse.csr_array:
    return _by_step(np.ones(len(columns)), columns, width)
