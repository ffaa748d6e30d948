"""What each button does. macros/PlannerButtons.bas calls these through xlwings' RunPython."""

from pathlib import Path

from planner import jobs
from planner.excel import answers
from planner.excel.press import Press, button
from planner.model import STEPS
from planner.workbook.reader import read_scenario

_TIMETABLE = ("size", "allocate", "generate")
_BLOCKS = (*_TIMETABLE, "block")


@button
def check(press: Press) -> None:
    press.progress("Checking the workbook")
    press.show_problems(jobs.check(press.book))


@button
def build_timetable(press: Press) -> None:
    _run(press, _TIMETABLE)


@button
def block_vehicles(press: Press) -> None:
    _run(press, _BLOCKS)


@button
def even_out_headways(press: Press) -> None:
    _run(press, (*_BLOCKS, "regularize"))


@button
def improve_transfers(press: Press) -> None:
    _run(press, (*_BLOCKS, "retime"))


@button
def cut_duties(press: Press) -> None:
    _run(press, (*_BLOCKS, "cut"))


@button
def test_robustness(press: Press) -> None:
    """The plan to be tested is the one that the workbook's own Steps make."""
    own = read_scenario(press.book.read()).settings.steps
    _run(press, tuple(step for step in STEPS if step in (*own, *_BLOCKS, "simulate")))


@button
def run_all(press: Press) -> None:
    _run(press, None)


@button
def accept_plan(press: Press) -> None:
    press.progress("Accepting the plan")
    press.report(jobs.accept(press.book))


@button
def import_gtfs(press: Press, feed: str, date: str = "", lines: str = "") -> None:
    from planner.exchange import gtfs

    day, wanted = answers.day(date), answers.names(lines)
    done = jobs.apply_import(
        press.book,
        lambda into: gtfs.import_gtfs(
            Path(feed), into, date=day, lines=wanted, progress=press.progress
        ),
    )
    press.report(done)


@button
def import_timetable(
    press: Press, grid: str, line: str, direction: str = "", place: str = ""
) -> None:
    from planner.exchange.grid import import_timetable as read_grid

    sheet, cells = answers.place(place)
    way = direction.strip() or None
    press.progress("Reading the timetable")
    done = jobs.apply_import(
        press.book,
        lambda into: read_grid(
            Path(grid), into, line=line.strip(), direction=way, sheet=sheet, cells=cells
        ),
    )
    press.report(done)


@button
def import_running_times(press: Press, observed: str, percentile: str = "") -> None:
    from planner.exchange.avl import import_avl

    wanted = answers.percentile(percentile)
    done = jobs.apply_import(
        press.book,
        lambda into: import_avl(Path(observed), into, percentile=wanted, progress=press.progress),
    )
    press.report(done)


@button
def export_gtfs(press: Press, target: str, base: str = "") -> None:
    books = {press.book.name: press.book}
    press.report(jobs.export(books, Path(target), Path(base) if base else None, press.progress))


def _run(press: Press, steps: tuple[str, ...] | None) -> None:
    overrides = {} if steps is None else {"Steps": ", ".join(steps)}
    finished = jobs.run(press.book, overrides, press.progress)
    failed = any(problem.severity == "error" for problem in finished.run.problems)
    press.book.show("Problems" if failed else "Summary")
    if finished.saved.problems:
        press.tell([str(problem) for problem in finished.saved.problems])
