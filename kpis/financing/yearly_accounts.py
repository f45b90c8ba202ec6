"""The accounts of a financed design, year by year, and the price of heat that covers them."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd

from ...dispatch.model.variables import flows_of
from ...study.core.components import Demand
from ...study.core.economics import FinancingTerms
from ...study.core.values import Array
from ..cash_flow import cash_flow, deciding_rate, internal_rates, present_value
from ..energy_costs import energy_costs
from ..result import Result
from .capital import capital_by_year

FIGURES = ("levelised_heat_price", "equity", "equity_irr", "least_debt_cover", "debt_at_end")
_NOISE = 1e-9  # of all investments


@dataclass(frozen=True, eq=False)
class Financing:
    """A design on the terms of its study's `financing`. Take it from `Finance.financing`.

    Args:
        result: An operated design.
        baseline: The design whose price customers pay under `heat_price: baseline`.
    """

    result: Result
    baseline: Result | None = None

    @cached_property
    def years(self) -> pd.DataFrame:
        """A row for each calendar year. Under `uncertainty`, the mean of the scenarios' own accounts.

        `heat` is what is sold, in MWh. The `covering_price` per MWh pays the `running_cost`, `interest`, `repayment`,
        `equity_service` and `covering_tax`, less `other_sales`. The `revenue` is that at the `price` which is charged.
        From it follow the `tax`, what goes `to_owners`, and the `debt_cover`. The `investment` is paid by `loans` and
        `equity` at the year's start, and `debt` is what is owed at its end.
        """
        probabilities = self.result.study.probabilities
        weighted = [probabilities[name] * table for name, table in self._accounts.items()]
        table = _with_ratios(reduce(pd.DataFrame.add, weighted))
        return table.set_axis(pd.Index(first_calendar_year(self.result) + table.index, name="year"))

    @cached_property
    def equity_cash_flow(self) -> pd.Series:
        """By the years since the start. The last holds what is left of the plant, less the debt."""
        table = self.years
        paid_in = np.append(table["equity"], 0.0)
        paid_out = np.append(0.0, table["to_owners"] + table["residual_value"])
        paid_out[-1] -= self.debt_at_end
        flow = paid_out - paid_in
        flow[np.abs(flow) <= _NOISE * table["investment"].to_numpy().sum()] = 0.0
        return pd.Series(flow, name="equity_cash_flow").rename_axis("year")

    @property
    def equity(self) -> float:
        """All that the owners pay in, for replacements too."""
        return float(self.years["equity"].to_numpy().sum())

    @property
    def equity_irr(self) -> float | None:
        """The owners' internal rate of return after tax, as a fraction. None where there is none."""
        spec = self.result.study.spec
        asked = _terms(self.result).equity_return
        asked = spec.economics.interest if asked is None else asked
        flow = self.equity_cash_flow
        rates = internal_rates(flow) if self.equity > 0 else []
        return deciding_rate(rates, asked, present_value(flow, asked))

    @property
    def least_debt_cover(self) -> float | None:
        """The least of any year and scenario. None without a loan."""
        covers = pd.concat([_with_ratios(table)["debt_cover"] for table in self._accounts.values()]).dropna()
        return float(covers.to_numpy().min()) if len(covers) else None

    @property
    def debt_at_end(self) -> float:
        return float(self.years["debt"].iloc[-1])

    @property
    def levelised_heat_price(self) -> float | None:
        """The one price per MWh that is worth as much as the covering prices, at the study's interest."""
        table = self.years
        discount = (1 + self.result.study.spec.economics.interest) ** -np.arange(len(table), dtype=float)
        heat = float(discount @ table["heat"])
        return float(discount @ (table["covering_revenue"] - table["other_sales"])) / heat if heat > 0 else None

    @property
    def lacks_baseline(self) -> bool:
        """Whether customers were to pay the price of a baseline that is not there. Then they pay the covering one."""
        return self.baseline is None and any(_terms(case).heat_price == "baseline" for case in self.result.cases)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints as `financing`, within `finance`."""
        table = self.years.reset_index()
        found = {name: getattr(self, name) for name in FIGURES}
        found["years"] = table.astype(object).where(table.notna(), None).to_dict("records")
        found["equity_cash_flow"] = self.equity_cash_flow.to_list()
        return found

    @cached_property
    def _accounts(self) -> dict[str, pd.DataFrame]:
        """Of each scenario. Tax is not linear in profit, so the mean is taken last."""
        accounts = {}
        for name, future in (self.result.scenarios or {"": self.result}).items():
            baseline = self.baseline and self.baseline.scenarios.get(name, self.baseline)
            accounts[name] = _at_charged_price(future, _covering_accounts(future), baseline)
        return accounts


def first_calendar_year(result: Result) -> int:
    case = result.study.cases[0]
    return case.period or case.study.spec.annotations.get("first_year") or case.study.spec.time.first.year


def heat_demands(case: Result) -> dict[str, float]:
    """The yearly energy of each demand for heat, in the study's unit. What its networks lose is no demand."""
    spec, operation = case.study.spec, case.operation
    return {
        name: operation.design.yearly(operation.values[flows_of(name, part)[0]])
        for name, part in spec.components.items()
        if isinstance(part, Demand) and spec.buses[part.bus].carrier == "heat" and part.technology != "network_losses"
    }


