"""Payments as the statutes have them: their bounds, their years, and where they do not apply. Worked by hand."""

import pytest
from pytest import approx

from exerfront.cli.rule_tables import print_outages, print_payments
from exerfront.design import evaluate
from exerfront.kpis import Finance, payments_by_year
from exerfront.kpis.cash_flow import present_value
from exerfront.kpis.schemes.scheme_payments import scheme_warnings
from support import study_of

GROSS = 3.6 / 3.2508
SALE = {"type": "export", "bus": "power", "price": 0.01}
HOURS_FROM_2025 = [3500, 3300, 3100, 2900, 2700, 2500, 2500, 2500, 2500, 2500, 2000]


def site(regulation, sections=(), **parts):
    buses = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}}
    components = {"grid": {"type": "import", "bus": "power"}, "gas_grid": {"type": "import", "bus": "gas"}, **parts}
    sections = dict(sections)
    return study_of(buses=buses | sections.pop("buses", {}), components=components, regulation=regulation, **sections)


def chp(size, name="engine", load=1.0, **keys):
    """Held at this load by its heat. It burns 2.5 kWh for each of electricity."""
    plant = {"type": "chp", "size": size, "electric_efficiency": 0.4, "thermal_efficiency": 0.4, "investment": 0}
    demand = {"type": "demand", "bus": "heat", "profile": size * load}
    return {name: plant | {"min_load": 0, **keys}, f"{name}_heat": demand}


def lights(power, bus="power"):
    return {"type": "demand", "bus": bus, "profile": power}


def pv(size, **keys):
    return {"type": "pv", "size": size, "profile": 1, "investment": 0, "curtailable": False, **keys}


def paid(study, scheme, kind="support", sizes=None):
    table = payments_by_year(evaluate(study, sizes, gap=0)).to_dict()
    return {year: amount for year, amount in table.get((scheme, kind), {}).items() if amount}


def warnings_of(study):
    return " ".join(study.warnings)


PRESET = {"preset": "germany-2025", "renewable_heat": None}
RISING = {"economics": {"interest": 0.06, "price_change": {"proceeds": 0.02}}}


@pytest.mark.parametrize("sections", [{}, RISING])
def test_the_chp_bonus_is_paid_for_the_first_30000_hours_at_each_year_s_cap(sections):
    study = site(PRESET, sections, sale=SALE, **chp(50))
    assert paid(study, "kwkg") == approx({2025 + n: 8 * hours for n, hours in enumerate(HOURS_FROM_2025)})


def test_the_cost_and_the_cash_flow_hold_the_bonus_in_its_years():
    study = site(PRESET | {"schemes": {"kwkg": {"fuel_refund": None}}}, RISING, sale=SALE | {"price": 1e-9}, **chp(50))
    finance = Finance(evaluate(study, gap=0))
    worth = sum(8 * hours / 1.06 ** (n + 1) for n, hours in enumerate(HOURS_FROM_2025))
    assert finance.result.kpis["cost"] == approx(-worth * 0.06 / (1 - 1.06**-20))
    assert finance.cash_flow["proceeds"].tolist() == approx([0, *(8 * h for h in HOURS_FROM_2025), *[0] * 9], abs=0.01)
    assert present_value(finance.cash_flow["total"], 0.06) == approx(worth)


def test_a_plant_that_runs_little_is_paid_until_its_life_ends():
    study = site(PRESET, RISING, sale=SALE, **chp(50, load=1000 / 8760))
    assert paid(study, "kwkg") == approx(dict.fromkeys(range(2025, 2040), 8000))


