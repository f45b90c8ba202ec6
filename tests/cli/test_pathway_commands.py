"""The commands on a pathway. `pathway_town` has the figures."""

import json

import pytest
from pathway_town import DEARER_GAS, sections_of
from pytest import approx

from exerfront.cli import main
from exerfront.design import evaluate
from exerfront.interop import write_model
from exerfront.study import load_study

FUTURES = {
    "scenarios": {"dear": {"components.mains.price": DEARER_GAS["price"]}},
    "uncertainty": {"scenarios": ["base", "dear"]},
    "pathway": {"periods": [2026, 2036], "adapts_from": 2036},
}


@pytest.fixture
def run(tmp_path, capsys):
    def command(line, changes=None, exit_code=0, **sections):
        """The standard output, as data where it is JSON, and the standard error."""
        file = tmp_path / "study.yaml"
        file.write_text(json.dumps({"format": 1, **sections_of(changes, **sections)}))
        verb, *flags = line.split()
        with pytest.raises(SystemExit) as end:
            main([verb, str(file), *flags])
        out, err = capsys.readouterr()
        assert (end.value.code or 0) == exit_code, err
        return json.loads(out) if "--json" in flags else out, err

    return command


def test_optimise_gives_each_period_and_the_money_by_year(run):
    found, _ = run("optimise --minimise cost --gap 0 --json", {"mains": DEARER_GAS, "pump": {"grant": 0.1}})
    assert found["sizes"] == approx({"pump@2026": 0, "pump@2036": 100})
    assert found["periods"]["2036"]["capacity"] == approx({"boiler": 100, "pump": 100})
    assert found["periods"]["2026"]["kpis"]["co2"] == approx(175.2)
    finance = found["finance"]
    (bought,) = finance["investments"]
    assert bought == approx(
        {"plant": "pump", "year": 2036, "until": 2046, "size": 100, "investment": 18e4, "grants": 2e4}
    )
    assert {row["at_start_of"]: row["investment"] for row in finance["cash_flow"] if row["investment"]} == {2036: -2e5}
    assert finance["cost_per_mwh_by_period"] == {"2026": approx({"heat": 50}), "2036": approx({"heat": 43_040 / 876})}


def test_the_npv_is_one_figure_as_kpi_and_in_the_business_case(run):
    terms = {"economics": {"interest": 0.05}, "designs": {"today": {}}, "baseline": "today"}
    found, _ = run("optimise --minimise npv --gap 0 --json", {"mains": DEARER_GAS}, objectives=["npv", "co2"], **terms)
    npv = sum(52_560 / 1.05**year for year in range(11, 21)) - 200_000 / 1.05**10 + 100_000 / 1.05**20
    assert (found["kpis"]["npv"], found["finance"]["npv"]) == approx((npv, npv))


def test_the_investment_is_limited_by_period(run):
    pathway = {"periods": [2026, 2036], "limits": {2026: {"investment": {"max": 120_000}}}}
    found, _ = run("optimise --minimise co2 --gap 0 --json", pathway=pathway)
    assert found["sizes"] == approx({"pump@2026": 60, "pump@2036": 40})


def test_each_future_builds_for_itself(run):
    found, _ = run("optimise --minimise cost --gap 0 --json", **FUTURES)
    assert found["sizes"] == {"pump@2026": 0}
    assert {name: own["sizes"]["pump@2036"] for name, own in found["scenarios"].items()} == approx(
        {"base": 0, "dear": 100}
    )
    assert "Built in the scenario dear alone" in run("optimise --minimise cost --details", **FUTURES)[0]


@pytest.mark.parametrize("line", ["evaluate", "stress --workers 1", "sensitivity --workers 1"])
def test_a_command_that_cannot_adapt_says_so(run, line):
    assert "builds the same vintages in every scenario" in run(line, **FUTURES)[1]


def test_evaluate_warns_of_each_broken_limit(run):
    pathway = {"periods": [2026, 2031, 2036], "limits": {2031: {"co2": {"max": 100}}}}
    _, err = run("evaluate --size pump@2036=100", pathway=pathway, limits={"co2": {"max": 80}})
    assert err.splitlines() == [
        "warning: limits.co2.max: the design has co2 of 87.6, which is above the limit of 80.",
        "warning: pathway.limits.2031.co2.max: the period from 2031 has co2 of 175.2, which is above the limit of 100.",
    ]


def test_compare_gives_the_cost_of_waiting_and_of_short_sight(run):
    """A pump of 1,000 saves 37.6 a kW and year at first. Once gas is cheap, it stands idle at 50."""
    changes = {"pump": {"investment": 1000}, "mains": {"price": {"by_year": {2026: 0.05, 2036: 0.01}}}}
    found, _ = run("compare --gap 0 --workers 1 --json", changes)
    extra = {label: side["extra_cost"] for label, side in found["trade_offs"].items()}
    assert extra == approx({"waiting one period": 0, "period by period": (5000 - 3760) / 2})
    found, _ = run("compare --gap 0 --workers 1 --json", {"pump": {"investment": 1000}})
    assert found["trade_offs"]["waiting one period"]["extra_cost"] == approx(3760 / 2)


def test_a_pathway_that_cannot_wait_is_still_compared(run):
    found, err = run("compare --workers 1 --json", {"boiler": {"existing": 60}})
    assert list(found["kpis"]) == ["cost optimum", "period by period"]
    assert "waiting one period is not feasible. In the period from 2026" in err


def test_alternatives_names_the_shared_first_steps(run):
    found, _ = run("alternatives --gap 0 --json", {"boiler": {"existing": 60}})
    assert found["first_steps"] == approx({"pump@2026": 40})


def test_check_shows_each_period(run):
    found, _ = run("check --quick --json", {"mains": DEARER_GAS, "boiler": {"retires": 2036}})
    early, late = found["periods"].values()
    assert (early["boiler stands with"], early["demand for heat"], late["mean price of mains"]) == (100, 876_000, 0.1)
    assert "boiler stands with" not in late


def test_series_gives_those_of_one_period(run):
    series = {"load": [{"by_year": {2026: 1, 2036: 2}}]}
    assert run("series --period 2036", series=series)[0].endswith(",2\n")
    assert "load change. Give --period, one of 2026, 2036" in run("series", series=series)[1]
    assert "no period begins in 2030" in run("series --period 2030", exit_code=2)[1]


def test_a_model_holds_one_period(run, tmp_path):
    assert "a model holds one period" in run(f"evaluate --model {tmp_path / 'all.lp'}", exit_code=2)[1]
    result = evaluate(tmp_path / "study.yaml", {"pump@2036": 100})
    assert "pump.out.heat" in write_model(result.periods[2036], tmp_path / "late.lp").read_text()
    assert "What stands in each period" in result._repr_html_()


def test_the_bundled_pathway_agrees_on_both_paths():
    study = load_study("town-pathway", overrides={"time.start": "2026-03-02", "time.steps": 24})
    sizes = study.spec.designs["step_by_step"].sizes
    fast, usual = (evaluate(study, sizes, gap=0, reference=reference) for reference in (False, True))
    assert fast.kpis["cost"] == approx(usual.kpis["cost"], rel=1e-6)
    assert not study.warnings
