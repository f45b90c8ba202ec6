"""Damages studies and tables at random. Loading may refuse them, but must neither crash nor hang.

For a long run: python tests/study/reading/fuzz.py SECONDS [FIRST_SEED]
It caps its memory and each input's processor time, and prints its counts every minute.
"""

import io
import json
import random
import resource
import runpy
import signal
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
from exerfront.study.core.timeline import Time
from exerfront.study.core.units import Units
from exerfront.study.reading.bundled import bundled_studies
from exerfront.study.reading.text import decode
from exerfront.study.series.inquiry import open_questions
from exerfront.study.series.preview import file_span, first_rows

SLOW = 10
"""Seconds of CPU that count as a hang."""
MEMORY = 3 * 2**30
"""Bytes of address space."""
DIALECTS = runpy.run_path(str(Path(__file__).parents[1] / "series" / "dialects.py"))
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
    "# STN,YYYYMMDD,HH,load\n#\n" + "".join(f"999,20210328,{h},{h}\n" for h in HOURS),
    "From;To\n2021-03-28;2021-03-29\nt;Offset;load\n" + "".join(f"2021-03-28\xa0{h - 1:02}:00;1;{h}\n" for h in HOURS),
    "t (EST),load,Unit\n" + "".join(f"27-Mar-21 {h - 1}:00:00 CST,{h},kWh\n" for h in HOURS),
    "t;r;load\n" + "".join(f"28.03.2021 {h - 1}:00;{way}{h // 8};{h}\n" for h in HOURS for way in "AB"),
    "t;load\n" + "".join(f"Hall {n}\n" + "".join(f"2021-03-28 {h}:00;{n * h}\n" for h in range(6)) for n in (1, 2)),
    "t;a;t;load\n" + "".join(f"2021-03-28 {h - 1}:10;1;2021-03-28 {h - 1}:00;{h}\n" for h in HOURS),
    "t,load\n" + "".join(f"2021-03-28 {q // 4}:{q % 4 * 15:02},{'-' if q % 4 else q}\n" for q in range(24)),
    "Bill,load\n05/28/2021,816\n04/24/2021,696\n03/26/2021,1584\n02/22/2021,2016\n",
    "STATIONS_ID;MESS_DATUM;F;load;eor\n" + "".join(f"1;20210328{h - 1:02};{h};2;eor\n" for h in HOURS),
    "50°30'N 12°5'O\nRG MM DD HH load B D IK\n***\n" + "".join(f"1 3 28 {h} 1.5 2 3 9\n" for h in HOURS),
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
    " EDT",
    "\u202f",
    "\u200e",
    "\u2013",
    "YYMMDD",
]
VALUES = [None, True, 0, -1, 1, 0.5, 1e-300, 1e308, 10**17, "", "x", "a.b", "1,5", "\0", [], {}, [[]], [None], [1, 2]]
VALUES += [{"max": 0}, {"max": 1e300}, {"of": "x"}, {"file": "."}, {"fit": {}}, {"sum": ["x"]}, {"table": [[1, -1]]}]
VALUES += [{"power_law": {"a": 1, "b": 999}}, {"type": []}, {"": 1}, [{"a": 1}], {"catalogue": []}]
KEYS = {
    "column": ["load", 1, 2, "temp_air", "ghi", None],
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
    "where": [{"load": 1}, {"r": "A0"}, {"r": ["A0", "A1", "B2"]}],
    "shift": ["30min", "-24h"],
    "header_row": [0, 1, 2],
    "time_column": [1, [1, 2], "none"],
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
        "components": {
            "plant": {"type": "asset", "size": 5, "investment": fit if rng.random() < 0.3 else 1},
            "grid": {"type": "import", "bus": "gas", "peak_price": 1},
            "site": {"type": "demand", "bus": "gas", "profile": "x"},
        },
    }


def answer_at_random(rng, folder):
    """Shows a damaged file, and takes any of the choices that the reader offers, as a user of a form might."""
    dialect = DIALECTS["draw"](rng.randrange(10**6))
    if rng.random() < 0.5:
        text, time = rng.choice(TABLES), Time(start="2021-03-28", steps=4)
    else:
        text, time = decode(dialect.content), Time(**dialect.study)
    (folder / "data.csv").write_text(damaged_text(text, rng), encoding="utf-8")
    entry = {"file": "data.csv"}
    file_span(folder, entry, time.zone)
    for _ in range(4):
        first_rows(folder, entry)
        errors, doubts, _ = open_questions(folder, entry, time, Units())
        if not (questions := [problem.question for problem in (*errors, *doubts) if problem.question]):
            break
        entry = {
            key: value for key, value in (entry | rng.choice(questions[0].choices).keys).items() if value is not None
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
    if (kind := rng.random()) < 0.85:
        text = json.dumps(table_case(rng, folder))
    else:
        data, tables = rng.choice(studies())
        for table in tables.glob("*.csv"):
            content = table.read_text(encoding="utf-8")
            (folder / "data").mkdir(exist_ok=True)
            (folder / "data" / table.name).write_text(damaged_text(content, rng) if kind > 0.96 else content, "utf-8")
        text = json.dumps(damaged_data(data, rng) if kind < 0.96 else data, indent=1 if kind > 0.96 else None)
        text = damaged_text(text.replace('"', ""), rng) if kind > 0.96 else text
    (folder / "study.yaml").write_text(text, encoding="utf-8")


def outcome(seed):
    """loaded or refused. Anything else raises."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error", category=RuntimeWarning):
        try:
            if seed % 4 == 3:
                answer_at_random(random.Random(seed), Path(folder))
            else:
                write_case(seed, Path(folder))
                find_slips(load_study(folder))
        except InputError:
            return "refused"
        return "loaded"


class Hang(BaseException):
    """No Exception, so that no reader can take it for a damaged file."""


def interrupt(*_):
    raise Hang


def main(seconds, seed):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, interrupt)
    counts, seen = {"loaded": 0, "refused": 0, "crashed": 0, "hung": 0}, set()
    end, next_report = time.monotonic() + seconds, time.monotonic() + 60
    studies()
    while time.monotonic() < end:
        signal.setitimer(signal.ITIMER_PROF, SLOW)
        try:
            counts[outcome(seed)] += 1
        except (Exception, Hang) as error:
            counts["hung" if isinstance(error, Hang) else "crashed"] += 1
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "site-packages" not in frame.filename and frame.name != "interrupt"]
            if (place := f"{own[-1].filename}:{own[-1].lineno}") not in seen:
                seen.add(place)
                print(f"seed {seed}: {place}: {error!r:.200}", flush=True)
        signal.setitimer(signal.ITIMER_PROF, 0)
        seed += 1
        if time.monotonic() > next_report:
            next_report += 60
            report("so far", counts)
    report("ended", counts)
    return counts["crashed"] + counts["hung"]


def report(state, counts):
    print(
        f"{state}: {sum(counts.values()):,} inputs in {time.process_time():.0f} s of processor time, {counts}",
        flush=True,
    )


if __name__ == "__main__":
    sys.exit(bool(main(float(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0)))
