"""A workbook that is open in Excel, unsaved edits included."""

from collections.abc import Sequence
from pathlib import Path

import xlwings as xw

from planner.excel import desk, marks, scratch
from planner.excel.helper import Helper
from planner.excel.results import write_results
from planner.excel.values import as_time, read_cells
from planner.model import InputError, Problem
from planner.report.layout import Sheet
from planner.workbook import limits
from planner.workbook.book import RawBook, RawSheet, RawValue, Saved, SheetEdit
from planner.workbook.file import atomic
from planner.workbook.file.placing import INPUT_KEYS
from planner.workbook.schema import key


class LiveBook:
    """`host` is the open file whose macros started us. Saving is left to the planner."""

    def __init__(self, book: xw.Book, host: str) -> None:
        self.name: str = book.name
        self._book = book
        self._helper = Helper(book, host)
        self._as_read: RawBook | None = None

    def has_inputs(self) -> bool:
        return any(key(name) in INPUT_KEYS for name in self._sheet_names())

    def read(self) -> RawBook:
        if self._book.app.calculation == "manual":
            self._book.app.calculate()
        names = self._sheet_names()
        ours = marks.owned(self._helper, names)
        sheets = []
        for name in names:
            mark = ours.get(name)
            wanted = key(name) in INPUT_KEYS or (mark and mark.role == "Plan")
            sheets.append(RawSheet(name, self._rows(name) if wanted else (), mark))
        self._as_read = RawBook(tuple(sheets), self._helper.uses_1904())
        return self._as_read

    def write_results(
        self, sheets: Sequence[Sheet], fingerprint: str, *, keep_others: bool = False
    ) -> Saved:
        with desk.quiet(self._book.app):
            problems = write_results(self._book, self._helper, sheets, fingerprint, keep_others)
        return Saved(None, problems)

    def edit_inputs(self, edits: Sequence[SheetEdit]) -> Saved:
        edits = [edit for edit in edits if edit.cells]
        for edit in edits:
            limits.check_rows(1 + max(row for row, _ in edit.cells), edit.sheet)
        self._require_unchanged()
        present = {name.casefold() for name in self._sheet_names()}
        missing = [edit.sheet for edit in edits if edit.sheet.casefold() not in present]
        changed = [edit.sheet for edit in edits if edit.sheet not in missing]
        self._helper.require_unprotected(changed, structure=bool(missing))
        app = self._book.app
        with desk.quiet(app), scratch.opened(app, scratch.edits_workbook(edits)) as made:
            for name in missing:
                self._book.sheets.add(name, after=self._last_input())
            try:
                replaced = self._helper.edit(made.name)
            except InputError as error:
                message = "The input sheets may be partly changed."
                remedy = "The workbook as it was is in the backup that has just been made."
                raise InputError([*error.problems, Problem(message, remedy)]) from None
        return Saved(None, tuple(_lost_formulas(*entry) for entry in replaced.items()))

    def backup(self) -> Path:
        """Excel writes the copy where its sandbox allows, and Python moves it."""
        beside = self._local_path()
        with scratch.scratch_folder() as folder:
            copy = folder / f"copy{beside.suffix}"
            self._helper.save_copy(str(copy))
            return atomic.write_backup(beside, copy.read_bytes())

    def show(self, role: str) -> None:
        """Bring one of our sheets to the front."""
        ours = marks.owned(self._helper, self._sheet_names())
        self._helper.show(next(name for name, mark in ours.items() if mark.role == role))

    def _sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    def _rows(self, name: str) -> Sequence[Sequence[RawValue]]:
        rows, columns = self._helper.extent(name)
        if rows * columns > limits.SHEET_CELLS:
            remedy = "Delete what stands far below or to the right of the table."
            found, limit = f"spans {rows * columns:,} cells", f"{limits.SHEET_CELLS:,}"
            raise limits.too_large(name, found, limit, remedy)
        if not rows:
            return ()
        cells = read_cells(self._book.sheets[name].range((1, 1), (rows, columns)))
        if any(isinstance(cell, float) for row in cells for cell in row):
            for column, run in self._helper.clock_runs(name, rows, columns):
                for row in run:
                    cells[row][column] = as_time(cells[row][column])
        return cells

    def _require_unchanged(self) -> None:
        """On macOS the planner can go on typing while Python works, and rows may have moved."""
        earlier = self._as_read
        if earlier is not None and earlier != self.read():
            message = "The input sheets were changed meanwhile, so nothing was written."
            raise InputError(Problem(message, "Press the button again."))

    def _last_input(self) -> xw.Sheet:
        sheets = list(self._book.sheets)
        return ([sheet for sheet in sheets if key(sheet.name) in INPUT_KEYS] or sheets)[-1]

    def _local_path(self) -> Path:
        """For a workbook that was never saved, or is only online, a place in Documents."""
        try:
            path = Path(self._book.fullname)
            if path.is_absolute() and path.is_file():
                return path
        except (xw.XlwingsError, OSError):
            pass
        documents = Path.home() / "Documents"
        name = self.name if Path(self.name).suffix else f"{self.name}.xlsx"
        return (documents if documents.is_dir() else Path.home()) / name


def _lost_formulas(sheet: str, cells: str) -> Problem:
    message = f"New values replaced formulas, first in {cells}."
    return Problem(message, "The backup still has them.", sheet, cells.partition(":")[0], "warning")
