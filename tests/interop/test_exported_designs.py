"""An exported design gives our value again: in plain solph, and from its file in CBC and in HiGHS."""

import json
import re
import shutil
import subprocess

import highspy
import pytest
from oemof import solph

from exerfront.cli import main
from exerfront.design import evaluate
from exerfront.interop import to_solph, write_model
from exerfront.study import InputError, load_study
from support import CASES, study_of

needs_cbc = pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")
SIZES = {"pv": 40, "chp": 20, "tank": 60}


def site(cyclic=True, chp=None, two_way=False, **sections):
    """Every type of component, on half hours."""
    components = {
        "load": {"type": "demand", "bus": "power", "profile": "load"},
        "Wärme Süd": {"type": "demand", "bus": "far", "profile": "heat"},
        "gas": {"type": "import", "bus": "gas", "price": 0.07, "co2": 0.2},
        "grid": {"type": "import", "bus": "power", "price": "price", "co2": 0.4, "peak_price": 90},
        "feed_in": {"type": "export", "bus": "power", "price": 0.05, "max_power": 25},
        "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": {"max": 90}, "investment": 900},
        "chp": {
            "type": "converter",
            "inputs": {"gas": 1},
            "outputs": {"power": 0.35, "heat": 0.55},
            "sized_by": "power",
            "size": {"max": 50},
            "investment": {"power_law": {"a": 4000, "b": -0.3}},
            "min_load": 0.5,
            "part_load_efficiency": 0.9,
            "variable_cost": 0.02,
            **(chp or {}),
        },
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.9}, "size": 70},
        "unbuilt": {"type": "storage", "bus": "power", "size": {"max": 10}},
        "tank": {
            "type": "storage",
            "bus": "heat",
            "size": {"max": 99},
            "investment": 30,
            "loss_per_hour": 0.02,
            "c_rate": 0.3,
            "min_level": "reserve",
            "initial_level": 0.4,
        },
        "pipe": {"type": "link", "from": "heat", "to": "far", "efficiency": 0.95, "max_power": 80, "two_way": two_way},
    }
    heat = {"carrier": "heat", "exergy": 0.2}
    return study_of(
        time={"start": "2021-01-01", "steps": 6, "step": "30min", "cyclic": cyclic},
        economics={"years": 15, "interest": 0.04, "price_change": {"demand": 0.02}},
        series={
            "load": [12, 30, 8, 25, 6, 28],
            "heat": [40, 10, 35, 5, 50, 20],
            "sun": [0, 0.1, 0.6, 0.9, 0.3, 0],
            "price": [0.2, 0.35, 0.1, 0.3, 0.15, 0.4],
            "reserve": [0.1, 0.1, 0.5, 0.1, 0.1, 0.1],
        },
        buses={"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}, "heat": heat, "far": {**heat}},
        components=components,
        **sections,
    )


def with_rules_beyond_solph():
    cap = {"per": "year", "terms": [{"flow": "chp"}], "max": 70_000}
    return site(chp={"start_cost": 0.4, "min_up_time": 1, "ramp": 0.8}, two_way=True, constraints={"cap": cap})


def in_solph(export):
    model = solph.Model(export.system)
    model.solve(solver="highs", cmdline_options={"mip_rel_gap": 0, "threads": 0})
    return export.yearly(model.objective())


def in_cbc(file):
    solution = file.with_suffix(".txt")
    subprocess.run(["cbc", file, "ratio", "0", "solve", "solution", solution], check=True, capture_output=True)
    text = solution.read_text()
    assert text.startswith("Optimal")
    assert "boiler.out.heat(" in text or "chp.out.power(" in text
    return float(text.splitlines()[0].split()[-1])


@pytest.mark.parametrize("cyclic", [True, False])
@pytest.mark.parametrize("minimise", ["cost", "co2"])
def test_solph_gives_our_value(cyclic, minimise):
    result = evaluate(site(cyclic), SIZES, minimise=minimise, gap=0)
    export = to_solph(result)
    assert in_solph(export) == pytest.approx(result.kpis[minimise], rel=1e-6)
    assert {"chp", "gas", "gas (component)"} <= {node.label for node in export.system.nodes}


@pytest.mark.parametrize("case", ["linear-4", "mixed-3"])
def test_solph_keeps_a_limit_on_yearly_energy(case):
    study = load_study(CASES / f"{case}.yaml")
    result = evaluate(study, {name: size.max / 2 for name, size in study.design_variables.items()}, gap=0)
    assert in_solph(to_solph(result)) == pytest.approx(result.kpis["cost"], rel=1e-6)


def test_a_rule_that_is_not_carried_can_lower_the_value():
    """solph dumps the CHP's heat in the losses of a pipe that carries both ways at once."""
    result = evaluate(site(two_way=True), SIZES, gap=0)
    export = to_solph(result)
    assert "components.pipe: the rule of one direction in each step" in export.not_carried
    assert in_solph(export) < 0.995 * result.kpis["cost"]


def market(buy, sell, **grid):
    """A load of 2 kW, and PV that gives 6 kW in the first of two hours."""
    components = {
        "load": {"type": "demand", "bus": "power", "profile": 2},
        "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": 6},
        "grid": {"type": "import", "bus": "power", "price": buy, **grid},
        "feed_in": {"type": "export", "bus": "power", "price": sell},
    }
    time, buses = {"start": "2021-01-01", "steps": 2}, {"power": {"carrier": "electricity"}}
    return study_of(time=time, series={"sun": [1, 0]}, buses=buses, components=components)


