"""The periods' counts of trips: which moves would undo them, and which are not met."""

from collections.abc import Iterator
from operator import itemgetter

from planner.model import Period, Problem, Scenario, Trip, clock_text
from planner.model.words import counted


def period_windows(scenario: Scenario) -> Iterator[tuple[Trip, int | None, int | None]]:
    """Each trip that a period holds back, with its earliest and latest departure.

    No trip passes the start or end of a period that has Trips, Min trips or Max trips, and a
    trip generated in this run passes that of no period. With Demand, a trip on a limit may
    count on either side of it, so it stays there and no other trip moves onto one.
    """
    with_demand = {(flow.line, flow.direction) for flow in scenario.demand}
    for key, periods in scenario.periods_by_direction.items():
        every = {time for period in periods for time in (period.start, period.end)}
        fixed = {time for p in periods if _has_count(p) for time in (p.start, p.end)}
        margin = key in with_demand
        for trip in scenario.trips_by_direction.get(key, ()):
            limits, planned = every if trip.generated else fixed, trip.planned
            if margin and planned in limits:
                yield trip, planned, planned
            elif limits:
                yield (
                    trip,
                    max((time + margin for time in limits if time <= planned), default=None),
                    min((time - 1 for time in limits if time > planned), default=None),
                )


def unmet_counts(scenario: Scenario) -> Iterator[Problem]:
    """For lines with trips of their own, which `generate` leaves alone.

    A trip on a period's limit gets the benefit of the doubt.
    """
    own = {trip.line for trip in scenario.trips if not trip.generated}
    remedy = (
        "Change the trips on the Trips sheet, or delete the line's rows there to generate anew."
    )
    for period in (period for period in scenario.periods if period.line in own):
        trips = scenario.trips_by_direction.get((period.line, period.direction), ())
        times = [trip.departure for trip in trips if period.start <= trip.departure <= period.end]
        inside = sum(period.start < time < period.end for time in times)
        column, limit = max(
            ("Trips", period.trips or 0), ("Min trips", period.min_trips or 0), key=itemgetter(1)
        )
        if period.max_trips is not None and inside > period.max_trips:
            column, limit = "Max trips", period.max_trips
        elif len(times) >= limit:
            continue
        found = counted(sum(time < period.end for time in times), "trip")
        message = (
            f"Line {period.line}, direction {period.direction} has {found} from "
            f"{clock_text(period.start)} to {clock_text(period.end)}, and {column} is {limit}. "
            "Only a line with no trips is generated."
        )
        yield Problem.at(period.origin, column, message, remedy, "warning")


def _has_count(period: Period) -> bool:
    return bool(period.trips or period.min_trips) or period.max_trips is not None
