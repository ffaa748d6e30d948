"""Reads and writes the hidden names that mark result sheets as ours."""

from collections.abc import Mapping, Sequence

from planner.workbook.book import MARK_NAME, Mark
from planner.workbook.file import placing
from planner.workbook.file.contents import Contents, Tab


def owned(contents: Contents) -> dict[str, Mark]:
    """Our sheets, by name."""
    defined = contents.names()
    formulas = [contents.defined(MARK_NAME, tab) for tab in contents.tabs]

    def marked(tabs: Sequence[Tab]) -> dict[str, Mark]:
        pairs = zip(tabs, formulas, strict=False)
        return {tab.name: Mark.parse(text) for tab, text in pairs if text and tab.is_worksheet}

    def confirmed(marks: Mapping[str, Mark]) -> int:
        return sum(
            placing.points_at(defined.get(placing.pointer_name(mark.role), ""), name)
            for name, mark in marks.items()
        )

    # openpyxl skips chart sheets when it numbers the sheets that names belong to.
    worksheets = [tab for tab in contents.tabs if tab.is_worksheet]
    found = max(marked(contents.tabs), marked(worksheets), key=confirmed)
    return placing.originals(found, defined, [tab.name for tab in contents.tabs])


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
