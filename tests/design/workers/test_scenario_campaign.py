import shutil

import numpy as np
import pytest

from exerfront.design import evaluate, open_campaign, run, stress
from exerfront.design.workers.scenario_reduction import days_to_screen
from exerfront.study import InputError, load_study

# Only in `frost` is the heat pump weak on day 10. That takes 20 kW, and no typical day shows it.
SCENARIOS = """
scenarios:
  frost: {components.heat_pump.availability: ready}
  cold: {series.load: +10%}
  cheap: {components.grid.price: -30%}
  dear: {components.grid.price: +50%}
  crisis: {components.grid.price: +200%}
uncertainty: {scenarios: {base: 4, frost: 1, cold: 2, cheap: 1, dear: 1, crisis: 1}, tail: 0.15}
objectives: [cost, cost_cvar]
"""
SETTINGS = {"evaluations": 32, "verify": 2, "optima": 2}


@pytest.fixture(scope="module")
def file(month_file, tmp_path_factory):
    file = tmp_path_factory.mktemp("uncertain") / "study.yaml"
    file.write_text(month_file.read_text().replace(" availability: ready,", "") + SCENARIOS)
    return file


@pytest.fixture(scope="module")
def campaign(file):
    return run(file, file.parent / "campaign", workers=0, **SETTINGS)


def test_the_scenarios_that_are_not_screened_follow_from_those_that_are(file):
    study = load_study(file)
    days = days_to_screen(study, study.spec.search, {})
    assert {"cold", "crisis"} < {list(study.scenarios)[at] for at in days.screened}
    costs = evaluate(study, {"heat_pump": 22, "pv": 12, "battery": 10}).outcomes["cost"].to_numpy()
    assert np.array(days.estimators["cost"]) @ [*costs[days.screened], 1] == pytest.approx(costs, rel=0.01)


def test_the_front_holds_in_a_scenario_that_screening_left_out(campaign):
    assert campaign.front["size.heat_pump"].min() >= 20
    assert campaign.designs["failure"].str.startswith("In the scenario 'frost'").any()


def test_the_archive_alone_gives_each_scenario_s_outcome_again(campaign):
    opened, number = open_campaign(campaign.folder), campaign.front.index[0]
    result = opened.result(number)
    assert opened.front.loc[number, list(result.kpis.index)].to_dict() == pytest.approx(result.kpis.to_dict())
    assert opened.scenarios.loc[number, "cost"].to_dict() == pytest.approx(result.outcomes["cost"].to_dict())
    assert stress(opened, optima=False).summary["cvar"].to_list() == pytest.approx(opened.front["cost_cvar"].to_list())


def test_a_campaign_goes_on_only_with_the_same_scenarios(campaign, file, tmp_path):
    folder = shutil.copytree(campaign.folder, tmp_path / "copy")
    assert run(file, folder, workers=0, **SETTINGS | {"evaluations": 36}).info["evaluations"] == 36
    (tmp_path / "study.yaml").write_text(file.read_text().replace("+10%", "+11%"))
    with pytest.raises(InputError, match=r"in the scenario cold: series\.load: differs"):
        run(tmp_path / "study.yaml", folder, workers=0, **SETTINGS)


def test_what_only_reports_read_changes_in_every_scenario(campaign, file, tmp_path):
    folder = shutil.copytree(campaign.folder, tmp_path / "copy")
    study = load_study(file, overrides={"economics.allocation": "energy", "components.pv.label": "Roof"})
    assert campaign.study.spec.economics.allocation != "energy"
    run(study, folder, workers=0, **SETTINGS)
    specs = [case.study.spec for case in open_campaign(folder).study.cases]
    assert {(spec.economics.allocation, spec.components["pv"].label) for spec in specs} == {("energy", "Roof")}


def test_a_limit_binds_the_scenarios_together(file, tmp_path):
    study = load_study(file, overrides={"limits.co2": {"max": 3.5}, "search.typical_days": 0, "search.population": 8})
    campaign = run(study, tmp_path, workers=0, evaluations=8, optima=1, polish=False)
    cheapest = campaign.scenarios.loc[campaign.front.index[0], "co2"]
    assert campaign.front["co2"].max() <= 3.5 < cheapest.max()
