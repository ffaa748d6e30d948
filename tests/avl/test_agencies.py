"""Two agencies' real files, checked against plain arithmetic on their rows."""

import csv
from collections import defaultdict
from datetime import date, datetime
from statistics import fmean

import pytest

from planner.exchange.gtfs import import_gtfs
from planner.model import Scenario
from planner.workbook.file import FileBook
from planner.workbook.reader import read_scenario
from tests.support.command import planner
from tests.support.grids import said
from tests.support.observations import imported
from tests.support.shared import shared


def rows_by(path, column):
    found = defaultdict(list)
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            found[row[column]].append(row)
    return found


def between(start, end):
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


def test_wmata(tmp_path):
    path = shared("data/observed/wmata_stop_visits.csv")
    feed = shared("data/observed/wmata_gtfs.zip")
    plan = import_gtfs(feed, Scenario(), date=date(2026, 2, 16)).scenario
    result = imported(tmp_path, path, plan)
    assert "120 found by trip id" in said(result)
    left = {
        name: {row["stop_id"]: row["actual_departure_time"] for row in rows}
        for name, rows in rows_by(path, "trip_id_performed").items()
    }
    exact = 0
    for row in result.scenario.running_times:
        times = [
            between(left[trip.id][row.from_stop], left[trip.id][row.to_stop])
            for trip in plan.trips_by_direction[row.line, row.direction]
            if row.start <= trip.departure < row.end
            and {row.from_stop, row.to_stop} <= set(left.get(trip.id, ()))
        ]
        assert 5 <= row.samples <= len(times)
        exact += row.samples == len(times) and abs(row.mean - fmean(times)) <= 0.5
    assert exact > 0.9 * len(result.scenario.running_times) > 50


def test_mbta_builds_its_own_workbook(tmp_path):
    path, book = shared("data/observed/mbta_timepoints.csv"), tmp_path / "mbta.xlsx"
    flags = ("--trip-column", "TripID", "--stop-column", "StopName", "--line-column", "RouteName")
    planner("import-avl", path, book, *flags, "--arrival-column", "ActArrivalTIme")
    assert "left as it is" in planner("import-avl", path, book).output
    plan = read_scenario(FileBook(book).read())
    trips = rows_by(path, "TripID")
    assert {trip.id for trip in plan.trips} == set(trips)
    assert plan.stops["Dudley Station"].lat == pytest.approx(42.33, abs=0.01)
    assert max(trip.departure for trip in plan.trips) > 24 * 3600
    for own in plan.trips_by_direction.values():
        whole = [trip for trip in own if len(trips[trip.id]) == len(trip.pattern.calls)]
        observed = fmean(
            between(trips[t.id][0]["ActDepartureTime"], trips[t.id][-1]["ActArrivalTIme"])
            for t in whole
        )
        assert fmean(trip.running_time for trip in whole) == pytest.approx(observed, rel=0.03)
