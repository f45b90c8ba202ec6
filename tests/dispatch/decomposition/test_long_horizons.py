"""Random systems over weeks, which are solved in blocks."""

import numpy as np
import pytest
from random_systems import assert_physical, random_sizes, random_study, steered

from exerfront.dispatch.decomposition.lagrangian import BlockDecomposition
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.dispatch.model.operation import Steering
from exerfront.kpis.result import Result


@pytest.fixture
def passes(monkeypatch):
    """Counts the passes over blocks, so that a test knows that it took that path."""
    calls, bound = [], BlockDecomposition.lagrangian_bound
    monkeypatch.setattr(
        BlockDecomposition, "lagrangian_bound", lambda *given, **named: calls.append(1) or bound(*given, **named)
    )
    return calls


@pytest.mark.parametrize(("seed", "weeks"), [(1, 8), (2, 9), (3, 10)])
def test_the_gap_of_the_blocks_holds_against_the_optimum(seed, weeks, passes):
    rng = np.random.default_rng(seed)
    study = random_study(rng, weeks * 168 + 5 * seed, linear=True, long=True)
    dispatcher, sizes = Dispatcher(study), random_sizes(rng, study)
    found = dispatcher.operate(sizes, Steering())
    assert passes
    assert_physical(Result(found))
    least = steered(dispatcher.operate(sizes, Steering(), gap=0))
    assert found.gap <= 0.005
    assert -1e-7 <= (steered(found) - least) / abs(steered(found)) <= found.gap + 1e-7


@pytest.mark.parametrize("step", ["15min", "1h"])
def test_an_open_gap_gets_a_second_estimate_whose_gap_holds(step, passes):
    rng = np.random.default_rng(6)
    study = random_study(rng, 4 * 672, step, linear=True, long=True)
    dispatcher, sizes = Dispatcher(study), random_sizes(rng, study)
    found = dispatcher.operate(sizes, Steering(), gap=1e-5)
    assert len(passes) == 2
    assert_physical(Result(found))
    least = steered(dispatcher.operate(sizes, Steering(), gap=0))
    assert -1e-7 <= (steered(found) - least) / abs(steered(found)) <= found.gap + 1e-7 <= 1.01e-5


@pytest.mark.parametrize("seed", [4, 5])
def test_blocks_keep_minimum_loads_and_forget_earlier_designs(seed, passes):
    rng = np.random.default_rng(seed)
    study = random_study(rng, 8 * 168, long=True)
    dispatcher, sizes = Dispatcher(study), random_sizes(rng, study) | {"chp": 30}
    first = dispatcher.operate(sizes, Steering())
    assert passes
    assert first.gap <= 0.005
    assert_physical(Result(first))
    assert_physical(Result(dispatcher.operate(random_sizes(rng, study), Steering.priced(100, 0.02), gap=0.02)))
    assert Result(dispatcher.operate(sizes, Steering())).flows.equals(Result(first).flows)
