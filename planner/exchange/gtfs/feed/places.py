"""Which stops lie near each other."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from planner.exchange.gtfs.feed.timing import metres
from planner.measures.links import EARTH_RADIUS_KM
from planner.model import Stop


def flat_map(stops: Sequence[Stop]) -> NDArray[np.float64]:
    """Metres north and east, true enough within a town. NaN without coordinates."""
    points = np.radians(np.array([(stop.lat, stop.lon) for stop in stops], dtype=float))
    latitude = next((stop.lat for stop in stops if stop.lat is not None), 0.0)
    return points * (1, math.cos(math.radians(latitude))) * EARTH_RADIUS_KM * 1000


def walks(
    stops: Mapping[str, Stop], stations: Mapping[str, str], reach: float
) -> dict[str, dict[str, float]]:
    """From each stop, the metres to itself, the others of its station and those within reach."""
    near: dict[str, dict[str, float]] = {stop: {stop: 0.0} for stop in stops}
    squares: dict[tuple[int, int], list[Stop]] = defaultdict(list)
    for stop, point in zip(stops.values(), flat_map(list(stops.values())), strict=True):
        if np.isfinite(point).all():
            north, east = point // (1.5 * reach)
            squares[int(north), int(east)].append(stop)
    for (north, east), inside in squares.items():
        for square in product((north - 1, north, north + 1), (east - 1, east, east + 1)):
            for a, b in product(inside, squares.get(square, ())):
                if (distance := metres(a, b)) <= reach:
                    near[a.id][b.id] = distance
    platforms = defaultdict(list)
    for stop in stops.values():
        if stop.id in stations:
            platforms[stations[stop.id]].append(stop)
    for group in platforms.values():
        for a, b in product(group, group):
            near[a.id][b.id] = walk(a, b)
    return near


def walk(a: Stop, b: Stop) -> float:
    """Metres between stops known to be close; 0 without coordinates."""
    distance = metres(a, b)
    return distance if math.isfinite(distance) else 0.0
