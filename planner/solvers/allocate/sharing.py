"""The least waiting for every budget, in exact arithmetic.

A period's waiting, passengers · length / (2 · trips), falls by less with each further trip. So the
best plan for a budget is the best plan for one less, plus the trip that saves most: one pass gives
what the paper's dynamic programme gives.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import takewhile


@dataclass(frozen=True, slots=True)
class Claim:
    """One period, which gets from `least` to `most` trips. A `most` of None is no limit."""

    passengers: Fraction
    minutes: Fraction
    least: int = 1
    most: int | None = None

    def waiting(self, trips: int) -> Fraction:
        """Passenger-minutes. Those whom no trip serves are not counted."""
        return Fraction(self.passengers * self.minutes, 2 * trips) if trips else Fraction(0)


@dataclass(frozen=True, slots=True)
class Point:
    """A budget's least waiting. `gainer` is the claim that has a trip more than at one less."""

    budget: int
    waiting: Fraction
    gainer: int | None = None


def curve(claims: Sequence[Claim]) -> Iterator[Point]:
    """From the least budget upward, for as long as a further trip saves any waiting."""
    trips = [claim.least for claim in claims]
    weights = [claim.waiting(1) for claim in claims]
    budget = sum(trips)
    waiting = sum((claim.waiting(claim.least) for claim in claims), Fraction(0))
    offers: list[tuple[float, Fraction, int]] = []

    def offer(index: int) -> None:
        count, most = trips[index], claims[index].most
        if count and weights[index] and (most is None or count < most):
            change = weights[index] / (-count * (count + 1))
            # Floats order as their fractions do, and faster; the fraction settles their ties.
            heapq.heappush(offers, (float(change), change, index))

    for index in range(len(claims)):
        offer(index)
    yield Point(budget, waiting)
    while offers:
        _, change, index = heapq.heappop(offers)
        trips[index] += 1
        budget += 1
        waiting += change
        offer(index)
        yield Point(budget, waiting, index)


def share(claims: Sequence[Claim], budget: int | None = None) -> list[int] | None:
    """Each claim's trips; None where the budget is too small. No budget takes the least."""
    least = sum(claim.least for claim in claims)
    if budget is not None and budget < least:
        return None
    return trips_at(claims, curve(claims), least if budget is None else budget)


def trips_at(claims: Sequence[Claim], points: Iterable[Point], budget: int) -> list[int]:
    trips = [claim.least for claim in claims]
    for point in takewhile(lambda point: point.budget <= budget, points):
        if point.gainer is not None:
            trips[point.gainer] += 1
    return trips
