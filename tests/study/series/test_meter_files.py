"""Files as meters, utilities and building controls write them. Values count the rows, unless a test says otherwise."""

import re
from datetime import datetime, timedelta

import pytest
from pytest import approx

from exerfront.study import InputError
from exerfront.study.series.preview import file_span
from support import study_of

NEW_YORK = "America/New_York"


def rows(header, form, values=range(48), start="2021-01-13", minutes=60):
    """`form` sees the time t, its end e, and the value v."""
    step = timedelta(minutes=minutes)
    moments = (datetime.fromisoformat(start) + n * step for n in range(len(values)))
    return "\n".join([header, *(form.format(t=t, e=t + step, v=v) for t, v in zip(moments, values, strict=True))])


PLAIN = rows("Time;x", "{t:%Y-%m-%d %H:%M};{v}")
LABELLED = rows("Meter;Date;Time;x", "Mill;{t:%Y-%m-%d;%H:%M};{v}")
IN_UTC = {
    "narrow space": rows("t;x", "{t:%m/%d/%Y, %I:%M}\u202f{t:%p};{v}"),
    "no-break spaces": rows("t,x", "{t:%d.%m.%Y}\xa0{t:%H:%M}\xa0,{v}"),
    "marks of direction": rows("t\tx", "\u200e{t:%d}\u200e.\u200e{t:%m.%Y} \u200f{t:%H:%M}\t{v}"),
    "no-break hyphens": rows("t;x", "{t:%Y}\u2011{t:%m}\u2011{t:%d %H:%M};{v}"),
    "a long dash": rows("d;h;x", "{t:%d.%m.%Y;%H:%M}\u2009\u2014\u2009{e:%H:%M};{v}"),
    "kept as text": rows("t;x", '="{t:%d.%m.%Y %H:%M}";="{v}"'),
    "at": rows("t;x", "{t:%B %d, %Y at %I:%M %p};{v}"),
    "compact, any heading": rows("Päivä;Tunti;x", "{t:%Y%m%d;%H};{v}"),
    "compact with minutes": rows("stn;yyyyMMddHHmm;x", "BAS;{t:%Y%m%d%H%M};{v}"),
    "compact, French": rows("POSTE;AAAAMMJJHH;x", "75114001;{t:%Y%m%d%H};{v}"),
    "compact, day first": rows("TTMMJJJJ;Stunde;x", "{t:%d%m%Y;%H};{v}"),
    "compact, short": rows("YYMMDD;HHMM;x", "{t:%y%m%d;%H%M};{v}"),
    "compact, spaced": rows("# A station\n# YYYYMMDD HH x\n#", "{t:%Y%m%d %H} {v}"),
    "compact, as a float": rows("date;hour;x", "{t:%Y%m%d}.0;{t:%H};{v}"),
    "the date last, once a day": re.sub(r"(?<!;00:00);[\d.]{10}", "", rows("x;Time;Date", "{v};{t:%H:%M;%d.%m.%Y}")),
    "a range without spaces": rows("t;x", "{t:%d.%m.%Y %H:%M}-{e:%H:%M};{v}"),
    "a range of hours": rows("t;x", "{t:%d.%m.%Y %H} - {e:%H};{v}"),
    "parts in capitals": rows("YY MM DD hh mm x", "{t:%Y %m %d %H %M} {v}"),
    "seconds, any heading": "t;x\n" + "".join(f"{1610496000 + 3600 * n};{n}\n" for n in range(48)),
    "a period above": "From;To\n2021-01-13;2021-01-14\n\n" + PLAIN,
    "a summary above": "Start;Meter;Rows\n2021-01-13 00:00;4711;48\n\n" + PLAIN,
    "dates above": "2021-01-13\n2021-01-14\n" + PLAIN,
    "labelled dates above and below": f"From;2021-01-13\nTo;2021-01-14\n{LABELLED}\nPrinted;2021-02-01",
    "blocks side by side": rows("Time;a;Time;x", "{t:%Y-%m-%d %H}:20;9;{t};{v}"),
    "zones with gaps": rows("t;x;Time zone", "{t};{v};UTC") + "\n2021-01-15 00:00;-;-",
    "the local offset beside UTC": rows("Time (UTC);Offset;x", "{t};1;{v}"),
}


