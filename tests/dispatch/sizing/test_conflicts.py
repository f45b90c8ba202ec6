"""Where the rules on sizes leave no design, the error names them, and their periods."""

from dataclasses import replace

import pytest
from pathway_town import sections_of, town

from exerfront.design import optimise
from exerfront.dispatch import InfeasibleError
from exerfront.dispatch.settings import DEFAULT_SETTINGS
from sizing_support import result_with

WITH_BACKUP = sections_of()["buses"] | {"heat": {"carrier": "heat", "exergy": 0.2, "backup": True}}
RETIRING = {"boiler": {"retires": 2036}}


def reasons(study):
    with pytest.raises(InfeasibleError) as refusal:
        optimise(study, "cost")
    return [shortfall.message for shortfall in refusal.value.shortfalls]


@pytest.mark.parametrize("size", [{"max": 100}, {"max": 150, "unit": 100}])
def test_a_retirement_leaves_too_little_backup(size):
    """Two vintages of 100 kW would do, but no more than the max may stand."""
    backup, largest = reasons(town(RETIRING | {"pump": {"size": size}}, buses=WITH_BACKUP))
    assert backup.startswith("In the period from 2036")
    assert "buses.heat.backup" in backup and "retires in 2036" in backup
    assert "components.pump.size.max" in largest


def test_blocks_name_the_same_rules():
    study = town(RETIRING, buses=WITH_BACKUP, time={"start": "2026-01-01", "steps": 48})
    in_blocks = replace(DEFAULT_SETTINGS.sizing, benders_from_rows=0, benders_from_days=0)
    with pytest.raises(InfeasibleError, match=r"from 2036.*buses\.heat\.backup"):
        result_with(replace(DEFAULT_SETTINGS, sizing=in_blocks), study)


def test_a_plain_study_names_its_backup():
    (reason,) = reasons(town({"boiler": {"existing": 50}}, buses=WITH_BACKUP, pathway=None))
    assert "no sizes that can be built keep buses.heat.backup" in reason


def test_rules_of_different_periods_clash():
    size = {"min": {"by_year": {2026: 50, 2036: 0}}, "max": {"by_year": {2026: 100, 2036: 20}}}
    least, largest = reasons(town({"pump": {"size": size}}))
    assert "from 2026" in least and "components.pump.size.min" in least
    assert "from 2036" in largest and "components.pump.size.max" in largest


def test_a_rule_that_can_be_kept_is_not_named():
    terms = [{"size": "pump"}]
    rules = {
        "room": {"per": "design", "terms": terms, "max": 80},
        "pilot": {"per": "design", "terms": terms, "min": 10},
    }
    (reason,) = reasons(town({"pump": {"build": {"from": 2036}}}, constraints=rules))
    assert "from 2026" in reason and "constraints.pilot" in reason
