"""Reads and writes the hidden names that mark result sheets as ours."""

from collections.abc import Mapping

from planner.workbook.book import MARK_NAME, Mark
from planner.workbook.file import placing
from planner.workbook.file.contents import Contents


def owned(contents: Contents) -> dict[str, Mark]:
    """Our sheets, by name."""
    worksheets = (tab for tab in contents.tabs if tab.is_worksheet)
    formulas = {tab.name: contents.defined(MARK_NAME, tab) for tab in worksheets}
    marked = {name: Mark.parse(formula) for name, formula in formulas.items() if formula}
    return placing.originals(marked, contents.names())


def stamp(contents: Contents, marks: Mapping[str, Mark]) -> None:
    """Mark exactly these sheets, so that the planner's copies cease to look like ours."""
    for tab in contents.tabs:
        mark = marks.get(tab.name)
        contents.define(MARK_NAME, tab, mark.formula if mark else None, hidden=True)


def point(contents: Contents, marks: Mapping[str, Mark]) -> None:
    """Leave one pointer to each of these sheets, and no others."""
    pointers = {placing.pointer_name(mark.role): sheet for sheet, mark in marks.items()}
    for tab in (None, *contents.tabs):
        for name in contents.names(tab):
            if name.startswith(placing.POINTER) and (tab or name not in pointers):
                contents.define(name, tab, None)
    for name, sheet in pointers.items():
        contents.define(name, None, placing.pointer_formula(sheet), hidden=True)
