"""The example case of Krstanoski and Atanasova's paper: line 5 in Skopje."""

from fractions import Fraction

from planner.model import HOUR, MINUTE, Call, Line, Pattern, Period, Scenario, Settings

ABOUT = (
    "Sizing: 590 passengers an hour on line 5 in Skopje need 16 buses, one every 7 minutes, "
    "with a cycle of 112 minutes.",
    "The load, capacity, occupancy, running times and layovers are from Nikola Krstanoski and "
    "Vaska Atanasova, “Practical Algorithm for Scheduling a Public Transport Line with Integer "
    "Solution”. The hours, 6:00 to 12:00, are made up.",
    "Try another Peak load on the Periods sheet, and see Sizing Choices for one bus more or fewer.",
)

ENDS = {"out": ("Novo Lisice", "Deksjon"), "back": ("Deksjon", "Novo Lisice")}
RUNNING_TIME = 50 * MINUTE


def scenario() -> Scenario:
    line = Line(
        "5",
        "Novo Lisice – Deksjon",
        capacity=75,
        min_occupancy=Fraction("0.75"),
        max_occupancy=Fraction("0.92"),
        min_layover=5 * MINUTE,
        max_layover=12 * MINUTE,
    )
    patterns = (
        Pattern(f"5-{way}", "5", way, (Call(first, 0, 0), Call(last, RUNNING_TIME, RUNNING_TIME)))
        for way, (first, last) in ENDS.items()
    )
    return Scenario(
        settings=Settings(steps=("size", "generate", "block")),
        lines={line.id: line},
        patterns={pattern.id: pattern for pattern in patterns},
        periods=tuple(
            Period("5", way, 6 * HOUR, 12 * HOUR, peak_load=Fraction(590)) for way in ENDS
        ),
    )
