import pytest

from planner.measures.figures import measure
from planner.measures.regularity import timepoints
from planner.measures.rules import Rule
from planner.measures.transfers import quality
from planner.model import Connection, Period, Transfer
from tests.support.build import at, pattern, scenario, trip

OUT = pattern("out", "AB", [0, 30])
LOOP = pattern("loop", "ABCBA", [0, 5, 10, 15, 20], timepoints=(0, 1, 3, 4))


def change(from_line, stop, to_line, **more):
    return Transfer(from_line, stop, to_line, stop, at(2), at(5), at(12), **more)


def test_quality_rises_from_a_half_and_falls_to_nothing():
    assert quality([1, 2, 4, 6, 9, 12, 13], 2, 6, 12).tolist() == [0, 0.5, 0.75, 1, 0.5, 0, 0]
    assert quality([1, 2, 3], 2, 2, 2).tolist() == [0, 1, 0]


def test_a_first_stop_has_no_arrival_and_a_last_no_departure():
    other = pattern("other", "AB", [0, 30], line="2")
    trips = [trip("a", OUT, "7:00"), trip("b", other, "7:05")]
    day = scenario(trips, transfers=[change("1", "A", "2"), change("1", "B", "2")])
    assert measure(day).transfer_opportunities == 0


def test_nobody_changes_onto_their_own_trip():
    rows = [change("1", "B", "1")]
    assert measure(scenario([trip("a", LOOP, "7:00")], transfers=rows)).transfer_opportunities == 0
    both = scenario([trip("a", LOOP, "7:00"), trip("b", LOOP, "7:05")], transfers=rows)
    assert measure(both).transfer_score == 3


def test_connections_score_both_ways_with_their_importance():
    day = scenario(
        [trip("a", OUT, "7:00")],
        connections=[
            Connection("Train", "A", arrival=at("6:58")),
            Connection("Train", "B", None, at("7:35")),
        ],
        transfers=[change("Train", "A", "1"), change("1", "B", "Train", importance=3)],
    )
    assert [row.score for row in measure(day).transfers] == [0.5, 3]


def test_excess_waiting_follows_the_formula_on_frequent_lines_only():
    def excess(*times):
        return measure(scenario([trip(t, OUT, t) for t in times])).excess_wait

    assert excess("7:00", "7:05", "7:20") == pytest.approx(250 / 40 - 20 / 4)
    assert excess("7:00", "7:10", "7:20") == 0
    assert excess("7:00", "7:20", "8:20") is None


def test_a_loops_second_visit_is_a_timepoint_of_its_own():
    points = timepoints(scenario([trip("a", LOOP, "7:00"), trip("b", LOOP, "7:07")]))
    assert [(p.stop, p.visit, p.gaps) for p in points] == [
        ("A", 0, [at(7)]),
        ("B", 0, [at(7)]),
        ("B", 1, [at(7)]),
    ]


def test_headway_limits_are_those_of_the_earlier_trips_period():
    period = Period("1", "out", at("7:00"), at("7:30"), min_headway=at(5), max_headway=at(20))
    day = scenario([trip(t, OUT, t) for t in ("7:00", "7:03", "7:30", "7:31")], periods=[period])
    assert [(broken.rule, broken.by) for broken in measure(day).broken] == [
        (Rule.MIN_HEADWAY, at(2)),
        (Rule.MAX_HEADWAY, at(7)),
    ]
