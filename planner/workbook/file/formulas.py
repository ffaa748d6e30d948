"""Keeps formulas sound when an edit overwrites a cell that others depend on for their text."""

import html
import re
from collections.abc import Collection, Container, Mapping

from planner.workbook.columns import letters
from planner.workbook.file import markup
from planner.workbook.file.grid import Grid, attribute, without

_FORMULA = re.compile(rb"<((?:\w+:)?f)\b([^>]*)(?:(?<=/)>|>([^<]*)</\1>)")

Edited = Mapping[int, Collection[int]]
Place = tuple[int, int]


def has_formulas(grid: Grid) -> bool:
    return bool(re.compile(rb"<%bf\b" % grid.prefix).search(grid.xml, grid.start, grid.end))


def read_formulas(grid: Grid) -> dict[Place, str]:
    """Each formula's text by its cell, in the sheet's order. A shared one is spelt out."""
    formulas = {}
    shared: dict[bytes | None, tuple[str, str]] = {}
    for row, _, cells in grid.rows():
        for column, _, content in grid.cells(cells) if b"<%bf" % grid.prefix in cells else ():
            if found := _FORMULA.search(content):
                text, group = html.unescape((found[3] or b"").decode()), attribute(found[2], b"si")
                if text:
                    shared[group] = ("=" + text, _address(row, column))
                elif group and group in shared:
                    text = _moved(*shared[group], _address(row, column))
                formulas[row, column] = text
    return formulas


def release_formulas(grid: Grid, edited: Edited, held: Container[Place]) -> tuple[Grid, list[str]]:
    """The sheet made safe to edit, and the addresses of the cells that lose a formula.

    Cells that share the text of an overwritten formula each get their own. An array formula
    that the edit cuts into becomes its values, since Excel would undo the edit otherwise. So does
    a formula in one of the cells to be `held`.
    """
    x = grid.prefix
    release = _Release(edited, held)
    body = bytearray()
    for row, attributes, content in grid.rows():
        if b"<%bf" % x in content:
            cells = (release.cell(row, *cell) for cell in grid.cells(content))
            content = b"".join(b"<%bc%b>%b</%bc>" % (x, *cell, x) for cell in cells)
        body += b"<%brow%b>%b</%brow>" % (x, attributes, content, x)
    xml = b"".join((grid.xml[: grid.start], body, grid.xml[grid.end :]))
    return Grid(xml, grid.start, grid.start + len(body), x), release.lost


class _Release:
    def __init__(self, edited: Edited, held: Container[Place]) -> None:
        self.lost: list[str] = []
        self._edited, self._held = edited, held
        self._orphaned: dict[bytes | None, tuple[str, str]] = {}

    def cell(self, row: int, column: int, attributes: bytes, content: bytes) -> tuple[bytes, bytes]:
        found = _FORMULA.search(content)
        if found is None:
            return attributes, content
        address = _address(row, column)
        kind, group = attribute(found[2], b"t"), attribute(found[2], b"si")
        formula = found[0]
        if column in self._edited.get(row, ()) or (row, column) in self._held:
            self.lost.append(address)
            attributes, formula = without(attributes, b"cm"), b""
            if kind == b"shared" and found[3]:
                self._orphaned[group] = ("=" + html.unescape(found[3].decode()), address)
        elif kind == b"shared" and group in self._orphaned:
            text = _moved(*self._orphaned[group], address)
            formula = b"<%b>%b</%b>" % (found[1], markup.escaped(text).encode(), found[1])
        elif kind == b"array" and self._cuts(attribute(found[2], b"ref") or address.encode()):
            self.lost.append(address)
            attributes, formula = without(attributes, b"cm"), b""
        return attributes, content[: found.start()] + formula + content[found.end() :]

    def _cuts(self, area: bytes) -> bool:
        top, left, bottom, right = markup.corners(area.decode())
        rows = (self._edited[row] for row in range(top, bottom + 1) if row in self._edited)
        return any(column in cells for cells in rows for column in range(left, right + 1))


def _address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


def _moved(formula: str, origin: str, address: str) -> str:
    from openpyxl.formula.translate import Translator

    return str(Translator(formula, origin).translate_formula(address)).removeprefix("=")
