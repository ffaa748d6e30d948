"""Blocking as a flow: each arrival sends one vehicle, and each departure needs one.

For n trips, nodes 0..n-1 are their arrivals, n..2n-1 their departures, 2n..3n-1 places where
vehicles wait, and 3n is the garage, where blocks begin and end.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.measures.links import Links
from planner.model import Settings
from planner.solvers.block.fleets import UNKNOWN, Fleet, Ints


@dataclass(frozen=True)
class Network:
    """Arc i of the first 3n joins node i to the garage, which makes a first feasible flow.

    `costs` are the aims in order: vehicles with deadhead, then the blocks' total length.
    `queue` holds the trips in the order in which their vehicles are ready again.
    """

    trips: int
    tail: Ints
    head: Ints
    costs: tuple[Ints, ...]
    queue: Ints


class _Times:
    """The fleet's trips as arrays."""

    def __init__(self, fleet: Fleet, links: Links) -> None:
        trips = fleet.trips
        self.count = len(trips)
        self.index = np.arange(self.count)
        self.departure = np.array([trip.departure for trip in trips], dtype=np.int64)
        self.arrival = np.array([trip.arrival for trip in trips], dtype=np.int64)
        self.ready = self.arrival + np.array([links.layover(trip) for trip in trips])
        self.pull_out = np.array([_figure(links.pull_out(trip)) for trip in trips])
        self.pull_in = np.array([_figure(links.pull_in(trip)) for trip in trips])


class _Arcs:
    def __init__(self) -> None:
        self.parts: list[tuple[Ints, ...]] = []

    def add(self, tail: ArrayLike, head: ArrayLike, deadhead: ArrayLike = 0) -> None:
        self.parts.append(tuple(np.broadcast_arrays(tail, head, deadhead)))

    def column(self, index: int) -> Ints:
        return np.concatenate([part[index] for part in self.parts], dtype=np.int64)


def build_network(fleet: Fleet, links: Links, settings: Settings) -> Network:
    times, arcs = _Times(fleet, links), _Arcs()
    n, garage = times.count, 3 * times.count
    pull_in, pull_out = np.maximum(times.pull_in, 0), np.maximum(times.pull_out, 0)
    arcs.add(times.index, garage, pull_in)
    arcs.add(garage, n + times.index, pull_out)
    arcs.add(2 * n + times.index, garage)
    if fleet.by_depot:
        _add_pairs_and_depot(fleet, times, settings, arcs)
    else:
        _add_timelines(fleet, times, arcs)
    first = arcs.column(2)
    vehicle = 3 * n * int(first.max()) + 1
    first[n : 2 * n] += vehicle
    first[2 * n : 3 * n] = vehicle  # Only there to complete the first tree: dearer than any use.
    second = np.zeros_like(first)
    second[:n] = times.arrival + pull_in
    second[n : 2 * n] = pull_out - times.departure
    queue = np.argsort(times.ready, kind="stable")
    return Network(n, arcs.column(0), arcs.column(1), (first, second), queue)


def _add_timelines(fleet: Fleet, times: _Times, arcs: _Arcs) -> None:
    """Chain the arrivals and the departures at each terminal, and join the chains.

    Of the arrivals at one terminal whose first departure in reach at another is the same, only
    the last needs an arc: the others wait for it. Times are scaled so that a trip that takes no
    time is ready just after its own departure, which rules out cycles.
    """
    n = times.count
    scale = n + 1
    leaves = times.departure * scale + times.index
    ready = np.maximum(times.ready * scale, leaves + 1)
    order = np.lexsort((ready, fleet.ends))
    ends, ready, clock = fleet.ends[order], ready[order], times.ready[order] * scale
    waiting = 2 * n + times.index
    same_end = np.append(ends[1:] == ends[:-1], False)
    arcs.add(order, waiting)
    for start in range(fleet.deadheads.shape[1]):
        leaving = np.flatnonzero(fleet.starts == start)
        arcs.add(n + leaving[:-1], n + leaving[1:])
        run = fleet.deadheads[ends, start]
        reached = np.searchsorted(leaves[leaving], np.maximum(ready, clock + run * scale))
        dominated = same_end & (reached == np.roll(reached, -1))
        kept = (run != UNKNOWN) & (reached < len(leaving)) & ~dominated
        arcs.add(waiting[kept], n + leaving[reached[kept]], run[kept])
    arcs.add(waiting[same_end], waiting[same_end] + 1)


def _add_pairs_and_depot(fleet: Fleet, times: _Times, settings: Settings, arcs: _Arcs) -> None:
    """With a depot, a link's deadhead depends on how long the vehicle would stand.

    So each pair gets its own arc, costed as `Links.link` does, up to the time from which the
    vehicle goes by the depot whatever its next trip. Later ones share one chain at the depot.
    """
    n, after = times.count, settings.depot_after or 0
    limit = np.inf if settings.max_deadhead is None else settings.max_deadhead
    served = times.pull_out != UNKNOWN
    unserved = np.flatnonzero(~served)
    longest, furthest = np.maximum(fleet.deadheads.max(axis=1), 0), max(times.pull_out.max(), 0)
    for a in range(n):
        pull_in, direct_most = times.pull_in[a], longest[fleet.ends[a]]
        last = n
        if pull_in != UNKNOWN:
            settled = max(
                times.arrival[a] + direct_most + after,
                times.ready[a] + max(direct_most, pull_in + furthest),
            )
            last = int(np.searchsorted(times.departure, settled, "right"))
            if last < n:
                arcs.add([a], 2 * n + last, pull_in)
        first = max(a + 1, int(np.searchsorted(times.departure, times.ready[a])))
        b = np.concatenate([np.arange(first, last), unserved[unserved >= last]])
        run = fleet.deadheads[fleet.ends[a], fleet.starts[b]]
        direct, around = np.maximum(run, 0), pull_in + times.pull_out[b]
        spare = times.departure[b] - times.ready[a]
        by_depot = (times.departure[b] - times.arrival[a] - direct > after) & served[b]
        by_depot &= (pull_in != UNKNOWN) & (spare >= np.maximum(around, direct))
        kept = by_depot | ((run != UNKNOWN) & (run <= limit) & (spare >= run))
        arcs.add(a, n + b[kept], np.where(by_depot, around, run)[kept])
    arcs.add(2 * n + times.index[served], n + times.index[served], times.pull_out[served])
    arcs.add(2 * n + times.index[:-1], 2 * n + times.index[1:])


def successors(network: Network, flow: dict[int, int]) -> dict[int, int]:
    """Follow each vehicle to its next trip, first in first out. `flow` is by arc."""
    n, garage = network.trips, 3 * network.trips
    onward: dict[int, list[int]] = defaultdict(list)
    for arc in sorted(flow, reverse=True):
        onward[int(network.tail[arc])] += [int(network.head[arc])] * flow[arc]
    unserved = set(range(n, 2 * n))

    def follow(node: int) -> int:
        while node != garage and node not in unserved:
            node = onward[node].pop()
        unserved.discard(node)
        return node

    for node in onward.pop(garage):
        follow(node)
    reached = {trip: follow(trip) for trip in network.queue.tolist()}
    return {trip: node - n for trip, node in reached.items() if node != garage}


def _figure(seconds: int | None) -> int:
    return UNKNOWN if seconds is None else seconds
