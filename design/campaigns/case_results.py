"""The verified designs' outcomes by scenario and by period, from the archive's rows for each case."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from ...study import Study
from ...study.uncertainty.measures import combined_kpis, period_kpis, scenario_kpis
from ..archive.database import Row


def by_scenario(study: Study, rows: Sequence[Row]) -> pd.DataFrame:
    """On a pathway, a scenario has the widest `gap` of its periods, and the last `failure`."""
    names = scenario_kpis(study)
    found = {}
    for (number, scenario), group in groupby(rows, lambda row: (row[0], study.cases[row[1]].scenario)):
        periods = list(group)
        if scenario in study.scenarios:
            failure = next((row[2] for row in reversed(periods) if row[2]), None)
            kpis = {} if failure else combined_kpis(study.scenarios[scenario], [_kpis(names, row) for row in periods])
            found[number, scenario] = {**kpis, "gap": _widest_gap(periods), "failure": failure}
    index = pd.MultiIndex.from_tuples(list(found), names=["id", "scenario"])
    table = pd.DataFrame(list(found.values()), index, pd.Index([*names, "gap"]), dtype=float)
    return table.assign(failure=[outcome["failure"] for outcome in found.values()])


def by_period(study: Study, rows: Sequence[Row]) -> pd.DataFrame:
    names = scenario_kpis(study)
    found = {}
    for number, group in groupby(rows, lambda row: row[0]):
        cases = list(group)
        if not any(row[2] for row in cases):
            for year, kpis in period_kpis(study, [_kpis(names, row) for row in cases]).items():
                found[number, year] = kpis
    index = pd.MultiIndex.from_tuples(list(found), names=["id", "period"])
    return pd.DataFrame(list(found.values()), index, pd.Index(list(study.kpis)), dtype=float)


def _kpis(names: Sequence[str], row: Row) -> dict[str, float]:
    return {name: value for name, value in zip(names, row[4:], strict=True) if value is not None}


def _widest_gap(rows: Sequence[Row]) -> float | None:
    gaps = [row[3] for row in rows]
    return None if None in gaps else max(gaps)
