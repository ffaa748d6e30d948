"""The numerical example of Chen's paper: 40 trips shared among six hours."""

from collections.abc import Iterator
from fractions import Fraction

from planner.model import HOUR, MINUTE, Call, Flow, Line, Pattern, Period, Scenario, Settings

ABOUT = (
    "Allocation: a Run budget of 40 trips is shared among six hours for the least waiting. "
    "The answer is 10, 7, 5, 4, 5 and 9 trips, and 9,895 passenger-minutes.",
    "The passengers, the capacity and the limits on trips are from Qun Chen, “Global Optimization "
    "for Bus Line Timetable Setting Problem” (2014), published under the Creative Commons "
    "Attribution License. The two minutes between stops are made up.",
    "Try a Run budget of 36 on the Lines sheet, and then 35, which cannot carry the load.",
)

STOPS = tuple(f"Stop {number}" for number in range(1, 17))
FIRST_HOUR = 7

# The paper's Tables 4 to 9, one an hour. A row holds the passengers from a stop to each later one.
_PASSENGERS = (
    """
    3 4 5 5 7 7 11 10 10 13 10 10 8 7 8
    0 2 4 5 5 6 7 9 10 10 11 8 6 7
    0 0 4 5 6 7 8 7 7 11 9 10 9
    0 2 4 5 10 7 6 7 10 10 9 8
    2 5 4 4 5 10 9 10 8 11 6
    2 3 4 5 7 7 9 8 8 5
    0 2 4 5 7 7 5 8 7
    0 2 3 4 8 6 7 4
    0 0 4 4 8 10 8
    0 2 6 10 7 8
    0 8 7 7 10
    0 8 7 8
    2 4 7
    0 5
    2
    """,
    """
    0 2 3 4 5 4 5 8 6 4 5 8 5 8 6
    0 2 3 2 5 4 4 5 6 5 6 5 8 3
    0 2 3 8 6 6 5 4 4 5 5 5 8
    0 3 4 5 2 4 8 6 5 8 6 5
    2 2 2 5 3 4 10 6 6 7 5
    0 2 2 2 4 2 5 5 6 6
    0 0 2 2 6 4 3 9 2
    0 0 2 3 4 3 4 6
    0 4 5 4 2 8 5
    0 2 3 2 8 5
    0 2 4 6 5
    0 2 4 5
    0 4 2
    0 4
    1
    """,
    """
    0 1 1 3 1 4 3 2 4 3 4 4 5 4 3
    0 0 0 1 2 4 5 4 4 3 4 2 3 3
    0 0 1 3 3 3 1 6 2 4 3 4 4
    0 0 1 1 2 2 4 4 1 3 4 6
    0 0 0 1 2 1 2 1 4 4 3
    0 0 0 2 2 5 1 4 1 3
    0 0 1 2 2 2 2 2 4
    0 0 1 2 2 2 2 1
    0 0 3 5 2 7 5
    0 0 1 2 2 1
    0 0 2 2 5
    0 2 2 2
    0 0 2
    0 1
    0
    """,
    """
    0 0 1 1 1 1 2 4 2 4 3 3 1 1 2
    0 0 1 2 2 2 2 4 2 2 2 1 1 2
    0 0 0 3 1 1 3 2 2 2 2 3 1
    0 0 1 1 2 3 1 1 2 2 2 3
    0 0 1 1 1 4 2 2 2 2 3
    0 0 0 1 1 2 1 3 3 3
    0 0 0 1 1 1 1 1 2
    0 0 0 0 1 1 2 2
    0 0 0 1 2 2 2
    0 0 0 1 2 1
    0 0 1 2 2
    2 0 2 1
    0 0 1
    0 1
    1
    """,
    """
    0 1 1 1 1 2 2 4 1 3 2 3 5 3 2
    0 1 1 1 1 1 3 4 1 2 3 0 3 4
    0 1 1 3 2 1 2 4 4 1 2 2 2
    0 1 1 1 2 2 4 2 2 1 2 3
    0 1 1 3 1 2 1 2 4 2 2
    0 1 1 2 1 2 2 1 3 3
    0 0 1 1 1 1 0 1 2
    0 2 1 2 1 2 2 4
    0 1 2 2 2 1 1
    0 1 4 0 1 2
    0 1 0 1 2
    0 1 1 1
    0 1 0
    0 1
    0
    """,
    """
    2 2 3 4 8 6 8 9 8 10 8 9 7 7 6
    0 2 4 3 4 8 7 6 9 10 10 8 9 8
    0 2 4 4 4 6 5 9 8 10 10 7 7
    0 3 4 4 6 8 7 10 8 9 9 8
    0 0 4 4 5 6 7 10 6 8 8
    0 0 3 4 4 5 5 6 9 4
    0 0 4 4 5 5 6 4 6
    0 0 4 5 4 8 7 7
    0 0 3 4 5 8 7
    0 0 4 5 7 5
    0 3 4 5 6
    0 3 4 4
    0 2 2
    0 2
    1
    """,
)


def scenario() -> Scenario:
    times = range(0, 2 * MINUTE * len(STOPS), 2 * MINUTE)
    calls = tuple(
        Call(stop, time, time, timepoint=position % 5 == 0)
        for position, (stop, time) in enumerate(zip(STOPS, times, strict=True))
    )
    starts = [(FIRST_HOUR + hour) * HOUR for hour in range(len(_PASSENGERS))]
    return Scenario(
        settings=Settings(steps=("allocate", "generate")),
        lines={"1": Line("1", capacity=50, run_budget=40)},
        patterns={"1-out": Pattern("1-out", "1", "out", calls)},
        periods=tuple(
            Period("1", "out", start, start + HOUR, min_trips=2, max_trips=10) for start in starts
        ),
        demand=tuple(
            flow
            for start, table in zip(starts, _PASSENGERS, strict=True)
            for flow in _flows(start, table)
        ),
    )


def _flows(start: int, table: str) -> Iterator[Flow]:
    for origin, row in enumerate(table.strip().splitlines()):
        for stop, passengers in zip(STOPS[origin + 1 :], map(Fraction, row.split()), strict=True):
            if passengers:
                yield Flow("1", "out", start, STOPS[origin], stop, passengers)
