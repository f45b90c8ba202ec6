import numpy as np
import pandas as pd
import pytest

from exerfront.study import InputError, load_study
from exerfront.study.uncertainty.mean_value import mean_value_study
from exerfront.study.uncertainty.measures import over_scenarios

STUDY = """\
format: 1
time: {start: 2021-01-01, steps: 2}
series:
  load: {file: years.csv, column: load, year: 2017}
  spot: {file: years.csv, column: spot}
buses: {power: {carrier: electricity}}
components:
  house: {type: demand, bus: power, profile: load}
  grid: {type: import, bus: power, price: spot, co2: 0.2}
  pv: {type: renewable, bus: power, profile: 0.1, size: {max: 5}}
scenarios:
  dirty: {components.grid.co2: 0.6}
  crisis: {year: 2018, series.spot.year: 2020}
  no_pv: {components.pv: null}
uncertainty: {scenarios: {base: 5, dirty: 3, crisis: 2}, tail: 0.25}
objectives: [cost, cost_cvar]
"""


@pytest.fixture
def file(tmp_path):
    """In 2017, the load is 17 and the price 0.17, and so on."""
    days = pd.date_range("2017", "2021-12-31")
    pd.DataFrame({"load": days.year - 2000, "spot": (days.year - 2000) / 100}, days).to_csv(tmp_path / "years.csv")
    (tmp_path / "study.yaml").write_text(STUDY)
    return tmp_path / "study.yaml"


def first_steps(study):
    return {name: (member.arrays["load"][0], member.arrays["spot"][0]) for name, member in study.scenarios.items()}


def test_weights_are_scaled_and_each_scenario_is_a_plain_study(file):
    study = load_study(file)
    assert study.weights == {"base": 0.5, "dirty": 0.3, "crisis": 0.2}
    assert first_steps(study) == {"base": (17, 0.21), "dirty": (17, 0.21), "crisis": (18, 0.2)}
    assert list(study.kpis)[5:] == ["cost_worst", "cexc_worst", "co2_worst", "cost_cvar", "cexc_cvar", "co2_cvar"]
    assert study.scenarios["dirty"].spec.uncertainty is None


@pytest.mark.parametrize("years", ["2018-2020", [2018, 2019, 2020]])
def test_whole_years_take_one_line_and_keep_their_series_together(file, years):
    study = load_study(file, overrides={"uncertainty": {"years": years, "scenarios": {"2020": 2}}})
    assert first_steps(study) == {"2018": (18, 0.18), "2019": (19, 0.19), "2020": (20, 0.2)}
    assert list(study.weights.values()) == [0.25, 0.25, 0.5]


def test_one_of_the_scenarios_is_read_alone_and_says_so(file):
    study = load_study(file, scenario="crisis", overrides={"limits": {"co2": {"max": 9}, "co2_worst": {"max": 7}}})
    assert (study.scenarios, study.spec.objectives, study.spec.limits["co2"].max) == ({}, ["cost", "cexc"], 7)
    assert "is left out" in study.warnings[0]


def test_any_other_scenario_and_overrides_apply_in_all(file):
    study = load_study(file, scenario="no_pv", overrides={"components.grid.co2": "+50%"})
    assert [member.spec.components["grid"].co2 for member in study.scenarios.values()] == pytest.approx([0.3, 0.9, 0.3])
    assert not any(member.plants for member in study.scenarios.values())
    assert "replaced by a value for all" in load_study(file, overrides={"components.grid.co2": 1}).warnings[0]


@pytest.mark.parametrize(
    ("uncertainty", "message"),
    [
        ({"scenarios": {"dirt": 1}}, "Did you mean 'dirty'"),
        ({"scenarios": {"base": 0}}, "no scenario with a weight"),
        ({"scenarios": {"base": -1}}, "uncertainty.scenarios.base"),
        ({"scenarios": {"base": 1e308, "dirty": 1e308}}, "too large to add up"),
        ({"scenarios": ["base", "base"]}, "twice"),
        ({"scenarios": ["base"], "tail": 0}, "uncertainty.tail"),
        ({"scenarios": ["base", "no_pv"]}, "no_pv: changes the size of 'pv'"),
        ({"years": "2020-2018"}, "first and the last year"),
        ({"years": [2010]}, r"(?s)in the scenario 2010.*lacks the study's days.*year: typical"),
        (None, "cost_cvar is a figure over several scenarios"),
    ],
)
def test_faults_are_named(file, uncertainty, message):
    with pytest.raises(InputError, match=message):
        load_study(file, overrides={"uncertainty": uncertainty})


def test_the_tail_splits_a_scenario(file):
    # The worst quarter: all 0.2 of the crisis, and 0.05 of the next.
    study, costs = load_study(file), [10, 20, 40]
    assert [over_scenarios(study, by, costs) for by in ("mean", "worst", "cvar")] == pytest.approx([19, 40, 36])


def test_the_cvar_is_the_least_of_rockafellar_and_uryasev_s_function(file):
    study, weights = load_study(file), np.array([0.5, 0.3, 0.2])
    for values in np.random.default_rng(1).integers(-3, 4, (50, 3)):
        least = min(level + weights @ np.maximum(values - level, 0) / 0.25 for level in values)
        assert over_scenarios(study, "cvar", values) == pytest.approx(least)


def test_the_mean_value_study_averages_numbers_and_series(file):
    mean = mean_value_study(load_study(file))
    assert (mean.spec.components["grid"].co2, mean.arrays["load"][0]) == pytest.approx((0.32, 17.2))


def test_a_scenario_for_all_is_not_undone_in_silence(file):
    study = load_study(file, scenario="2019")
    assert first_steps(study)["dirty"] == (19, 0.19)
    assert study.warnings
    assert all("scenario crisis" in text and "what the scenario '2019' sets" in text for text in study.warnings)
    assert not load_study(file, scenario="no_pv").warnings


def test_years_that_are_scaled_to_the_same_energy_are_told(file):
    years = {"uncertainty": {"years": "2018-2019"}}
    assert not load_study(file, overrides=years).warnings
    (warning,) = load_study(file, overrides=years | {"components.house.annual": 1000}).warnings
    assert warning.startswith("components.house.annual: scales every year to the same energy")
