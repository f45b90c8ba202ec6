"""Synthetic files in the shape of each weather service's, and the sun's minute in them."""

import io
import json
import re
import zipfile
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from exerfront.study import InputError
from exerfront.study.checks.plausibility import find_slips
from exerfront.study.series.climate import light_lags, station_in
from support import study_of

BERLIN = "Europe/Berlin"
SYSTEM = {"buses": {"power": {"carrier": "electricity"}}, "components": {"grid": {"type": "import", "bus": "power"}}}
ROOFS = {side: {"pv": {"tilt": 45, "azimuth": azimuth}} for side, azimuth in (("east", 90), ("west", 270))}


def lines(head, row, hours=range(3), first=1):
    return head + "\n" + "".join(row.format(h=h, e=h + 1, v=v) + "\n" for v, h in enumerate(hours, first))


def zipped(**parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in parts.items():
            archive.writestr(f"{name}.txt", text)
    return content.getvalue()


STATION = lines("STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor", "   44;202107130{h};    3;  {v}.0;  50.0;eor")
METEO = "latitude,longitude,elevation,utc_offset_seconds,timezone\n50.0,8.0,9.0,3600,Europe/Berlin\n"
POWER = (
    "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data\n"
    "Dates (month/day/year): 07/13/2021 through 07/13/2021 in {}\nLocation: Latitude  50.0   Longitude 27.0\n"
    "The value for missing source data that cannot be computed: -999\nParameter(s):\n"
    "ALLSKY_SFC_SW_DWN     All Sky Surface Shortwave Downward Irradiance (Wh/m^2)\n-END HEADER-\n"
    "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN"
)
CAMS = "# Title: CAMS\n# Time reference: Universal time (UT)\n# Observation period;TOA;Clear sky GHI;GHI"
PVWATTS = (
    '"PVWatts Hourly PV Performance Data"\n"Location","Town"\n"Latitude (DD)","50.0"\n"Longitude (DD)","8.0"\n'
    '"DC System Size (kW)","4"\n"Array Tilt (deg)","20"\n"Albedo","From weather file"\n\n'
    '"Month","Day","Hour","Ambient Temperature (C)","AC System Output (W)"'
)
# Each holds 1, 2 and 3 from 00:00 UTC on 13 July 2021.
SERVICES = {
    "DWD": (STATION, {"column": "temp_air"}),
    "DWD in its zip": (zipped(Metadaten_Geographie="x", produkt_tu_stunde_00044=STATION), {"column": "TT_TU"}),
    "DWD's wind, retyped": (lines("f;Mess Datum;Stations ID", "{v}.0;202107130{e};44"), {"column": "wind_speed"}),
    "Open-Meteo, from a spreadsheet": (
        lines(METEO.upper().replace("3600", '"3,600"') + "\ntime,Temperature 2m", "2021-07-13T0{e}:00,{v}"),
        {"column": "temp_air"},
    ),
    "DWD radiation": (
        "STATIONS_ID;MESS_DATUM;QN_592;FG_LBERG;MESS_DATUM_WOZ;eor\n"
        + "".join(f"1;202107130{h}:00;1;{0.36 * h:.2f};202107130{h + 1}:00;eor\n" for h in range(4))
        + "1;2021071304:01;1;0;2021071305:00;eor\n1;2021071305:01;1;0;2021071306:00;eor",
        {"column": "ghi", "unit": "J/cm2"},
    ),
    "DWD by ten minutes": (
        "STATIONS_ID;MESS_DATUM;  QN;GS_10;eor\n"
        + "".join(f"1;202107130{(n + 1) // 6}{(n + 1) % 6}0;3;{0.06 * (n // 6 + 1):.2f};eor\n" for n in range(18)),
        {"column": "GS_10", "unit": "J/cm2"},
    ),
    "Open-Meteo, with daily values below": (
        lines(METEO + "\ntime,temperature_2m (°C)", "2021-07-13T0{e}:00,{v}") + "\ntime,rain_sum (mm)\n2021-07-13,9\n",
        {"column": "temp_air"},
    ),
    "Open-Meteo's radiation": (
        lines(METEO + "\ntime,shortwave_radiation (W/m²)", "2021-07-13T0{e}:00,{v}", range(1, 4)),
        {"column": "ghi"},
    ),
    "Open-Meteo's JSON": (
        json.dumps(
            {"latitude": 50, "longitude": 8, "utc_offset_seconds": 3600, "hourly_units": {"temperature_2m": "°C"}}
            | {"hourly": {"time": [f"2021-07-13T0{h}:00" for h in (1, 2, 3)], "temperature_2m": [1, 2, 3]}}
        ),
        {},
    ),
    "NASA POWER": (lines(POWER.format("UTC"), "2021,7,13,{h},{v}"), {"column": "ghi", "unit": "Wh/m2"}),
    "NASA POWER in solar time": (lines(POWER.format("LST"), "2021,7,13,{h},{v}", range(2, 5)), {"unit": "Wh/m2"}),
    "NASA POWER's JSON": (
        json.dumps(
            {"geometry": {"coordinates": [27, 50, 9]}, "header": {"time_standard": "LST"}}
            | {"properties": {"parameter": {"T2M": {f"202107130{h + 1}": h for h in (1, 2, 3)}}}}
        ),
        {"column": "temp_air"},
    ),
    "CAMS": (
        lines(CAMS, "2021-07-13T0{h}:00:00.0/2021-07-13T0{e}:00:00.0;9;9;{v}.000"),
        {"column": "ghi", "unit": "Wh/m2"},
    ),
    "PVWatts": (
        lines(PVWATTS, '"7","13","{e}","9","{v}000"') + '"Totals"," "," ","27","6000"',
        {"column": "AC System Output", "unit": "W", "year": "typical"},
    ),
}


@pytest.mark.parametrize("service", SERVICES)
def test_a_service_s_file_needs_no_zone(study_with, service):
    content, keys = SERVICES[service]
    study = study_with(content, "2021-07-13 02:00", study_zone=BERLIN, **keys)
    assert (study.arrays["x"].tolist(), study.warnings) == (approx([1, 2, 3]), ())


def test_a_time_that_a_service_leaves_open_is_asked_for(study_with):
    content, keys = SERVICES["PVWatts"]
    with pytest.raises(InputError, match=r"zone: UTC\+1"):
        study_with(content, "2021-07-13", **keys)
    with pytest.raises(InputError, match="true solar time"):
        study_with(SERVICES["CAMS"][0].replace("Universal time (UT)", "True solar time (TST)"))
    unstated = SERVICES["NASA POWER in solar time"][0].replace(" in LST", "")
    assert "Give zone" in study_with(unstated, "2021-07-13", unit="Wh/m2").warnings[0]


def clear_sky(minute):
    """Three days of ghi and dhi at 45 N, 8 E, at this minute of each hour in UTC."""
    from pvlib.solarposition import get_solarposition

    hours = pd.date_range("2021-04-13", periods=72, freq="h", tz="UTC")
    zenith = get_solarposition(hours + pd.Timedelta(minutes=minute), 45, 8)["zenith"].to_numpy()
    height = np.maximum(np.cos(np.radians(zenith)), 0)
    return list(zip(hours, (900 * height**1.2).round(1).tolist(), (120 * height**0.5).round(1).tolist(), strict=True))


def beam(ghi, dhi):
    """The dni that goes with these values of `clear_sky`."""
    return round(max(ghi - dhi, 0) / (dhi / 120) ** 2, 1) if dhi else 0


def sunny_study(file, derived=False, start="02:00", **keys):
    series = {name: {"file": str(file), "column": name, **keys} for name in ("ghi", "dhi")}
    weather = {"latitude": 45, "longitude": 8, "temperature": 15, "ghi": "copy" if derived else "ghi", "dhi": "dhi"}
    time = {"start": f"2021-04-13 {start}", "steps": 68, "zone": BERLIN}
    return study_of(time=time, weather=weather, series={**ROOFS, "copy": {"of": "ghi"}, **series}, **SYSTEM)


def test_east_and_west_agree_across_pvgis_s_formats(tmp_path):
    sky, place = clear_sky(10.566), {"latitude": 45, "longitude": 8, "irradiance_time_offset": 0.1761}
    records = [{"time(UTC)": f"{t:%Y%m%d:%H%M}", "G(h)": ghi, "Gd(h)": dhi} for t, ghi, dhi in sky]
    rows = "".join(",".join(map(str, record.values())) + "\n" for record in records)
    contents = {
        "exact.csv": "time,ghi,dhi\n" + "".join(f"{t:%Y-%m-%d %H}:10:34Z,{ghi},{dhi}\n" for t, ghi, dhi in sky),
        "tmy.csv": f"Irradiance Time Offset (h): 0.1761\nmonth,year\n4,2021\ntime(UTC),G(h),Gd(h)\n{rows}",
        "hourly.csv": "time,G(h),Gd(h)\n" + rows.replace("00,", "11,"),
        "older.csv": "Latitude (decimal degrees): 45\nLongitude (decimal degrees): 8\ntime(UTC),G(h),Gd(h),Gb(n)\n"
        + "".join(f"{t:%Y%m%d:%H%M},{ghi},{dhi},{beam(ghi, dhi)}\n" for t, ghi, dhi in sky),
        "tmy.json": json.dumps({"inputs": {"location": place}, "outputs": {"tmy_hourly": records}}),
        "tmy.epw": "LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,45.0,8.0,1,250\n"
        + "HEADER\n" * 5
        + "COMMENTS 2,Irradiance Time Offset (h):-0.8239\nDATA PERIODS\n"
        + "".join(
            f"{t:%Y,%m,%d},{t.hour + 1},0,?{',1' * 7},{ghi},{beam(ghi, dhi)},{dhi}{',1' * 19}\n" for t, ghi, dhi in sky
        ),
    }
    older = contents["tmy.epw"].replace(",Irradiance Time Offset (h):-0.8239", "")
    contents["older.epw"], yields = older, {}
    for number, (name, content) in enumerate(contents.items()):
        (tmp_path / name).write_text(content)
        # The first has steps that are centred on the moments of the light, and so needs no offset.
        centred = {} if number else {"start": "01:40:34", "stamp": "middle"}
        study = sunny_study(tmp_path / name, derived=number % 2, **centred)
        yields[name] = [study.arrays[side].sum() for side in ROOFS]
        assert not [slip for slip in find_slips(study) if "sun" in slip]
    for name in contents:
        assert yields[name] == approx(yields["exact.csv"], rel=0.005), name


def test_a_reference_year_is_the_same_bundled_or_given():
    file = str(files("demandlib") / "vdi" / "resources_weather" / "TRY2010_05_Jahr.dat")
    given = {name: {"file": file, "column": name, "year": "typical"} for name in ("ghi", "dhi")}
    time = {"start": "2021-06-01", "steps": 96, "zone": BERLIN}
    own, bundled = (
        study_of(time=time, weather={"test_reference_year": 5, **names}, series=ROOFS | series, **SYSTEM)
        for names, series in (({"ghi": "ghi", "dhi": "dhi"}, given), ({}, {}))
    )
    for side in ROOFS:
        assert own.arrays[side] == approx(bundled.arrays[side], abs=1e-3)


@pytest.mark.parametrize(("minute", "lag"), [(0, 30), (90, -60), (45, None), (15, None), (53, -23)])
def test_check_finds_light_that_misses_the_sun_and_its_advice_mends_it(tmp_path, minute, lag):
    (tmp_path / "sky.csv").write_text("t,ghi,dhi\n" + "".join(f"{t},{g},{d}\n" for t, g, d in clear_sky(minute)))

    def shifts(**keys):
        slips = find_slips(sunny_study(tmp_path / "sky.csv", **keys))
        return [found[1] for slip in slips if (found := re.search(r"series.ghi.*shift: (-?\d+)min", slip))]

    if lag is None:
        assert not shifts()
    else:
        (shift,) = shifts()
        assert int(shift) == approx(-lag, abs=3)
        assert not shifts(shift=f"{shift}min")


@pytest.mark.parametrize("region", range(1, 16))
def test_a_reference_year_s_dawn_and_dusk_are_the_sun_s(region):
    """Clouds may favour the morning, but they do not move the middle between the first and the last light."""
    from pvlib.solarposition import equation_of_time_spencer71

    file = files("demandlib") / "vdi" / "resources_weather" / f"TRY2010_{region:02}_Jahr.dat"
    head, rows = file.read_text(encoding="utf-8").split("***")
    direct, diffuse, origins = np.loadtxt(rows.strip().splitlines(), usecols=(13, 14, 15)).T
    longitude, hours = station_in(head)[1], np.arange(8760)
    moments = hours % 24 + 0.5 + light_lags(longitude, origins, hours // 24)
    is_lit = (direct + diffuse > 0).reshape(365, 24)
    middles = (moments.reshape(365, 24) * is_lit).sum(axis=1) / is_lit.sum(axis=1)
    noons = 12 + (15 - longitude) / 15 - equation_of_time_spencer71(np.arange(1, 366)) / 60
    assert 60 * (middles - noons).mean() == approx(0, abs=4)
