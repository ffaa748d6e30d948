"""Puts an imported network into a workbook that already has inputs."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from planner.exchange.remarks import Remarks
from planner.model import Flow, Line, Period, Scenario, Transfer
from planner.model.words import counted

Record = TypeVar("Record")


def merge(into: Scenario, network: Scenario, remarks: Remarks) -> Scenario:
    """The network and trips are the feed's. The planner's other rows stay if they still apply."""
    served = {call.stop for pattern in into.patterns.values() for call in pattern.calls}
    lines = {name: _line(line, into.lines.get(name)) for name, line in network.lines.items()}
    depots = {line.depot for line in lines.values()}
    needed = depots | {row.stop for row in into.connections}
    stops = {
        name: replace(stop, relief=into.stops[name].relief) if name in into.stops else stop
        for name, stop in network.stops.items()
    }
    for name, stop in into.stops.items():
        if name not in stops and (name not in served or name in needed):
            stops[name] = stop
        elif name in stops and stops[name].lat is None:
            stops[name] = replace(stops[name], lat=stop.lat, lon=stop.lon)
    locked = {trip.id for trip in into.trips if trip.locked}
    trips = tuple(replace(t, locked=True) if t.id in locked else t for t in network.trips)
    settings = into.settings
    if settings.diagram_line not in (None, *lines):
        remarks.warn("Settings", f"Cleared Diagram line, as line {settings.diagram_line} is gone.")
        settings = replace(settings, diagram_line=None)
    for line in (line for line in into.lines if line not in lines):
        remarks.count("Lines", "Dropped {} not among those imported", line, noun="line")
    merged = replace(network, settings=settings, lines=lines, stops=stops, trips=trips)
    return _Keeper(into, merged, remarks).scenario()


def _line(new: Line, old: Line | None) -> Line:
    """A Vehicle type that is no route_type is the planner's own, and stays."""
    if old is None:
        return new
    own_type = old.vehicle_type and not old.vehicle_type.isdigit()
    vehicle_type = old.vehicle_type if own_type else new.vehicle_type
    return replace(old, name=new.name or old.name, vehicle_type=vehicle_type)


class _Keeper:
    def __init__(self, old: Scenario, new: Scenario, remarks: Remarks) -> None:
        self.old, self.new, self.remarks = old, new, remarks

    def scenario(self) -> Scenario:
        old, new = self.old, self.new
        connections = self._keep("Connections", old.connections, lambda r: r.name not in new.lines)
        periods = self._keep("Periods", old.periods, lambda r: self._has_way(r.line, r.direction))
        self.new = new = replace(
            new, connections=connections, periods=tuple(map(self._with_pattern, periods))
        )
        terminals = {(pattern.line, pattern.last_stop) for pattern in new.patterns.values()}
        places = {
            *new.stops,
            *(row.stop for row in connections),
            *(line.depot for line in new.lines.values()),
        }
        return replace(
            new,
            demand=self._keep("Demand", old.demand, self._can_ride),
            layovers=self._keep("Layovers", old.layovers, lambda r: (r.line, r.stop) in terminals),
            deadheads=self._keep(
                "Deadheads", old.deadheads, lambda r: {r.from_stop, r.to_stop} <= places
            ),
            transfers=self._keep("Transfers", old.transfers, self._can_change),
            running_times=self._keep(
                "Running Times",
                old.running_times,
                lambda r: (
                    self._serves(r.line, r.direction, r.from_stop, slice(-1))
                    and self._serves(r.line, r.direction, r.to_stop, slice(1, None))
                ),
            ),
        )

    def _keep(
        self, sheet: str, rows: Iterable[Record], applies: Callable[[Record], bool]
    ) -> tuple[Record, ...]:
        rows = list(rows)
        kept = tuple(filter(applies, rows))
        if dropped := len(rows) - len(kept):
            message = (
                f"Dropped {counted(dropped, 'row')} that the imported network has no place for."
            )
            self.remarks.warn(sheet, message, "The backup of the workbook still has them.")
        return kept

    def _has_way(self, line: str, direction: str) -> bool:
        return direction in self.new.directions.get(line, {})

    def _with_pattern(self, period: Period) -> Period:
        """A pattern is known by its calls, since its id may now be another's."""
        if period.pattern is None:
            return period
        was = self.old.patterns[period.pattern]
        own = self.new.directions[period.line][period.direction]
        alike = [pattern for pattern in own if pattern.visits == was.visits]
        if alike:
            nearest = min(
                alike, key=lambda p: (p.calls != was.calls, abs(p.running_time - was.running_time))
            )
            return replace(period, pattern=nearest.id)
        message = "Cleared the Pattern cells that named {} now gone"
        self.remarks.count("Periods", message, period.pattern, noun="pattern")
        return replace(period, pattern=None)

    def _can_ride(self, flow: Flow) -> bool:
        period = self.new.period_at(flow.line, flow.direction, flow.start)
        stops = [call.stop for call in self.new.pattern_of(period).calls] if period else []
        return flow.from_stop in stops and flow.to_stop in stops[stops.index(flow.from_stop) + 1 :]

    def _can_change(self, row: Transfer) -> bool:
        outside = {(connection.name, connection.stop) for connection in self.new.connections}
        return all(
            (line, stop) in outside or self._serves(line, direction, stop, part)
            for line, direction, stop, part in (
                (row.from_line, row.from_direction, row.from_stop, slice(1, None)),
                (row.to_line, row.to_direction, row.to_stop, slice(-1)),
            )
        )

    def _serves(self, line: str, direction: str | None, stop: str, part: slice) -> bool:
        return any(
            call.stop == stop
            for way, patterns in self.new.directions.get(line, {}).items()
            if direction in (None, way)
            for pattern in patterns
            for call in pattern.calls[part]
        )
