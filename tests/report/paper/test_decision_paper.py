"""The paper, read back from its PDF. conftest.py works out the house's designs."""

import openpyxl
import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from exerfront.cli.app import build_app
from exerfront.design import evaluate
from exerfront.report import write_paper
from exerfront.study import InputError

MARKUP = '=1<img src="missing.png"/></b>&amp;{x}'


def text_of(file):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(file).pages).split())


def test_the_options_of_a_campaign(campaign, tmp_path):
    text = text_of(write_paper(campaign, tmp_path / "paper.pdf"))
    # The baseline, and 0, 5, 7.5 and 10 kW of heat pump.
    assert "Investment (EUR) 0 0 2,000 3,750 7,000 Yearly cost (EUR/a) 4,380 4,380 5,285 +21 %" in text
    assert "7,000 EUR to build 9,190 EUR a year, all included 4,810 EUR a year more than the baseline" in text
    assert "It costs 7,000 EUR more to build than the baseline, and 2,190 EUR a year less to run" in text
    assert "It avoids 8.76 t of CO₂ a year, at 549 EUR a tonne" in text
    assert "Heat: pump 75 %, boiler 25 %" in text and "For the climate: Option D" in text
    # 5 of the 10 kW cost 905 of the 4,810 EUR.
    assert "Option B. It saves 50 % of the exergy that Option D saves over Option A, for 19 % of the extra" in text
    # Energy that is a fifth dearer adds a fifth of the 219 EUR that each kW saves.
    assert "As assumed \N{EN DASH} \N{EN DASH} \N{MINUS SIGN}905 \N{MINUS SIGN}2,108 \N{MINUS SIGN}4,810" in text
    assert "20 % dearer \N{EN DASH} \N{EN DASH} \N{MINUS SIGN}686 \N{MINUS SIGN}1,779 \N{MINUS SIGN}4,372" in text
    # Each kW saves 438 EUR of gas, and a fifth more where gas alone is dearer.
    assert "mains alone 20 % dearer \N{EN DASH} \N{EN DASH} \N{MINUS SIGN}467 \N{MINUS SIGN}1,450" in text
    assert "scaled up from 2 h" in text and "Self-sufficiency" not in text


def test_the_command_writes_labels_as_text_in_the_studys_language(house, tmp_path):
    pump = {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 4}, "size": 5, "investment": 400.5}
    study = house({"pump": pump | {"label": {"en": "Pump", "de": MARKUP}}}, name=MARKUP, language="de", baseline=None)
    (tmp_path / "study.yaml").write_text(study.text + "description: {en: A house, de: Ein Haus}\n")
    files = {"--paper": tmp_path / "p.pdf", "--tables": tmp_path / "t.xlsx", "--report": tmp_path / "r.html"}
    arguments = ["evaluate", tmp_path, *(word for pair in files.items() for word in pair)]
    assert CliRunner().invoke(build_app("evaluate"), list(map(str, arguments))).exit_code == 0

    text = text_of(files["--paper"])
    assert f"Größte Investitionen: {MARKUP} (5 kW)" in text and "Jahreskosten (EUR/a) 5.288" in text
    assert "Ein Haus" in text and "CO₂ (t/a) 13,1" in text and "Es gibt keine Referenz" in text
    page = files["--report"].read_text("utf-8").split("<main>")[1].split("</main>")[0]
    assert "=1&lt;img src=" in page and "<img" not in page and "Erneuerbarer Anteil der Wärme" in page
    book = openpyxl.load_workbook(files["--tables"])
    assert [cell.data_type for row in book["labels"] for cell in row if cell.value == MARKUP] == ["s"]
    assert book["finance"]["B2"].value == 2002.5 and book["dispatch"].max_row == 3
    assert "hochgerechnet" in book["notes"]["A2"].value


@pytest.mark.parametrize(
    ("name", "language", "message"), [("p.html", None, r"End the name in \.pdf"), ("p.pdf", "fr", "no language 'fr'")]
)
def test_bad_input_writes_nothing(house, tmp_path, name, language, message):
    with pytest.raises(InputError, match=message):
        write_paper(evaluate(house()), tmp_path / name, language=language)
    assert not list(tmp_path.iterdir())
