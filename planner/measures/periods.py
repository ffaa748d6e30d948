"""Keeps trips in their periods, so that no move undoes a count of trips."""

from collections.abc import Iterator

from planner.model import Period, Scenario, Trip


def period_windows(scenario: Scenario) -> Iterator[tuple[Trip, int | None, int | None]]:
    """Each trip that a period holds back, with its earliest and latest departure.

    No trip passes the start or end of a period that has Trips, Min trips or Max trips, and a
    trip generated in this run passes that of no period. With Demand, a trip on a limit may
    count on either side of it, so it stays there and no other trip moves onto one.
    """
    with_demand = {(flow.line, flow.direction) for flow in scenario.demand}
    for key, periods in scenario.periods_by_direction.items():
        every = {time for period in periods for time in (period.start, period.end)}
        counted = {time for p in periods if _has_count(p) for time in (p.start, p.end)}
        margin = key in with_demand
        for trip in scenario.trips_by_direction.get(key, ()):
            limits, planned = every if trip.generated else counted, trip.planned
            if margin and planned in limits:
                yield trip, planned, planned
            elif limits:
                yield (
                    trip,
                    max((time + margin for time in limits if time <= planned), default=None),
                    min((time - 1 for time in limits if time > planned), default=None),
                )


def _has_count(period: Period) -> bool:
    return bool(period.trips or period.min_trips) or period.max_trips is not None
