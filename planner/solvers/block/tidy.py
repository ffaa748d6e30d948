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

    ready = [trip.arrival + links.layover(trip) for trip in trips]

    def may_take(first: int, second: int) -> bool:
        """Whether `first`'s vehicle can work `second` with the deadhead that it has now."""
        if first >= second or trips[second].departure < ready[first]:
            return False
        link = links.link(trips[first], trips[second])
        if trips[second].departure < ready[first] + link.deadhead:
            return False
        old = trips[preceding[second]]
        return not links.depot(old) or link.by_depot == links.link(old, trips[second]).by_depot

    changed = True
    while changed:
        changed = False
        for a in sorted(following):
            b, trip = following[a], trips[a]
            if trips[b].line == trip.line:
                continue
            own = offers[trip.last_stop, trip.line]
            first = bisect_left(own, ready[a], key=lambda index: trips[index].departure)
            for d in own[first : first + CANDIDATES]:
                c = preceding[d]
                if trips[c].line != trip.line and may_take(c, b) and may_take(a, d):
                    following[a], following[c], preceding[d], preceding[b] = d, b, a, c
                    changed = True
                    break
