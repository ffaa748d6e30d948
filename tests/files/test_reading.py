import re
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from planner.workbook.book import ErrorCell, NewValue, SheetEdit, UnsavedFormula
from planner.workbook.cells import parse_clock
from planner.workbook.file import FileBook
from tests.support.office import assert_valid, parts
from tests.support.workbooks import (
    SHEET,
    made,
    marks_of,
    planners_own,
    results,
    rewrite,
    rows_of,
    with_rows,
    zipped,
)

TRIPS = [["Trip", "Pattern", "Departure", "Mine"], ["a", "P", 0.25, 6], ["b", "P", 0.5, 12]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan é.xlsx"


def test_only_input_sheets_and_our_plan_have_rows(path):
    FileBook(planners_own(path)).write_results(results(), "f")
    sheets = {sheet.name: bool(sheet.rows) for sheet in FileBook(path).read().sheets}
    assert sheets == {
        "Trips": True,
        "Notes": False,
        "Secret": False,
        "Summary": False,
        "Plan": True,
    }


def test_a_hidden_sheet_is_found_by_any_spelling_and_read_from_a1(path):
    def fill(workbook):
        workbook.add_worksheet("Plan").write("A1", "mine")
        sheet = workbook.add_worksheet("running  TIMES (min)")
        sheet.write_row("B3", [" 007 ", 7, True, None, "é"])
        sheet.hide()

    made(path, fill)
    assert rows_of(path, "running  TIMES (min)") == [[], [], [None, " 007 ", 7, True, None, "é"]]
    assert rows_of(path, "Plan") == []


@pytest.mark.parametrize("date1904", [False, True])
@pytest.mark.parametrize("with_error", [False, True])
def test_times_and_dates_in_both_systems(path, date1904, with_error):
    hours = (0, 6.5, 24, 25.5, 49)

    def fill(workbook):
        sheet = workbook.add_worksheet("Trips")
        for row, shown in enumerate(("hh:mm", "[h]:mm", "h:mm AM/PM")):
            style = workbook.add_format({"num_format": shown})
            sheet.write_row(row, 0, [hour / 24 for hour in hours], style)
        sheet.write_datetime(3, 0, date(2026, 3, 2), workbook.add_format({"num_format": 14}))
        if with_error:
            sheet.write_formula(3, 1, "=1/0", None, "#DIV/0!")

    made(path, fill, date_1904=date1904)
    rows = rows_of(path)
    assert FileBook(path).read().date1904 is date1904
    for row in rows[:3]:
        assert [parse_clock(cell, date1904) for cell in row] == [hour * 3600 for hour in hours]
    assert rows[3][0] == date(2026, 3, 2)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ('t="e"><f>1/0</f><v>#DIV/0!</v>', ErrorCell("#DIV/0!")),
        ('t="e"><v>#SPILL!</v>', ErrorCell("#SPILL!")),
        ("t='e'><v>#N/A</v>", ErrorCell("#N/A")),
        ("><f>B1&amp;C1</f>", UnsavedFormula("=B1&C1")),
        ("><f>1+1</f><v></v>", UnsavedFormula("=1+1")),
        ("><f>1+1</f><v/>", UnsavedFormula("=1+1")),
        ('t="str"><f>B1</f>', UnsavedFormula("=B1")),
        ('><f t="shared" si="0"/>', UnsavedFormula("=")),
        ('><f t="shared" si="0"/><v>4</v>', 4),
        ('t="str"><f>""</f><v></v>', None),
        ('t="str"><f>""</f><v/>', None),
        ('t="str"><f>"e"</f><v>e</v>', "e"),
        ('t="inlineStr"><is><t>t="e"</t></is>', 't="e"'),
        ('t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r></is>', "ab"),
    ],
)
def test_errors_and_formulas(path, cell, value):
    with_rows(path, f'<row r="1"><c r="A1"><v>1</v></c></row><row r="2"><c r="B2" {cell}</c></row>')
    assert [row for row in rows_of(path) if row] == [[1], *([[None, value]] if value else [])]


def test_the_zeros_that_xlsxwriter_saves_for_formulas_are_not_taken_for_values(path):
    made(path, lambda workbook: workbook.add_worksheet("Trips").write_row("A1", [0, "=A1+5"]))
    assert rows_of(path) == [[0, UnsavedFormula("=A1+5")]]
    rewrite(path, "xl/workbook.xml", ' fullCalcOnLoad="1"', "")
    assert rows_of(path) == [[0, 0]]


