"""Running and deciding in a real browser, with the real engine. app_support.py works out the figures of `SITE`."""

import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from app_support import SITE, button, checked, save, tab
from playwright.sync_api import expect
from pypdf import PdfReader

from exerfront.design import open_campaign, run
from exerfront.study import load_study
from support import skip_for_want_of_pygmo


@pytest.fixture(autouse=True)
def _needs_pygmo():
    skip_for_want_of_pygmo()


@pytest.fixture(scope="module")
def shared(serving, tmp_path_factory):
    """One server, whose engine processes are slow to start, with two campaigns that no app has begun."""
    skip_for_want_of_pygmo()
    folder = tmp_path_factory.mktemp("shared")
    (folder / "site.yaml").write_bytes(SITE.encode())
    run(folder / "site.yaml", folder / "usual", workers=0)
    run(load_study(folder / "site.yaml", scenario="dear"), folder / "dear", workers=0)
    with serving(folder) as server:
        yield server, folder


def start(page, evaluations):
    tab(page, "Run")
    page.get_by_text("Effort").click()
    page.get_by_label("Designs to try").fill(str(evaluations))
    page.get_by_label("Processes").fill("0")
    page.get_by_role("button", name=re.compile("tart a run")).click()


def ended(page):
    card = page.locator("[data-state=finished], [data-state=failed], [data-state=stopped]")
    return card.get_attribute("data-state"), card.locator(".notice").all_inner_texts()


def saved(page, label, folder):
    """The file in the folder, which is also handed to the browser."""
    with page.expect_download() as download:
        button(page, label).click()
    file = folder / page.locator(".toast a").inner_text()
    assert download.value.path().read_bytes() == file.read_bytes()
    return file


def text_of(paper):
    return " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(paper).pages).split())


def test_a_run_outlives_page_and_server_and_is_stopped_and_resumed(visit, serving, site):
    campaign = site.parent / "runs" / "campaigns" / "site"
    (site.parent / "filelock.py").write_text("raise SystemExit('A file beside the study was run.')")
    try:
        with serving(site.parent) as server:
            page = visit(server, "#/study/site.yaml")
            start(page, 10_000_000)
            page.locator(".front .best circle").first.wait_for()
            page.close()
        with serving(site.parent) as server:
            page = visit(server)
            page.get_by_role("link", name=re.compile("Running")).click()
            tried = page.locator(".facts dd").first
            expect(tried).not_to_have_text(tried.inner_text())
            button(page, "Stop").click()
            assert ended(page) == ("stopped", [])
            before = open_campaign(campaign).info["evaluations"]
            site.write_text("The run goes on with the study in its archive.")
            button(page, "Resume").click()
            page.locator("[data-state=running]").wait_for()
            expect(tried).not_to_have_text(tried.inner_text())
            button(page, "Stop").click()
            assert ended(page) == ("stopped", [])
            assert open_campaign(campaign).info["evaluations"] > before > 0
    finally:
        if campaign.exists():
            (campaign / "app.stop").touch()


def test_a_run_that_finds_nothing_feasible_shows_its_cause_in_the_diagram(visit, server, site):
    # Each step could be supplied, so only a run finds that the panels' power has nowhere to go.
    site.write_text(SITE.replace("size: {max: 10}", "size: {min: 20, max: 30}, curtailable: false"))
    page = visit(server, "#/study/site.yaml")
    start(page, 8)
    assert ended(page)[0] == "failed"
    page.get_by_role("link", name="Show it in the diagram").click()
    expect(page.locator("[data-bus=power]")).to_have_class(re.compile("error"))
    expect(page.locator(".canvas .notice")).to_contain_text("too much")


def test_a_design_is_taken_from_the_report_changed_and_replayed(visit, shared):
    server, folder = shared
    cleanest = open_campaign(folder / "usual").best.loc["co2", "id"]
    page = visit(server, "#/study/site.yaml/decide/usual")
    page.frame_locator("iframe").locator("body[data-ready]").wait_for()
    report = page.frames[1]
    assert report.evaluate("origin") == "null"
    report.evaluate(f"location.hash = '#designs/{cleanest}'")
    button(page, "Change a design").click()
    expect(page.locator(".figures thead")).to_contain_text(f"Design {cleanest}")
    costs = page.locator("[data-kpi=cost] td b")
    # 10 kW cost 1,000 EUR, and leave 65,700 kWh to buy. 5 kW cost 500 EUR, and leave 76,650 kWh.
    page.get_by_label("panels", exact=True).fill("5")
    page.get_by_label("grid", exact=True).fill("0.1")
    expect(costs).to_have_text(["2,971", "8,165"])
    expect(page.locator("[data-kpi=cost] .worse")).to_contain_text("+5,194")
    button(page, "With simple rules").click()
    expect(costs).to_have_text(["2,971", "8,165", "8,165"])  # without a storage, foresight is worth nothing
    assert re.search("2,971.*8,165", text_of(saved(page, "Paper (PDF)", folder)))
    button(page, "Back to the design").click()
    expect(page.get_by_label("panels", exact=True)).to_have_value("10")


