"""A design's payments year by year, as VDI 2067 times them, and what a stream of payments is worth."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..dispatch.model.ledger import is_bought_now, ownership
from ..study.core.economics import CostGroup, Economics
from ..study.core.values import Array
from .result import Result
from .schemes.scheme_payments import payments_of_case

_RUNNING: dict[CostGroup, str] = {"operation": "operation", "demand": "purchases", "proceeds": "proceeds"}
COLUMNS = ("investment", "grants", "replacements", "residual_value", *_RUNNING.values())
_TIME_DIGITS = 9  # so that three lifetimes of 10/3 years end with year 10
# The rates searched for an IRR, as log(1 + rate): from -99.99 % to a million, about 0.2 points apart.
_LOG_RATES = np.linspace(math.log(1e-4), math.log(1e6), 12_001)


def cash_flow(result: Result) -> pd.DataFrame:
    """What comes in (positive) and goes out, by the years since the start. Its present value is that of the cost.

    There is a row for the start and for each year's end, and one for each replacement that falls between them.
    """
    rows: dict[float, dict[str, float]] = defaultdict(lambda: dict.fromkeys(COLUMNS, 0.0))
    rows[0.0]["investment"] = 0.0
    for case, own in zip(result.study.cases, result.cases, strict=True):
        for year, column, amount in _payments(own):
            rows[round(year, _TIME_DIGITS)][column] -= result.study.probabilities[case.scenario] * amount
    return pd.DataFrame.from_dict(rows, orient="index").sort_index().rename_axis("year")


def _payments(case: Result) -> Iterator[tuple[float, str, float]]:
    """All payments for the plants that are bought in a case, and its running costs."""
    design, economics = case.operation.design, case.study.spec.economics
    for name, size in design.sizes.items():
        if is_bought_now(design, name):
            yield from ownership(design, name, size)
    annuities = cost_by_group(case)
    # Support and refunds fall in years of their own, and not evenly as the other proceeds do.
    for payment in payments_of_case(case):
        if payment.kind in ("support", "refund"):
            yield payment.time, "proceeds", -payment.amount
            worth = payment.amount / (1 + economics.interest) ** (payment.time - economics.elapsed)
            annuities["proceeds"] = annuities.get("proceeds", 0.0) + worth * economics.annuity_factor
    for group, column in _RUNNING.items():
        first_year = annuities.get(group, 0.0) / economics.levelising_factor(group)
        for year, growth in _yearly_payments(economics, group):
            yield economics.elapsed + year, column, first_year * growth


def present_cost(result: Result) -> float:
    """What all payments are worth at the start. Each scenario is discounted at its own interest."""
    total = 0.0
    for case, own in zip(result.study.cases, result.cases, strict=True):
        worth = own.kpis.to_dict()["cost"] * case.study.spec.economics.present_value_factor
        total += result.study.probabilities[case.scenario] * worth
    return total


def cost_by_group(result: Result) -> dict[str, float]:
    """The annuities of capital, operation, demand and proceeds."""
    return pd.Series(result.breakdown.query("kpi == 'cost'").groupby("group")["value"].sum()).to_dict()


def _yearly_payments(economics: Economics, group: CostGroup) -> Iterator[tuple[float, float]]:
    """For a payment of 1 at first prices. A last part of a year pays what the annuity method counts for it."""
    whole, growth = math.floor(economics.years), 1 + getattr(economics.price_change, group)
    payments = [(float(year), economics.price_level(group) * growth ** (year - 1)) for year in range(1, whole + 1)]
    yield from payments
    if economics.years > whole:
        q = 1 + economics.interest
        rest = economics.cash_value(group) - sum(amount / q**year for year, amount in payments)
        yield economics.years, rest * q**economics.years


def present_value(payments: pd.Series, rate: float) -> float:
    return float(payments.to_numpy() @ (1 + rate) ** -payments.index.to_numpy(float))


def internal_rates(payments: pd.Series) -> list[float]:
    """Every rate at which the payments are worth 0, from the lowest. Several changes of sign may give several."""
    from scipy.optimize import brentq

    due = payments.loc[payments != 0]
    years, amounts = due.index.to_numpy(float), due.to_numpy(float)
    if not (amounts > 0).any() or not (amounts < 0).any():
        return []

    def worth(log_rate: Array | float) -> Array:
        """The present value times a positive factor, which keeps extreme rates from overflowing."""
        exponents = -np.multiply.outer(log_rate, years)
        return np.exp(exponents - exponents.max(axis=-1, keepdims=True)) @ amounts

    crossings = np.flatnonzero(np.diff(worth(_LOG_RATES) > 0))
    return [math.expm1(brentq(worth, *_LOG_RATES[at : at + 2])) for at in crossings]  # pyright: ignore


def deciding_rate(rates: list[float], interest: float, npv: float) -> float | None:
    """Of several internal rates, the one at which the verdict at the study's interest turns.

    That is the next above the interest if the design pays, and the next below if it does not.
    """
    beyond = [rate for rate in rates if (rate >= interest) == (npv >= 0)]
    return min(beyond or rates, key=lambda rate: abs(rate - interest), default=None)


def by_year(payments: pd.Series) -> pd.Series:
    """With each payment counted at the end of its year, or of the period."""
    years = payments.index.to_numpy(float)
    return pd.Series(payments.groupby(np.minimum(np.ceil(years), years.max())).sum())


def payback_years(payments: pd.Series) -> float | None:
    """When the running sum reaches 0 and stays there, interpolated within that year."""
    yearly = by_year(payments)
    years, sums = yearly.index.to_numpy(float), yearly.to_numpy(float).cumsum()
    behind = np.flatnonzero(sums < -1e-9 * np.abs(sums).max())
    if not len(behind):
        return 0.0
    if (last := behind[-1]) == len(sums) - 1:
        return None
    return float(np.interp(0.0, sums[last : last + 2], years[last : last + 2]))
