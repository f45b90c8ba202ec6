"""The factors of the annuity method of VDI 2067, and the terms on which a design is financed."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from .base import Model, NonNegative, Number

CostGroup = Literal["capital", "demand", "operation", "proceeds"]
Rate = Annotated[Number, Field(gt=-1, lt=1)]
SHORTEST_YEARS = 0.01
"""About four days. A plant of this lifetime is bought 20,000 times in the longest study."""
Lifetime = Annotated[Number, Field(ge=SHORTEST_YEARS)]
_MOST_GROWTH = 1e12  # of a payment's present value. Beside it, the first years vanish in a solver's rounding
_ROUNDING = 1e-9


class PriceChange(Model):
    capital: Rate = 0.0
    demand: Rate = 0.0
    operation: Rate = 0.0
    proceeds: Rate = 0.0


class Economics(Model):
    years: Annotated[Number, Field(ge=SHORTEST_YEARS, le=200)] = 20.0
    interest: Rate = 0.0
    price_change: PriceChange = PriceChange()
    residual: Literal["linear", "annuity"] = "linear"
    """What is left of a plant at the end is worth its share of the price, or its remaining annuities."""
    allocation: Literal["exergy", "energy"] = "exergy"
    """How the cost of a plant with several products, such as a CHP, is split between them. It changes no KPI."""
    elapsed: SkipJsonSchema[NonNegative] = 0.0
    """In a period of a pathway, the years before it, in which prices have already changed. Written by Exerfront."""

    @model_validator(mode="after")
    def _stays_finite(self) -> Self:
        fastest = max(0.0, *self.price_change.model_dump().values())
        if self.years * (math.log1p(fastest) - math.log1p(self.interest)) > math.log(_MOST_GROWTH):
            raise ValueError(
                f"with this interest and price_change, a payment in year {self.years:g} would be worth more than "
                f"{_MOST_GROWTH:.0e} times one in the first. Give yearly fractions, such as 0.03, or fewer years"
            )
        return self

    def span(self, elapsed: float, years: float) -> "Economics":
        """The same terms for some years of a pathway, which begin when others have elapsed."""
        return self.model_copy(update={"elapsed": elapsed, "years": years})

    @property
    def annuity_factor(self) -> float:
        return 1 / self._cash_value(0.0)

    @property
    def present_value_factor(self) -> float:
        """What an annuity of 1 over its years is worth at the start of the study."""
        return self._cash_value(0.0) / (1 + self.interest) ** self.elapsed

    def price_level(self, group: CostGroup) -> float:
        """The factor by which the group's prices have changed before its first year."""
        return (1 + getattr(self.price_change, group)) ** self.elapsed

    def levelising_factor(self, group: CostGroup) -> float:
        """The annuity of a payment of 1 in the study's first year that follows the group's price change."""
        return self.annuity_factor * self.cash_value(group)

    def cash_value(self, group: CostGroup) -> float:
        """The value of that payment over all of its years, at their start."""
        return self.price_level(group) * self._cash_value(getattr(self.price_change, group))

    def capital_factor(self, lifetime: float | None) -> float:
        """The annuity of an investment of 1, with its replacements and less its residual value."""
        replacements, residual = self.renewals(lifetime)
        discount = 1 / (1 + self.interest)
        paid = 1 + sum(price * discount**year for year, price in replacements)
        return (paid - residual * discount**self.years) * self.annuity_factor

    def renewals(self, lifetime: float | None) -> tuple[list[tuple[float, float]], float]:
        """For an investment of 1: the year and price of each replacement, and the residual value at the end."""
        life = lifetime or self.years
        growth = 1 + self.price_change.capital
        purchases = max(math.ceil(self.years / life - _ROUNDING), 1)
        replacements = [(number * life, growth ** (number * life)) for number in range(1, purchases)]
        last_price = growth ** ((purchases - 1) * life)
        return replacements, last_price * self._share_left(life, purchases - self.years / life)

    def _share_left(self, life: float, unused: float) -> float:
        """The share of its price that a plant is worth while this share of its life is unused."""
        rate = math.log1p(self.interest)
        if self.residual == "linear" or rate == 0:
            return unused
        # The annuities of the unused years over those of all years, written so that no power overflows.
        share = math.expm1(-abs(rate) * life * unused) / math.expm1(-abs(rate) * life)
        return share if rate > 0 else share * math.exp(rate * life * (1 - unused))

    def _cash_value(self, change: float) -> float:
        q, r = 1 + self.interest, 1 + change
        return self.years / q if math.isclose(q, r) else (1 - (r / q) ** self.years) / (q - r)


WholeYears = Annotated[int, Field(ge=1, le=200, strict=True)]
Share = Annotated[Number, Field(ge=0, lt=1)]


class Loan(Model):
    """It is drawn anew for each purchase, on the terms of that purchase's year."""

    share: Annotated[Number, Field(ge=0, le=1)]
    """Of each investment, after its grants."""
    interest: Rate
    years: WholeYears
    """The term, including the grace years."""
    grace_years: Annotated[int, Field(ge=0, strict=True)] = 0
    """The first years, in which only interest is paid."""
    repayment: Literal["annuity", "linear"] = "annuity"
    """Equal payments of interest and repayment together, or equal repayments."""

    @model_validator(mode="after")
    def _is_repaid(self) -> Self:
        if self.grace_years >= self.years:
            raise ValueError(f"grace_years leave none of its {self.years} years to repay in. Raise years")
        return self


class FinancingTerms(Model):
    """How a design is paid for. This comes after the design, and changes no KPI."""

    loans: dict[str, Loan] = {}
    """What they leave of an investment is equity."""
    equity_return: Rate | None = None
    """What the owners ask for, after income tax. By default `economics.interest`."""
    income_tax: Share = 0.0
    """On the year's profit, after earlier losses."""
    depreciation_years: WholeYears | None = None
    """By default, each plant's lifetime."""
    other_costs: NonNegative = 0.0
    """A year, for what the study leaves out, such as pipes, staff and old debt."""
    heat_losses: Share = 0.0
    """The share of the demand for heat that is lost on the way, and not sold."""
    heat_price: NonNegative | Literal["baseline"] | None = None
    """What customers pay, or `baseline` for what the baseline would have to ask. By default, what covers it all."""

    @model_validator(mode="after")
    def _lends_no_more_than_is_spent(self) -> Self:
        total = sum(loan.share for loan in self.loans.values())
        if total > 1 + _ROUNDING:
            raise ValueError(f"the shares of the loans add up to {total:g}. Lower them to 1 or less")
        return self
