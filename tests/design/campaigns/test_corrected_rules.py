"""A campaign of an earlier release says so if its study is now operated by other rules."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from engine_system import system

from exerfront.cli.progress import print_campaign
from exerfront.design import open_campaign
from exerfront.design.archive.database import Archive
from exerfront.design.campaigns.changes import corrected_rules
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
