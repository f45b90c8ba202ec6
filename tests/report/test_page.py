"""The page, figures and tables of every kind of subject, without a browser."""

import base64
import csv
import gzip
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest

from exerfront.design import CampaignComparison, evaluate, open_campaign, run
from exerfront.kpis.comparison import Comparison
from exerfront.report import export_tables, figures, write_report
from exerfront.report.forms import web_page
from exerfront.study import InputError
from support import exerfront, study_of

FORMULA = "=SUM(1,$A$1)"


def data_of(file):
    packed = re.search(r'<script id="data"[^>]*>([^<]*)<', file.read_text("utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def text_of(file):
    return " ".join(re.sub("<[^>]*>", " ", file.read_text("utf-8").split("<main>")[1].split("</main>")[0]).split())


def svg_texts(file):
    """matplotlib writes each text as a comment beside its outlines."""
    ElementTree.parse(file)
    return re.findall("<!-- (.*) -->", file.read_text("utf-8"))


def test_the_command_needs_only_the_folder(campaign, tmp_path):
    number = campaign.front.index[2]
    done = exerfront("report", campaign.folder, "--design", number, "--tables", tmp_path / "tables.xlsx")
    assert done.returncode == 0, done.stderr
    assert "Yearly cost 5,285 EUR/a" in text_of(campaign.folder / f"design-{number}.html")
    summary = list(openpyxl.load_workbook(tmp_path / "tables.xlsx")["summary"].values)
    assert dict(zip(*summary, strict=True))["cost"] == pytest.approx(5285)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda found, folder: write_report(folder), "there is no campaign here"),
        (lambda found, folder: write_report(found, design=10**6), "there is no design 1000000"),
        (lambda found, folder: write_report(found, found.folder / "archive.sqlite"), "End the name in .html"),
        (lambda found, folder: write_report(found, found.folder / "front.csv" / "a.html"), "cannot be written"),
        (lambda found, folder: write_report({}, folder / "a.html"), "no report of this dict"),
        (lambda found, folder: export_tables(found, folder / "a.csv"), "there are several tables"),
        (lambda found, folder: figures(found)["front"].save(folder / "a.gif"), r"\.svg, \.png or \.pdf"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(campaign, tmp_path, call, message):
    with pytest.raises(InputError, match=message):
        call(campaign, tmp_path)
    assert list(tmp_path.iterdir()) == [] and len(open_campaign(campaign.folder).front) == 5


def test_the_page_names_the_same_designs_as_the_campaign(campaign, tmp_path):
    front = data_of(write_report(campaign, tmp_path / "report.html"))["front"]
    for label, number in zip(
        ["Lowest cost", "Lowest CExC", "Lowest CO₂", "Best compromise"], campaign.best["id"], strict=True
    ):
        assert label in front["names"][str(number)]


def test_a_huge_campaign_keeps_its_front_and_says_what_is_left_out(campaign, tmp_path, monkeypatch):
    page_rows = web_page.page_rows
    monkeypatch.setattr(web_page, "page_rows", lambda front, _: page_rows(front, 410))  # room for 8 of 14 numbers
    file = write_report(campaign, tmp_path / "report.html")
    ids = data_of(file)["front"]["ids"]
    assert len(ids) == 8 and ids[:5] == list(campaign.front.index)
    assert f"{len(campaign.designs) - 8} feasible designs off the front are left out" in text_of(file)


def test_without_a_front_the_reasons_are_given(altered):
    reason = "'heat is short of ' || id || '.5 kW'"
    found = altered(f"UPDATE outcomes SET status = 'infeasible', failure = {reason}")
    text = text_of(write_report(found))
    assert "No feasible design has been found" in text and "Explore" not in text
    assert re.search(rf"heat is short of \d+\.5 kW {len(found.designs)} ", text)
    assert list(figures(found)) == ["progress"]


def test_a_running_campaign_with_five_objectives_and_an_infeasible_baseline(house, tmp_path):
    small = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 6}
    study = house({"boiler": small}, objectives=["cost", "cexc", "co2", "own_consumption", "self_sufficiency"])
    texts = []

    def report_once(progress):
        if not texts and not open_campaign(tmp_path).front.empty:
            texts.append(text_of(write_report(tmp_path)))

    found = run(study, tmp_path, workers=0, evaluations=40, population=8, optima=0, progress=report_once)
    assert "The campaign is still running" in texts[0] and "Highest self-sufficiency" in texts[0]
    assert "The baseline “boiler_only” cannot be operated" in texts[0]
    assert sum(panel is not None for panel in figures(found)["matrix.technologies"].panels) == 10


def test_a_missing_baseline_is_said(altered):
    found = altered("UPDATE meta SET value = json_set(value, '$.baseline', null) WHERE key = 'spec'")
    assert "There is no baseline to compare with" in text_of(write_report(found))


def test_comparisons_of_designs_and_of_campaigns(house, campaign, tmp_path):
    results = {"half": evaluate(house(), {"pump": 5}), "whole": evaluate(house(), {"pump": 10})}
    text = text_of(write_report(Comparison(results), tmp_path / "designs.html"))
    # 3,905 EUR more for 21.9 MWh less
    assert "21.9 MWh less exergy a year than Baseline, and costs 3,900 EUR a year more: 178 EUR for each" in text
    assert {"half.sankey", "whole.grassmann"} <= set(figures(results))
    file = write_report(CampaignComparison({"one": campaign, "two": campaign}), tmp_path / "campaigns.html")
    assert "Designs on the front 5 5" in text_of(file)
    assert data_of(file)["figures"]["fronts"]["data"][1]["x"] == [4380, 4582.5, 5285, 6487.5, 9190]


def test_every_figure_draws_both_ways(campaign, tmp_path):
    every = figures(campaign) | figures(campaign, design=campaign.front.index[2])
    assert {"front", "front_3d", "radviz.heat_source", "parallel", "sankey", "dispatch.heat", "system"} <= set(every)
    for figure in every.values():
        assert len(figure.to_plotly().data) == sum(len(panel.marks) for panel in figure.panels if panel)
        assert len(figure.to_matplotlib().axes) == sum(map(bool, figure.panels)) + bool(figure.scale)
    assert {"Cost (EUR/a)", "CExC (MWh/a)", "Baseline"} <= set(svg_texts(every["front"].save(tmp_path / "front.svg")))
    assert every["dispatch.heat"].save(tmp_path / "week.png").read_bytes().startswith(b"\x89PNG")


def test_a_fitted_curve_is_drawn_with_its_products(house, tmp_path):
    (tmp_path / "pumps.csv").write_text("kW,price\n2,500\n4,400\n6,300\n")
    fit = {"fit": {"file": str(tmp_path / "pumps.csv"), "x": "kW", "y": "price", "model": "linear"}}
    shed = {"type": "asset", "size": {"min": 2, "max": 8}, "investment": fit}
    figure = figures(evaluate(house({"shed": shed})))["fit.shed.investment"]
    products, fitted, beyond = figure.panels[0].marks
    assert list(products.y) == [500, 400, 300] and figure.caption.startswith("600 - 50 s, from 3 products")
    assert (fitted.x[-1], beyond.x[-1], beyond.y[-1]) == pytest.approx((6, 8, 200))


def test_a_shared_fit_is_drawn_over_the_sizes_of_all_its_plants(house, tmp_path):
    (tmp_path / "sheds.csv").write_text("kW,price\n2,1000\n4,1600\n6,1800\n")
    fit = {"fit": {"file": str(tmp_path / "sheds.csv"), "x": "kW", "y": "price", "per_size": True, "model": "linear"}}
    plants = {name: {"type": "asset", "size": size, "investment": fit} for name, size in (("shed", 4), ("barn", 9))}
    [figure] = [figure for name, figure in figures(evaluate(house(plants))).items() if name.startswith("fit.")]
    assert max(max(mark.x) for mark in figure.panels[0].marks) == 9
    assert "\u201cprice\u201d divided by the size" in figure.caption


def test_a_page_of_campaigns_says_what_belongs_to_which(house, campaign, tmp_path):
    dearer = {"mains": {"type": "import", "bus": "gas", "price": 0.06, "cexc": 0.9}}
    second = run(house(dearer, name="Villa"), tmp_path / "villa", workers=0, evaluations=40, population=16, optima=0)
    file = write_report(CampaignComparison({"one": campaign, "two": second}), tmp_path / "campaigns.html")
    text = text_of(file)
    assert "<h1>House / Villa</h1>" in file.read_text("utf-8") and f"Seed {campaign.info['seed']}" in text
    assert "Baseline one Option A two" in text and "These are the inputs of \u201cone\u201d" in text
    rings = next(t for t in data_of(file)["figures"]["fronts"]["data"] if t["name"] == "Best compromise")
    assert rings["x"] == pytest.approx([own.best.loc["compromise", "cost"] for own in (campaign, second)], abs=0.1)


def test_campaigns_in_different_units_share_no_page(house, tmp_path):
    campaigns = {
        power: run(
            house(units={"power": power}, objectives=["cost", "co2"]),
            tmp_path / power,
            workers=0,
            evaluations=20,
            population=16,
            optima=0,
        )
        for power in ("kW", "MW")
    }
    with pytest.raises(InputError, match="differ in their units"):
        write_report(CampaignComparison(campaigns), tmp_path / "campaigns.html")


def test_an_own_kpi_is_shown_though_the_study_does_not_declare_it(house, tmp_path):
    results = {str(size): evaluate(house(), {"pump": size}, kpis={"answer": lambda _: 4242}) for size in (0, 5)}
    assert "answer 4,242" in text_of(write_report(results, tmp_path / "own.html"))


def test_objectives_with_one_label_each_have_their_best_design(house, tmp_path):
    study = house(kpis={"per_kw": {"label": "Cost", "unit": "EUR/kW"}}, objectives=["cost", "cexc", "per_kw"])
    own = {"per_kw": lambda result: 1000 / (1 + result.sizes["pump"])}
    found = run(study, tmp_path, workers=0, evaluations=20, population=16, optima=0, kpis=own)
    names = {mark.name for mark in figures(found)["front"].panels[0].marks}
    assert {"Lowest cost", "Lowest cost (per_kw)"} <= names


def test_names_stay_text_in_spreadsheets_and_figures(house, tmp_path):
    result = evaluate(house({FORMULA: {"type": "demand", "bus": "power", "profile": 1}}))
    book = openpyxl.load_workbook(export_tables(result, tmp_path / "tables.xlsx"))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value == FORMULA} == {"s"}
    with (export_tables(result, tmp_path / "csv") / "breakdown.csv").open(encoding="utf-8-sig") as file:
        assert ["cexc", f"'{FORMULA}", "load", "-8760.0"] in list(csv.reader(file))
    assert f"{FORMULA}  8.76" in svg_texts(figures(result)["sankey"].save(tmp_path / "sankey.svg"))


