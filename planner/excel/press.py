"""One press of a button, from finding its workbook to what the planner sees at the end."""

import io
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, suppress
from functools import wraps

import xlwings as xw

from planner import jobs
from planner.excel import desk
from planner.excel.live import LiveBook
from planner.faults import problem_for
from planner.model import InputError, PlannerError, Problem

_LINES_IN_A_DIALOG = 12


class Press:
    def __init__(self, book: xw.Book, host: str) -> None:
        self._app = book.app
        self.book = LiveBook(book, host)
        self.progress = desk.StatusBar(self._app)

    def require_inputs(self) -> None:
        """The ribbon is there for every workbook, and must leave the others alone."""
        if not self.book.has_inputs():
            message = f"{self.book.name} has none of the planner's input sheets."
            remedy = "Switch to a planning workbook, or make one with 'planner new plan.xlsx'."
            raise InputError(Problem(message, remedy))

    def show_problems(self, problems: Sequence[Problem]) -> None:
        jobs.show_problems(self.book, problems)
        self.book.show("Problems")

    def report(self, done: jobs.Done) -> None:
        """A report that is too long for a dialog goes whole on the Problems sheet."""
        lines, problems = list(done.report), list(done.problems)
        if len(lines) > _LINES_IN_A_DIALOG:
            problems += [Problem(line, severity="note") for line in lines]
            lines[_LINES_IN_A_DIALOG - 2 : -1] = ["(The rest is on the Problems sheet.)"]
        if problems:
            self.show_problems(problems)
        self.tell(lines)

    def tell(self, lines: Sequence[str], *, failed: bool = False) -> None:
        self.progress.clear()
        # On macOS a dialog that is left open for long times out, and nothing is lost by that.
        with suppress(Exception):
            desk.tell(self._app, lines, failed=failed)

    def fail(self, error: Exception) -> None:
        """End on Problems, or in a dialog where that sheet cannot or should not be written."""
        problems = error.problems if isinstance(error, PlannerError) else (problem_for(error),)
        with suppress(Exception):
            if self.book.has_inputs():
                self.show_problems(problems)
                return
        self.tell([str(problem) for problem in problems[:_LINES_IN_A_DIALOG]], failed=True)


def button(work: Callable[..., None]) -> Callable[..., None]:
    """Make `work(press, *answers)` an entry point for the macros.

    They pass the workbook's name, that of the file which holds them, and the planner's answers,
    each as hexadecimal digits. xlwings shows the planner whatever goes to standard error, so
    only a failure to reach the workbook is left to do that, in one line.
    """

    @wraps(work)
    def pressed(*request: str) -> None:
        name, host, *answers = map(desk.decode, request) if request else ("", "")
        try:
            book = desk.calling_book(name or None)
            press = Press(book, host or book.name)
        except Exception as error:
            problem = problem_for(error)
            raise SystemExit(
                f"The planner could not reach the workbook. Run 'planner doctor'.\n{problem}"
            ) from None
        with redirect_stderr(io.StringIO()):
            try:
                press.require_inputs()
                work(press, *answers)
            except Exception as error:
                press.fail(error)
            finally:
                press.progress.clear()

    return pressed
