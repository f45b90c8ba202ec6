"""How the processor time and the peak memory of reading grow when a file is ten times as long.

    python benchmarks/readers.py [LAYOUT]...

A series of the usual size is a year of hours, of which the study takes a day. A table has 300 products or places. All
numbers are synthetic. Time is the least of two runs, and memory is the peak that tracemalloc sees in a third.
"""

import gc
import json
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from exerfront.study import load_study

_SYSTEM = {"format": 1, "time": {"start": "2011-01-01", "steps": 24, "zone": "Europe/Berlin"}}
_SYSTEM |= {"buses": {"power": {"carrier": "electricity"}}, "components": {"grid": {"type": "import", "bus": "power"}}}
_LAYOUTS = ("stamps", "from-to", "date-once", "periods", "day-rows", "registers", "products", "places")


def series_rows(layout: str, years: int) -> list[str]:
    hours = pd.date_range("2011-01-01", f"{2011 + years}-01-01", freq="h", tz="Europe/Berlin")
    stamps = hours.tz_localize(None).strftime("%d.%m.%Y %H:%M").tolist()
    values = [f"{value:.2f}".replace(".", ",") for value in np.random.default_rng(0).uniform(0, 5000, len(hours) - 1)]
    days = [stamp[:10] for stamp in stamps[:-1]]
    counts = pd.Series(days).groupby(days).cumcount().tolist()
    if layout == "day-rows":
        rows = pd.Series(values).groupby(days, sort=False).agg(";".join)
        return ["Datum;" + ";".join(f"{hour:02}:00" for hour in range(24)), *(f"{d};{row}" for d, row in rows.items())]
    if layout == "registers":  # by day and by night, in two directions, with typographic spaces
        tariffs = ["day" if 7 <= count < 22 else "night" for count in counts]
        rows = [f"{stamps[n]};{way} {tariffs[n]};{value}" for n, value in enumerate(values) for way in ("in", "out")]
        return ["Zeit;Register;Wert", *(row.replace(" ", "\xa0", 1) for row in rows)]
    header, cells = {
        "stamps": ("Zeit", lambda n: stamps[n]),
        "from-to": ("von;bis", lambda n: f"{stamps[n]};{stamps[n + 1]}"),
        "date-once": ("Datum;Zeit", lambda n: f"{'' if counts[n] else days[n]};{stamps[n][11:]}"),
        "periods": ("Datum;Periode", lambda n: f"{days[n]};{counts[n] + 1}"),
    }[layout]
    return [f"{header};Wert", *(f"{cells(n)};{value}" for n, value in enumerate(values))]


def case(layout: str, size: int) -> tuple[list[str], dict[str, Any]]:
    """The lines of data.csv, and the study's sections that read it."""
    count, file = 300 * size, {"file": "data.csv"}
    if layout == "products":
        rows = [
            f"P{n};{n};{100 * n}" + f"\nSumme;{10 * n - 45};{1000 * n - 4500}" * (n % 10 == 0) for n in range(1, count)
        ]
        fit = {"fit": {**file, "x": "kW", "y": "EUR", "model": "linear"}}
        plant = {"type": "renewable", "bus": "power", "profile": 1, "size": 20, "investment": fit}
        return ["Typ;kW;EUR", *rows], {"components": {"plant": plant}}
    if layout == "places":
        return ["place;count;exchange.power", *(f"P{n};{n + 1};yes" for n in range(count))], {"place_table": file}
    where = {"Register": ["in day", "in night"]} if layout == "registers" else {}
    return series_rows(layout, size), {"series": {"load": {**file, "where": where}}}


def measured(layout: str, size: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    lines, sections = case(layout, size)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "data.csv").write_text("\n".join(lines))
        (Path(folder) / "study.yaml").write_text(json.dumps(_SYSTEM | sections))
        del lines
        seconds = []
        for _ in range(2):
            gc.collect()
            start = time.process_time()
            load_study(folder)
            seconds.append(time.process_time() - start)
        tracemalloc.start()
        load_study(folder)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return min(seconds), peak / 1e6


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as the command does
    for name in sys.argv[1:] or _LAYOUTS:
        (seconds, memory), (long_seconds, long_memory) = measured(name, 1), measured(name, 10)
        print(
            f"{name:10} {seconds:.3f} s to {long_seconds:.2f} s ({long_seconds / seconds:.1f} times), "
            f"{memory:.1f} MB to {long_memory:.1f} MB ({long_memory / memory:.1f} times)"
        )
