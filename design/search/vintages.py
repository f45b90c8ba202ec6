"""Which design variables of a pathway are vintages of one plant, and which of them stand together."""

import numpy as np

from ...study import Study
from ...study.core.values import Array


class Vintages:
    """Design variables go by their column in a point. Without a pathway, each is the only one of its plant."""

    def __init__(self, study: Study) -> None:
        vintages = [study.plants[name].vintage for name in study.design_variables]
        names = list(study.design_variables)
        self.plants = [vintage.plant if vintage else name for name, vintage in zip(names, vintages, strict=True)]
        self.years = [vintage.year if vintage else 0 for vintage in vintages]
        self._ends = [vintage.year + vintage.serves if vintage else 1 for vintage in vintages]
        columns = range(len(names))
        self._siblings = [self._of_plant(self.plants[column]) for column in columns]
        self.counts = np.array([len(siblings) for siblings in self._siblings], int)
        """For each, how many vintages its plant has."""
        self._standing = np.zeros((len(names), len(names)))
        for column in columns:
            for other in self._siblings[column]:
                self._standing[other, column] = self.stands_when_built(other, column)

    def stands_when_built(self, column: int, other: int) -> bool:
        """Whether the first stands in the period in which the other is built."""
        return self.years[column] <= self.years[other] < self._ends[column]

    def standing(self, sizes: Array) -> Array:
        """For each vintage, what stands of its plant once it is built."""
        return sizes @ self._standing

    def earlier(self, column: int) -> list[int]:
        """The plant's earlier vintages, the nearest first."""
        return [other for other in reversed(self._siblings[column]) if self.years[other] < self.years[column]]

    def later(self, column: int) -> list[int]:
        """The plant's later vintages, the nearest first."""
        return [other for other in self._siblings[column] if self.years[other] > self.years[column]]

    def _of_plant(self, plant: str) -> list[int]:
        return sorted((column for column, own in enumerate(self.plants) if own == plant), key=self.years.__getitem__)


def shifted(point: Array, source: int, target: int, share: float = 1.0) -> Array:
    """With this share of one vintage built as another."""
    point = point.copy()
    point[target] += share * point[source]
    point[source] *= 1 - share
    return point
