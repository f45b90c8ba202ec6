"""The author's own words and logo, the one-page form, and what makes a Word file fit to edit."""

import shutil

import docx
import pytest
from PIL import Image
from pypdf import PdfReader
from typer.testing import CliRunner

from exerfront.cli.app import build_app
from exerfront.study import InputError

MARKUP = "<b>R&D</b> {x}"


@pytest.fixture
def report_with(campaign, house, tmp_path):
    """Runs the command on a copy of the campaign, with these texts in a study beside it."""
    folder = shutil.copytree(campaign.folder, tmp_path / "campaign")
    Image.new("RGB", (60, 20), "red").save(tmp_path / "logo.png")

    def report(texts, *arguments):
        (tmp_path / "study.yaml").write_text(f"{house().text}report: {texts}\n", encoding="utf-8")
        line = ["report", folder, "--texts", tmp_path / "study.yaml", *arguments]
        return CliRunner().invoke(build_app("report"), list(map(str, line)), catch_exceptions=False)

    return report


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


def test_one_page_leads_with_the_recommendation(report_with, campaign, tmp_path):
    number = campaign.front.index[1]  # 2.5 kW, which would be no option otherwise
    texts = f'{{client: "{MARKUP}", author: Planner, logo: logo.png, recommended: {number}, recommendation: Go ahead.}}'
    report_with(texts, "--paper", tmp_path / "one.pdf", "--one-page")
    (page,) = PdfReader(tmp_path / "one.pdf").pages
    text = text_of(tmp_path / "one.pdf")
    assert f"For {MARKUP}" in text and "Recommendation: Option B Go ahead." in text
    assert "Option B: Recommended 750 EUR to build" in text and "Place and date Planner" in text
    assert (60, 20) in [image.image.size for image in page.images]
    html = (tmp_path / "campaign" / "report.html").read_text("utf-8")
    assert "Recommendation: Option B" in html and 'src="data:image/png;base64,' in html and MARKUP not in html


def test_the_word_file_has_real_headings_tables_and_styles(report_with, tmp_path):
    texts = f'{{introduction: "{MARKUP}\\nSecond.", closing: "Next\\x0bsteps", recommended: knee, logo: logo.png}}'
    report_with(texts, "--paper", tmp_path / "paper.docx")
    document = docx.Document(tmp_path / "paper.docx")
    styled = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    task = styled.index(("Heading 1", "The task"))
    assert styled[task + 1 : task + 3] == [("Normal", MARKUP), ("Normal", "Second.")]
    assert {("Recommendation", "Recommendation: Option B"), ("Heading 2", "Load curve: heat")} <= set(styled)
    assert ("Normal", "Next steps") in styled
    results = next(table for table in document.tables if table.style.name == "Report Table")
    assert [cell.text for cell in results.rows[1].cells] == ["Investment (EUR)", "0", "0", "2,000", "3,750", "7,000"]
    assert results.cell(1, 3).paragraphs[0].style.name == "Table Number"
    assert results.rows[0]._tr.xpath("w:trPr/w:tblHeader")


def test_advice_on_a_design_that_is_not_there_is_left_out(report_with, tmp_path):
    report_with("{recommended: 9999, recommendation: Go ahead.}", "--paper", tmp_path / "p.pdf", "--one-page")
    text = text_of(tmp_path / "p.pdf")
    assert "recommends “9999”, which is none of these designs" in text and "Go ahead" not in text


@pytest.mark.parametrize(
    ("texts", "arguments", "message"),
    [
        ("{logo: missing.png}", (), r"study\.yaml:\d+: report\.logo: .*missing\.png"),
        ("{logo: study.yaml}", (), "cannot be read as a PNG or JPEG"),
        ("{clint: Town}", (), "Did you mean 'client'"),
        ("{}", ("--one-page",), "Add --paper"),
    ],
)
def test_bad_input_is_named(report_with, texts, arguments, message):
    with pytest.raises(InputError, match=message):
        report_with(texts, *arguments)
