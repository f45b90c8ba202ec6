"""Financing, the reasons for each plant and the tables for the plan, in each form."""

import docx
import openpyxl
import pytest

from exerfront.design import why_not
from exerfront.report import export_tables, write_paper
from exerfront.report.content_model import Notice, Table
from exerfront.report.sections.outline import Report
from support import study_of


@pytest.fixture(scope="module")
def found():
    """10 kW of heat. Under the quota, 5 kW of heat pump cost 1,000 a year, their power 1,314 and the gas 876."""
    plant = {"type": "converter", "outputs": {"heat": 1}}
    study = study_of(
        buses={
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas"},
            "heat": {"carrier": "heat", "exergy": 0.2},
        },
        components={
            "houses": {"type": "demand", "bus": "heat", "profile": 10},
            "grid": {"type": "import", "bus": "power", "price": 0.12},
            "mains": {"type": "import", "bus": "gas", "price": 0.02, "co2": 0.2},
            "boiler": plant | {"inputs": {"gas": 1}, "existing": 10},
            "pump": plant | {"inputs": {"power": 0.25}, "size": {"max": 12}, "investment": 4000},
            "new": plant | {"inputs": {"gas": 0.5}, "size": {"max": 10}, "investment": 4000, "label": "=New"},
        },
        regulation={"renewable_heat": 0.5},
        designs={"today": {}},
        baseline="today",
        baseline_scenario="exempt",
        scenarios={"exempt": {"regulation": None, "components.pump": None}},
        financing={"loans": {"bank": {"share": 1, "interest": 0, "years": 20}}, "heat_price": 0.04},
        report={"plan_tables": True},
    )
    return why_not(study, gap=1e-6, workers=1)


def blocks(found, language):
    return [block for section in Report(found, language=language).sections for block in section.blocks]


def test_the_tables_hold_the_figures(found):
    tables = {block.key: block for block in blocks(found, "en") if isinstance(block, Table)}
    assert tables["accounts"].rows[0].cells[0].value == pytest.approx(3190 / 87.6)
    assert tables["plants_worth"].rows[0].cells[0].text == "needed"
    assert tables["break_even"].rows[0].cells[2].value == pytest.approx(20 * 87.6, rel=1e-3)
    assert [row.label for row in tables["plan_today"].rows] == ["boiler"]


def test_a_study_without_a_pathway_is_told_which_years_it_lacks(found):
    assert any("2030, 2035, 2040, 2045" in block.text for block in blocks(found, "de") if isinstance(block, Notice))


def test_the_workbook_and_the_paper_are_german(found, tmp_path):
    book = openpyxl.load_workbook(export_tables(found, tmp_path / "plan.xlsx", language="de"))
    rows = {row[0]: row for row in book["plan"].iter_rows(values_only=True)}
    assert rows["Erneuerbare Energie und unvermeidbare Abwärme"][2] == pytest.approx(50)
    assert {"financing", "why_not", "plan_shares"} <= set(book.sheetnames)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    paper = docx.Document(str(write_paper(found, tmp_path / "plan.docx", language="de")))
    text = " ".join(paragraph.text for paragraph in paper.paragraphs)
    assert all(title in text for title in ("Finanzierung", "Tabellen für den Fahrplan", "Warum diese Anlagen"))
