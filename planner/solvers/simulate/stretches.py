"""Cuts every trip at its timepoints, and draws how far it has drifted from plan at each."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.measures.transfers import Ints
from planner.model import Pattern, Trip

Seconds = NDArray[np.float32]


class Level(NamedTuple):
    """Each row's running time: how far its mean is over the planned one, and its deviation."""

    name: str
    excess: Seconds
    deviation: Seconds


class Places(NamedTuple):
    """Points along trips, each `share` of the way from one row to the next."""

    trip: Ints
    row: Ints
    share: Seconds

    def delays(self, start: Seconds, drift: Seconds) -> Seconds:
        """Seconds late at each point on each day, given each trip's late start."""
        delays = drift[self.row]
        if self.share.any():
            ahead = drift[self.row + (self.share > 0)]
            delays += self.share[:, None] * (ahead - delays)
        delays += start[self.trip]
        return delays


def marks(pattern: Pattern) -> list[int]:
    """The positions of the timepoints and of the two ends."""
    return sorted({0, *pattern.timepoints, len(pattern.calls) - 1})


class Stretches:
    """One row for each mark of each trip, for the stretch that ends there.

    A trip's first row has no stretch. Rows do not depend on departure times, so they serve the
    timetable both before and after.
    """

    def __init__(self, trips: Sequence[Trip]) -> None:
        self._patterns = {trip.pattern.id: trip.pattern for trip in trips}
        numbers = {name: number for number, name in enumerate(self._patterns)}
        self._pattern = np.array([numbers[trip.pattern.id] for trip in trips])
        times = {name: _running_times(pattern) for name, pattern in self._patterns.items()}
        counts = np.array([len(times[trip.pattern.id]) for trip in trips])
        self.planned: Seconds = np.concatenate([times[trip.pattern.id] for trip in trips])
        self.last: Ints = np.cumsum(counts) - 1
        self.first: Ints = self.last - counts + 1
        self._floor = (np.minimum(self.planned, 1) - self.planned)[:, None]
        self._steps = [self.first[counts > step] + step for step in range(2, counts.max())]

    def level(self, percent: int) -> Level:
        deviation = self.planned * np.float32(percent / 100)
        return Level(f"{percent}%", np.zeros_like(deviation), deviation)

    def draws(self, seed: int, days: range) -> Seconds:
        """Standard normal numbers by row and day. A day's depend only on the seed and the day."""
        draws = np.empty((len(days), len(self.planned)), dtype=np.float32)
        for day, numbers in zip(days, draws, strict=True):
            np.random.default_rng([abs(seed), day]).standard_normal(dtype=np.float32, out=numbers)
        return np.ascontiguousarray(draws.T)

    def drift(self, level: Level, draws: Seconds) -> Seconds:
        """Seconds lost since the trip's start, by row and day. No stretch takes under a second."""
        drift = draws * level.deviation[:, None]
        drift += level.excess[:, None]
        np.maximum(drift, self._floor, out=drift)
        for rows in self._steps:
            drift[rows] += drift[rows - 1]
        return drift

    def places(self, trips: Ints, offsets: Ints) -> Places:
        """The points that these trips are planned to pass so many seconds after they leave."""
        along = np.zeros(len(trips))
        patterns = list(self._patterns.values())
        order = np.argsort(self._pattern[trips], kind="stable")
        numbers, starts = np.unique(self._pattern[trips][order], return_index=True)
        for number, chosen in zip(numbers, np.split(order, starts[1:]), strict=False):
            pattern = patterns[number]
            calls = [pattern.calls[index] for index in marks(pattern)]
            times = [time for call in calls for time in (call.arrive, call.depart)]
            along[chosen] = np.interp(offsets[chosen], times, np.arange(len(times)) // 2)
        share, passed = np.modf(along)
        return Places(trips, self.first[trips] + passed.astype(np.int64), share.astype(np.float32))


def _running_times(pattern: Pattern) -> Seconds:
    calls = [pattern.calls[index] for index in marks(pattern)]
    times = [end.arrive - start.depart for start, end in pairwise(calls)]
    return np.array([0, *times], dtype=np.float32)
