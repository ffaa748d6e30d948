"""Among equally good blocks, prefers those whose vehicles change line less."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from planner.measures.links import Links
from planner.model import Trip

CANDIDATES = 4
"""How many of its own line's next departures a vehicle is offered."""


def keep_to_lines(trips: Sequence[Trip], following: dict[int, int], links: Links) -> None:
    """Let two vehicles that end at one stop exchange their next trips, where that costs nothing.

    The first and last trips of blocks stay the same, and so does the deadhead.
    """
    preceding = {second: first for first, second in following.items()}
    offers: dict[tuple[str, str], list[int]] = defaultdict(list)
    for second in sorted(preceding):
        offers[trips[preceding[second]].last_stop, trips[second].line].append(second)

    def may_exchange(a: int, b: int, c: int, d: int) -> bool:
        if c >= b or a >= d or trips[c].line == trips[d].line:
            return False
        for first, old, second in ((a, c, d), (c, a, b)):
            was = links.link(trips[old], trips[second])
            link = links.link(trips[first], trips[second])
            fits = trips[second].departure - trips[first].arrival >= link.need
            if not fits or link.by_depot != was.by_depot:
                return False
        return True

    changed = True
    while changed:
        changed = False
        for a in sorted(following):
            b, trip = following[a], trips[a]
            if trips[b].line == trip.line:
                continue
            own = offers[trip.last_stop, trip.line]
            first = bisect_left(own, trip.arrival, key=lambda index: trips[index].departure)
            for d in own[first : first + CANDIDATES]:
                if may_exchange(a, b, c := preceding[d], d):
                    following[a], following[c], preceding[d], preceding[b] = d, b, a, c
                    changed = True
                    break
