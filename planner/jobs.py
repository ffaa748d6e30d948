"""What the commands and the buttons do, for any Book: a file or a workbook open in Excel."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from planner import pipeline
from planner.exchange.imported import Imported
from planner.model import InputError, Problem, Progress, Scenario, silent
from planner.model.bulk import rare_collection
from planner.model.words import counted
from planner.report.sheets.problems import problems_sheet
from planner.report.workbook import result_sheets
from planner.workbook.book import Book, RawBook, Saved
from planner.workbook.changes import changes
from planner.workbook.fingerprint import fingerprint
from planner.workbook.reader import own_settings, read_scenario
from planner.workbook.saved_plan import read_plan

RECALCULATIONS = 5


@dataclass(frozen=True)
class Finished:
    run: pipeline.Run
    saved: Saved


@dataclass(frozen=True)
class Done:
    """What to tell the planner after a job that is not a run."""

    report: tuple[str, ...]
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Inputs:
    """`fingerprint` is of the workbook as it stands, whatever `overrides` did to `scenario`."""

    scenario: Scenario
    fingerprint: str
    overrides: Mapping[str, object]


def read_inputs(raw: RawBook, overrides: Mapping[str, object] | None = None) -> Inputs:
    scenario = read_scenario(raw, overrides or {})
    own = replace(scenario, settings=own_settings(raw)) if overrides else scenario
    return Inputs(scenario, fingerprint(own), overrides or {})


@rare_collection()
def run(
    book: Book, overrides: Mapping[str, object] | None = None, progress: Progress = silent
) -> Finished:
    """Read, plan and write the result sheets. `overrides` replace settings for this run."""
    started = time.perf_counter()
    progress("Reading the workbook")
    inputs = read_inputs(book.read(), overrides)
    reading = time.perf_counter() - started
    done = pipeline.run(inputs.scenario, progress)
    started = time.perf_counter()
    progress("Writing the results")
    saved = write(book, done, inputs)
    seconds = {"read": reading, **done.seconds, "write": time.perf_counter() - started}
    return Finished(replace(done, seconds=seconds), saved)


def write(book: Book, done: pipeline.Run, inputs: Inputs) -> Saved:
    return book.write_results(result_sheets(done, inputs.overrides), inputs.fingerprint)


def check(book: Book) -> tuple[Problem, ...]:
    """The inputs' warnings and broken rules. Bad input raises, as in a run."""
    return examine(book).problems


def examine(book: Book, overrides: Mapping[str, object] | None = None) -> pipeline.Run:
    """Measure the inputs as they stand, and write nothing."""
    scenario = read_scenario(book.read(), overrides or {})
    return pipeline.run(replace(scenario, settings=replace(scenario.settings, steps=())))


def show_problems(book: Book, problems: Sequence[Problem]) -> Saved:
    """Write the Problems sheet, and leave the other results as they are."""
    return book.write_results([problems_sheet(problems)], "", keep_others=True)


def accept(book: Book) -> Done:
    """Make Plan the new Trips, after a backup."""
    raw = book.read()
    scenario = read_scenario(raw)
    trips = read_plan(raw, scenario)
    if trips is None:
        raise InputError(Problem("There is no Plan sheet to accept.", "Run the workbook first."))
    plan = scenario.with_trips(trips)
    done = _edit(book, raw, scenario, plan)
    said = (
        f"Accepted the workbook's own Plan sheet: {counted(len(trips), 'trip')}, "
        f"{counted(len(plan.blocks), 'block')} and {counted(len(plan.duties), 'duty', 'duties')}."
    )
    return replace(done, report=(said, *done.report))


def apply_import(book: Book, importer: Callable[[Scenario], Imported]) -> Done:
    """Bring an import into the input sheets, after a backup."""
    raw = book.read()
    scenario = read_scenario(raw)
    imported = importer(scenario)
    done = _edit(book, raw, scenario, imported.scenario)
    return Done((*imported.report, *done.report), (*imported.problems, *done.problems))


def export(
    books: Mapping[str, Book],
    target: Path,
    base: Path | None = None,
    progress: Progress = silent,
) -> Done:
    """Publish each workbook's Plan, or its Trips where it has none, as one GTFS feed."""
    from planner.exchange.gtfs import export_gtfs

    days: dict[str, Scenario] = {}
    report: list[str] = []
    errors: list[Problem] = []
    for name, book in books.items():
        progress(f"Reading {name}")
        try:
            raw = book.read()
            scenario = read_scenario(raw)
            trips = read_plan(raw, scenario)
        except InputError as error:
            prefix = f"In {name}: " if len(books) > 1 else ""
            errors += [replace(found, message=prefix + found.message) for found in error.problems]
            continue
        days[name] = scenario if trips is None else scenario.with_trips(trips)
        report.append(f"{name}: using its {'Trips' if trips is None else 'Plan'} sheet.")
    if errors:
        raise InputError(errors)
    exported = export_gtfs(days, target, base=base, progress=progress)
    return Done((*report, *exported.report), tuple(exported.problems))


def _edit(book: Book, raw: RawBook, old: Scenario, new: Scenario) -> Done:
    edits = changes(raw, old, new)
    if not any(edit.cells for edit in edits):
        return Done(("The workbook already had all of this, and was left as it is.",))
    backup = book.backup()
    saved = book.edit_inputs(edits)
    drift = _hold_formulas(book, new) if saved.path is None else ()
    return Done((f"The workbook as it was is kept as {backup}",), (*saved.problems, *drift))


def _hold_formulas(book: Book, wanted: Scenario) -> tuple[Problem, ...]:
    """An open workbook recalculates: a formula that builds on an edited cell moves with it.

    Such cells get the wanted values too.
    """
    try:
        for _ in range(RECALCULATIONS):
            raw = book.read()
            edits = changes(raw, read_scenario(raw), wanted)
            if not any(edit.cells for edit in edits):
                return ()
            book.edit_inputs(edits)
    except InputError as error:
        return error.problems
    message = "Formulas on the input sheets keep changing what was written."
    return (Problem(message, "Replace them with their values, or go back to the backup."),)