def test_a_campaigns_tables_leave_its_front_alone(campaign):
    before = (campaign.folder / "front.csv").read_bytes()
    with (export_tables(campaign, campaign.folder) / "front_designs.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["cost"]) for row in csv.DictReader(file)] == pytest.approx([4380, 4582.5, 5285, 6487.5, 9190])
    assert (campaign.folder / "front.csv").read_bytes() == before


def test_many_places_are_shown_by_technology(tmp_path):
    buses = {"power": {"carrier": "electricity", "place": "town"}}
    components = {"grid": {"type": "import", "bus": "power", "price": 0.1, "place": "town"}}
    for place in (f"house{number}" for number in range(57)):
        own = {"bus": f"{place}.power", "place": place}
        buses[own["bus"]] = {"carrier": "electricity", "place": place}
        components[f"{place}.load"] = {"type": "demand", "profile": 2, **own}
        components[f"{place}.roof"] = {"type": "renewable", "profile": 0.5, "size": 1, **own}
        components[f"{place}.cable"] = {"type": "link", "from": "power", "to": own["bus"], "place": place}
    found = figures(evaluate(study_of(buses=buses, components=components)))
    # 57 * 8.76 MWh = 499.3 MWh for each kW
    assert {label.text for label in found["sankey"].panels[0].labels} == {
        "grid  749",
        "roof  250",
        "electricity  999",
        "load  999",
    }
    assert [label.text for label in found["sizes"].panels[0].labels] == ["57 kW, fixed"]
    assert len(found["places"].panels[0].labels) == 58


def test_an_own_kpi_as_objective_needs_no_function(house, tmp_path):
    own = {"pump_size": {"label": "Heat pump", "unit": "kW", "direction": "max"}}
    study, functions = house(kpis=own, objectives=["cost", "pump_size"]), {"pump_size": lambda r: r.sizes["pump"]}
    run(study, tmp_path, workers=0, evaluations=40, population=8, optima=0, kpis=functions)
    text = text_of(write_report(tmp_path))
    assert "Highest heat pump" in text and "Heat pump kW \u2013 0 " in text
