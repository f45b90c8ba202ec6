"""Replays of the random studies, on an open horizon, held against the rules as the second solver states them."""

import copy
from dataclasses import replace

import numpy as np
import pytest

from differential.checker import faults_of
from differential.comparison import claim_of, is_unbounded, loaded
from differential.drawing import Draw
from exerfront.design import evaluate
from exerfront.design.replays.one_design import replay_of
from exerfront.dispatch import InfeasibleError
from exerfront.study import InputError
from exerfront.study.core.timeline import seconds_of

SEEDS = range(24)


def ideal_of(seed, window, replan, noise=0.0):
    """The trial with these numbers of steps under `replay`, and its best operation. None where it has none."""
    trial = Draw(seed).trial()
    study = copy.deepcopy(trial.study)
    study["time"]["cyclic"] = False
    step = seconds_of(study["time"]["step"])
    window = min(window, study["time"]["steps"])
    if window * step > seconds_of("366d"):
        return trial, None
    study["replay"] = {"window": f"{window * step}s", "replan": f"{min(replan, window) * step}s"}
    if noise:
        load = study["components"]["site"]["profile"]
        factors = np.random.default_rng(seed).uniform(1 - noise, 1 + noise, len(study["series"][load]))
        study["series"]["guess"] = (factors * study["series"][load]).tolist()
        study["replay"]["forecasts"] = {load: "guess"}
    trial = replace(trial, study=study)
    prices = {"co2_price": trial.co2_price, "exergy_price": trial.exergy_price}
    try:
        return trial, evaluate(loaded(trial), trial.sizes, minimise=trial.minimise, gap=0, **prices)
    except InfeasibleError:
        return trial, None
    except InputError as error:
        if not is_unbounded(error):
            raise
        return trial, None


def excess(trial, result):
    """How far the replay's steered sum lies above the ideal's in the case where it is least, and where it is most."""
    _, gross = faults_of(trial.study, claim_of(result.ideal))
    weights = {kpi: getattr(result.cases[0].operation.steering, kpi) for kpi in ("cost", "co2", "cexc")}
    scale = sum(weight * gross[kpi] for kpi, weight in weights.items()) or 1.0
    shares = [
        sum(weight * (case.kpis[kpi] - ideal.kpis[kpi]) for kpi, weight in weights.items()) / scale
        for case, ideal in zip(result.cases, result.ideal.cases, strict=True)
    ]
    return min(shares), max(shares)


def has_failures(result):
    return any(case.operation.failures for case in result.cases)


def check_whole_window(seed):
    trial, ideal = ideal_of(seed, window=1000, replan=1000)
    if ideal is None:
        return False
    result = replay_of(ideal, "forecast")
    assert not has_failures(result), (seed, result.warnings)
    assert faults_of(trial.study, claim_of(result))[0] == [], seed
    assert excess(trial, result) == pytest.approx((0, 0), abs=1e-4), (seed, excess(trial, result))
    return True


def check_seams(seed, control, noise):
    trial, ideal = ideal_of(seed, window=2 + seed % 3, replan=1 + seed % 2, noise=noise)
    if ideal is None:
        return False
    result = replay_of(ideal, control)
    faults, gross = faults_of(trial.study, claim_of(result))
    assert bool(faults) == has_failures(result), (seed, faults, result.warnings)
    if faults:
        return False
    assert excess(trial, result)[0] >= -1e-5, seed
    loss = result.kpis["cost"] - ideal.kpis["cost"]
    assert result.losses.sum() == pytest.approx(loss, abs=1e-5 * gross["cost"]), seed
    return True


def test_a_window_of_the_whole_horizon_equals_evaluate():
    assert sum(map(check_whole_window, SEEDS)) >= len(SEEDS) / 2


@pytest.mark.parametrize(("control", "noise"), [("forecast", 0.0), ("forecast", 0.3), ("rules", 0.0)])
def test_a_replay_keeps_every_rule_over_its_seams_or_says_so_and_never_beats_the_bound(control, noise):
    assert sum(check_seams(seed, control, noise) for seed in SEEDS) >= len(SEEDS) / 4
