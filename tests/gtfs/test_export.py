"""Workbooks as a new feed, with their duties."""

from dataclasses import replace
from datetime import date

import pytest

from planner.exchange.gtfs import export_gtfs, import_gtfs
from planner.model import Call, Connection, InputError, Line, Pattern, Scenario, Stop
from planner.workbook import template
from planner.workbook.file import FileBook
from planner.workbook.reader import read_scenario
from tests.support.build import pattern, scenario, trip
from tests.support.feeds import contents, errors, planned, rows, said, service, timetable

MONDAY, SATURDAY = date(2026, 3, 2), date(2026, 3, 7)
OUT, BACK = pattern("o", "AB", [0, 20]), pattern("b", "BA", [0, 20], direction="back")
STOPS = (
    Stop("A", "=Alder", 50, 8),
    Stop("B", 'Birch, "top"', 50.05, 8),
    Stop("Y", "Yard", 50, 8.05),
)
PUBLISHING = {
    "agency_name": "Town Buses",
    "agency_url": "https://example.org",
    "agency_timezone": "Europe/Berlin",
    "start_date": date(2026, 3, 1),
    "end_date": date(2026, 3, 31),
    "service_days": (0, 1, 2, 3, 4),
}


def day(*trips, stops=STOPS, **settings):
    return scenario(
        trips or [trip("1", OUT, "7:00", "b"), trip("2", BACK, "24:30", "b")],
        lines=[Line("1", "Hill Road", depot="Y")],
        stops=stops,
        settings=PUBLISHING | settings,
        connections=[Connection("Train", "Station", 100)],
    )


def test_several_workbooks_make_one_valid_feed(tmp_path):
    moved = (STOPS[0], Stop("B", "Beech", 50.1, 8), STOPS[2])
    days = {"week.xlsx": day(), "sat.xlsx": day(stops=moved, service_days=(5,))}
    feed = export_gtfs(days, tmp_path / "out.zip").path
    dates = service(feed)
    assert not errors(feed)
    assert len(dates) == 26 and timetable(dates[MONDAY]) == planned(day())
    assert [(t[0], t[2], t[3][0][0]) for t in dates[SATURDAY]] == [
        ("1-sat", "b", "A"),
        ("2-sat", "b", "B-2"),
    ]
    assert [row["stop_name"] for row in rows(feed, "stops.txt")] == [
        "=Alder",
        STOPS[1].name,
        "Beech",
    ]
    assert [row["direction_id"] for row in rows(feed, "trips.txt")] == ["0", "1", "0", "1"]
    assert [(r["route_short_name"], r["route_long_name"]) for r in rows(feed, "routes.txt")] == [
        ("1", "Hill Road")
    ]
    assert export_gtfs(days, tmp_path / "again.zip").path.read_bytes() == feed.read_bytes()


def test_no_block_has_two_trips_at_once(tmp_path):
    early = Pattern("e", "1", "back", (Call("B", -600, 0), Call("A", 1200, 1200)))
    first = day(
        trip("1", OUT, "7:00", "b"), trip("2", early, "7:25", "b"), trip("3", OUT, "7:30", "b")
    )
    second = day(trip("9", pattern("p", "AB", [0, 20], line="2"), "7:00", "b"))
    result = export_gtfs({"one": first, "two": second}, tmp_path / "out.zip")
    assert not errors(result.path)
    assert [t[2] for t in service(result.path)[MONDAY]] == ["b", "b", "b-2", "b-3"]
    assert "overlapping trips of 1 block" in said(result)
    assert "to fit the block, for 1 trip: 2." in said(result)


def test_all_that_is_missing_is_said_at_once_by_cell(tmp_path):
    blank = dict.fromkeys(PUBLISHING) | {"agency_url": "town.org", "agency_timezone": "CEST+1"}
    book = tmp_path / "plan.xlsx"
    book.write_bytes(template.build(day(stops=[Stop("A"), Stop("B"), Stop("Y")], **blank)))
    with pytest.raises(InputError) as caught:
        export_gtfs({"plan": read_scenario(FileBook(book).read())}, tmp_path / "out.zip")
    problems = caught.value.problems
    assert [problem.sheet for problem in problems] == ["Settings"] * 6 + ["Stops"] * 2
    assert len({problem.place for problem in problems if problem.cell}) == 8
    assert not (tmp_path / "out.zip").exists()


@pytest.mark.parametrize(
    ("days", "message"),
    [
        ({"a": day(), "b": day(service_days=(4, 5))}, "second timetable on 2026-03-06"),
        ({"a": day(end_date=date(2026, 2, 1))}, "before Start date"),
        ({"a": replace(day(), trips=())}, "no trips"),
        ({"a": day(), "b": day(service_days=(6,), agency_timezone="UTC")}, "one timezone"),
    ],
)
def test_refusals(tmp_path, days, message):
    with pytest.raises(InputError, match=message):
        export_gtfs(days, tmp_path / "out.zip")


def test_a_workbook_or_the_base_is_never_overwritten(tmp_path):
    book, feed = tmp_path / "plan.xlsx", export_gtfs({"a": day()}, tmp_path / "feed.zip").path
    book.write_bytes(b"mine")
    with pytest.raises(InputError, match="End the name with"):
        export_gtfs({"a": day()}, book)
    with pytest.raises(InputError, match="base feed"):
        export_gtfs({"a": day(service_date=MONDAY)}, feed, base=feed)
    assert book.read_bytes() == b"mine"


def test_duties_go_out_as_runs_and_come_back(tmp_path):
    plan = day(
        trip("1", OUT, "7:00", "b", "early", meal_after=True),
        trip("2", BACK, "7:30", "b", "late"),
        trip("3", OUT, "9:00", "c", "early"),
        trip("4", OUT, "10:00", "c", "early"),
    )
    feed = export_gtfs({"week": plan}, tmp_path / "out.zip").path
    run = [row for row in rows(feed, "run_events.txt") if row["run_id"] == "early"]
    assert [row["event_type"] for row in run] == [
        *("Sign-on", "Pull-out", "Trip", "Travel", "Meal"),
        *("Pull-out", "Trip", "Deadhead", "Trip", "Pull-in", "Sign-off"),
    ]
    times = [row[column] for row in run for column in ("start_time", "end_time")]
    places = [row[column] for row in run for column in ("start_location", "end_location")]
    assert times == sorted(times) and places[1:-1:2] == places[2::2]
    assert {row["piece_id"] for row in run} == {"", "early-1", "early-2"}
    (depot,) = rows(feed, "stops_supplement.txt")
    assert (depot["stop_id"], depot["TODS_location_type"]) == ("Y", "garage")
    assert b"Yard" not in contents(feed)["stops.txt"] and not errors(feed)
    back = import_gtfs(feed, Scenario()).scenario
    assert {(t.id, t.block, t.duty, t.meal_after) for t in back.trips} == {
        (t.id, t.block, t.duty, t.meal_after) for t in plan.trips
    }
