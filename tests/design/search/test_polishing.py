import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from exerfront.cli.app import build_app
from exerfront.design import open_campaign, run
from exerfront.design.archive.jobs import Goal, PolishJob
from exerfront.design.archive.records import Assignment, Evaluation, JobResult
from exerfront.design.search.polishing import Polishing
from exerfront.design.search.space import orderable
from exerfront.design.search.tolerance import covers, distinct, tolerances
from exerfront.design.workers.polish_job import Polisher
from exerfront.design.workers.scenario_reduction import days_to_screen
from exerfront.design.workers.worker import Worker
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.study import load_study

STOVE = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.9}, "size": {"max": 15}, "investment": 300}
BOILER = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}}
RESERVE = {
    "format": 1,
    "name": "Reserve",
    "time": {"start": "2021-01-01", "steps": 96, "step": "6h"},
    "buses": {"gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}},
    "components": {
        "radiators": {"type": "demand", "bus": "heat", "profile": "load"},
        "gas_grid": {"type": "import", "bus": "gas", "price": 0.05, "cexc": 1},
        "boiler": BOILER | {"size": 10},
        "stove": BOILER | {"size": {"max": 15}, "investment": 300},
        "tank": {"type": "storage", "bus": "heat", "size": 10},
    },
    "objectives": ["cost", "cexc"],
}


def two_days(study):
    return days_to_screen(study, study.spec.search.model_copy(update={"typical_days": 2}), {})


def polished(study, point, days=None, weights=(1 / 1760, 1 / 52560), tolerance=(11, 200), steps=0):
    goal = Goal(list(weights), list(tolerance), [0] * len(weights), steps, is_end=steps > 0)
    evaluator = Worker(Assignment(study, study.spec.search, days, {}))
    return evaluator.answer(PolishJob(0, ids=[1], points=[point], goal=goal))


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ([14.37, 4, 7.7, 0, 0], [6, 4, 0, 0, 0]),  # the stove is idle, and the boiler needs only 6 kW
        ([6, 4, 0, 30, 0.01], [6, 4, 0, 0, 0]),  # the heat pump goes first at any price
        ([0.05, 9.95, 0, 0, 0], [0, 10, 0, 0, 0]),  # a sliver that the peak needs: the heat pump grows
        ([4, 4, 2, 0, 0], [6, 4, 0, 0, 0]),  # the stove runs, but more of the boiler is better in both
        ([6.013, 3.987, 0, 0, 0], [6, 4, 0, 0, 0]),
    ],
)
def test_polishing_by_hand(heating, start, expected):
    answer = polished(heating({"components.stove": STOVE}), start)
    assert answer.points == [expected]
    assert answer.outcomes[-1].kpis[:2] == pytest.approx([4430 + 176 * expected[1], 78840 - 5256 * expected[1]])


@pytest.mark.parametrize(("efficiency", "stove", "cost"), [(1.25, 2, 4254.8), (1.001, 0, 4430)])
def test_an_end_gains_a_plant_up_to_its_threshold_if_that_is_worth_it(heating, efficiency, stove, cost):
    """Up to 2 kW the stove beats the boiler: 50 + 8760 * 0.05 * (8 + 2 / 1.25). At 1.001 it saves 0.87."""
    small = STOVE | {"outputs": {"heat": {"steps": [[2, efficiency], [15, 0.5]]}}, "investment": 100}
    answer = polished(heating({"components.stove": small}), [10, 0, 0, 0, 0], weights=(1, 0), steps=20)
    assert answer.points == [[10 - stove, 0, stove, 0, 0]]
    assert answer.outcomes[-1].kpis[0] == pytest.approx(cost)


def test_a_plant_that_is_small_only_beside_a_huge_range_stays(heating):
    assert polished(heating({"components.heat_pump.size.max": 1e4}), [6, 4, 0, 0]).points == [[6, 4, 0, 0]]


def test_a_lean_design_that_fails_is_tried_again_with_its_reserve(month_file):
    """The typical days ask for 13.9 kW, and the month for 20."""
    study = load_study(month_file)
    answer = polished(study, [21.3, 0, 0, 0, 0], two_days(study), (1, 0, 0), (20, 100, 0.01), steps=20)
    assert [point[0] for point in answer.points] == [14, 21.4]
    assert [outcome.status for outcome in answer.outcomes if outcome.fidelity == "full"] == ["infeasible", "feasible"]


