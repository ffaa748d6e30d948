"""Reads the values of the input sheets and of our Plan.

Calamine is fast, but it takes error cells and unsaved formulas for empty ones, takes -6:00 for
18:00, fails on a huge number in a time's format, and sets aside memory for the whole rectangle up
to a sheet's farthest value. So it gets a sheet as it stands only when a quick scan finds none of
these. From any other sheet it gets the cells in one long column, made harmless.
"""

import html
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from planner.workbook import limits
from planner.workbook.book import ErrorCell, RawBook, RawSheet, RawValue, UnsavedFormula
from planner.workbook.file import marks, markup
from planner.workbook.file.contents import Contents
from planner.workbook.file.decoder import Decoder
from planner.workbook.file.grid import Grid, attribute, without
from planner.workbook.file.placing import INPUT_KEYS
from planner.workbook.schema import key

_ERROR = re.compile(rb"""t\s*=\s*["']e["']""")
_FORMULA_WITHOUT_VALUE = re.compile(rb"<f\b[^>]*(?:(?<=/)>|>[^<]*</f>)(?!\s*<v>[^<])")
_FAR_VALUE = re.compile(rb'<c r="([A-Z]{2,}\d+|[A-Z]\d{7,})"[^>]*(?<!/)>')
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^>]*(?:(?<=/)>|>([^<]*))")
_HUGE = rb"(?:\d{9}|[\d.]++[eE]\+?\d)"
_NEGATIVE_OR_HUGE = re.compile(rb"<v>(?:-|%b)" % _HUGE)
_SIGN = re.compile(rb"(?<=v>)-(?=[\d.])")
_HUGE_VALUE = re.compile(rb"v>%b" % _HUGE)
_RESULT = re.compile(rb"</f><v>([^<]*)")
_SMALL_AREA = 200_000
_XLSXWRITER_CALC_ID = "124519"


def read(contents: Contents) -> RawBook:
    ours = marks.owned(contents)
    decoder = Decoder(contents)
    sheets = []
    for tab in contents.tabs:
        if not tab.is_worksheet:
            continue
        mark = ours.get(tab.name)
        rows: Sequence[Sequence[RawValue]] = ()
        if key(tab.name) in INPUT_KEYS or (mark and mark.role == "Plan"):
            grid = Grid.load(contents, tab)
            zeros = _zeros_stand_in(contents, grid)
            if zeros or not _is_ordinary(grid):
                rows = _cell_by_cell(grid, decoder, tab.name, zeros)
            else:
                rows = _whole(grid, decoder, tab.name)
        sheets.append(RawSheet(tab.name, rows, mark))
    return RawBook(tuple(sheets), contents.date1904)


def _zeros_stand_in(contents: Contents, grid: Grid) -> bool:
    """XlsxWriter, which pandas uses, saves 0 for each formula and leaves the sums to Excel."""
    settings = contents.root.find("{*}calcPr")
    if settings is None or settings.get("calcId") != _XLSXWRITER_CALC_ID:
        return False
    results = set(_RESULT.findall(grid.xml))
    return results == {b"0"} and markup.is_true(settings.get("fullCalcOnLoad"))


def _is_ordinary(grid: Grid) -> bool:
    xml, start = grid.xml, grid.start
    end = max(start, xml.rfind(b"</c>", start, grid.end))
    addressed = xml.count(b'<c r="', start, end)
    if grid.prefix or xml.count(b"<c", start, end) != addressed:
        return False
    if _has_error(xml, start, end) or _FORMULA_WITHOUT_VALUE.search(xml, start, end + 4):
        return False
    if _NEGATIVE_OR_HUGE.search(xml, start, end):
        return False
    if not addressed:
        return True
    last = xml.rfind(b'<c r="', start, end) + len(b'<c r="')
    addresses = [xml[last : xml.index(b'"', last)], *_FAR_VALUE.findall(xml, start, end)]
    places = [markup.corners(address.decode("latin-1")) for address in addresses]
    height = 1 + max(place[0] for place in places)
    width = 1 + max(25, *(place[1] for place in places))
    area = height * width
    return area <= min(limits.SHEET_CELLS, _SMALL_AREA + 26 * xml.count(b"</c>", start, end))


