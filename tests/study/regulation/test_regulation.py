"""Each rule, worked by hand. Steps are hours, and the plants cost nothing, so cost is what the rules and flows make."""

import pytest
from pytest import approx

from exerfront.dispatch.model.operation import InfeasibleError
from exerfront.study import load_study

FREE = {"investment": 0}


def site(load, spot, regulation, kw=1, **plants):
    return {
        "steps": len(load),
        "units": {"power": "kW" if kw == 1 else "MW"},
        "series": {"load": [power / kw for power in load], "spot": [price * kw for price in spot]},
        "buses": {
            "power": {"carrier": "electricity"},
            "heat": {"carrier": "heat", "exergy": 0.2},
            "gas": {"carrier": "gas"},
        },
        "components": {
            "house": {"type": "demand", "bus": "power", "profile": "load"},
            "grid": {"type": "import", "bus": "power", "price": 0.3 * kw},
            "sale": {"type": "export", "bus": "power", "price": "spot"},
            "gas_grid": {"type": "import", "bus": "gas"},
            **plants,
        },
        "regulation": regulation,
    }


def pv(size, profile=1):
    return {"type": "pv", "size": size, "profile": profile, "curtailable": False, **FREE}


def chp(size, load=1.0):
    """A CHP that the heat demand holds at this load, and which burns 2.5 kWh for each of electricity."""
    plant = {"type": "chp", "size": size, "electric_efficiency": 0.4, "thermal_efficiency": 0.4, **FREE}
    return {"engine": plant, "radiators": {"type": "demand", "bus": "heat", "profile": size * load}}


def hourly(result):
    return result.kpis["cost"] / 8760


@pytest.mark.parametrize("kw", [1, 1000])
@pytest.mark.parametrize(
    ("size", "cost"),
    [
        (20, -(20 - 5) * (10 * 0.0816 + 10 * 0.0793) / 20),  # the tariff, and no levy
        (50, 5 * 0.026 - 45 * (10 * 0.0816 + 30 * 0.0793 + 10 * 0.0622) / 50),  # the tariff, and the levy
        (200, 5 * 0.026 - 195 * (10 * 0.0856 + 30 * 0.0833 + 160 * 0.0662) / 200),  # spot price and premium
    ],
)
def test_eeg_by_size(operate, size, cost, kw):
    assert hourly(operate(**site([5], [0.04], "germany-2021", kw, roof=pv(size / kw)))) == approx(cost)


def test_the_market_premium_rests_on_the_plants_market_value(operate):
    # Market value (1 * 0.02 + 0.5 * 0.08) / 1.5 = 0.04. So 10 kW * (0.02 + 0.03) and 5 kW * (0.08 + 0.03).
    rules = {"schemes": {"premium": {"plants": ["roof"], "reference_value": 0.07}}}
    sections = site([0, 0], [0.02, 0.08], rules, roof=pv(10, "sun"))
    sections["series"]["sun"] = [1, 0.5]
    assert hourly(operate(**sections)) == approx(-(0.5 + 0.55) / 2)


def test_the_market_premium_is_never_negative(operate):
    assert hourly(operate(**site([0], [0.2], "germany-2021", roof=pv(200)))) == approx(-200 * 0.2)


def test_a_tariff_below_the_spot_price_cannot_be_dodged(operate):
    rules = {"schemes": {"tariff": {"plants": ["roof"], "feed_in_tariff": 0.05}}}
    assert hourly(operate(**site([4], [0.2], rules, roof=pv(10)))) == approx(-6 * 0.05)


def test_support_that_ends_early_is_levelised(operate):
    rules = {"schemes": {"bonus": {"plants": ["pv"], "feed_in_bonus": 0.1, "years": 10}}}
    result = operate(economics={"years": 20, "interest": 0.05}, **site([0], [0], rules, roof=pv(1)))
    assert hourly(result) == approx(-0.1 * 7.721735 / 12.462210)


@pytest.mark.parametrize("kw", [1, 1000])
@pytest.mark.parametrize(
    ("size", "own", "bonus"),
    [(50, 0, 0.16), (50, 1, 0.08), (100, 0, 0.07), (100, 1, 0.035), (250, 0, (4 + 3 + 7.5) / 250), (250, 1, 0)],
)
def test_kwkg_by_size_for_the_funded_hours(operate, size, own, bonus, kw):
    # 30,000 hours in 20 years are 1500 a year. The levy and the refund of 0.55 ct on 2.5 kWh of gas hold all year.
    result = operate(**site([size * own], [0.04], "germany-2021", kw, **chp(size / kw)))
    per_kwh = (0.026 if own else -0.04) - 2.5 * 0.0055
    assert result.kpis["cost"] == approx(size * (8760 * per_kwh - 1500 * bonus))


def test_the_yearly_cap_on_funded_hours(operate):
    rules = {"schemes": {"bonus": {"plants": ["chp"], "feed_in_bonus": 0.1, "funded_hours_per_year": 5000}}}
    assert operate(**site([0], [0], rules, **chp(10))).kpis["cost"] == approx(-10 * 5000 * 0.1)


