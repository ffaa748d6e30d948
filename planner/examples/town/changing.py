"""The trains, the school bell, and the changes that passengers want to make."""

from collections.abc import Iterator

from planner.examples.town.places import HUB, STATION
from planner.model import HOUR, MINUTE, Connection, Transfer

TO_CITY, FROM_CITY, BELL = "Train to the city", "Train from the city", "School bell"

_AT_HUB = (("2", "4"), ("3", "6"), ("2", "7"), ("8", "4"), ("10", "11"), ("12", "3"), ("6", "11"))
"""Lines whose passengers change both ways at the Market Square."""
_AT_STATION = {"4": ("inbound", "outbound"), "5": ("loop", "loop"), "11": ("inbound", "outbound")}
"""Lines that meet the trains, with the directions that bring and fetch their passengers."""


def connections() -> Iterator[Connection]:
    for time in range(6 * HOUR + 12 * MINUTE, 22 * HOUR, 30 * MINUTE):
        yield Connection(TO_CITY, STATION, departure=time)
    for time in range(6 * HOUR + 54 * MINUTE, 24 * HOUR, 30 * MINUTE):
        yield Connection(FROM_CITY, STATION, arrival=time)
    yield Connection(BELL, "SCH", departure=8 * HOUR + 40 * MINUTE)
    yield Connection(BELL, "SCH", arrival=15 * HOUR + 20 * MINUTE)


def transfers() -> Iterator[Transfer]:
    for pair in _AT_HUB:
        for coming, going in (pair, pair[::-1]):
            yield _transfer(coming, "inbound", HUB, going, "outbound", (2, 4, 12))
    for line in ("2", "8", "10"):
        yield _transfer(line, "inbound", HUB, "1", "eastbound", (1, 3, 8))
    for line, (towards, away) in _AT_STATION.items():
        yield _transfer(line, towards, STATION, TO_CITY, None, (4, 7, 15), 2)
        yield _transfer(FROM_CITY, None, STATION, line, away, (3, 5, 14), 2)
    yield _transfer("3", "outbound", "SCH", BELL, None, (5, 10, 25), 5)
    yield _transfer(BELL, None, "SCH", "3", "inbound", (5, 10, 25), 5)


def _transfer(
    from_line: str,
    from_direction: str | None,
    stop: str,
    to_line: str,
    to_direction: str | None,
    waits: tuple[int, int, int],
    importance: float = 1.0,
) -> Transfer:
    least, ideal, most = (wait * MINUTE for wait in waits)
    return Transfer(
        from_line, stop, to_line, stop, least, ideal, most, from_direction, to_direction, importance
    )