def test_an_end_that_was_sized_on_the_whole_horizon_keeps_its_plants(month_file, monkeypatch):
    """Typical days would drop the sliver of a heat pump. The optimum of the whole horizon is only rounded."""
    study = load_study(month_file)
    monkeypatch.setattr(Polisher, "_resized", lambda *_: np.array([21.3, 0.0201, 0, 0, 0]))
    goal = Goal([1, 0, 0], [20, 100, 0.01], [0, 0, 0], 20, is_end=True)
    job = PolishJob(0, ids=[1], points=[[25, 0, 0, 0, 0]], goal=goal, end="cost", weights={"cost": 1.0})
    gaps, operate = [], Dispatcher.operate
    monkeypatch.setattr(Dispatcher, "operate", lambda *given: gaps.append(given[3]) or operate(*given))
    answer = Worker(Assignment(study, study.spec.search, two_days(study), {})).answer(job)
    assert answer.points == [[21, 0.02, 0, 0, 0]]
    assert gaps == [answer.gap] == pytest.approx([0.4 * study.spec.search.gap])


def test_a_plant_that_only_typical_days_need_goes(tmp_path):
    """One day takes 10.2 kW, and the others 5. The tank brings the extra 4.8 kWh from the day before, at no loss.

    On a typical day it ends as it began, so there the stove seems needed.
    """
    load = [5.0] * 96
    load[40:44] = [10.2] * 4
    (file := tmp_path / "reserve.yaml").write_text(json.dumps(RESERVE | {"series": {"load": load}}))
    study = load_study(file)
    answer = polished(study, [1, 0, 0], two_days(study), (1, 0), (10, 100))
    assert answer.points == [[0, 0, 0]]
    assert [(outcome.fidelity, outcome.status) for outcome in answer.outcomes] == [("full", "feasible")]
    assert answer.outcomes[0].kpis[0] == pytest.approx(0.05 * 8760 * sum(load) / 96)
    small = load_study(file, overrides={"components.tank.size": 4})
    assert polished(small, [1, 0, 0], two_days(small), (1, 0), (10, 100)).points[0][0] > 0


def test_a_verified_design_that_typical_days_refuse_stays_on_the_front(month_file, tmp_path, monkeypatch):
    before = run(month_file, tmp_path, workers=0, evaluations=60, verify=4, polish=False).front
    cheapest, polish = int(before["cost"].idxmin()), Polisher.polish

    def refusing(self, job):
        return JobResult([Evaluation(cheapest, "screened", "infeasible")]) if cheapest in job.ids else polish(self, job)

    monkeypatch.setattr(Polisher, "polish", refusing)
    monkeypatch.setattr("exerfront.design.search.polishing.distinct", lambda values, *_: range(len(values)))
    assert cheapest in run(month_file, tmp_path, workers=0, evaluations=60, verify=4, polish=True).front.index


def test_an_end_is_stored_with_the_gap_that_it_was_verified_to(month_file, tmp_path, monkeypatch):
    monkeypatch.setattr("exerfront.design.search.polishing.RESIZED_FROM", 0)
    campaign = run(month_file, tmp_path, workers=0, evaluations=60, verify=4, gap=0.01)
    with closing(sqlite3.connect(tmp_path / "archive.sqlite")) as database:
        asked = dict(database.execute("SELECT id, asked_gap FROM operations JOIN designs USING (key)"))
    end = campaign.front["cexc"].idxmin()
    assert (asked[end], max(asked.values())) == pytest.approx((0.004, 0.01))
    assert end in campaign.stored_ids


def test_round_figures():
    nearest, other = orderable(np.array([161, 1562, 47.3, 0.0612, 99.5, 200, 0]))
    assert nearest.tolist() == [160, 1550, 48, 0.062, 100, 200, 0]
    assert other.tolist() == [165, 1600, 46, 0.06, 98, 200, 0]


def test_tolerances_by_hand(heating):
    study = heating({"objectives": ["cost", "cexc", "own_consumption"]})
    front = np.array([[1000, 5010, -1], [2000, 5000, -0.5]])
    # Half the gap of 1,000; 1 % of a narrow range; and screening's error in the share.
    assert tolerances(study, front, 0.004, np.array([50, 50, 0.007])) == pytest.approx([2, 0.1, 0.007])


