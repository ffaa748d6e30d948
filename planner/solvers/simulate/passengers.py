"""What passengers meet on the simulated days: uneven headways and missed transfers."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from planner.measures.regularity import frequent_lines, timepoints
from planner.measures.transfers import FIXED, Floats, Ints, transfer_scores
from planner.model import MINUTE, Scenario
from planner.solvers.simulate.stretches import Seconds, Stretches

ROUNDING = 0.5
"""Simulated times are judged to the nearest second."""


class Headways:
    """The network's excess waiting. Timepoints with as many departures are worked together."""

    def __init__(
        self, scenario: Scenario, stretches: Stretches, position: Mapping[str, int]
    ) -> None:
        frequent = frequent_lines(scenario)
        points = timepoints(scenario.with_trips(t for t in scenario.trips if t.line in frequent))
        points.sort(key=lambda point: len(point.leaving))
        leaving = [entry for point in points for entry in point.leaving]
        self.count, self.rows = len(points), len(leaving)
        self._places = stretches.places(
            np.array([position[trip.id] for trip, _ in leaving], dtype=np.int64),
            np.array([offset for _, offset in leaving], dtype=np.int64),
        )
        self._due = np.array([t.departure + offset for t, offset in leaving], dtype=np.float32)
        per_line = Counter(point.line for point in points)
        self._shares: dict[int, list[float]] = defaultdict(list)
        for point in points:
            self._shares[len(point.leaving)].append(1 / (per_line[point.line] * len(per_line)))

    def excess(self, start: Seconds, drift: Seconds) -> Floats:
        """Buses may overtake, so each day's gaps are between the times in their own order."""
        times = np.add(self._places.delays(start, drift).T, self._due, order="C")
        days, done = len(times), 0
        excess = np.zeros(days)
        for departures, shares in self._shares.items():
            rows = departures * len(shares)
            group = np.sort(times[:, done : done + rows].reshape(days, -1, departures))
            total = group[..., -1] - group[..., 0]
            uneven = np.diff(group)
            uneven -= (total / (departures - 1))[..., None]
            squares = np.einsum("dpg,dpg->dp", uneven, uneven)
            excess += (squares / np.maximum(total, ROUNDING) * np.array(shares)).sum(axis=1)
            done += rows
        return excess / (2 * MINUTE)


class Transfers:
    """The timetable's opportunities. One is made when its wait is still at least Min wait."""

    def __init__(self, scenario: Scenario, stretches: Stretches) -> None:
        found = [
            np.stack([*row.pairs, row.pairs.wait - row.transfer.min_wait])
            for row in transfer_scores(scenario)
        ]
        coming, going, arrival, wait, spare = np.hstack([np.empty((5, 0), np.int64), *found])
        departures = np.array([trip.departure for trip in scenario.trips], dtype=np.int64)
        self.count = len(spare)
        self._spare = spare.astype(np.float32)[:, None]
        self._coming = _End(stretches, departures, coming, arrival)
        self._going = _End(stretches, departures, going, arrival + wait)

    def made(self, start: Seconds, drift: Seconds) -> Floats:
        lost = self._coming.delays(start, drift) - self._going.delays(start, drift)
        return (lost <= self._spare + ROUNDING).sum(axis=0)


class _End:
    """One side of the transfers. Many share an arrival or a departure, which is worked once."""

    def __init__(self, stretches: Stretches, departures: Ints, trips: Ints, times: Ints) -> None:
        events, self._event = np.unique(np.stack([trips, times]), axis=1, return_inverse=True)
        self._fixed = events[0] == FIXED
        self._places = stretches.places(events[0], events[1] - departures[events[0]])

    def delays(self, start: Seconds, drift: Seconds) -> Seconds:
        """Connections run to time."""
        delays = self._places.delays(start, drift)
        delays[self._fixed] = 0
        return delays[self._event.ravel()]
