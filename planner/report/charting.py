"""Wide charts that stay whole on a printed page, and may stand above the figures they draw."""

from dataclasses import replace

from planner.report.builder import ROW_PIXELS, Placed, SheetBuilder
from planner.report.layout import Chart, Series, Sheet

WIDTH, HEIGHT = 880, 280
CHARACTER_PIXELS = 7


def add_chart(builder: SheetBuilder, chart: Chart, height: int = HEIGHT) -> int:
    """Returns the chart's number, for `fill_chart`. Two of the usual height fit on a page."""
    builder.keep_together(height // ROW_PIXELS + 1)
    builder.chart(replace(chart, width=WIDTH, height=height))
    return len(builder.sheet.charts) - 1


def fill_chart(builder: SheetBuilder, number: int, series: tuple[Series, ...]) -> None:
    """Give a chart its series, once their table has been placed."""
    builder.sheet.charts[number] = replace(builder.sheet.charts[number], series=series)


def make_main(builder: SheetBuilder, table: Placed, columns: int) -> None:
    """Make this the sheet's main table, and repeat its header on the pages that it runs onto."""
    header = table.first_row - 1
    builder.sheet.main_table = (header, table.last_row, columns)
    builder.sheet.repeat_rows = (header, header)


def finish_printing_to(builder: SheetBuilder, rows: int) -> Sheet:
    """Finish the sheet, leaving the rows below these out of print."""
    sheet = builder.finish()
    while sum(sheet.widths) * CHARACTER_PIXELS < WIDTH:
        sheet.widths.append(12)
    sheet.print_area = (rows, len(sheet.widths))
    sheet.page_breaks = [row for row in sheet.page_breaks if row < rows]
    return sheet
