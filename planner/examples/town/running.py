"""The nine lines that run today, and their timetables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from planner.examples.rostering import disordered, timetable
from planner.examples.town.places import DEPOT, pattern
from planner.model import HOUR, MINUTE, Line, Pattern, Period, Trip

TRUNK = "1"
LINES = (
    Line(TRUNK, "Hospital – University", "double-deck", DEPOT, capacity=80),
    Line("2", "Beacon Hill and Windmill Green", "single-deck", DEPOT),
    Line("3", "Eastcote", "single-deck", DEPOT, shift="together"),
    Line("4", "Southbank", "single-deck", DEPOT),
    Line("5", "Town Loop", "minibus", DEPOT),
    Line("6", "Westwood and Foxley", "single-deck", DEPOT),
    Line("7", "Retail Park", "single-deck", DEPOT),
    Line("8", "Kingsmere villages", "single-deck", DEPOT),
    Line("9", "Airport Express", "coach", DEPOT, shift="fixed"),
)


class _Service(NamedTuple):
    """Round trips from the hub. `bands` are (until, headway), and `routes` take turns.

    Clock times are written as timetables print them: 615 is 6:15, and 2410 ten past midnight.
    """

    line: str
    routes: tuple[str, ...]
    speed: int
    first: int
    bands: tuple[tuple[int, int], ...]
    stand: int = 7


_SERVICES = (
    _Service(
        "2",
        ("MKT LIB NOR* ORC BEA", "MKT LIB NOR* WIN"),
        22,
        604,
        ((1900, 20), (2404, 60)),
    ),
    _Service("3", ("MKT BRI ABB* SCH* EAS",), 23, 615, ((2115, 30),)),
    _Service("4", ("MKT STN TAN MEA* SOU",), 23, 622, ((1850, 30), (2252, 60))),
    _Service("5", ("MKT CAS LIB POO* BRI STN COL* MKT",), 17, 712, ((1842, 30),)),
    _Service("6", ("MKT COL MIL* WES* FOX", "MKT COL MIL* WES"), 24, 628, ((1958, 30),)),
    _Service("7", ("MKT COL CAT* RET",), 21, 748, ((1948, 30),)),
    _Service("8", ("MKT LIB POO THO* ASH* KIN",), 32, 635, ((1835, 90),), stand=10),
    _Service("9", ("MKT STN PAR* AIR",), 50, 500, ((2100, 60),), stand=8),
)

_TRUNK_ROUTE = ("HOS", "ELM*", "CAS", "MKT", "STN", "FOU", "STA*", "UNI")
_TRUNK_FIRST = {"eastbound": 530, "westbound": 540}
_TRUNK_PUSHES = (-3, -2, -2, 0, 0, 2, 2, 3)
_TRUNK_SEED = 10  # With some seeds a bus overtakes another, which no move may undo.
_PEAK_HEADWAY = 8
# Each period's start, end, headway and Peak load.
_TRUNK_DAY = (
    (530, 700, 15, 300),
    (700, 900, 8, 560),
    (900, 1600, 10, 450),
    (1600, 1800, 8, 560),
    (1800, 2100, 12, 380),
    (2100, 2430, 15, 300),
)


def clock(printed: int) -> int:
    return printed // 100 * HOUR + printed % 100 * MINUTE


def trips() -> list[Trip]:
    """In order of line, direction and time, each named after its line and its place in the day."""
    found = [*_trunk(), *(trip for service in _SERVICES for trip in _round_trips(service))]
    named = []
    for line in LINES:
        own = sorted((t for t in found if t.line == line.id), key=lambda trip: trip.departure)
        named += [replace(trip, id=f"{line.id}-{n:03d}") for n, trip in enumerate(own, start=1)]
    return named


def trunk_periods() -> Iterator[Period]:
    for direction in _TRUNK_FIRST:
        for start, end, headway, load in _TRUNK_DAY:
            yield Period(
                TRUNK,
                direction,
                clock(start),
                clock(end),
                peak_load=Fraction(load),
                min_headway=2 * MINUTE,
                max_headway=(headway + 8) * MINUTE,
            )


def _departures(first: int, bands: Sequence[tuple[int, int]]) -> Iterator[int]:
    return timetable(clock(first), [(clock(until), gap * MINUTE) for until, gap in bands])


def _trunk() -> Iterator[Trip]:
    """Slower in the peaks, and with headways that have drifted out of step."""
    bands = [(end, headway) for _, end, headway, _ in _TRUNK_DAY]
    peaks = [range(clock(a), clock(b)) for a, b, gap, _ in _TRUNK_DAY if gap == _PEAK_HEADWAY]
    for seed, (direction, first) in enumerate(_TRUNK_FIRST.items(), start=_TRUNK_SEED):
        route = _TRUNK_ROUTE[:: 1 if direction == "eastbound" else -1]
        usual = pattern(f"{TRUNK} {direction}", TRUNK, direction, route, 23)
        slow = pattern(f"{TRUNK} {direction} peak", TRUNK, direction, route, 21)
        tidy = [
            Trip("", slow if any(time in peak for peak in peaks) else usual, time)
            for time in _departures(first, bands)
        ]
        yield from disordered(tidy, _TRUNK_PUSHES, seed)


def _round_trips(service: _Service) -> Iterator[Trip]:
    legs = [_legs(service, route.split()) for route in service.routes]
    for number, time in enumerate(_departures(service.first, service.bands)):
        for leg in legs[number % len(legs)]:
            yield Trip("", leg, time)
            time += leg.running_time + service.stand * MINUTE


def _legs(service: _Service, route: Sequence[str]) -> list[Pattern]:
    line, speed = service.line, service.speed
    if route[0] == route[-1]:
        return [pattern(f"{line} loop", line, "loop", route, speed)]
    return [
        pattern(f"{line} to {route[-1]}", line, "outbound", route, speed),
        pattern(f"{line} from {route[-1]}", line, "inbound", route[::-1], speed),
    ]
