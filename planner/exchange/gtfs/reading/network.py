"""Builds the lines, stops, patterns and trips of one date."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from planner.exchange.gtfs.feed.directions import directions
from planner.exchange.gtfs.feed.network import Route
from planner.exchange.gtfs.feed.runs import Work
from planner.exchange.gtfs.feed.timetable import Journey, Timetable
from planner.exchange.gtfs.reading.patterns import direction_patterns, labels
from planner.exchange.gtfs.reading.timepoints import with_timepoints
from planner.model import HOUR, Line, Pattern, Scenario, Stop, Trip
from planner.model.schedule import sequences
from planner.model.words import natural

_ROUND_THE_CLOCK = 20 * HOUR


def build_network(
    timetable: Timetable, journeys: Sequence[Journey], work: Mapping[str, Work]
) -> Scenario:
    """The patterns carry the feed's timepoints as they are, for `settle_timepoints`."""
    stops = _stops(timetable, journeys)
    by_line: dict[str, list[Journey]] = defaultdict(list)
    for journey in journeys:
        by_line[journey.listing.route].append(journey)
    routes = [_route(timetable, line) for line in by_line]
    routes.sort(key=lambda route: (natural(route.name or route.id), natural(route.id)))
    label = labels({route.id: route.short_name for route in timetable.routes.values()})
    patterns: dict[str, Pattern] = {}
    trips: list[Trip] = []
    taken: set[str] = set()
    ways = directions(journeys, stops)
    for route in routes:
        for way in sorted({ways[journey.id] for journey in by_line[route.id]}):
            going = [journey for journey in by_line[route.id] if ways[journey.id] == way]
            found = direction_patterns(going, way, label.get(route.id, route.id), taken)
            patterns |= {pattern.id: pattern for pattern, _ in found}
            made = [_trip(j, pattern, work.get(j.id)) for pattern, group in found for j in group]
            trips += sorted(made, key=lambda trip: (trip.departure, trip.id))
    lines = {route.id: Line(route.id, route.name or None, route.kind or None) for route in routes}
    return Scenario(lines=lines, stops=stops, patterns=patterns, trips=_unambiguous(trips))


def settle_timepoints(scenario: Scenario) -> Scenario:
    transfers: dict[str, Counter[str]] = defaultdict(Counter)
    for row in scenario.transfers:
        transfers[row.from_line][row.from_stop] += 1
        transfers[row.to_line][row.to_stop] += 1
    runs = Counter(trip.pattern.id for trip in scenario.trips)
    patterns = {
        pattern.id: pattern
        for line, ways in scenario.directions.items()
        for own in ways.values()
        for pattern in with_timepoints(own, runs, transfers[line])
    }
    trips = tuple(replace(trip, pattern=patterns[trip.pattern.id]) for trip in scenario.trips)
    return replace(scenario, patterns=patterns, trips=trips)


def _trip(journey: Journey, pattern: Pattern, work: Work | None) -> Trip:
    if work is None:
        return Trip(journey.id, pattern, journey.departure, journey.block)
    block = journey.block or work.block
    return Trip(journey.id, pattern, journey.departure, block, work.duty, work.meal_after)


def _route(timetable: Timetable, line: str) -> Route:
    if line not in timetable.routes:
        message = "Imported {} missing from this file without a name or vehicle type"
        timetable.feed.remarks.count("routes.txt", message, line, noun="route")
    return timetable.routes.get(line, Route(line))


def _stops(timetable: Timetable, journeys: Sequence[Journey]) -> dict[str, Stop]:
    served = {stop for route in {journey.course.stops for journey in journeys} for stop in route}
    stops = {stop: timetable.stops.get(stop, Stop(stop)) for stop in sorted(served, key=natural)}
    for stop in stops.values():
        if stop.lat is None:
            fault = (
                "without coordinates" if stop.id in timetable.stops else "missing from this file"
            )
            remedy = "Give their Lat and Lon on the Stops sheet, for deadheads and for export."
            message = f"Trips call at {{}} {fault}"
            timetable.feed.remarks.count("stops.txt", message, stop.id, noun="stop", remedy=remedy)
    return stops


def _unambiguous(trips: list[Trip]) -> tuple[Trip, ...]:
    """By line, unless a block or duty runs round the clock.

    Its 00:10 could then come below its 23:50, which the workbook's reader takes for a slip.
    """
    for key in (attrgetter("block"), attrgetter("duty")):
        for work in sequences(trips, key).values():
            if work[-1].departure - work[0].departure >= _ROUND_THE_CLOCK:
                return tuple(sorted(trips, key=lambda trip: trip.departure))
    return tuple(trips)