def test_page_word_and_tables_are_saved_and_none_is_overwritten(visit, shared):
    server, folder = shared
    page = visit(server, "#/results/decide/usual")
    first, second = (saved(page, "Web page", folder) for _ in range(2))
    assert (first.name, second.name) == ("site-report.html", "site-report-2.html")
    assert "word/document.xml" in zipfile.ZipFile(saved(page, "Word", folder)).namelist()
    assert "xl/workbook.xml" in zipfile.ZipFile(saved(page, "Tables (Excel)", folder)).namelist()


def test_runs_and_scenarios_are_compared(visit, shared):
    server, _ = shared
    page = visit(server, "#/study/site.yaml/decide/usual")
    button(page, "Compare").click()
    report = page.frame_locator(".split iframe").locator("body[data-ready] main")
    for name in ("The study as it stands", "dear"):
        page.get_by_role("group", name="Scenarios").get_by_label(name).check()
    button(page, "Compare the scenarios").click()
    # At 0.03 EUR/kWh no PV pays: 87,600 kWh cost 2,628 EUR. At 0.3, all does: 1,000 + 65,700 x 0.3 = 20,710 EUR.
    expect(report).to_contain_text(re.compile("2,6(28|30).*20,7[01]0", re.DOTALL))
    for name in ("usual", "dear"):
        page.get_by_role("group", name="Runs").get_by_label(name).check()
    button(page, "Compare the runs").click()
    expect(report).to_contain_text("usual")


def write_meter(file, days, step, power):
    stamps = pd.date_range("2023-03-01", f"2023-03-{1 + days:02}", freq=step, inclusive="left")
    load = power * (1.5 + np.sin(np.arange(len(stamps)) / 10))
    with pd.ExcelWriter(file) as workbook:
        pd.DataFrame({"Customer": ["A synthetic one"]}).to_excel(workbook, sheet_name="Notes", index=False)
        pd.DataFrame({"Time": stamps, "Load": load, "Voltage": 400}).to_excel(workbook, sheet_name="Meter", index=False)
    return load


def answer_with_meter(page, name, kind, file):
    page.get_by_role("link", name="New study").click()
    page.get_by_role("button", name=kind).click()
    page.get_by_label("Name of the study").fill(name)
    page.locator("input[type=file]").set_input_files(file)
    button(page.locator(".rows"), "Load").click()
    page.locator(".series-view").wait_for()
    expect(button(page, "Create the study")).to_be_disabled()  # the file names no unit
    page.get_by_label("Unit in the file").select_option(label="kW")


def run_to_paper(page, folder):
    button(page, "Create the study").click()
    assert "problems" not in checked(page).replace("No problems", "")
    start(page, 24)
    assert ended(page) == ("finished", [])
    page.get_by_role("link", name="See the results").click()
    return text_of(saved(page, "Paper (PDF)", folder))


def test_from_a_workbook_to_a_paper_on_pv_and_a_battery(visit, shared, tmp_path):
    server, folder = shared
    load = write_meter(tmp_path / "meter.xlsx", 2, "15min", 20)
    page = visit(server)
    answer_with_meter(page, "Bakery", "Business or factory", tmp_path / "meter.xlsx")
    paper = run_to_paper(page, folder)
    assert all(words in paper for words in ("Bakery", "PV", "As today"))
    study = load_study(folder / "bakery.yaml")
    assert study.arrays["electricity_load"] == pytest.approx(load)
    assert list(study.design_variables) == ["pv", "battery"]

    # What the author writes after the run reaches the paper. Any other change is pointed out.
    tab(page, "Assumptions")
    tab(page, "Report")
    page.get_by_label("Recommendation", exact=True).fill("Build the roof first.")
    tab(page, "Prices")
    page.get_by_label("Interest", exact=True).fill("5")
    save(page)
    tab(page, "Decide")
    page.get_by_text("The study has changed since this run").wait_for()
    assert "Build the roof first." in text_of(saved(page, "Paper (PDF)", folder))


def test_from_a_workbook_to_a_paper_on_a_heat_network_with_periods(visit, shared, tmp_path):
    server, folder = shared
    write_meter(tmp_path / "heat.xlsx", 1, "1h", 400)
    page = visit(server)
    answer_with_meter(page, "Town", "Heat network", tmp_path / "heat.xlsx")
    for number, year in enumerate(("2027", "2033", "2040"), 1):
        page.get_by_label(f"Period {number} begins").fill(year)
    page.get_by_label("Gas boiler: Retires in").fill("2033")
    paper = run_to_paper(page, folder)
    assert all(words in paper for words in ("Town", "2033", "As today"))
    tab(page, "Run")
    button(page, "Try twice as many").click()
    expect(page.locator("[data-state=finished] .facts dd").first).to_have_text("48 of 48")
    assert open_campaign(folder / "runs" / "campaigns" / "town").info["settings"]["verify"] == 12


def test_without_data_a_standard_profile_serves_and_is_marked(visit, server, folder):
    page = visit(server, "#/new")
    page.get_by_role("button", name="Homes or a quarter").click()
    page.get_by_role("group", name="Heat").get_by_label("Or the yearly sum").fill("123000")
    page.reload()  # the answers so far are kept
    button(page, "Create the study").click()
    assert checked(page) == "No problems"
    tab(page, "Data")
    expect(page.locator(".side-list").get_by_text("Standard profile, not measured")).to_have_count(2)
    study = load_study(folder / "homes-or-a-quarter.yaml")
    assert study.spec.components["heat_use"].annual == 123000
    assert "standard load profile" in study.spec.description
