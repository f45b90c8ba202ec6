"""Operated designs side by side, and what a saving of exergy or CO2 costs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from ..study import InputError, Study
from ..study.checks.size_limits import Binding, limits_reached
from ..study.core.kpi_table import LINEAR_KPIS
from ..study.notebook import display_html, study_notes, with_units
from .case_means import mean_of
from .exergy import ExergyAccounts, exergy_accounts, plain
from .finance import Finance, same_terms
from .places import technology_totals
from .result import Result
from .statistics import autarky, plant_statistics

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each table has a column for each label. The first result is the reference.

    A side's figures are the means over its scenarios and years.
    """

    results: Mapping[str, Result]
    scenarios: Mapping[str, str] = field(default_factory=dict)
    """The scenario of each label, where the sides lie in several."""
    infeasible: Mapping[str, str] = field(default_factory=dict)
    """The sides that were left out as they have no feasible design, each with the reason."""

    def __post_init__(self) -> None:
        if len(self.results) < 2:
            raise InputError("a comparison needs two sides or more. Name another design, scenario or study.")
        check_same_units(result.study for result in self.results.values())

    @cached_property
    def accounts(self) -> dict[str, ExergyAccounts]:
        return {label: exergy_accounts(result) for label, result in self.results.items()}

    @cached_property
    def kpis(self) -> pd.DataFrame:
        return self._table(lambda result: result.kpis, by_scenario=False)

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """The sizes bought. A plant that a study does not have is NaN."""
        return self._table(own_sizes, by_scenario=False)

    @cached_property
    def technologies(self) -> pd.DataFrame:
        """Size, energy and cost, summed over places, by `figure` and `technology`."""
        figures = ["size", "energy", "cost"]
        table = self._table(lambda result: technology_totals(result)[figures].T.stack().dropna())
        return table.rename_axis(["figure", "technology"])

    @cached_property
    def breakdown(self) -> pd.DataFrame:
        """Cost, CExC and CO2 by `kpi` and `group`."""
        return self._table(_by_group, by_scenario=False).fillna(0.0)

    @cached_property
    def exergy(self) -> pd.DataFrame:
        return self._table(lambda result: exergy_accounts(result).totals)

    @cached_property
    def efficiencies(self) -> pd.DataFrame:
        names = ("efficiency", "cumulative_efficiency")
        return self._table(lambda result: pd.Series(attrgetter(*names)(exergy_accounts(result)), names, float))

    @cached_property
    def autarky(self) -> pd.DataFrame:
        return self._table(autarky)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """Full-load hours and storage cycles, by `statistic` and `plant`."""
        return self._table(lambda r: plant_statistics(r)[["full_load_hours", "cycles"]].T.stack().dropna()).rename_axis(
            ["statistic", "plant"]
        )

    @cached_property
    def trade_offs(self) -> pd.DataFrame:
        """Each other result against the reference. The cost of a saving is NaN where nothing is saved."""
        reference, *others = self.results.values()
        labels = list(self.results)[1:]
        return pd.DataFrame({label: _trade_off(reference, other) for label, other in zip(labels, others, strict=True)})

    @cached_property
    def trade_offs_within(self) -> pd.DataFrame:
        """Each result against the first of its own scenario. Empty unless some scenario holds several sides."""
        sides: dict[str, dict[str, Result]] = {}
        for label, result in self.results.items():
            if result.scenarios and not self.scenarios:
                for name, each in result.scenarios.items():
                    sides.setdefault(name, {})[f"{name}, {label}"] = each
            elif label in self.scenarios:
                sides.setdefault(self.scenarios[label], {})[label] = result
        pairs = [(next(iter(same.values())), *other) for same in sides.values() for other in list(same.items())[1:]]
        return pd.DataFrame({label: _trade_off(reference, other) for reference, label, other in pairs})

    @cached_property
    def finance(self) -> dict[str, Finance]:
        """Each result's business case, against the reference where both have the same years and interest."""
        first, reference = next(iter(self.results.items()))
        return {
            label: Finance(result, reference if label != first and same_terms(result, reference) else None)
            for label, result in self.results.items()
        }

    @cached_property
    def at_limits(self) -> dict[str, list[Binding]]:
        """The limits on sizes that each result reaches. Wider ones might give a better design."""
        return {label: limits_reached(result.study, result.sizes.to_dict()) for label, result in self.results.items()}

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = [
            f"{label}: {text}"
            for label, result in self.results.items()
            for text in dict.fromkeys(t for each in result.cases for t in exergy_accounts(each).warnings)
        ]
        found += [f"{label} is not feasible. {reason}" for label, reason in self.infeasible.items()]
        found += [f"{label}: {text}" for label, result in self.results.items() for text in result.broken_limits]
        (first, reference), *others = self.results.items()
        for label, other in others:
            for kpi in LINEAR_KPIS:
                difference = abs(other.kpis.to_dict()[kpi] - reference.kpis.to_dict()[kpi])
                if 0 < difference < max(_unproven(reference, kpi), _unproven(other, kpi)):
                    found.append(f"{label} and {first} differ in {kpi} by less than the proven gap. Lower the gap.")
        return tuple(found)

    def _repr_html_(self) -> str:
        studies = [result.study for result in self.results.values()]
        tables = {
            "KPIs": with_units(self.kpis, *studies),
            "Sizes": with_units(self.sizes.add_prefix("size.", axis=0), *studies),
            f"Against {next(iter(self.results))}": self.trade_offs,
        }
        return display_html("Designs side by side", tables, [*self.warnings, *study_notes(*studies)])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: each key holds an entry for each label."""
        results = self.results.items()
        return {
            "reference": next(iter(self.results)),
            "kpis": plain(self.kpis),
            "sizes": plain(self.sizes),
            "periods": {label: result.to_dict()["periods"] for label, result in results if result.study.spec.pathway},
            "infeasible": dict(self.infeasible),
            "gap": {label: result.gap for label, result in results},
            "trade_offs_within": plain(self.trade_offs_within),
            "trade_offs": plain(self.trade_offs),
            "breakdown": {label: result.breakdown.to_dict("records") for label, result in results},
            "exergy": self._of_operations(lambda result: exergy_accounts(result).to_dict()),
            "statistics": self._of_operations(lambda result: plain(plant_statistics(result).T)),
            "autarky": plain(self.autarky),
            "technologies": self._of_operations(lambda result: plain(technology_totals(result).T)),
            "finance": {label: case.to_dict() for label, case in self.finance.items()},
            "at_limits": {label: [limit._asdict() for limit in own] for label, own in self.at_limits.items()},
            "yearly_scale": {label: result.study.spec.time.yearly_scale for label, result in results},
        }

    def _table(self, column: Callable[[Result], Any], by_scenario: bool = True) -> pd.DataFrame:
        columns = {label: mean_of(r, column) if by_scenario else column(r) for label, r in self.results.items()}
        return pd.concat(columns, axis=1, sort=False)

    def _of_operations(self, entry: Callable[[Result], Any]) -> dict[str, Any]:
        """A side of several cases holds an entry for each of its `scenarios` and `periods`."""
        return {label: _of_cases(result, entry) for label, result in self.results.items()}


def check_same_units(studies: Iterable[Study]) -> None:
    units = {f"{study.spec.units.power} and {study.spec.units.currency}" for study in studies}
    if len(units) > 1:
        raise InputError(f"the studies differ in their units ({'; '.join(sorted(units))}). Use the same in all.")


def own_sizes(result: Result) -> pd.Series:
    """The sizes that do not follow from another's."""
    plants = result.study.plants
    sizes = {name: size for name, size in result.sizes.to_dict().items() if not plants[name].size_follows}
    return pd.Series(sizes, dtype=float)