def test_rows_and_cells_without_addresses(path):
    with_rows(
        path,
        '<row><c><v>1</v></c><c/><c t="e"><v>#REF!</v></c></row><row/>'
        '<row r="4"><c s="0" r="B4"><v>2</v></c><c><v>3</v></c></row><row><c><v>4</v></c></row>',
    )
    assert rows_of(path) == [[1, None, ErrorCell("#REF!")], [], [], [None, 2, 3], [4]]


@pytest.mark.parametrize("far", ["XFD1048576", "XFD2", "A1048576"])
def test_a_stray_far_cell_costs_only_its_own_row(path, far):
    row = re.sub(r"\D", "", far)
    cells = f'<row r="{row}"><c r="{far}"><v>9</v></c></row>'
    with_rows(path, f'<row r="1"><c r="A1"><v>1</v></c></row>{cells}')
    (sheet,) = FileBook(path).read().sheets
    assert (sheet.rows[0][0], sheet.rows[-1][-1], len(sheet.rows)) == (1, 9, int(row))
    assert sum(map(len, sheet.rows)) <= 2 * 16_384


def test_formatting_far_down_adds_no_rows(path):
    numbers = (*range(2, 2000), 1_048_576)
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/><c r="XFD{n}" s="0"/></row>' for n in numbers)
    with_rows(path, f'<row r="1"><c r="A1"><v>1</v></c></row>{empty}')
    assert FileBook(path).read().sheets[0].rows == [[1]]


@pytest.mark.parametrize("date1904", [False, True])
@pytest.mark.parametrize("shown", ["yyyy-mm-dd", "[h]:mm", "hh:mm"])
def test_huge_and_negative_numbers_in_a_times_format(path, shown, date1904):
    def fill(workbook):
        sheet = workbook.add_worksheet("Trips")
        style = workbook.add_format({"num_format": shown})
        sheet.write_row(0, 0, [4.9e10, 1e300, -1e300, -0.25, -1, -1.5], style)
        sheet.write_row(1, 0, [-122.5, "-1", 1e-5])

    assert rows_of(made(path, fill, date_1904=date1904)) == [
        [4.9e10, 1e300, -1e300, *(timedelta(hours=-hours) for hours in (6, 24, 36))],
        [-122.5, "-1", 1e-5],
    ]


def test_dates_and_times_saved_as_iso_text(path):
    book = openpyxl.Workbook(iso_dates=True)
    book.active.title = "Trips"
    values = [date(2026, 3, 2), time(6, 30), datetime(2026, 3, 2, 6, 30)]
    book.active.append(values)
    book.save(path)
    assert rows_of(path) == [values]


def prefixed(members):
    def prefix(xml):
        return re.sub(rb"<(/?)(?=\w+[ />])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    names = (SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml")
    return members | {name: prefix(members[name]) for name in names}


def absolute(members):
    name = "xl/_rels/workbook.xml.rels"
    return members | {name: members[name].replace(b'Target="', b'Target="/xl/')}


def strict(members):
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|drawingml|officeDocument)/2006/"
    other = rb"http://purl.oclc.org/ooxml/\1/"
    return {name: re.sub(usual, other, data) for name, data in members.items()}


def utf16(members):
    return members | {SHEET: members[SHEET].decode().replace("UTF-8", "UTF-16").encode("utf-16")}


def indented(members):
    xml = re.sub(rb"(?<!<v)><(?!/v)", b">\n  <", members[SHEET])
    return members | {SHEET: xml}


def other_part_names(members):
    def renamed(text):
        return text.replace(b"workbook.xml", b"book.xml").replace(b"sharedStrings.xml", b"text.xml")

    return {renamed(name.encode()).decode(): renamed(data) for name, data in members.items()}


@pytest.mark.parametrize("dialect", [prefixed, absolute, strict, utf16, indented, other_part_names])
def test_other_programs_xml_is_read_and_written(path, dialect):
    zipped(path, dialect(parts(planners_own(path))))
    assert rows_of(path) == TRIPS
    book = FileBook(path)
    book.write_results(results(), "f")
    book.edit_inputs(
        [
            SheetEdit("Trips", {(1, 1): NewValue("Q"), (3, 0): NewValue("c", "@")}),
            SheetEdit("Stops", {(0, 0): NewValue("Stop"), (1, 0): NewValue("S")}),
        ]
    )
    assert rows_of(path) == [TRIPS[0], ["a", "Q", 0.25, 6], TRIPS[2], ["c"]]
    assert rows_of(path, "Stops") == [["Stop"], ["S"]]
    assert list(marks_of(path)) == ["Summary", "Plan"]
    if dialect is strict:
        assert not any(b"spreadsheetml/2006" in data for data in parts(path).values())
    elif dialect is not other_part_names:
        assert_valid(path)
        assert openpyxl.load_workbook(path)["Plan"]["A2"].value == "a"