def test_a_vintage_counts_its_hours_from_its_own_year():
    scheme = {"plants": ["chp"], "feed_in_bonus": 0.1, "funded_hours": 10_000, "funded_hours_per_year": 3000}
    parts = chp(10, build={"from": 2030}) | {"spare": {"type": "import", "bus": "heat", "price": 1}, "sale": SALE}
    parts["engine"]["size"] = {"max": 10}
    study = site({"schemes": {"aid": scheme}}, {"pathway": {"periods": [2026, 2030, 2032]}}, **parts)
    assert paid(study, "aid", sizes={"engine@2030": 10}) == approx({2030: 3000, 2031: 3000, 2032: 3000, 2033: 1000})


@pytest.mark.parametrize(("year", "total"), [(2026, 240_000), (2027, 0)])
def test_the_chp_act_ends_with_2026(year, total):
    study = site({"preset": "germany-2026", "year": year}, sale=SALE, **chp(50))
    assert sum(paid(study, "kwkg").values()) == approx(total)
    assert ("built after 2026" in warnings_of(study)) == (total == 0)


def test_own_use_is_paid_without_an_export():
    study = site(PRESET, house=lights(50), **chp(50))
    assert sum(paid(study, "kwkg").values()) == approx(30_000 * 50 * 0.08)
    assert "spot_price" in warnings_of(study)


@pytest.mark.parametrize(
    ("parts", "power", "bonus"),
    [
        (chp(200, count=4), 200, 0.06),
        (chp(50, count=2), 50, 0.16),
        (chp(50) | chp(50, "second"), 100, 0.07),
        (chp(600, count=2), 600, 0),
    ],
    ids=range(4),
)
def test_units_on_one_site_are_one_plant(parts, power, bonus):
    assert sum(paid(site(PRESET, sale=SALE, **parts), "kwkg").values()) == approx(30_000 * power * bonus)


def test_equal_buildings_are_sites_of_their_own():
    exchange = {"power": {}, "gas": {}}
    places = {"street": {"count": 4, "exchange": exchange, "components": chp(50)}}
    assert sum(paid(site(PRESET, {"places": places}, sale=SALE), "kwkg").values()) == approx(30_000 * 200 * 0.16)


@pytest.mark.parametrize("preset", ["germany-2021", "germany-2025", "germany-2026"])
@pytest.mark.parametrize(("size", "count", "tax"), [(2000, 1, 0), (2001, 1, 0.0205), (3000, 2, 0.0205)])
def test_own_use_above_2_mw_is_taxed(preset, size, count, tax):
    study = site(PRESET | {"preset": preset}, sale=SALE, house=lights(1000), **chp(size, count=count))
    assert sum(paid(study, "chp_taxes", "levy").values()) == approx(-20 * 8760 * 1000 * tax)


@pytest.mark.parametrize(("dumped", "others"), [(30, {}), (20, {"roof": pv(10)})])
def test_dumped_electricity_earns_no_bonus(dumped, others):
    dump = {"type": "export", "bus": "power", "exergy": 0}
    rules = {"schemes": {"own": {"plants": ["engine"], "own_use_bonus": 0.1}}}
    study = site(rules, house=lights(50 - dumped), dump=dump, **chp(50), **others)
    assert evaluate(study, gap=0).kpis["cost"] == approx(-876 * (50 - dumped))


@pytest.mark.parametrize(
    ("line", "fed_in"),
    [(None, 0), ({"from": "power", "to": "school"}, 0), ({"max_power": 2}, 2), ({"size": 0}, 0), ({}, 10)],
)
def test_feed_in_needs_a_line_to_the_export(line, fed_in):
    parts = {
        "roof": pv(10, bus="school", curtailable=True),
        "classes": lights(4, "school"),
        "sale": SALE | {"price": 0},
    }
    parts["wind"] = {"type": "renewable", "bus": "power", "size": 10, "profile": 1}
    if line is not None:
        parts["line"] = {"type": "link", "from": "school", "to": "power", **line}
    rules = {"schemes": {"bonus": {"plants": ["roof"], "feed_in_bonus": 0.1}}}
    study = site(rules, {"buses": {"school": {"carrier": "electricity"}}}, **parts)
    assert evaluate(study, gap=0).kpis["cost"] == approx(-876 * fed_in)
    assert ("no line" in warnings_of(study)) == (fed_in == 0)


