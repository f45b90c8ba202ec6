import shutil
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from exerfront.design import evaluate, open_campaign, run
from exerfront.design.archive.database import Archive
from exerfront.design.archive.jobs import Goal, OptimumJob, PolishJob
from exerfront.design.archive.records import Assignment
from exerfront.design.search.space import Space
from exerfront.design.workers.evaluator import Evaluator
from exerfront.design.workers.scenario_reduction import days_to_screen
from exerfront.design.workers.worker import Worker
from exerfront.study import InputError, load_study

FILE = Path(__file__).parents[1] / "pathway.yaml"
FUTURES = """
scenarios:
  cheap: {components.grid.price: 0.06}
  dear: {components.grid.price: 0.2}
  mild: {components.houses.profile: 9}
uncertainty: {scenarios: [base, cheap, dear, mild], screened: 2}
"""


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    return run(FILE, tmp_path_factory.mktemp("pathway"), workers=0)


def in_futures(folder, overrides):
    (folder / "study.yaml").write_text(FILE.read_text() + FUTURES)
    return load_study(folder, overrides=overrides)


def assignment(overrides=None):
    study = load_study(FILE, overrides=overrides)
    return Assignment(study, study.spec.search, days_to_screen(study, study.spec.search, {}), {})


def test_the_front_is_the_one_worked_by_hand(campaign):
    assert campaign.best.loc["cost", ["cost", "co2", "size.pump@2030"]].tolist() == pytest.approx([3190, 8.76, 10])
    assert campaign.best.loc["co2", ["cost", "co2", "size.pump@2020"]].tolist() == pytest.approx([4628, 0, 10])
    front = campaign.front
    early = front["size.pump@2020"]
    assert len(front) >= 5
    assert front["co2"].tolist() == pytest.approx((8.76 - 0.876 * early).tolist(), abs=1e-6)
    assert (front["cost"] - (3190 + 143.8 * early)).between(-1e-6, 30).all()
    assert {"earlier", "later"} <= set(campaign.designs["origin"])


def test_the_archive_alone_gives_each_period(campaign, tmp_path):
    shutil.copy(campaign.folder / "archive.sqlite", tmp_path)
    opened = open_campaign(tmp_path)
    cheapest = opened.best.loc["cost", "id"]
    assert opened.periods.loc[cheapest, "cost"].to_dict() == pytest.approx({2020: 1752, 2030: 4628})
    assert opened.result(cheapest).period_kpis["co2"].to_dict() == pytest.approx({2020: 17.52, 2030: 0})
    assert opened.supply.loc[cheapest, "heat"].to_dict() == pytest.approx({"boiler": 43800, "pump": 43800})
    assert opened.scenarios.empty


def test_no_proposal_has_more_standing_than_a_plant_s_max():
    """A pump that lasts ten years may be built in full twice, and the boilers stand together."""
    space = Space(load_study(FILE, overrides={"components.pump.lifetime": 10}))
    points = space.repaired(space.decode(np.random.default_rng(0).random((200, len(space.columns)))))
    assert points[:, :2].sum(axis=1).max() == pytest.approx(12, abs=1e-9)
    assert points[:, 2:4].sum(axis=1).max() > 20


def test_a_vintage_has_the_hints_of_the_periods_in_which_it_stands():
    outcome = Evaluator(assignment()).screen(1, [0, 2, 0, 8, 0, 0])
    # In 2030, a kW of pump in place of the boiler saves 8,760 * (0.1 - 0.03), and costs 200.
    assert outcome.marginal_value[3] == pytest.approx((613.2 - 200) / (613.2 + 200), rel=0.01)
    assert Evaluator(assignment()).screen(1, [0, 8, 0, 8, 0, 0]).utilisation[1::2] == pytest.approx([0.25, 1])
    assert Evaluator(assignment()).screen(1, [0, 0, 8, 4, 6e7, 0]).utilisation[2:] == pytest.approx([1, 0.5])


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ([0, 0, 9.8, 0.2], [0, 0, 10, 0]),  # the peak needs the crumb, so it is built with the rest
        ([0, 0, 0.2, 9.8], [0, 0, 0, 10]),
        ([0, 0, 4, 6], [0, 0, 4, 6]),  # two real stages stay
    ],
)
def test_polishing_leaves_no_crumbs(start, expected):
    goal = Goal([1 / 1438, 1 / 8.76], [14, 0.08], [0, 0], 0, is_end=False)
    answer = Worker(assignment()).answer(PolishJob(0, ids=[1], points=[[*start, 6e7, 0]], goal=goal))
    assert answer.points[0][:4] == pytest.approx(expected)


