"""Writes a known series in a layout drawn at random, and follows the reader's advice as its owner would."""

import random
from dataclasses import dataclass

import numpy as np
import pandas as pd

LAYOUTS = ("stamp", "apart", "date once", "periods", "day rows", "from and to", "range", "gas day", "no year")
LAYOUTS += ("compact", "zone names", "offset column", "hours in parts")
DAYS = ("2021-03-27", "2021-10-30", "2021-01-13", "2021-07-20", "2020-02-28", "2021-12-30", "2021-11-06")
STUDY_ZONE = "Europe/Berlin"


@dataclass
class Dialect:
    content: bytes
    study: dict
    """Start, steps and step."""
    values: list
    needed: dict
    """The keys for what the file neither says nor shows."""
    true: dict
    """Every key that its owner knows to be true."""


def draw(seed):
    rng = random.Random(seed)
    layout, day, minutes = rng.choice(LAYOUTS), rng.choice(DAYS), rng.choice([15, 30, 60, 60])
    zone = rng.choice([STUDY_ZONE, STUDY_ZONE, "UTC", "UTC+1"])
    step, opening = pd.Timedelta(minutes=minutes), pd.Timedelta(hours=6 * (layout == "gas day"))
    first = pd.Timestamp(day) + opening
    tz = zone.replace("UTC+1", "Etc/GMT-1")
    days = 2 if layout == "no year" else 3  # which would run into another year
    starts = pd.date_range(first.tz_localize(tz), (first + pd.Timedelta(days=days)).tz_localize(tz), freq=step)[:-1]
    amounts = np.random.default_rng(seed).integers(100, 400_000, len(starts)) / 100
    unit = rng.choice(["kW", "kWh", "MW"])
    powers = amounts * {"kW": 1, "kWh": 60 / minutes, "MW": 1000}[unit]
    at_end = layout in ("stamp", "apart", "day rows", "no year") and rng.random() < 0.4
    separator, point = rng.choice([";,", ";.", ",.", "\t,", "|."])
    order, date = rng.choice([("dmy", "%d.%m.%Y"), ("ymd", "%Y-%m-%d"), ("dmy", "%d/%m/%Y"), ("mdy", "%m/%d/%Y")])
    date = date.replace("%Y-", "").replace("/%Y", "").replace("%Y", "") if layout == "no year" else date
    numbers = [f"{amount:.2f}".replace(".", point) for amount in amounts]
    header, rows = _rows(layout, starts, step, numbers, date, at_end, rng)

    titles, changes = [["Lastgang"], ["Kunde", "Meier"]][: rng.randrange(3)], day in DAYS[:2] and zone == STUDY_ZONE
    if rng.random() < 0.3:
        period = [f"{moment:%d.%m.%Y}" for moment in (starts[0], starts[-1])]
        titles += rng.choice([[["Von", "Bis"], period], [["Von", period[0]], ["Bis", period[1]]]])
    has_offsets = layout in ("zone names", "offset column")
    zone_place = "stamps" if has_offsets else rng.choice(["nowhere", "note", "heading", "column"])
    if zone_place == "note":
        titles.append([f"{rng.choice(['Zeitzone:', 'All times in', 'Export in'])} {zone}"])
    elif zone_place == "heading":
        header[0] += f" ({rng.choice([zone, 'CET']) if zone != 'UTC' else zone})"
    elif zone_place == "column":
        header, rows = _with_column(header, rows, "Zeitzone", zone)
    unit_place = rng.choice(["nowhere", "note", "column"])
    if unit_place == "note":
        titles.append(["Einheit:", unit])
    elif unit_place == "column":
        header, rows = _with_column(header, rows, "Einheit", unit)
    if end_is_said := at_end and rng.random() < 0.5:
        titles.append(["Zeitstempel am Ende des Intervalls"])
    true = {"zone": zone, "stamp": "end" if at_end else "start", "unit": unit, "decimal": point, "date_order": order}
    if layout == "periods":  # whose number 1 ends the first
        true["stamp"] = "end"
    if has_offsets:
        del true["zone"]
    if layout in ("compact", "zone names") or date[:2] == "%Y":
        del true["date_order"]
    if layout == "hours in parts":
        true["step"] = f"{minutes}min" if minutes < 60 else "1h"
    if layout in ("stamp", "apart", "range") and rng.random() < 0.3:
        tariffs = ["Bezug NT" if n * minutes // 60 % 24 < 7 else "Bezug HT" for n in range(len(rows))]
        header, rows = [*header, "OBIS"], [[*row, tariff] for row, tariff in zip(rows, tariffs, strict=True)]
        other = [["7" if cell in numbers else cell.replace("Bezug", "Lieferung") for cell in row] for row in rows]
        rows = [row for pair in zip(rows, other, strict=True) for row in pair]
        true["where"] = {"OBIS": ["Bezug NT", "Bezug HT"]}
    elif layout not in ("date once", "gas day") and rng.random() < 0.25:
        other = [[cell if cell not in numbers else "7" for cell in row] for row in rows]
        header, rows = _with_column(header, rows, "OBIS", "Bezug")
        rows = [*rows, *_with_column(header, other, "", "Lieferung")[1]]
        true["where"] = {"OBIS": "Bezug"}
    if layout == "no year":
        true["year"] = int(day[:4])
    footer = rng.choice(
        [[], [["Summe", *[""] * (len(header) - 2), "12"]], [[], ["Erstellt von Anna"]], [["Stand", "01.02.2023"]]]
    )
    if layout == "compact" and footer and "Summe" in footer[0]:  # which is checked against the numbers
        footer = []
    space, dash = rng.choice([" -", " -", "\xa0\u2013", "\u202f\u2011"])
    rows = [
        [cell.replace(" ", space).replace("-", dash) if cell[:1].isdigit() else cell for cell in row] for row in rows
    ]
    table = [*titles, header, *rows, *footer]
    lines = [separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in table]
    encodings = ["utf-8", "utf-8-sig", "utf-16"] + ["cp1252"] * (space != "\u202f")
    content = rng.choice(["\n", "\r\n"]).join(lines).encode(rng.choice(encodings))

    shows_zone = zone_place != "nowhere" or zone == STUDY_ZONE or day in DAYS[:2]
    needed = {"zone": zone} if not shows_zone else {}
    needed |= {"unit": unit} if unit_place == "nowhere" else {}
    needed |= {"stamp": "end"} if at_end and not end_is_said and changes else {}
    study = {"start": starts[0].isoformat(), "steps": len(starts), "step": f"{minutes}min", "zone": STUDY_ZONE}
    return Dialect(content, study, powers.tolist(), needed, true)


def _rows(layout, starts, step, numbers, date, at_end, rng):
    stamps, ends = starts + step * int(at_end), starts + step
    days = [f"{t.tz_localize(None) - pd.Timedelta(hours=6 * (layout == 'gas day')):{date}}" for t in starts]
    counts = pd.Series(days).groupby(days).cumcount().tolist()
    if layout == "day rows":
        seconds = range(step.seconds * at_end, 86400 + step.seconds * at_end, step.seconds)
        rows = [
            [day, *(it for it, own in zip(numbers, days, strict=True) if own == day)] for day in dict.fromkeys(days)
        ]
        return ["Datum", *(f"{s // 3600:02}:{s // 60 % 60:02}" for s in seconds)], rows
    if layout == "hours in parts":  # each value stands in the first of three rows
        parts = [
            (start + step * part / 3, number if part == 0 else "-")
            for start, number in zip(starts, numbers, strict=True)
            for part in range(3)
        ]
        return ["Zeit", "Wert"], [[f"{moment:{date} %H:%M}", cell] for moment, cell in parts]
    american = starts.tz_convert("America/Los_Angeles")
    names, cells = {
        "compact": (["YYYYMMDD", "HHMM"], lambda n: [f"{starts[n]:%Y%m%d}", f"{starts[n]:%H%M}"]),
        "zone names": (["Timestamp"], lambda n: [f"{american[n]:%d-%b-%y %I:%M:%S %p %Z}"]),
        "offset column": (["Zeit", "Offset"], lambda n: [f"{starts[n]:{date} %H:%M}", f"{starts[n]:%z}"[2]]),
        "stamp": (["Zeit"], lambda n: [f"{stamps[n]:{date} %H:%M}"]),
        "no year": (["Zeit"], lambda n: [f"{stamps[n]:{date} %H:%M}"]),
        "apart": (["Date", "Time"], lambda n: [f"{stamps[n]:{date}}", f"{stamps[n]:%H:%M:%S}"]),
        "date once": (["Datum", "Uhrzeit"], lambda n: [days[n] * (counts[n] == 0), f"{starts[n]:%H:%M}"]),
        "periods": (["Date", rng.choice(["Period", "Nr"])], lambda n: [days[n], str(counts[n] + 1)]),
        "from and to": (["StartTime", "EndTime"], lambda n: [f"{it[n]:{date} %H:%M}" for it in (starts, ends)]),
        "range": (["Tag", "Zeit"], lambda n: [days[n], f"{starts[n]:%H:%M} - {ends[n]:%H:%M}"]),
        "gas day": (["Gastag", "Stunde"], lambda n: [days[n], f"{starts[n]:%H:%M}"]),
    }[layout]
    rows = [[*cells(n), number] for n, number in enumerate(numbers)]
    if layout in ("stamp", "apart") and not at_end and rng.random() < 0.5:
        for n in np.flatnonzero(np.diff(starts.tz_localize(None)) > step):  # spring, padded with zeros
            hour = pd.date_range(starts[n].tz_localize(None) + step, periods=3600 // step.seconds, freq=step)
            rows[n + 1 : n + 1] = [[*f"{t:{date} %H:%M}".split(" ", len(names) - 1), "0"] for t in hour]
    return [*names, "Wert"], rows


def _with_column(header, rows, name, cell):
    at = 1 if len(header) > 20 else len(rows[0])
    return [*header[:at], name, *header[at:]], [[*row[:at], cell, *row[at:]] for row in rows]


def advised(problems, true):
    """The keys that the problems offer and that are true."""
    keys = {}
    for problem in problems:
        for choice in problem.question.choices if problem.question else ():
            keys |= {
                key: true[key] for key, value in choice.keys.items() if key in true and _is_same(key, value, true[key])
            }
    return keys


def _is_same(key, offered, true):
    if key == "where":
        return [sorted(np.ravel(it)) for it in offered.values()] == [sorted(np.ravel(it)) for it in true.values()]
    return key == "year" or offered == true  # a file without years cannot show which it is of
