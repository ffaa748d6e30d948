"""The rules for moving trips hold in retime's plans, as the measures judge them."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.measures.moves import forbidden_moves
from planner.measures.transfers import total_score, transfer_scores
from planner.model import MINUTE, Connection, Line, Period, Transfer
from planner.solvers.retime import retime
from planner.solvers.shifts import apply_moves
from tests.support.build import at, pattern, scenario, trip
from tests.support.networks import network

OUT = pattern("out", "AB", [0, 20])
BACK = pattern("back", "BA", [0, 20], direction="back")


def measured(plan):
    return total_score(transfer_scores(plan))


def after_train(trips, train="8:05", rules=None, **tables):
    """The train's passengers would like line 1 to leave A just three minutes after it."""
    return scenario(
        trips,
        settings={"keep_first_and_last": False, "effort": 0.05, **(rules or {})},
        transfers=[Transfer("Train", "A", "1", "A", at(0), at(3), at(4))],
        connections=[Connection("Train", "A", arrival=at(train))],
        **tables,
    )


def shifts(before, held=()):
    made = retime(before, held)
    assert forbidden_moves(before, before.with_trips(made.trips), retiming=True) == []
    return [each.shift // MINUTE for each in made.trips]


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(seed=st.integers(0, 10**6), lines=st.integers(1, 5), trips=st.integers(1, 9))
def test_no_plan_makes_a_rule_worse(seed, lines, trips):
    before = network(seed, lines, trips, effort=0.02)
    made = retime(before)
    after = before.with_trips(made.trips)
    assert forbidden_moves(before, after, retiming=True) == []
    assert made.outcome.value == measured(after)
    assert measured(before) - 1e-9 <= made.outcome.value <= made.outcome.bound


@pytest.mark.parametrize("seed", range(8))
def test_no_trip_block_duty_or_line_moves_for_nothing(seed):
    before = network(seed, lines=4, trips=5, max_shift=600, effort=0.01)
    made = retime(before)
    moves = [each.shift // MINUTE for each in made.trips]
    assert any(moves)
    groups = [
        *([each] for each in before.trips),
        *before.blocks.values(),
        *before.duties.values(),
        *before.trips_by_direction.values(),
    ]
    for group in groups:
        for back in (lambda move: 0, lambda move: move - (move > 0) + (move < 0)):
            pairs = zip(before.trips, moves, strict=True)
            fewer = [back(move) if each in group else move for each, move in pairs]
            plan = before.with_trips(apply_moves(before, fewer))
            if fewer != moves and measured(plan) > made.outcome.value - 1e-9:
                assert forbidden_moves(before, plan, retiming=True)


def test_a_trip_moves_to_meet_a_connection_and_pushes_only_what_it_must():
    trips = [trip("a", OUT, "8:00", "1"), trip("b", BACK, "8:28", "1"), trip("c", OUT, "9:30", "1")]
    assert shifts(after_train(trips)) == [8, 5, 0]


def test_a_locked_trip_holds_back_the_one_before_it():
    trips = [trip("a", OUT, "8:00", "1"), trip("b", BACK, "8:31", "1", locked=True)]
    assert shifts(after_train(trips)) == [6, 0]


def test_a_pause_stays_in_its_band():
    trips = [trip("a", BACK, "7:22", duty="D"), trip("b", OUT, "8:00", duty="D")]
    assert shifts(after_train(trips)) == [6, 8]


def test_a_broken_layover_gets_no_worse():
    trips = [trip("a", OUT, "8:00", "1"), trip("b", BACK, "8:21", "1")]
    assert shifts(after_train(trips)) == [8, 8]


def test_a_trip_stays_in_a_period_whose_trips_are_counted():
    periods = [Period("1", "out", at("7:00"), at("8:07"), trips=1)]
    before = after_train([trip("a", OUT, "8:00")], periods=periods)
    assert shifts(before) == [6]
    outside = before.with_trips(apply_moves(before, [7]))
    assert "period" in forbidden_moves(before, outside, retiming=True)[0]


def test_a_together_line_keeps_its_gaps_and_may_move_its_first_and_last():
    trips = [trip(str(hour), OUT, f"{hour}:00") for hour in (7, 8, 9)]
    before = after_train(
        trips, rules={"keep_first_and_last": True}, lines=[Line("1", shift="together")]
    )
    assert shifts(before) == [8, 8, 8]


def test_neighbours_follow_within_the_headway_tolerance():
    trips = [trip(str(minute), OUT, 480 + minute) for minute in (0, 20, 40)]
    found = shifts(after_train(trips))
    assert found == [8, 3, 0]
    assert all(abs(first - second) <= 5 for first, second in pairwise(found))


def test_max_shift_counts_the_moves_of_earlier_steps():
    earlier = trip("a", OUT, "7:56").moved(4 * MINUTE)
    assert shifts(after_train([earlier])) == [10]


def test_with_no_max_shift_a_trip_goes_far_but_not_before_midnight():
    rules = {"max_shift": None}
    assert shifts(after_train([trip("a", OUT, "7:20")], rules=rules)) == [48]
    assert shifts(after_train([trip("a", OUT, "0:02")], train=-3.5, rules=rules)) == [-2]


def test_a_huge_max_shift_is_cut_down_with_a_note():
    made = retime(after_train([trip("a", OUT, "4:06")], rules={"max_shift": at(10**6)}))
    assert made.trips[0].shift == at(240)
    assert "more than 240 minutes" in made.outcome.problems[0].message


@pytest.mark.parametrize("reason", ["fixed", "held", "first", "no shift"])
def test_where_nothing_may_move_the_planner_is_told(reason):
    rules = {"first": {"keep_first_and_last": True}, "no shift": {"max_shift": 59}}.get(reason)
    lines = [Line("1", shift="fixed" if reason == "fixed" else "free")]
    before = after_train([trip("a", OUT, "8:00")], rules=rules, lines=lines)
    made = retime(before, {"1"} if reason == "held" else ())
    assert made.trips == before.trips
    assert made.outcome.proven
    (note,) = made.outcome.problems
    assert ("Frequent up to" in note.remedy) == (reason == "held")


def test_transfers_out_of_reach_or_of_no_importance_move_nothing():
    assert shifts(after_train([trip("a", OUT, "12:00")])) == [0]
    before = after_train([trip("a", OUT, "8:00")])
    rows = (replace(before.transfers[0], importance=0.0),)
    assert shifts(replace(before, transfers=rows)) == [0]
    assert retime(replace(before, transfers=())) is None