def test_twins_go_to_the_simpler_and_a_flat_end_to_the_cheaper():
    values = np.array([[100, 50], [100.5, 49.9], [120, 30.2], [120.4, 30], [150, 20.5], [170, 20]])
    assert distinct(values, np.ones(2), [2, 2, 5, 3, 4, 1]).tolist() == [0, 3, 4]
    assert distinct(values, np.zeros(2), [1] * 6).tolist() == list(range(6))


def test_the_cheapest_gives_way_to_no_twin_that_another_design_beats():
    assert distinct(np.array([[100.0, 500], [108, 500], [101, 300]]), np.full(2, 10), [3, 2, 3]).tolist() == [0, 2]


@pytest.mark.parametrize("seed", range(20))
def test_no_kept_design_covers_another_and_none_that_goes_is_missed(seed):
    random = np.random.default_rng(seed)
    values, tolerance = random.dirichlet(np.ones(3), 60) + random.uniform(0, 0.05, (60, 3)), np.full(3, 0.03)
    kept = values[distinct(values, tolerance, random.integers(1, 6, 60))]
    cheapest = kept[:, 0].argmin()
    assert kept[cheapest, 0] <= values[:, 0].min() + 0.03
    assert all(covers(kept, row, tolerance).sum() == 1 for at, row in enumerate(kept) if at != cheapest)
    assert all(covers(kept, row, 2 * tolerance).any() for row in values)


def test_a_published_front_is_polished(screened):
    front, designs = screened.front, screened.designs
    sizes = front.filter(like="size.").to_numpy()
    assert not ((sizes > 0) & (sizes < 0.01 * np.array([40, 30, 60]))).any()
    assert (sizes == orderable(sizes.ravel(), 0.01)[0].reshape(sizes.shape)).all()
    assert (designs["origin"] == "polish").sum() == screened.info["polished"] == len(designs) - 320
    assert set(screened.info["tolerances"]) == set(screened.objectives)


def test_a_verified_design_that_beats_a_polished_end_is_published(month_file, tmp_path, monkeypatch):
    """The ends begin at the dearest design and take no steps, as if typical days had misjudged it."""
    ends = Polishing._ends

    def dearest(self, front, values):
        return [(front[values[:, 0].argmax()].outcome.id, name) for _, name in ends(self, front, values)]

    monkeypatch.setattr(Polishing, "_ends", dearest)
    monkeypatch.setattr("exerfront.design.search.polishing._STEPS_AT_END", 0)
    campaign = run(month_file, tmp_path, workers=0, verify=2, seed=2)
    checked = campaign.designs.query("fidelity == 'full' and status == 'feasible' and origin != 'polish'")
    assert checked["cost"].min() < 0.9 * campaign.front["cost"].max()
    assert campaign.front["cost"].min() <= 1.005 * checked["cost"].min()


def test_an_archive_of_format_1_is_polished_and_keeps_all_it_held(tmp_path):
    def stored():
        with closing(sqlite3.connect(tmp_path / "archive.sqlite")) as database:
            return [set(database.execute(f"SELECT * FROM {table}")) for table in ("designs", "outcomes", "history")]

    shutil.copytree(Path(__file__).parents[1] / "archive" / "format-1", tmp_path, dirs_exist_ok=True)
    old = run(open_campaign(tmp_path).study, tmp_path, workers=0, evaluations=1, verify=4)
    before, front = stored(), old.front
    assert (old.info["polished"], old.info["tolerances"]) == (0, None)
    done = CliRunner().invoke(build_app("polish"), ["polish", str(tmp_path), "--workers", "0"])
    assert done.exit_code == 0, done.output
    new = open_campaign(tmp_path)
    assert all(rows <= now for rows, now in zip(before, stored(), strict=True))
    assert (new.info["state"], new.info["evaluations"]) == ("finished", old.info["evaluations"])
    assert new.info["polished"] > 0
    assert new.front["cost"].min() <= 1.005 * front["cost"].min()
    assert new.front["cexc"].min() <= 1.005 * front["cexc"].min()
    assert run(new.study, tmp_path, workers=0, evaluations=1, verify=4).front.equals(new.front)
    assert run(new.study, tmp_path, workers=0, evaluations=1, verify=4, polish=False).info["tolerances"] is None
