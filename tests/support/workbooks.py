"""Workbook files for the tests of reading and writing."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter

from planner.report import styles
from planner.report.layout import Axis, Cell, Chart, Column, Series, Sheet
from planner.workbook.file import FileBook
from tests.support.office import parts

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
SHEET = "xl/worksheets/sheet1.xml"


def zipped(path, members):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def rewrite(path, part, old, new):
    """Replace text in one part, as another program might have written it."""
    members = parts(path)
    assert old.encode() in members[part]
    return zipped(path, members | {part: members[part].replace(old.encode(), new.encode())})


def made(path, fill, **options):
    """A workbook that `fill(workbook)` makes with XlsxWriter."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, **options}) as workbook:
        fill(workbook)
    path.write_bytes(data.getvalue())
    return path


def with_rows(path, rows_xml, after=""):
    """A workbook whose one sheet, Trips, has these rows as XML."""
    members = parts(made(path, lambda workbook: workbook.add_worksheet("Trips")))
    xml = f'<worksheet xmlns="{MAIN}"><sheetData>{rows_xml}</sheetData>{after}</worksheet>'
    return zipped(path, members | {SHEET: xml})


def rows_of(path, name="Trips"):
    """A sheet's values, without the empty cells at the end of each row."""
    (sheet,) = [sheet for sheet in FileBook(path).read().sheets if sheet.name == name]
    rows = [list(row) for row in sheet.rows]
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    return rows


def marks_of(path):
    return {sheet.name: sheet.mark for sheet in FileBook(path).read().sheets if sheet.mark}


def planners_own(path, chart_sheet=True):
    """A workbook with much in it that a library would lose on saving."""

    def fill(workbook):
        trips = workbook.add_worksheet("Trips")
        trips.add_table(
            "A1:D3",
            {
                "columns": [{"header": name} for name in ("Trip", "Pattern", "Departure", "Mine")],
                "data": [["a", "P", 0.25], ["b", "P", 0.5]],
            },
        )
        for row in (1, 2):
            trips.write_formula(row, 3, f"=C{row + 1}*24", None, 6 * row)
        trips.data_validation("B2:B9", {"validate": "list", "source": ["P", "Q"]})
        notes = workbook.add_worksheet("Notes")
        notes.write_rich_string("A1", "Some ", workbook.add_format({"bold": True}), "bold", " text")
        notes.write_column("B1", [1, 2, 3], workbook.add_format({"num_format": "0.000"}))
        notes.write_comment("A2", "Ask the depot")
        notes.insert_textbox("D2", "A shape")
        notes.print_area("A1:H20")
        notes.repeat_rows(0)
        charts = [workbook.add_chart({"type": "line"}) for _ in range(2)]
        for chart in charts:
            chart.add_series({"values": "=Notes!$B$1:$B$3"})
        notes.insert_chart("D10", charts[0])
        if chart_sheet:
            workbook.add_chartsheet("Graph").set_chart(charts[1])
        workbook.add_worksheet("Secret").hide()
        workbook.define_name("Fleet", "=Notes!$B$1")

    return made(path, fill)


def plan(*trips):
    rows = [[Cell("Trip", styles.HEADER), Cell("Departure", styles.HEADER)]]
    rows += [[Cell(trip), Cell(0.25, styles.CLOCK)] for trip in trips or ("a",)]
    return Sheet("Plan", rows, [12, 12], plain=True, freeze=(1, 0), repeat_rows=(0, 0))


def summary():
    rows = [[Cell("Title", styles.HEADER, span=3)], [Cell("See the plan", link=("Plan", "A1"))]]
    rows += [[Cell(f"r{n}"), Cell(n, styles.TENTHS)] for n in range(3)]
    series = Series("Buses", Column(0, 2, 4), Column(1, 2, 4))
    chart = Chart("column", "Fleet", (series,), y=Axis("Buses"), row=6)
    return Sheet("Summary", rows, [20, 10, 10], charts=[chart])


def results():
    return [summary(), plan()]
