"""Makes observations of a small line, with running times that the test chooses."""

from datetime import datetime, timedelta

import pytest

from planner.exchange.avl import import_avl
from planner.model import InputError, Stop
from tests.support.build import pattern, scenario, trip
from tests.support.grids import as_csv, assert_reads_back

OUT = pattern("out", "AxBC", [0, 5, 10, 20], timepoints=[0, 2, 3])
NAMES = {"A": "Mühle", "x": "Lane", "B": "Market, east", "C": "Quay"}
TIDES = [
    *("service_date", "trip_id_performed", "trip_stop_sequence", "stop_id"),
    *("actual_arrival_time", "actual_departure_time"),
]
WEEKDAYS = [datetime(2026, 3, day) for day in (2, 3, 4, 5, 6, 9, 10, 11, 12, 13)]


def town(departures=("7:10", "12:10", "23:50"), route=OUT, **more):
    trips = [trip(f"t{n}", route, time, f"b{n}", f"d{n}") for n, time in enumerate(departures)]
    return scenario(trips, stops=[Stop(*named) for named in NAMES.items()], **more)


def slow_peak(trip, day):
    """Seconds from each stop to the next: A to B takes 15 minutes at 7:00, and else 11."""
    wobble = 30 if day % 2 else -30
    return [420, (480 if trip.departure < 9 * 3600 else 240) + wobble, 600]


def observe(plan, legs=slow_peak, days=WEEKDAYS, stamp=datetime.isoformat, dwell=0):
    """TIDES rows under their header. Each bus leaves a minute late."""
    rows = [list(TIDES)]
    for number, day in enumerate(days):
        for one in plan.trips:
            left = day + timedelta(seconds=one.departure + 60 - dwell)
            steps = zip(one.pattern.calls, [0, *legs(one, number)], strict=True)
            for index, (call, leg) in enumerate(steps, 1):
                came = left + timedelta(seconds=leg)
                left = came + timedelta(seconds=dwell)
                rows.append([str(day.date()), one.id, index, call.stop, stamp(came), stamp(left)])
    return rows


def without(rows, *headings):
    kept = [index for index, heading in enumerate(rows[0]) if heading not in headings]
    return [[row[index] for index in kept] for row in rows]


def imported(folder, rows, into, **options):
    """What comes of an import must be a sound workbook, which a second import leaves alone."""
    path = as_csv(folder, rows, name="visits.csv") if isinstance(rows, list) else rows
    result = import_avl(path, into, **options)
    assert_reads_back(result.scenario)
    assert import_avl(path, result.scenario, **options).scenario == result.scenario
    return result


def refused(folder, rows, into, **options):
    with pytest.raises(InputError) as caught:
        imported(folder, rows, into, **options)
    return str(caught.value)


def offsets(result):
    """Each trip's arrivals, in minutes from its departure."""
    return [[call.arrive / 60 for call in trip.pattern.calls] for trip in result.scenario.trips]
