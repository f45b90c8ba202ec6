"""What the purchases of a design cost in each year, once they are split into loans and equity.

Years are counted from 0. A purchase is paid at the start of its year, and everything else at the end.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...dispatch.model.ledger import is_bought_now, ownership
from ...study.core.economics import FinancingTerms, Loan
from ...study.core.values import Array
from ..result import Result

_COLUMNS = ("investment", "loans", "interest", "repayment", "depreciation", "equity_service", "residual_value")
_ROUNDING = 1e-9


class Outlay(NamedTuple):
    """One purchase of one plant, be it the first or a replacement."""

    year: int
    amount: float
    """After grants."""
    until: int
    """The year at whose start it is replaced or gone, or at which the study ends."""
    residual_value: float
    lifetime: float
    terms: FinancingTerms
    equity_return: float


def capital_by_year(future: Result, years: int) -> pd.DataFrame:
    """A row for each year of a result that has no scenarios."""
    columns = {name: np.zeros(years) for name in _COLUMNS}
    for case in future.cases:
        for outlay in _outlays(case):
            _book(outlay, columns, years)
    return pd.DataFrame(columns)


def loan_schedule(loan: Loan, amount: float) -> tuple[Array, Array]:
    """The interest and the repayment in each year of its term."""
    repaying = loan.years - loan.grace_years
    # Under an annuity, each repayment grows by the interest that the one before has saved.
    growth = 1 + loan.interest if loan.repayment == "annuity" else 1.0
    weights = growth ** np.arange(repaying)
    repayments = np.concatenate([np.zeros(loan.grace_years), amount * weights / weights.sum()])
    owed_at_start = amount - repayments.cumsum() + repayments
    return loan.interest * owed_at_start, repayments


def _outlays(case: Result) -> Iterator[Outlay]:
    design, spec = case.operation.design, case.study.spec
    terms = spec.financing or FinancingTerms()
    equity_return = spec.economics.interest if terms.equity_return is None else terms.equity_return
    for name, size in design.sizes.items():
        payments = ownership(design, name, size) if is_bought_now(design, name) else []
        if not payments:
            continue
        *purchases, end = payments
        until = round(end.year)
        amounts: dict[int, float] = {}
        for payment in purchases:
            year = min(math.floor(payment.year + _ROUNDING), until - 1)
            amounts[year] = amounts.get(year, 0.0) + payment.amount
        lifetime = case.study.plants[name].lifetime or spec.economics.years
        for year, following in zip(amounts, [*list(amounts)[1:], until], strict=True):
            residual_value = -end.amount if following == until else 0.0
            yield Outlay(year, amounts[year], following, residual_value, lifetime, terms, equity_return)


def _book(outlay: Outlay, columns: dict[str, Array], years: int) -> None:
    def spread(column: str, amounts: Array) -> None:
        within = amounts[: years - outlay.year]
        columns[column][outlay.year : outlay.year + len(within)] += within

    equity = outlay.amount
    owed_at_end = 0.0
    for loan in outlay.terms.loans.values():
        borrowed = loan.share * outlay.amount
        interest, repayments = loan_schedule(loan, borrowed)
        spread("interest", interest)
        spread("repayment", repayments)
        columns["loans"][outlay.year] += borrowed
        equity -= borrowed
        owed_at_end += repayments[years - outlay.year :].sum()
    columns["investment"][outlay.year] += outlay.amount
    columns["residual_value"][outlay.until - 1] += outlay.residual_value

    written_off_in = outlay.terms.depreciation_years or outlay.lifetime
    shares = np.diff(np.minimum(np.arange(math.ceil(written_off_in) + 1) / written_off_in, 1.0))
    spread("depreciation", outlay.amount * shares)

    # The owners get their equity back as an annuity. They also get what is left of the plant, and owe what is left
    # of its loans. Where that alone repays them, the annuity is 0: they do not pay in to lower the price.
    discount = 1 / (1 + outlay.equity_return)
    serves = outlay.until - outlay.year
    to_recover = equity - outlay.residual_value * discount**serves + owed_at_end * discount ** (years - outlay.year)
    annuity = max(to_recover, 0.0) / (discount ** np.arange(1, serves + 1)).sum()
    spread("equity_service", np.full(serves, annuity))