@pytest.mark.parametrize("layout", IN_UTC)
def test_a_layout_is_read_without_help(study_with, layout):
    study = study_with(IN_UTC[layout], "2021-01-13", 48, column="x")
    assert (study.arrays["x"].tolist(), study.warnings) == (list(range(48)), ())


@pytest.mark.parametrize(
    ("header", "form", "ahead"),
    [
        ("t;x", "{t} PST;{v}", -8),
        ("t;x", "{t} AEDT;{v}", 11),
        ("t;x", "{t:%Y-%m-%dT%H:%M:%S}-05:00 New_York;{v}", -5),
        ("t;x", "{t:%Y-%m-%dT%H:%M}+01:00[Europe/Berlin];{v}", 1),
        ("t;x", "{t:%a %b %d %Y %H:%M:%S} GMT-0500 (Eastern Standard Time);{v}", -5),
        ("t;x", "{t} America/Denver;{v}", -7),
        ("t;x", "{t} Central Standard Time;{v}", -6),
        ("t;x", "{t} ET;{v}", -5),
        ("Time (CST);x", "{t};{v}", -6),
        ("Time zone: Pacific Time\nt;x", "{t};{v}", -8),
        ("t;zone;x", "{t};MST;{v}", -7),
        ("t;Offset;x", "{t};1;{v}", 1),
        ("t;UTC;x", "{t};-5;{v}", -5),
        ("t;Hours from UTC;x", "{t};-5;{v}", -5),
        ("t;Abweichung zu UTC;x", "{t};1;{v}", 1),
        ("t;UTC offset;x", "{t};+0100;{v}", 1),
        ("t;Zeitverschiebung;x", "{t};120;{v}", 2),
        ("t;x;Read type", "{t};{v};EST", 0),
    ],
)
def test_a_zone_is_read_by_its_name_or_number(study_with, header, form, ahead):
    study = study_with(rows(header, form), f"2021-01-13 00:00{ahead:+03}:00", 48)
    assert (study.arrays["x"].tolist(), study.warnings) == (list(range(48)), ())


def test_a_name_that_zones_share_is_the_study_s(study_with):
    study = study_with(rows("t;x", "{t} CST;{v}"), "2021-01-13", study_zone="Asia/Shanghai")
    assert (study.arrays["x"].tolist(), study.warnings) == ([0, 1, 2], ())


def test_a_format_reads_the_names_of_zones(read):
    content = rows("t;x", "{t:%a %b %d %H:%M:%S} EST {t:%Y};{v}")
    assert read(content, "2021-01-13 05:00", time_format="%a %b %d %H:%M:%S %Z %Y") == [0, 1, 2]


def test_an_offset_column_tells_the_repeated_hour_apart(read):
    content = "t;Offset;x\n2021-10-31 02:00;1;2\n2021-10-31 02:00;2;1\n2021-10-31 03:00;1;3"
    assert read(content, "2021-10-31") == [1, 2, 3]
    towards_utc = "t;Offset;x\n2021-10-31 01:00;-120;0\n2021-10-31 02:00;-120;1\n2021-10-31 02:00;-60;2"
    assert read(towards_utc + "\n2021-10-31 03:00;-60;3", "2021-10-31") == [1, 2, 3]


def test_a_heading_gives_the_order_of_the_date(read):
    assert read(rows("Date (MM/DD/YYYY);x", "{t:%m/%d/%Y %H:%M};{v}", (1, 2, 3), "2021-02-01"), "2021-02-01") == [
        1,
        2,
        3,
    ]


def test_compact_months(read):
    assert read("Monat;x\n202101;744\n202102;1344", "2021-01-31", 2, "24h", unit="kWh") == approx([1, 2])


@pytest.mark.parametrize(
    ("quarters", "start", "keys"),
    [
        (("{}", "", "", ""), "00:00", {}),
        (("", "", "", "{}"), "00:00", {}),
        (("", "", "", "{}"), "00:15", {"stamp": "end"}),
        (("{}", "-", "-", "-"), "00:15", {"stamp": "end"}),
        (("{}",) * 4, "00:00", {}),
    ],
)
def test_an_hour_s_energy_may_stand_in_any_of_its_quarters(read, quarters, start, keys):
    values = [cell.format(energy) for energy in (4, 12, 8) for cell in quarters]
    content = rows("t;a;x", "{t};1;{v}", values, f"2021-01-13 {start}", 15)
    assert read(content, "2021-01-13", column="x", unit="kWh", step="1h", **keys) == [4, 12, 8]
    if "" in quarters:
        assert read(content, "2021-01-13", column="x", unit="kWh", fill="previous", **keys) == [4, 12, 8]


