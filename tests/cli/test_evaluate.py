"""`evaluate` and `optimise`: what they print, and their exit codes."""

import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from exerfront.cli import main
from exerfront.cli.options import Files
from exerfront.cli.result_tables import show_result
from exerfront.design import evaluate
from exerfront.dispatch.settings import DEFAULT_SETTINGS
from exerfront.dispatch.sizing_settings import SizingSettings
from exerfront.kpis import Result

# The mean load of 20 kW is 175,200 kWh of heat a year, from 219,000 kWh of gas at 10,950 EUR.
# Without interest, a boiler costs 100 / 20 = 5 EUR for each kW and year.
STUDY = """
format: 1
time: {start: 2021-01-01, steps: 2, step: 1h}
economics: {years: 20, interest: 0}
series: {load: [10, 30]}
buses: {gas: {carrier: gas}, heat: {carrier: heat, exergy: 0.2}}
components:
  houses: {type: demand, bus: heat, profile: load}
  mains: {type: import, bus: gas, price: 0.05, co2: 0.2}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.8}, size: {max: 50}, investment: 100}
  flue: {type: asset, size: {of: boiler, factor: 1}}
  tank: {type: storage, bus: heat, size: {max: 50}, investment: 1000}
"""
PLACES = """
format: 1
time: {start: 2021-01-01, steps: 2, step: 1h}
buses: {power: {carrier: electricity}}
places:
  village:
    components:
      houses: {type: demand, bus: power, profile: 10}
      grid: {type: import, bus: power, price: 0.25}
"""
EVALUATE = ("evaluate", "study.yaml", "--size", "boiler=40")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Gives the exit code, the output and the errors."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.yaml").write_text(STUDY)

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main(list(arguments))
        return end.value.code, *capsys.readouterr()

    return run


def rows(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_tables_hold_kpis_sizes_cost_and_gap(command):
    code, output, errors = command(*EVALUATE)
    assert (code, errors) == (0, "")
    expected = {"cost 11,150 EUR/a", "co2 43.8 t/a", "boiler 40 kW", "Not built: tank", "total 200 10,950 11,150"}
    assert expected | {"Proven gap: 0 %"} <= set(rows(output))
    assert "flue" not in output
    assert "Exergy" not in output


def test_details_add_the_exergy_accounts(command):
    assert "load 35,040 kWh/a" in rows(command(*EVALUATE, "--details")[1])


def test_json_is_all_of_the_output_beside_a_report(command, tmp_path):
    code, output, errors = command(*EVALUATE, "--json", "--report", "design.html")
    answer = json.loads(output)
    assert code == 0
    released = {"kpis", "sizes", "gap", "breakdown", "exergy", "statistics", "autarky"}
    assert set(answer) == released | {"finance", "performance", "yearly_scale", "backup", "outages", "payments"}
    assert answer["kpis"]["cost"] == pytest.approx(11_150)
    assert "design.html" in errors
    assert "boiler" in (tmp_path / "design.html").read_text(encoding="utf-8")


def test_optimise_builds_the_boiler_for_the_peak(command):
    code, output, _ = command("optimise", "study.yaml", "--minimise", "cost", "--time-limit", "60")
    assert code == 0
    assert {"cost 11,100 EUR/a", "boiler 30 kW"} <= set(rows(output))


def test_cost_is_by_place_where_there_are_places(command, tmp_path):
    (tmp_path / "places.yaml").write_text(PLACES)
    code, output, errors = command("evaluate", "places.yaml", "--details")
    assert code == 0, errors
    assert "village 21,900 21,900" in rows(output)


def test_own_kpis_need_their_functions(command, tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY + "kpis: {peak: {label: Peak, unit: kW}}\n")
    (tmp_path / "own.py").write_text("def peak(result):\n    return result.flows['mains'].to_numpy().max()\n")
    assert "peak 37.5 kW" in rows(command(*EVALUATE, "--kpis", "own.py")[1])
    assert "left out: peak. Each needs a function" in command(*EVALUATE)[2]


def test_a_plant_that_creates_exergy_is_named(command, tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY.replace("heat: 0.8", "heat: 8"))
    code, _, errors = command(*EVALUATE)
    assert code == 0
    assert errors.startswith("warning: ")
    assert "boiler" in errors


@pytest.mark.parametrize(
    ("gap", "line", "warned"),
    [(0.004, "Proven gap: 0.4 %", False), (0.02, "Proven gap: 2 %", True), (None, "No gap is proven", False)],
)
def test_a_missed_gap_is_warned_of(command, capsys, gap, line, warned):
    result = Result(replace(evaluate("study.yaml", {"boiler": 40}).operation, gap=gap))
    show_result(result, gap=0.005, time_limit=None, as_json=False, details=False, files=Files())
    output, errors = capsys.readouterr()
    assert line in output
    assert ("not the 0.5 % asked for" in errors) == warned


@pytest.mark.parametrize(("flags", "is_advised"), [([], True), (["--time-limit", "60"], False)])
def test_a_time_limit_is_advised_only_where_none_was_given(command, monkeypatch, flags, is_advised):
    result = Result(replace(evaluate("study.yaml", {"boiler": 40}).operation, gap=0.02))
    monkeypatch.setattr("exerfront.cli.commands.evaluate.evaluate", lambda *args, **keywords: result)
    errors = command(*EVALUATE, *flags)[2]
    assert "asked for" in errors
    assert ("--time-limit" in errors) == is_advised


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("evaluate", "absent.yaml"), "absent.yaml"),
        (("evaluate", "study.yaml", "--size", "boilr=40"), "Did you mean 'boiler'?"),
        (("evaluate", "study.yaml", "--size", "boiler"), "NAME=VALUE"),
        ((*EVALUATE, "--time-limit", "0"), "above 0"),
        ((*EVALUATE, "--report", "absent/design.html"), "cannot be written"),
        ((*EVALUATE, "--report", "study.yaml"), "End the name in .html"),
        (("compare", "study.yaml", "--report", "sides.pdf"), "End the name in .html"),
        (("status", "study.yaml"), "study.yaml: there is no campaign here, nor in runs"),
        (("report", "study.yaml"), "study.yaml: there is no campaign here, nor in runs"),
        ((*EVALUATE, "--kpis", "absent.py"), "no such file"),
        (("optimise", "study.yaml", "--minimise", "costs"), "Did you mean 'cost'?"),
    ],
)
def test_bad_input_exits_with_2(command, arguments, message):
    code, output, errors = command(*arguments)
    assert (code, output) == (2, "")
    assert message in errors


