import pytest

from exerfront.design import evaluate
from exerfront.report.content.business_case import operation_rows
from exerfront.report.sections.outline import Report
from exerfront.study import load_study
from support import ROOT


def test_the_peak_of_a_pathway_is_called_a_mean():
    """The heat pump draws 2.5 kW, but only in the second of two equal periods."""
    result = evaluate(load_study(ROOT / "tests/design/pathway.yaml"), {"pump@2030": 10})
    rows = {row.label: row.cells[0].value for row in operation_rows(Report(result).choices.options)}
    assert rows["Peak from the grid, mean of the years"] == pytest.approx(1.25)
