"""The most even departures that any of the smallest plans allows.

A gap is measured in wanted headways, so 1 is perfect at any time of day and a gap across a change
of period is best between the two headways. The cost is Σ (gap − 1)². Inside a slice the trips are
spread evenly, so a dynamic programme over each slice's first and last departure finds the least.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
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


class _Ending(NamedTuple):
    """Plans up to a slice that has `trips` trips, with the least cost for each of its `lasts`.

    `entering` has a column for each of its `firsts`, and a row for each last departure of the
    `earlier` endings laid end to end. `inside` has a row for each first and a column for each last.
    """

    part: Slice
    trips: int
    firsts: range
    lasts: range
    costs: Costs
    earlier: Sequence["_Ending | None"]
    entering: Costs
    inside: Costs | None


@lru_cache(maxsize=256)
def gap_limits(zones: tuple[Zone, ...]) -> GapLimits:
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

    def headways(self, minutes: range) -> Costs:
        """The wanted headways that have passed since the spell began."""
        return self.wanted[minutes.start - self.start : minutes.stop - self.start]

    def closing(self, lasts: range) -> Costs:
        return np.maximum(self.wanted[-1] - self.headways(lasts) - 1, 0) ** 2

    def extend(self, earlier: Sequence[_Ending | None], part: Slice, trips: int) -> _Ending:
        firsts, lasts = _windows(part, trips)
        rows = [self._entering(ending, firsts) for ending in earlier]
        entering = np.concatenate(rows) if len(rows) > 1 else rows[0]
        costs, inside = np.minimum.reduce(entering), None
        if part.start == part.zones[0].start:
            costs[0] -= self.pull
        if trips > 1 and not part.fixed:
            inside = costs[:, None] + _inside(part.length, part.rate, gap_limits(part.zones), trips)
            costs = np.minimum.reduce(inside)
        return _Ending(part, trips, firsts, lasts, costs, earlier, entering, inside)

    def _entering(self, ending: _Ending | None, firsts: range) -> Costs:
        """The cost so far, for each earlier last departure (down) and each first (across)."""
        now = self.headways(firsts)
        if ending is None:
            return (np.maximum(now - 1, 0) ** 2 + EARLY * now)[None, :]
        costs = now - (self.headways(ending.lasts) + 1)[:, None]
        costs *= costs
        costs += ending.costs[:, None]
        limits = gap_limits(ending.part.zones)
        if limits != (1, None) or ending.lasts[-1] >= firsts[0]:
            costs += breaking(np.array(firsts) - np.array(ending.lasts)[:, None], limits)
        return costs


def _reach(length: int, trips: int) -> int:
    """The first and the last trip leave within two gaps of their slice's ends."""
    return min(length, 2 * length // trips + 1)


def _windows(part: Slice, trips: int) -> tuple[range, range]:
    """The minutes in which the first and the last trip may leave."""
    if part.fixed:
        first, last = part.fixed[0], part.fixed[-1]
        return range(first, first + 1), range(last, last + 1)
    reach = _reach(part.length, trips)
    return range(part.start, part.start + reach), range(part.end - reach, part.end)


@lru_cache(maxsize=2048)
def _inside(length: int, rate: float, limits: GapLimits, trips: int) -> Costs:
    """The cost of a slice's own gaps, for each first departure (down) and each last (across).

    It depends only on the span between the two, so the rows are views of one array.
    """
    gaps = np.arange(length + 1)
    each = (gaps * rate - 1) ** 2 + breaking(gaps, limits)
    short, longer = np.divmod(gaps[:-1], trips - 1)
    by_span = (trips - 1 - longer) * each[short] + longer * each[short + 1]
    reach = _reach(length, trips)
    padded = np.concatenate((np.full(reach, np.inf), by_span))
    return sliding_window_view(padded, reach)[: -reach - 1 : -1]


def _trace(endings: Sequence[_Ending | None], index: int) -> list[int]:
    """The departures of the plan that ends at this index of the endings laid end to end."""
    found: list[int] = []
    while True:
        for ending in endings:
            size = len(ending.lasts) if ending else 1
            if index < size:
                break
            index -= size
        if ending is None:
            return found
        first = index if ending.inside is None else int(ending.inside[:, index].argmin())
        spread = evenly(ending.firsts[first], ending.lasts[index], ending.trips)
        found[:0] = ending.part.fixed or spread
        endings, index = ending.earlier, int(ending.entering[:, first].argmin())


def evenly(first: int, last: int, count: int) -> list[int]:
    """Whole numbers from `first` to `last`, each the nearest to an even spread."""
    gaps = max(1, count - 1)
    return [first + (2 * k * (last - first) + gaps) // (2 * gaps) for k in range(count)]
