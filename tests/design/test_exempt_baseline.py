"""A baseline under a scenario of its own. All figures are by hand, for 10 kW of heat over 20 years without interest.

Today's boiler burns 87,600 kWh at 0.02, for 1,752 a year. Under a quota of 50 %, 5 kW of heat pump cost 1,000 a year
and their power 1,314, beside 876 of gas: 3,190. So the net present value is 20 * (1,752 - 3,190) = -28,760.
"""

import pytest

from exerfront.design import appraise, compare, evaluate, open_campaign, optimise, replay_campaign, run, sweep
from exerfront.report.sections.outline import Report
from exerfront.study import InputError, load_study
from exerfront.study.uncertainty.mean_value import mean_value_study
from support import skip_for_want_of_pygmo

STUDY = """
format: 1
time: {start: 2020-01-01, steps: 4, step: 6h}
buses: {power: {carrier: electricity}, gas: {carrier: gas}, heat: {carrier: heat, exergy: 0.2}}
components:
  houses: {type: demand, bus: heat, profile: 10}
  grid: {type: import, bus: power, price: 0.12}
  mains: {type: import, bus: gas, price: 0.02, co2: 0.2}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 1}, existing: 10}
  pump: {type: converter, inputs: {power: 1}, outputs: {heat: 4}, size: {max: 12}, investment: 4000}
regulation: {renewable_heat: 0.5}
objectives: [cost, co2]
search: {evaluations: 8, population: 8, optima: 2, verify: 2}
designs: {today: {}, green: {sizes: {pump: 10}}}
baseline: today
baseline_scenario: exempt
scenarios:
  exempt: {regulation: null, components.pump: null, components.grid: null, buses.power: null}
  dear: {components.mains.price: +100%}
"""
PATHWAY = {"pathway": {"periods": [2020, 2030]}, "designs.green": None}


def add_to_exemption(folder, change):
    (folder / "study.yaml").write_text(STUDY.replace("regulation: null", f"regulation: null, {change}"))


@pytest.fixture
def load(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY)
    return lambda overrides=None, scenario=None: load_study(tmp_path, scenario=scenario, overrides=overrides)


def test_there_is_a_net_present_value_against_a_system_that_breaks_the_quota(load):
    assert appraise(evaluate(load(), {"pump": 5})).npv == pytest.approx(-28_760)
    assert optimise(load(), "npv", gap=1e-6).sizes["pump"] == pytest.approx(5)
    with pytest.raises(InputError, match="name a scenario without that rule as baseline_scenario"):
        optimise(load({"baseline_scenario": None}), "npv")


def test_other_changes_hold_for_the_baseline_too_but_do_not_undo_its_exemption(load):
    study = load({"regulation.renewable_heat": 1}, "dear")
    assert appraise(evaluate(study, {"pump": 10})).npv == pytest.approx(20 * (3504 - 4628))


def test_each_scenario_and_period_has_its_own_baseline(load):
    study = load(PATHWAY | {"uncertainty": {"scenarios": {"base": 1, "dear": 1}}})
    result = evaluate(study, {"pump@2020": 5})
    # With dear gas the heat pump's 5 kW run in full as before: 3,504 - (2,314 + 1,752).
    assert appraise(result.scenarios["dear"]).npv == pytest.approx(20 * -562)
    assert appraise(result).npv == pytest.approx(10 * (-1438 - 562))
    assert appraise(evaluate(mean_value_study(study), {"pump@2020": 5})).npv == pytest.approx(-20_000)


def test_a_comparison_and_a_sweep_exempt_it_too_and_take_its_scenario_for_no_future(load, tmp_path):
    sides = compare(load(), designs=["today", "green"], workers=1).results
    assert [side.kpis["cost"] for side in sides.values()] == pytest.approx([1752, 2000 + 1314 + 876])
    table = sweep(tmp_path, design="today", workers=1)
    assert (table["scenario"].to_list(), table["cost"].to_list()) == (["dear"], [pytest.approx(3504)])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"baseline_scenario": "exmpt"}, "Did you mean 'exempt'"),
        ({"baseline": None}, "baseline_scenario: there is no baseline"),
    ],
)
def test_a_faulty_name_is_refused(load, overrides, message):
    with pytest.raises(InputError, match=message):
        load(overrides)


def test_a_scenario_on_other_terms_is_refused(tmp_path):
    add_to_exemption(tmp_path, "economics.years: 10")
    with pytest.raises(InputError, match="changes the years or the interest"):
        load_study(tmp_path)


def test_a_campaign_keeps_the_baselines_study(load, tmp_path):
    overrides = PATHWAY | {"uncertainty": {"scenarios": {"base": 1, "dear": 0.000001}}}
    skip_for_want_of_pygmo()
    folder = tmp_path / "campaign"
    run(load(overrides), folder, workers=0)
    for _ in ("operated", "read"):
        assert open_campaign(folder).baseline_result().kpis["cost"] == pytest.approx(1752, rel=1e-5)
    replays = replay_campaign(folder, load(overrides), controls=["forecast"], workers=1)
    assert replays.replays["forecast"][0].kpis["cost"] == pytest.approx(1752, rel=1e-5)
    report = Report(folder)
    assert all(section.blocks is not None for section in report.sections + report.sections_of(report.choices.baseline))

    # Neither its scenario nor the financing is part of the search.
    add_to_exemption(tmp_path, "components.mains.price: 0.03")
    resumed = run(load(overrides | {"financing.income_tax": 0.3}), folder, workers=0)
    assert resumed.baseline_result().kpis["cost"] == pytest.approx(2628)
    assert resumed.study.cases[-1].study.spec.financing.income_tax == 0.3


def test_a_campaign_for_the_net_present_value_refuses_another_baseline(load, tmp_path):
    skip_for_want_of_pygmo()
    aims = {"objectives": ["npv", "co2"]}
    campaign = run(load(aims), tmp_path / "campaign", workers=0)
    assert campaign.front["npv"].to_numpy() == pytest.approx(20 * (1752 - campaign.front["cost"].to_numpy()))
    assert campaign.baseline_result().kpis["npv"] == pytest.approx(0, abs=1e-6)
    add_to_exemption(tmp_path, "components.mains.price: 1")
    with pytest.raises(InputError, match=r"for the baseline: components\.mains\.price"):
        run(load(aims), tmp_path / "campaign", workers=0)
