"""What a file says holds or raises a conflict, and what is not used is named."""

import pytest
from pytest import approx

from exerfront.study import InputError
from support import study_of

BERLIN = "Europe/Berlin"


def table(header="t;x", row="{t};{v}", day="2021-07-13", values=(1, 2, 3)):
    return "\n".join([header, *(row.format(t=f"{day} {h:02}:00", v=v) for h, v in enumerate(values))])


def remarks(study):
    return ", ".join(study.spec.annotations["series"]["x"]["remarks"])


@pytest.mark.parametrize(
    ("content", "ahead"),
    [
        (table("t;tz;x", "{t};UTC;{v}"), 0),
        (table("t;x;", "{t};{v};CEST"), 2),
        (table("t;Zeitzone;x", "{t};Europe/Athens;{v}"), 3),
        (table("t;offset;x", "{t};+03:00;{v}"), 3),
        (table("t;UTC offset;x", "{t};-4;{v}"), -4),
        (table("t;utcOffsetMinutes;x", "{t};60;{v}"), 1),
        (table("HourUTC;x"), 0),
        *((table(f"{heading};x"), 0) for heading in ("TIMESTAMPUTC", "Heure TU", "Zeit (Weltzeit)")),
        (table("Load profile 2021 (UTC)\nt;x"), 0),
        (table("# Alle Zeitangaben in MEZ, ohne Sommerzeit\nt;x"), 1),
        (table("Zeit (Winterzeit);x"), 1),
        (table("t;load at UTC+3"), 3),
        (table(row="{t};{v}") + "\nAll times are GMT", 0),
        (table("Source;Latitude;Time Zone\nNSRDB;40;-7\nt;x"), -7),
        (table("Created 2022-01-05 10:31 UTC\nt;x"), 2),
    ],
    ids=range(17),
)
def test_a_zone_that_the_file_names_holds(study_with, content, ahead):
    study = study_with(content, f"2021-07-13 00:00{ahead:+03}:00", study_zone=BERLIN)
    assert (study.arrays["x"].tolist(), study.warnings) == ([1, 2, 3], ())


def test_zones_in_a_column_tell_the_repeated_hour_apart(read):
    content = "Datum;von;Zeitzone von;bis;Zeitzone bis;Preis\n31.10.2021;02:00;CET;03:00;CET;2,125\n"
    content += "31.10.2021;02:00;CEST;02:00;CET;1,125\n31.10.2021;03:00;CET;04:00;CET;3,125"
    assert read(content, "2021-10-31") == [1.125, 2.125, 3.125]


@pytest.mark.parametrize(
    ("content", "keys", "words"),
    [
        (table("t (UTC+2);x"), {"zone": "UTC"}, "is read in UTC, but data.csv says UTC+02:00"),
        (table("t;tz;x", "{t};CEST;{v}"), {"zone": "UTC"}, "says otherwise in a column"),
        (table("t;time zone;x", "{t};local;{v}"), {}, "'time zone' are not understood"),
        (table("end;x"), {"stamp": "start"}, "but data.csv says end"),
        (table("t;x;Unit", "{t};{v};MW"), {}, "file says MW"),
        (table("t;x;u", "{t};{v};kWh"), {"unit": "MWh"}, "file says kWh"),
        (table("t;x;Maßeinheit", "{t};{v};m³"), {"unit": "kWh"}, "file says m³"),
        (table("t;x [kW];Einheit", "{t};{v};W"), {"unit": "kW"}, "file says W"),
        (table("Einheit:;MWh\nt;x"), {"unit": "kW"}, "file says MWh"),
        (table("Lastgang in MW\nt;x"), {"unit": "kW"}, "file says MW"),
        (table("t;x [EUR/MWh]"), {"unit": "kW"}, "file says EUR/MWh"),
        (table("t;a;x", "{t};0.5;{v}.900"), {"column": "x"}, "'1.900' in column 'x' is read as 1.9"),
        (table() + "\n2021-07-13 o3:00;4", {}, "data.csv:5: '2021-07-13 o3:00 4' is skipped"),
        (table("t;due;x", "{t};{t}:30;{v}"), {}, "time_column: 1 or time_column: 2"),
        (table("t;Zählerstand"), {"unit": "kW"}, "readings: true"),
        (table(row="{t}Z;{v}"), {"zone": BERLIN}, "zone has no effect"),
        (table(), {"date_order": "mdy"}, "date_order has no effect"),
        (table(), {"sheet": "Load"}, "sheet has no effect"),
        (table(), {"skip_rows": [99]}, "skip_rows has no effect"),
        (table(), {"level": True}, "level has no effect"),
    ],
    ids=lambda given: given[:25] if isinstance(given, str) and "\n" not in given else "",
)
def test_a_conflict_or_an_idle_key_warns(study_with, content, keys, words):
    (warning,) = study_with(content, "2021-07-13", **keys).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("content", "words", "keys"),
    [
        ("t;x;Unit\n2021-07-13 00:00;1;kW\n2021-07-13 01:00;2;MW", "changes from kW to MW", {"where": {"Unit": "kW"}}),
        (
            table("t;x;y", "{t};{v};0") + "\n" + table("t;y;x", "{t};0;9", "2021-07-14"),
            "header_row: 1",
            {"header_row": 1},
        ),
        (table("t;id;x", "{t};A;{v}\n{t};B;9"), "where: {id: A}", {"where": {"id": "A"}}),
        (table("t;x" + "\nnote;more" * 6), "give header_row: 1", {"header_row": 1}),
        (table("Times in UTC\nTime zone: Europe/Paris\nt;x"), "several zones", {"zone": "UTC"}),
    ],
    ids=range(5),
)
def test_two_readings_ask_for_the_key_that_chooses(read, content, words, keys):
    with pytest.raises(InputError, match=words):
        read(content, "2021-07-13", 1, column="x")
    assert read(content, "2021-07-13", 1, column="x", **keys) == [1]


