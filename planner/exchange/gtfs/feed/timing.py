"""Gives every stop of a trip a time, and makes the times run forwards."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from planner.exchange.gtfs.feed.values import BLANK
from planner.measures.links import kilometres
from planner.model import Stop
from planner.model.clock import DAY


def forwards(times: Sequence[int]) -> tuple[list[int], bool, bool]:
    """The times in order, whether they wrapped at midnight, and whether any had to be raised."""
    result, latest, days, raised = [], 0, 0, False
    for time in times:
        if time != BLANK:
            while latest - (time + days * DAY) > DAY / 2:
                days += 1
            if days and time + days * DAY - latest > DAY / 2:
                days -= 1
            raised |= time + days * DAY < latest
            time = latest = max(latest, time + days * DAY)
        result.append(time)
    return result, days > 0, raised


def distances(
    names: Sequence[str], travelled: Sequence[float], stops: Mapping[str, Stop]
) -> Sequence[float]:
    """How far along each stop is: by the feed's own figures, the map, or else the count."""
    if all(a <= b for a, b in pairwise(travelled)) and travelled[0] < travelled[-1]:
        return travelled
    steps = [metres(stops.get(a), stops.get(b)) for a, b in pairwise(names)]
    return [0.0, *accumulate(steps)] if all(map(math.isfinite, steps)) else range(len(names))


def interpolate(arrive: list[int], depart: list[int], along: Sequence[float]) -> None:
    """Fill the blanks in place. The two ends have times."""
    timed = [index for index, time in enumerate(arrive) if time != BLANK]
    for start, end in pairwise(timed):
        length, duration = along[end] - along[start], arrive[end] - depart[start]
        for index in range(start + 1, end):
            even = (index - start) / (end - start)
            share = (along[index] - along[start]) / length if length else even
            arrive[index] = depart[index] = depart[start] + round(share * duration)


def metres(a: Stop | None, b: Stop | None) -> float:
    """Infinite where either has no coordinates."""
    if not (a and b) or a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return math.inf
    return 1000 * kilometres(a.lat, a.lon, b.lat, b.lon)