def test_a_day_s_energy_may_stand_in_one_of_its_hours(read):
    values = [energy if hour == 0 else "" for energy in (24, 72, 48) for hour in range(24)]
    assert read(rows("t;a;x", "{t};1;{v}", values), "2021-01-13", 3, "24h", column="x", unit="kWh") == approx([1, 3, 2])


def test_a_step_longer_than_a_day_does_not_merge_stamps_within_their_hour(read):
    assert read(rows("time,P", "{t:%Y%m%d:%H}11,{v}"), "2021-01-13", step="30d") == [0, 1, 2]


def test_a_register_may_show_zero_while_the_other_counts(read):
    content = rows("t;r;x", "{t};HT;{v[0]}\n{t};NT;{v[1]}", [(0, 1), (2, 0), (0, 0)])
    assert read(content, "2021-01-13", where={"r": ["HT", "NT"]}) == [1, 2, 0]


@pytest.mark.parametrize(
    ("day", "night", "keys", "message", "total"),
    [
        ((0, 2, 4), (1, 5, 0), {}, "one register counts 5 here, and another 2", [1, 7, 4]),
        ((0, 2, 4), (1, 2, 0), {}, "one register counts 2 here, and another 2", [1, 4, 4]),
        (("", "", 500, 503), (10, 11, 13, ""), {"readings": True}, "readings of its own", [1, 2, 3]),
    ],
)
def test_registers_that_do_not_count_in_turn_are_refused_and_can_be_added_up(read, day, night, keys, message, total):
    content = rows("t;r;x", "{t};HT;{v[0]}\n{t};NT;{v[1]}", list(zip(day, night, strict=True)))
    with pytest.raises(InputError, match=message):
        read(content, "2021-01-13", where={"r": ["HT", "NT"]}, unit="kWh", **keys)
    each = [read(content, "2021-01-13", where={"r": label}, unit="kWh", fill=0, **keys) for label in ("HT", "NT")]
    assert [sum(pair) for pair in zip(*each, strict=True)] == total


@pytest.mark.parametrize("keys", [{}, {"fill": "linear"}, {"step": "1h"}])
@pytest.mark.parametrize("hour", [(4, "", "", ""), ("", "", "", 4)])
def test_a_column_may_change_from_hours_to_quarters_on_the_way(study_with, hour, keys):
    content = rows("t;a;x", "{t};1;{v}", [*hour * 24, *(1, 2, 3, 2) * 24], minutes=15)
    study = study_with(content, "2021-01-13", 192, "15min", column="x", unit="kWh", **keys)
    assert study.arrays["x"].tolist() == approx([4] * 96 + [4, 8, 12, 8] * 24)
    assert len(study.warnings) == ("step" not in keys)


@pytest.mark.parametrize(("heading", "form"), [("Jour", "%d%m%Y"), ("ymd", "%y%m%d")])
def test_digits_under_a_heading_for_days_are_not_passed_over(read, heading, form):
    content = rows(f"{heading};x", f"{{t:{form}}};{{v}}", (1, 2, 3), "2021-05-13", 1440)
    with pytest.raises(InputError, match="seems to be a date"):
        read(content, "2021-01-01", 3, "24h", column="x")


def test_a_heading_may_name_both_of_britain_s_times(read):
    assert read(rows("t (GMT/BST);x", "{t};{v}", (1, 2, 3), "2021-07-13"), "2021-07-12 23:00") == [1, 2, 3]


def test_bills_keep_their_energy_and_a_long_one_warns(study_with):
    bills = "date;x\n2021-01-05;0\n2021-02-03;696\n2021-03-08;1584\n2021-05-07;4320\n2021-06-04;672"
    study = study_with(bills, "2021-01-05", 150, "24h", unit="kWh", stamp="end")
    assert study.arrays["x"].tolist() == approx([1] * 29 + [2] * 33 + [3] * 60 + [1] * 28)
    assert "data.csv:5: this row is spread over 60 days" in study.warnings[0]


