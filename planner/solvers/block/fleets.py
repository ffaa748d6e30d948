"""Splits the trips into sets that can never share a vehicle, to be solved one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.measures.links import EARTH_RADIUS_KM, Links
from planner.model import HOUR, Scenario, Trip
from planner.model.schedule import sequences

Ints = NDArray[np.int64]

UNKNOWN = -1


@dataclass(frozen=True)
class Fleet:
    """Trips in order of departure, and the deadheads between their terminals.

    `deadheads[ends[a], starts[b]]` is the run from trip a to trip b. It is UNKNOWN where there
    is no figure, and may be where the run is over Max deadhead and no depot could stand in.
    """

    trips: Sequence[Trip]
    ends: Ints
    starts: Ints
    deadheads: Ints
    by_depot: bool


def fleets(scenario: Scenario, links: Links, trips: Sequence[Trip]) -> Iterator[Fleet]:
    settings = scenario.settings

    def kind(trip: Trip) -> tuple[str | None, ...]:
        line = scenario.lines[trip.line]
        return line.depot, line.vehicle_type, None if settings.interlining else line.id

    for (depot, *_), group in sequences(trips, kind).items():
        by_depot = depot is not None and settings.depot_after is not None
        end_stops, ends = _numbered([trip.last_stop for trip in group])
        start_stops, starts = _numbered([trip.first_stop for trip in group])
        limit = None if by_depot else settings.max_deadhead
        deadheads = _deadheads(scenario, links, end_stops, start_stops, limit)
        if by_depot:
            yield Fleet(group, ends, starts, deadheads, by_depot)
            continue
        regions = _regions(deadheads != UNKNOWN, ends, starts)[ends]
        for region in np.unique(regions):
            members = np.flatnonzero(regions == region)
            rows, own_ends = np.unique(ends[members], return_inverse=True)
            columns, own_starts = np.unique(starts[members], return_inverse=True)
            own = deadheads[np.ix_(rows, columns)]
            yield Fleet([group[i] for i in members], own_ends, own_starts, own, by_depot)


def _numbered(stops: Sequence[str]) -> tuple[dict[str, int], Ints]:
    numbers: dict[str, int] = {}
    found = [numbers.setdefault(stop, len(numbers)) for stop in stops]
    return numbers, np.array(found, dtype=np.int64)


def _deadheads(
    scenario: Scenario,
    links: Links,
    ends: dict[str, int],
    starts: dict[str, int],
    limit: int | None,
) -> Ints:
    """Asks `links` only about the pairs that are listed or near enough to be within the limit."""
    settings = scenario.settings
    reach = np.inf if limit is None else limit / HOUR * settings.deadhead_speed
    reach = max(reach / settings.detour_factor, settings.same_place / 1000) + 1
    here, there = _positions(scenario, ends), _positions(scenario, starts)
    chords = EARTH_RADIUS_KM * np.sqrt(np.maximum(0, 2 - 2 * here @ there.T))
    worth_asking = chords <= reach
    listed = [(row.from_stop, row.to_stop) for row in scenario.deadheads]
    for start, end in (*listed, *(pair[::-1] for pair in listed), *((s, s) for s in ends)):
        if start in ends and end in starts:
            worth_asking[ends[start], starts[end]] = True
    matrix = np.full(worth_asking.shape, UNKNOWN, dtype=np.int64)
    end_stops, start_stops = list(ends), list(starts)
    for row, column in np.argwhere(worth_asking).tolist():
        run = links.deadhead(end_stops[row], start_stops[column])
        if run is not None and (limit is None or run <= limit):
            matrix[row, column] = run
    return matrix


def _positions(scenario: Scenario, names: dict[str, int]) -> NDArray[np.float64]:
    """Points on the unit sphere; not a number where a stop has no coordinates."""
    stops = [scenario.stops[name] for name in names]
    lat, lon = np.radians(np.array([(stop.lat, stop.lon) for stop in stops], dtype=float)).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _regions(linked: NDArray[np.bool_], ends: Ints, starts: Ints) -> Ints:
    """For each end terminal, a number shared by all that trips and deadheads join it to."""
    joined = linked.copy()
    joined[ends, starts] = True
    regions = np.full(len(joined), UNKNOWN, dtype=np.int64)
    for seed in range(len(joined)):
        frontier = np.array([seed]) if regions[seed] == UNKNOWN else np.array([], dtype=int)
        while len(frontier):
            regions[frontier] = seed
            reached = joined[:, joined[frontier].any(axis=0)].any(axis=1)
            frontier = np.flatnonzero(reached & (regions == UNKNOWN))
    return regions
