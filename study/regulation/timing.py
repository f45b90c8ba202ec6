"""The years in which a scheme pays a plant, and what that is worth in the one year that is operated.

A plant that runs h full-load hours a year is paid in each year for h, for the year's cap, or for the hours that it has
left, whichever is least. More hours bring the same money sooner, so the worth rises ever more slowly with h. It is
modelled as tiers of hours, each with a factor on the rates. That is exact at the tiers' ends, and a little low between.
"""

import math
from dataclasses import dataclass
from typing import Any

from ..core.components import Sized
from ..core.economics import CostGroup, Economics
from ..reading.draft import Draft
from .schema import Scheme

HOURS_IN_A_YEAR = 8760.0
_WIDEST_TIER = 3.0  # the ratio of its ends, beyond which it is halved
_DIGITS = 9  # so that a factor which is 1 but for rounding leaves the rates as they are


@dataclass(frozen=True)
class Calendar:
    """The years that one operation stands for: those of the study, or of one period of a pathway."""

    year: int
    """The first."""
    economics: Economics
    is_period: bool = False

    @classmethod
    def of(cls, draft: Draft, stated: int | None, earliest: int | None) -> "Calendar":
        economics = draft.parse(Economics, draft.data.get("economics", {}), ("economics",)) or Economics()
        if isinstance(period := draft.data.get("period"), dict):
            return cls(period["year"], economics, is_period=True)
        assert draft.time
        return cls(stated or max(draft.time.first.year, earliest or 0), economics)

    @property
    def last_year(self) -> int:
        return self.year + math.ceil(self.economics.years) - 1

    def built(self, plant: Sized) -> int:
        return plant.vintage.year if plant.vintage else self.year

    def funding(self, plant: Sized, scheme: Scheme) -> "Funding":
        """A replacement is not funded. Before this period, the plant is taken to have used all that it was allowed."""
        built = self.built(plant)
        age = self.year - built
        end = self.economics.years
        if scheme.years is not None:
            end = min(end, scheme.years - age)
        if scheme.funded_hours is not None and plant.lifetime is not None:
            end = min(end, plant.lifetime - age)
        if scheme.built_until is not None and built > scheme.built_until:
            end = 0.0
        end = max(end, 0.0)
        if not scheme.counts_hours:
            return Funding(end)
        caps = [scheme.hours_in(year) for year in range(built, self.year + math.ceil(end))]
        caps = [HOURS_IN_A_YEAR if cap is None else min(cap, HOURS_IN_A_YEAR) for cap in caps]
        left = None if scheme.funded_hours is None else max(scheme.funded_hours - sum(caps[:age]), 0.0)
        return Funding(end, tuple(caps[age:]), left)


@dataclass(frozen=True)
class Funding:
    end: float
    """The years from the calendar's start until the payments stop."""
    caps: tuple[float, ...] | None = None
    """The most full-load hours that are paid in each of these years. None if hours do not count."""
    hours_left: float | None = None

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Funding":
        caps = record["caps"]
        return cls(record["end"], None if caps is None else tuple(caps), record["hours_left"])

    def paid_hours(self, hours: float) -> list[float]:
        """In each year, to a plant that runs these full-load hours a year."""
        left = math.inf if self.hours_left is None else self.hours_left
        paid = []
        for year in range(math.ceil(self.end)):
            length = min(self.end - year, 1.0)
            capped = hours if self.caps is None else min(hours, self.caps[year])
            paid.append(min(capped * length, left))
            left -= paid[-1]
        return paid

    def worth(self, hours: float, economics: Economics, indexed: bool) -> float:
        """The hours that, paid in every year as other proceeds are, would be worth as much."""
        total = 0.0
        for year, paid in enumerate(self.paid_hours(hours)):
            stop = min(year + 1.0, self.end)
            total += paid / (stop - year) * present_value(economics, year, stop, "proceeds" if indexed else None)
        return total / economics.cash_value("proceeds")

    def factor(self, low: float, high: float, economics: Economics, indexed: bool) -> float:
        """On the rates, for the tier from `low` to `high` hours a year."""
        gain = self.worth(high, economics, indexed) - self.worth(low, economics, indexed)
        return round(max(gain / (high - low), 0.0), _DIGITS)

    def tier_ends(self, economics: Economics, indexed: bool) -> list[float]:
        """The hours up to which every hour is paid, and those beyond which nothing changes. Each tier slows a solve."""
        if not self.caps or self.hours_left == 0 or max(self.caps) == 0:
            return []
        left = math.inf if self.hours_left is None else self.hours_left
        first = min(left / self.end, *(cap for cap in self.caps if cap > 0))
        last = max(first, min(max(self.caps), left / min(self.end, 1.0)))
        sooner_is_better = economics.interest > (economics.price_change.proceeds if indexed else 0.0)
        if not sooner_is_better:
            last = self._hours_that_use_all(left) or last
        if last < first * (1 + 1e-6):
            return [first]
        return [first, math.sqrt(first * last), last] if last > _WIDEST_TIER * first else [first, last]

    def _hours_that_use_all(self, left: float) -> float:
        """The fewest hours a year with which all that are left are paid, by bisection. 0 if the caps prevent it."""
        if sum(self.paid_hours(HOURS_IN_A_YEAR)) < left * (1 - 1e-12):
            return 0.0
        low, high = 0.0, HOURS_IN_A_YEAR
        for _ in range(50):
            middle = (low + high) / 2
            if sum(self.paid_hours(middle)) < left * (1 - 1e-12):
                low = middle
            else:
                high = middle
        return round(high, 6)


def present_value(economics: Economics, start: float, end: float, group: CostGroup | None) -> float:
    """Of 1 a year between these times, which follows the price change of a group, or of none."""

    def up_to(years: float) -> float:
        if years == 0:
            return 0.0
        shorter = economics.model_copy(update={"years": years})
        return shorter.cash_value(group) if group else 1 / shorter.annuity_factor

    return up_to(end) - up_to(start)
