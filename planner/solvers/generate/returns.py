"""When the backward trips leave.

Each leaves at its offset from its forward trip. Where the offset changes, that alone would tear a
hole in the backward service or bunch it, so the vehicles around the change stand a little longer or
shorter. A dynamic programme over each trip's minute finds the best balance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from planner.solvers.generate.service import Departure
from planner.solvers.generate.slices import Zone, zone_at
from planner.solvers.generate.timing import BROKEN, Costs, Minutes, breaches

TOO_LONG = 100.0
"""The cost of a minute by which a gap exceeds the sized headways on both sides of it."""
STANDING = 0.2
"""The cost of a minute away from the offset, against (change of gap)² / gap for unevenness."""


@dataclass(frozen=True, slots=True)
class Return:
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
    reach = _reaches(zones)
    windows = [_window(trip, reach[trip.zone], max(offsets)) for trip in returns]
    costs = STANDING * np.abs(windows[0] - returns[0].aim)
    choices = []
    for (before, trip), (earlier, minutes) in zip(
        pairwise(returns), pairwise(windows), strict=True
    ):
        totals = costs[:, None] + _gap_costs(before, trip, minutes - earlier[:, None])
        choices.append(totals.argmin(axis=0))
        costs = totals.min(axis=0) + STANDING * np.abs(minutes - trip.aim)
    picks = [int(costs.argmin())]
    for choice in reversed(choices):
        picks.append(int(choice[picks[-1]]))
    times = sorted(int(w[pick]) for w, pick in zip(windows, reversed(picks), strict=True))
    return [Departure(time, zone_at(zones, time)) for time in times]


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


def _window(trip: Return, reach: tuple[int, int], longest_offset: int) -> Minutes:
    first = max(trip.ready, reach[0])
    last = trip.outward + longest_offset if trip.due is None else trip.due
    return np.arange(first, max(first, min(last, reach[1] - 1)) + 1)


def _gap_costs(before: Return, trip: Return, gaps: Minutes) -> Costs:
    outward = trip.outward - before.outward
    costs = (gaps - outward) ** 2 / max(outward, 1) + BROKEN * breaches(gaps, [before.zone])
    if before.headway and trip.headway:
        costs += TOO_LONG * np.maximum(gaps - max(before.headway, trip.headway, outward), 0)
    return costs
