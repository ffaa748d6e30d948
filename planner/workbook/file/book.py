"""A workbook on disk."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from planner.model.errors import Problem
from planner.report.layout import Sheet
from planner.workbook.book import RawBook, Saved, SheetEdit
from planner.workbook.file import atomic, opening, reading
from planner.workbook.file.contents import Contents
from planner.workbook.file.graft import graft_results

_ATTEMPTS = 3


class _SavedMeanwhileError(Exception):
    """Somebody saved the workbook while its new version was being put together."""


class FileBook:
    """An .xlsx or .xlsm file. With `out`, writes go there and `path` is untouched.

    Each write starts from the file as it is at that moment, so what the planner has saved since
    the read is kept. Once a write has gone elsewhere, to `out` or beside a locked file, later
    reads and writes carry on from there.
    """

    def __init__(
        self, path: str | os.PathLike[str], out: str | os.PathLike[str] | None = None
    ) -> None:
        self.path = Path(path)
        self.out = None if out is None else Path(out)
        self._source = self.path
        self._target = self.out or self.path
        self._as_read: bytes | None = None

    def read(self) -> RawBook:
        data = opening.load(self._source)
        with opening.opened(data, self._source) as contents:
            self._check_target(contents)
            self._as_read = data
            return reading.read(contents)

    def write_results(
        self, sheets: Sequence[Sheet], fingerprint: str, *, keep_others: bool = False
    ) -> Saved:
        def change(contents: Contents, inputs_changed: bool) -> Sequence[Problem]:
            problems = graft_results(contents, sheets, fingerprint, keep_others=keep_others)
            message = (
                f"{self._source.name} was changed during the run. The changes are kept, but the "
                "results come from the inputs as they were before."
            )
            stale = Problem(message, "Run it again.", severity="warning")
            return [*problems, stale] if inputs_changed else problems

        return self._write(change)

    def edit_inputs(self, edits: Sequence[SheetEdit]) -> Saved:
        from planner.workbook.file.editing import edit_sheets

        def change(contents: Contents, inputs_changed: bool) -> Sequence[Problem]:
            if inputs_changed:
                message = "The input sheets were changed meanwhile, so nothing was written."
                raise opening.refusal(self._source, message, "Give the command again.")
            return edit_sheets(contents, edits)

        return self._write(change)

    def backup(self) -> Path:
        return atomic.write_backup(self._target, opening.load(self._source))

    def _check_target(self, contents: Contents) -> None:
        if self.out:
            atomic.check_target(self.out)
            opening.check_suffix(contents, self.out)

    def _write(self, change: Callable[[Contents, bool], Sequence[Problem]]) -> Saved:
        for _ in range(_ATTEMPTS):
            try:
                return self._attempt(change)
            except _SavedMeanwhileError:
                continue
        message = "Another program keeps saving the workbook, so nothing was written."
        raise opening.refusal(self._source, message, "Close it there and try again.")

    def _attempt(self, change: Callable[[Contents, bool], Sequence[Problem]]) -> Saved:
        data = opening.load(self._source)
        with opening.opened(data, self._source) as contents:
            self._check_target(contents)
            problems = change(contents, self._inputs_differ(data))
            contents.recalculate_on_opening()
            contents.save()
            changed = contents.package.to_bytes()

        def check_unchanged() -> None:
            if opening.load(self._source) != data:
                raise _SavedMeanwhileError

        saved = atomic.write_bytes(self._target, changed, before=check_unchanged)
        self._source = self._target = saved.path or self._target
        self._as_read = changed
        return Saved(saved.path, (*saved.problems, *problems))

    def _inputs_differ(self, data: bytes) -> bool:
        """Whether the values of the input sheets are other than when they were last read."""
        if self._as_read is None or data == self._as_read:
            return False
        return self._inputs(data) != self._inputs(self._as_read)

    def _inputs(self, data: bytes) -> dict[str, object]:
        with opening.opened(data, self._source) as contents:
            sheets = reading.read(contents).sheets
        return {sheet.name: sheet.rows for sheet in sheets if sheet.rows and not sheet.mark}
