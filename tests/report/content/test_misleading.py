"""What would mislead is said in words, or left out."""

import pytest

from exerfront.cli.comparison_tables import print_comparison
from exerfront.cli.progress import print_campaign
from exerfront.design import evaluate
from exerfront.kpis import Comparison
from exerfront.report import figures
from exerfront.report.content.binding_limits import options_at_limits
from exerfront.report.content.choices import Choices
from exerfront.report.content.grouping import Grouping
from exerfront.report.content.subject import contents_of
from exerfront.report.content.summary import kpi_rows, size_rows
from exerfront.report.content_model import Answers, Notice, Reach, within
from exerfront.report.drawing.formatting import scaling_note
from exerfront.report.drawing.language import speaking
from exerfront.report.sections.outline import Report
from exerfront.study import load_study

SUN = {"type": "renewable", "bus": "power", "profile": 0.5, "size": {"max": 4}}


@pytest.fixture(scope="module")
def sides(house):
    study = house({"sun": SUN})
    return {"without": evaluate(study), "with": evaluate(study, {"sun": 1, "pump": 10})}


def test_a_design_that_generates_nothing_has_no_self_consumption(sides):
    row = next(row for row in kpi_rows(Choices(contents_of(sides))) if row.label == "Self-consumption")
    assert [(cell.text, cell.change, cell.best) for cell in row.cells] == [
        ("nothing generated", "", False),
        ("100.0", "", False),
    ]


def test_a_bar_is_a_share_of_the_size_allowed_and_a_fixed_size_has_none(sides):
    rows, unbuilt = size_rows(Choices(contents_of(sides)).all)
    assert {row.label: row.cells[1].share for row in rows} == {"boiler": None, "pump": 1, "sun": 0.25}
    assert unbuilt == ["shed"]


def test_an_unused_supply_is_not_drawn_and_a_figure_says_that_it_is_scaled(sides):
    system = figures(sides["without"])["system"]
    assert {label.text.split("\n")[0] for label in system.panels[0].labels} == {
        "mains",
        "gas",
        "boiler",
        "heat",
        "rooms",
    }
    assert "scaled up from 2 h" in system.to_matplotlib().get_supxlabel()


@pytest.mark.parametrize(("steps", "words"), [(336, "14 days, starting 1 May 2021, by a factor of 26.1"), (8760, None)])
def test_only_a_short_horizon_is_called_scaled(house, steps, words):
    note = scaling_note(house(time={"start": "2021-05-01", "steps": steps}))
    assert words in note if words else not note


def test_a_comparison_flags_sizes_at_their_limit(sides, capsys):
    assert options_at_limits(Choices(contents_of(sides)).all) == ["pump is at its largest size, 10 kW, in: Option A."]
    print_comparison(Comparison(sides))
    printed = " ".join(capsys.readouterr().out.split())
    assert "pump at its largest size 10 with" in printed and "own_consumption nothing generated 1" in printed
    assert "scaled up from 2 h" in printed


def test_a_price_of_millions_is_shown_as_the_aim_that_it_stands_for(altered, capsys):
    print_campaign(altered("UPDATE designs SET x2 = 10580000 * (x0 = 10), x3 = 0"))
    printed = " ".join(capsys.readouterr().out.split())
    assert "Operated for Cost CO2 CO2 Cost" in printed and "10,580,000" not in printed


def test_labels_come_from_the_study_then_the_library_and_stay_apart(house):
    plants = {name: SUN | {"technology": "pv_east_west"} for name in ("a", "b")}
    plants |= {"c": SUN | {"technology": "wind_turbine"}, "d": SUN | {"label": {"en": "Barn"}}, "e": SUN}
    with speaking("de"):
        labels = list(map(Grouping(house(plants)).label, plants))
    assert labels == ["PV, Ost-West (a)", "PV, Ost-West (b)", "Windenergieanlage", "Barn", "e"]


def test_a_design_that_is_steered_by_a_price_is_not_said_to_run_for_cost_alone(altered, capsys):
    print_campaign(altered("UPDATE designs SET x2 = 50 * (x0 = 10), x3 = 0"))
    assert "Operated for Cost Cost + prices Cost + prices Cost" in " ".join(capsys.readouterr().out.split())


