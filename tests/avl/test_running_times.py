"""From observations to patterns and the Running Times sheet."""

import random
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from planner import pipeline
from planner.model import Call, Pattern, Period, RunningTime
from tests.support.build import at, pattern, scenario, trip
from tests.support.grids import said
from tests.support.observations import (
    OUT,
    WEEKDAYS,
    imported,
    observe,
    offsets,
    refused,
    slow_peak,
    town,
    without,
)

PEAK, CALM, PLANNED = [0, 7.5, 15, 25], [0, 5.5, 11, 21], [0, 5, 10, 20]


def test_trips_move_to_the_running_times_of_their_hour(tmp_path):
    before = town()
    result = imported(tmp_path, observe(before), before)
    assert offsets(result) == [PEAK, CALM, CALM]
    assert [replace(trip, pattern=OUT) for trip in result.scenario.trips] == list(before.trips)
    assert list(result.scenario.patterns) == ["out", "out@0700", "out@1200"]
    assert result.scenario.running_times[:2] == (
        RunningTime("1", "out", "A", "B", at("7:00"), at("8:00"), 900, 32, 10),
        RunningTime("1", "out", "B", "C", at("7:00"), at("8:00"), 600, 0, 10),
    )
    assert "7:00–8:00: 10 observed; 1 trip planned at 20.0 min, now 25.0" in said(result)


def test_simulate_uses_the_observed_spread(tmp_path):
    plan = town(("7:10", "7:20", "7:30"), settings={"steps": ("simulate",), "simulated_days": 20})
    run = pipeline.run(imported(tmp_path, observe(plan), plan).scenario)
    assert run.steps.simulate.coverage.share == pytest.approx(1)


@pytest.mark.parametrize("percentile", [85, 0.85])
def test_a_percentile_is_of_the_time_from_the_start(tmp_path, percentile):
    draw = random.Random(1)
    legs = [[300, draw.randint(240, 400), draw.randint(540, 700)] for _ in WEEKDAYS]
    plan = town(["7:10"])
    result = imported(
        tmp_path, observe(plan, lambda _, day: legs[day]), plan, percentile=percentile
    )
    expected = np.percentile(np.cumsum(legs, axis=1), 85, axis=0)[1:] / 60
    assert offsets(result)[0][2:] == pytest.approx(expected, abs=0.01)
    assert result.scenario.running_times[1].mean == round(np.mean([leg[2] for leg in legs]))


def test_another_percentile_replaces_the_first_imports_patterns(tmp_path):
    plan, rows = town(), observe(town())
    mean = imported(tmp_path, rows, plan).scenario
    slowest = imported(tmp_path, rows, mean, percentile=100)
    assert [times[-1] for times in offsets(slowest)] == [25.5, 21.5, 21.5]
    assert len(slowest.scenario.patterns) == len(mean.patterns)
    for wrong in (0, 1, 101, float("nan")):
        assert "85" in refused(tmp_path, rows, plan, percentile=wrong)


def test_outliers_are_dropped_and_named(tmp_path):
    def legs(trip, day):
        return [420, 480, {3: 3000, 5: -60}.get(day, 600)]

    plan = town(["7:10"])
    result = imported(tmp_path, observe(plan, legs), plan)
    assert offsets(result) == [PEAK]
    assert "2 outliers among 20" in said(result)
    assert 'trip t0 on 2026-03-05 took 50 min from "Market, east" to "Quay"' in said(result)


def test_thin_samples_leave_the_plan_alone(tmp_path):
    result = imported(tmp_path, observe(town(), days=WEEKDAYS[:4]), town())
    assert result.scenario == town()
    assert "Thin samples" in said(result)


def test_one_day_pools_its_hours_but_keeps_the_peak_apart(tmp_path):
    plan = town([f"{hour}:{minute}" for hour in range(6, 15) for minute in (10, 40)])
    result = imported(tmp_path, observe(plan, days=WEEKDAYS[:1]), plan)
    assert [times[-1] for times in offsets(result)][:12] == [24.5] * 6 + [20.5] * 6
    assert min(row.samples for row in result.scenario.running_times) >= 5


