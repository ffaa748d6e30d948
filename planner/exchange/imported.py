"""What every import returns."""

from dataclasses import dataclass, replace

from planner.model import Problem, Scenario, Settings


@dataclass(frozen=True, slots=True)
class Imported:
    """The workbook's inputs as they should now be, and what to tell the planner.

    `report` says what was read and how it was understood; `problems` what was skipped or odd.
    """

    scenario: Scenario
    report: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()

    def measured_first(self, into: Scenario) -> "Imported":
        """A timetable brought into an empty workbook is not moved until the planner says so."""
        if into.patterns or into.settings.steps != Settings().steps:
            return self
        settings = replace(self.scenario.settings, steps=("block",))
        said = "Steps is block, so the first run measures this timetable and moves nothing."
        return Imported(
            replace(self.scenario, settings=settings), (*self.report, said), self.problems
        )
