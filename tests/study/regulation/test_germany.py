"""The rules of the German presets that go beyond plain rates, worked by hand. Steps are hours."""

import pytest
from pytest import approx

from support import study_of

UNITS = pytest.mark.parametrize("kw", [1, 1000])


def site(plant, load, spot, preset, kw=1, **rules):
    """The plant runs at full load, and its fuel is free."""
    size = plant["size"] / kw
    heat = {"radiators": {"type": "demand", "bus": "heat", "profile": size}} if plant["type"] == "chp" else {}
    return {
        "steps": len(load),
        "units": {"power": "kW" if kw == 1 else "MW"},
        "series": {"load": [power / kw for power in load], "spot": [price * kw for price in spot], "sun": [1, 1]},
        "buses": {
            "power": {"carrier": "electricity"},
            "heat": {"carrier": "heat", "exergy": 0.2},
            "gas": {"carrier": "gas"},
        },
        "components": {
            "house": {"type": "demand", "bus": "power", "profile": "load"},
            "grid": {"type": "import", "bus": "power"},
            "sale": {"type": "export", "bus": "power", "price": "spot"},
            "gas_grid": {"type": "import", "bus": "gas", "co2": 0.2},
            "plant": {"investment": 0, **plant, "size": size},
            **heat,
        },
        "regulation": {"preset": preset, "renewable_heat": None, **rules},
    }


def chp(size, **keys):
    return {"type": "chp", "size": size, "electric_efficiency": 0.4, "thermal_efficiency": 0.4, **keys}


def pv(size):
    return {"type": "pv", "size": size, "profile": "sun", "curtailable": False}


ONLY_THE_LEVY = {"kwkg": dict.fromkeys(("feed_in_bonus", "own_use_bonus", "fuel_refund")), "chp_taxes": None}


@UNITS
@pytest.mark.parametrize(
    ("size", "count", "load", "levied"),
    [
        (10, 1, 10, 87_600 - 10_000),
        (10, 1, 1, 0),
        (11, 1, 11, 96_360),
        (9, 3, 9, 78_840 - 10_000),
        (30, 3, 30, 262_800),
    ],
)
def test_up_to_10_kw_the_first_10_mwh_are_free_of_the_levy(operate, size, count, load, levied, kw):
    sections = site(chp(size, count=count), [load] * 2, [0, 0], "germany-2021", kw, schemes=ONLY_THE_LEVY)
    assert operate(**sections).kpis["cost"] == approx(levied * 0.026, abs=1e-6)


@UNITS
@pytest.mark.parametrize(
    ("size", "hours", "in_full"),
    [(2000, 3000, 0), (2000, 5000, 3000), (2000, 7000, 7000), (1000, 5000, 0), (10_001, 5000, 0)],
)
def test_from_1_to_10_mw_the_relief_melts_beyond_3500_hours(operate, size, hours, in_full, kw):
    # At 5000 hours, the 1500 beyond and 1500 of the first pay the whole levy of 6.5 ct. The others pay 40 % of it.
    sections = site(chp(size), [size * hours / 8760] * 2, [0, 0], "germany-2021", kw, schemes=ONLY_THE_LEVY)
    assert operate(**sections).kpis["cost"] == approx(size * (in_full * 0.065 + (hours - in_full) * 0.026))


@pytest.mark.parametrize("levy", [None, 0])
def test_without_the_levy_there_is_no_relief_to_lose(operate, levy):
    schemes = {"kwkg": ONLY_THE_LEVY["kwkg"] | {"own_use_levy": levy}}
    result = operate(**site(chp(2000), [2000] * 2, [0, 0], "germany-2021", schemes=schemes))
    assert result.kpis["cost"] == approx(0, abs=1e-6)
    assert not result.study.warnings


def test_a_plant_between_these_sizes_gets_neither_rule():
    study = study_of(**site(chp(50), [0, 0], [0, 0], "germany-2021"))
    assert set(study.spec.constraints) == {"plant.output", "plant.funded_hours", "plant.refund", "sale.origin"}


@UNITS
@pytest.mark.parametrize(
    ("size", "spot", "per_kwh"),
    [
        (1.99, [0.05, -0.01], 0.0794),  # too small to lose its tariff
        (2, [0.05, -0.01], 0.0794 / 2),
        (20, [0.05, 0], (0.0794 + 0.0688) / 2),  # a price of zero is not negative
        (20, [0.05, -0.01], (0.0794 + 0.0688) / 4),  # no tariff then, but no price to pay either
        (200, [0.05, -0.01], 0.02 + ((10 * 0.0834 + 30 * 0.0728 + 160 * 0.0602) / 200 - 0.02) / 2),
        (2000, [0.05, -0.01], 0.02),  # only by tender
    ],
)
def test_pv_in_2025(operate, size, spot, per_kwh, kw):
    assert operate(**site(pv(size), [0, 0], spot, "germany-2025", kw)).kpis["cost"] == approx(-size * 8760 * per_kwh)


def test_the_market_value_of_2025_is_the_years():
    sections = site(pv(200), [0, 0], [0.02, 0.04], "germany-2025")
    sections["time"] = {"start": "2025-01-31 23:00", "steps": 2}
    assert "plant.market_value" not in study_of(**sections).arrays  # it is one number
    sections["regulation"]["schemes"] = {"eeg_pv": {"market_value": "month"}}
    assert list(study_of(**sections).arrays["plant.market_value"]) == approx([0.02, 0.04])


