from dataclasses import replace

import pytest

from planner import pipeline
from planner.examples import allocation as chen
from planner.examples import sizing as skopje
from planner.examples import two_way
from planner.model import Stop
from planner.report.line_axis import LineAxis
from planner.report.sheets import allocation, diagram, generation, sizing
from tests.support.build import pattern, scenario, trip

MEASURE = {"steps": ()}


def values(sheet):
    return [[cell.value if cell else None for cell in row] for row in sheet.rows]


def drawn(sheet, column):
    rows = values(sheet)[column.first_row : column.last_row + 1]
    return [row[column.column] if row else None for row in rows]


def test_sizing_is_plain_and_its_choices_are_beside_it():
    table, choices = sizing.sheets(pipeline.run(skopje.scenario()))
    assert table.plain and values(table) == [
        ["Line", "Start", "End", "Vehicles", "Headway", "Cycle", "Occupancy", "Status"],
        ["5", 0.25, 0.5, 16, 7, 112, pytest.approx(0.918, abs=5e-4), "ok"],
    ]
    rows = {row[4]: (*row[5:8], row[-1]) for row in values(choices)[3:]}
    assert rows["One bus fewer"] == (15, 8, 120, "Max occupancy")
    assert rows["Runner-up 2"] == (19, 6, 114, "none")


def test_the_allocation_example_gives_the_papers_tables_and_the_charts_draw_them():
    table, curve, profiles = allocation.sheets(pipeline.run(chen.scenario()))
    assert values(table)[0] == ["Line", "Direction", "Start", "End", "Trips", "Waiting"]
    assert [row[4] for row in values(table)[1:]] == [10, 7, 5, 4, 5, 9]
    line, chosen = curve.charts[0].series
    assert drawn(curve, line.x)[:5] == [36, 37, 38, 39, 40] and drawn(curve, chosen.x) == [40]
    assert [round(y) for y in drawn(curve, line.y)[:5]] == [11390, 10930, 10540, 10171, 9895]
    limit, *periods = profiles.charts[0].series
    assert drawn(profiles, limit.x) == list(chen.STOPS[:-1])
    assert len(periods) == 6 and max(drawn(profiles, periods[0].y)) == 47.5


def test_the_two_way_example_wants_the_papers_totals_and_the_sheets_add_up():
    run = pipeline.run(two_way.scenario())
    trips, pairing = generation.sheets(run)
    days = [row for row in values(trips) if row[4:5] == ["all day, paired"]]
    assert [row[5] for row in days] == [47, 67, 11, 16, 20, 24]
    assert sum(row[6] for row in days) == len(run.after.trips)
    assert values(pairing)[-1][2:5] == [len(run.after.trips), 185, run.figures_after.vehicles]
    assert not run.figures_after.broken


def test_the_diagram_has_a_colour_for_each_block_and_names_the_stops():
    run = pipeline.run(skopje.scenario())
    [sheet] = diagram.sheets(run)
    _, names, *blocks = sheet.charts[0].series
    assert drawn(sheet, names.labels) == ["Novo Lisice", "Deksjon"]
    assert len({series.color for series in blocks}) == len(blocks) == 16
    for series in blocks:
        assert set(drawn(sheet, series.x._replace(column=0))) == {series.name, None}
    shown = {row[1] for row in values(sheet)[names.x.first_row :] if row}
    assert shown - {None} == {each.id for each in run.after.trips}


def test_the_diagram_takes_the_named_line_or_else_the_busiest_and_draws_unblocked_trips():
    one, other = pattern("p", "ABA", [0, 5, 10]), pattern("q", "CD", [0, 0], line="2")
    trips = [trip("a", one, 0, "x"), trip("b", one, 30), trip("c", other, "25:00")]
    [sheet] = diagram.sheets(pipeline.run(scenario(trips, settings=MEASURE)))
    assert [series.name for series in sheet.charts[0].series[2:]] == ["x", "No block"]
    named = scenario(trips, settings={**MEASURE, "diagram_line": "2"})
    [sheet] = diagram.sheets(pipeline.run(named))
    assert values(sheet)[0] == ["Line 2"] and len(sheet.charts) == 1
    assert diagram.sheets(pipeline.run(replace(named, trips=named.trips[:2]))) == []


def test_hundreds_of_blocks_stay_within_what_a_chart_holds():
    route = pattern("p", "AB", [0, 30])
    trips = [trip(f"t{n}", route, 300 + 2 * n, f"b{n}") for n in range(400)]
    [sheet] = diagram.sheets(pipeline.run(scenario(trips, settings=MEASURE)))
    assert all(len(chart.series) <= 26 and not chart.legend for chart in sheet.charts)


@pytest.mark.parametrize(
    ("stops", "times", "direction", "places"),
    [
        ("DCBA", [0, 9, 18, 27], "back", [30, 20, 10, 0]),
        ("BC", [0, 15], "out", [10, 20]),
        ("AXC", [0, 1, 4], "out", [0, 5, 20]),
        ("ABYZ", [0, 10, 25, 45], "out", [0, 10, 25, 45]),
        ("ZBA", [0, 35, 45], "back", [45, 10, 0]),
        ("PQR", [0, 5, 20], "back", [30, 22.5, 0]),
    ],
)
def test_returns_short_turns_detours_and_branches_lie_along_the_main_pattern(
    stops, times, direction, places
):
    main, other = pattern("m", "ABCD", [0, 10, 20, 30]), pattern("o", stops, times, "1", direction)
    assert LineAxis(scenario(patterns=[main, other]), main).places(other) == places


def test_a_loop_runs_up_one_way_and_down_the_other():
    main = pattern("m", "ABCA", [0, 10, 20, 30])
    other = pattern("o", "ACBA", [0, 10, 20, 30], direction="anticlockwise")
    assert LineAxis(scenario(patterns=[main, other]), main).places(other) == [30, 20, 10, 0]


def test_stops_with_coordinates_are_spaced_by_distance_and_meet_across_the_road():
    stops = [Stop(name, None, lat, 0) for name, lat in zip("ABC", (0, 0.01, 0.04), strict=True)]
    stops += [Stop(stop.id.lower(), None, stop.lat, 0.0003) for stop in stops]
    main, back = pattern("m", "ABC", [0, 9, 10]), pattern("b", "cba", [0, 5, 10], "1", "back")
    axis = LineAxis(scenario(patterns=[main, back], stops=stops), main)
    assert axis.places(back) == pytest.approx([4.448, 1.112, 0], abs=1e-3)


def test_one_run_plans_every_kind_of_line_beside_one_that_has_trips():
    parts = [module.scenario() for module in (skopje, chen, two_way)]
    old = trip("old", pattern("p", "XY", [0, 20], line="9"), "8:00", "kept")
    given = scenario(
        [old],
        [route for part in parts for route in part.patterns.values()],
        [line for part in parts for line in part.lines.values()],
        settings={"steps": ("size", "allocate", "generate", "block")},
        periods=[row for part in parts for row in part.periods],
        demand=parts[1].demand,
    )
    run = pipeline.run(given)
    alone = [each.id for part in parts for each in pipeline.run(part).after.trips]
    assert [each.id for each in run.after.trips] == ["old", *alone]
    assert run.after.trips[0] == old and all(each.block for each in run.after.trips)
    assert not run.figures_after.broken
