import re

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from planner.report.layout import RESULT_TAB, Cell, Sheet, vacant
from planner.workbook import template
from planner.workbook.book import MARK_NAME, Mark
from planner.workbook.file import FileBook
from tests.support.office import assert_valid, audit, convert, parts, style_faults
from tests.support.workbooks import (
    made,
    marks_of,
    plan,
    planners_own,
    results,
    rewrite,
    rows_of,
    summary,
    zipped,
)

OURS_TO_CHANGE = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
}


@pytest.fixture
def path(tmp_path):
    return planners_own(tmp_path / "plan.xlsx", chart_sheet=False)


def run(path, sheets=None, fingerprint="f", **options):
    return FileBook(path).write_results(sheets or results(), fingerprint, **options)


def changed_by_hand(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def assert_valid_but_for_fonts(path):
    """openpyxl writes a font's properties out of order."""
    assert not [fault for fault in audit(path) + style_faults(path) if "/fonts[1]/" not in fault]


def selected(path):
    book = openpyxl.load_workbook(path)
    return book.active.title, [s.title for s in book.worksheets if s.sheet_view.tabSelected]


def test_the_planners_parts_stay_byte_for_byte(path):
    foreign = ("xl/vbaProject.bin", "customUI/customUI14.xml", "xl/pivotCache/records1.xml")
    zipped(path, parts(planners_own(path)) | dict.fromkeys(foreign, b"\x00\xff not ours"))
    before = parts(path)
    run(path)
    run(path, [plan("b")])
    after = parts(path)
    assert {name for name in before if after.get(name) != before[name]} == OURS_TO_CHANGE


def test_the_result_is_valid_and_keeps_the_planners_styles_and_names(path):
    assert run(planners_own(path)).path == path
    assert_valid(path)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Trips", "Notes", "Graph", "Secret", "Summary", "Plan"]
    assert book["Notes"]["B1"].number_format == "0.000"
    assert book["Plan"]["B2"].number_format == "[h]:mm"
    assert book["Plan"].sheet_properties.tabColor.rgb.endswith(RESULT_TAB[1:])
    assert book.defined_names["Fleet"].attr_text == "Notes!$B$1"
    assert book.calculation.fullCalcOnLoad
    assert marks_of(path) == {"Summary": Mark("Summary", "f"), "Plan": Mark("Plan", "f")}


def test_a_second_run_gives_the_same_file(path):
    run(path)
    first = path.read_bytes()
    run(path)
    assert path.read_bytes() == first


def test_a_sheet_that_the_run_did_not_make_is_emptied_unless_others_are_kept(path):
    run(path)
    run(path, [plan("b")], "g", keep_others=True)
    assert marks_of(path)["Summary"] == Mark("Summary", "f")
    charts = [name for name in parts(path) if name.startswith("xl/charts/")]
    run(path, [plan("b")], "g")
    assert len([name for name in parts(path) if name.startswith("xl/charts/")]) == len(charts) - 1
    sheet = openpyxl.load_workbook(path)["Summary"]
    assert list(sheet.values) == [(vacant("").rows[0][0].value,)]
    assert not sheet.print_area
    assert marks_of(path)["Summary"] == Mark("Summary")
    assert_valid(path)


def test_the_calculation_chain_goes(path):
    link = 'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"'
    end = "</Relationships>"
    entry = f'<Relationship Id="c" {link} Target="calcChain.xml"/>{end}'
    rewrite(path, "xl/_rels/workbook.xml.rels", end, entry)
    entry = '<Override PartName="/xl/calcChain.xml" ContentType="x/y"/></Types>'
    rewrite(path, "[Content_Types].xml", "</Types>", entry)
    run(zipped(path, parts(path) | {"xl/calcChain.xml": "<calcChain/>"}))
    assert not any("calcChain" in f"{name}{data}" for name, data in parts(path).items())


def test_the_planners_own_summary_and_plan_are_never_overwritten(path):
    def fill(workbook):
        for name in ("SUMMARY", "plan", "Planner Plan"):
            workbook.add_worksheet(name).write("A1", "mine")

    made(path, fill)
    for _ in range(2):
        run(path)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[3:] == ["Planner Summary", "Planner Plan 2"]
    assert [sheet["A1"].value for sheet in book.worksheets[:3]] == ["mine"] * 3
    assert book["Planner Summary"]["A2"].hyperlink.location == "'Planner Plan 2'!A1"
    assert b"'Planner Summary'!$B$3:$B$5" in parts(path)["xl/charts/chart1.xml"]
    assert_valid(path)


def test_a_link_finds_an_input_sheet_by_its_own_spelling(path):
    made(path, lambda workbook: workbook.add_worksheet("TRIPS (old)"))
    links = [Cell("x", link=("Trips", "B7")), Cell("y", link=("Stops", "A1"))]
    run(path, [Sheet("Problems", [links])])
    found, missing = openpyxl.load_workbook(path)["Problems"][1]
    assert (found.hyperlink.location, missing.hyperlink) == ("'TRIPS (old)'!B7", None)


def test_renamed_and_reordered_sheets_keep_their_places_and_names_their_sheets(path):
    def change(book):
        book["Plan"].title = "Monday's plan"
        book.move_sheet("Monday's plan", -4)
        book.move_sheet("Summary", -4)

    run(path)
    changed_by_hand(path, change)
    run(path, [summary(), Sheet("Problems", [[Cell("none")]]), plan("b", "c")])
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[:5] == ["Summary", "Problems", "Monday's plan", "Trips", "Notes"]
    assert [row[0] for row in rows_of(path, "Monday's plan")] == ["Trip", "b", "c"]
    assert book["Notes"].print_area == "'Notes'!$A$1:$H$20"
    assert book["Monday's plan"].auto_filter.ref == "A1:B3"
    titled = [sheet.title for sheet in book.worksheets if sheet.print_title_rows]
    assert titled == ["Monday's plan", "Notes"]
    assert_valid_but_for_fonts(path)


@pytest.mark.parametrize("name", ["Plan (2)", "Before the cuts"])
@pytest.mark.parametrize("original", ["Plan", "Latest", None])
def test_a_copy_of_our_sheet_is_the_planners(path, name, original):
    def copy_as_excel_does(book):
        copy = book.copy_worksheet(book["Plan"])
        copy.title = name
        mark = book["Plan"].defined_names[MARK_NAME].attr_text
        copy.defined_names.add(DefinedName(MARK_NAME, attr_text=mark))
        book.move_sheet(name, -2)
        pointer = book.defined_names["_planner_at_plan"]
        pointer.attr_text = pointer.attr_text.replace("'Plan'", original or "#REF")
        if original:
            book["Plan"].title = original
        else:
            del book["Plan"]

    run(path)
    changed_by_hand(path, copy_as_excel_does)
    assert name not in marks_of(path)
    run(path, [plan("new")])
    book = openpyxl.load_workbook(path)
    assert (book[name]["A2"].value, book[original or "Plan"]["A2"].value) == ("a", "new")
    assert MARK_NAME not in book[name].defined_names


def test_marks_survive_openpyxl_which_misnumbers_sheets_after_a_chart_sheet(path):
    run(planners_own(path))
    marks = marks_of(path)
    changed_by_hand(path, lambda book: None)
    assert marks_of(path) == marks


def test_a_plan_renamed_to_trips_has_become_an_input(path):
    def change(book):
        del book["Trips"]
        book["Plan"].title = "Trips"

    run(path)
    changed_by_hand(path, change)
    run(path, [plan("new")])
    assert (rows_of(path)[1][0], rows_of(path, "Plan")[1][0]) == ("a", "new")


def test_a_table_that_the_planner_made_of_plan_grows_with_it(path):
    def change(book):
        book["Plan"].auto_filter.ref = None
        book["Plan"].add_table(Table(displayName="Runs", ref="A1:B2"))

    run(path)
    changed_by_hand(path, change)
    for _ in range(2):
        assert not run(path, [plan("a", "b", "c")]).problems
    sheet = openpyxl.load_workbook(path)["Plan"]
    assert (sheet.tables["Runs"].ref, sheet.auto_filter.ref) == ("A1:B4", None)
    assert_valid_but_for_fonts(path)
    (problem,) = run(path, [summary()]).problems
    assert "Runs" in problem.message
    assert_valid_but_for_fonts(path)


def test_the_name_by_which_macros_know_our_sheet_stays(path):
    run(path)
    changed_by_hand(path, lambda book: setattr(book["Plan"].sheet_properties, "codeName", "Sheet9"))
    run(path)
    assert openpyxl.load_workbook(path)["Plan"].sheet_properties.codeName == "Sheet9"


def test_a_new_sheet_is_listed_with_the_usual_prefix(path):
    changed_by_hand(path, lambda book: None)
    run(path)
    assert parts(path)["xl/workbook.xml"].count(b" r:id=") == 5


def test_it_opens_on_summary_unless_the_planners_sheet_is_selected(path):
    run(path)
    assert selected(path) == ("Trips", ["Trips"])
    path.write_bytes(template.build())
    run(path)
    assert selected(path) == ("Summary", ["Summary"])
    run(path, [Sheet("Problems")], keep_others=True)
    assert selected(path) == ("Problems", ["Problems"])


def test_marks_survive_libreoffice_and_its_file_takes_a_run(path, tmp_path):
    run(path)
    saved = convert(path, "xlsx", tmp_path / "saved")
    assert marks_of(saved) == marks_of(path)
    assert rows_of(saved, "Plan") == rows_of(path, "Plan")
    before = parts(saved)
    run(saved, [summary(), plan("new")], "g")
    first, after = saved.read_bytes(), parts(saved)
    assert marks_of(saved) == {"Summary": Mark("Summary", "g"), "Plan": Mark("Plan", "g")}
    assert rows_of(saved, "Plan")[1][0] == "new"
    assert after["xl/sharedStrings.xml"] == before["xl/sharedStrings.xml"]
    charts = [[n for n in found if re.match(r"xl/charts/chart", n)] for found in (before, after)]
    assert len(charts[0]) == len(charts[1])
    run(saved, [summary(), plan("new")], "g")
    assert saved.read_bytes() == first


def test_a_workbook_without_styles_gets_them(path):
    made(path, lambda workbook: workbook.add_worksheet("Trips"))
    members = {
        name: re.sub(rb"<[^<]*styles\.xml[^>]*>", b"", data) for name, data in parts(path).items()
    }
    del members["xl/styles.xml"]
    run(zipped(path, members))
    assert_valid(path)
