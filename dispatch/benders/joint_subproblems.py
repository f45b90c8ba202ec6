"""The blocks of all cases, with their cuts in the columns of one master: the multi-cut L-shaped method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...study.core.values import Array
from ..compiler.indicators import Indices
from .cuts import CutPool
from .subproblems import Subproblems


class JointAnswers(NamedTuple):
    values: Array
    """Each block's, in its case's unit."""
    coupling_violation: float
    """What missing the targets costs in the master's objective, at the first prices."""
    uses_slack: bool


class JointSubproblems:
    def __init__(self, parts: Sequence[Subproblems], places: Sequence[Indices], factors: Array) -> None:
        """
        Args:
            parts: The blocks of each case.
            places: For each case, where the columns of its own master stand in the joint one.
            factors: About what a unit of each case's own objective counts for in the master's.
        """
        self.parts = parts
        self._places = [place[: part.size] for part, place in zip(parts, places, strict=True)]
        self.count = sum(part.count for part in parts)
        """The number of blocks."""
        self.size = max(int(place.max()) for place in places) + 1 - self.count
        """The number of linking variables."""
        self.cuts = CutPool(self.size + self.count)
        self.turnover = float(factors @ [part.turnover for part in parts])
        self.unit = float(np.mean(factors * [part.unit for part in parts]))
        """What a block's value of 1 adds to the master's objective, on average."""
        self.violation_weights = factors
        """What each case's missed targets count for."""

    def joined(self, by_case: Sequence[Array]) -> Array:
        """The linking variables of the cases as those of the master."""
        linking = np.zeros(self.size)
        linking[np.concatenate(self._places)] = np.concatenate(by_case)
        return linking

    def of_case(self, point: Array, case: int) -> Array:
        return point[self._places[case]]

    def evaluate(self, point: Array) -> JointAnswers:
        """Solves every block with the linking variables at `point`, and adds its cut to the pool."""
        found, slopes = [], []
        for part, place in zip(self.parts, self._places, strict=True):
            found.append(part.evaluate(point[place]))
            own = sparse.csr_array(found[-1].slopes)
            slopes.append(sparse.csr_array((own.data, place[own.indices], own.indptr), (part.count, self.size)))
        floors = np.concatenate([answers.floors for answers in found])
        self.cuts.add(floors, sparse.csr_array(sparse.vstack(slopes, format="csr")))
        return JointAnswers(
            np.concatenate([answers.values for answers in found]),
            float(self.violation_weights @ [answers.coupling_violation for answers in found]),
            any(answers.uses_slack for answers in found),
        )

    def radius(self, centre: Array) -> Array:
        return self.joined([part.radius(centre[place]) for part, place in zip(self.parts, self._places, strict=True)])

    def raise_prices(self, of_coupling: bool, of_slack: bool) -> None:
        for part in self.parts:
            part.raise_prices(of_coupling, of_slack)
