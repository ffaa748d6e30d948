import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from planner.model import InputError, RuleError
from planner.solvers.allocate import Claim, allocate, share
from tests.support.build import pattern
from tests.support.demand import flow, line_with, period, row_of, said

HOURS = [period("out", hour * 60, hour * 60 + 60) for hour in (6, 7, 8)]
FLOWS = [flow("6:00", "AB", 100), flow("7:00", "AM", 200), flow("7:00", "MB", 150)]


def trips(given):
    return [row.trips for row in allocate(given).periods]


def random_line(rng):
    periods, demand, start = [], [], 360
    for _ in range(rng.randint(1, 4)):
        end = start + rng.choice([20, 45, 60, 90])
        least = rng.choice([None, None, 0, 2])
        periods.append(period("out", start, end, min_trips=least, max_trips=rng.randint(4, 6)))
        for ride in rng.sample(["AM", "AB", "MB"], rng.randint(1, 3)):
            demand.append(flow(start, ride, Fraction(rng.randint(1, 270), rng.choice([3, 4, 10]))))
        start = end
    return line_with(periods, demand=demand, max_occupancy=Fraction(4, 5))


def exhaustive(given):
    """The least waiting for each total of trips."""
    options = []
    for row in given.periods:
        rides = {
            f.from_stop + f.to_stop: f.passengers for f in given.demand if f.start == row.start
        }
        busiest = rides.get("AB", 0) + max(rides.get("AM", 0), rides.get("MB", 0))
        options.append(
            [
                (count, sum(rides.values()) * Fraction(row.length, 60) / (2 * count))
                for count in range(max(1, row.min_trips or 0), row.max_trips + 1)
                if busiest <= 48 * count
            ]
        )
    best = {}
    for plan in product(*options):
        total, waiting = map(sum, zip(*plan, strict=True))
        best[total] = min(waiting, best.get(total, waiting))
    return best


def test_every_budget_equals_exhaustive_search():
    rng = random.Random(2)
    for _ in range(120):
        given = random_line(rng)
        best = exhaustive(given)
        for budget in range(min(best) - 1, max(best) + 2):
            budgeted = replace(given, lines={"1": replace(given.lines["1"], run_budget=budget)})
            if budget < min(best):
                with pytest.raises(RuleError, match=f"least that works is {min(best)}:"):
                    allocate(budgeted)
                continue
            [way] = allocate(budgeted).directions
            assert way.trips == min(budget, max(best))
            assert sum(row.waiting for row in way.periods) == way.waiting == best[way.trips]
            assert all(point.waiting == best[point.budget] for point in way.curve)


def test_without_a_budget_it_takes_the_least_that_carries_everyone():
    allocation = allocate(line_with(HOURS, demand=FLOWS))
    assert [row.trips for row in allocation.periods] == [2, 4, 0]
    assert allocation.periods[1].loads.sections == (200, 150)
    assert "least that carries everyone: 6 trips" in said(allocation, "note")[0]


def test_a_small_budget_names_its_cell_and_the_periods_that_force_it():
    origin = row_of("Lines", 2, "Line", "Run budget")
    periods = [*HOURS[:2], replace(HOURS[2], min_trips=1)]
    with pytest.raises(RuleError) as caught:
        allocate(line_with(periods, demand=FLOWS, run_budget=6, origin=origin))
    [problem] = caught.value.problems
    assert problem.place == "Lines!B2" and "Raise Run budget to 7" in problem.remedy
    assert "7:00–8:00 needs 4 for its load" in problem.message
    assert "8:00–9:00 needs 1 for its Min trips" in problem.message


def test_max_trips_that_cannot_carry_the_load_are_all_named():
    periods = [replace(HOURS[0], max_trips=0), replace(HOURS[1], max_trips=3)]
    with pytest.raises(RuleError) as caught:
        allocate(line_with(periods, demand=FLOWS))
    remedies = [problem.remedy.split(",")[0] for problem in caught.value.problems]
    assert remedies == ["Raise Max trips to 2", "Raise Max trips to 4"]


def test_a_period_with_trips_keeps_them_and_spends_the_budget():
    periods = [replace(HOURS[0], trips=1), *HOURS[1:]]
    allocation = allocate(line_with(periods, demand=FLOWS, run_budget=10))
    assert [row.trips for row in allocation.periods] == [1, 9, 0]
    assert "Raise Trips to 2" in said(allocation, "warning")[0]


def test_each_direction_has_the_whole_budget():
    periods = [HOURS[0], period("back", "6:00", "7:00")]
    demand = [FLOWS[0], flow("6:00", "BA", 5, "back")]
    assert trips(line_with(periods, demand=demand, run_budget=5)) == [5, 5]


def test_riders_on_a_loop_take_the_shortest_ride():
    loop = [pattern("p", "ABCBA", [0, 5, 10, 15, 20])]
    demand = [flow("6:00", "AB", 1), flow("6:00", "BA", 10), flow("6:00", "AA", 100)]
    [row] = allocate(line_with(HOURS[:1], loop, demand)).periods
    assert row.loads.sections == (101, 100, 100, 110)


def test_demand_against_the_direction_or_without_a_capacity_is_refused():
    with pytest.raises(InputError, match="does not go from stop B to stop A"):
        allocate(line_with(HOURS, demand=[flow("6:00", "BA", 1)]))
    with pytest.raises(InputError, match="no Capacity"):
        allocate(line_with(HOURS, demand=FLOWS, capacity=None))


def test_an_enormous_budget_ends_and_says_what_it_used():
    allocation = allocate(line_with(HOURS, demand=FLOWS, run_budget=10**9))
    assert "uses 480 of its Run budget" in said(allocation, "note")[0]


def test_share_alone():
    claims = [Claim(Fraction(400), Fraction(60)), Claim(Fraction(100), Fraction(60))]
    assert [share(claims, budget) for budget in (None, 1, 9)] == [[1, 1], None, [6, 3]]
