"""Seeded random networks, with everything that makes moving trips awkward.

They have loops, branches, times with seconds, depots, interlined blocks, duties that change
vehicle, meals, headway limits, locked trips, `together` and `fixed` lines, Connections, and
rules that are broken from the start. The same arguments give the same network.
"""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

from planner.measures.moves import forbidden_moves
from planner.model import (
    HOUR,
    MINUTE,
    Call,
    Connection,
    Deadhead,
    Layover,
    Line,
    Pattern,
    Period,
    Stop,
    Transfer,
    Trip,
)
from planner.solvers.shifts import apply_moves
from tests.support.build import scenario

HUB, DEPOT, TRAIN = "hub", "depot", "Train"
STOPS = (HUB, "a", "b", "c", "d")


def network(seed, lines=3, trips=5, headway=(8, 30), **settings):
    """`trips` is for each direction, and `headway` its range in minutes.

    Further arguments replace the random settings, as Settings fields in seconds.
    """
    rng = random.Random(seed)
    unit = rng.choice([MINUTE, MINUTE, 15, 1])
    start = rng.choice([0, 6 * HOUR, 6 * HOUR, 23 * HOUR])
    names = [f"L{number}" for number in range(1, lines + 1)]
    directions = [way for name in names for way in _directions(rng, name, unit)]
    running, periods = [], []
    for patterns in directions:
        gap = rng.randint(*headway) * MINUTE
        running += _trips(rng, patterns, start, gap, trips, unit)
        periods += _periods(rng, patterns[0], start, gap, trips)
    rng.shuffle(running)
    patterns = [pattern for way in directions for pattern in way]
    depot = rng.choice([None, DEPOT])
    return scenario(
        _with_work(rng, running),
        patterns,
        lines=[_line(rng, name, depot) for name in names],
        stops=[_stop(rng, name) for name in (*STOPS, DEPOT)],
        settings=_settings(rng) | settings,
        periods=periods,
        layovers=[Layover(names[0], HUB, rng.randint(0, 6) * MINUTE)],
        deadheads=[Deadhead("a", "b", 200, 420)],
        transfers=_transfers(rng, patterns),
        connections=_connections(rng, start, max(trip.arrival for trip in running), unit),
    )


def lawful_plans(before, *, retiming):
    """Every plan that the measures allow, found by trying all moves. For a handful of trips."""
    reach = before.settings.max_shift // MINUTE
    for moves in itertools.product(range(-reach, reach + 1), repeat=len(before.trips)):
        after = before.with_trips(apply_moves(before, moves))
        if not forbidden_moves(before, after, retiming=retiming):
            yield after


def _seconds(rng, least, most, unit):
    return rng.randint(least * MINUTE, most * MINUTE) // unit * unit


def _directions(rng, line, unit):
    """The patterns of each direction: a loop, or out and back with perhaps a short turn."""
    stops = [HUB, *rng.sample(STOPS[1:], 3)]
    if rng.random() < 0.3:
        return [[_pattern(rng, line, "loop", [*stops[:3], stops[3], stops[1], HUB], unit)]]
    if rng.random() < 0.3:
        stops[:2] = stops[1], HUB
    ways = []
    for direction, route in (("out", stops), ("back", stops[::-1])):
        routes = [route, rng.choice([route[:3], route[1:]])] if rng.random() < 0.3 else [route]
        ways.append([_pattern(rng, line, direction, each, unit) for each in routes])
    return ways


def _pattern(rng, line, direction, stops, unit):
    calls, time = [Call(stops[0], 0, 0, True)], 0
    for stop in stops[1:]:
        arrive = time + _seconds(rng, 2, 8, unit)
        time = arrive + (_seconds(rng, 0, 2, unit) if rng.random() < 0.2 else 0)
        calls.append(Call(stop, arrive, time, rng.random() < 0.6))
    calls[-1] = replace(calls[-1], depart=calls[-1].arrive, timepoint=True)
    return Pattern(f"{line}-{direction}-{len(stops)}", line, direction, tuple(calls))


def _trips(rng, patterns, start, gap, count, unit):
    time = start + _seconds(rng, 0, 25, unit)
    for number in range(count):
        pattern = patterns[0] if rng.random() < 0.75 else patterns[-1]
        name = f"{pattern.line}-{pattern.direction}-{number}"
        yield Trip(name, pattern, time, locked=rng.random() < 0.05)
        time += max(0, gap + _seconds(rng, -5, 5, unit)) if rng.random() < 0.95 else 0


