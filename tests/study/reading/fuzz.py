"""Damages studies and tables at random. Loading may refuse them, but must neither crash nor hang.

For a long run: python tests/study/reading/fuzz.py SECONDS [FIRST_SEED]
"""

import io
import json
import random
import sys
import tempfile
import time
import traceback
import warnings
from copy import deepcopy
from datetime import datetime
from functools import cache
from pathlib import Path

from openpyxl import Workbook
from ruamel.yaml import YAML

from exerfront.study import InputError, load_study
from exerfront.study.checks.plausibility import find_slips
from exerfront.study.reading.bundled import bundled_studies

SLOW = 10
"""Seconds of CPU that count as a hang."""
HOURS = range(1, 25)
TABLES = [
    "time,load\n" + "".join(f"2021-03-28T{h - 1:02}:00+00:00,{h}.5\n" for h in HOURS),
    "Zähler;4711\n\nDatum;Zeit;load [kWh]\n;;kWh\n"
    + "".join(f"28.03.2021;{h:02}:00;1.0{h:02},5\n" for h in HOURS)
    + "Summe;;9\n",
    '"MTU (CET)","load"\n'
    + "".join(f'"28.03.2021 {h - 1:02}:00 - 28.03.2021 {h:02}:00","{h if h != 3 else ""}"\n' for h in HOURS),
    "Latitude:\t1\ntime,load,T2m\n" + "".join(f"20210328:{h - 1:02}11,{h},2\n" for h in HOURS) + "\nPVGIS (c)\n",
    "year month day hour load\n" + "".join(f"2021 3 28 {h} {h}.25\n" for h in HOURS),
    "load\n" + "".join(f"{h},5\n" for h in HOURS),
    "timestamp\tload\n" + "".join(f"{1616886000 + 3600 * h}\t{h}\n" for h in HOURS),
    "month|load\n" + "".join(f"{m:02}/01/2021|{m}\n" for m in range(1, 13)),
    "TRY\nRW MM DD HH load B D\n***\n" + "".join(f"1 3 28 {h} 1.5 2 3\n" for h in HOURS),
    "LOCATION,A,B,C,D,1,50,6,1,200\n" + "X\n" * 7 + "".join(f"2021,3,28,{h},60,?{',1' * 29}\n" for h in HOURS),
    "day;" + ";".join(f"{h:02}:00" for h in HOURS) + "\n28.03.2021" + ";1,5" * 24 + "\n",
    "name;size;load\n;[kW];[EUR]\n" + "".join(f"Type {h};{h},5;{h * 900} €\n" for h in HOURS),
]
SCRAPS = [
    *",;\t|\"'#-+.:/ \n\r\0[]{}&*!%?<>`\\",
    "\ufeff",
    "²",
    "٣",
    "€",
    "24:00",
    "1e999",
    "nan",
    "9" * 30,
    "-999",
    "Z",
]
SCRAPS += [
    "+14:00",
    "0000",
    "9999",
    "UTC+99",
    "Europe/",
    "<<: ",
    "*a",
    "&a ",
    "!!python/object ",
    "---\n",
    "sep=",
    " PM",
]
VALUES = [None, True, 0, -1, 1, 0.5, 1e-300, 1e308, 10**17, "", "x", "a.b", "1,5", "\0", [], {}, [[]], [None], [1, 2]]
VALUES += [{"max": 0}, {"max": 1e300}, {"of": "x"}, {"file": "."}, {"fit": {}}, {"sum": ["x"]}, {"table": [[1, -1]]}]
VALUES += [{"power_law": {"a": 1, "b": 999}}, {"type": []}, {"": 1}, [{"a": 1}], {"catalogue": []}]
KEYS = {
    "column": ["load", 1, 2, "temp_air", None],
    "unit": ["kWh", "MW", "EUR/MWh", "K", "%"],
    "zone": ["Europe/Berlin", "UTC+1", "America/St_Johns", "Australia/Lord_Howe"],
    "stamp": ["start", "middle", "end"],
    "year": [2021, 2020, "typical"],
    "fill": ["linear", "previous", 0],
    "decimal": [".", ","],
    "date_order": ["dmy", "mdy", "ymd"],
    "step": ["1h", "15min", "1d", "30d", "999999d", "1s"],
    "readings": [True],
    "keep_weekdays": [True],
    "where": [{"load": 1}],
}


def damaged_text(text, rng):
    for _ in range(rng.choice([0, 1, 1, 2, 5, 20])):
        at, lines = rng.randrange(len(text) + 1), text.splitlines(keepends=True) or [""]
        match rng.randrange(7):
            case 0:
                text = text[:at] + text[at + rng.choice([1, 3, 40, 10_000]) :]
            case 1 | 2:
                text = text[:at] + rng.choice(SCRAPS) * rng.choice([1, 1, 1, 2, 3000]) + text[at + rng.randrange(2) :]
            case 3:
                text = text.replace(text[at : at + rng.randint(1, 4)] or ",", rng.choice(SCRAPS))
            case 4:
                text = text[:at] + str(rng.randrange(10)) + text[at + 1 :]
            case 5:
                lines.insert(rng.randrange(len(lines)), rng.choice(lines))
                text = "".join(lines)
            case 6:
                text = "".join(rng.sample(lines, rng.randint(1, len(lines))))
    return text


