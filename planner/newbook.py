"""Makes new workbooks: blank, from an example or from an import. Nothing is ever overwritten."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from planner import examples, jobs, resources
from planner.exchange.imported import Imported
from planner.model import InputError, Problem, Scenario
from planner.workbook import template
from planner.workbook.file import FileBook
from planner.workbook.file.atomic import write_bytes
from planner.workbook.fingerprint import fingerprint
from planner.workbook.reader import read_scenario

Builder = Callable[..., bytes]
"""Takes a scenario and `about`, as `template.build` does."""


def create(path: Path, example: str | None, with_macros: Builder) -> None:
    """An .xlsx is a copy of the packaged template; an .xlsm is built for this machine."""
    _check_new(path)
    module = examples.load(example) if example else None
    if _has_macros(path):
        data = with_macros(module.scenario(), about=module.ABOUT) if module else with_macros()
    else:
        name = module.__name__.rpartition(".")[2] if module else "blank"
        data = (resources.folder("workbook_templates") / f"{name}.xlsx").read_bytes()
    write_bytes(path, data)


def demo(path: Path | None, with_macros: Builder) -> Path:
    """The town's workbook: one that is there already and unchanged, or else a new one."""
    town = fingerprint(examples.load("town").scenario())

    def usable(candidate: Path) -> bool:
        try:
            return not candidate.exists() or town == fingerprint(
                read_scenario(FileBook(candidate).read())
            )
        except InputError:
            return False

    names = (Path("demo.xlsx" if number == 1 else f"demo-{number}.xlsx") for number in count(1))
    path = path or next(filter(usable, names))
    if not (path.exists() and usable(path)):
        create(path, "town", with_macros)
    return path


def import_into(
    path: Path, importer: Callable[[Scenario], Imported], with_macros: Builder
) -> jobs.Done:
    """Bring an import into the workbook, which is made if it is not there."""
    if path.suffix.lower() in (".zip", ".csv", ".txt"):
        remedy = "Name the file to import first, and the workbook second."
        raise InputError(Problem(f"{path} is not a workbook.", remedy))
    if path.exists():
        return jobs.apply_import(FileBook(path), importer)
    _check_new(path)
    imported = importer(Scenario())
    build: Builder = with_macros if _has_macros(path) else template.build
    saved = write_bytes(path, build(imported.scenario))
    report = (*imported.report, f"Wrote {saved.path}")
    return jobs.Done(report, (*imported.problems, *saved.problems))


def _has_macros(path: Path) -> bool:
    return path.suffix.lower() == ".xlsm"


def _check_new(path: Path) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        remedy = "End the name with .xlsx, or with .xlsm for a workbook with buttons."
        raise InputError(Problem(f"{path} is not a name for a workbook.", remedy))
    if path.exists():
        remedy = "Choose another name, or move that file away first."
        raise InputError(Problem(f"{path} is there already, and was left as it is.", remedy))
