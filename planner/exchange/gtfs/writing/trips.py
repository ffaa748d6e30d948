"""Writes the plan's trips into trips.txt and stop_times.txt."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, cached_property

from planner.exchange.gtfs.feed.table import Row
from planner.exchange.gtfs.feed.timetable import Listing, Timetable
from planner.exchange.gtfs.writing.drafts import Drafts
from planner.exchange.gtfs.writing.handover import Handover
from planner.exchange.gtfs.writing.outgoing import Outgoing
from planner.exchange.gtfs.writing.services import Services
from planner.exchange.gtfs.writing.stop_times import copied_rows, new_rows
from planner.exchange.remarks import Remarks
from planner.workbook.cells.text import clean


class TripWriter:
    def __init__(
        self, base: Timetable | None, drafts: Drafts, services: Services, remarks: Remarks
    ) -> None:
        self._base, self._services, self._remarks = base, services, remarks
        self._trips, self._stop_times = drafts["trips.txt"], drafts["stop_times.txt"]
        self._stops = dict(drafts["stops.txt"].table.spellings("stop_id"))
        self._routes = drafts["routes.txt"].table.spellings("route_id")
        self._blocks = self._trips.table.spellings("block_id")
        self._models = cache(self._find_models)
        self._by_route: dict[str, list[Listing]] = defaultdict(list)
        for listing in base.usable if base else ():
            self._by_route[listing.route].append(listing)
        if base is None:
            self._trips.declare("route_id", "service_id", "trip_id", "trip_headsign")
            self._trips.declare("direction_id", "block_id")
            self._stop_times.declare("trip_id", "arrival_time", "departure_time", "stop_id")

    def write(self, trips: Sequence[Outgoing], handovers: Mapping[str, Handover]) -> None:
        gone = {name for name, handover in handovers.items() if handover.service is None}
        for draft, names in ((self._trips, gone), (self._stop_times, gone - _times_stay(trips))):
            ids = draft.table.values("trip_id") if names else ()
            draft.drop(index for index, name in enumerate(ids) if name in names)
        for handover in handovers.values():
            if handover.service is not None:
                self._trips.update(handover.listing.row, {"service_id": handover.service})
        for trip in trips:
            if trip.rewritten:
                self._write(trip)

    @cached_property
    def _shapes(self) -> set[str]:
        return set(self._base.feed["shapes.txt"].values("shape_id")) if self._base else set()

    def _write(self, trip: Outgoing) -> None:
        model = self._model(trip)
        row = self._row(trip, model)
        if trip.source and _keeps_id(trip):
            self._trips.update(trip.source.listing.row, row)
            if trip.same_times:
                return
        else:
            self._trips.add(row)
        if model and self._base:
            calls = copied_rows(trip, model, self._base)
        else:
            calls = new_rows(trip, self._base, self._stops)
        for call in calls:
            call["trip_id"] = row["trip_id"]
            self._stop_times.add(call)

    def _model(self, trip: Outgoing) -> Listing | None:
        """The base trip to take shape, headsigns and the like from: one with the same stops."""
        if trip.source and trip.same_stops:
            return trip.source.listing
        return self._models(trip.trip.line).get(trip.calls.stops)

    def _find_models(self, route: str) -> dict[tuple[str, ...], Listing]:
        if self._base is None:
            return {}
        stops = self._base.stop_times.stops
        return {stops(listing.id): listing for listing in reversed(self._by_route[route])}

    def _row(self, trip: Outgoing, model: Listing | None) -> Row:
        """A trip keeps its own columns. What depends on its stops comes from the model."""
        table, source = self._trips.table, trip.source
        like = table.written(model.row) if model else {}
        row = table.written(source.listing.row) if source else {**like, "trip_short_name": ""}
        if not trip.same_stops:
            row["shape_id"] = like.get("shape_id", "")
            row["direction_id"] = self._direction(trip, model)
            if not (source and source.course.stops[-1] == trip.calls.stops[-1]):
                last_stop = trip.day.scenario.stop_label(trip.trip.last_stop)
                row["trip_headsign"] = like.get("trip_headsign", last_stop)
            if model is None and self._base and "shapes.txt" in self._base.feed.names:
                message = "No shape is published for {} whose stops are new"
                pattern = trip.trip.pattern.id
                self._remarks.count("Patterns", message, pattern, noun="pattern", severity="note")
        if not _keeps_id(trip):
            row["trip_id"] = trip.id
            if row.get("shape_id") and clean(row["shape_id"]) not in self._shapes:
                row["shape_id"] = ""  # The base feed's own fault is not repeated.
        if not (source and self._services.dates(source.listing.service) == trip.day.dates):
            row["service_id"] = self._services.of(trip.day)
        row["route_id"] = self._routes.get(trip.trip.line, trip.trip.line)
        row["block_id"] = self._blocks.get(trip.block, trip.block) if trip.block else ""
        return row

    def _direction(self, trip: Outgoing, model: Listing | None) -> str:
        """A line that the base feed gives no directions gets none now."""
        if trip.source and trip.same_way:
            return trip.source.listing.direction
        if model and not trip.source:
            return model.direction
        line, way = trip.trip.line, trip.trip.direction
        own = self._by_route[line]
        if own and not any(listing.direction for listing in own):
            return ""
        ways = list(trip.day.scenario.directions[line])
        if set(ways) <= {"0", "1"}:
            return way
        return str(ways.index(way)) if way in ways[:2] else ""


def _keeps_id(trip: Outgoing) -> bool:
    return trip.source is not None and trip.id == trip.source.listing.id


def _times_stay(trips: Sequence[Outgoing]) -> set[str]:
    return {trip.id for trip in trips if trip.rewritten and _keeps_id(trip) and trip.same_times}
