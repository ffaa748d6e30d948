"""The most even departures that any of the smallest plans allows.

A gap is measured in wanted headways, so 1 is perfect at any time of day and a gap across a change
of period is best between the two headways. The cost is Σ (gap − 1)². Inside a slice the trips are
spread evenly, so a dynamic programme over each slice's first and last departure finds the least.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from planner.solvers.generate.counts import State, Step
from planner.solvers.generate.slices import Slice, Zone

Minutes = NDArray[np.int64]
Costs = NDArray[np.float64]
GapLimits = tuple[int, int | None]

BROKEN = 1e4
"""The cost of a minute beyond Min or Max headway, which outweighs any unevenness."""
EARLY = 1e-6
"""Settles ties in favour of an early start."""


@dataclass(frozen=True, slots=True)
class _Ending:
    """Plans up to a slice that gave its last `trips` trips, one plan for each last departure.

    `came[i]` tells which departure, of which of the `earlier` endings laid end to end, led to
    `firsts[i]`.
    """

    lasts: Minutes
    costs: Costs
    part: Slice
    trips: int
    firsts: Minutes
    came: Minutes
    earlier: Sequence["_Ending | None"]


def gap_limits(zones: Sequence[Zone]) -> GapLimits:
    """Two trips in one minute count as too close, whatever the Min headway."""
    longest = [zone.max_gap for zone in zones if zone.max_gap]
    return max([zone.min_gap or 1 for zone in zones]), min(longest, default=None)


def breaking(gaps: Minutes, limits: GapLimits) -> Costs:
    """What each gap costs for missing Min or Max headway."""
    shortest, longest = limits
    missed = np.maximum(shortest - gaps, 0 if longest is None else np.maximum(gaps - longest, 0))
    return BROKEN * missed


def departures(slices: Sequence[Slice], steps: Sequence[Sequence[Step]], pull: float) -> list[int]:
    """Time one spell of service. `pull` is the gain from leaving right on a period's Start."""
    clock = _Clock(slices, pull)
    endings: dict[State, list[_Ending | None]] = {steps[0][0].before: [None]}
    for part, layer in zip(slices, steps, strict=True):
        reached: dict[State, list[_Ending | None]] = {}
        for before, trips, after in layer:
            onward = [clock.extend(endings[before], part, trips)] if trips else endings[before]
            known = reached.setdefault(after, [])
            known += [ending for ending in onward if not any(ending is old for old in known)]
        endings = reached
    finals = [ending for group in endings.values() for ending in group if ending]
    if not finals:
        return []
    costs = np.concatenate([ending.costs + clock.closing(ending.lasts) for ending in finals])
    return _trace(finals, int(costs.argmin()))


class _Clock:
    """Prices the gaps of one spell."""

    def __init__(self, slices: Sequence[Slice], pull: float) -> None:
        self.start, self.pull = slices[0].start, pull
        rates = np.repeat([part.rate for part in slices], [part.length for part in slices])
        self.wanted = np.concatenate(([0.0], np.cumsum(rates)))

    def headways(self, minutes: Minutes) -> Costs:
        """The wanted headways that have passed since the spell began."""
        return self.wanted[minutes - self.start]

    def closing(self, lasts: Minutes) -> Costs:
        return np.maximum(self.wanted[-1] - self.headways(lasts) - 1, 0) ** 2

    def extend(self, earlier: Sequence[_Ending | None], part: Slice, trips: int) -> _Ending:
        firsts, lasts = _windows(part, trips)
        entries = np.concatenate([self._entering(ending, firsts) for ending in earlier])
        came, costs = entries.argmin(axis=0), entries.min(axis=0)
        if part.start == part.zones[0].start:
            costs[0] -= self.pull
        if trips == 1 or part.fixed:
            return _Ending(lasts, costs, part, trips, firsts, came, earlier)
        inside = _inside(part.length, part.rate, gap_limits(part.zones), trips)
        totals = costs[:, None] + inside[lasts - firsts[:, None]]
        best = totals.argmin(axis=0)
        return _Ending(lasts, totals.min(axis=0), part, trips, firsts[best], came[best], earlier)

    def _entering(self, ending: _Ending | None, firsts: Minutes) -> Costs:
        """The cost so far, for each earlier last departure (down) and each first (across)."""
        now = self.headways(firsts)
        if ending is None:
            return (np.maximum(now - 1, 0) ** 2 + EARLY * now)[None, :]
        costs = now - (self.headways(ending.lasts) + 1)[:, None]
        costs *= costs
        costs += ending.costs[:, None]
        shortest, longest = limits = gap_limits(ending.part.zones)
        if shortest > 1 or longest or ending.lasts[-1] >= firsts[0]:
            costs += breaking(firsts - ending.lasts[:, None], limits)
        return costs


def _windows(part: Slice, trips: int) -> tuple[Minutes, Minutes]:
    """Where the first and the last trip may leave: within two gaps of the slice's ends."""
    if part.fixed:
        return np.array(part.fixed[:1]), np.array(part.fixed[-1:])
    reach = min(part.length, 2 * part.length // trips + 1)
    return np.arange(part.start, part.start + reach), np.arange(part.end - reach, part.end)


@lru_cache(maxsize=2048)
def _inside(length: int, rate: float, limits: GapLimits, trips: int) -> Costs:
    """The cost of a slice's own gaps, for each span from its first departure to its last.

    A span below 0 indexes from the end, where the costs are infinite.
    """
    gaps = np.arange(length + 1)
    each = (gaps * rate - 1) ** 2 + breaking(gaps, limits)
    short, longer = np.divmod(gaps[:-1], trips - 1)
    costs = (trips - 1 - longer) * each[short] + longer * each[short + 1]
    return np.concatenate((costs, np.full(length, np.inf)))


def _trace(endings: Sequence[_Ending | None], index: int) -> list[int]:
    found: list[int] = []
    while True:
        for ending in endings:
            size = len(ending.lasts) if ending else 1
            if index < size:
                break
            index -= size
        if ending is None:
            return found
        first, last = int(ending.firsts[index]), int(ending.lasts[index])
        found[:0] = ending.part.fixed or evenly(first, last, ending.trips)
        endings, index = ending.earlier, int(ending.came[index])


def evenly(first: int, last: int, count: int) -> list[int]:
    """Whole numbers from `first` to `last`, each the nearest to an even spread."""
    gaps = max(1, count - 1)
    return [first + (2 * k * (last - first) + gaps) // (2 * gaps) for k in range(count)]
