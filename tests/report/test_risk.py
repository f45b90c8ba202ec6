import pandas as pd
import pytest

from exerfront.design import compare, evaluate, sensitivity
from exerfront.report import export_tables, write_report
from exerfront.report.content.choices import Choices
from exerfront.report.content.portraits import risk_in_words
from exerfront.report.content.subject import contents_of
from exerfront.report.risk.risk_section import RiskSection

# The boiler's heat costs 350.4 or 2628 EUR. With the heat pump, it is 963.6 or 1051.2.
STUDY = """\
format: 1
time: {start: 2021-01-01, steps: 2}
buses: {power: {carrier: electricity}, gas: {carrier: gas}, heat: {carrier: heat, exergy: 0.2}}
components:
  house: {type: demand, bus: heat, profile: 1}
  grid: {type: import, bus: power, price: 0.2}
  mains: {type: import, bus: gas, price: 0.04}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 1}, size: 1}
  pump: {type: converter, inputs: {power: 1}, outputs: {heat: 4}, size: {max: 1}, investment: 12264}
designs: {today: {}, small: {sizes: {pump: 0.5}}, large: {sizes: {pump: 1}}}
scenarios:
  <b>crisis: {components.mains.price: 0.3}
uncertainty: {scenarios: {base: 0.9, <b>crisis: 0.1}, tail: 0.1}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    file = tmp_path_factory.mktemp("risk") / "study.yaml"
    file.write_text(STUDY)
    return file


@pytest.fixture(scope="module")
def comparison(study):
    return compare(study, designs=["today", "small", "large"], gap=0)


def test_the_page_has_range_risk_regret_and_tornado(comparison):
    risk = RiskSection(Choices(contents_of(comparison)))
    assert list(risk.figures) == ["range", "risk", "tornado"]
    crisis = next(mark for mark in risk.figures["range"].panels[0].marks if mark.name == "<b>crisis")
    assert crisis.x == pytest.approx([2628, 1839.6, 1051.2])
    regret = {row.label: [cell.value for cell in row.cells] for row in risk.listings[0].rows}
    assert regret["today"] == pytest.approx([0, 1576.8, 1576.8])
    assert regret["large"] == pytest.approx([613.2, 0, 613.2])


def test_the_page_says_whose_operation_it_draws_and_keeps_names_as_text(study, tmp_path):
    page = write_report(evaluate(study, {"pump": 1}), tmp_path / "report.html").read_text()
    assert "that of the likeliest scenario, “Base case”" in page
    assert "&lt;b&gt;crisis" in page
    assert "<b>crisis" not in page


def test_the_paper_says_what_safety_costs(comparison):
    text = risk_in_words(Choices(contents_of(comparison)))
    assert (
        "Option B is the safest. It costs 197\xa0EUR a year more than Option A on average, and 788\xa0EUR less" in text
    )


def test_a_sensitivity_has_a_page_of_its_own(study, tmp_path):
    found = sensitivity(study, {"components.mains.price": ("-50%", "+50%")}, design="today", scenario="base")
    low, high, _ = RiskSection(Choices(contents_of(found))).figures["tornado.fixed"].panels[0].marks
    assert [*low.x, *high.x] == pytest.approx([-175.2, 175.2])
    assert "Der Entwurf bleibt" in write_report(found, tmp_path / "page.html", language="de").read_text()


def test_the_tables_hold_each_scenario(study, tmp_path):
    export_tables(evaluate(study, {"pump": 1}), tmp_path)
    assert pd.read_csv(tmp_path / "scenarios.csv")["cost"].to_list() == pytest.approx([963.6, 1051.2])
    flows = pd.read_csv(tmp_path / "dispatch.csv").groupby("scenario")["pump > heat"].mean()
    assert flows.to_dict() == pytest.approx({"base": 0, "<b>crisis": 1})
