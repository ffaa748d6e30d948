"""From slices to departures, and what Max trips lets stand of them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from planner.solvers.generate.counts import fewest
from planner.solvers.generate.slices import Slice, Zone, spells
from planner.solvers.generate.timing import departures


class Departure(NamedTuple):
    """A trip's minute, and the zone that it counts in and takes its pattern from."""

    minute: int
    zone: Zone


def serve(slices: Sequence[Slice], pull: float) -> list[int]:
    """The fewest departures that meet every zone's count, as evenly as they can be timed."""
    return [time for spell in spells(slices) for time in departures(spell, fewest(spell), pull)]


def allowed(zones: Sequence[Zone]) -> list[int]:
    """Given each trip's zone, the positions of those that run: a full zone keeps an even pick."""
    members: dict[Zone, list[int]] = defaultdict(list)
    for position, zone in enumerate(zones):
        members[zone].append(position)
    kept: list[int] = []
    for zone, positions in members.items():
        count = len(positions) if zone.most is None else min(zone.most, len(positions))
        kept += (positions[k * len(positions) // count] for k in range(count))
    return sorted(kept)
