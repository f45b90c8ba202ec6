"""The typical days that a campaign screens on. With many scenarios it screens a few, and estimates the others."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...dispatch.typical_days.clustering import TypicalDays


@dataclass(frozen=True)
class CaseDays(TypicalDays):
    """The cases' horizons one after the other, so that a failure in any can add a day as it does in one year.

    The days of a case that is not screened all count as members of the first typical day.
    """

    first_days: Sequence[int]
    """Where each case begins, and where the last ends."""
    screened: Sequence[int]
    """The cases that every design is screened on."""
    nearest: Sequence[int]
    """For each case, the screened one that is most like it."""
    estimators: Mapping[str, Sequence[Sequence[float]]] = field(default_factory=dict)
    """By KPI, a row for each case: a factor on the value in each screened case, and a constant."""
    periods: int = 1
    """The cases of each scenario."""

    @classmethod
    def in_a_row(cls, days: Sequence[TypicalDays], nearest: Sequence[int], periods: int = 1) -> "CaseDays":
        """From the typical days of each case. A case is screened if it is its own nearest."""
        screened = sorted(set(nearest))
        order: list[int] = []
        typical: list[int] = []
        first_days = [0]
        for number, own in enumerate(days):
            if number in screened:
                order += [each + len(typical) for each in own.order]
                typical += [day + first_days[-1] for day in own.days]
            else:
                order += [0] * len(own.order)
            first_days.append(len(order))
        return cls(tuple(order), tuple(typical), first_days, screened, nearest, periods=periods)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "CaseDays":
        """Formats 1 and 2 hold no more than the typical days for a study of one case."""
        days = TypicalDays(tuple(stored["order"]), tuple(stored["days"]))
        if "screened" not in stored:
            return cls.in_a_row([days], [0])
        return cls(**{**stored, **vars(days)})

    @property
    def screens_all(self) -> bool:
        return len(self.screened) == len(self.nearest)

    def of_case(self, number: int) -> TypicalDays:
        """The typical days of a screened case, by themselves."""
        first, end = self.first_days[number : number + 2]
        order = self.order[first:end]
        return TypicalDays(
            tuple(each - min(order) for each in order), tuple(day - first for day in self.days if first <= day < end)
        )

    def extra_in(self, number: int, extra_days: Sequence[int]) -> list[int]:
        """Those of a campaign's added days that lie in a case, counted from its start.

        The periods of a scenario have the same weather, so a day that is hard in one is added to all.
        """
        first_case = number - number % self.periods
        first = self.first_days[first_case]
        end = self.first_days[first_case + self.periods]
        length = (end - first) // self.periods
        return list(dict.fromkeys((day - first) % length for day in extra_days if first <= day < end))

    def is_own_day(self, day: int, extra_days: Sequence[int]) -> bool:
        """Whether it is screened as it is already."""
        case = bisect_right(self.first_days, day) - 1
        if day >= len(self.order) or day - self.first_days[case] in self.extra_in(case, extra_days):
            return True
        return self.order.count(self.order[day]) == 1

    def count(self, extra_days: Sequence[int]) -> int:
        """The typical days of all cases."""
        return len(self.days) + self.periods * len(extra_days)
