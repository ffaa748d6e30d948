"""Writes new values into a sheet's rows. All other cells keep the XML that they have."""

import io
from collections.abc import Collection, Mapping

from planner.report.styles import CLOCK
from planner.workbook import limits
from planner.workbook.book import NewValue
from planner.workbook.columns import letters
from planner.workbook.file import markup
from planner.workbook.file.grid import Grid, attribute, without
from planner.workbook.file.markup import Element
from planner.workbook.file.rows import CellBodies
from planner.workbook.file.stylebook import StyleBook

_HEADER_ROWS = 10
"""A header comes within this many rows that hold something."""


class Patch:
    """A new cell looks like its row or column, and a new heading like the one to its left."""

    def __init__(
        self, grid: Grid, frame: Element, styles: StyleBook, headings: Collection[str]
    ) -> None:
        self.filled_rows = 0
        """How many rows held a value before."""
        self._grid = grid
        self._prefix = grid.prefix.decode()
        self._styles = styles
        self._headings = headings
        self._bodies = CellBodies(self._prefix)
        self._endings: dict[tuple[int, NewValue], str] = {}
        self._column_styles = {
            at: markup.number(column, "style")
            for column in frame.iterfind("{*}cols/{*}col")
            for at in range(
                markup.number(column, "min", 1) - 1,
                min(markup.number(column, "max", 1), limits.SHEET_COLUMNS),
            )
        }

    def apply(self, by_row: Mapping[int, Mapping[int, NewValue]]) -> bytes:
        """The content of `sheetData`, after the edit."""
        body = io.BytesIO()
        waiting = sorted(by_row, reverse=True)
        x = self._grid.prefix
        for row, attributes, content in self._grid.rows():
            while waiting and waiting[-1] < row:
                body.write(self._row(waiting[-1], b"", b"", by_row[waiting.pop()]))
            if waiting and waiting[-1] == row:
                body.write(self._row(row, attributes, content, by_row[waiting.pop()]))
            else:
                if attribute(attributes, b"r") is None:
                    attributes = b' r="%d"%b' % (row + 1, attributes)
                body.write(b"<%brow%b>%b</%brow>" % (x, attributes, content, x))
            self.filled_rows += b"</" in content
        for row in reversed(waiting):
            body.write(self._row(row, b"", b"", by_row[row]))
        return body.getvalue()

    def _row(
        self, row: int, attributes: bytes, content: bytes, edits: Mapping[int, NewValue]
    ) -> bytes:
        x, number = self._prefix, str(row + 1)
        old = {at: rest for at, *rest in self._grid.cells(content)} if content else {}
        styled = b"customFormat" in attributes and attribute(attributes, b"customFormat")
        row_style = _style_in(attributes) if styled in (b"1", b"true") else None
        cells, left = [], 0
        for at in sorted({*old, *edits}):
            start = f'<{x}c r="{letters(at)}{number}"'
            new = edits.get(at)
            if new is None:
                kept, inner = without(old[at][0], b"r").decode(), old[at][1].decode()
                cells.append(f"{start}{kept}>{inner}</{x}c>" if inner else f"{start}{kept}/>")
                left = _style_in(old[at][0]) if inner else left
            elif at in old or new.value is not None:
                if left and new.value in self._headings and self.filled_rows < _HEADER_ROWS:
                    style = (_style_in(old[at][0]) if at in old else 0) or left
                elif at in old:
                    style = _style_in(old[at][0])
                else:
                    style = self._column_styles.get(at, 0) if row_style is None else row_style
                cells.append(start + self._ending(style, new))
        if not cells and not attributes:
            return b""
        rest = without(attributes, b"r|spans").decode() if attributes else ""
        return f'<{x}row r="{number}"{rest}>{"".join(cells)}</{x}row>'.encode()

    def _ending(self, style: int, new: NewValue) -> str:
        """A cell's XML from its style on."""
        ending = self._endings.get((style, new))
        if ending is None:
            ending = f' s="{self._style(style, new)}"{self._bodies[new.value]}'
            self._endings[style, new] = ending
        return ending

    def _style(self, style: int, new: NewValue) -> int:
        """The planner's number format stays wherever it shows the new value rightly."""
        wanted = None if new.number_format == "General" else new.number_format
        if new.value is None or (isinstance(new.value, str) and wanted is None):
            return style
        within_day = not isinstance(new.value, str) and new.value < 1
        if wanted == CLOCK.number_format and within_day and self._styles.shows_clock(style):
            return style
        return self._styles.reformatted(style, wanted)


def _style_in(attributes: bytes) -> int:
    text = attribute(attributes, b"s") or b""
    return int(text) if text.isdigit() else 0
