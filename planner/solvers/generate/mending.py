"""Where the fewest trips break a headway limit that the counts allow, the slices' bounds give."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from planner.solvers.generate.counts import room
from planner.solvers.generate.slices import Slice


class Miss(NamedTuple):
    """A gap between two departures that is too long (`by` above 0) or too short (below)."""

    start: int
    end: int
    by: int


def misses(slices: Sequence[Slice], times: Sequence[int]) -> Iterator[Miss]:
    if not any(zone.firm or zone.min_gap for part in slices for zone in part.zones):
        return
    starts = [part.start for part in slices]
    for start, end in pairwise(times):
        for zone in slices[bisect_right(starts, start) - 1].zones:
            if zone.firm and zone.max_gap and end - start > zone.max_gap:
                yield Miss(start, end, end - start - zone.max_gap)
            elif zone.min_gap and end - start < zone.min_gap:
                yield Miss(start, end, end - start - zone.min_gap)


def tightened(slices: Sequence[Slice], times: Sequence[int], found: Sequence[Miss]) -> list[Slice]:
    """Near each miss, one slice must take a trip more, within its cap, or may hold one fewer."""
    new, most = list(slices), room(slices)
    held = [bisect_left(times, part.end) - bisect_left(times, part.start) for part in slices]
    spare = {zone: total - zone.least for zone, total in most.items()}

    def can_give(index: int, more: bool) -> bool:
        part = slices[index]
        if part.fixed is not None:
            return False
        if more:
            return held[index] < part.cap
        lost = part.cap - held[index] + 1
        return held[index] > part.least and all(spare[zone] >= lost for zone in part.zones)

    for miss in found:
        more = miss.by > 0
        able = [index for index in range(len(slices)) if can_give(index, more)]
        if not able:
            continue
        index = min(able, key=lambda i: max(slices[i].start - miss.end, miss.start - slices[i].end))
        part = slices[index]
        if new[index] is not part:
            continue
        if more:
            new[index] = replace(part, least=held[index] + 1)
        else:
            new[index] = replace(part, cap=held[index] - 1)
            for zone in part.zones:
                spare[zone] -= part.cap - new[index].cap
    return new
