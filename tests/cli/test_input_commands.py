import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from exerfront.cli import main
from exerfront.study.reading.bundled import bundled_studies
from support import CASES


@pytest.fixture
def run(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "load.csv").write_text("Zeit;Last [MW]\n01.01.2021 00:00;0,001\n01.01.2021 01:00;0,003\n")
    (tmp_path / "study.yaml").write_text(
        """
format: 1
time: {start: 2021-01-01, steps: 2, zone: Europe/Berlin}
series: {load: {file: load.csv, unit: MW}, =price: [0.1, 0.2]}
buses: {power: {carrier: electricity}}
components:
  house: {type: demand, bus: power, profile: load}
  grid: {type: import, bus: power, price: =price}
  battery: {type: storage, bus: power, size: {max: 5}, investment: 500}
"""
    )
    return tmp_path


def test_series(run, folder):
    table = pd.read_csv(io.StringIO(run("series", folder)[1]))
    assert table.to_dict("list") == {
        "time": ["2021-01-01T00:00:00+01:00", "2021-01-01T01:00:00+01:00"],
        "load": [1, 3],
        "'=price": [0.1, 0.2],
    }


def test_check_shows_what_was_understood(run, folder):
    found = json.loads(run("check", folder, "--json")[1])
    load = found["series"]["load"]
    assert (load["source"], load["unit"], load["sum"], load["peak"]) == ("load.csv: Last [MW]", "kW", 4, 3)
    assert load["span"] == "2021-01-01 00:00 to 2021-01-01 02:00"
    assert (found["design_variables"]["battery"]["max"], found["warnings"]) == (5, [])
    assert found["run_time"]["seconds"] > 0
    code, out, _ = run("check", folder)
    assert (code, "Expected run time" in out, "battery" in out) == (0, True, True)


def test_bad_input_exits_with_2(run, folder):
    (folder / "load.csv").rename(folder / "loads.csv")
    code, out, errors = run("check", folder)
    assert (code, out) == (2, "")
    assert errors.startswith("study.yaml:4: series.load:") and "Did you mean 'loads.csv'" in errors


def test_init_copies_and_never_overwrites(run, tmp_path):
    assert "district" in run("init")[1]
    assert run("init", "district", tmp_path / "mine")[0] == 0
    copy = tmp_path / "mine" / "study.yaml"
    assert copy.read_bytes() == bundled_studies()["district"].read_bytes()
    copy.write_text("edited")
    assert (run("init", "district", tmp_path / "mine")[0], copy.read_text()) == (2, "edited")


def test_the_schema_accepts_real_studies_and_finds_typos(run):
    validator = Draft202012Validator(json.loads(run("schema")[1]))
    for file in [CASES / "steady-chp.yaml", *bundled_studies().values()]:
        study = json.loads(json.dumps(YAML(typ="safe", pure=True).load(file), default=str))
        assert [error.json_path for error in validator.iter_errors(study)] == [], file
    assert not validator.is_valid(study | {"economics": {"intrest": 0.03}})


def test_the_schema_states_no_default_that_the_library_replaces(run):
    keys = {name: entry.get("properties") for name, entry in json.loads(run("schema")[1])["$defs"].items()}
    assert "default" not in keys["gas_boiler"]["efficiency"]
    assert "default" not in keys["tube_collector"]["diffuse_modifier"]  # replaced by the prices of 2025 alone
    assert keys["gas_boiler"]["existing"]["default"] == 0
    assert keys["Storage"]["charge_efficiency"]["default"] == 1


def test_a_study_of_lists_imports_nothing_heavy():
    program = f"import sys, exerfront.study as s; s.load_study({str(CASES / 'mixed-1.yaml')!r}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pvlib", "openpyxl", "demandlib", "scipy", "pyomo"} & set(modules)
