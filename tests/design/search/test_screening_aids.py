import numpy as np
import pytest

from exerfront.design.archive.records import Assignment
from exerfront.design.search.learning.error_model import ErrorModel
from exerfront.design.workers.evaluator import Evaluator
from exerfront.design.workers.scenario_reduction import days_to_screen
from exerfront.study import load_study


def samples(count, seed):
    """Screening is too cheap by a smooth function of the boiler's size, and right in all else."""
    random = np.random.default_rng(seed)
    points = np.hstack([random.uniform(0, 15, (count, 2)), np.zeros((count, 2))])
    screened = np.hstack([points[:, :2] @ [[5, -3, 1], [170, -50, 0]], np.full((count, 2), 0.9)])
    return points, screened, screened + np.outer(points[:, 0] ** 2, [1, 0, 0, 0, 0])


def test_a_smooth_error_is_learnt_for_designs_not_seen(heating):
    points, screened, true = samples(200, seed=2)
    expected = ErrorModel(heating(), *samples(60, seed=1))(points, screened)
    assert np.abs(expected - true)[:, 0].mean() < 0.1 * np.abs(screened - true)[:, 0].mean()
    assert np.array_equal(expected[:, 1:], screened[:, 1:])


def test_a_correction_never_exceeds_the_errors_seen(heating):
    points, screened, true = samples(10, seed=1)
    far, estimates, _ = samples(500, seed=3)
    assert (ErrorModel(heating(), points, screened, true)(far, estimates) - estimates).max() <= (
        true - screened
    ).max() + 1e-9


def test_a_basis_changes_no_value_even_after_a_day_is_added(month_file):
    study = load_study(month_file)
    evaluator = Evaluator(Assignment(study, study.spec.search, days_to_screen(study, study.spec.search, {}), {}))

    basis = evaluator.screen(1, [25, 10, 20, 0, 0]).basis
    for days in ([], [10]):
        evaluator.forget_warm_starts()
        cold = evaluator.screen(1, [22, 20, 40, 0, 0], days)
        warm = evaluator.screen(1, [22, 20, 40, 0, 0], days, basis)
        assert warm.status == "feasible"
        assert warm.kpis == pytest.approx(cold.kpis, rel=1e-5)


def test_utilisation_by_hand(heating):
    study = heating()
    outcome = Evaluator(Assignment(study, study.spec.search, None, {})).solve(1, [12, 4, 0, 0])
    # The heat pump is cheaper to run, so it gives its 4 kW, and the boiler the other 6.
    assert outcome.utilisation == pytest.approx([0.5, 1])
