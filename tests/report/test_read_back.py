"""Every form of a report holds the archive's numbers. They are read back from the files."""

import csv
import html
import re

import docx
import openpyxl
import pytest
from pypdf import PdfReader

from exerfront.design import open_campaign, run
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.report import export_tables, write_paper, write_report

# Gas costs 0.05 or 0.15, never the 0.01 that stands under components.
SCENARIOS = {
    "components": {"mains": {"type": "import", "bus": "gas", "price": 0.01, "co2": 0.2}},
    "scenarios": {"usual": {"components.mains.price": 0.05}, "dear": {"components.mains.price": 0.15}},
    "uncertainty": {"scenarios": {"usual": 3, "dear": 1}, "tail": 0.25},
    "objectives": ["cost", "cost_cvar", "cexc"],
}
# The old boiler is gone in 2032. By then gas costs twice as much, and CO2 must have fallen.
PATHWAY = {
    "components": {
        "mains": {"type": "import", "bus": "gas", "price": {"by_year": {2030: 0.05, 2032: 0.1}}, "co2": 0.2},
        "old": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "existing": 10, "retires": 2032},
        "boiler": {
            "type": "converter",
            "inputs": {"gas": 1},
            "outputs": {"heat": 1},
            "size": 10,
            "build": {"from": 2032},
        },
        "pump": {
            "type": "converter",
            "inputs": {"power": 1},
            "outputs": {"heat": 4},
            "size": {"max": 10, "unit": 5},
            "investment": {"by_year": {2030: 3000, 2032: 1500}},
        },
        "shed": {"type": "asset", "size": 0},
    },
    "economics": {"years": 4, "interest": 0},
    "pathway": {"periods": [2030, 2032], "limits": {2032: {"co2": {"max": 15}}}},
    "objectives": ["cost", "co2"],
}


def words(text):
    return " ".join(text.replace("\N{MINUS SIGN}", "-").split())


def text_of_page(file):
    main = file.read_text("utf-8").split("<main>")[1].split("</main>")[0]
    return words(html.unescape(re.sub("<[^>]*>", " ", main)))


def text_of_pdf(file):
    return words(" ".join(page.extract_text() for page in PdfReader(file).pages))


def text_of_word(file):
    paragraphs = docx.Document(file).element.body.xpath(".//w:p")
    return words(" ".join(paragraph.text for paragraph in paragraphs))


def text_of_workbook(file):
    """The sheet `report` as a spreadsheet shows it, by each cell's format."""
    texts = []
    for cell in (cell for row in openpyxl.load_workbook(file)["report"] for cell in row if cell.value is not None):
        decimals = len(cell.number_format.partition(".")[2])
        texts.append(cell.value if isinstance(cell.value, str) else f"{cell.value:,.{decimals}f}")
    return words(" ".join(texts))


def row(text, label, count, after=""):
    """The first numbers after a label, without the changes in per cent beside them. A dash is 0."""
    rest = text[text.index(after) :].replace("(", "").replace(")", "")
    rest = rest[rest.index(f"{label} ") + len(label) :]
    cells = re.sub(r"[-+][\d.,]+ %", "", rest[:300]).split()[:count]
    return [0.0 if cell == "\N{EN DASH}" else float(cell.replace(",", "")) for cell in cells]


def displayed(values):
    """Whole units from 100 on, and three digits below."""
    return [pytest.approx(value, abs=0.501 if abs(value) >= 100 else 0.00501 * abs(value)) for value in values]


@pytest.fixture(scope="module")
def written(campaign, house, tmp_path_factory):
    """For each kind of study: its campaign, and the text of each form. No design may be operated for these."""
    found = {}
    for kind, changes in {"plain": None, "scenarios": SCENARIOS, "pathway": PATHWAY}.items():
        folder = tmp_path_factory.mktemp(kind)
        own = run(house(**changes), folder, workers=0, evaluations=48, population=16, optima=0) if changes else campaign
        own.baseline_result()
        with pytest.MonkeyPatch.context() as patch:
            patch.delattr(Dispatcher, "operate_design")
            own = open_campaign(own.folder)
            texts = {
                "page": text_of_page(write_report(own, folder / "r.html")),
                "pdf": text_of_pdf(write_paper(own, folder / "r.pdf")),
                "word": text_of_word(write_paper(own, folder / "r.docx")),
                "workbook": text_of_workbook(export_tables(own, folder / "r.xlsx")),
            }
        found[kind] = own, texts
    return found


