"""A grid comes into a workbook that has stops, patterns and trips of its own."""

from planner.model import Stop
from tests.support.build import pattern, scenario, trip
from tests.support.grids import departures, imported, said, timetable, warnings

OUT = "Mill,Market,Quay\n7:00,7:10,7:20\n8:00,8:10,8:20"
BACK = "Quay,Market,Mill\n7:30,7:40,7:50"
NAMES = {"m": "Mill", "l": "Lane", "a": "Market", "b": "Market", "q": "Quay"}
EAST = pattern("east", "mlaq", [0, 4, 10, 20], direction="0", timepoints=[0, 2, 3])
WEST = pattern("west", "qbm", [0, 10, 20], direction="1")


def town():
    trips = [trip("e", EAST, "7:00", "b1", "d1", locked=True), trip("w", WEST, "7:30", "b1")]
    return scenario(trips, stops=[Stop(stop, name) for stop, name in NAMES.items()])


def test_a_second_import_changes_nothing_and_the_other_direction_keeps_the_first(tmp_path):
    first = imported(tmp_path, OUT).scenario
    assert imported(tmp_path, OUT, first).scenario == first
    both = imported(tmp_path, BACK, first).scenario
    assert (both.trips[:2], len(both.trips), len(both.stops)) == (first.trips, 3, 3)
    assert imported(tmp_path, OUT, both).scenario == both


def test_names_find_the_direction_the_side_of_the_street_and_the_pattern(tmp_path):
    assert imported(tmp_path, BACK.upper(), town()).scenario == town()
    result = imported(tmp_path, OUT, town())
    assert result.scenario.trips == (*town().trips, trip("1-0-0800", EAST, "8:00"))
    assert (result.scenario.patterns, warnings(result)) == (town().patterns, [])


def test_new_times_keep_the_stops_in_between_and_the_trips_work(tmp_path):
    result = imported(tmp_path, "m,a,q\n7:00,7:15,7:30", town())
    assert timetable(result)[0] == "Mill 7:00, Lane 7:06, Market 7:15, Quay 7:30"
    first = result.scenario.trips[0]
    assert (first.id, first.block, first.duty, first.locked) == ("e", "b1", "d1", True)


def test_a_skipped_stop_is_not_served_by_an_old_pattern(tmp_path):
    result = imported(tmp_path, "Mill,Market,Quay\n7:00,-,7:20\n8:00,8:10,8:20", town())
    assert timetable(result)[0] == "Mill 7:00, Quay 7:20"


def test_the_grid_replaces_its_direction_but_a_range_only_its_hours(tmp_path):
    later = "Mill,Market,Quay\n9:00,9:10,9:20"
    whole = imported(tmp_path, later, town())
    assert (departures(whole), "Removed 1 trip" in said(whole)) == ("7:30 9:00", True)
    part = imported(tmp_path, later, town(), cells="A1:C2")
    assert (departures(part), "Kept 1 trip" in said(part)) == ("7:00 7:30 9:00", True)


def test_trip_numbers_that_each_direction_uses(tmp_path):
    first = imported(tmp_path, "Trip,Mill,Quay\n1,7:00,7:20\n1,8:00,8:20").scenario
    back = "Trip,Quay,Mill\n1,7:30,7:50"
    both = imported(tmp_path, back, first, direction="in").scenario
    assert [trip.id for trip in both.trips] == ["1", "1-2", "1-in-1"]
    assert imported(tmp_path, back, both).scenario == both


def test_timepoint_numbers_of_another_line_are_not_the_same_stops(tmp_path):
    first = imported(tmp_path, "Mill,Quay\n1,2\n7:00,7:20").scenario
    second = imported(tmp_path, "Quay,Ferry\n1,2\n8:00,8:20", first, line="2")
    assert timetable(second) == ["Mill 7:00, Quay 7:20", "Quay 8:00, Ferry 8:20"]
    assert len(second.scenario.stops) == 3


def test_near_misses_are_pointed_out(tmp_path):
    result = imported(tmp_path, "Mill,Markett,Quay\n7:00,7:10,7:20", town(), line="01")
    assert [problem.remedy.partition("?")[0] for problem in warnings(result)] == [
        'Did you mean "Market"',
        'Did you mean "1"',
    ]


def test_headings_that_hold_an_id_or_are_a_stops_whole_name(tmp_path):
    assert imported(tmp_path, "Quay (q),Market [b],Mill\n7:30,7:40,7:50", town()).scenario == town()
    airport = scenario(stops=[Stop("1", "Airport Arrivals"), Stop("2", "Airport Departures")])
    result = imported(tmp_path, "Mill,Airport Arrivals,Airport Departures\n7:00,7:20,7:25", airport)
    assert [call.stop for call in result.scenario.trips[0].pattern.calls] == ["Mill", "1", "2"]
