"""Finds the formulas in a sheet's input columns whose result an edit would change.

With `=D4+30/1440` down the Departure column, a new value in D4 would move every later trip as soon
as Excel recalculates. References are followed within the sheet, through the planner's own columns.
"""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Mapping

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import range_boundaries

from planner.workbook import limits
from planner.workbook.file import markup
from planner.workbook.file.formulas import Edited, Place
from planner.workbook.file.ranges import Area
from planner.workbook.reader.header import Header

_EVERYWHERE = (0, 0, limits.SHEET_ROWS, limits.SHEET_COLUMNS)
_ROVING = re.compile(r"\b(?:OFFSET|INDIRECT)\(", re.IGNORECASE)
_CELLS = re.compile(r"[A-Z]{1,3}\d+(:[A-Z]{1,3}\d+)?|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+", re.IGNORECASE)
_BRACKETED = re.compile(r"\[@?([^\[\]]+)\]")


class Dependents:
    """`names` are the defined names that the sheet can use."""

    def __init__(self, sheet: str, header: Header, names: Mapping[str, str]) -> None:
        self._spellings = {sheet.casefold(), markup.quoted(sheet).casefold()}
        self._header = header
        self._columns = {label.casefold(): at for at, label in enumerate(header.labels)}
        self._names = {name.casefold(): text for name, text in names.items()}

    def of(self, edited: Edited, formulas: Mapping[Place, str]) -> set[Place]:
        """Such a formula is to give way to its value, so what depends on it alone is safe."""
        ours = set(self._header.positions.values())
        staying = [(row, at) for row, at in formulas if at not in edited.get(row, ())]
        inputs = {(row, at) for row, at in staying if at in ours and row > self._header.bottom}
        if not inputs:
            return set()
        changed: dict[int, list[int]] = defaultdict(list)
        for row in sorted(edited):
            for column in edited[row]:
                changed[column].append(row)
        areas = {place: list(self._areas(formulas[place], place[0])) for place in staying}
        own = [place for place in staying if place not in inputs]
        while True:
            steady = []
            for row, column in own:
                if _touches(areas[row, column], changed):
                    insort(changed[column], row)
                else:
                    steady.append((row, column))
            if len(steady) == len(own):
                return {place for place in inputs if _touches(areas[place], changed)}
            own = steady[::-1]  # A chain may run up the sheet as well as down.

    def _areas(self, formula: str, row: int, seen: frozenset[str] = frozenset()) -> Iterator[Area]:
        """The parts of this sheet that a formula reads: in doubt, all of it."""
        try:
            tokens = Tokenizer("=" + formula).items
        except (TokenizerError, IndexError):
            tokens = None
        if tokens is None or _ROVING.search(formula):
            yield _EVERYWHERE
            return
        for token in tokens:
            if token.subtype != Token.RANGE:
                continue
            sheet, _, target = token.value.casefold().replace("$", "").rpartition("!")
            if sheet and sheet not in self._spellings:
                continue
            if target in self._names and target not in seen:
                yield from self._areas(self._names[target], row, seen | {target})
            elif _CELLS.fullmatch(target):
                yield _area(target)
            elif "[" in target:
                yield self._table_area(target, row)

    def _table_area(self, reference: str, row: int) -> Area:
        """Of `Trips[[#This Row],[Departure]]` and the like."""
        top, left, bottom, right = _EVERYWHERE
        if "#this row" in reference or "[@" in reference:
            top = bottom = row
        named = [self._columns[n] for n in _BRACKETED.findall(reference) if n in self._columns]
        return top, min(named, default=left), bottom, max(named, default=right)


def _area(cells: str) -> Area:
    left, top, right, bottom = range_boundaries(cells)
    last_row, last_column = bottom or limits.SHEET_ROWS, right or limits.SHEET_COLUMNS
    return (top or 1) - 1, (left or 1) - 1, last_row - 1, last_column - 1


def _touches(areas: list[Area], changed: Mapping[int, list[int]]) -> bool:
    """`changed` has each column's rows, in order."""
    return any(
        left <= column <= right and bisect_left(rows, top) < bisect_left(rows, bottom + 1)
        for top, left, bottom, right in areas
        for column, rows in changed.items()
    )