def _terms(result: Result) -> FinancingTerms:
    return result.study.spec.financing or FinancingTerms()


def _case_of_each_year(future: Result) -> list[Result]:
    return [case for case in future.cases for _ in range(round(case.study.spec.economics.years))]


def _covering_accounts(future: Result) -> pd.DataFrame:
    """With the revenue that pays all costs, the lenders, the owners' return, and the tax on that."""
    cases = _case_of_each_year(future)
    table = capital_by_year(future, len(cases))
    noise = _NOISE * table["investment"].sum()
    equity, debt = table["investment"] - table["loans"], (table["loans"] - table["repayment"]).cumsum()
    table["equity"] = equity.where(equity.abs() > noise, 0.0)
    table["debt"] = debt.where(debt.abs() > noise, 0.0)

    sales = {case: _sales(case) for case in future.cases}
    table[["heat", "other_sales"]] = [sales[case] for case in cases]
    running = cash_flow(future).loc[:, ["operation", "purchases", "proceeds"]].sum(axis=1)
    table["running_cost"] = [
        _terms(case).other_costs * (1 + case.study.spec.economics.price_change.operation) ** year - running[year + 1.0]
        for year, case in enumerate(cases)
    ]

    # Revenue less costs and interest is the repayment, the equity service and the tax. So the tax t * profit is
    # t / (1 - t) of the profit after tax, which is known beforehand.
    rates = np.array([_terms(case).income_tax for case in cases])
    after_tax = table["repayment"] + table["equity_service"] - table["depreciation"]
    table["covering_tax"] = rates / (1 - rates) * _after_losses(after_tax.to_numpy())
    covered = ["running_cost", "interest", "repayment", "equity_service", "covering_tax"]
    table["covering_revenue"] = table[covered].sum(axis=1)
    return table


def _sales(case: Result) -> tuple[float, float]:
    """The MWh of heat that are sold in a year, and what the other demands pay: the cost of what they take."""
    spec = case.study.spec
    heat = sum(heat_demands(case).values()) * (1 - _terms(case).heat_losses) * spec.units.kilowatts / 1000
    demands = [part for part in spec.components.values() if isinstance(part, Demand)]
    others = {spec.buses[part.bus].carrier for part in demands if part.technology != "network_losses"} - {"heat"}
    if not others or not heat:
        return heat, 0.0
    costs = energy_costs(case)["cost"].to_dict()
    return heat, sum(costs.get(carrier, 0.0) for carrier in others)


def _at_charged_price(future: Result, table: pd.DataFrame, baseline: Result | None) -> pd.DataFrame:
    cases = _case_of_each_year(future)
    revenue = table["covering_revenue"].to_numpy().copy()
    of_baseline = None
    if baseline is not None and any(_terms(case).heat_price == "baseline" for case in cases):
        of_baseline = Financing(baseline).years if baseline.scenarios else _covering_accounts(baseline)
    for year, case in enumerate(cases):
        spec, price = case.study.spec, _terms(case).heat_price
        if isinstance(price, float):
            per_mwh = price * 1000 / spec.units.kilowatts * (1 + spec.economics.price_change.proceeds) ** year
            revenue[year] = per_mwh * table["heat"].iloc[year] + table["other_sales"].iloc[year]
        elif price == "baseline" and of_baseline is not None:
            revenue[year] = of_baseline["covering_revenue"].iloc[year]
    profit = revenue - table["running_cost"] - table["interest"] - table["depreciation"]
    tax = np.array([_terms(case).income_tax for case in cases]) * _after_losses(np.asarray(profit))
    to_owners = revenue - table["running_cost"] - tax - table["interest"] - table["repayment"]
    return table.assign(revenue=revenue, tax=tax, to_owners=to_owners)


def _after_losses(profits: Array) -> Array:
    """What is taxed in each year, where losses are carried forward without limit."""
    taxed_so_far = np.maximum.accumulate(np.maximum(profits.cumsum(), 0.0))
    return np.diff(taxed_so_far, prepend=0.0)


def _with_ratios(table: pd.DataFrame) -> pd.DataFrame:
    heat = table["heat"].where(table["heat"] > 0)
    service = table["interest"] + table["repayment"]
    return table.assign(
        covering_price=(table["covering_revenue"] - table["other_sales"]) / heat,
        price=(table["revenue"] - table["other_sales"]) / heat,
        debt_cover=(table["revenue"] - table["running_cost"] - table["tax"]) / service.where(service > 0),
    )
