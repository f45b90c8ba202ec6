"""The outages of units, and the payments of regulation, in the terminal."""

from typing import Any

import pandas as pd

from ..kpis.finance import Finance
from ..kpis.result import Result
from ..kpis.schemes.scheme_payments import payments_by_year
from .terminal import number, print_table


def print_outages(result: Result, details: bool) -> None:
    """Of the buses with `backup`. With `details`, of all."""
    spec = result.study.spec
    if not details and not any(bus.backup for bus in spec.buses.values()):
        return
    header = ["without one unit of", "units", "lost", "left", "load", "margin", "hours short", "tightest"]
    for bus, table in result.outages.groupby("bus", sort=False):
        if details or spec.buses[str(bus)].backup:
            rows = (
                [
                    row["plant"],
                    *(row[key] for key in ("units", "lost", "left", "load", "margin", "hours_short")),
                    f"{row['time']} {row['case'].replace('In ', 'in ', 1)}".strip(),
                ]
                for row in table.to_dict("records")
            )
            print_table(f"Outages on {bus}, {spec.units.power}", header, rows)


def print_payments(finance: Finance) -> None:
    """Years with the same payments share a row, and the levies share a column."""
    columns: dict[str, Any] = {}
    for (scheme, kind), amounts in payments_by_year(finance.result).to_dict("series").items():
        name = {"levy": "levies", "support": scheme}.get(kind, f"{scheme} {kind}")
        columns[name] = columns.get(name, 0.0) + amounts
    if not columns:
        return
    table = pd.DataFrame(columns)
    spans: list[tuple[int, int, list[str]]] = []
    for year, *amounts in table.itertuples():
        cells = [number(amount) for amount in amounts]
        if spans and spans[-1][1:] == (year - 1, cells):
            spans[-1] = (spans[-1][0], year, cells)
        else:
            spans.append((year, year, cells))
    rows = ([str(first) if first == last else f"{first} to {last}", *table.loc[first]] for first, last, _ in spans)
    print_table(f"Payments by scheme, {finance.result.study.spec.units.currency} a year", ["", *table.columns], rows)