@pytest.mark.parametrize("study", [(0.1, 0.3, {}), (-0.1, 0, {}), (-0.1, 0, {"peak_price": 1})])
def test_a_round_trip_that_pays_is_bounded_and_named(study):
    result = evaluate(market(*study[:2], **study[2]), {}, gap=0)
    export = to_solph(result)
    assert "In 2 of 2 steps it pays to import for export" in export.not_carried[0]
    assert len(export.added_limits) == 1
    assert in_solph(export) <= result.kpis["cost"] + 1e-6


def test_an_added_limit_cuts_off_no_operation(caplog):
    export = to_solph(market(0.3, 0.1))
    assert in_solph(export) == pytest.approx((2 * 0.3 - 4 * 0.1) * 8760 / 2)
    assert export.not_carried == ("buses.power: the rule of one direction in each step",)
    assert "components.feed_in: at most 6.006 kW" in caplog.text


def test_the_system_says_what_it_lacks(caplog):
    export = to_solph(with_rules_beyond_solph(), SIZES)
    assert {line.partition(":")[0] for line in export.not_carried} == {
        *("components.chp.min_up_time", "components.chp.start_cost", "components.chp.ramp", "constraints.cap"),
        *("components.tank", "components.pipe", "buses.power"),
    }
    assert "constraints.cap" in caplog.text


def test_lost_tariffs_are_named_in_words_and_not_by_keys_that_nobody_wrote(caplog):
    export = to_solph("district", {"gas_boiler": 300, "pv_south": 50})
    assert any(line.startswith("variables.pv_south.") for line in export.not_carried)
    assert "all tariffs and bonuses" in caplog.text
    assert "variables." not in caplog.text


@needs_cbc
@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
@pytest.mark.parametrize("make", [site, with_rules_beyond_solph])
def test_cbc_gives_our_value(make, name, tmp_path):
    result = evaluate(make(), SIZES, co2_price=80, gap=0)
    steered = result.kpis["cost"] + 80 * result.kpis["co2"]
    assert in_cbc(write_model(result, tmp_path / name)) == pytest.approx(steered, rel=1e-6)


def test_rows_and_columns_have_the_names_of_the_study(tmp_path):
    study, solver = with_rules_beyond_solph(), highspy.Highs()
    solver.silent()
    solver.readModel(str(write_model(study, tmp_path / "model.mps", SIZES)))
    solver.setOptionValue("mip_rel_gap", 0)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(evaluate(study, SIZES, gap=0).kpis["cost"], rel=1e-6)
    rows, columns = solver.getLp().row_names_, solver.getLp().col_names_
    assert {"c_e_buses.heat(3)_", "c_u_components.chp.ramp_up(2)_", "c_u_constraints.cap_"} <= set(rows)
    assert {"chp.on(0)", "tank.content(5)", "grid.peak.power", "boiler.in.gas(1)"} <= set(columns)
    assert not [name for name in rows + columns if re.search(r"(node|bus|rule)\d|#", name)]


@needs_cbc
def test_the_command_writes_the_file(tmp_path, capsys):
    study, file = CASES / "steady-chp.yaml", tmp_path / "model.mps"
    with pytest.raises(SystemExit, match="0"):
        main(["evaluate", str(study), "--model", str(file), "--gap", "0", "--json"])
    assert in_cbc(file) == pytest.approx(json.loads(capsys.readouterr().out)["kpis"]["cost"], rel=1e-6)


def test_bad_input_is_named(tmp_path):
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        write_model(site(), tmp_path / "model.txt")
    with pytest.raises(InputError, match="Did you mean 'chp'"):
        to_solph(site(), {"chq": 3})
    with pytest.raises(InputError, match="its own sizes"):
        to_solph(evaluate(site(), SIZES), SIZES)
