"""The six plain-number functions, against search by hand and against the steps they stand for."""

import doctest
import itertools
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import planner
from planner import InputError, RuleError
from planner.calculators import service, timetable
from planner.solvers.size import size
from tests.support.live import town


@pytest.mark.parametrize("module", [service, timetable])
def test_the_docstrings_examples_hold(module):
    assert tuple(doctest.testmod(module)) == (0, 3)


def test_size_line_agrees_with_the_size_step():
    sized = size(town(2)).periods[0].choice
    assert planner.size_line(170, 60, 14, 14)[:3] == (sized.vehicles, sized.headway, sized.cycle)


def test_a_share_that_is_exactly_on_its_limit_is_inside_it():
    sized = planner.size_line(
        102, 50, 45, 45, max_layover=5, min_occupancy=0.85, max_occupancy=0.85
    )
    assert sized == (4, 25, 100, 0.85, "ok")


@pytest.mark.parametrize("seed", range(8))
def test_allocate_runs_finds_the_least_waiting(seed):
    rng = random.Random(seed)
    limits = sorted(rng.sample(range(300, 1400, 30), 4))
    periods = [(*span, rng.randint(1, 150)) for span in itertools.pairwise(limits)]
    best = min(
        sum(
            Fraction(p * (end - start), 2 * n)
            for (start, end, p), n in zip(periods, trips, strict=True)
        )
        for trips in itertools.product(range(1, 11), repeat=3)
        if sum(trips) == 11 and all(50 * n >= p[2] for p, n in zip(periods, trips, strict=True))
    )
    shares = planner.allocate_runs(periods, 11, capacity=50)
    assert sum(share.trips for share in shares) == 11
    assert sum(share.waiting for share in shares) == pytest.approx(float(best))


@pytest.mark.parametrize("seed", range(8))
def test_paired_departures_meet_every_count_and_leave_the_layover(seed):
    rng = random.Random(seed)
    periods = [(at, at + 60, rng.randint(0, 5), rng.randint(1, 5)) for at in (420, 480, 540)]
    pairs = planner.paired_departures(periods, 22.5, min_layover=4)
    assert all(pair.back - pair.out >= 26.5 for pair in pairs)
    for start, end, out, back in periods:
        assert sum(start <= pair.out < end for pair in pairs) >= out
        assert sum(start <= pair.back < end for pair in pairs) >= back


@pytest.mark.parametrize("seed", range(8))
def test_least_fleet_is_the_largest_set_of_trips_that_no_bus_can_link(seed):
    rng = random.Random(seed)
    starts = [rng.randrange(400, 560) for _ in range(8)]
    trips = [(rng.choice("AB"), rng.choice("AB"), at, at + rng.randint(10, 30)) for at in starts]

    def linked(a, b):
        return b[2] >= a[3] + 3 + 8 * (a[1] != b[0])

    apart = max(
        size
        for size in range(9)
        for some in itertools.combinations(trips, size)
        if not any(linked(a, b) for a, b in itertools.permutations(some, 2))
    )
    assert planner.least_fleet(trips, min_layover=3, deadheads=[("A", "B", 8)]) == apart


def test_arrays_and_frames_serve_as_lists():
    assert planner.excess_wait(np.array([440, 420, 425])) == 1.25
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 1], "at": [420, 450], "until": [445, 475]})
    assert planner.least_fleet(frame) == 1
    assert planner.least_fleet([]) == 0
    assert planner.transfer_score(pd.Series([420]), [422, 425, 435, 436], 2, 5, 15) == 1.5


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        ("size_line", ("300", 70, 35, 38), "peak_load must be a number"),
        ("size_line", (float("nan"), 70, 35, 38), "peak_load must be from"),
        ("size_line", (300, 70.5, 35, 38), "capacity must be a whole number"),
        ("size_line", (300, 70, -1, 38), "out_minutes must be from 0"),
        ("allocate_runs", ([], 5), "at least one row"),
        ("allocate_runs", ([(0, 60, 1), (30, 90, 1)], 5), "overlap"),
        ("allocate_runs", ([400, 100], 5), "3 values: start, end, passengers"),
        ("paired_departures", ([(400, 460, 61, 0)], 20), "row 1 of periods, the trips out"),
        ("least_fleet", ([("A", "B", 50, 40)],), "arrival is before the departure"),
        ("least_fleet", ([("A", None, 40, 50)],), "to stop must name a stop"),
        ("excess_wait", ("7:00",), "must be a list"),
    ],
)
def test_a_bad_argument_is_named(function, arguments, words):
    with pytest.raises(InputError, match=words):
        getattr(planner, function)(*arguments)


def test_a_trip_back_just_after_midnight_is_refused_rather_than_mispaired():
    with pytest.raises(RuleError, match="before 0:00"):
        planner.paired_departures([(0, 20, 0, 1)], 30)
