"""Puts result sheets into an open workbook, in a number of calls that depends on no sheet's size.

The file writer renders them into a scratch workbook, which Excel opens. A new sheet is copied
over whole. One that is there already is cleared and filled, so that formulas pointing at it live.
"""

from collections.abc import Iterator, Sequence

import xlwings as xw

from planner.excel import marks, scratch
from planner.excel.helper import Helper
from planner.model import Problem
from planner.report.layout import Sheet
from planner.workbook.book import Mark
from planner.workbook.file import frames, placing
from planner.workbook.file.render import render


def write_results(
    book: xw.Book, helper: Helper, sheets: Sequence[Sheet], fingerprint: str, keep_others: bool
) -> tuple[Problem, ...]:
    """The fingerprint goes on last, so that a Plan that is half written is never accepted."""
    existing = [sheet.name for sheet in book.sheets]
    ours = marks.owned(helper, existing)
    placed = placing.place(existing, ours, sheets, fingerprint, keep_others=keep_others)
    written = {placed.names[sheet.name]: frames.within_limits(sheet) for sheet in placed.sheets}
    old = {name: sheet for name, sheet in written.items() if name in ours}
    helper.require_unprotected(list(old), structure=len(old) < len(written))
    unfinished = {name: Mark(sheet.name) for name, sheet in written.items()}
    data = render(list(written.values()), names=placed.names, marks=unfinished)
    with scratch.opened(book.app, data) as made:
        if (plan := placed.names.get("Plan", "")) in old:
            marks.stamp(helper, ours | {plan: unfinished[plan]})
        renamed = _add(book, made, list(written), existing)
        try:
            problems = tuple(_refill(book, helper, made, old))
        finally:
            if any(sheet.charts for sheet in old.values()):
                helper.relink(made.name)
    marks.stamp(helper, {renamed.get(name, name): mark for name, mark in placed.marks.items()})
    return problems


def _add(
    book: xw.Book, made: xw.Book, names: Sequence[str], existing: Sequence[str]
) -> dict[str, str]:
    """Copy the missing sheets, each next to its neighbour in the report or else last.

    Gives the names that they got: Excel picks another where a chart sheet has ours.
    """
    got: dict[str, str] = {}
    following = next((name for name in names if name in existing), None)
    previous = None if following else existing[-1]
    for name in names:
        if name not in existing:
            side = {"after": previous} if previous else {"before": following}
            beside = {word: book.sheets[neighbour] for word, neighbour in side.items()}
            got[name] = made.sheets[name].copy(**beside).name
        previous = got.get(name, name)
    return got


def _refill(
    book: xw.Book, helper: Helper, made: xw.Book, sheets: dict[str, Sheet]
) -> Iterator[Problem]:
    for name, sheet in sheets.items():
        source, target = made.sheets[name], book.sheets[name]
        helper.strip(name)
        target.clear()
        source.cells.copy(target.range("A1"))
        if helper.dress(name, sheet, made.name) < len(sheet.charts):
            yield Problem(
                "Excel did not copy the charts. The figures are complete.",
                'Turn on "Cut, copy, and sort inserted objects with their parent cells" in '
                "Excel's options, or delete this sheet, and run again.",
                name,
                severity="warning",
            )
