from fractions import Fraction

import pytest

from planner.measures.periods import period_windows, unmet_counts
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


@pytest.mark.parametrize(
    ("counts", "said"),
    [({"trips": 2}, []), ({"trips": 3}, ["Trips is 3"]), ({"max_trips": 1}, ["Max trips is 1"])],
)
def test_a_line_with_its_own_trips_is_held_against_its_periods(counts, said):
    trips = [trip(time, OUT, time) for time in ("7:10", "7:40", "8:10")]
    day = scenario(trips, periods=[Period("1", "out", SEVEN, EIGHT, **counts)])
    found = [problem.message for problem in unmet_counts(day)]
    assert len(found) == len(said)
    assert all(words in message for words, message in zip(said, found, strict=True))
