"""Drivers' duties, from the run_events.txt of TODS."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from planner.exchange.gtfs.feed.calendar import Calendar
from planner.exchange.gtfs.feed.files import Feed
from planner.exchange.gtfs.feed.values import parse_number, parse_time

FILE = "run_events.txt"
_MEAL = re.compile(r"meal|lunch|dinner|break", re.IGNORECASE)
_COLUMNS = ("event_sequence", "event_type", "trip_id", "block_id", "start_time", "end_time")


class Work(NamedTuple):
    """Who drives a trip. `seconds` is their part of it."""

    duty: str
    meal_after: bool
    block: str | None
    seconds: int


def read_runs(feed: Feed, day: date, trips: Collection[str]) -> dict[str, Work]:
    """The work on each of `trips` that has a driver on this date."""
    table = feed[FILE]
    if not len(table):
        return {}
    if not all(column in table for column in ("service_id", "run_id", "trip_id")):
        message = "It has no service_id, run_id or trip_id column, so no duties were read."
        feed.remarks.warn(FILE, message, "Use the layout of TODS version 2.")
        return {}
    running = Calendar(feed, supplemented=True).running(day)
    runs: dict[tuple[str, str], list[list[str]]] = defaultdict(list)
    for service, run, *event in table.each("service_id", "run_id", *_COLUMNS):
        if service in running and run:
            runs[service, run].append(event)
    uses = Counter(run for _, run in runs)
    found: dict[str, Work] = {}
    for (service, run), events in runs.items():
        for trip, work in _work(run if uses[run] == 1 else f"{run} ({service})", events):
            if trip not in trips:
                message = "Passed over work on {} not among those imported"
                feed.remarks.count(FILE, message, trip, severity="note")
                continue
            if trip in found and found[trip].duty != work.duty:
                message = "Gave {} with several drivers to the one who drives the longest"
                feed.remarks.count(FILE, message, trip)
            if trip not in found or work.seconds > found[trip].seconds:
                found[trip] = work
    return found


def _work(duty: str, events: list[list[str]]) -> Iterator[tuple[str, Work]]:
    """A meal counts for the trip before it."""
    worked: list[tuple[str, Work]] = []
    for _, kind, trip, block, start, end in sorted(events, key=lambda row: parse_number(row[0])):
        if trip:
            seconds = parse_time(end) - parse_time(start)
            worked.append((trip, Work(duty, False, block or None, seconds)))
        elif worked and _MEAL.search(kind):
            worked[-1] = (worked[-1][0], worked[-1][1]._replace(meal_after=True))
    yield from worked