def test_an_infeasible_design_exits_with_3(command):
    code, output, errors = command("evaluate", "study.yaml", "--size", "boiler=25")
    assert (code, output) == (3, "")
    assert "'heat' is 5 kW short at 2021-01-01 01:00" in errors


def test_an_infeasible_design_names_the_sizes_left_out(command):
    assert "Left at their least size: boiler, tank." in command("evaluate", "study.yaml")[2]
    assert "least size" not in command("evaluate", "study.yaml", "--size", "boiler=1", "--size", "tank=0")[2]


def test_optimise_shows_its_passes_beside_json(command, tmp_path, monkeypatch):
    monkeypatch.setitem(vars(DEFAULT_SETTINGS), "sizing", SizingSettings(benders_from_rows=0, benders_from_days=0))
    (tmp_path / "study.yaml").write_text(STUDY.replace("steps: 2", "steps: 96").replace("[10, 30]", str([10, 30] * 48)))
    code, output, errors = command("optimise", "study.yaml", "--minimise", "cost", "--json")
    assert code == 0
    assert json.loads(output)["kpis"]["cost"] == pytest.approx(11_100, rel=0.005)
    assert errors.startswith("pass ")


def test_status_and_report_find_a_campaign_by_its_study(command, tmp_path):
    run = ("run", "study.yaml", "--workers", "1", "--evaluations")
    before = signal.getsignal(signal.SIGTERM)
    assert command(*run, "20")[0] == 0
    assert command(*run, "5")[0] == 0
    assert signal.getsignal(signal.SIGTERM) == before
    assert "\n20 designs, " in command("status", "study.yaml")[1]
    assert command("status", f"{next(tmp_path.glob('runs/campaigns/*'))}/other.sqlite")[0] == 2
    assert command("report", "study.yaml", "--tables", "all.xlsx", "--out", "page.pdf")[0] == 2
    assert not (tmp_path / "all.xlsx").exists()
    assert command("report", "study.yaml", "--out", "page.html")[0] == 0
    assert "boiler" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_an_unreachable_limit_exits_with_3(command):
    assert command("optimise", "study.yaml", "--minimise", "cost", "--limit", "co2=40")[0] == 3


def test_ctrl_c_gives_no_traceback(command, tmp_path):
    (tmp_path / "own.py").write_text("import time\nprint('waiting', flush=True)\ntime.sleep(60)\n")
    arguments = [sys.executable, "-m", "exerfront.cli", *EVALUATE, "--kpis", "own.py"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "waiting\n"
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30) == ("", "")
    assert process.returncode == -signal.SIGINT
