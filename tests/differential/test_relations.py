"""The quick set. CONTRIBUTING.md says how to run more seeds."""

import json
from collections import Counter
from pathlib import Path

import pytest

from differential import comparison
from differential.meeting import meeting_trial_of
from differential.relations import KEEPING, KEEPING_THE_GAP, RELAXING, broken_relations
from differential.trial import Trial
from exerfront.dispatch.model import enclosed_design
from exerfront.study.core.values import resolve

QUICK_SEEDS = (14, 43, 62)
BROKEN = Path(__file__).parent / "broken"


def test_every_relation_holds_and_is_tried():
    tally, trials = Counter(), [meeting_trial_of(seed) for seed in QUICK_SEEDS]
    for trial in trials:
        assert broken_relations(trial, tally=tally) == [], trial.text()
    changes = "+".join((KEEPING, KEEPING_THE_GAP, *RELAXING)).split("+")
    assert [name for name in changes if not tally["applied", name]] == []
    drawn = json.dumps([(trial.study, trial.minimise) for trial in trials])
    keys = ("grant", "lowest", "size_of", "regulation", "min_load", "uncertainty", "baseline")
    assert [key for key in keys if f'"{key}"' not in drawn] == []


@pytest.mark.parametrize("file", sorted(BROKEN.glob("*.yaml")), ids=lambda file: file.stem)
def test_a_study_that_once_broke_a_relation(file):
    """Its name begins with the relation's."""
    assert broken_relations(Trial.read(file), [file.stem.partition("-")[0]]) == []


def test_a_bound_that_rests_on_samples_is_found(monkeypatch):
    trial = Trial.read(BROKEN / "evaluated-efficiency-peaks-between-samples.yaml")
    monkeypatch.setattr(enclosed_design, "enclose", lambda value, series, low, _: resolve(value, series, low))
    assert {finding.kind for finding in broken_relations(trial, ["evaluated"])} == {"a design lies below the bound"}


def test_an_answer_that_depends_on_names_is_found(monkeypatch):
    trial, optimise = Trial.read(BROKEN / "evaluated-efficiency-peaks-between-samples.yaml"), comparison.optimise

    def by_name(study, minimise, limits, gap):
        return optimise(study, minimise, limits=limits if "engine" in study.plants else {"investment": 250}, gap=gap)

    monkeypatch.setattr(comparison, "optimise", by_name)
    assert [finding.kind for finding in broken_relations(trial, ["renamed"])] == ["worse"]
