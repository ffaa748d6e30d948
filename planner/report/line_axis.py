"""Lays all of a line's patterns along one axis, for the time-distance diagram."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from planner.measures.links import kilometres
from planner.model import MINUTE, Pattern, Scenario, Stop

Anchor = tuple[int, float]
"""A call's position in its pattern, and its place on the axis."""


class LineAxis:
    """The main pattern runs up from 0, by kilometres where its stops have coordinates and else by
    running time. Another pattern is pinned where it meets the main one. A branch carries on from
    the last stop that they share.
    """

    def __init__(self, scenario: Scenario, main: Pattern) -> None:
        self._scenario, self._main = scenario, main
        self._stops = [scenario.stops[call.stop] for call in main.calls]
        road = self._road(main)
        self.by_distance = bool(road and road[-1])
        self._places = self._along(main)
        self._meetings: dict[str, list[float]] = {}

    def places(self, pattern: Pattern) -> list[float]:
        """Where each of the pattern's calls lies."""
        if pattern is self._main:
            return self._places
        along = self._along(pattern)
        usual = 1 if pattern.direction == self._main.direction else -1
        chains = {sign: self._anchors(pattern, sign) for sign in (usual, -usual)}
        sign = max(chains, key=lambda sign: len(chains[sign]))
        anchors = chains[sign]
        if not anchors:
            ends = [self._places[0], self._places[-1]][::sign]
            anchors = [(0, ends[0]), (len(along) - 1, ends[1])]
        marks = [along[position] for position, _ in anchors]
        inside = np.interp(along, marks, [place for _, place in anchors])
        beyond = np.array(along) - np.clip(along, marks[0], marks[-1])
        return [float(place) for place in inside + sign * beyond]

    def meets(self, stop: str) -> list[float]:
        """The main pattern's places at this stop, or else at one of that name or close by."""
        if stop not in self._meetings:
            here, pairs = (
                self._scenario.stops[stop],
                list(zip(self._stops, self._places, strict=True)),
            )
            self._meetings[stop] = [place for other, place in pairs if other.id == stop] or [
                place for other, place in pairs if self._alike(here, other)
            ]
        return self._meetings[stop]

    def _alike(self, one: Stop, other: Stop) -> bool:
        apart = _apart(one, other)
        close = apart is not None and apart * 1000 <= self._scenario.settings.same_place
        return close or one.label == other.label

    def _anchors(self, pattern: Pattern, sign: int) -> list[Anchor]:
        """The most calls that meet the main pattern in order, going up (1) or down (-1)."""
        chains: list[list[Anchor]] = []
        for position, call in enumerate(pattern.calls):
            for place in self.meets(call.stop):
                fitting = (
                    c for c in chains if c[-1][0] < position and sign * (place - c[-1][1]) > 0
                )
                chains.append([*max(fitting, key=len, default=[]), (position, place)])
        return max(chains, key=len, default=[])

    def _along(self, pattern: Pattern) -> list[float]:
        """How far each call is from the pattern's start, in the axis's unit."""
        if self.by_distance and (road := self._road(pattern)):
            return road
        minutes = [max(0, call.arrive) / MINUTE for call in pattern.calls]
        if not self.by_distance:
            return minutes
        speed = self._places[-1] * MINUTE / max(1, self._main.running_time)
        return [speed * time for time in minutes]

    def _road(self, pattern: Pattern) -> list[float] | None:
        stops: Sequence[Stop] = [self._scenario.stops[call.stop] for call in pattern.calls]
        hops = [_apart(one, other) for one, other in pairwise(stops)]
        return None if None in hops else list(accumulate((hop or 0 for hop in hops), initial=0.0))


def _apart(one: Stop, other: Stop) -> float | None:
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    return kilometres(one.lat, one.lon, other.lat, other.lon)
