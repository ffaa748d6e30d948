"""Random days for the cut, and an exhaustive search that knows only the measures."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

from planner.measures.crew import Crew, tight_handovers
from planner.measures.rules import duty_rules
from planner.model import HOUR, MINUTE, Call, Deadhead, Line, Pattern, Stop, Trip
from planner.model.schedule import running_order
from tests.support.build import scenario


def random_day(seed, trips=10, vehicles=3, **settings):
    """With depots, deadheads, stops without relief, seconds, shifts, and loose or empty trips."""
    rng = random.Random(seed)
    unit = rng.choice([MINUTE, MINUTE, 5 * MINUTE, 1])

    def seconds(least, most):
        return rng.randint(least * MINUTE, most * MINUTE) // unit * unit

    ways = [("A", "B"), ("A", "C"), ("B", "C"), ("A", "D"), ("B", "D"), ("C", "D")]
    deadheads = [
        Deadhead(*way, seconds(3, 15), rng.choice([None, None, seconds(2, 25)]))
        for way in ways
        if rng.random() < 0.93
    ]
    ends = [(6 * HOUR + seconds(0, 90), rng.choice("ABC")) for _ in range(vehicles)]
    loose, made = rng.choice([0, 0, 0.25, 1]), []
    for number in rng.sample(range(trips), trips):
        vehicle = rng.randrange(vehicles)
        time, stop = ends[vehicle]
        if rng.random() < 0.25:
            stop, time = rng.choice("ABC"), time + 15 * MINUTE
        time += rng.choice([0, seconds(3, 12), seconds(3, 12), seconds(5, 12), seconds(15, 70)])
        running, last = seconds(15, 50) if rng.random() < 0.9 else 0, rng.choice("ABC")
        route = Pattern(f"p{number}", "1", "out", (Call(stop, 0, 0), Call(last, running, running)))
        block = None if rng.random() < loose else f"B{vehicle}"
        trip = Trip(f"t{number}", route, time, block, meal_after=rng.random() < 0.08)
        made.append(trip.moved(rng.choice([0, 0, 0, 0, -MINUTE, 2 * MINUTE])))
        ends[vehicle] = time + running, last
    rng.shuffle(made)
    return scenario(
        made,
        lines=[Line("1", depot=rng.choice([None, "D"]))],
        stops=[Stop(name, relief=rng.random() < 0.8) for name in "ABCD"],
        deadheads=deadheads,
        settings=_settings(rng) | settings,
    )


def _settings(rng):
    minutes = {
        "min_layover": [0, 0, 3],
        "driver_turnaround": [None, None, 0, 4],
        "depot_after": [None, 30],
        "meal_break": [0, 10, 20, 30],
        "sign_on": [0, 10],
        "sign_off": [0, 7],
        "min_spread": [0, 0, 0, 100, 160],
        "max_spread": [None, 180, 240, 720],
        "max_driving": [None, 45, 100, 140],
        "max_driving_without_break": [None, 60, 90],
        "daily_guarantee": [0, 0, 150],
        "unpaid_break": [None, None, 5, 40],
        "max_unpaid": [None, 30, 100],
        "overtime_after": [None, 120],
    }
    chosen = {name: rng.choice(values) for name, values in minutes.items()}
    return {name: value and value * MINUTE for name, value in chosen.items()} | {
        "max_pieces": rng.choice([None, 1, 2, 3]),
        "overtime_rate": rng.choice([Fraction(3, 2), Fraction(4, 3), Fraction(2)]),
    }


def is_legal(day_plan, crew, day, marked=()):
    """Legal by the measures, with every way known and every empty bus driven."""
    settings = day_plan.settings
    if next(duty_rules(day_plan, crew, day), None) or tight_handovers(day, settings):
        return False
    for (first, second), change in zip(pairwise(day.trips), day.changes, strict=True):
        if first.id in marked and change.idle < settings.meal_break:
            return False
        if crew.following.get(first.id) != second:
            onward = crew.links.driver_travel(crew.handover(first).place, crew.start(second).place)
            if not change.known or onward is None:
                return False
    return True


def legal_duties(day_plan):
    """Every legal duty of the trips that have none."""
    crew = Crew(day_plan)
    trips = sorted((trip for trip in day_plan.trips if trip.duty is None), key=running_order)
    marked = {trip.id for trip in trips if trip.meal_after and _can_eat(day_plan, crew, trip)}
    trips = [replace(trip, meal_after=trip.id in marked) for trip in trips]
    crew = Crew(day_plan.with_trips([*trips, *(t for t in day_plan.trips if t.duty)]))
    paths = []
    for trip in trips:
        paths += [[*path, trip] for path in paths if crew.change(path[-1], trip).spare >= 0]
        paths.append([trip])
    days = (crew.day("", path) for path in paths)
    return [day for day in days if is_legal(day_plan, crew, day, marked) and _fits(crew, day)]


def _fits(crew, day):
    """Whether another driver could legally work the trips on each side of the duty's pieces."""
    before = [crew.preceding.get(trip.id) for trip in day.trips]
    after = [crew.following.get(trip.id) for trip in day.trips]
    return all(
        end(trip).allowed
        for end, trips in ((crew.finish, before), (crew.start, after))
        for trip in trips
        if trip and trip.duty is None and trip not in day.trips
    )


def _can_eat(day_plan, crew, trip):
    following = crew.following.get(trip.id)
    if following is None or (crew.finish(trip).allowed and crew.start(following).allowed):
        return True
    return crew.change(trip, following).rest >= day_plan.settings.meal_break


def best_aims(day_plan):
    """The least (trips left out, duties, paid, changes) over all sets of legal duties."""
    days = [({trip.id for trip in day.trips}, day) for day in legal_duties(day_plan)]

    @cache
    def best(left):
        if not left:
            return (0, 0, 0, 0)
        trip = min(left)
        options = [(left - {trip}, (1, 0, 0, 0))]
        for ids, day in days:
            if trip in ids and ids <= left:
                options.append((left - ids, (0, 1, day.paid, day.pieces - 1)))
        return min(tuple(map(sum, zip(best(rest), aims, strict=True))) for rest, aims in options)

    return best(frozenset(trip.id for trip in day_plan.trips if trip.duty is None))


def aims(day_plan, cutting):
    """The same four figures for the new duties of a cut, which must all be legal."""
    plan = day_plan.with_trips(cutting.trips)
    bare = [[replace(t, duty=None, meal_after=False) for t in s.trips] for s in (plan, day_plan)]
    assert bare[0] == bare[1]
    crew = Crew(plan)
    days = [day for day in crew.days() if day.name not in day_plan.duties]
    marked = {trip.id for trip in plan.trips if trip.meal_after}
    assert all(is_legal(plan, crew, day, marked) for day in days)
    left = sum(trip.duty is None for trip in plan.trips)
    return left, len(days), sum(day.paid for day in days), sum(day.pieces - 1 for day in days)