def _by_group(result: Result) -> Any:
    return result.breakdown.groupby(["kpi", "group"])["value"].sum()


def _of_cases(result: Result, entry: Callable[[Result], Any]) -> Any:
    if result.scenarios:
        return {"scenarios": {name: _of_cases(each, entry) for name, each in result.scenarios.items()}}
    if result.periods:
        return {"periods": {str(year): entry(each) for year, each in result.periods.items()}}
    return entry(result)


def _trade_off(reference: Result, other: Result) -> dict[str, float]:
    before, after = reference.kpis.to_dict(), other.kpis.to_dict()
    extra = after["cost"] - before["cost"]
    saved = {kpi: before[kpi] - after[kpi] for kpi in ("cexc", "co2")}
    price = {kpi: extra / saving if saving > _ROUNDING * abs(before[kpi]) else np.nan for kpi, saving in saved.items()}
    return {
        "extra_cost": extra,
        "cexc_saved": saved["cexc"],
        "co2_saved": saved["co2"],
        "cost_per_mwh_saved": price["cexc"] * 1000 / reference.study.spec.units.kilowatts,
        "cost_per_tonne_saved": price["co2"],
    }


def _unproven(result: Result, kpi: str) -> float:
    """By how much a result that minimised this KPI alone may miss its optimum."""
    weights = vars(result.cases[0].operation.steering)
    alone = weights[kpi] == sum(weights.values())
    return (result.gap or 0.0) * abs(result.kpis.to_dict()[kpi]) if alone else 0.0