def _has_error(xml: bytes, start: int, end: int) -> bool:
    """The pattern is slow to search for, so plain text is tried first."""
    if xml.find(b'"e"', start, end) < 0 and xml.find(b"'e'", start, end) < 0:
        return False
    return bool(_ERROR.search(xml, start, end))


def _whole(grid: Grid, decoder: Decoder, name: str) -> list[list[RawValue]]:
    rows = decoder.rows(grid.xml, name)
    for index, row in enumerate(rows):
        if "" in row:
            rows[index] = [None if value == "" else value for value in row]
    return rows


def _cell_by_cell(grid: Grid, decoder: Decoder, name: str, zeros: bool) -> list[Sequence[RawValue]]:
    values: dict[int, dict[int, RawValue]] = {}
    places: list[tuple[int, int, bool]] = []
    column_xml = bytearray(b"<worksheet><sheetData>")
    end = grid.xml.rfind(b"</%bc" % grid.prefix, grid.start, grid.end)
    for row, _, cells in grid.rows(max(grid.start, end)):
        for column, attributes, content in grid.cells(cells):
            if not content:
                continue
            if fault := _fault(attributes, content, zeros):
                values.setdefault(row, {})[column] = fault
            else:
                cell, negative = _harmless(attributes, content)
                places.append((row, column, negative))
                column_xml += cell
    column_xml += b"</sheetData></worksheet>"
    decoded = decoder.rows(bytes(column_xml), name)
    for (row, column, negative), (value,) in zip(places, decoded, strict=False):
        if value != "":
            values.setdefault(row, {})[column] = _negated(value, decoder) if negative else value
    return _spread(values, name)


def _harmless(attributes: bytes, content: bytes) -> tuple[bytes, bool]:
    """A cell in a row of its own, without its sign, and whether it had one."""
    signs = 0
    if b"v>-" in content and attribute(attributes, b"t") in (None, b"n"):
        content, signs = _SIGN.subn(b"", content)
    dropped = b"r|s" if _HUGE_VALUE.search(content) else b"r"
    return b"<row><c%b>%b</c></row>" % (without(attributes, dropped), content), bool(signs)


def _negated(value: RawValue, decoder: Decoder) -> RawValue:
    """Below zero, a date or a time of day can only be a duration."""
    if isinstance(value, time):
        value = datetime.combine(decoder.epoch, value)
    elif isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())
    if isinstance(value, datetime):
        return decoder.epoch - value
    return -value if isinstance(value, int | float | timedelta) else value


def _fault(attributes: bytes, content: bytes, zeros: bool) -> ErrorCell | UnsavedFormula | None:
    formula, error = _FORMULA.search(content), _ERROR.search(attributes)
    if not formula and not error:
        return None
    value = _VALUE.search(content)
    text = (value[1] or b"").strip() if value else b""
    if error and (text or not formula):
        return ErrorCell(_text(text) or "#VALUE!")
    kind = attribute(attributes, b"t")
    saved = text or (value and kind == b"str") or (kind == b"inlineStr" and b"is>" in content)
    return UnsavedFormula("=" + _text(formula[1])) if formula and (zeros or not saved) else None


def _text(xml: bytes) -> str:
    return html.unescape(xml.decode(errors="replace"))


def _spread(values: dict[int, dict[int, RawValue]], name: str) -> list[Sequence[RawValue]]:
    """Rows that end at their last value."""
    count = sum(max(cells) + 1 for cells in values.values())
    if count > limits.SHEET_CELLS:
        remedy = "Delete the columns to the right of the table."
        raise limits.too_large(name, f"spans {count:,} cells", f"{limits.SHEET_CELLS:,}", remedy)
    rows: list[Sequence[RawValue]] = [()] * (max(values, default=-1) + 1)
    for row, cells in values.items():
        rows[row] = [cells.get(column) for column in range(max(cells) + 1)]
    return rows
