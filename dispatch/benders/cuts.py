"""The cuts of Benders decomposition: planes that lie below the blocks' values."""

import numpy as np
from scipy import sparse

from ...study.core.values import Array
from ..compiler.indicators import Indices

_LEAST_FACTOR = 2e-9  # HiGHS drops factors up to half of this
_NEGLIGIBLE = 1e-5  # over a variable's whole range, of a block's value of about 1000: it only hinders the simplex
_NOISE = 1e-13  # in a dual


class CutPool:
    """Rows `block's value - slope * linking variables >= floor`. They outlive any one master problem."""

    def __init__(self, width: int) -> None:
        self.matrix, self.floors = sparse.csr_array((0, width)), np.empty(0)
        self._width, self.rounds = width, 0
        self.last_used = np.empty(0, int)
        """For each cut, the last round in which it was new, or tight at an optimum of the master."""

    def add(self, floors: Array, slopes: sparse.csr_array) -> None:
        """One cut for each block."""
        rows = sparse.hstack([-slopes, sparse.eye_array(len(floors))])
        self.rounds += 1
        self.matrix = sparse.csr_array(sparse.vstack([self.matrix, rows], format="csr"))
        self.floors = np.append(self.floors, floors)
        self.last_used = np.append(self.last_used, np.full(len(floors), self.rounds))

    def slack(self, solution: Array) -> Array:
        return self.matrix @ solution[: self._width] - self.floors

    def rows(self, chosen: Indices, width: int) -> tuple[sparse.csr_array, Array, Array]:
        matrix = self.matrix[chosen]
        arrays = matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
        return sparse.csr_array(arrays, (len(chosen), width)), self.floors[chosen], np.full(len(chosen), np.inf)


def without_tiny_slopes(point: Array, values: Array, slopes: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """Cuts that lie nowhere above these within the bounds, and have no factor that HiGHS would drop.

    A tiny slope still counts over a wide range. It becomes zero or the least factor, whichever lowers the cut less.
    """
    slopes = np.where(np.abs(slopes) > _NOISE, slopes, 0.0)
    is_negligible = np.abs(slopes) < _NEGLIGIBLE / np.maximum(upper - lower, 1.0)
    blocks, columns = np.nonzero((slopes != 0) & ((np.abs(slopes) < _LEAST_FACTOR) | is_negligible))
    tiny, below, above = slopes[blocks, columns], (point - lower).clip(0)[columns], (upper - point).clip(0)[columns]
    flat = np.abs(tiny) * np.where(tiny > 0, below, above)
    steep = (_LEAST_FACTOR - np.abs(tiny)) * np.where(tiny > 0, above, below)
    steep[is_negligible[blocks, columns]] = np.inf
    slopes[blocks, columns] = np.where(flat <= steep, 0.0, np.sign(tiny) * _LEAST_FACTOR)
    lowered = np.nan_to_num(np.minimum(flat, steep), posinf=0.0)  # without either bound, nothing can be done
    return values - np.bincount(blocks, lowered, len(values)), slopes
