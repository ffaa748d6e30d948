"""The simulate step beside a plain Python loop over the days."""

import random
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.baselines.day_loop import DayLoop
from benchmarks.harness import Row, timed
from benchmarks.regularize import imported
from planner.examples import regularity
from planner.model import Scenario, Stopped
from planner.solvers.regularize import regularize
from planner.solvers.simulate import simulate


def run() -> Iterator[Row]:
    yield _row("The 224-trip example", regularity.scenario(), limit=2, sample=100)
    vilnius = imported("lt_vilnius_2015")
    yield _row("Vilnius, as imported", vilnius, vilnius.settings.time_limit, sample=3)


def _row(case: str, before: Scenario, limit: float | None, sample: int) -> Row:
    """The loop is timed on `sample` days of both timetables, and scaled up."""
    evened = regularize(before)
    assert evened and limit
    after = before.with_trips(evened.trips)
    result, seconds = timed(lambda: simulate(before, after))
    assert result
    days = result.days * len(result.levels)
    loops, rng = (DayLoop(before), DayLoop(after)), random.Random(1)

    def by_loop() -> None:
        for _ in range(sample):
            draws = loops[0].draw(rng)
            for loop in loops:
                loop.day(0.4, draws)

    scaled = timed(by_loop)[1] * days / sample
    return Row(
        f"{case}, {days:,} days before and after",
        f"{seconds:.2f} s, nothing to compile, {_working_mb(before, after):,.0f} MB of its own",
        f"Python loop: {scaled:,.0f} s, scaled from {sample} days",
        f"{limit:g} s",
        seconds <= limit and result.outcome.stopped is Stopped.FINISHED,
    )


def _working_mb(before: Scenario, after: Scenario) -> float:
    """The most that the step allocates, which one batch of days shows."""
    one_batch = replace(after, settings=replace(after.settings, time_limit=0))
    tracemalloc.start()
    simulate(before, one_batch)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20
