import json

import pandas as pd
import pytest

from exerfront.cli import main
from exerfront.design.batch.parameter_sweep import sweep
from exerfront.study import InputError
from support import exerfront


def test_a_sweep_finds_where_the_heat_pump_begins_to_pay(study):
    # At 7070 / 87,600 = 0.0807 EUR/kWh.
    table = sweep(study, {"components.mains.price": [0.08, 0.082], "components.load.profile": [5, 10]}, gap=0)
    assert table["components.load.profile"].to_list() == [5, 10, 5, 10]
    assert table["size.pump"].to_list() == pytest.approx([0, 0, 5, 10])
    assert table["cost"].to_list() == pytest.approx([3504, 7008, 3535, 7070])


def test_a_sweep_operates_a_design_or_keeps_a_limit(study):
    prices = {"components.mains.price": [0.05, 0.15]}
    assert sweep(study, prices, design="as_is")["cost"].to_list() == pytest.approx([4380, 13140])
    assert sweep(study, prices, limits={"co2": (17.52 + 6.57) / 2}, gap=0)["size.pump"].to_list() == pytest.approx(
        [5, 10]
    )


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"components.mains.price": []}, "no list of values"),
        ({"components.pump.size.max": [1, -1]}, "with components.pump.size.max=-1"),
    ],
)
def test_a_faulty_sweep_is_refused_before_anything_is_solved(study, parameters, message):
    with pytest.raises(InputError, match=message):
        sweep(study, parameters, progress=lambda *_: pytest.fail("a case was solved"))


def test_the_sweep_command_runs_in_parallel_and_keeps_an_infeasible_row(study):
    out = study.with_suffix(".csv")
    sides = ["--scenario", "dear_gas", "--scenario", "=cold", "--vary", "components.grid.price=0.2:0.3:2"]
    done = exerfront("sweep", study, *sides, "--workers", 2, "--gap", 0, "--out", out, "--json")
    assert [case["cost"] for case in json.loads(done.stdout)["cases"]] == pytest.approx([4880, 7070, None, None])
    table = pd.read_csv(out)
    assert table["scenario"].to_list() == ["dear_gas"] * 2 + ["'=cold"] * 2
    assert table["status"].to_list() == ["feasible"] * 2 + ["infeasible"] * 2
    assert "heat" in table["note"].iloc[-1]


@pytest.mark.parametrize(
    "arguments",
    [
        ["--vary", "components.grid.price"],
        ["--vary", "components.grid.price=1:2"],
        ["--vary", "components.grid.price={"],
        ["--out", "missing/table.csv"],
    ],
)
def test_the_command_refuses_bad_flags(study, arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["sweep", str(study), *arguments])
    assert capsys.readouterr().err.startswith(arguments[0])


def test_a_sweep_takes_several_designs_and_relative_changes(study, capsys):
    flags = ["--design", "as_is", "--design", "half", "--vary", "components.mains.price=-50%:+50%:2", "--json"]
    with pytest.raises(SystemExit, match="0"):
        main(["sweep", str(study), *flags])
    cases = json.loads(capsys.readouterr().out)["cases"]
    assert {(case["components.mains.price"], case["design"]): case["cost"] for case in cases} == pytest.approx(
        {("-50%", "as_is"): 2190, ("-50%", "half"): 4630, ("+50%", "as_is"): 6570, ("+50%", "half"): 6820}
    )


def test_beside_a_scenario_that_keeps_the_uncertainty_base_keeps_it_too(study):
    uncertain = "  small: {components.load.profile: 5}\nuncertainty: {scenarios: {base: 3, dear_gas: 1}}\n"
    study.write_text(study.read_text() + uncertain)
    assert sweep(study, design="as_is")["cost"].to_list() == pytest.approx([4380, 8760])
    table = sweep(study, scenarios=["base", "small"], design="as_is")
    assert table["cost"].to_list() == pytest.approx([5475, 5475 / 2])


def test_a_row_that_breaks_a_limit_is_marked_and_warned_of(study, capsys):
    """The boiler alone emits 17.52 t, and half a heat pump brings that to 12.05."""
    study.write_text(study.read_text() + "limits: {co2: {max: 15}}\n")
    with pytest.raises(SystemExit, match="0"):
        main(["sweep", str(study), "--scenario", "base", "--design", "as_is", "--design", "half", "--json"])
    printed = capsys.readouterr()
    cases = json.loads(printed.out)["cases"]
    assert [(case["status"], case["keeps_limits"]) for case in cases] == [("feasible", False), ("feasible", True)]
    assert "warning: case 1: limits.co2" in printed.err
    assert "case 2" not in printed.err