def nodes(data):
    for key, item in data.items() if isinstance(data, dict) else enumerate(data[:4]) if isinstance(data, list) else ():
        yield data, key
        yield from nodes(item)


def damaged_data(data, rng):
    data = deepcopy(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        places = list(nodes(data))
        (parent, key), (other, its_key) = rng.choice(places), rng.choice(places)
        match rng.randrange(6):
            case 0:
                del parent[key]
            case 1:
                parent[key] = deepcopy(other[its_key])
            case 2 if isinstance(parent, dict):
                parent[str(its_key)] = deepcopy(other[its_key])
            case 3:
                parent[key] = its_key
            case _:
                parent[key] = deepcopy(rng.choice(VALUES))
    return data


def workbook(text, rng):
    book, content = Workbook(), io.BytesIO()
    for line in text.splitlines()[:50]:
        cells = ["".join(filter(str.isprintable, cell)) for cell in line.replace(";", ",").split(",")[:30]]
        book.active.append(
            [rng.choice([1.5, None, True, datetime(2021, 3, 28)]) if rng.random() < 0.03 else c for c in cells]
        )
    book.save(content)
    return content.getvalue()


def table_case(rng, folder):
    text = damaged_text(rng.choice(TABLES), rng)
    content = (
        workbook(text, rng)
        if rng.random() < 0.05
        else text.encode(rng.choice(["utf-8"] * 4 + ["utf-16", "cp1252"]), "replace")
    )
    if rng.random() < 0.1 and content:
        at = rng.randrange(len(content))
        content = content[:at] + rng.randbytes(3) + content[at + 3 :]
    (folder / "data.csv").write_bytes(content)
    keys = {key: rng.choice(choices) for key, choices in KEYS.items() if rng.random() < 0.12}
    fit = {"fit": {"file": "data.csv", "x": rng.choice(["size", "1"]), "y": "load", "model": "linear"}}
    return {
        "format": 1,
        "time": {"start": "2021-03-28", "steps": rng.choice([4, 24]), "zone": rng.choice(["UTC", "Europe/Berlin"])},
        "series": {"x": {"file": "data.csv", "column": "load", **keys}},
        "buses": {"gas": {"carrier": "gas"}},
        "components": {"plant": {"type": "asset", "size": 5, "investment": fit if rng.random() < 0.3 else 1}},
    }


@cache
def studies():
    found = []
    for file in [*sorted((Path(__file__).parents[2] / "cases").glob("*.yaml")), *bundled_studies().values()]:
        data = json.loads(json.dumps(YAML(typ="safe", pure=True).load(file), default=str))
        series = data.get("series", {})
        series |= {name: given[:4] for name, given in series.items() if isinstance(given, list)}
        data["time"]["steps"] = min(data["time"]["steps"], 4)
        found.append((data, file.parent / "data"))
    return found


def write_case(seed, folder):
    rng = random.Random(seed)
    if (kind := rng.random()) < 0.6:
        text = json.dumps(table_case(rng, folder))
    else:
        data, tables = rng.choice(studies())
        for table in tables.glob("*.csv"):
            content = table.read_text(encoding="utf-8")
            (folder / "data").mkdir(exist_ok=True)
            (folder / "data" / table.name).write_text(damaged_text(content, rng) if kind > 0.9 else content, "utf-8")
        text = json.dumps(damaged_data(data, rng) if kind < 0.9 else data, indent=1 if kind > 0.9 else None)
        text = damaged_text(text.replace('"', ""), rng) if kind > 0.9 else text
    (folder / "study.yaml").write_text(text, encoding="utf-8")


def outcome(seed):
    """loaded or refused. Anything else raises."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error", category=RuntimeWarning):
        write_case(seed, Path(folder))
        try:
            find_slips(load_study(folder))
        except InputError:
            return "refused"
        return "loaded"


def main(seconds, seed):
    counts, seen, end = {"loaded": 0, "refused": 0, "crashed": 0, "slow": 0}, set(), time.monotonic() + seconds
    studies()
    while time.monotonic() < end:
        started = time.process_time()
        try:
            counts[outcome(seed)] += 1
        except Exception as error:
            counts["crashed"] += 1
            frames = [
                frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame.filename
            ]
            if (place := f"{frames[-1].filename}:{frames[-1].lineno}") not in seen:
                seen.add(place)
                print(f"seed {seed}: {place}: {error!r:.200}", flush=True)
        if time.process_time() - started > SLOW:
            counts["slow"] += 1
            print(f"seed {seed}: slow", flush=True)
        seed += 1
    print(counts)
    return counts["crashed"] + counts["slow"]


if __name__ == "__main__":
    sys.exit(bool(main(float(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0)))
