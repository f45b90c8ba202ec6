"""Each remedy that a message offers is followed. None may lead in a circle, and the true one gives the true series."""

import re
from datetime import datetime, timedelta

import pytest
from pytest import approx
from ruamel.yaml import YAML

from exerfront.study.core.timeline import Time
from exerfront.study.core.units import Units
from exerfront.study.series.inquiry import open_questions

BERLIN = "Europe/Berlin"


def rows(header, form, values=(1, 2, 3), start="2021-01-13", minutes=60):
    moments = (datetime.fromisoformat(start) + timedelta(minutes=minutes * n) for n in range(len(values)))
    return "\n".join([header, *(form.format(t=t, v=v) for t, v in zip(moments, values, strict=True))]) + "\n"


def clocks(day, times, header="t,x"):
    return "\n".join([header, *(f"{day} {time},{n}" for n, time in enumerate(times.split(), 1))])


def registers(start="2021-01-13"):
    """Two days of what a house takes and feeds in, by day and by night. It takes 1, 2, 3 and so on."""
    lines = ["t;Register;x"]
    for n in range(48):
        moment = datetime.fromisoformat(start) + timedelta(hours=n)
        tariff = "day" if 7 <= moment.hour < 22 else "night"
        lines += [f"{moment};Feed {tariff};0.5", f"{moment};Use {tariff};{n + 1}"]
    return "\n".join(lines)


def two_blocks(start="2021-01-13", between="Hall B\n"):
    return rows("t;x\nHall A", "{t};{v}", (7, 8, 9), start) + between + rows("", "{t};{v}", start=start).lstrip()


