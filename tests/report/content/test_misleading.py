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
from exerfront.report.drawing.formatting import scaling_note
from exerfront.report.drawing.language import speaking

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
