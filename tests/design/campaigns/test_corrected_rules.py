"""A campaign of an earlier release says so if its study is now operated by other rules."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from engine_system import system

from exerfront.cli.progress import print_campaign
from exerfront.design import open_campaign, polish, run
from exerfront.design.archive.database import Archive
from exerfront.design.campaigns.changes import corrected_rules
from exerfront.kpis.custom import load_functions
from exerfront.report.content_model import Notice
from exerfront.report.sections.outline import Report
from exerfront.study import InputError, load_study
from exerfront.study.core.inspection import sized_variables
from support import ROOT

PEAK = {"grid": {"type": "import", "bus": "power", "peak_price": 1}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"engine": {"count": 3}}, None),
        ({"engine": {"min_load": 0.5}}, None),
        ({"components": PEAK, "step": "4380h"}, None),
        ({"engine": {"min_load": 0.5, "count": 3}}, "units of 'engine'"),
        ({"engine": {"min_load": 0.5, "existing": 5}}, "units of 'engine'"),
        ({"engine": {"min_load": 0.8, "size": {"max": 20, "unit": 10}}}, "units of 'engine'"),
        ({"components": PEAK, "step": "8760h"}, "peak of 'grid' once for all 2 years"),
    ],
    ids=range(7),
)
def test_the_studies_whose_rules_have_changed(keys, words):
    found = corrected_rules(system([1, 1], **keys).spec)
    assert [words in warning for warning in found] == ([True] if words else [])


def test_backup_has_changed_since_the_second_release(heating):
    spec = heating({"buses.heat.backup": True}).spec
    (warning,) = corrected_rules(spec, first_format=2)
    assert "0.2.0 began this campaign, and held the backup of 'heat'" in warning
    assert corrected_rules(spec, first_format=3) == []


@pytest.mark.parametrize(
    ("changes", "is_corrected"),
    [
        ({}, True),
        ({"components.boiler.existing": 5}, False),
        ({"components.boiler.size": {"min": 1, "max": 15}}, False),
        ({"components.boiler.size": 10}, False),
        ({"variables": {"bonus": {"max": 1, "size_of": "boiler"}}}, False),
    ],
    ids=range(5),
)
def test_a_variable_that_reads_a_curve_of_a_plant_that_may_be_unbuilt(heating, changes, is_corrected):
    bonus = {"max": {"steps": [[5, 1], [15, 2]]}, "proceeds": 0.01, "size_of": "boiler"}
    spec = heating({"variables": {"bonus": bonus}} | changes).spec
    for first_format in (1, 2):
        found = corrected_rules(spec, first_format)
        assert ["'bonus' work while 'boiler' was not built" in warning for warning in found] == [True] * is_corrected


def test_the_variables_of_a_scheme_have_not_changed():
    study = load_study(
        ROOT / "tests/released/0.2.0/studies/regulation.yaml", overrides={"components.roof.size": {"max": 200}}
    )
    assert sized_variables(study.spec)
    assert corrected_rules(study.spec, first_format=2) == []


def test_an_existing_tank_was_counted_among_the_plants(heating):
    tank = {"components.tank": {"type": "tank", "bus": "heat", "existing": 2, "spread": 30}}
    assert corrected_rules(heating(tank).spec, first_format=2) == []
    (warning,) = corrected_rules(heating(tank | {"objectives": ["cost", "plants"]}).spec, first_format=2)
    assert "counted the existing 'tank'" in warning


def test_a_file_that_this_release_reads_otherwise_is_no_change_to_undo(heating, heated, tmp_path):
    folder = shutil.copytree(heated.folder, tmp_path / "campaign")
    read_otherwise = heating({"components.grid.price": 0.2})
    with pytest.raises(InputError) as refusal:
        run(read_otherwise, folder, workers=0)
    assert "earlier release" not in str(refusal.value)
    with closing(sqlite3.connect(folder / "archive.sqlite")) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match=r"If you have changed nothing: .* exerfront polish"):
        run(read_otherwise, folder, workers=0)
    assert polish(folder, workers=0).info["state"] == "finished"


def test_an_unchanged_file_goes_on_as_an_earlier_release_read_it(tmp_path, caplog):
    released = shutil.copytree(ROOT / "tests/released/0.1.0/interrupted", tmp_path / "campaign")
    with closing(sqlite3.connect(released / "archive.sqlite")) as database, database:
        spec = json.loads(database.execute("SELECT value FROM meta WHERE key = 'spec'").fetchone()[0])
        spec["components"]["heat_pump"]["lifetime"] = 17.5  # as if the library had said so then
        database.execute("UPDATE meta SET value = ? WHERE key = 'spec'", [json.dumps(spec)])
    functions = load_functions(released / "own_kpis.py")
    campaign = run(released / "study.yaml", released, workers=0, kpis=functions, evaluations=1, polish=False)
    assert campaign.study.plants["heat_pump"].lifetime == 17.5
    assert "components.heat_pump.lifetime: was 17.5" in caplog.text


def test_the_warning_outlasts_the_upgrade_of_the_archive(tmp_path, capsys):
    folder = shutil.copytree(ROOT / "tests/released/0.1.0/interrupted", tmp_path / "campaign")
    assert open_campaign(folder).info["warnings"] == []
    with closing(sqlite3.connect(folder / "archive.sqlite")) as database, database:
        spec = json.loads(database.execute("SELECT value FROM meta WHERE key = 'spec'").fetchone()[0])
        spec["components"]["heat_pump"] |= {"min_load": 0.5, "count": 2}
        database.execute("UPDATE meta SET value = ? WHERE key = 'spec'", [json.dumps(spec)])
    assert len(open_campaign(folder).info["warnings"]) == 1
    with closing(Archive(folder, write=True)) as archive, archive.transaction():
        archive.upgrade()
    print_campaign(campaign := open_campaign(folder))
    assert campaign.info["format"] > 1
    assert "units of 'heat_pump'" in " ".join(capsys.readouterr().err.split())
    blocks = [block for section in Report(campaign).sections[:1] for block in section.blocks]
    assert Notice(campaign.info["warnings"][0]) in blocks, "its details are operated by the new rules"
