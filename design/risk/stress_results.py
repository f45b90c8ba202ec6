"""What a stress test has found: designs by scenario, their regret, and the worth of planning for all scenarios.

With RP the mean of the stochastic optimum, EEV that of the design sized for mean values, and WS the mean of each
scenario's own optimum, the value of the stochastic solution is EEV - RP, and that of perfect information RP - WS.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd

from ...kpis.comparison import own_sizes
from ...kpis.exergy import plain
from ...kpis.result import Result
from ...study import Study
from ...study.core.kpi_table import Over, measure_of
from ...study.core.spec import NamedDesign
from ...study.notebook import display_html
from ...study.uncertainty.measures import over_scenarios
from ..search.pareto import non_dominated

STOCHASTIC, MEAN_VALUE = "stochastic optimum", "mean-value optimum"
_ROUNDING = 1e-9


def optimum_of(scenario: str) -> str:
    """The label of a scenario's own optimum."""
    return f"optimum of {scenario}"


@dataclass(frozen=True, eq=False)
class StressTest:
    """Each table has a row for each design, and then for each optimum. NaN marks a design that cannot be operated."""

    study: Study
    kpi: str
    objectives: Sequence[str]
    designs: Mapping[str, NamedDesign]
    """Those that were tested. A campaign's are named by their ids."""
    optima: Mapping[str, NamedDesign]
    """Those that they are measured against."""
    outcomes: pd.DataFrame
    """By `design` and `scenario`: the `status`, the KPIs, the `gap`, and in `note` why there is no operation."""
    notes: tuple[str, ...] = ()

    @classmethod
    def of_results(cls, results: Mapping[str, Result]) -> "StressTest":
        """The test of cost for designs that have been operated in the same scenarios already."""
        study = next(iter(results.values())).study
        outcomes = pd.concat({label: result.outcomes for label, result in results.items()}, names=["design"])
        designs = {label: NamedDesign(sizes=own_sizes(result).to_dict()) for label, result in results.items()}
        outcomes = outcomes.drop(columns="weight").assign(status="feasible", note="")
        return cls(study, "cost", study.spec.objectives, designs, {}, outcomes)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The KPI, with a column for each scenario."""
        return self._by_scenario(self.kpi)

    @cached_property
    def regret(self) -> pd.DataFrame:
        """How much worse each design is than the best in each scenario."""
        regret = self.table - self.table.min()
        return regret.mask(regret <= _ROUNDING * self.table.abs(), 0.0)

    @property
    def outcomes_with_regret(self) -> pd.DataFrame:
        return self.outcomes.assign(regret=self.regret.to_numpy().ravel())

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The KPI's `mean`, `worst` and `cvar`, the `max_regret`, and for the tested designs their place on the front.

        `on_front` is whether a design holds in all scenarios and keeps the limits, with no such design beating it in
        the objectives over all scenarios. `fronts` counts the scenarios on whose own front it is.
        """
        table = pd.DataFrame({by: self._measured(self.kpi, by) for by in get_args(Over)})
        table["max_regret"] = self.regret.max(axis=1, skipna=False)
        table["feasible_in"] = self.table.notna().sum(axis=1)
        overall = {name: self._measured(*measure_of(name)[:2]) for name in self._known(self.objectives)}
        table["on_front"] = self._undominated(pd.DataFrame(overall).loc[self._within_limits()])
        singly = {kpi: self._by_scenario(kpi) for kpi in (measure_of(name).kpi for name in overall)}
        table["fronts"] = sum(
            self._undominated(pd.DataFrame({kpi: each[name] for kpi, each in singly.items()})).astype(int)
            for name in self.study.scenarios
        )
        return table

    @cached_property
    def values(self) -> pd.Series:
        """`vss` and `evpi`, with the means that they come from. Empty without optima.

        `vss` is infinite where the design for mean values fails in a scenario.
        """
        if STOCHASTIC not in self.optima:
            return pd.Series(dtype=float)
        means = self._measured(self.kpi, "mean").fillna(math.inf).to_dict()
        # Optima are proven to a gap only, so another design may be a little better.
        stochastic, informed = min(means.values()), over_scenarios(self.study, "mean", self.table.min().to_numpy())
        mean_value = means.get(MEAN_VALUE, math.nan)
        found = {"stochastic": stochastic, "mean_value": mean_value, "perfect_information": informed}
        worth = {"vss": mean_value - stochastic, "evpi": stochastic - informed}
        worth = {name: 0.0 if value <= _ROUNDING * abs(stochastic) else value for name, value in worth.items()}
        return pd.Series(found | worth, dtype=float)

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """A column for each design variable."""
        rows = {label: self.study.all_sizes(design.sizes) for label, design in {**self.designs, **self.optima}.items()}
        return pd.DataFrame.from_dict(rows, orient="index").reindex(columns=list(self.study.design_variables))

    @cached_property
    def failures(self) -> dict[tuple[str, str], str]:
        """Why a design has no operation in a scenario."""
        notes: dict[Any, str] = self.outcomes["note"].to_dict()
        return {key: note for key, note in notes.items() if note}

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        missing = [name for name in self.objectives if name not in self._known(self.objectives)]
        lacking = [f"the front leaves out {', '.join(missing)}. Each needs a function in the file of --kpis."]
        return (*self.notes, *lacking * (bool(missing) and self.kpi in self.outcomes))

    def _repr_html_(self) -> str:
        tables = {"By scenario": self.table, "Over all scenarios": self.summary}
        notes = ["An empty cell marks a design that cannot be operated."] if self.failures else []
        title = f"Stress test of {self.study.name}: {self.kpi}, {self.study.kpis[self.kpi].unit}".rstrip(", ")
        return display_html(title, tables, [*notes, *self.warnings])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. A VSS without bound is null, as is one that has no mean-value design."""
        return {
            "kpi": self.kpi,
            "weights": self.study.weights,
            "table": plain(self.table.T),
            "regret": plain(self.regret.T),
            "summary": plain(self.summary.T),
            "sizes": plain(self.sizes.T),
            "values": plain(self.values.replace(math.inf, math.nan)),
            "failures": [{"design": key[0], "scenario": key[1], "note": note} for key, note in self.failures.items()],
        }

    def _known(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if name in self.study.kpis and measure_of(name).kpi in self.outcomes]

    def _by_scenario(self, kpi: str) -> pd.DataFrame:
        values = self.outcomes.reindex(columns=[kpi]).to_numpy(float).reshape(-1, len(self.study.scenarios))
        labels = pd.Index([*{**self.designs, **self.optima}], name="design")
        return pd.DataFrame(values, labels, pd.Index(list(self.study.scenarios), name="scenario"))

    def _measured(self, kpi: str, measure: Over) -> pd.Series:
        table = self._by_scenario(kpi)
        return pd.Series([over_scenarios(self.study, measure, row) for row in table.to_numpy()], table.index, float)

    def _within_limits(self) -> pd.Series:
        within = pd.Series(True, self.table.index)
        for name in self._known(list(self.study.spec.limits)):
            values, limit = self._measured(*measure_of(name)[:2]), self.study.spec.limits[name]
            for sign, side in ((1, limit.max), (-1, limit.min)):
                if side is not None:
                    within &= sign * (values - side) <= _ROUNDING * max(abs(side), 1.0)
        return within

    def _undominated(self, objectives: pd.DataFrame) -> pd.Series:
        objectives = objectives.loc[objectives.index.isin(list(self.designs))].dropna()
        signs = np.array([1 if self.study.kpis[name].direction == "min" else -1 for name in objectives.columns])
        best = objectives.index[non_dominated(objectives.to_numpy(float) * signs)] if objectives.size else []
        return pd.Series(self.table.index.isin(best), self.table.index)