def test_every_row_and_time_column_is_accounted_for(study_with):
    content = (
        table("Meter 7\n\nt;Resolution;x\n;;kW", "{t};60;{v}")
        + "\n# checked\nt;Resolution;x\nSumme;;6\nPrinted by Anna"
    )
    assert remarks(study_with(content, "2021-07-13", column="x")).endswith(
        "not used: 'Resolution', 3 rows used; skipped 1 above the header (line 1), 1 below the header (line 4), "
        "1 as comments (line 8), 1 as repeated headers (line 9), 1 as totals (line 10), 1 as notes (line 11)"
    )


def test_codes_for_missing_values(read):
    assert read(table("Fehlwert: -888\nt;x", values=(1, -888, 3)), "2021-07-13", fill="linear") == [1, 2, 3]
    assert read(table(values=(1, 99, -999)), "2021-07-13", fill=0, missing=[99]) == [1, 0, -999]


@pytest.mark.parametrize(("heading", "count"), [("Meter reading", 3), ("1.8.0", 3), ("kumuliert", 4), ("kWh", 13)])
def test_a_few_running_totals_are_no_consumption(read, heading, count):
    days = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365][:count]
    content = f"t;{heading}\n" + "".join(
        f"{2021 + m // 12}-{m % 12 + 1:02}-01;{5000 + 24 * d}\n" for m, d in enumerate(days)
    )
    with pytest.raises(InputError, match="readings: true"):
        read(content, steps=59, every="24h", unit="kWh")
    assert read(content, steps=59, every="24h", unit="kWh", readings=True) == approx([1] * 59)


@pytest.mark.parametrize(("heading", "keys", "least"), [("kWh", {}, 4), ("MWh", {"unit": "MWh"}, 4000)])
def test_a_storage_s_required_content_stays_energy(tmp_path, heading, keys, least):
    (tmp_path / "least.csv").write_text(f"t,least [{heading}]\n2021-01-01 00:00,4\n2021-01-01 00:15,4")
    study = study_of(
        step="15min",
        series={"least": {"file": str(tmp_path / "least.csv"), **keys}},
        buses={"power": {"carrier": "electricity"}},
        components={"battery": {"type": "storage", "bus": "power", "size": 5000}},
        constraints={"reserve": {"per": "step", "terms": [{"content": "battery"}], "min": "least"}},
    )
    assert (study.arrays["least"].tolist(), study.warnings) == ([least] * 2, ())


def test_a_list_of_choices_reaches_the_one_that_fits(read):
    content = table("t;" + ";".join(f"Haus {n}" for n in range(60)) + ";Wärme", "{t}" + ";{v}" * 61)
    for keys in ({}, {"column": "heat"}):
        with pytest.raises(InputError, match="Haus 59, Wärme"):
            read(content, **keys)


def test_a_converter_that_takes_nothing_warns():
    buses = {"gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}}
    boiler = {"type": "converter", "inputs": {"gas": 0}, "outputs": {"heat": 1}}
    assert "inputs: are all 0" in study_of(buses=buses, components={"boiler": boiler}).warnings[0]


def test_a_unit_that_is_joined_to_its_heading_counts(study_with):
    (warning,) = study_with(table("t;LoadMW"), "2021-07-13", unit="kW").warnings
    assert "the file says MW" in warning
    assert not study_with(table("t;PricePerMWh"), "2021-07-13", unit="EUR/MWh").warnings
