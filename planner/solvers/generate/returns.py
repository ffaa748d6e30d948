"""When the backward trips leave.

Each leaves at its offset from its forward trip. Where the offset changes, that alone would tear a
hole in the backward service or bunch it, so the vehicles around the change stand a little longer or
shorter. A dynamic programme over each trip's minute finds the best balance.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.solvers.generate.service import Departure
from planner.solvers.generate.slices import Zone, zone_at
from planner.solvers.generate.timing import Costs, GapLimits, breaking, gap_limits

TOO_LONG = 100.0
"""The cost of a minute by which a gap exceeds the sized headways on both sides of it."""
MOST_AWAY = 90
"""The minutes that a trip may leave before or after its offset."""
STANDING = 0.2
"""The cost of a minute away from the offset, against (change of gap)² / gap for unevenness."""
_FORCED = np.zeros((1, 1))


class Return(NamedTuple):
    """A backward trip that is still to be timed, in minutes.

    Its vehicle left at `outward` and is `ready`; the offset puts it at `aim`. In a sized period it
    has a `headway`, and leaving after `due` would take another vehicle.
    """

    outward: int
    zone: Zone
    ready: int
    aim: int
    due: int | None = None
    headway: int | None = None


def time_returns(returns: Sequence[Return], zones: Sequence[Zone]) -> list[Departure]:
    offsets = [max(trip.aim, trip.zone.start) - trip.outward for trip in returns]
    if len(set(offsets)) <= 1 and all(t.due is None or t.aim <= t.due for t in returns):
        return [Departure(t.outward + offsets[0], t.zone) for t in returns]
    reach, longest = _reaches(zones), max(offsets)
    windows = [_window(trip, reach[trip.zone], longest) for trip in returns]
    times = sorted(_cheapest(returns, windows))
    return [
        Departure(time, zone if zone.start <= time < zone.end else zone_at(zones, time))
        for time, zone in zip(times, (trip.zone for trip in returns), strict=True)
    ]


def _cheapest(returns: Sequence[Return], windows: Sequence[range]) -> Iterator[int]:
    """A minute from each window, last trip first. In a steady period every step is alike."""
    step_costs = cache(_step_costs)
    costs = STANDING * np.abs(np.array(windows[0]) - returns[0].aim)
    steps = []
    for (before, earlier), (trip, minutes) in pairwise(zip(returns, windows, strict=True)):
        if len(earlier) == len(minutes) == 1:  # No choice, so no cost that could change one.
            steps.append(_FORCED)
            continue
        outward = trip.outward - before.outward
        sized = max(before.headway, trip.headway, outward) if before.headway and trip.headway else 0
        shape = len(earlier), len(minutes), minutes.start - earlier.start, trip.aim - minutes.start
        totals = costs + step_costs(*shape, outward, sized, gap_limits((before.zone,)))
        steps.append(totals)
        costs = np.minimum.reduce(totals, axis=1)
    pick = int(costs.argmin())
    for totals, minutes in zip(reversed(steps), reversed(windows), strict=False):
        yield minutes[pick]
        pick = int(totals[pick].argmin())
    yield windows[0][pick]


def _reaches(zones: Sequence[Zone]) -> dict[Zone, tuple[int, int]]:
    """A trip stays in its zone, but may cross between zones that count nothing and run alike."""

    def loose(zone: Zone) -> bool:
        return not zone.least and zone.most is None

    groups = [[zones[0]]]
    for before, zone in pairwise(zones):
        if loose(before) and loose(zone) and before.pattern is zone.pattern:
            groups[-1].append(zone)
        else:
            groups.append([zone])
    return {zone: (group[0].start, group[-1].end) for group in groups for zone in group}


def _window(trip: Return, reach: tuple[int, int], longest_offset: int) -> range:
    first = max(trip.ready, reach[0])
    last = trip.outward + longest_offset if trip.due is None else trip.due
    last = max(first, min(last, reach[1] - 1, max(first, trip.aim) + MOST_AWAY))
    return range(max(first, min(last, trip.aim) - MOST_AWAY), last + 1)


def _step_costs(
    earlier: int, later: int, apart: int, aim: int, outward: int, sized: int, limits: GapLimits
) -> Costs:
    """For each of a trip's `later` minutes (down) and the `earlier` ones of the trip before it.

    The two windows start this far `apart`, and `aim` counts from the later one's start. `outward`
    is the gap between their forward trips, and `sized` the longest that the headways allow, or 0.
    """
    minutes = np.arange(later)[:, None]
    gaps = minutes + apart - np.arange(earlier)
    costs = (gaps - outward) ** 2 / max(outward, 1) + STANDING * np.abs(minutes - aim)
    if sized:
        costs += TOO_LONG * np.maximum(gaps - sized, 0)
    return costs + breaking(gaps, limits)
