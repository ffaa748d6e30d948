"""Transfer opportunities and their score."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planner.model import Scenario, Transfer

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

FIXED = -1
"""Stands for a Connection where a trip's position in `scenario.trips` is expected."""


class Events(NamedTuple):
    """Arrivals or departures at one stop, in order of time, with each one's trip."""

    time: Ints
    trip: Ints


class Pairs(NamedTuple):
    """Arrivals paired with departures. `from_trip` and `to_trip` are positions, or FIXED."""

    from_trip: Ints
    to_trip: Ints
    arrival: Ints
    wait: Ints


@dataclass(frozen=True)
class TransferScore:
    """One Transfers row: its opportunities, and their score with Importance counted."""

    transfer: Transfer
    pairs: Pairs
    score: float

    @property
    def opportunities(self) -> int:
        return len(self.pairs.wait)


def quality(wait: ArrayLike, least: float, ideal: float, most: float) -> Floats:
    """From a half at the least wait up to 1 at the ideal, and down to 0 at the most."""
    waits = np.asarray(wait, dtype=np.float64)
    rising = 0.5 + 0.5 * (waits - least) / (ideal - least) if ideal > least else 1.0
    falling = (most - waits) / (most - ideal) if most > ideal else 0.0
    inside = (waits >= least) & (waits <= most)
    return np.where(inside, np.where(waits <= ideal, rising, falling), 0.0)


class Meetings:
    """Finds the arrivals and departures that each Transfers row speaks of."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._departures = np.array([trip.departure for trip in scenario.trips], dtype=np.int64)
        self._trips: dict[str, list[int]] = defaultdict(list)
        for index, trip in enumerate(scenario.trips):
            self._trips[trip.pattern.id].append(index)
        self._events: dict[tuple[str, str | None, str, bool], Events] = {}

    def pairs(self, transfer: Transfer, reach: int = 0) -> Pairs:
        """Pairs on different trips whose wait is within `reach` seconds of the row's limits."""
        coming = self.events(transfer.from_line, transfer.from_direction, transfer.from_stop, True)
        going = self.events(transfer.to_line, transfer.to_direction, transfer.to_stop, False)
        first = np.searchsorted(going.time, coming.time + transfer.min_wait - reach, "left")
        last = np.searchsorted(going.time, coming.time + transfer.max_wait + reach, "right")
        counts = last - first
        a = np.repeat(np.arange(len(counts)), counts)
        b = np.arange(len(a)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        apart = (coming.trip[a] != going.trip[b]) | (coming.trip[a] == FIXED)
        a, b = a[apart], b[apart]
        return Pairs(coming.trip[a], going.trip[b], coming.time[a], going.time[b] - coming.time[a])

    def events(self, line: str, direction: str | None, stop: str, arriving: bool) -> Events:
        key = (line, direction, stop, arriving)
        if key not in self._events:
            self._events[key] = self._find(*key)
        return self._events[key]

    def _find(self, line: str, direction: str | None, stop: str, arriving: bool) -> Events:
        fixed = [
            time
            for row in self._scenario.connections
            if (row.name, row.stop) == (line, stop)
            and (time := row.arrival if arriving else row.departure) is not None
        ]
        times, trips = [np.array(fixed, dtype=np.int64)], [np.full(len(fixed), FIXED, np.int64)]
        for way, patterns in self._scenario.directions.get(line, {}).items():
            for pattern in patterns if direction in (None, way) else ():
                for call in pattern.calls[1:] if arriving else pattern.calls[:-1]:
                    if call.stop == stop:
                        running = np.array(self._trips[pattern.id], dtype=np.int64)
                        offset = call.arrive if arriving else call.depart
                        times.append(self._departures[running] + offset)
                        trips.append(running)
        time_, trip = np.concatenate(times), np.concatenate(trips)
        order = np.argsort(time_, kind="stable")
        return Events(time_[order], trip[order])


def transfer_scores(scenario: Scenario) -> tuple[TransferScore, ...]:
    meetings = Meetings(scenario)
    scores = []
    for row in scenario.transfers:
        pairs = meetings.pairs(row)
        total = quality(pairs.wait, row.min_wait, row.ideal_wait, row.max_wait).sum()
        scores.append(TransferScore(row, pairs, row.importance * float(total)))
    return tuple(scores)


def total_score(scores: Sequence[TransferScore]) -> float:
    return sum(row.score for row in scores)
