"""Decides which of the base feed's trips give way to the plan, and the ids of the plan's."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from planner.exchange.gtfs.feed.timetable import Listing, Timetable
from planner.exchange.gtfs.feed.values import date_text
from planner.exchange.gtfs.writing.days import Day
from planner.exchange.gtfs.writing.outgoing import Outgoing
from planner.exchange.gtfs.writing.services import Services
from planner.exchange.ids import claim


@dataclass(frozen=True)
class Handover:
    """One trip of the base feed that the plan changes or deletes.

    `successors` stand for it on each day that does so. `service` holds the other dates, on which
    it still runs as it did, and is None if there are none.
    """

    listing: Listing
    successors: Mapping[Day, Sequence[Outgoing]]
    service: str | None


def hand_over(
    plans: Mapping[Day, Sequence[Outgoing]], base: Timetable | None, services: Services
) -> dict[str, Handover]:
    """By trip id. Also settles each outgoing trip's `rewritten` and `id`."""
    successors: dict[Listing, dict[Day, list[Outgoing]]] = defaultdict(dict)
    for day, trips in plans.items():
        for listing, own in _changed(day, trips).items():
            successors[listing][day] = own
            for trip in own:
                trip.rewritten = True
        for trip in trips:
            trip.rewritten |= trip.source is None
    remaining: dict[tuple[str, tuple[Day, ...]], str | None] = {}
    handovers = {}
    for listing, by_day in successors.items():
        key = (listing.service, tuple(by_day))
        if key not in remaining:
            remaining[key] = services.without(*key)
        handovers[listing.id] = Handover(listing, by_day, remaining[key])
    taken = {*base.listings, *base.feed["stop_times.txt"].values("trip_id")} if base else set()
    taken -= {name for name, handover in handovers.items() if handover.service is None}
    _name([trip for trips in plans.values() for trip in trips if trip.rewritten], taken, services)
    return handovers


def _changed(day: Day, trips: Sequence[Outgoing]) -> dict[Listing, list[Outgoing]]:
    """Departures from frequencies.txt go together, and a duty needs each as a trip of its own."""
    planned = {trip.trip.id: trip for trip in trips}
    own: dict[Listing, list[Outgoing]] = defaultdict(list)
    changed: dict[Listing, None] = {}
    for journey in day.replaced.values():
        trip = planned.get(journey.id)
        if trip:
            own[journey.listing].append(trip)
        if not trip or not trip.unchanged or (trip.trip.duty and journey.id != journey.listing.id):
            changed[journey.listing] = None
    return {listing: own[listing] for listing in changed}


def _name(trips: Sequence[Outgoing], taken: set[str], services: Services) -> None:
    """Every trip whose own id is free gets it, before any other id is made up."""
    waiting = []
    for trip in sorted(trips, key=lambda trip: trip.source is None):
        if trip.id in taken:
            waiting.append(trip)
        taken.add(trip.id)
    for trip in waiting:
        suffix = services.of(trip.day) if trip.day.week else date_text(min(trip.day.dates))
        trip.id = claim(f"{trip.id}-{suffix}", taken)
