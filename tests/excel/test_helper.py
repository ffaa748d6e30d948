"""PlannerSheets.bas in pyOpenVBA's Excel, which has the parts that LibreOffice's VBA lacks."""

from types import SimpleNamespace

import pytest
from pyopenvba.apps.excel import ExcelApplication

from planner.excel import marks, scratch, vba
from planner.excel.helper import Helper
from planner.model import InputError
from planner.workbook.book import Mark, NewValue, SheetEdit


@pytest.fixture
def excel():
    application = ExcelApplication()
    application.add_workbook()
    application.add_module(vba.macro_text("PlannerSheets.bas"), name="PlannerSheets")
    return application


def helper_for(excel, host="a.xlam"):
    def macro(name):
        excel.macro_name = name
        return lambda *arguments: excel.run("PlannerDo", *arguments)

    return Helper(SimpleNamespace(name=excel.workbook.name, app=SimpleNamespace(macro=macro)), host)


def do(excel, *lines):
    excel.add_module("\n".join(["Sub Go()", *lines, "End Sub"]), name="Scratch")
    excel.run("Go")


def test_marks_are_hidden_names_that_tell_a_sheet_from_its_copy(excel):
    helper = helper_for(excel, "Bob's plan.xlsm")
    assert excel.macro_name == "'Bob''s plan.xlsm'!PlannerDo"
    do(excel, 'Worksheets(1).Name = "Bob\'s best!"', 'Worksheets.Add.Name = "Spare"')
    marks.stamp(helper, {"Bob's best!": Mark("Plan", "a1"), "Spare": Mark("Summary")})
    marks.stamp(helper, {"Bob's best!": Mark("Plan", "b2")})
    assert excel.evaluate("Names.Count") == 2
    assert not excel.evaluate("Names(1).Visible Or Names(2).Visible")
    do(
        excel,
        'Worksheets("Spare").Names.Add "_planner_sheet", "=""Plan|b2"""',
        'Worksheets("Spare").Names.Add "_planner_at_plan", "=Spare!$1:$1048576"',
        'Names.Add "mine", "=1"',
    )
    ours = marks.owned(helper, ["Spare", "Bob's best!"])
    assert ours == {"Bob's best!": Mark("Plan", "b2")}
    marks.stamp(helper, ours)
    assert {sheet for sheet, _ in helper.names()} == {"", "Bob's best!"}
    assert excel.evaluate("Names.Count") == 3


@pytest.mark.parametrize("filtered", [False, True])
def test_edits_are_typed_as_text_and_touch_no_other_cell(excel, tmp_path, filtered):
    helper, book = helper_for(excel), excel.workbook
    do(
        excel,
        'Range("A1:C9").Value = "old"',
        'Range("B2:B9").NumberFormat = "@"',
        'Range("C3:C4").Formula = "=1+1"',
        'Range("A5").Value = "hidden"',
        'Range("A1:C9").AutoFilter 1, "old"' if filtered else "",
    )
    texts = ["007", "=A1", "'tis", "1/2", "TRUE", "#N/A", "4.9E+10"]
    cells = {
        (row, column): NewValue(text) for row, text in enumerate(texts, 1) for column in (0, 1)
    }
    cells |= {(1, 2): NewValue(1.0625, "[h]:mm"), (3, 2): NewValue(None)}
    (tmp_path / "edits.xlsx").write_bytes(scratch.edits_workbook([SheetEdit("Sheet1", cells)]))
    excel.open_workbook(tmp_path / "edits.xlsx")
    assert helper.edit("edits.xlsx") == {"Sheet1": "C4"}
    excel.activate_workbook(book)
    assert excel.sheet(1).value("A2:B9") == [[text, text] for text in [*texts, "old"]]
    assert [excel.evaluate(f'Range("C{row}").Text') for row in (2, 3, 4)] == ["25:30", "2", ""]


def test_only_real_time_formats_count_as_times(excel):
    do(
        excel,
        'Range("A1:B6").Value = 0.5',
        'Range("A2").NumberFormat = "h:mm"',
        'Range("A4").NumberFormat = "[Red]0.00"',
        'Range("A5").NumberFormat = "00"":""00"',
        'Range("B1:B6").NumberFormat = "[m]"',
    )
    assert helper_for(excel).clock_runs("Sheet1", 6, 2) == [(0, range(1, 2)), (1, range(6))]


def test_a_failure_in_excel_comes_back_as_a_problem(excel):
    helper = helper_for(excel)
    with pytest.raises(InputError, match="Gone: Excel stopped the work"):
        helper.extent("Gone")
    do(excel, "Worksheets(1).Protect")
    with pytest.raises(InputError, match="Sheet1: This sheet is protected"):
        helper.require_unprotected(["Sheet1"], structure=True)