def test_time_at_stops_counts_but_a_layover_or_a_planned_wait_does_not(tmp_path):
    plan = town(["7:10"])
    rows = observe(plan, dwell=60)
    assert offsets(imported(tmp_path, rows, plan))[0][2:] == [17, 27]
    waits = replace(OUT, calls=(*OUT.calls[:2], Call("B", 600, 900, True), OUT.calls[3]))
    (moved,) = imported(tmp_path, rows, town(["7:10"], waits)).scenario.trips
    assert [(c.arrive, c.depart) for c in moved.pattern.calls[2:]] == [(960, 1260), (1860, 1860)]


def test_departures_alone_with_stops_missing(tmp_path):
    plan = town(["7:10"])
    rows = without(observe(plan), "actual_arrival_time")
    whole = imported(tmp_path, rows, plan)
    assert (offsets(whole), "a layover may be" in said(whole)) == ([PEAK], True)
    no_start = imported(tmp_path, [row for row in rows if row[3] != "A"], plan)
    assert (offsets(no_start), "unobserved stops" in said(no_start)) == ([[0, 5, 13, 23]], True)
    ends_only = imported(tmp_path, [row for row in rows if row[3] not in "xB"], plan)
    assert offsets(ends_only) == [[0, 6.25, 12.5, 25]]


def test_a_loop_tells_its_two_visits_apart(tmp_path):
    plan = town(["7:10"], pattern("loop", "ABCA", [0, 5, 10, 20], timepoints=range(4)))
    rows = observe(plan)
    assert offsets(imported(tmp_path, rows, plan)) == [[0, 7, 15, 25]]
    no_start = [row for row in rows if row[2] != 1]
    assert offsets(imported(tmp_path, no_start, plan)) == [[0, 5, 13, 23]]


def test_a_short_turn_shares_the_samples_of_its_stretches(tmp_path):
    short = Pattern("short", "1", "out", OUT.calls[:3])
    plan = scenario([trip("t0", OUT, "7:10"), trip("s", short, "7:20"), trip("n", OUT, "20:00")])
    result = imported(tmp_path, observe(town(["7:10"])), plan)
    assert offsets(result) == [PEAK, PEAK[:3], PLANNED]
    assert "1 trip at hours with no observations: n" in said(result)


def test_periods_follow_even_without_trips(tmp_path):
    hours = [("7:00", "8:00"), ("12:00", "13:30"), ("15:00", "18:00")]
    periods = [Period("1", "out", at(start), at(end), trips=2) for start, end in hours]
    after = imported(tmp_path, observe(town()), scenario(patterns=[OUT], periods=periods)).scenario
    assert [after.pattern_of(p).running_time / 60 for p in after.periods] == [25, 21, 20]


def test_it_counts_the_layovers_that_break(tmp_path):
    back = pattern("back", "CA", [0, 20], direction="back")
    plan = scenario([trip("t0", OUT, "7:10", "b"), trip("r", back, "7:36", "b")])
    assert "0 before, 1 now" in said(imported(tmp_path, observe(town(["7:10"])), plan))


def test_rows_for_other_hours_stay(tmp_path):
    old = RunningTime("1", "out", "A", "C", at("6:00"), at("10:00"), 1200, 60)
    plan = town(["7:10"], running_times=[old])
    rows = imported(tmp_path, observe(plan), plan).scenario.running_times
    assert [(row.start // 3600, row.end // 3600) for row in rows] == [
        (6, 7),
        (8, 10),
        (7, 8),
        (7, 8),
    ]


def test_only_the_workbooks_kind_of_day_counts(tmp_path):
    def legs(trip, day):
        return slow_peak(trip, day) if day < 10 else [400, 400, 500]

    rows = observe(town(["7:10"]), legs, [*WEEKDAYS, datetime(2026, 3, 7)])
    result = imported(tmp_path, rows, town(["7:10"], settings={"service_date": date(2026, 1, 5)}))
    assert (offsets(result), "1 trip of Saturdays" in said(result)) == ([PEAK], True)
    assert "taken together" in said(imported(tmp_path, rows, town(["7:10"])))


def test_a_run_that_fits_two_lines_is_given_to_neither(tmp_path):
    twin = replace(OUT, id="twin", line="2")
    plan = scenario([trip("one", OUT, "7:10"), trip("two", twin, "7:10")])
    rows = observe(town(["7:10"]))
    assert "None of the observed trips" in refused(tmp_path, rows, plan)
    lined = [[*row, "02" if number else "Route"] for number, row in enumerate(rows)]
    assert offsets(imported(tmp_path, lined, plan)) == [PLANNED, PEAK]
