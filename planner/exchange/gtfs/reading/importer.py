"""One date of a feed as a workbook's inputs."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from planner.exchange.gtfs.feed.calendar import Week
from planner.exchange.gtfs.feed.files import Feed
from planner.exchange.gtfs.feed.network import read_stations
from planner.exchange.gtfs.feed.runs import read_runs
from planner.exchange.gtfs.feed.timetable import Journey, Timetable
from planner.exchange.gtfs.reading import habits, report
from planner.exchange.gtfs.reading.meetings import meetings
from planner.exchange.gtfs.reading.merge import merge
from planner.exchange.gtfs.reading.network import build_network, settle_timepoints
from planner.exchange.gtfs.reading.selection import choose_date, choose_lines
from planner.exchange.gtfs.reading.transfer_rules import TransferRules
from planner.exchange.gtfs.reading.transfers import choose_transfers
from planner.exchange.imported import Imported
from planner.exchange.remarks import Remarks
from planner.model import Layover, Progress, Scenario, Settings, Transfer, silent
from planner.model.bulk import rare_collection
from planner.workbook import limits


@rare_collection()
def import_gtfs(
    feed: Path,
    into: Scenario,
    *,
    date: datetime.date | None = None,
    lines: Sequence[str] = (),
    progress: Progress = silent,
) -> Imported:
    """Replace the network and trips of `into` with a date's: by default, the busiest."""
    remarks = Remarks()
    progress("Reading the feed")
    timetable = Timetable(Feed(Path(feed), remarks))
    routes = choose_lines(timetable, lines)
    day = choose_date(timetable, date, routes)
    limits.check_rows(timetable.trips_by_date(routes)[day] + 1, "Trips")

    progress("Finding patterns and directions")
    journeys = timetable.journeys(day, routes)
    work = read_runs(timetable.feed, day, {journey.id for journey in journeys})
    network = build_network(timetable, journeys, work)
    limits.check_rows(sum(len(p.calls) for p in network.patterns.values()) + 1, "Patterns")
    for line in sorted((routes or set()) - network.lines.keys()):
        remarks.count(None, "Left out {} with no trips on this date", line, noun="line")

    progress("Finding transfers and layovers")
    transfers, left_out = _transfers(timetable.feed, network, journeys)
    scenario = merge(into, settle_timepoints(replace(network, transfers=transfers)), remarks)
    scenario = _with_habits(scenario, into, transfers)
    scenario = replace(scenario, settings=_settings(scenario, timetable, day, routes))
    said = (
        *report.scope(timetable, scenario, into, chosen=date is not None),
        *report.understanding(timetable, journeys, network),
        *report.habits(scenario, into, left_out),
    )
    return Imported(scenario, said, remarks.problems)


def _transfers(
    feed: Feed, network: Scenario, journeys: Sequence[Journey]
) -> tuple[tuple[Transfer, ...], int]:
    stations = read_stations(feed)
    trips = {trip.id: trip for trip in network.trips}
    listed = {journey.listing.id: trips[journey.id] for journey in journeys}
    rules = TransferRules(feed, listed, network.stops, stations)
    return choose_transfers(network, meetings(network, stations, rules))


def _with_habits(scenario: Scenario, into: Scenario, transfers: Sequence[Transfer]) -> Scenario:
    """Adds what the feed shows, wherever the workbook does not already say otherwise."""
    clock_face = habits.clock_face_lines(scenario) - into.lines.keys()
    pairs = {frozenset((row.from_line, row.to_line)) for row in scenario.transfers}
    changes = [row for row in transfers if frozenset((row.from_line, row.to_line)) not in pairs]
    return replace(
        scenario,
        lines={
            name: replace(line, shift="together") if name in clock_face else line
            for name, line in scenario.lines.items()
        },
        layovers=_layovers(scenario, into),
        transfers=(*scenario.transfers, *changes),
    )


def _layovers(scenario: Scenario, into: Scenario) -> tuple[Layover, ...]:
    """A row that only says what the old blocks kept came from an earlier import, and gives way."""
    earlier = set(habits.layovers(into))
    rows = {(row.line, row.stop): row for row in scenario.layovers}
    for row in habits.layovers(scenario):
        if (old := rows.get((row.line, row.stop))) is None or old in earlier:
            rows[row.line, row.stop] = row
    return tuple(rows.values())


def _settings(
    scenario: Scenario, timetable: Timetable, day: datetime.date, lines: set[str] | None
) -> Settings:
    """The calendar is that of the dates like this one; the agency, the one with the most trips."""
    week = Week.nearest(timetable.dates_like(day, lines))
    routes = timetable.routes
    trips = Counter(routes[trip.line].agency for trip in scenario.trips if trip.line in routes)
    agencies = timetable.feed["agency.txt"].each(
        "agency_id", "agency_name", "agency_url", "agency_timezone"
    )
    _, name, url, timezone = max(agencies, key=lambda row: trips[row[0]], default=("",) * 4)
    old = scenario.settings
    return replace(
        old,
        steps=("block",),
        service_date=day,
        service_days=week.weekdays or (day.weekday(),),
        start_date=week.start,
        end_date=week.end,
        agency_name=name or old.agency_name,
        agency_url=url or old.agency_url,
        agency_timezone=timezone or old.agency_timezone,
    )