@UNITS
@pytest.mark.parametrize(
    ("size", "spot", "bonus"),
    [
        (50, 0.01, 0.16),
        (50, 0, 0),
        (500, 0.01, (4 + 3 + 7.5 + 11) / 500),
        (501, 0.01, 0),
        (60_000, 0.01, (4 + 3 + 7.5 + 1750 * 0.044 + 58_000 * 0.034) / 60_000),
    ],
)
def test_chp_in_2025(operate, size, spot, bonus, kw):
    # It lives for 5 of the 20 years, and is paid for their caps. Gas: tax, less its refund, and 55 EUR/t.
    sections = site(chp(size, lifetime=5), [0, 0], [spot] * 2, "germany-2025", kw, levied=["gas_grid"])
    gas = 2.5 * (0.0055 - (0.00442 if size <= 2000 else 0.0055) + 0.2 * 0.055)
    assert operate(**sections).kpis["cost"] == approx(
        size * (8760 * (gas - spot) - (3500 + 3300 + 3100 + 2900 + 2700) / 20 * bonus)
    )


@pytest.mark.parametrize(("size", "bonus"), [(50, 0.08), (80, (50 * 0.04 + 30 * 0.03) / 80), (101, 0)])
def test_own_use_of_a_chp_in_2025(operate, size, bonus):
    # 30,000 hours in 20 years are 1500 a year. Feeding in is ruled out, and the gas tax is refunded in every hour.
    sections = site(chp(size), [size] * 2, [0.01] * 2, "germany-2025")
    sections["components"]["sale"]["max_power"] = 0
    assert operate(**sections).kpis["cost"] == approx(-size * (1500 * bonus + 8760 * 2.5 * 0.00442))


def test_the_levies_on_electricity_in_2025(operate):
    result = operate(**site(pv(0), [1, 1], [0, 0], "germany-2025", levied=["grid"]))
    assert result.kpis["cost"] == approx(87.6 * (2.05 + 0.277 + 0.816 + 1.558))


def heat_network(kw=1, **rules):
    sections = site({"type": "heat_pump", "size": 100, "cop": 4}, [0, 0], [0, 0], "germany-2025", kw, **rules)
    sections["components"]["plant"] |= {"investment": 1000 * kw, "maintenance": 0.02}
    return sections


@UNITS
@pytest.mark.parametrize(("schemes", "paid"), [({}, 100_000), ({"bew": {"plants": ["heat_pump"]}}, 60_000)])
def test_the_grant_waits_until_a_study_names_its_plants(operate, schemes, paid, kw):
    assert operate(**heat_network(kw, schemes=schemes)).kpis["cost"] == approx(paid / 20 + 2000)


@pytest.mark.parametrize(("own", "paid"), [(0.1, 50_000), (0.8, 0)])
def test_grants_add_up_to_at_most_the_investment(operate, own, paid):
    sections = heat_network(schemes={"bew": {"plants": ["plant"]}})
    sections["components"]["plant"]["grant"] = own
    assert operate(**sections).kpis["cost"] == approx(paid / 20 + 2000)


def test_65_percent_of_heat_are_renewable(operate):
    sections = heat_network()
    del sections["regulation"]["renewable_heat"]
    sections["components"] |= {
        "town": {"type": "demand", "bus": "heat", "profile": 100},
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}},
        "grid": {"type": "import", "bus": "power", "price": 0.2},
    }
    assert operate(**sections).kpis["cost"] == approx(7000 + 8760 * 65 / 4 * 0.2)


@pytest.mark.parametrize(
    ("scheme", "words"), [({"investment_grant": 40, "plants": ["plant"]}, "write 0.4"), ({}, "plants")]
)
def test_faults_of_a_grant(problems, scheme, words):
    (problem,) = problems(**heat_network(schemes={"bew": scheme}))
    assert words in problem


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        ({"plants": ["house"], "investment_grant": 0.4}, "'house' has no investment"),
        (
            {"plants": ["plant"], "feed_in_bonus": 0.1, "levy_allowance": {"energy": 1, "up_to": 1}},
            "without an own_use_levy",
        ),
    ],
)
def test_a_rule_without_effect_is_pointed_out(scheme, words):
    (warning,) = study_of(**site(chp(50), [0, 0], [0, 0], "germany-2025", schemes={"own": scheme})).warnings
    assert words in warning


def test_an_extraction_chp_takes_plain_rates_only(operate, problems):
    # Without a use for heat, 100 kW come with 100 of steam, which give 15 more.
    plant = chp(100, type="extraction_chp", maintenance=0)
    sections = site(plant, [0, 0], [0, 0], "germany-2025", schemes={"own": {"plants": ["plant"], "feed_in_bonus": 0.1}})
    assert operate(**sections).kpis["cost"] == approx(-115 * 876)
    (problem,) = problems(**site(plant, [0, 0], [0, 0], "germany-2025", schemes={"kwkg": {"plants": ["plant"]}}))
    assert "with plain rates" in problem