PLAIN, ONE_TO_THREE = rows("t;x", "{t};{v}"), [1, 2, 3]
USE = {"where": {"Register": ["Use night", "Use day"]}}
HOURLY_IN_QUARTERS = rows("t;x", "{t};{v}", (1, *"---", 2, *"---", 3, *"---"), minutes=15)
BILLS = "date;x\n2020-11-09;1\n2020-12-14;1\n2021-01-14;744\n2021-02-11;1344\n2021-03-16;1"
# The file, the keys that are given, the true answer, and the true series. `start` and `study_zone` are the study's.
CASES = {
    "column": (rows("t;a;x", "{t};9;{v}"), {}, {"column": "x"}, ONE_TO_THREE),
    "misspelt column": (rows("t;Load", "{t};{v}"), {"column": "Laod"}, {"column": "Load"}, ONE_TO_THREE),
    "columns of one name": (rows("t;x;x", "{t};9;{v}"), {"column": "x"}, {"column": 3}, ONE_TO_THREE),
    "decimal": (rows("t;x", "{t};{v}.001"), {}, {"decimal": ","}, [1001, 2001, 3001]),
    "date order": (
        rows("t;x", "{t:%m/%d/%Y %H:%M};{v}", start="2021-02-01"),
        {"start": "2021-02-01"},
        {"date_order": "mdy"},
        ONE_TO_THREE,
    ),
    "stamp": (rows("t;x", "{t};{v}", range(1, 25), "2021-01-13 01:00"), {}, {"stamp": "end"}, ONE_TO_THREE),
    "stamp beside ends": (
        rows("from;to;x", "{t};{t:%Y-%m-%d %H}:59;{v}"),
        {"stamp": "end"},
        {"stamp": None},
        ONE_TO_THREE,
    ),
    "spring": (
        clocks("2021-03-28", "00:00 01:00 03:00 04:00"),
        {"start": "2021-03-27 23:00"},
        {"zone": BERLIN},
        ONE_TO_THREE,
    ),
    "no spring": (
        clocks("2021-03-28", "00:00 01:00 02:00 03:00"),
        {"start": "2021-03-28", "study_zone": BERLIN},
        {"zone": "UTC+1"},
        ONE_TO_THREE,
    ),
    "no autumn": (
        clocks("2021-10-31", "01:00 02:00 03:00"),
        {"start": "2021-10-31 02:00+02:00", "study_zone": BERLIN},
        {"zone": "UTC+1"},
        ONE_TO_THREE,
    ),
    "an American autumn": (
        clocks("2021-11-07", "00:00 01:00 01:00 02:00"),
        {"start": "2021-11-07 05:00"},
        {"zone": "America/Chicago"},
        ONE_TO_THREE,
    ),
    "CET in summer": (
        rows("t (CET);x", "{t};{v}", start="2021-07-13"),
        {"start": "2021-07-12 23:00"},
        {"zone": "UTC+1"},
        ONE_TO_THREE,
    ),
    "EST in summer": (
        rows("t (EST);x", "{t};{v}", (0, 1, 2, 3, 4), "2021-07-13"),
        {"start": "2021-07-13 06:00"},
        {"zone": "UTC-5"},
        ONE_TO_THREE,
    ),
    "a far zone in the heading": (
        rows("t (AEST);x", "{t};{v}", range(-9, 15)),
        {},
        {"zone": "UTC+10"},
        ONE_TO_THREE,
    ),
    "CST alone": (rows("t;x", "{t} CST;{v}"), {"start": "2021-01-13 06:00"}, {"zone": "UTC-6"}, ONE_TO_THREE),
    "a row late": (
        rows("t;x", "{t};{v}", start="2021-01-13 00:30", minutes=30, values=(1, 1, 2, 2, 3, 3)),
        {},
        {"stamp": "end"},
        ONE_TO_THREE,
    ),
    "hours late": (rows("t;x", "{t};{v}", start="2021-01-13 02:00"), {}, {"zone": "UTC+2"}, ONE_TO_THREE),
    "digits": (
        rows("Datum;Stunde;x", "{t:%d%m%Y;%H};{v}"),
        {},
        {"time_column": 1, "time_format": "%d%m%Y"},
        ONE_TO_THREE,
    ),
    "two times": (
        rows("a;b;x", "{t:%Y-%m-%d %H}:20;{t};{v}"),
        {"stamp": "start", "fill": 0},
        {"time_column": 2},
        ONE_TO_THREE,
    ),
    "a zone that the file denies": (
        rows("t (UTC);x", "{t};{v}", (1, 2, 3, 4)),
        {"zone": "UTC+1"},
        {"zone": None},
        ONE_TO_THREE,
    ),
    "a zone beside offsets": (rows("t;x", "{t}Z;{v}"), {"zone": BERLIN}, {"zone": None}, ONE_TO_THREE),
    "a stamp that the file denies": (
        rows("end;x", "{t};{v}", range(4)),
        {"stamp": "start"},
        {"stamp": None},
        ONE_TO_THREE,
    ),
    "ends that cannot be read": (
        rows("from;to;x", "{t};{t};{v}").replace("02:00:00;3", "soon;3"),
        {},
        {"end_column": "none"},
        ONE_TO_THREE,
    ),
    "gas days": (
        rows("Gas day;Time;x", "{t:%Y-%m-%d;%H:%M};{v}", range(1, 25)),
        {},
        {"day_start": "00:00"},
        ONE_TO_THREE,
    ),
    "another year": (PLAIN.replace("2021", "2019"), {}, {"year": 2019}, ONE_TO_THREE),
    "a wrong year": (PLAIN, {"year": 2019}, {"year": 2021}, ONE_TO_THREE),
    "no year": (rows("t;x", "{t:%d.%m. %H:%M};{v}"), {}, {"year": "typical"}, ONE_TO_THREE),
    "gap": (rows("t;x", "{t};{v}", (1, "-", 3)), {}, {"fill": "linear"}, ONE_TO_THREE),
    "an hour short": (rows("t;x", "{t};{v}", (1, 2)), {}, {"fill": "previous"}, [1, 2, 2]),
    "no stamps": ("x\n1\n1\n2\n2\n3\n3", {}, {"step": "30min"}, ONE_TO_THREE),
    "a zone for no stamps": ("x\n1\n2\n3", {"zone": "UTC"}, {"zone": None}, ONE_TO_THREE),
    "unit": (rows("t;x [MW]", "{t};{v}"), {}, {"unit": "MW"}, [1000, 2000, 3000]),
    "readings": (
        rows("t;Reading", "{t};{v}", (10, 11, 13, 16)),
        {"unit": "kWh"},
        {"readings": True, "stamp": None},
        ONE_TO_THREE,
    ),
    "a word for a value": (PLAIN + "2021-01-13 03:00;broken", {}, {"skip_rows": [5]}, ONE_TO_THREE),
    "no date": (PLAIN + "2021-02-30 03:00;4", {}, {"skip_rows": [5]}, ONE_TO_THREE),
    "a clash": (PLAIN + "2021-01-13 01:00;9", {}, {"skip_rows": [5]}, ONE_TO_THREE),
    "meters": (rows("t;id;x", "{t};0071;{v}\n{t};0072;9"), {"column": "x"}, {"where": {"id": "0071"}}, ONE_TO_THREE),
    "a misspelt meter": (
        rows("t;id;x", "{t};Mill;{v}"),
        {"where": {"id": "Mil"}},
        {"where": {"id": "Mill"}},
        ONE_TO_THREE,
    ),
    "registers in turn": (registers(), {"start": "2021-01-13 06:00"}, USE, [7, 8, 9]),
    "registers in autumn": (registers("2021-10-31"), {"start": "2021-10-31 06:00"}, USE, [7, 8, 9]),
    "one register of two": (
        registers(),
        {"start": "2021-01-13 06:00", "where": {"Register": "Use night"}},
        USE,
        [7, 8, 9],
    ),
    "one register, filled": (
        registers(),
        {"start": "2021-01-13 06:00", "where": {"Register": "Use night"}, "fill": "previous"},
        USE,
        [7, 8, 9],
    ),
    "first block": (two_blocks(), {}, {"skip_rows": ["6-9"]}, [7, 8, 9]),
    "second block": (two_blocks(), {}, {"skip_rows": ["3-6"], "header_row": 1}, ONE_TO_THREE),
    "blocks in October": (two_blocks("2021-10-01", ""), {"start": "2021-10-01"}, {"skip_rows": ["6-8"]}, [7, 8, 9]),
    "blocks with a numbered title": (
        two_blocks(between="Meter;4712\n"),
        {"column": "x"},
        {"skip_rows": ["3-6"], "header_row": 1},
        ONE_TO_THREE,
    ),
    "hourly energy in quarters": (HOURLY_IN_QUARTERS, {"unit": "kWh"}, {"step": "1h"}, ONE_TO_THREE),
    "a step that the rows deny": (
        rows("t;x", "{t};{v}", (0, 2, 1, 3, 2, 4), minutes=30),
        {"step": "1h"},
        {"step": None},
        ONE_TO_THREE,
    ),
    "bills": (BILLS, {"unit": "kWh", "start": "2021-01-13 23:00"}, {"stamp": "end"}, [1, 2, 2]),
}


