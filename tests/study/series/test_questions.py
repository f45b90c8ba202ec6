"""The reader asks for all that is missing at once, and each answer that it offers leads to the right series."""

import io
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook

from exerfront.study import InputError, load_study
from exerfront.study.core.timeline import Time
from exerfront.study.core.units import Units
from exerfront.study.series.inquiry import open_questions
from exerfront.study.series.preview import first_rows


def workbook():
    """A cover with a few numbers, and a day of two meters whose stamps end their hours."""
    book, content = Workbook(), io.BytesIO()
    book.active.title = "Cover"
    for row in (["Item", "Amount"], ["Meters", 2], ["Days", 1]):
        book.active.append(row)
    sheet = book.create_sheet("Load, 2021")
    sheet.append(["Time", "Mill [MW]", "Office [MW]"])
    for hour in range(24):
        sheet.append([datetime(2021, 1, 1, 1) + timedelta(hours=hour), hour % 5, 7])
    book.save(content)
    return content.getvalue()


def problems_of(read, *arguments, **keys):
    with pytest.raises(InputError) as failure:
        read(*arguments, **keys)
    return failure.value.problems


def test_a_workbook_is_asked_for_everything_at_once_and_the_line_can_be_pasted(read, tmp_path):
    *asked, last = problems_of(read, workbook(), name="load.xlsx")
    assert [problem.question.key for problem in asked] == ["sheet", "column", "stamp", "unit"]
    assert [choice.keys for choice in asked[1].question.choices] == [{"column": "Mill [MW]"}, {"column": "Office [MW]"}]
    assert {problem.path for problem in asked} == {("series", "x")}
    line = last.message.partition("under series: ")[2]
    system = "buses: {gas: {carrier: gas}}\ncomponents: {supply: {type: import, bus: gas}}"
    (tmp_path / "study.yaml").write_text(
        f"format: 1\ntime: {{start: 2021-01-01, steps: 3}}\nseries:\n  {line}\n{system}"
    )
    study = load_study(tmp_path)
    assert (study.arrays["x"].tolist(), study.warnings) == ([0, 1000, 2000], ())


def test_a_column_that_no_sheet_has_is_not_blamed_on_the_sheet(read):
    first = problems_of(read, workbook(), name="load.xlsx", column="Ofice [MW]")[0]
    assert "Did you mean 'Office [MW]'" in first.message
    assert first.question.choices[0].keys == {"sheet": "Load, 2021", "column": "Office [MW]"}


def test_one_entry_has_its_questions_and_first_rows(tmp_path):
    (tmp_path / "load.xlsx").write_bytes(workbook())
    entry, time = {"file": "load.xlsx", "column": "Mill", "stamp": "end"}, Time(start="2021-01-01", steps=3)
    errors, (warning,), _ = open_questions(tmp_path, entry, time, Units())
    assert not errors
    assert [choice.label for choice in warning.question.choices] == ["unit: MW"]
    assert open_questions(tmp_path, entry | {"stamp": "late"}, time, Units()).errors[0].path == ("stamp",)
    cover, load = first_rows(tmp_path, entry, 2)
    assert (cover.sheet, load.header, load.lines) == ("Cover", ["Time", "Mill [MW]", "Office [MW]"], [2, 3])
    assert load.rows[1] == ["2021-01-01 02:00:00", "1", "7"]


def test_a_choice_of_rows_keeps_those_that_are_skipped_already(read):
    content = "junk\nt,x\n2021-01-01 00:00,1\n2021-01-01 01:00,high\n2021-01-01 01:00,2\n2021-01-01 02:00,3"
    (choice,) = problems_of(read, content, skip_rows=1)[0].question.choices
    assert choice.keys == {"skip_rows": ["1-1", 4]}
    assert read(content, **choice.keys) == [1, 2, 3]
