"""The sheet that a new workbook opens on."""

import textwrap
from collections.abc import Sequence
from typing import Any

from planner.report import styles
from planner.workbook.file import frames, markup
from planner.workbook.schema import TABLES

NAME = "Start"
BUTTON_ROW = 2
BUTTON_COLUMN = 3
"""Buttons may go from here down and to the right. This column is 200 pixels wide."""

_WIDTHS = (16, 92, 2)
_STEPS = (
    (
        "1. Fill in",
        "Type your lines on the amber sheets, or bring in a feed with: "
        "planner import-gtfs FEED.zip BOOK.xlsx. Patterns and Trips are enough to measure a "
        "timetable; Patterns and Periods are enough to make one.",
    ),
    ("2. Choose", "On Settings, Steps says what a run does. A blank value takes its default."),
    ("3. Run", "{run} Results go on green sheets: read Summary first, then Problems."),
    (
        "4. Keep it",
        "A run replaces the green sheets and changes nothing else. To make its Plan your new "
        "Trips, {accept}",
    ),
)
_COMMANDS = {
    "run": "Save and close this workbook, then give the command: planner run BOOK.xlsx.",
    "accept": "give the command: planner accept BOOK.xlsx.",
}
_BUTTONS = {"run": "Use the buttons on the right.", "accept": "accept it."}
_RULES = (
    "Dark headings are required and pale ones optional; point at a heading for its note. "
    "Write times as 7:05, or 24:10 after midnight, and durations in minutes. "
    "You may add your own columns and sheets."
)


class _Page:
    """Writes down the sheet, giving each row the height that its text needs."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.worksheet = workbook.add_worksheet(NAME)
        self._row = 0

    def heading(self, text: str, size: int = 12) -> None:
        style = self._format(bold=True, font_size=size, font_color=styles.INK, valign="bottom")
        self.worksheet.write_string(self._row, 0, text, style)
        self._next(28)

    def paragraph(self, text: str) -> None:
        style = self._format(text_wrap=True, font_color=styles.GREY)
        self.worksheet.merge_range(self._row, 0, self._row, 1, "", style)
        self.worksheet.write_string(self._row, 0, text, style)
        self._next(_height(text, _WIDTHS[0] + _WIDTHS[1]))

    def entry(self, label: str, text: str, *, link: bool = False) -> None:
        if link:
            style = self._format(font_color=styles.AFTER, underline=True)
            place = f"internal:{markup.quoted(label)}!A1"
            self.worksheet.write_url(self._row, 0, place, style, label)
        else:
            self.worksheet.write_string(self._row, 0, label, self._format(bold=True))
        self.worksheet.write_string(self._row, 1, text, self._format(text_wrap=True))
        self._next(_height(text, _WIDTHS[1]))

    def finish(self) -> None:
        for column, width in enumerate(_WIDTHS):
            self.worksheet.set_column(column, column, width)
        self.worksheet.set_column_pixels(BUTTON_COLUMN, BUTTON_COLUMN, 200)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_tab_color(styles.INK)
        self.worksheet.print_area(0, 0, self._row - 1, 1)
        frames.set_up_page(self.worksheet, landscape=False)

    def _format(self, **look: object) -> Any:
        return self._workbook.add_format({"valign": "top", **look})

    def _next(self, height: float) -> None:
        self.worksheet.set_row(self._row, height)
        self._row += 1


def add_start_sheet(workbook: Any, about: Sequence[str], *, buttons: bool) -> Any:
    page = _Page(workbook)
    page.heading("Bus planner", size=18)
    page.paragraph("One workbook plans one service day: timetables, blocks, duties and transfers.")
    for label, text in _STEPS:
        page.entry(label, text.format_map(_BUTTONS if buttons else _COMMANDS))
    if about:
        page.heading("About this workbook")
        for line in about:
            page.paragraph(line)
    page.heading("Input sheets")
    page.paragraph(_RULES)
    for table in TABLES.values():
        page.entry(table.name, table.help, link=True)
    page.finish()
    return page.worksheet


def _height(text: str, width: int) -> float:
    return min(409, 15 * max(1, len(textwrap.wrap(text, width))) + 3)
