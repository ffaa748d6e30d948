"""Made-up timetables, blocks and duties, by the rules of thumb of a scheduler with a pencil.

No solver is used, so that an example's inputs stay the same when a solver is tuned.
"""

import random
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from planner.measures.crew import Crew
from planner.measures.links import Links
from planner.model import MINUTE, Scenario, Trip
from planner.model.schedule import planned_order

LONGEST_PIECE = 260 * MINUTE
LONGEST_MEAL = 100 * MINUTE
FIRST_BLOCK = 101
FIRST_DUTY = 201


def timetable(first: int, bands: Sequence[tuple[int, int]]) -> Iterator[int]:
    """Departures from `first`. Each band is (until, headway), and the last includes its end."""
    time = first
    for until, headway in bands:
        while time < until:
            yield time
            time += headway
    if time == bands[-1][0]:
        yield time


def disordered(trips: Sequence[Trip], pushes: Sequence[int], seed: int) -> list[Trip]:
    """Push all but the first and last by some of these minutes, as years of small changes would.

    Of Python's random functions, only `random` is promised to give the same numbers for ever.
    """
    chance = random.Random(seed)
    minutes = [0, *(pushes[int(chance.random() * len(pushes))] for _ in trips[2:]), 0]
    pairs = zip(trips, minutes, strict=True)
    return [replace(trip, departure=trip.departure + push * MINUTE) for trip, push in pairs]


def with_blocks(scenario: Scenario, longest_stand: int) -> Scenario:
    """Each trip takes the bus that has stood longest at its first stop, its own line's first."""
    links = Links(scenario)
    latest: dict[str, Trip] = {}
    blocks = {}
    for trip in sorted(scenario.trips, key=planned_order):
        kind = scenario.lines[trip.line].vehicle_type
        waiting = [
            (last.line != trip.line, last.arrival, name)
            for name, last in latest.items()
            if last.last_stop == trip.first_stop
            and scenario.lines[last.line].vehicle_type == kind
            and links.layover(last) <= trip.departure - last.arrival <= longest_stand
        ]
        blocks[trip.id] = name = min(waiting)[2] if waiting else str(FIRST_BLOCK + len(latest))
        latest[name] = trip
    return scenario.with_trips(replace(trip, block=blocks[trip.id]) for trip in scenario.trips)


def with_duties(scenario: Scenario, reliefs: Collection[str]) -> Scenario:
    """Cut the blocks into pieces at these stops, and pair the pieces round a meal."""
    pieces = [
        piece
        for number, block in enumerate(scenario.blocks.values())
        for piece in _pieces(block, reliefs, LONGEST_PIECE - number % 3 * 70 * MINUTE)
    ]
    crewed: dict[str, Trip] = {}
    firsts: list[Sequence[Trip]] = []
    crew, names = Crew(scenario), count(FIRST_DUTY)
    meal = range(scenario.settings.meal_break, LONGEST_MEAL)
    for piece in sorted(pieces, key=lambda piece: planned_order(piece[0])):
        changes = ((other, crew.change(other[-1], piece[0])) for other in firsts)
        before = next((other for other, gap in changes if gap.known and gap.rest in meal), None)
        if before is None:
            firsts.append(piece)
            duty = str(next(names))
        else:
            firsts.remove(before)
            duty = str(crewed[before[-1].id].duty)
            crewed[before[-1].id] = replace(crewed[before[-1].id], meal_after=True)
        crewed.update({trip.id: replace(trip, duty=duty) for trip in piece})
    return scenario.with_trips(crewed[trip.id] for trip in scenario.trips)


def _pieces(block: Sequence[Trip], reliefs: Collection[str], first: int) -> Iterator[list[Trip]]:
    """The first piece is at most `first` long, which staggers the reliefs of different blocks."""
    piece: list[Trip] = []
    longest, relief = first, 0
    for trip in block:
        piece.append(trip)
        if relief and trip.arrival - piece[0].departure > longest:
            yield piece[:relief]
            piece, longest, relief = piece[relief:], LONGEST_PIECE, 0
        if trip.last_stop in reliefs:
            relief = len(piece)
    yield piece
