"""One design over several cases. `pathway_town` has the figures."""

import pytest
from pathway_town import town
from pytest import approx

from exerfront.design import appraise, evaluate, evaluation, optimise
from exerfront.dispatch import SolverError
from exerfront.kpis import UncertainResult
from exerfront.study import InputError


def in_two_futures(change, **sections):
    return town(pathway=None, scenarios={"other": change}, uncertainty={"scenarios": ["base", "other"]}, **sections)


@pytest.mark.parametrize(
    ("change", "other_npv"),
    [
        ({"economics.interest": 0.1}, 8760 * (1 - 1.1**-20) / 0.1 - 200_000),
        ({"economics.years": 10}, 87_600 - 200_000),
    ],
)
def test_the_npv_is_the_mean_of_each_scenarios_own(change, other_npv):
    study = in_two_futures(change, designs={"today": {}}, baseline="today", objectives=["npv", "co2"])
    result = evaluate(study, {"pump": 100})
    mean = (175_200 - 200_000 + other_npv) / 2
    assert (result.kpis["npv"], appraise(result).npv) == approx((mean, mean))
    limited = optimise(study, "co2", limits={"npv": mean / 4}, gap=0)
    assert limited.sizes["pump"] == approx(25)
    assert study.baseline_costs is None  # the study that was given stays as it was


def test_the_backup_margin_is_the_least_of_the_scenarios():
    study = in_two_futures({"components.town.profile": 40}, objectives=["cost", "backup_margin"])
    result = evaluate(study, {"pump": 70})
    assert result.outcomes["backup_margin"].tolist() == approx([-30, 30])
    assert result.kpis["backup_margin"] == result.backup.loc["heat", "margin"] == approx(-30)


def test_every_result_has_its_cases():
    plain = evaluate(town(pathway=None))
    assert (plain.cases, plain.scenarios, plain.periods) == ((plain,), {}, {})
    both = evaluate(
        town(scenarios={"other": {"components.town.profile": 50}}, uncertainty={"scenarios": ["base", "other"]})
    )
    assert [case.kpis["cost"] for case in both.cases] == approx([43_800, 43_800, 21_900, 21_900])
    assert both.scenarios["other"].periods[2036] is both.cases[-1]
    assert UncertainResult(both.study, both.scenarios, both.gap).kpis.equals(both.kpis)
    with pytest.raises(InputError, match=r"result\.periods\[2026\]"):
        _ = both.scenarios["other"].flows


def test_no_case_is_begun_long_after_the_time_limit(monkeypatch):
    class Clock:
        """A minute passes at each look."""

        now = 0.0

        def monotonic(self):
            self.now += 60
            return self.now

    monkeypatch.setattr(evaluation, "time", Clock())
    with pytest.raises(SolverError, match="which is for all cases together"):
        evaluate(town(), time_limit=10)
