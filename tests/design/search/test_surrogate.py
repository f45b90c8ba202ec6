import shutil
from pathlib import Path

import numpy as np
import pytest

from exerfront.design import open_campaign, run
from exerfront.design.search.hypervolume_gain import greatest_gains
from exerfront.design.search.learning.gaussian_process import GaussianProcess
from exerfront.design.search.pareto import frame_of, hypervolume, minimised, non_dominated
from exerfront.study import load_study


def test_a_kinked_function_of_two_among_eight_features_is_learnt():
    features = np.random.default_rng(1).random((300, 8))
    values = np.abs(features[:, 0] - 0.4) + features[:, 1] ** 2
    process = GaussianProcess(features[:100], values[:100], [], steps=20)
    means, doubts = process.predict(features[100:])
    errors = np.abs(means - values[100:])
    assert errors.mean() < 0.02 * values.std()
    assert (errors < 3 * doubts).mean() > 0.9
    untrained = GaussianProcess(features[:100], values[:100], [], steps=0).predict(features[100:])[0]
    assert errors.mean() < 0.3 * np.abs(untrained - values[100:]).mean()


def test_gains_by_hand():
    """Up to (1.1, 1.1), the offers add 0.04, 0.25, 0.2401 and nothing. After the second, its twin adds nothing."""
    front = np.array([[0.0, 1], [1, 0]])
    offers = np.array([[0.2, 0.95], [0.5, 0.5], [0.51, 0.51], [1, 1]])
    assert greatest_gains(front, offers, 4) == [1, 0]
    assert greatest_gains(front, offers, 1, chances=np.array([1, 0.5, 1, 1])) == [2]
    assert greatest_gains(front, offers[3:], 1, doubts=np.full((1, 2), 0.1)) == [0]


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_the_choice_is_about_as_good_as_by_exact_hypervolumes(objectives):
    offers = np.random.default_rng(objectives).dirichlet(np.ones(objectives), 60) ** 2
    exact = []
    for _ in range(8):
        exact.append(max(range(60), key=lambda at: hypervolume(offers[[*exact, at]])))
    chosen = greatest_gains(offers[:0], offers, 8)
    assert hypervolume(offers[chosen]) > 0.995 * hypervolume(offers[exact])


@pytest.fixture
def guided(monkeypatch):
    """The month is too short to be guided by itself."""
    monkeypatch.setattr("exerfront.design.search.learning.surrogate.LONG", 0)


SETTINGS = {"workers": 0, "evaluations": 100, "optima": 0, "verify": 2, "polish": False}


def test_the_surrogate_finds_a_better_front_with_as_many_designs(month_file, tmp_path, request):
    study = load_study(month_file, overrides={"components.heat_pump.availability": 1})

    def screened(folder):
        campaign = run(study, folder, **SETTINGS)
        designs = campaign.designs.query("status == 'feasible'")
        kpis = [designs[f"screened.{name}"].fillna(designs[name]) for name in campaign.study.kpis]
        return minimised(campaign.study, np.column_stack(kpis))

    plain = screened(tmp_path / "plain")
    request.getfixturevalue("guided")
    chosen = screened(tmp_path / "guided")
    both = np.vstack([plain, chosen])
    best, span = frame_of(both[non_dominated(both)])
    assert hypervolume((chosen - best) / span) > hypervolume((plain - best) / span)


def test_a_guided_search_gives_one_front_however_it_is_stopped(month_file, tmp_path, same, guided):
    settings = SETTINGS | {"evaluations": 64, "optima": 3, "polish": True}
    whole = run(month_file, tmp_path / "whole", **settings)
    assert whole.history["evaluations"].diff().max() <= 8 + 2, "half a population, and the optima"
    stops = []

    def stop(now):
        if now.evaluations > (len(stops) + 1) * 12 and len(stops) < 5:
            stops.append(now.evaluations)
            raise KeyboardInterrupt

    for _ in range(5):
        with pytest.raises(KeyboardInterrupt):
            run(month_file, tmp_path / "stopped", progress=stop, **settings)
    assert open_campaign(tmp_path / "stopped").info["state"] == "interrupted"
    same(run(month_file, tmp_path / "stopped", **settings | {"workers": 1}), whole)


def test_a_first_front_is_written_while_the_search_goes_on(heating, tmp_path):
    rows = []

    def look(now):
        if now.evaluations < now.target and (tmp_path / "front.csv").exists():
            rows.append(len((tmp_path / "front.csv").read_text().splitlines()) - 1)

    run(heating(), tmp_path, workers=0, evaluations=40, progress=look)
    assert min(rows) > 0


def test_a_campaign_of_an_earlier_release_keeps_its_search_and_says_so(tmp_path, guided, caplog):
    shutil.copy(Path(__file__).parents[1] / "archive" / "format-1" / "archive.sqlite", tmp_path)
    old = open_campaign(tmp_path)
    generations = len(old.history)
    longer = run(old.study, tmp_path, workers=0, evaluations=old.info["evaluations"] + 100, verify=1)
    assert "goes on with that search" in caplog.text
    sizes = longer.history["evaluations"].diff().iloc[generations + 1 :]
    assert sizes.max() > longer.info["settings"]["population"]