def test_no_earlier_period_is_operated_once_one_fails():
    outcome = Evaluator(assignment()).solve(1, [0, 0, 0, 9, 0, 0])
    assert (outcome.status, outcome.violation) == ("infeasible", pytest.approx(0.1))
    assert outcome.failure.startswith("In the period from 2030")
    assert outcome.cases[0][0].startswith("Not operated")


def test_a_margin_keeps_designs_and_optima_away_from_a_limit():
    """The first period has 17.52 t less 1.752 for each kW of pump."""
    limited = assignment({"pathway.limits": {2020: {"co2": {"max": 9}}}})
    evaluator = Evaluator(limited)
    assert evaluator.screen(1, [0, 0, 5, 5, 6e7, 0]).period_excess == pytest.approx([-0.24, -9])
    refused = evaluator.screen(1, [0, 0, 5, 5, 6e7, 0], margins=[1, 0])
    assert "2020, with a margin for screening's error: 9.76 is above its max of 9" in refused.failure
    job = OptimumJob(0, prices=[0, 0], weights={"cost": 1}, margins=[1, 0])
    assert Worker(limited).answer(job).optimum[2] == pytest.approx(9.52 / 1.752, rel=1e-3)


def test_a_limit_of_a_period_holds_although_screening_errs(tmp_path):
    """Two typical days of these random series show an eighth less CO2 than there is."""
    random = np.random.default_rng(5)
    overrides = {
        "series": {"load": random.uniform(2, 10, 96).tolist(), "dirt": random.uniform(0, 0.4, 96).tolist()},
        "components.houses.profile": "load",
        "components.mains.co2": "dirt",
        "pathway.limits": {2020: {"co2": {"max": 4}}},
    }
    campaign = run(load_study(FILE, overrides=overrides), tmp_path, workers=0, evaluations=80)
    failures = campaign.designs.query("fidelity == 'full'")["failure"].dropna()
    assert failures.str.contains("pathway.limits: co2 in the period from 2020").any()
    with closing(Archive(tmp_path)) as archive:
        assert 0 < archive.state().verification.margins[0] <= 0.2 * 4
    first_period = campaign.periods.xs(2020, level="period").loc[campaign.front.index, "co2"]
    assert 3 < first_period.max() <= 4
    assert len(campaign.front) >= 4


def test_a_pathway_goes_on_after_any_stop_and_only_unchanged(campaign, tmp_path, same):
    def stop(_):
        stops.append(None)
        if len(stops) % 12 == 0:
            raise KeyboardInterrupt

    stops = []
    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            run(FILE, tmp_path, workers=0, progress=stop)
    with pytest.raises(InputError, match=r"in the period from 2030: components\.mains\.price: was 0\.1, is 0\.2"):
        run(load_study(FILE, overrides={"components.mains.price.by_year.2030": 0.2}), tmp_path, workers=0)
    same(run(FILE, tmp_path, workers=0), campaign)


def test_a_pathway_in_several_futures(tmp_path):
    study = in_futures(tmp_path, {"objectives": ["cost_worst", "co2"]})
    campaign = open_campaign(run(study, tmp_path, workers=0, evaluations=16, verify=2, optima=2).folder)
    number = campaign.front.index[0]
    sizes = {name: campaign.front.loc[number, f"size.{name}"] for name in study.design_variables}
    again = evaluate(study, sizes, co2_price=campaign.front.loc[number, "co2_price"])
    assert campaign.result(number).kpis.to_dict() == pytest.approx(again.kpis.to_dict())
    assert campaign.scenarios.loc[number, "cost"].to_dict() == pytest.approx(again.outcomes["cost"].to_dict())
    assert campaign.periods.loc[number, "cost"].to_dict() == pytest.approx(again.period_kpis["cost"].to_dict())
    assert campaign.screening_error.loc["cost_worst", "max"] < 0.05


def test_vintages_that_adapt_are_refused(tmp_path):
    study = in_futures(tmp_path, {"pathway.adapts_from": 2030})
    with pytest.raises(InputError, match=r"pathway\.adapts_from: .*optimise"):
        run(study, tmp_path / "out", workers=0)
    assert not (tmp_path / "out").exists()


def test_a_pathway_of_whole_years_searches_less_where_the_study_does_not_say(tmp_path):
    (tmp_path / "study.yaml").write_text(FILE.read_text().replace("evaluations: 80, ", ""))
    assert load_study(tmp_path).spec.search.evaluations == 5000
    search = load_study(tmp_path, overrides={"time.steps": 1460}).spec.search
    assert (search.evaluations, search.verify) == (500, 6)