@pytest.fixture(params=["page", "pdf", "word", "workbook"])
def form(request):
    return request.param


def options_in(text, campaign):
    """The rows of front.csv for the options, in the order of their letters."""
    with (campaign.folder / "front.csv").open(encoding="utf-8-sig") as file:
        front = {row["id"]: {key: float(value or "nan") for key, value in row.items()} for row in csv.DictReader(file)}
    return [front[number] for number in dict(re.findall(r"\b([A-Z]): design (\d+)", text)).values()]


@pytest.mark.parametrize("kind", ["plain", "scenarios", "pathway"])
def test_results_and_sizes_are_those_of_the_archive(written, kind, form):
    campaign, texts = written[kind]
    text = texts[form]
    options = options_in(text, campaign)
    assert len(options) >= 2 and options == options_in(texts["page"], campaign)
    designs = [campaign.baseline_result().kpis.to_dict(), *options]
    lines = {"Yearly cost EUR/a": ("cost", 1), "CExC MWh/a": ("cexc", 0.001), "CO₂ t/a": ("co2", 1)}
    if kind == "scenarios":
        lines["Cost, CVaR EUR/a"] = ("cost_cvar", 1)
    for label, (kpi, factor) in lines.items():
        assert row(text, label, len(designs), "Results, scaled") == displayed(factor * own[kpi] for own in designs)
    pumps = [sum(size for key, size in own.items() if key.startswith("size.pump")) for own in designs]
    assert row(text, "pump kW", len(designs), "New plant") == pumps
    savings = [designs[0]["cost"] - own["cost"] for own in designs]
    assert row(text, "Saved with the investment counted EUR/a", len(designs)) == displayed(savings)


def test_the_money_of_a_plain_study_by_hand(written, form):
    text = written["plain"][1][form]
    assert row(text, "Investment, CAPEX EUR", 5) == [0, 0, 2000, 3750, 7000]
    assert row(text, "Running cost saved EUR/a", 5) == displayed([0, 0, 5 * 219, 7.5 * 219, 10 * 219])


def test_scenarios_are_those_of_the_archive_and_no_base_value_is_shown(written, form):
    campaign, texts = written["scenarios"]
    text = texts[form]
    ids = [int(own["id"]) for own in options_in(text, campaign)]
    # The boiler alone burns 87,600 kWh.
    for label, name, boiler in (("usual 75 %", "usual", 4380), ("dear 25 %", "dear", 13140)):
        archived = [campaign.scenarios.loc[(number, name), "cost"] for number in ids]
        assert row(text, label, 1 + len(ids), "by scenario") == displayed([boiler, *archived])
    assert row(text, "Yearly cost EUR/a", 1, "Results, scaled") == [6570]
    assert row(text, "mains: Price paid EUR/MWh", 2) == [50, 150]


def test_a_design_in_detail_shows_its_means(written):
    text = written["scenarios"][1]["page"]
    assert "Baseline: boiler_only Yearly cost 6,570 EUR/a" in text


def test_the_periods_are_those_of_the_archive(written, form):
    campaign, texts = written["pathway"]
    text = texts[form]
    options = options_in(text, campaign)
    count = 1 + len(options)
    for label, year in (("2030\N{EN DASH}2031", 2030), ("2032\N{EN DASH}2033 limit 15", 2032)):
        archived = [campaign.periods.loc[(int(own["id"]), year), "co2"] for own in options]
        assert row(text, label, count, "Results by period") == displayed([17.52, *archived])
    for label, year, price in (("2030\N{EN DASH}2031", 2030, 3000), ("2032\N{EN DASH}2033", 2032, 1500)):
        bought = [price * own[f"size.pump@{year}"] for own in options]
        assert row(text, label, count, "Money by period") == [0, *bought]
    assert row(text, "old kW", 2, "The investment schedule") == [10, 0]
    assert "Baseline: CO₂ from 2032 is 17.5 t/a, against a limit of 15." in text
