"""When each period of a pathway begins and ends."""

from dataclasses import dataclass

from ..core.components import Vintage

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Timetable:
    periods: tuple[int, ...]
    """The first year of each."""
    years: float
    """Of all periods together."""

    @property
    def first(self) -> int:
        return self.periods[0]

    @property
    def end(self) -> float:
        """The first year that lies beyond the pathway."""
        return self.first + self.years

    def end_of(self, period: int) -> float:
        return next((year for year in self.periods if year > period), self.end)

    def period_around(self, year: float) -> int | None:
        """The period that begins before the start of this year, and ends after it."""
        return next((period for period in self.periods if period < year < self.end_of(period) - _ROUNDING), None)

    def lasts_through(self, period: int, retires: int | None) -> bool:
        return retires is None or self.end_of(period) <= retires + _ROUNDING

    def vintage(self, plant: str, year: int, lifetime: float) -> Vintage:
        """It serves each period that begins within its lifetime."""
        last = max(period for period in self.periods if period - year < lifetime - _ROUNDING)
        return Vintage(plant=plant, year=year, offset=year - self.first, serves=self.end_of(last) - year)

    def what_exists(self, plant: str, retires: int | None) -> Vintage:
        """As a vintage of the first period, which serves each period that it lasts through."""
        ends = [self.end_of(period) for period in self.periods if self.lasts_through(period, retires)]
        return Vintage(plant=plant, year=self.first, offset=0, serves=max(ends, default=self.first) - self.first)


def stands_in(vintage: Vintage, period: int) -> bool:
    return 0 <= period - vintage.year < vintage.serves - _ROUNDING
