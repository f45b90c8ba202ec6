"""Scenarios, stress tests and sensitivities in the terminal."""

import math
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..kpis.result import Result
from .finance_tables import print_scaling
from .terminal import number, print_table

if TYPE_CHECKING:
    from ..design.risk.sensitivity_results import Sensitivity
    from ..design.risk.stress_results import StressTest

_PROGRESS_LINES = 20
_MOST_FAILURES = 5
_LEGENDS = {
    "tornado": "low, high: with the input at that end of its range. swing: the difference.",
    "morris": "mu_star: the mean change across an input's range. sigma: how much that varies. _conf: +- at 95 %.",
    "sobol": "first: the share of the variance from an input alone. total: with its interactions. _conf: +- at 95 %.",
}


def show_count(done: int, count: int) -> None:
    if done == count or done % math.ceil(count / _PROGRESS_LINES) == 0:
        print(f"{done} of {count} solved", file=sys.stderr)


def print_scenarios(result: Result) -> None:
    _print("Scenarios", result.outcomes)


def print_stress(test: "StressTest") -> None:
    print_scaling([test.study])
    unit, summary = test.study.kpis[test.kpi].unit, test.summary.astype(object)
    tested = summary.index.isin(list(test.designs))
    summary["on_front"] = summary["on_front"].map(lambda holds: "yes" if holds else "no")
    summary.loc[~tested, ["on_front", "fronts"]] = None
    _print(f"{test.kpi} in each scenario, {unit}", test.table, "infeasible")
    _print(f"Regret: above the best design in each scenario, {unit}", test.regret, "infeasible")
    _print(f"Over all {len(test.study.scenarios)} scenarios, {unit}", summary)
    if test.optima:
        _print("Sizes of the optima", test.sizes.loc[~tested].T)
    for (design, scenario), note in list(test.failures.items())[:_MOST_FAILURES]:
        print(f"{design}, in {scenario}: {note}")
    if (more := len(test.failures) - _MOST_FAILURES) > 0:
        print(f"{more} more have no operation. The table as CSV lists all.")
    if test.designs:
        print(f"{test.summary['on_front'].sum()} of {len(test.designs)} designs stay on the front.")
    if values := test.values.to_dict():
        fails = "without bound, as the design for mean values fails in a scenario"
        vss = fails if values["vss"] == math.inf else f"{number(values['vss'])} {unit}"
        print(f"Value of the stochastic solution (VSS): {vss}")
        print(f"Expected value of perfect information (EVPI): {number(values['evpi'])} {unit}")


def print_sensitivity(found: "Sensitivity") -> None:
    print_scaling([found.study])
    indices, title = found.indices(), f"{found.output}, {found.unit()}"
    ranges = {
        key: " to ".join(e if isinstance(e, str) else number(e) for e in ends) for key, ends in found.inputs.items()
    }
    for subject in found.runs:
        table = indices.loc[subject]
        _print(f"The {subject}: {title}", table.assign(range=table.index.map(ranges)), "-")
    print(_LEGENDS[found.method], end="\n\n")
    _print(f"Spread of {title}", found.spread())
    if moved := found.moved_sizes:
        spreads = {name.removeprefix("size."): found.spread(name).iloc[-1] for name in moved}
        table = pd.DataFrame(spreads).T.assign(unit=list(map(found.unit, moved)), most_moved_by=list(moved.values()))
        _print("Sizes of the optimum", table)


def _print(title: str, table: pd.DataFrame, missing: str | None = None) -> None:
    def cells(values: Iterable[Any]) -> list[Any]:
        return [missing if isinstance(value, float) and math.isnan(value) else value for value in values]

    print_table(title, [str(table.index.name or ""), *map(str, table.columns)], map(cells, table.itertuples()))
