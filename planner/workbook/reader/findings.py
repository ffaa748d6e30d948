"""The problems found in one reading, kept few enough to read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from planner.model import InputError, Origin, Problem, Severity
from planner.model.words import counted, listed

MOST_PER_COLUMN = 100


class Findings:
    """Collects problems. One fault that stands in many cells of a column is one problem."""

    def __init__(self) -> None:
        self._cells: dict[tuple[Problem, str], dict[str | None, None]] = {}

    def add(self, problem: Problem) -> None:
        column = (problem.cell or "").rstrip("0123456789")
        self._cells.setdefault((replace(problem, cell=None), column), {})[problem.cell] = None

    def error(self, origin: Origin | None, column: str | None, message: str, remedy: str) -> None:
        self.add(Problem.at(origin, column, message, remedy))

    def warn(self, origin: Origin | None, column: str | None, message: str, remedy: str) -> None:
        self.add(Problem.at(origin, column, message, remedy, "warning"))

    def settle(self, sheets: Sequence[str] = ()) -> tuple[Problem, ...]:
        """The warnings and notes; or, if there is an error, an InputError with everything."""
        places = {name: place for place, name in enumerate(sheets)}

        def order(problem: Problem) -> tuple[bool, int, int]:
            row = (problem.cell or "").lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
            return problem.severity != "error", places.get(problem.sheet or "", -1), int(row or 0)

        problems = [_in_cells(problem, list(cells)) for (problem, _), cells in self._cells.items()]
        problems = _shortened(sorted(problems, key=order))
        if problems and problems[0].severity == "error":
            raise InputError(problems)
        return tuple(problems)


def _in_cells(problem: Problem, cells: list[str | None]) -> Problem:
    others = listed(filter(None, cells[1:]), most=10)
    message = f"{problem.message} The same goes for {others}." if others else problem.message
    return replace(problem, cell=cells[0], message=message)


def _shortened(problems: list[Problem]) -> list[Problem]:
    def column(problem: Problem) -> tuple[str | None, str, Severity]:
        return problem.sheet, (problem.cell or "").rstrip("0123456789"), problem.severity

    totals = Counter(map(column, problems))
    seen: Counter[tuple[str | None, str, Severity]] = Counter()
    kept = []
    for problem in problems:
        place = column(problem)
        seen[place] += 1
        if seen[place] <= MOST_PER_COLUMN:
            kept.append(problem)
        elif seen[place] == MOST_PER_COLUMN + 1:
            more = counted(totals[place] - MOST_PER_COLUMN, f"more {problem.severity}")
            message = f"From here down, this column has {more}."
            kept.append(
                replace(problem, message=message, remedy="Mend those above, and try again.")
            )
    return kept
