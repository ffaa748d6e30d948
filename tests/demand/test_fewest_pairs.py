"""Paired generation against exhaustive search and an integer programme, and its invariants."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

import pulp

from planner.measures.links import Links
from planner.solvers.allocate import allocate
from planner.solvers.generate import Source, generate
from planner.solvers.size import size
from tests.support.build import at, pattern
from tests.support.demand import flow, gaps, line_with, made, minutes, period, two_way, within


def random_periods(rng, count, most, first=300):
    periods = []
    for direction in ("out", "back"):
        start = first + rng.randint(0, 60)
        for _ in range(rng.randint(1, count)):
            end = start + rng.choice([10, 25, 40, 60, 60, 95])
            periods.append(period(direction, start, end, rng.randint(0, most)))
            start = end + rng.choice([0, 0, 0, 35])
    return periods


def programme(periods, offset):
    """The slices, each with its cap, and for each period its slices and its count."""
    spans = [
        (row.start // 60 - shift, row.end // 60 - shift, row.trips)
        for row in periods
        for shift in [offset * (row.direction == "back")]
    ]
    slices = list(pairwise(sorted({time for span in spans for time in span[:2]})))
    caps = [
        max([math.ceil(Fraction((b - a) * n, e - s)) for s, e, n in spans if s <= a < e], default=0)
        for a, b in slices
    ]
    needs = [([i for i, (a, _) in enumerate(slices) if s <= a < e], n) for s, e, n in spans]
    return slices, caps, needs


def by_exhaustive_search(caps, needs):
    plans = product(*(range(cap + 1) for cap in caps))
    return min(sum(p) for p in plans if all(sum(p[i] for i in run) >= n for run, n in needs))


def by_integer_programme(caps, needs):
    problem = pulp.LpProblem("pairs", pulp.LpMinimize)
    trips = [problem.add_variable(f"x{i}", 0, cap, cat="Integer") for i, cap in enumerate(caps)]
    problem += pulp.lpSum(trips)
    for run, count in needs:
        problem += pulp.lpSum(trips[i] for i in run) >= count
    problem.solve(pulp.HiGHS(msg=False))
    return round(sum(variable.value() for variable in trips))


def check_against(solve, periods, running):
    generation = made(line_with(periods, two_way(running)))
    out, back = minutes(generation), minutes(generation, "back")
    slices, caps, needs = programme(periods, running + 5)
    assert len(out) == solve(caps, needs)
    assert back == [time + running + 5 for time in out]
    for row in periods:
        assert len(within(out if row.direction == "out" else back, row)) >= row.trips
    for (start, end), cap in zip(slices, caps, strict=True):
        times = [time for time in out if start <= time < end]
        assert len(times) <= cap
        assert max(gaps(times), default=0) - min(gaps(times), default=0) <= 1


def test_small_days_equal_exhaustive_search():
    rng = random.Random(3)
    for _ in range(250):
        check_against(by_exhaustive_search, random_periods(rng, 3, 3), rng.randint(5, 70))


def test_whole_days_equal_the_integer_programme():
    rng = random.Random(4)
    for _ in range(60):
        check_against(by_integer_programme, random_periods(rng, 18, 10), rng.randint(5, 70))


def random_mixture(rng):
    """Every kind of period and limit at once, with changing running times, from midnight on."""
    patterns = two_way(rng.randint(5, 50))
    patterns.append(pattern("slow-out", "AB", [0, rng.randint(5, 90) + 0.5]))
    patterns.append(pattern("slow-back", "BA", [0, rng.randint(5, 90)], direction="back"))
    periods, demand = [], []
    for row in random_periods(rng, 6, 8, first=rng.choice([0, 300, 1380])):
        kind = rng.choice(["trips", "trips", "load", "load", "demand", "blank"])
        row = replace(
            row,
            start=row.start + rng.choice([0, 0, 0, 20]),
            pattern=rng.choice([None, f"slow-{row.direction}"]),
            trips=row.trips if kind == "trips" else None,
            peak_load=Fraction(rng.randint(0, 900)) if kind == "load" else None,
            min_trips=rng.choice([None, None, None, 1, 4]),
            min_headway=rng.choice([None, None, at(4)]),
            max_headway=rng.choice([None, None, at(20)]),
        )
        if kind == "demand":
            ride = "AB" if row.direction == "out" else "BA"
            demand.append(flow(row.start / 60, ride, rng.randint(1, 200), row.direction))
        if rng.random() < 0.3:
            least = max(row.trips or 0, row.min_trips or 0, 4 * (kind == "demand"))
            row = replace(row, max_trips=least + rng.randint(0, 2))
        periods.append(row)
    return line_with(periods, patterns, demand, pairing=rng.choice(["paired", "separate"]))


def check_mixture(given):
    allocation = allocate(given)
    generation = generate(given, size(given), allocation)
    allocated = {row.period: row.trips for row in allocation.periods} if allocation else {}
    assert len({trip.id for trip in generation.trips}) == len(generation.trips)
    assert all(trip.departure >= 0 and trip.departure % 60 == 0 for trip in generation.trips)
    for way in generation.directions:
        for served in way.periods:
            row, times = served.period, served.departures
            assert len(times) >= max(row.trips or 0, row.min_trips or 0, allocated.get(row, 0))
            assert row.max_trips is None or len(times) <= row.max_trips
            if way.paired or not any(s.source is Source.DEMAND for s in way.periods):
                own = [trip for trip in way.trips if row.start <= trip.departure < row.end]
                assert tuple(trip.departure for trip in own) == times
                assert all(trip.pattern is given.pattern_of(row) for trip in own)
    out, back = (way.trips for way in generation.directions)
    whole = not any("partner" in problem.message for problem in generation.outcome.problems)
    if generation.directions[0].paired and whole:
        ready = sorted(trip.arrival + Links(given).layover(trip) for trip in out)
        assert all(time <= trip.departure for time, trip in zip(ready, back, strict=True))


def test_any_mixture_meets_every_count_and_keeps_max_trips():
    rng = random.Random(5)
    for _ in range(600):
        check_mixture(random_mixture(rng))
