"""The quick set. CONTRIBUTING.md says how to run more seeds."""

import json
from pathlib import Path
from unittest.mock import patch

import pytest

from differential import comparison
from differential.comparison import findings_of
from differential.drawing import trial_of
from differential.trial import Trial
from exerfront.dispatch import InfeasibleError
from exerfront.dispatch.benders.iteration import Benders
from exerfront.dispatch.decomposition.fix_and_optimise import Windows
from exerfront.dispatch.decomposition.lagrangian import BlockDecomposition
from exerfront.dispatch.solver import lean
from exerfront.dispatch.solver.hull_lp import HullLP
from support import CASES

QUICK_SEEDS = (0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 14, 15, 21, 29)
FOUND = sorted((Path(__file__).parent / "found").glob("*.yaml"))


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_every_path_agrees_with_the_second_solver(seed):
    trial = trial_of(seed)
    assert findings_of(trial) == [], trial.text()


@pytest.mark.skipif(not lean.is_in_use(), reason="All tests run on HiGHS alone.")
@pytest.mark.parametrize("seed", QUICK_SEEDS[:8])
def test_the_long_paths_agree_on_highs_alone_too(seed, monkeypatch):
    monkeypatch.setenv(lean.SWITCH, "1")
    trial = trial_of(seed)
    assert findings_of(trial, ["blocks", "benders"]) == [], trial.text()


def test_the_quick_seeds_draw_the_rules_of_operation_and_scenarios():
    drawn = json.dumps([(trial.study, trial.minimise) for trial in map(trial_of, QUICK_SEEDS)])
    keys = """
        cyclic initially_on initial_level min_level peak_period shift ramp starts running backup count unit existing
        min_load part_load_efficiency min_up_time min_down_time start_cost two_way simultaneous min_energy max_energy
        catalogue smallest variables either_or uncertainty cost_worst cost_cvar
    """
    assert [key for key in keys.split() if f'"{key}"' not in drawn] == []


@pytest.mark.parametrize("file", FOUND, ids=lambda file: file.stem)
def test_a_study_that_once_showed_a_fault(file):
    paths = [path for path in comparison.PATHS if file.stem.startswith(f"{path}-")]
    assert findings_of(Trial.read(file), paths or comparison.PATHS) == []


@pytest.mark.parametrize(
    ("path", "method"),
    [
        ("blocks", (BlockDecomposition, "lagrangian_bound")),
        ("blocks", (Windows, "tighten")),
        ("blocks", (HullLP, "bound")),
        ("benders", (Benders, "solve")),
    ],
)
def test_the_long_paths_are_really_taken(path, method):
    with patch.object(*method, autospec=True, side_effect=getattr(*method)) as spy:
        assert any(findings_of(trial_of(seed), [path]) == [] and spy.called for seed in QUICK_SEEDS)


def test_a_false_proof_and_a_false_refusal_are_found(monkeypatch):
    trial, evaluate = Trial.read(CASES / "exergy-merit-order.yaml"), comparison.evaluate

    def for_another_kpi(study, sizes, **arguments):
        return evaluate(study, sizes, **arguments | {"minimise": "cexc"})

    def refusing(*_, **__):
        raise InfeasibleError([])

    assert findings_of(trial, ["fast"]) == []
    for stand_in, kind in ((for_another_kpi, "false bound"), (refusing, "false infeasible")):
        monkeypatch.setattr(comparison, "evaluate", stand_in)
        assert [finding.kind for finding in findings_of(trial, ["fast"])] == [kind]