def _periods(rng, pattern, start, gap, count):
    if rng.random() < 0.5:
        return
    middle = start + gap * (count + 1) // 2
    for begin, end in ((start, middle), (middle, middle + 6 * HOUR)):
        least = max(MINUTE, gap - rng.randint(2, 6) * MINUTE)
        most = gap + rng.randint(2, 6) * MINUTE
        yield Period(
            pattern.line, pattern.direction, begin, end, min_headway=least, max_headway=most
        )


def _with_work(rng, trips):
    """Give trips blocks, and duties that mostly stay with a block. Some are too tight."""
    has_blocks, has_duties = rng.random() < 0.9, rng.random() < 0.8
    blocks, duties, done = {}, {}, {}
    for trip in sorted(trips, key=lambda trip: trip.departure):
        latest = trip.departure - rng.choice([-1, 2, 4, 6, 8]) * MINUTE
        free = [name for name, last in blocks.items() if last.arrival <= latest]
        here = [name for name in free if blocks[name].last_stop == trip.first_stop]
        block = rng.choice(here or free or [f"B{len(blocks) + 1}"])
        free = [name for name, last in duties.items() if last.arrival <= latest]
        same = [name for name in free if duties[name].block == block and rng.random() < 0.7]
        duty = rng.choice(same or free or [f"D{len(duties) + 1}"])
        blocks[block] = duties[duty] = replace(trip, block=block)
        done[trip.id] = replace(
            trip,
            block=block if has_blocks and rng.random() < 0.95 else None,
            duty=duty if has_duties and rng.random() < 0.95 else None,
            meal_after=rng.random() < 0.12,
        )
    return [done[trip.id] for trip in trips]


def _line(rng, name, depot):
    shift = rng.choices(["free", "together", "fixed"], [7, 2, 1])[0]
    return Line(name, depot=depot, min_layover=rng.choice([None, None, 0, 150]), shift=shift)


def _stop(rng, name):
    lat, lon = 50 + rng.uniform(0, 0.01), 10 + rng.uniform(0, 0.01)
    return Stop(name, lat=lat, lon=lon, relief=rng.random() < 0.9)


def _settings(rng):
    return {
        "min_layover": rng.choice([0, 2, 3, 5]) * MINUTE,
        "layover_percent": rng.choice([Fraction(0), Fraction(0), Fraction(1, 7)]),
        "depot_after": rng.choice([None, 15 * MINUTE, 90 * MINUTE]),
        "max_shift": rng.choice([2 * MINUTE, 270, 10 * MINUTE]),
        "pause_bands": rng.choice(
            [((0, 15), (16, 30), (31, 45), (46, None)), ((0, 3), (4, 9), (10, 20))]
        ),
        "headway_tolerance": rng.choice([None, Fraction(1, 4), Fraction(1, 4), Fraction(2)]),
        "keep_first_and_last": rng.random() < 0.4,
        "driver_turnaround": rng.choice([None, None, 0, 100]),
        "meal_break": rng.choice([8, 12, 30]) * MINUTE,
        "min_spread": rng.choice([0, 0, 70]) * MINUTE,
        "max_spread": rng.choice([None, 90 * MINUTE, 150 * MINUTE, 720 * MINUTE]),
        "max_driving_without_break": rng.choice([None, 30 * MINUTE, 50 * MINUTE, 270 * MINUTE]),
    }


def _transfers(rng, patterns):
    """Between lines, within a line, with a walk to another stop, and with the train."""
    rows = []
    for _ in range(3 * len({pattern.line for pattern in patterns})):
        coming, going = rng.choice(patterns), rng.choice(patterns)
        stop = rng.choice(coming.calls[1:]).stop
        leaving = [call.stop for call in going.calls[:-1]]
        row = Transfer(
            coming.line,
            stop,
            going.line,
            stop if stop in leaving else rng.choice(leaving),
            *_waits(rng),
            from_direction=rng.choice([None, coming.direction]),
            to_direction=rng.choice([None, going.direction]),
            importance=rng.choice([1.0, 1.0, 0.5, 3.0]),
        )
        rows.append(row)
    line = rng.choice(patterns).line
    rows.append(Transfer(TRAIN, HUB, line, HUB, *_waits(rng), importance=2.0))
    rows.append(Transfer(line, HUB, TRAIN, HUB, *_waits(rng)))
    return rows


def _waits(rng):
    least = rng.choice([0, 60, 90, 180])
    ideal = least + rng.choice([0, 120, 200])
    return least, ideal, ideal + rng.choice([0, 180, 420, 600])


def _connections(rng, start, end, unit):
    times = range(start + _seconds(rng, 5, 30, unit), end + 30 * MINUTE, 30 * MINUTE)
    return [Connection(TRAIN, HUB, time, time + MINUTE) for time in times]
