"""A made-up rural network of three towns, with trains and a school to meet."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from planner.examples.rostering import disordered, with_blocks, with_duties
from planner.model import (
    HOUR,
    MINUTE,
    Call,
    Connection,
    Line,
    Pattern,
    Scenario,
    Settings,
    Transfer,
    Trip,
)

ABOUT = (
    "Retiming: trips move by a few minutes so that buses meet each other, the trains and the "
    "school's bells, while every bus and every driver keeps the same trips. See the Transfer "
    "Waits, Transfer Changes and Moves sheets.",
    "The problem is from Valérie Guihaire and Jin-Kao Hao, “Improving Timetable Quality in "
    "Scheduled Transit Networks” (2010). Their network is not published, so this one is made up, "
    "and the results are not the paper's.",
    "Try a smaller Max shift on the Settings sheet, or another Shift on the Lines sheet.",
)

STATION, MARKET, SQUARE, SCHOOL = "Ashford Station", "Brook Market", "Colby Square", "Brook School"


class _Route(NamedTuple):
    """Stops with their minutes from the first; the first departures each way, and the headway."""

    stops: dict[str, int]
    out: int
    back: int
    headway: int


_ROUTES = {
    "1": _Route(
        {STATION: 0, "Mill End": 14, SCHOOL: 31, MARKET: 37}, out=372, back=365, headway=60
    ),
    "2": _Route({STATION: 0, "Heath": 18, SQUARE: 42}, out=391, back=388, headway=60),
    "3": _Route({MARKET: 0, SCHOOL: 6, "Ford": 19, SQUARE: 33}, out=404, back=452, headway=95),
    "4": _Route({STATION: 0, "Hospital": 9, "Lakeside": 21}, out=385, back=414, headway=60),
    "5": _Route({MARKET: 0, "Upper Farm": 16, "High Cross": 34}, out=428, back=471, headway=90),
    "6": _Route({SQUARE: 0, "Orchard": 12, "Weir": 27}, out=446, back=484, headway=120),
}
_CLOCK_FACE = "4"
_LAST_DEPARTURE = 19 * HOUR + 30 * MINUTE


def scenario() -> Scenario:
    patterns = [pattern for line in _ROUTES for pattern in _patterns(line)]
    made = Scenario(
        settings=Settings(steps=("retime",)),
        lines={line: _line(line) for line in _ROUTES},
        patterns={pattern.id: pattern for pattern in patterns},
        trips=tuple(trip for seed, way in enumerate(patterns) for trip in _trips(way, seed)),
        transfers=(*_between_buses(), *_with_connections()),
        connections=tuple(_connections()),
    )
    return with_duties(with_blocks(made, 60 * MINUTE), (STATION, MARKET, SQUARE))


def _line(line: str) -> Line:
    first, *_, last = _ROUTES[line].stops
    return Line(line, f"{first} – {last}", shift="together" if line == _CLOCK_FACE else "free")


def _patterns(line: str) -> Iterator[Pattern]:
    stops = _ROUTES[line].stops
    back = {stop: max(stops.values()) - time for stop, time in reversed(stops.items())}
    for direction, times in (("out", stops), ("back", back)):
        calls = (Call(stop, time * MINUTE, time * MINUTE, True) for stop, time in times.items())
        yield Pattern(f"{line} {direction}", line, direction, tuple(calls))


def _trips(pattern: Pattern, seed: int) -> list[Trip]:
    route = _ROUTES[pattern.line]
    first = route.out if pattern.direction == "out" else route.back
    times = range(first * MINUTE, _LAST_DEPARTURE, route.headway * MINUTE)
    trips = [
        Trip(f"{pattern.line}-{pattern.direction}-{number:02d}", pattern, time)
        for number, time in enumerate(times, start=1)
    ]
    return trips if pattern.line == _CLOCK_FACE else disordered(trips, (-1, 0, 0, 1, 2), seed)


def _serving(stop: str) -> list[str]:
    return [line for line, route in _ROUTES.items() if stop in route.stops]


def _between_buses() -> Iterator[Transfer]:
    for stop in (STATION, MARKET, SQUARE):
        for coming, going in permutations(_serving(stop), 2):
            yield Transfer(coming, stop, going, stop, 2 * MINUTE, 5 * MINUTE, 15 * MINUTE)


def _with_connections() -> Iterator[Transfer]:
    waits = 4 * MINUTE, 8 * MINUTE, 20 * MINUTE
    for name, stop, importance in (("Train", STATION, 2.0), ("School", SCHOOL, 4.0)):
        for line in _serving(stop):
            yield Transfer(line, stop, name, stop, *waits, importance=importance)
            yield Transfer(name, stop, line, stop, *waits, importance=importance)


def _connections() -> Iterator[Connection]:
    """Pupils must be there for the first bell, as for a departure, and the last lets them out."""
    for time in range(6 * HOUR + 58 * MINUTE, 20 * HOUR, HOUR):
        yield Connection("Train", STATION, time, time + 2 * MINUTE)
    yield Connection("School", SCHOOL, departure=8 * HOUR + 5 * MINUTE)
    yield Connection("School", SCHOOL, arrival=16 * HOUR + 15 * MINUTE)