def inquiry(folder, content, start="2021-01-13", study_zone="UTC", **keys):
    (folder / "data.csv").write_text(content, encoding="utf-8")
    entry = {key: value for key, value in {"file": "data.csv", **keys}.items() if value is not None}
    return open_questions(folder, entry, Time(start=start, steps=3, zone=study_zone), Units())


@pytest.mark.parametrize("case", CASES)
def test_a_remedy_leads_to_the_true_series(tmp_path, case):
    content, keys, answer, series = CASES[case]
    errors, warnings, _ = inquiry(tmp_path, content, **keys)
    problem = [*errors, *warnings][0]
    offered = [choice.keys for choice in problem.question.choices]
    assert answer in offered, problem.message
    assert problem.question.key in problem.message.lower() or "Did you mean" in problem.message
    for choice in offered:
        errors, warnings, _ = inquiry(tmp_path, content, **keys | choice)
        assert problem.message not in [other.message for other in (*errors, *warnings)], choice
    errors, warnings, reading = inquiry(tmp_path, content, **keys | answer)
    assert not errors
    assert reading.values.tolist() == approx(series)
    assert [warning.message for warning in warnings if "filled" not in warning.message] == []


@pytest.mark.parametrize("case", [case for case in CASES if "block" in case or "register" in case])
def test_summer_time_is_not_blamed_for_other_series(tmp_path, case):
    content, keys, _, _ = CASES[case]
    said = " ".join(error.message for error in inquiry(tmp_path, content, **keys).errors)
    assert not re.search("summer|zone|clock", said)


