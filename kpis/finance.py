"""The business case of a design: what it costs to build, and when it pays against the baseline."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..dispatch.model.ledger import gross_investment, net_investment
from ..study import InputError
from ..study.notebook import display_html, study_notes
from .case_means import mean_of
from .cash_flow import cash_flow, deciding_rate, internal_rates, payback_years, present_cost
from .energy_costs import energy_costs
from .exergy import plain
from .financing.yearly_accounts import Financing
from .result import Result
from .schemes.scheme_payments import funding_gaps

FIGURES = ("investment", "grants", "npv", "irr", "payback", "co2_avoidance_cost")
_NOISE = 1e-9  # of the largest payment
_SAVING = 1e-6  # of the baseline's CO2: less is the solver's rounding


@dataclass(frozen=True, eq=False)
class Finance:
    """Money is in the study's currency. What needs a baseline is None without one.

    Args:
        result: An operated design.
        baseline: The design to compare it with, over the same years and at the same interest.
    """

    result: Result
    baseline: Result | None = None

    def __post_init__(self) -> None:
        if self.baseline is not None and not same_terms(self.result, self.baseline):
            raise InputError("the design and its baseline differ in currency, years or interest. Use the same in both.")

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """By the years since the start: each kind of payment and their `total`, with what comes in positive.

        With a baseline there are also its total, the difference `against_baseline`, and that summed as `cumulative`.
        """
        table = cash_flow(self.result)
        table["total"] = table.sum(axis=1)
        if self.baseline is None:
            return table + 0.0
        table = table.join(cash_flow(self.baseline).sum(axis=1).rename("baseline"), how="outer").fillna(0.0)
        difference = table["total"] - table["baseline"]
        table["against_baseline"] = difference.where(difference.abs() > _NOISE * table.abs().max(axis=None), 0.0)
        return table.assign(cumulative=table["against_baseline"].cumsum()) + 0.0

    @property
    def investment(self) -> float:
        """What is paid at the start, less grants. On a pathway, all first purchases."""
        return 0.0 - float(self.cash_flow["investment"].to_numpy().sum()) - self.grants

    @property
    def grants(self) -> float:
        return float(self.cash_flow["grants"].to_numpy().sum())

    @property
    def npv(self) -> float | None:
        """The baseline's cost less the design's, over the annuity factor. Positive where the design pays.

        Under `uncertainty`, the mean of each scenario's own.
        """
        if self.baseline is None:
            return None
        return present_cost(self.baseline) - present_cost(self.result)

    @property
    def irr(self) -> float | None:
        """The rate at which the cash flow against the baseline is worth 0, as a fraction. None if there is none."""
        return deciding_rate(self.internal_rates, self.result.study.spec.economics.interest, self.npv or 0.0)

    @cached_property
    def internal_rates(self) -> list[float]:
        """Every such rate. Where there are several, the NPV is the better guide."""
        return [] if self.baseline is None else internal_rates(self._against_baseline)

    @property
    def payback(self) -> float | None:
        """Years until the undiscounted cash flow against the baseline has summed to 0 for good. None if it has not."""
        return None if self.baseline is None else payback_years(self._against_baseline)

    @property
    def co2_avoidance_cost(self) -> float | None:
        """The extra cost for each tonne less than the baseline emits. None where it emits no less."""
        if self.baseline is None or self._saved("co2") <= _SAVING * abs(self.baseline.kpis.to_dict()["co2"]):
            return None
        return 0.0 - self._saved("cost") / self._saved("co2")

    @cached_property
    def energy_costs(self) -> pd.DataFrame:
        """The yearly cost split among the carriers delivered: `energy`, `cost` and `cost_per_mwh` of each."""
        return energy_costs(self.result)

    @cached_property
    def energy_costs_by_period(self) -> pd.DataFrame:
        """On a pathway, the cost per MWh of each carrier in the years of each period, with its plants' annuities."""
        costs = {year: self._cost_per_mwh(year) for year in self.result.period_kpis.index}
        return pd.DataFrame(costs, dtype=float).T.rename_axis("period")

    def _cost_per_mwh(self, period: int) -> pd.Series:
        def totals(case: Result) -> Any:
            return energy_costs(case)[["energy", "cost"]].stack()

        means = mean_of(self.result, totals, period=period)
        if means.empty:
            return pd.Series(dtype=float)
        table = means.unstack()
        return table["cost"] / table["energy"] * 1000 / self.result.study.spec.units.kilowatts

    @cached_property
    def investments(self) -> pd.DataFrame:
        """On a pathway, a row for each first purchase: its `plant`, its `year`, the year `until` whose start it serves,
        its `size`, and the `investment` that is left after `grants`. Where scenarios differ, their mean."""
        rows: dict[tuple[str, int, float], np.ndarray] = {}
        for case, own in zip(self.result.study.cases, self.result.cases, strict=True):
            design, probability = own.operation.design, self.result.study.probabilities[case.scenario]
            for name, size in design.sizes.items():
                plant = case.study.plants[name]
                if plant.vintage is None or plant.vintage.year != case.period or size == 0:
                    continue
                gross, net = gross_investment(design, name, size), net_investment(design, name, size)
                if gross or not plant.size_follows:
                    key = (plant.vintage.plant, plant.vintage.year, plant.vintage.year + plant.vintage.serves)
                    rows[key] = rows.get(key, 0.0) + probability * np.array([size, net, gross - net])
        columns = pd.Index(["plant", "year", "until", "size", "investment", "grants"])
        table = pd.DataFrame([(*key, *figures) for key, figures in rows.items()], columns=columns)
        return table.sort_values("year", kind="stable", ignore_index=True)

    @property
    def first_year(self) -> int:
        """The calendar year at whose start the cash flow of a pathway begins. 0 without a pathway."""
        return self.result.study.cases[0].period or 0

    @property
    def funding_gaps(self) -> dict[str, float]:
        """For each scheme that pays no more than that: what the design lacks against the baseline without it."""
        return funding_gaps(self.result, self.npv)

    @cached_property
    def financing(self) -> Financing | None:
        """Loans, equity, tax and the heat price by year. None where the study has no `financing`."""
        has_terms = any(case.study.spec.financing is not None for case in self.result.cases)
        return Financing(self.result, self.baseline) if has_terms and self.result.study.spec.period is None else None

    def _repr_html_(self) -> str:
        study = self.result.study
        money = study.spec.units.currency
        units = {"irr": "of 1", "payback": "a", "co2_avoidance_cost": f"{money}/t"}
        rows = {name: {"value": getattr(self, name), "unit": units.get(name, money)} for name in FIGURES}
        tables = {"Figures": pd.DataFrame(rows).T, "Cost by carrier": self.energy_costs}
        tables |= {"Investments": self.investments, f"Cost by period, {money}/MWh": self.energy_costs_by_period.T}
        if self.financing:
            tables["Financing"] = self.financing.years
        notes = ["Without a baseline, there is no NPV, IRR or payback."] if self.baseline is None else []
        return display_html(f"The business case of a design of {study.name}", tables, notes + study_notes(study))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints as `finance`."""
        found = {name: getattr(self, name) for name in FIGURES} | {
            "internal_rates": self.internal_rates,
            "cost_per_mwh": plain(self.energy_costs)["cost_per_mwh"],
            "funding_gaps": self.funding_gaps,
            "cost_allocation": self.result.study.spec.economics.allocation,
            "cash_flow": self.cash_flow.reset_index().to_dict("records"),
        }
        if self.result.study.spec.pathway is not None:
            for row in found["cash_flow"]:
                row["at_start_of"] = self.first_year + row["year"]
            found["investments"] = self.investments.to_dict("records")
            found["cost_per_mwh_by_period"] = plain(self.energy_costs_by_period.rename(index=str).T)
        if self.financing:
            found["financing"] = self.financing.to_dict()
        return found

    @property
    def _against_baseline(self) -> pd.Series:
        return pd.Series(self.cash_flow["against_baseline"])

    def _saved(self, kpi: str) -> float:
        assert self.baseline is not None
        return float(self.baseline.kpis.to_dict()[kpi] - self.result.kpis.to_dict()[kpi])


def same_terms(one: Result, other: Result) -> bool:
    """Whether the two cash flows can be set against each other."""
    specs = one.study.spec, other.study.spec
    return len({(spec.units.currency, spec.economics.years, spec.economics.interest) for spec in specs}) == 1
