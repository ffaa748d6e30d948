"""Checks of the Periods and Demand sheets."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from planner.model import Origin, Pattern, clock_text
from planner.model.clock import DAY
from planner.model.words import listed
from planner.workbook.cells import shown
from planner.workbook.reader.findings import Findings
from planner.workbook.reader.names import Ids
from planner.workbook.reader.network import Network
from planner.workbook.reader.rows import BAD, Rows

Way = tuple[str, str]
Starts = Mapping[Way, Mapping[int, Pattern | None]]
"""For each (line, direction), its periods' starts, each with its pattern unless in doubt."""


def check_periods(periods: Rows, demand: Rows, network: Network) -> None:
    starts: dict[Way, dict[int, Pattern | None]] = defaultdict(dict)
    complete = periods.readable
    for origin, line, direction, start, name in periods.each(
        "line", "direction", "start", "pattern"
    ):
        if network.has_way(origin, line, direction):
            starts[line, direction][start] = _pattern(origin, (line, direction), name, network)
        else:
            complete = False
    check_spans(periods, network.findings)
    _overlaps(periods, network.findings)
    _demand(demand, starts, complete, network)


def _pattern(origin: Origin, way: Way, name: str | None, network: Network) -> Pattern | None:
    own = network.patterns_of(*way)
    if name is None:
        return own[0] if network.lines.complete and len(own[0].calls) > 1 else None
    if not network.has_pattern(origin, name):
        return None
    pattern = network.patterns[name]
    if (pattern.line, pattern.direction) == way:
        return pattern
    if BAD not in (pattern.line, pattern.direction):
        network.findings.error(
            origin,
            "Pattern",
            f"Pattern {shown(name)} belongs to line {shown(pattern.line)}, direction "
            f"{shown(pattern.direction)}.",
            f"Choose from this direction's own: {listed(shown(p.id) for p in own)}.",
        )
    return None


def check_spans(rows: Rows, findings: Findings) -> None:
    """Each row's End is after its Start."""
    for origin, start, end in rows.each("start", "end"):
        if BAD not in (start, end) and end <= start:
            remedy = f"Make it later than {clock_text(start)}."
            if end < min(start, DAY / 4) or not end:
                remedy += f" If it is after midnight, type {clock_text(end + DAY)}."
            message = f"End {clock_text(end)} is not after Start {clock_text(start)}."
            findings.error(origin, "End", message, remedy)


def _overlaps(periods: Rows, findings: Findings) -> None:
    spans: dict[Way, dict[int, tuple[int, Origin]]] = defaultdict(dict)
    for origin, line, direction, start, end in periods.each("line", "direction", "start", "end"):
        if BAD not in (line, direction, start, end) and start < end:
            spans[line, direction].setdefault(start, (end, origin))  # A second is a duplicate.
    for by_start in spans.values():
        for earlier, start in pairwise(sorted(by_start)):
            (reach, other), (end, origin) = by_start[earlier], by_start[start]
            if start < reach:
                shorten = f"the End in {other.cell('End')} {clock_text(start)}"
                findings.error(
                    origin,
                    "Start",
                    f"The period {clock_text(start)}–{clock_text(end)} overlaps "
                    f"{clock_text(earlier)}–{clock_text(reach)} in row {other.row}.",
                    f"Make this Start {clock_text(reach)}, or {shorten}."
                    if reach < end
                    else f"Make {shorten}.",
                )


def _demand(rows: Rows, starts: Starts, complete: bool, network: Network) -> None:
    rides: dict[str, _Rides] = {}
    for origin, line, direction, start, board, alight in rows.each(
        "line", "direction", "start", "from_stop", "to_stop"
    ):
        if not network.has_way(origin, line, direction) or start is BAD:
            continue
        periods = starts.get((line, direction), {})
        if start not in periods:
            if complete and BAD not in periods:
                _no_period(origin, (line, direction), start, list(periods), network.findings)
        elif pattern := periods[start]:
            if pattern.id not in rides:
                rides[pattern.id] = _Rides(pattern, network)
            rides[pattern.id].check(origin, board, alight)


def _no_period(origin: Origin, way: Way, start: int, starts: list[int], findings: Findings) -> None:
    nearest = min(starts, key=lambda other: abs(other - start), default=None)
    findings.error(
        origin,
        "Start",
        f"No period of line {shown(way[0])}, direction {shown(way[1])}, starts at "
        f"{clock_text(start)}.",
        "Add the period on the Periods sheet."
        if nearest is None
        else f"The nearest starts at {clock_text(nearest)}. Use that, or add a period.",
    )


class _Rides:
    """The rides that a pattern offers. On a loop, any visit to a stop will do."""

    def __init__(self, pattern: Pattern, network: Network) -> None:
        self.pattern = pattern
        self.network = network
        self.last = {call.stop: place for place, call in enumerate(pattern.calls)}
        self.first = {call.stop: place for place, call in reversed(list(enumerate(pattern.calls)))}
        self.stops = Ids(self.last)

    def check(self, origin: Origin, board: str, alight: str) -> None:
        if BAD in self.last:
            return
        served = [self._serves(origin, "From stop", board), self._serves(origin, "To stop", alight)]
        if not all(served) or self.first[board] < self.last[alight]:
            return
        if board == alight:
            message = f"From stop and To stop are both {shown(board)}."
            onward = [call.stop for call in self.pattern.calls[self.first[board] + 1 :]]
            remedy = f"The next stop is {shown(onward[0])}. " if onward else ""
            remedy += "Change one of them, or delete the row."
        else:
            message = (
                f"This ride is against the direction: pattern {shown(self.pattern.id)} serves "
                f"{shown(alight)} before {shown(board)}."
            )
            ways = self.network.directions[self.pattern.line]
            others = [way for way in ways if way not in (self.pattern.direction, BAD)]
            remedy = f"Swap the stops, to go from {shown(alight)} to {shown(board)}"
            remedy += f", or make Direction {shown(others[0])}." if others else "."
        self.network.findings.error(origin, "To stop", message, remedy)

    def _serves(self, origin: Origin, column: str, stop: str) -> bool:
        if stop is not BAD and stop not in self.stops and stop not in self.network.stray_stops:
            self.network.findings.error(
                origin,
                column,
                f"Pattern {shown(self.pattern.id)}, which this period runs, does not serve stop "
                f"{shown(stop)}.",
                f"{self.stops.guess(stop)}It serves {listed(map(shown, self.stops.ids), 12)}.",
            )
        return stop in self.stops
