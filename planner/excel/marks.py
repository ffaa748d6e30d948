"""The hidden names that mark result sheets as ours, just as the file writer leaves them."""

import re
from collections.abc import Collection, Mapping

from planner.excel.helper import Helper
from planner.workbook.book import MARK_NAME, Mark
from planner.workbook.file import placing


def owned(helper: Helper, existing: Collection[str]) -> dict[str, Mark]:
    """Our sheets, by name. `existing` names every sheet."""
    names = helper.names()
    marked = {
        sheet: Mark.parse(formula)
        for (sheet, name), formula in names.items()
        if sheet and name == MARK_NAME
    }
    pointers = {name: formula for (sheet, name), formula in names.items() if not sheet}
    return placing.originals(marked, pointers, existing)


def stamp(helper: Helper, marks: Mapping[str, Mark]) -> None:
    """Mark exactly these sheets, so that the planner's copies cease to look like ours."""
    wanted = {}
    for sheet, mark in marks.items():
        wanted[sheet, MARK_NAME] = mark.formula
        wanted["", placing.pointer_name(mark.role)] = placing.pointer_formula(sheet)
    present = helper.names()
    for place in sorted(present.keys() - wanted.keys()):
        helper.define(*place, None)
    for place, formula in wanted.items():
        if _unquoted(formula) != _unquoted(present.get(place, "")):
            helper.define(*place, formula)


def _unquoted(formula: str) -> str:
    """Excel drops the quotes around a sheet's name where it needs none."""
    return re.sub(r"^'(\w+)'!", r"\1!", formula)
