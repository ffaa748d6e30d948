from fractions import Fraction

import pytest

from planner.measures.periods import period_windows
from planner.model import Flow, Period
from tests.support.build import at, pattern, scenario, trip

OUT = pattern("out", "AB", [0, 30])
SEVEN, EIGHT = at("7:00"), at("8:00")
DEMAND = [Flow("1", "out", SEVEN, "A", "B", Fraction(9))]


@pytest.mark.parametrize(
    ("departure", "generated", "counts", "demand", "windows"),
    [
        ("7:10", False, {}, [], []),
        ("7:10", True, {}, [], [(SEVEN, EIGHT - 1)]),
        ("7:00", False, {"trips": 2}, [], [(SEVEN, EIGHT - 1)]),
        ("6:58", False, {"max_trips": 0}, [], [(None, SEVEN - 1)]),
        ("7:10", True, {}, DEMAND, [(SEVEN + 1, EIGHT - 1)]),
        ("8:00", True, {}, DEMAND, [(EIGHT, EIGHT)]),
    ],
)
def test_a_counted_trip_stays_in_its_period(departure, generated, counts, demand, windows):
    day = scenario(
        [trip("a", OUT, departure, generated=generated)],
        periods=[Period("1", "out", SEVEN, EIGHT, **counts)],
        demand=demand,
    )
    assert [window[1:] for window in period_windows(day)] == windows