@pytest.mark.parametrize(("size", "paid_steps"), [(50, 3), (60, 1)])
def test_no_bonus_at_prices_of_zero_or_less(operate, size, paid_steps):
    rules = {"schemes": {"bonus": {"plants": ["chp"], "feed_in_bonus": 0.1, "positive_prices_above": 50}}}
    result = operate(**site([0, 0, 0], [0.01, 0, -0.01], rules, **chp(size)))
    assert hourly(result) == approx(-size * 0.1 * paid_steps / 3)


@pytest.mark.parametrize(
    ("priority", "cost"),
    [
        ([], -(10 * 0.1 + 5 * 0.02)),
        (["engine"], -(10 * 0.1 + 5 * 0.02)),
        (["pv", "engine"], -(10 * 0.02 + 5 * 0.1)),
        ([["pv", "engine"]], -(10 * 0.1 + 5 * 0.02)),
    ],
)
def test_feed_in_priority(operate, priority, cost):
    schemes = {"high": {"plants": ["engine"], "feed_in_bonus": 0.1}, "low": {"plants": ["roof"], "feed_in_bonus": 0.02}}
    result = operate(**site([5], [0], {"schemes": schemes, "priority": priority}, roof=pv(10), **chp(10)))
    assert hourly(result) == approx(cost)


def test_without_an_export_everything_is_own_use(operate):
    sections = site([60], [0], "germany-2021", roof=pv(50))
    del sections["components"]["sale"]
    assert hourly(operate(**sections)) == approx(10 * 0.3 + 50 * 0.026)


@pytest.mark.parametrize("kw", [1, 1000])
def test_levies_and_the_carbon_price(operate, kw):
    rules = {"preset": "germany-2021", "levied": ["grid", "gas_grid"], "levies": {"electricity": {"eeg": None}}}
    sections = site([10], [0], rules, kw, stove={"type": "demand", "bus": "gas", "profile": 100 / kw})
    sections["components"]["gas_grid"]["co2"] = 0.2
    assert hourly(operate(**sections)) == approx(10 * (0.3 + 0.0964 - 0.065) + 100 * (0.0055 + 0.2 * 0.025))


def heating(rules, solar):
    plants = {
        "radiators": {"type": "demand", "bus": "heat", "profile": 100},
        "boiler": {"type": "gas_boiler", "size": 100, **FREE},
        "plates": {"type": "flat_plate_collector", "size": solar, "profile": 1, **FREE},
        "stove": {"type": "pellet_boiler", "size": 40, "fuel": "gas", "variable_cost": 1, **FREE},
    }
    return site([0], [0], rules, **plants)


def test_geg_options_combine(operate):
    # 6 % of solar heat do 40 % of the duty. The rest takes 60 % of biomass's 50 %.
    assert hourly(operate(**heating("germany-2021", solar=6))) == approx(30)
    with pytest.raises(InfeasibleError, match="renewable_heat"):
        operate(**heating("germany-2021", solar=2))


def test_a_plain_renewable_share(operate):
    assert hourly(operate(**heating({"renewable_heat": 0.3}, solar=6))) == approx(24)


def test_lifted_heat_counts_once(operate):
    # The pump gives 30 kW of new heat, whatever it lifts: enough for a share of 30 % and no more.
    def sections(share):
        plants = {
            "radiators": {"type": "demand", "bus": "heat", "profile": 100},
            "boiler": {"type": "gas_boiler", "size": 100, **FREE},
            "pump": {"type": "heat_pump", "size": 30, **FREE},
        }
        given = site([0], [0], {"renewable_heat": share}, **plants)
        given["buses"]["heat"] = {"carrier": "heat", "temperature": 55, "return_temperature": 25, "levels": [50]}
        return given | {"weather": {"temperature": 8}, "ambient_temperature": 0}

    operate(**sections(0.299))
    with pytest.raises(InfeasibleError):
        operate(**sections(0.301))


def test_a_preset_can_be_ones_own_file(tmp_path):
    (tmp_path / "rules.yaml").write_text("units: {power: MW}\nlevies: {electricity: {tax: 20}}\n")
    (tmp_path / "study.yaml").write_text(
        "format: 1\ntime: {start: 2021-01-01, steps: 1}\nbuses: {power: {carrier: electricity}}\n"
        "components: {grid: {type: import, bus: power, price: 0.1}}\nregulation: {preset: rules.yaml, levied: [grid]}\n"
    )
    assert load_study(tmp_path).spec.components["grid"].price.sum == approx([0.1, 0.02])


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("germany2021", "Did you mean 'germany-2021'"),
        ({"levied": ["gird"]}, "Did you mean 'grid'"),
        ({"levied": ["grid"]}, "no levies on electricity"),
        ({"priority": ["rooof"]}, "Did you mean 'roof'"),
        ({"schemes": {"a": {"plants": ["roof"]}}, "feed_in": "grid"}, "no export of electricity 'grid'"),
        ({"renewable_heat": 65}, "renewable_heat"),
        ([1, 2], "regulation"),
    ],
)
def test_faults(problems, rules, words):
    assert words in "\n".join(problems(**site([0], [0], rules, roof=pv(1))))