@pytest.mark.parametrize(
    ("preset", "keys", "price"),
    [
        ("germany-2025", {}, 0.04 + 0.0055 + 0.0558 * 0.0036 * 55),
        ("germany-2025", {"co2": 0}, 0.04 + 0.0055),
        ("germany-2025", {"renewable_share": 0.5}, 0.04 + 0.0055 + 0.0558 * 0.0036 * 55 / 2),
        ("germany-2025", {"price_basis": "gross", "co2": 0.2}, GROSS * (0.04 + 0.0055) + 0.2 * 0.055),
        ("germany-2025", {"price_basis": 1.1, "co2": 0}, 1.1 * (0.04 + 0.0055)),
        ("germany-2026", {}, 0.04 + GROSS * 0.0055 + 0.0558 * 0.0036 * 65),
        ("germany-2026", {"price_basis": "gross", "co2": 0}, GROSS * (0.04 + 0.0055)),
    ],
)
def test_what_gas_costs(preset, keys, price):
    gas = {"type": "import", "bus": "gas", "price": 0.04, **keys}
    study = site({"preset": preset, "levied": ["gas_grid"]}, gas_grid=gas, stove=lights(100, "gas"))
    assert evaluate(study).kpis["cost"] == approx(876_000 * price)


@pytest.mark.parametrize("status", [[], ["manufacturing"]])
def test_a_chp_unit_gets_back_the_gas_tax_that_it_paid(status):
    study = site({"preset": "germany-2026", "levied": ["gas_grid"], "status": status}, sale=SALE, **chp(50))
    kept = paid(study, "gas_tax", "levy")[2026] + paid(study, "gas_tax_refund", "refund")[2026]
    assert kept == approx(-250 if status else 0, abs=1e-6)


@pytest.mark.parametrize("kw", [1, 1000])
@pytest.mark.parametrize(
    ("status", "cost"),
    [
        ([], 8.76e6 * (0.0205 + 0.01387 + 0.01559)),
        (["manufacturing"], 8.76e6 * (0.0205 + 0.01387 + 0.01559) - (8.76e6 * 0.02 - 250)),
        (["above_1_gwh"], 8.76e6 * (0.0205 + 0.01387) + 1e6 * 0.01559 + 7.76e6 * 0.0005),
        (["electricity_intensive"], 8.76e6 * 0.0205 + 1e6 * (0.01387 + 0.01559) + 7.76e6 * (0.15 * 0.01387 + 0.00025)),
        (["heat_pump_meter"], 8.76e6 * (0.0205 + 0.01559)),
    ],
)
def test_the_reliefs_on_electricity(status, cost, kw):
    units = {"units": {"power": "kW" if kw == 1 else "MW"}}
    study = site({"preset": "germany-2026", "levied": ["grid"], "status": status}, units, works=lights(1000 / kw))
    assert evaluate(study).kpis["cost"] == approx(cost)


def bew(plant, price=0.3, kw=1, sections=(), **parts):
    rules = {"preset": "germany-2026", "schemes": {"bew": {"plants": ["plant"]}}}
    grid = {"type": "import", "bus": "power", "price": price * kw}
    sections = {"units": {"power": "kW" if kw == 1 else "MW"}, **dict(sections)}
    return site(rules, sections, town=lights(100 / kw, "heat"), plant=plant, grid=grid, **parts)


