"""Several scenarios in the form that the Benders iteration takes for one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...study.core.values import Array
from ..benders.regularised_master import CutPool
from ..benders.subproblems import Answers, Subproblems
from ..compiler.indicators import Indices
from ..compiler.program import Program
from ..model.objective import LARGEST_RATE


@dataclass(frozen=True, kw_only=True)
class RiskMaster(Program):
    """Once the blocks' true values are entered in a point, its columns for the level and the excess are out of date."""

    true_value: Callable[[Array], float]

    @classmethod
    def of(cls, program: Program, true_value: Callable[[Array], float]) -> "RiskMaster":
        parts: dict[str, Any] = {field.name: getattr(program, field.name) for field in fields(program)}
        return cls(**parts, true_value=true_value)

    def value(self, solution: Array) -> float:
        return self.true_value(solution)


class JointSubproblems:
    """The subproblems of all scenarios, as `Benders` sees those of one."""

    def __init__(self, parts: Sequence[Subproblems], places: Sequence[Indices]) -> None:
        self._parts, self._places = parts, [place[: part.size] for part, place in zip(parts, places, strict=True)]
        self.count = sum(part.count for part in parts)
        self.size = max(int(place.max()) for place in places) + 1 - self.count
        self.cuts, self.unit = CutPool(self.size + self.count), LARGEST_RATE / len(parts)
        self._factors, self.turnover = np.ones(len(parts)), 0.0

    def count_in(self, factors: Array) -> None:
        """What a unit of each scenario's own objective counts for in the master's."""
        self._factors, self.turnover = factors, float(factors @ [part.turnover for part in self._parts])

    def joined(self, parts: Sequence[Array]) -> Array:
        linking = np.zeros(self.size)
        linking[np.concatenate(self._places)] = np.concatenate(parts)
        return linking

    def evaluate(self, point: Array) -> Answers:
        slopes, first, found = np.zeros((self.count, self.size)), 0, []
        for part, place in zip(self._parts, self._places, strict=True):
            part.cuts = CutPool(part.size + part.count)
            found.append(part.evaluate(point[place]))
            slopes[first : first + part.count, place] = -part.cuts.matrix[:, : part.size].toarray()
            first += part.count
        values = np.concatenate([answers.values for answers in found])
        self.cuts.add(point, np.concatenate([part.cuts.floors for part in self._parts]) + slopes @ point, slopes)
        violation = float(self._factors @ [answers.coupling_violation for answers in found])
        return Answers(values, violation, any(answers.uses_slack for answers in found))

    def radius(self, centre: Array) -> Array:
        return self.joined([part.radius(centre[place]) for part, place in zip(self._parts, self._places, strict=True)])

    def raise_prices(self, of_coupling: bool, of_slack: bool) -> None:
        for part in self._parts:
            part.raise_prices(of_coupling, of_slack)
