"""The cut against exhaustive search, on small random days."""

from dataclasses import replace

import numpy as np
import pytest

from planner.measures.crew import Crew
from planner.solvers.cut import cut, search
from planner.solvers.cut.pricing import Pricing
from planner.solvers.cut.tasks import find_tasks
from planner.solvers.cut.work import arrange
from tests.support.duties import aims, best_aims, legal_duties, random_day


@pytest.mark.parametrize("seed", range(100))
def test_small_days_are_best_on_every_aim(seed):
    day = random_day(seed)
    cutting = cut(day)
    found = aims(day, cutting)
    assert found == best_aims(day)
    assert cutting.outcome.value == cutting.outcome.bound == found[1]
    assert cutting.paid_bound == found[2]
    assert sum(problem.severity == "error" for problem in cutting.outcome.problems) == found[0]


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_rest_is_cut_best_around_a_kept_duty(seed):
    day = random_day(seed, trips=12)
    day = day.with_trips(replace(t, duty="D1") if i < 3 else t for i, t in enumerate(day.trips))
    cutting = cut(day)
    assert aims(day, cutting) == best_aims(day)
    assert cutting.trips[:3] == day.trips[:3]
    assert [trip.duty for trip in cutting.trips].count("D1") == 3


def test_the_search_for_large_days_has_true_bounds_and_mostly_meets_them(monkeypatch):
    monkeypatch.setattr(search, "best_plan", lambda *_: None)
    best_count = tight = 0
    for seed in range(300, 340):
        day = random_day(seed, trips=10)
        cutting = cut(day)
        found = aims(day, cutting)
        covered = day.with_trips(
            old if new.duty else replace(old, duty="elsewhere")
            for old, new in zip(day.trips, cutting.trips, strict=True)
        )
        _, duties, paid, _ = best_aims(covered)
        assert cutting.outcome.bound <= duties <= cutting.outcome.value
        assert found[1] > duties or cutting.paid_bound <= paid
        best = best_aims(day)
        if not (day.settings.min_spread and best[0]):
            assert found[:2] == best[:2]
        best_count += found[:2] == best[:2]
        tight += cutting.outcome.bound == duties
    assert best_count >= 36  # Where Min spread shuts trips out, it may shut out too many.
    assert tight >= 36


@pytest.mark.parametrize("seed", range(400, 480))
def test_no_legal_duty_is_worth_more_than_the_path_search_says(seed):
    limits = {"max_driving": None if seed % 2 else 6000, "min_spread": seed % 3 * 2700}
    day = random_day(seed, trips=11, max_spread=seed % 4 * 3600 + 7200, **limits)
    crew, random = Crew(day), np.random.default_rng(seed)
    tasks, duties = find_tasks(day, crew).tasks, legal_duties(day)
    prices, wage = random.uniform(-0.5, 3, len(tasks)), random.choice([0, 1e-4])
    price = {task.trips[0].id: figure for task, figure in zip(tasks, prices, strict=True)}
    worths = [sum(price.get(t.id, 0) for t in duty.trips) - wage * duty.paid for duty in duties]
    pricing = Pricing(arrange(day, crew, tasks)[0], wage, np.zeros(len(tasks)), random)
    greatest, traced = pricing.greatest(prices, lambda: None)
    assert greatest >= max(worths) if duties else not traced