def test_a_bill_s_days_show_that_its_date_ends_it(study_with):
    bills = "date;Days;x\n2021-03-08;33;1584\n2021-02-03;29;696\n2021-01-05;31;0"
    study = study_with(bills, "2021-02-02", 2, "24h", unit="kWh")
    assert (study.arrays["x"].tolist(), study.warnings) == (approx([1, 2]), ())


def test_a_row_without_a_value_has_no_unit_either(read):
    content = rows("t;x;Unit", "{t};{v}", ("1;kW", "-999;error", "3;kW", "n/a;n/a"))
    assert read(content, "2021-01-13", unit="kW", fill="linear") == [1, 2, 3]


def test_a_missing_month_stays_a_gap(read):
    with pytest.raises(InputError, match="744h without values"):
        read("date;x\n2021-01-15;1\n2021-02-15;1\n2021-04-15;1\n2021-05-15;1", "2021-01-15", 140, "24h")


def peak_study(file, time, series=None, bus="power", keys=None, **grid):
    return study_of(
        time=time,
        series={"meter": {"file": str(file), **(keys or {})}, "load": series or {"of": "meter"}},
        buses={"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}},
        components={
            "grid": {"type": "import", "bus": "power", "peak_price": 100, **grid},
            "site": {"type": "demand", "bus": bus, "profile": "load"},
        },
    )


def test_a_priced_peak_that_is_averaged_away_warns_and_the_advice_keeps_it(tmp_path):
    file, time = tmp_path / "meter.csv", {"start": "2021-01-13", "steps": 2}
    file.write_text(rows("t;x", "{t};{v}", (25, 100, 25, 25, 25, 25, 25, 25), minutes=15))
    (warning,) = peak_study(file, time, keys={"unit": "kWh"}).warnings
    assert "peak of 400 in 2021-01 becomes 175, which is 56 % less" in warning
    step, steps = re.search(r"time.step: (\w+) and time.steps: (\d+)", warning).groups()
    finer = peak_study(file, time | {"step": step, "steps": int(steps)}, keys={"unit": "kWh"})
    assert (finer.arrays["load"].max(), finer.warnings) == (400, ())
    assert not peak_study(file, time, peak_price=0).warnings
    assert not peak_study(file, time, bus="gas").warnings


def test_a_month_s_peak_counts_where_months_are_priced(tmp_path):
    file, time = tmp_path / "meter.csv", {"start": "2021-01-31 23:00", "steps": 2}
    file.write_text(rows("t;x", "{t};{v}", (9, 9, 1, 5), time["start"], 30))
    assert not peak_study(file, time).warnings
    assert "peak of 5 in 2021-02 becomes 3" in peak_study(file, time, peak_period="month").warnings[0]


def test_a_dropped_leap_day_that_holds_the_peak_warns(tmp_path):
    file = tmp_path / "meter.csv"
    file.write_text(rows("t;x", "{t};{v}", [400 if n == 36 else 100 for n in range(72)], "2020-02-28"))
    (warning,) = peak_study(file, {"start": "2021-02-28", "steps": 48}, keys={"year": 2020}).warnings
    assert "29 February 2020 of meter.csv is left out, so its peak of 400 in 2021-02 becomes 100" in warning
    assert (
        peak_study(file, {"start": "2021-02-28", "steps": 48}, keys={"year": "typical"})
        .warnings[0]
        .endswith(warning[-150:])
    )
    assert not peak_study(file, {"start": "2021-02-28", "steps": 24}, keys={"year": 2020}).warnings
    assert peak_study(file, {"start": "2024-02-28", "steps": 72}, keys={"year": 2020}).arrays["load"].max() == 400


def test_a_file_s_span_is_known_before_the_study_has_a_time(tmp_path):
    (tmp_path / "a.csv").write_text(rows("t;a;b", "{t};{v};1", minutes=15))
    start, end, step, is_typical = file_span(tmp_path, {"file": "a.csv"}, NEW_YORK)
    assert (start.isoformat(), end - start, step, is_typical) == (
        "2021-01-13T00:00:00-05:00",
        timedelta(hours=12),
        900,
        False,
    )
    (tmp_path / "a.csv").write_text("x\n1\n2")
    assert file_span(tmp_path, {"file": "a.csv"}) is None
