"""The quick set. CONTRIBUTING.md says how to run more seeds."""

from pathlib import Path

import pytest

from differential.meeting import meeting_trial_of
from differential.relations import broken_relations

QUICK_SEEDS = (0, 2, 3)
FOUND = sorted((Path(__file__).parent / "broken").glob("*.yaml"))


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_every_relation_holds(seed):
    trial = meeting_trial_of(seed)
    assert broken_relations(trial) == [], trial.text()
