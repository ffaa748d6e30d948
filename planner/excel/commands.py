"""The buttons, as the start sheet and the ribbon show them."""

from dataclasses import dataclass

TITLE = "Bus planner"


@dataclass(frozen=True, slots=True)
class Command:
    label: str
    help: str

    @property
    def macro(self) -> str:
        """Its Sub in macros/PlannerButtons.bas."""
        return "Planner" + self.label.title().replace(" ", "")

    @property
    def function(self) -> str:
        """Its function in `planner.excel.buttons`."""
        return self.label.lower().replace(" ", "_")


GROUPS = {
    "Plan": (
        Command("Check", "List what is wrong with the inputs."),
        Command("Run all", "Run the Steps that the Settings sheet names."),
        Command("Accept plan", "Make Plan the new Trips, keeping a backup."),
    ),
    "Step by step": (
        Command("Build timetable", "Make trips for lines that have Periods and no Trips."),
        Command("Block vehicles", "Chain the trips into the fewest buses."),
        Command("Even out headways", "Move trips of frequent lines to cut waiting."),
        Command("Improve transfers", "Move trips so that more connections work."),
        Command("Cut duties", "Share the trips among the fewest drivers."),
        Command("Test robustness", "Run all, then try the plan on days with delays."),
    ),
    "In and out": (
        Command("Import GTFS", "Fill the input sheets from one day of a feed."),
        Command("Import timetable", "Read a typed timetable into Patterns and Trips."),
        Command("Import running times", "Time the patterns from observed stop times."),
        Command("Export GTFS", "Publish the plan as a feed."),
    ),
}
COMMANDS = tuple(command for group in GROUPS.values() for command in group)
