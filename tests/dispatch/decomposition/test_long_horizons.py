"""Random systems over weeks, which are solved in blocks."""

import numpy as np
import pytest
from random_systems import assert_physical, random_sizes, random_study, steered

from exerfront.dispatch.decomposition import aggregation, fix_and_optimise
from exerfront.dispatch.decomposition.lagrangian import BlockDecomposition
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.dispatch.model.operation import InfeasibleError, Steering
from exerfront.kpis.result import Result
from exerfront.study import load_study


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


def counted(monkeypatch, module, name, key=lambda *given: 1):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(key(*given)) or function(*given))
    return calls


def test_the_second_estimate_does_not_solve_the_first_again(monkeypatch):
    lengths = counted(monkeypatch, aggregation, "relaxed_optimum", lambda program, *_: program.steps)
    rng = np.random.default_rng(6)
    study = random_study(rng, 4 * 672, linear=True, long=True)
    Dispatcher(study).operate(random_sizes(rng, study), Steering(), gap=1e-5)
    assert lengths.count(4 * 672 // 6) == lengths.count(4 * 672 // 2) == 1


def test_a_design_that_fails_all_summer_is_refuted_by_its_first_failures(monkeypatch):
    """Without a tank, the CHP's minimum load is far above the demand. Over 100 windows have no repair."""
    windows = counted(monkeypatch, fix_and_optimise, "_any_operation")
    sizes = {"pv_sloped": 110, "wind": 11.5, "battery": 105, "chp": 90, "tubes": 310}
    with pytest.raises(InfeasibleError, match="heat"):
        Dispatcher(load_study("district")).operate(sizes | {"heat_pump": 9.4, "ground_store": 620}, Steering())
    assert 0 < len(windows) <= 40
