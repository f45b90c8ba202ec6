"""A program written against a release keeps working. Later ones may add to its record, and take nothing from it."""

import inspect
import json
import re
from contextlib import chdir

import pytest
from released import surface

from exerfront.design import Progress, compare, evaluate, open_campaign, run
from exerfront.dispatch import InfeasibleError
from exerfront.kpis import Comparison, exergy_accounts
from exerfront.report import figures
from exerfront.study import InputError, load_study

RELEASED = {file.parent.name: json.loads(file.read_text()) for file in sorted(surface.HERE.glob("*/surface.json"))}
STUDY = surface.HERE / "study.yaml"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("released")


@pytest.fixture(scope="module")
def outputs(folder):
    return surface.outputs(folder)


@pytest.fixture(scope="module")
def campaign(folder, outputs):
    return open_campaign(folder / "campaign")


@pytest.fixture(scope="module")
def result():
    return evaluate(STUDY, {"boiler": 12, "heat_pump": 6})


def recorded(section):
    """Each release with each entry of this section of its record."""
    return [(release, entry) for release, record in RELEASED.items() for entry in record[section]]


def without_findings(keys):
    """Two tables of `status` go by design and by concept. Which of these a search finds is no promise."""
    return {re.sub(r"^/(exergy_price_curve|concepts)/[^/]+", r"/\1/*", key) for key in keys}


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


def positional(parameters):
    return [name for name, found in parameters.items() if "POSITIONAL" in found["kind"]]


@pytest.mark.parametrize(("release", "name"), recorded("names"))
def test_a_public_name_takes_the_same_arguments(release, name):
    then, now = RELEASED[release]["names"][name], surface.described(surface.imported(name))
    assert name in surface.public_names()
    if "bases" in then:
        assert set(then["bases"]) <= set(now["bases"])
        return
    then, now = then["parameters"], now["parameters"]
    assert {key: now.get(key) for key in then} == then
    assert positional(now)[: len(positional(then))] == positional(then)
    assert all("default" in now[key] or now[key]["kind"].startswith("VAR") for key in now.keys() - then.keys())


@pytest.mark.parametrize(("release", "command"), recorded("commands"))
def test_a_command_takes_the_same_flags(release, command):
    then, now = RELEASED[release]["commands"][command], surface.commands()[command]
    for flag, was in then.items():
        assert now[flag]["takes_value"] == was["takes_value"], flag
        assert now[flag]["required"] <= was["required"], flag
        assert now[flag]["repeats"] >= was["repeats"], flag
        assert was["required"] or now[flag]["default"] == was["default"], flag
    assert not [flag for flag in now.keys() - then.keys() if now[flag]["required"]]


@pytest.mark.parametrize(("release", "line"), recorded("json"))
def test_the_json_keeps_its_keys(outputs, release, line):
    assert not without_findings(RELEASED[release]["json"][line]) - without_findings(outputs["json"][line])


@pytest.mark.parametrize("release", RELEASED)
@pytest.mark.parametrize("what", ["files", "study keys"])
def test_a_campaign_keeps_its_files_and_a_study_its_keys(outputs, release, what):
    assert not set(RELEASED[release][what]) - set(outputs[what])


@pytest.mark.parametrize("release", RELEASED)
def test_the_front_keeps_its_columns_in_their_order(outputs, release):
    assert outputs["front.csv"][: len(RELEASED[release]["front.csv"])] == RELEASED[release]["front.csv"]


def test_a_result_has_what_the_manual_shows(result):
    assert not lacking(result, "kpis sizes gap breakdown flows contents study")
    assert not lacking(result.study, "name series index warnings")
    assert {"kpis", "sizes", "gap", "breakdown"} <= set(result.to_dict())
    assert list(result.breakdown)[:4] == ["kpi", "component", "group", "value"]
    assert result.flows["houses", "heat", "in"].tolist() == pytest.approx([8, 12, 10, 6])
    assert not lacking(exergy_accounts(result), "totals plants flows efficiency cumulative_efficiency")


def test_a_campaign_has_what_the_manual_shows(campaign):
    assert not lacking(campaign, "front best designs supply history screening_error info study objectives folder")
    assert {"fidelity", "status", "failure", "generation", "origin", "on_front", "screened.cost"} <= {*campaign.designs}
    best = campaign.best.loc["compromise"]
    assert campaign.result(id=best["id"], kpis=None).kpis["cost"] == pytest.approx(best["cost"])


def test_run_takes_every_setting_and_tells_its_progress(tmp_path):
    told = []
    settings = {"evaluations": 16, "minutes": 60, "tolerance": 1e-6, "verify": 2, "time_limit": 100, "seed": 2}
    settings |= {"typical_days": 0, "gap": 0.01, "population": 8, "islands": 1, "optima": 0}
    campaign = run(STUDY, tmp_path, workers=0, progress=told.append, **settings)
    assert settings.items() <= campaign.info["settings"].items()
    assert isinstance(told[-1], Progress)
    assert not lacking(told[-1], "stage evaluations target verified front_size hypervolume feasible_share")
    assert not lacking(told[-1], "seconds seconds_left designs_per_second")


def test_comparisons_have_what_the_manual_shows(result, campaign):
    designs = Comparison(results={"one": result, "other": result})
    assert not lacking(designs, "kpis sizes technologies breakdown exergy efficiencies statistics autarky")
    assert not lacking(designs, "trade_offs results warnings to_dict")
    with chdir(campaign.folder.parent):
        assert not lacking(compare("campaign", "copy"), "summary compromises fronts to_dict")


def test_a_figure_has_what_the_manual_shows(result):
    figure = figures(result)["sankey"]
    assert not lacking(figure, "title caption")
    inspect.signature(figure.save).bind(file="sankey.svg")
    inspect.signature(figure.to_matplotlib).bind()
    inspect.signature(figure.to_plotly).bind()


def test_errors_hold_what_the_manual_shows():
    with pytest.raises(InputError) as bad:
        load_study(STUDY, overrides={"components.houses.bus": "steam"})
    assert not lacking(bad.value.problems[0], "message path file line")
    with pytest.raises(InfeasibleError) as short:
        evaluate(STUDY, {"boiler": 5})
    assert not lacking(short.value.shortfalls[0], "name message energy")
