"""The timetables of periods that are served from their Peak load."""

import random
from fractions import Fraction

import pytest

from planner.model import Deadhead
from planner.solvers.block import block
from planner.solvers.size import size
from tests.support.build import at, pattern
from tests.support.demand import (
    both,
    flow,
    gaps,
    line_with,
    made,
    minutes,
    period,
    said,
    two_way,
    within,
)


def blocks(given, generation):
    return len({trip.block for trip in block(given.with_trips(generation.trips)).trips})


@pytest.mark.parametrize("pairing", ["paired", "separate"])
def test_a_steady_period_blocks_with_exactly_its_vehicles(pairing):
    rng = random.Random(6)
    for _ in range(40):
        patterns = [pattern("o", "AB", [0, rng.randint(10, 60) + 0.25])]
        patterns.append(pattern("b", "BA", [0, rng.randint(10, 60)], direction="back"))
        periods = both("6:00", "14:00", load=rng.randint(60, 900))
        periods = (
            rng.choice([periods, periods[:1], periods[1:]]) if pairing == "paired" else periods
        )
        given = line_with(periods, patterns, pairing=pairing)
        choice, generation = size(given).periods[0].choice, made(given)
        assert set(gaps(minutes(generation))) == {choice.headway}
        assert set(gaps(minutes(generation, "back"))) == {choice.headway}
        assert blocks(given, generation) == choice.vehicles


@pytest.mark.parametrize("stops", ["ABA", "ABC"])
def test_so_do_circular_and_one_way_lines(stops):
    patterns, back = [pattern("p", stops, [0, 20, 43])], [Deadhead("C", "A", at(21))]
    given = line_with([period("out", "6:00", "12:00", load=400)], patterns, deadheads=back)
    assert blocks(given, made(given)) == size(given).periods[0].choice.vehicles


def test_the_spare_time_is_shared_between_the_ends():
    generation = made(line_with([period("out", "6:00", "9:00", load=80, min_headway=40)]))
    assert (minutes(generation)[:3], minutes(generation, "back")[0]) == ([360, 400, 440], 400)


def test_a_tiny_load_comes_back_on_the_same_day():
    given = line_with(both("6:00", "20:00", load="0.01"), min_occupancy=Fraction(1, 2))
    assert max(minutes(made(given), "back")) < 24 * 60


def test_min_trips_holds_after_an_allocated_periods_closing_trip():
    periods = [period("out", "6:00", "7:00"), period("out", "7:00", "7:40", load=350, min_trips=4)]
    loop = [pattern("p", "ABA", [0, 20, 45])]
    [way] = made(line_with(periods, loop, [flow("6:00", "AB", 100)])).directions
    assert [len(served.departures) for served in way.periods] == [2, 4]


def test_a_lead_in_serves_the_backward_period_from_its_start():
    generation = made(line_with(both("6:00", "8:00", load=360)))
    assert minutes(generation)[:5] == [330, 340, 350, 360, 370]
    assert minutes(generation, "back")[0] == 365


@pytest.mark.parametrize("pairing", ["paired", "separate"])
def test_between_periods_no_gap_exceeds_the_larger_headway(pairing):
    rng = random.Random(7)
    for _ in range(60):
        hours = range(6, 21, 3)
        periods = [r for h in hours for r in both(h * 60, h * 60 + 180, load=rng.randint(90, 900))]
        given = line_with(periods, two_way(rng.randint(15, 55)), pairing=pairing)
        rows, generation = size(given).periods, made(given)
        for row in rows:
            assert set(gaps(within(minutes(generation), row))) == {row.choice.headway}
        for direction, lag in (("out", 0), ("back", at(90) * (pairing == "paired"))):
            times = minutes(generation, direction)
            for time, gap in zip(times, gaps(times), strict=False):
                near = [r for r in rows if r.start <= at(time + gap) and at(time) < r.end + lag]
                assert 0 < gap <= max(row.choice.headway for row in near or [rows[0], rows[-1]])
        if pairing == "paired":
            assert blocks(given, generation) == max(row.choice.vehicles for row in rows)


def test_a_backward_count_takes_over_the_sized_minutes_that_feed_it():
    periods = [period("out", "6:00", "10:00", load=100), period("back", "8:00", "9:00", 10)]
    generation = made(line_with(periods))
    assert len(within(minutes(generation, "back"), periods[1])) == 10
    assert minutes(generation)[:3] == [360, 395, 430]
    assert max(gaps(minutes(generation))) <= 35


def test_a_sized_backward_period_is_carried_when_the_forward_one_is_counted():
    periods = [period("out", "6:00", "9:00", 3), period("back", "6:00", "9:00", load=360)]
    assert len(within(minutes(made(line_with(periods)), "back"), periods[1])) == 18


def test_a_backward_peak_that_starts_short_of_vehicles_is_announced_and_the_remedy_works():
    quiet, busy = both("5:00", "7:00", load=100), period("out", "7:00", "8:00", load=100)
    peak = period("back", "7:00", "8:00", load=720)
    [warning] = said(made(line_with([*quiet, busy, peak])), "warning")
    assert "its Peak load needs 12" in warning and "Give it 12 Trips" in warning
    mended = made(line_with([*quiet, busy, period("back", "7:00", "8:00", 12, load=720)]))
    assert len(within(minutes(mended, "back"), peak)) >= 12 and not said(mended, "warning")


def test_max_trips_holds_against_the_peak_load_and_is_an_error():
    generation = made(line_with([period("out", "6:00", "7:00", load=600, max_trips=4)]))
    assert minutes(generation) == [360, 375, 390, 405]
    assert "Raise Max trips to 10" in said(generation, "error")[0]