@pytest.mark.parametrize("kw", [1, 1000])
@pytest.mark.parametrize(("cop", "price"), [(2.5, 0.3), (4, 0.3), (4, 0.1), (2.4, 0.3)])
def test_the_operating_aid_for_heat_pumps(cop, price, kw):
    study = bew({"type": "heat_pump", "size": 100 / kw, "cop": cop, "investment": 1000 * kw}, price, kw)
    rate = (5.5 - 0.75 * (6.8 - 17 / cop)) * cop / (cop - 1) / 100
    aid = min(rate * 876_000 * (1 - 1 / cop), 0.9 * price * 876_000 / cop)
    assert paid(study, "bew") == approx(dict.fromkeys(range(2026, 2036), aid) if cop >= 2.5 else {})
    assert paid(study, "bew", "grant") == approx({2026: 40_000})
    assert ("seasonal COP" in warnings_of(study)) == (cop < 2.5)


def test_solar_heat_is_aided_as_far_as_it_is_used():
    field = {"type": "collector_field", "size": 900, "profile": 1, "investment": 0}
    study = bew(field, cooler={"type": "export", "bus": "heat"})
    assert paid(study, "bew") == approx(dict.fromkeys(range(2026, 2036), 8760))


@pytest.mark.parametrize(("investment", "gap"), [(500, 50_000), (10_000, 1_000_000)])
def test_aid_beyond_the_funding_gap_is_pointed_out(investment, gap):
    field = {"type": "collector_field", "size": {"max": 100}, "profile": 1, "investment": investment, "maintenance": 0}
    study = bew(field, spare={"type": "import", "bus": "heat"})
    finance = Finance(evaluate(study, {"plant": 100}), evaluate(study))
    assert finance.funding_gaps == approx({"bew": gap})
    assert bool(scheme_warnings(finance.result, finance.npv)) == (0.4 * gap + 87_600 > gap)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"schemes": {"a": {"plants": ["stove"], "own_use_bonus": 0.1}}}, "'stove' makes no electricity"),
        ({"schemes": {"a": {"plants": ["wind_turbine"], "own_use_bonus": 0.1}}}, "has none of these"),
        ({"schemes": {"a": {"plants": ["roof"], "fuel_refund": 0.1}}}, "makes no electricity from fuel"),
        ({"schemes": {"a": {"plants": ["roof"], "heat_bonus": 0.1}}}, "makes no heat"),
        ({"schemes": {"a": {"plants": ["roof"], "own_use_levy": 0.1, "years": 5}}}, "years: has no effect"),
        ({"levies": {"gas": {"tax": 0.01}}}, "levied names no import"),
        ({"carbon_price": {"gas": 50}, "levied": ["gas_grid"]}, "states no co2"),
        ("germany-2025", "no rate for a plant of the size of 'roof'"),
    ],
)
def test_a_rule_that_cannot_apply_is_pointed_out(rules, words):
    stove = {"type": "gas_boiler", "size": 100}
    (warning,) = site(rules, sale=SALE, roof=pv(1001), stove=stove).warnings
    assert words in warning


def test_taxes_alone_need_no_choice_among_exports():
    study = site(PRESET | {"schemes": {"kwkg": None}}, sale=SALE, neighbour=SALE, **chp(3000))
    assert "takes 'sale' as the public grid" in warnings_of(study)


def test_the_terminal_shows_payments_and_outages(capsys):
    heat = {"carrier": "heat", "exergy": 0.2, "backup": True}
    spare = {"type": "import", "bus": "heat", "price": 1, "max_power": 70}
    result = evaluate(site(PRESET, {"buses": {"heat": heat}}, sale=SALE, spare=spare, **chp(50)))
    print_payments(Finance(result))
    print_outages(result, details=False)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "2030 to 2034 20,000 4,840" in lines
    assert "engine 1 50 70 50 20 0 2021-01-01 00:00" in lines


def test_a_heat_pump_is_aided_for_bought_electricity_only():
    # Of its 25 kW, 20 come from the roof.
    study = bew({"type": "heat_pump", "size": 100, "cop": 4}, price=0.1, roof=pv(20))
    assert paid(study, "bew")[2026] == approx(0.9 * 0.1 * 5 * 8760)
