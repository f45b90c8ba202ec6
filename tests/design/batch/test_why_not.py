"""Why not this one? By hand, for a constant 10 kW of heat over 20 years without interest.

A kW from the old boiler costs 0.05 * 8,760 = 438 a year. One from the heat pump costs 262.8 for power and 100 to own,
so it saves 75.2. One from the stove costs 350.4 for wood and 200 to own. The heat pump stops at 6 kW, so the stove
would replace the boiler: it loses 112.4, and would match it at 87.6 a year, which is a price of 1,752.
"""

import json

import pytest

from exerfront.cli import main
from exerfront.design import optimise, why_not
from exerfront.study import InputError, load_study

STUDY = """
format: 1
time: {start: 2020-01-01, steps: 2, step: 12h}
buses:
  {power: {carrier: electricity}, gas: {carrier: gas}, wood: {carrier: biomass}, heat: {carrier: heat, exergy: 0.2}}
components:
  houses: {type: demand, bus: heat, profile: 10}
  grid: {type: import, bus: power, price: 0.12}
  mains: {type: import, bus: gas, price: 0.05, co2: 0.2}
  forest: {type: import, bus: wood, price: 0.04}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 1}, existing: 10}
  pump: {type: converter, inputs: {power: 1}, outputs: {heat: 4}, size: {max: 6}, investment: 2000}
  stove: {type: converter, inputs: {wood: 1}, outputs: {heat: 1}, size: {max: 10}, investment: 4000}
scenarios: {cheap: {components.forest.price: 0.02}, dear: {components.forest.price: 0.06}}
"""
EXACT = {"gap": 1e-6, "workers": 1}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY)
    return lambda overrides=None: load_study(tmp_path, overrides=overrides)


def test_what_a_plant_adds_and_what_another_would_have_to_cost(load):
    pump, stove = why_not(load(), **EXACT).answers.values()
    assert (pump.verdict, stove.verdict) == ("pays", "too dear")
    assert (pump.size, pump.extra_cost, pump.extra_co2) == pytest.approx((6, 6 * 75.2, 6 * 1.752))
    assert (stove.size, stove.extra_cost, stove.price) == pytest.approx((1, 112.4, 4000))
    prices = stove.least_break_even_price, stove.break_even_price, stove.most_break_even_price
    assert prices == pytest.approx([1752] * 3, rel=1e-3)


def test_the_price_is_that_of_the_best_size_and_optimise_agrees(load):
    # 4,000 each, plus 2,000 once: the 4 kW that the boiler gives match it at 4 * 1,752 / 18,000 of that price.
    def priced(share):
        curve = {"product": [share, {"sum": [4000, {"power_law": {"a": 2000, "b": -1}}]}]}
        return load({"components.stove.investment": curve, "components.stove.size.smallest": 1})

    stove = why_not(priced(1), ["stove"], gap=1e-4, workers=1).answers["stove"]
    assert (stove.price, stove.break_even_price) == pytest.approx((4500, 1752), rel=0.01)
    share = stove.break_even_price / stove.price
    assert optimise(priced(0.97 * share), "cost", gap=1e-4).sizes["stove"] == pytest.approx(4, rel=0.01)
    assert optimise(priced(1.03 * share), "cost", gap=1e-4).sizes["stove"] == 0


def test_the_upkeep_of_what_exists_is_no_part_of_the_price(load):
    study = load({"components.stove.existing": 1, "components.stove.maintenance": 0.05})
    stove = why_not(study, {"stove": 2}, **EXACT).answers["stove"]
    assert stove.extra_cost == pytest.approx(2 * 312.4)
    assert (stove.break_even_price, stove.most_break_even_price) == pytest.approx((876, 876), rel=1e-3)


def test_a_plant_may_not_pay_even_for_nothing(load):
    stove = why_not(load({"components.stove.variable_cost": 0.02, "components.stove.min_load": 0}), ["stove"], **EXACT)
    # It would stand idle, so for nothing it only matches the optimum.
    assert (stove.answers["stove"].break_even_price or 0) == pytest.approx(0, abs=0.01)


def test_scenarios_share_the_size_and_use_it_where_it_pays(load):
    study = load({"uncertainty": {"scenarios": {"cheap": 1, "dear": 1}}})
    stove = why_not(study, ["stove"], **EXACT).answers["stove"]
    assert (stove.extra_cost, stove.break_even_price) == pytest.approx((200 - 131.4, 20 * 131.4), rel=1e-3)


def test_a_pathway_builds_it_as_late_as_it_may_unless_a_vintage_is_named(load):
    study = load({"pathway": {"periods": [2020, 2030]}})
    answers = why_not(study, ["stove", "stove@2020", "pump"], **EXACT).answers
    assert [answer.extra_cost for answer in answers.values()] == pytest.approx([56.2, 112.4, 6 * 75.2])
    assert answers["stove"].break_even_price == pytest.approx(1752, rel=1e-3)


def test_a_vintage_that_adapts_is_forced_into_every_scenario(load):
    futures = {"uncertainty": {"scenarios": {"base": 1, "dear": 1}}}
    study = load(futures | {"pathway": {"periods": [2020, 2030], "adapts_from": 2030}})
    answers = why_not(study, **EXACT).answers
    # With dear wood it stands idle, and loses all of its 200.
    assert answers["stove"].extra_cost == pytest.approx((112.4 + 200) / 4, rel=1e-3)
    # At a lower price, 4 kW are built where wood is cheap, and they carry the one that stands idle.
    assert answers["stove"].break_even_price == pytest.approx(1752 * 4 / 5, rel=1e-3)
    assert answers["pump"].extra_cost == pytest.approx(6 * 75.2)


def test_a_plant_without_which_there_is_no_design_is_needed(load):
    answers = why_not(load({"components.boiler.existing": 1, "components.pump.size.min": 1}), **EXACT).answers
    assert [answer.verdict for answer in answers.values()] == ["needed", "needed"]


def test_a_sliver_counts_as_not_built(load):
    # The boiler and the heat pump leave 0.001 kW.
    stove = why_not(load({"components.boiler.existing": 3.999}), ["stove"], **EXACT).answers["stove"]
    assert not stove.built
    assert stove.break_even_price == pytest.approx(1752, rel=0.01)


def test_plants_are_sized_side_by_side(load):
    alone, shared = (why_not(load(), gap=1e-6, workers=workers).table for workers in (1, 2))
    assert shared["extra_cost"].to_list() == pytest.approx(alone["extra_cost"].to_list())


def test_a_budget_may_leave_no_room(load):
    found = why_not(load(), ["stove"], limits={"investment": 3000}, **EXACT)
    assert found.answers["stove"].verdict == "does not fit"


def test_a_tie_decides_nothing(load):
    assert why_not(load({"components.stove.investment": 1752}), ["stove"], **EXACT).table["verdict"].item() == (
        "within the gap"
    )


@pytest.mark.parametrize(("plants", "message"), [(["stov"], "Did you mean 'stove'"), ({"stove": 11}, "at most 10")])
def test_a_faulty_question_is_refused(load, plants, message):
    with pytest.raises(InputError, match=message):
        why_not(load(), plants)


def test_the_command(load, tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["why-not", str(tmp_path), "--plant", "stove=2", "--plant", "pump", "--workers", "1", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert found["sizes"]["pump"] == pytest.approx(6)
    assert found["why_not"]["stove"]["extra_cost"] == pytest.approx(2 * 112.4, rel=1e-3)
