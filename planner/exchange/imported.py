"""What every import returns."""

from dataclasses import dataclass

from planner.model import Problem, Scenario


@dataclass(frozen=True, slots=True)
class Imported:
    """The workbook's inputs as they should now be, and what to tell the planner.

    `report` says what was read and how it was understood; `problems` what was skipped or odd.
    """

    scenario: Scenario
    report: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