@pytest.mark.parametrize(("valued", "offered"), [(30, ["linear", "previous", 0]), (10, [0]), (0, [])])
def test_only_fills_that_would_be_accepted_are_offered(tmp_path, valued, offered):
    (tmp_path / "data.csv").write_text(rows("t;x", "{t};{v}", [1] * valued + ["-"] * (48 - valued) + [1] * 48))
    time = Time(start="2021-01-13", steps=48)
    (error,) = open_questions(tmp_path, {"file": "data.csv"}, time, Units()).errors
    assert [choice.keys["fill"] for choice in (error.question.choices if error.question else ())] == offered
    for fill in offered:
        assert not open_questions(tmp_path, {"file": "data.csv", "fill": fill}, time, Units()).errors


def test_a_meter_s_number_is_not_the_likeliest_column(tmp_path):
    question = inquiry(tmp_path, rows("t;meter;x", "{t};4711;{v}")).errors[0].question
    assert [choice.label for choice in question.choices] == ["column: x", "column: meter"]


def test_one_register_may_be_meant_alone(tmp_path):
    _, (warning,), reading = inquiry(tmp_path, registers(), "2021-01-13 06:00", where={"Register": "Use night"}, fill=0)
    assert (reading.values.tolist(), warning.question) == ([7, 0, 0], None)


def test_the_rows_to_choose_can_be_pasted(tmp_path):
    message = inquiry(tmp_path, registers()).errors[0].message
    pasted = YAML(typ="safe").load(re.search(r"where: \{.*?\}", message)[0])
    assert inquiry(tmp_path, registers(), **pasted).reading.values.tolist() == [0.5] * 3


def test_unknown_hours_are_not_offered_as_rows_to_choose(tmp_path):
    content = rows("Day;Slot;x", "{t:%d.%m.%Y};{t:%H} o'clock;{v}", range(1, 49))
    (error,) = inquiry(tmp_path, content).errors
    assert "where" not in error.message
    assert "time_column: [1, 2]" in error.message
    followed = inquiry(tmp_path, content, time_column=[1, 2], time_format="%d.%m.%Y %H o'clock")
    assert followed.reading.values.tolist() == ONE_TO_THREE


def test_choosing_one_hour_of_each_day_warns(tmp_path):
    content = rows("Day;Hours;x", "{t:%d.%m.%Y};{t:%H} - 01;{v}", range(1, 49))
    assert "whole day" in inquiry(tmp_path, content, where={"Hours": "00 - 01"}).warnings[0].message


def test_the_first_bill_s_period_is_assumed_aloud_until_a_row_states_it(tmp_path):
    keys = {"start": "2020-11-01", "unit": "kWh", "stamp": "end"}
    assert "add a row with that date and no value" in inquiry(tmp_path, BILLS, **keys).warnings[0].message
    _, warnings, reading = inquiry(tmp_path, BILLS + "\n2020-10-10;", **keys)
    assert (warnings, reading.values.tolist()) == ([], approx([1 / 720] * 3))