def blocks_of(subject, key):
    return next(section.blocks for section in Report(subject).sections if section.key == key)


def test_a_design_that_uses_no_electricity_is_not_self_sufficient(sides):
    row = next(row for row in kpi_rows(Choices(contents_of(sides))) if row.label == "Self-sufficiency")
    # The sun gives 0.5 of the 2.5 kW that the pump takes.
    assert [(cell.text, cell.change) for cell in row.cells] == [("no electricity used", ""), ("20.0", "")]


def test_the_payback_is_the_ratio_of_the_two_sums_beside_it(house):
    """2.5 kW cost 750 EUR, and save 547.5 EUR a year."""
    result = evaluate(house(economics={"years": 10, "interest": 0.05}), {"pump": 2.5})
    (answers,) = [block for block in blocks_of(result, "decision") if isinstance(block, Answers)]
    assert " ".join(answers.cards[0].text.split()) == (
        "It costs 750 EUR more to build than the baseline, and 548 EUR a year less to run. That pays back in 1.4 years."
    )


def test_what_stands_is_not_built_and_is_kept_apart(house):
    old = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "existing": 10}
    tank = {"type": "storage", "bus": "heat", "existing": 20, "size": {"max": 50}, "investment": 1}
    table = blocks_of(evaluate(house({"boiler": old, "tank": tank}, baseline=None), {"tank": 5}), "plant")[0]
    rows = [(row.label, *(cell.text for cell in row.cells)) for row in table.rows]
    assert rows == [("tank", "5"), ("What stands already",), ("boiler", "10"), ("tank", "20")]


@pytest.mark.parametrize("size", [0, 9000])
def test_an_extrapolated_price_is_flagged_in_the_paper_only_where_it_is_built(house, size):
    study = house({"large": {"type": "gas_boiler", "size": {"max": 9000}}})
    assert any("default price" in warning for warning in study.warnings)
    sections = within(Report(evaluate(study, {"large": size})).sections, Reach.PAPER)
    details = [
        text for each in sections for block in each.blocks if isinstance(block, Notice) for text in block.details
    ]
    flagged = [text for text in details if "price" in text]
    assert [text.partition("extrapolated")[2] for text in flagged] == [" for This design (9,000 kW)."] * bool(size)


@pytest.mark.parametrize("backup", [False, True])
def test_outages_are_shown_only_where_backup_is_asked_for(house, backup):
    buses = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}}
    buses["heat"] = {"carrier": "heat", "exergy": 0.2, "backup": backup}
    spare = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 12}
    blocks = blocks_of(evaluate(house({"spare": spare}, buses=buses)), "outages")
    margins = [(row.label, row.cells[3].value) for table in blocks for row in table.rows]
    assert margins == ([("spare", 0), ("boiler", 2)] if backup else [])


def test_the_assumptions_hold_temperatures_cops_and_peak_prices(house):
    buses = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}}
    buses["heat"] = {"carrier": "heat", "temperature": 70, "return_temperature": 40}
    grid = {"type": "import", "bus": "power", "price": 0.1, "peak_price": 12, "peak_period": "month"}
    study = house(
        {"grid": grid}, buses=buses, ambient_temperature=10, regulation={"renewable_heat": 0.4}, baseline=None
    )
    found = {}
    for table in blocks_of(evaluate(study, {"pump": 5}), "assumptions"):
        for row in table.rows:
            found |= {
                (row.label, column.title): cell.text for column, cell in zip(table.columns, row.cells, strict=True)
            }
    assert found["Heat", "Flow (°C)"] == "70" and found["pump", "COP"] == "4"
    assert found["grid", "Peak price"] == "12 EUR/kW a month"
    assert found["Renewable share of heat", "At least"] == "40 %"


def test_parts_of_plants_have_labels_in_german():
    with speaking("de"):
        grouping = Grouping(load_study("factory"))
        assert grouping.plant_label("feed_in") == "Einspeisung"
        assert grouping.plant_label("vans.batteries") == "Transporter: Batterien"
