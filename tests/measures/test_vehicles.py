from fractions import Fraction

import pytest

from planner.measures.figures import measure
from planner.measures.links import Links
from planner.measures.rules import Rule
from planner.model import Deadhead, Layover, Line, Stop
from tests.support.build import at, pattern, scenario, trip

OUT, BACK = pattern("out", "AB", [0, 30]), pattern("back", "BA", [0, 30], direction="back")


@pytest.mark.parametrize(
    ("line", "terminal", "settings", "expected"),
    [
        (None, None, {}, 300),
        (420, None, {}, 420),
        (420, 0, {}, 0),
        (420, 600, {"layover_everywhere": 60}, 60),
        (420, 0, {"layover_percent": Fraction(1, 10)}, 180),
    ],
)
def test_the_nearest_layover_figure_applies(line, terminal, settings, expected):
    day = scenario(
        [trip("a", OUT, "7:00")],
        lines=[Line("1", min_layover=line)],
        layovers=[] if terminal is None else [Layover("1", "B", terminal)],
        settings=settings,
    )
    assert Links(day).layover(day.trips[0]) == expected


def test_deadheads_are_listed_then_near_then_estimated_then_unknown():
    stops = [Stop("A", None, 0, 0), Stop("B", None, 0.0017, 0), Stop("C", None, 0.1, 0), Stop("D")]
    listed = [Deadhead("B", "C", 100), Deadhead("D", "B", 50, 500), Deadhead("B", "D", 70)]
    links = Links(scenario(stops=stops, deadheads=listed))
    assert links.deadhead("A", "B") == 0
    assert links.deadhead("A", "C") == at(35)  # 11.12 km * 1.3 / 25 km/h is 34.7 min.
    assert links.deadhead("C", "B") == 100
    assert (links.deadhead("D", "B"), links.deadhead("B", "D")) == (50, 70)
    assert (links.driver_travel("D", "B"), links.driver_travel("B", "D")) == (500, 70)
    assert links.deadhead("A", "D") is None


def test_existing_blocks_count_as_the_most_out_at_once_and_new_ones_each():
    day = scenario(
        [trip("a", OUT, "7:00", "x"), trip("b", BACK, "7:30", "y"), trip("c", OUT, "7:40", "z")]
    )
    assert measure(day).vehicles == 2
    assert measure(day, {"x", "y", "z"}).vehicles == 3


@pytest.mark.parametrize(
    ("second", "layover", "deadhead", "parked"), [("9:00", 90, 20, 0), ("9:01", 0, 60, 51)]
)
def test_a_vehicle_that_would_stand_too_long_goes_to_its_depot(second, layover, deadhead, parked):
    day = scenario(
        [trip("a", OUT, "7:00", "x"), trip("b", BACK, second, "x")],
        lines=[Line("1", depot="D")],
        deadheads=[Deadhead("D", "A", at(10)), Deadhead("D", "B", at(20))],
    )
    hours = measure(day).hours
    assert (hours.service, hours.layover) == (at(60), at(layover))
    assert (hours.deadhead, hours.parked) == (at(deadhead), at(parked))


def test_a_short_layover_is_broken_by_its_missing_seconds():
    (broken,) = measure(
        scenario([trip("a", OUT, "7:00", "x"), trip("b", BACK, "7:34:20", "x")])
    ).broken
    assert (broken.rule, broken.subject, broken.by) == (Rule.LAYOVER, ("a", "b"), 40)
    assert not measure(scenario([trip("a", OUT, "7:00", "x"), trip("b", BACK, "7:35", "x")])).broken


def test_an_unknown_deadhead_in_an_existing_block_is_said_aloud():
    figures = measure(scenario([trip("a", OUT, "7:00", "x"), trip("b", OUT, "8:00", "x")]))
    assert not figures.broken
    assert ["from stop B to stop A" in problem.message for problem in figures.problems] == [True]


@pytest.mark.parametrize(
    ("other", "settings", "rules"),
    [
        (Line("2"), {}, []),
        (Line("2"), {"interlining": False}, [Rule.SHARING]),
        (Line("2", vehicle_type="tram"), {}, [Rule.SHARING]),
        (Line("2", depot="A"), {}, [Rule.SHARING]),
    ],
)
def test_lines_that_may_not_share_a_vehicle(other, settings, rules):
    trips = [trip("a", OUT, "7:00", "x"), trip("b", pattern("p", "BA", [0, 9], "2"), "8:00", "x")]
    day = scenario(trips, lines=[other], settings=settings)
    assert [broken.rule for broken in measure(day).broken] == rules
