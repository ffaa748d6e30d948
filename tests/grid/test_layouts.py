"""The ways in which agencies lay out one and the same timetable."""

import pytest

from tests.support.grids import (
    as_xlsx,
    imported,
    refused,
    rows_of,
    said,
    timetable,
    turned,
    warnings,
)

PLAIN = ["Mill 7:00, Market 7:10, Quay 7:25", "Mill 7:30, Market 7:40, Quay 7:55"]
WAITS = ["Mill 7:00, Market 7:10-7:12, Quay 7:25", "Mill 7:30, Market 7:40-7:42, Quay 7:55"]
BACK = ["Quay 7:30, Market 7:45, Mill 7:55", "Quay 8:00, Market 8:15, Mill 8:25"]
ROWS = "\n7:00,7:10,7:25\n7:30,7:40,7:55"
WAIT_ROWS = "\n7:00,7:10,7:12,7:25\n7:30,7:40,7:42,7:55"

either_way = pytest.mark.parametrize("lay", [list, turned], ids=["across", "down"])


@either_way
@pytest.mark.parametrize(
    "grid",
    [
        "Mill,Market,Quay" + ROWS,
        "Town Buses\nRoute 1,,Valid from 2 March\n\nMill,Market,Quay" + ROWS,
        "Mill,Market,Quay" + ROWS + "\n\nNo service on holidays,Call 555 0100",
        "Mill,Market,Quay\n\n7:00,7:10,7:25\n,,\n7:30,7:40,7:55",
        ",Mill,,Market,,Quay\n,7:00,,7:10,,7:25\n,7:30,,7:40,,7:55",
        "Mill,Market,Quay\n7:00,7:10,7:25\nMill,Market,Quay\n7:30,7:40,7:55",
        "Mill,Market,Quay\n7:00 s,7:10*,7:25(b)\nF 7:30,(7:40),7:55†",
        "Mill,Rec,Market,Quay,Total\n7:00,2,7:10,7:25,25\n7:30,2,7:40,7:55,25",
        "Mill,Recovery (min),Market,Quay,Running time\n7:00,0:02,7:10,7:25,0:25\n"
        "7:30,0:02,7:40,7:55,0:25",
        "Mill,Market,Quay,Pause,Gesamt\n7:00,7:10,7:25,0:05,0:30\n7:30,7:40,7:55,0:05,0:30",
        "Pull out,Mill,Market,Quay,Next trip\n6:50,7:00,7:10,7:25,7:30\n,7:30,7:40,7:55,8:00",
        "Coach,Mill,Market,Quay\n101,7:00,7:10,7:25\n102,7:30,7:40,7:55",
        "Coach,Mill,Market,Quay\n101,700,710,725\n102,730,740,755",
        ",Mill,Market,Quay\nMinutes,0:00,0:10,0:15\n,7:00,7:10,7:25\n,7:30,7:40,7:55",
        ",Mill,Market,Quay\nkm,0,2.50,6.15\n,7:00,7:10,7:25\n,7:30,7:40,7:55\nTotal,2,2,2",
        "Leave Mill,Market,Arrive Quay" + ROWS,
        "Mill,Market,Quay\nLv,Lv,Ar" + ROWS,
        "Mill,Market,Quay\nAM,AM,AM" + ROWS,
        "Mill,Ferry,Market,Quay\n7:00,--,7:10,7:25\n7:30,|,7:40,7:55",
        "Mill,Ferry,Market,Quay\n7:00,,7:10,7:25\n7:30,…,7:40,7:55",
        "Quay,Market,Mill\n7:25,7:10,7:00\n7:55,7:40,7:30",
        "Notes,Mill,Market,Quay\nSchool days,7:00,7:10,7:25\n,7:30,7:40,7:55",
    ],
)
def test_layouts_of_one_timetable(tmp_path, grid, lay):
    assert timetable(imported(tmp_path, lay(rows_of(grid)))) == PLAIN


@either_way
@pytest.mark.parametrize(
    "header",
    [
        "Mill,Market arr,Market dep,Quay",
        "Mill,Market (Arr.),Market (Dep.),Quay",
        "Mill,Arrive Market,Depart Market,Quay",
        "Mill,Market - arrival,Market - departure,Quay",
        "Mill,Market,Market,Quay",
        "Mill,Market,,Quay",
        "Mill,Market,,Quay\nLv,Ar,Lv,Ar",
        "Mill,Market,Market,Quay\n,ARR,DEP,",
        "Mill,Market,,Quay\nd,a,d,a",
        "Lv,Ar,Lv,Ar\nMill,Market,Market,Quay",
        "Mill,Market arr,dep,Quay",
        "Mill,Market,,Quay\nM1,M2,,Q1\n,arr,dep,",
    ],
)
def test_arrive_and_depart_columns(tmp_path, header, lay):
    assert timetable(imported(tmp_path, lay(rows_of(header + WAIT_ROWS)))) == WAITS


@either_way
@pytest.mark.parametrize(
    "ids", ["MIL,MKT,QUY", "1001,1005,1010", "101,102,103", "1,2,3", "007,s2,98765"]
)
@pytest.mark.parametrize("rows", [ROWS, ROWS.replace(":", "")], ids=["7:00", "700"])
def test_stop_ids_under_the_names(tmp_path, ids, rows, lay):
    result = imported(tmp_path, lay(rows_of(f"Mill,Market,Quay\n{ids}{rows}")))
    assert timetable(result) == PLAIN
    assert list(result.scenario.stops) == ids.split(",")


def test_stop_ids_alone_and_names_over_two_rows(tmp_path):
    assert list(imported(tmp_path, "1001,1005,1010" + ROWS).scenario.stops) == [
        "1001",
        "1005",
        "1010",
    ]
    result = imported(tmp_path, "Old,Market,North\nMill,Square,Quay" + ROWS)
    assert list(result.scenario.stops) == ["Old Mill", "Market Square", "North Quay"]


@either_way
def test_trips_blocks_and_duties(tmp_path, lay):
    grid = "Trip #,Block,Mill,Market,Quay,Run\n101,007,7:00,7:10,7:25,D1\n103,1205,7:30,7:40,7:55,-"
    result = imported(tmp_path, lay(rows_of(grid)))
    assert timetable(result) == PLAIN
    labels = [(trip.id, trip.block, trip.duty) for trip in result.scenario.trips]
    assert labels == [("101", "007", "D1"), ("103", "1205", None)]


@pytest.mark.parametrize(
    "top", ["Stop,Trip 1,Trip 2", "Stop,1,2", "Trip,101,103", "Station,Local,Express", ",T1,T2"]
)
def test_stops_down_under_any_heading(tmp_path, top):
    grid = f"{top}\nMill,7:00,7:30\nMarket,7:10,7:40\nQuay,7:25,7:55"
    assert timetable(imported(tmp_path, grid)) == PLAIN


def test_it_says_what_each_column_is(tmp_path):
    grid = "Block,Mill,Market arr,Market dep,Quay,Layover\nb,7:00,7:10,7:12s,7:25,0:05"
    assert imported(tmp_path, grid).report == (
        "grid.csv, stops across from B1:",
        '  Column A "Block": the block',
        '  Column B "Mill": new stop Mill',
        '  Column C "Market arr": arrival at new stop Market',
        '  Column D "Market dep": departure from new stop Market',
        '  Column E "Quay": new stop Quay',
        '  Column F "Layover": a duration or a distance, left out',
        "Trips with a note (s) were imported like the others.",
        "Line 1, direction to Quay: 1 trip from 7:00 to 7:00 on 1 pattern (1 new).",
        "Steps is block, so the first run measures this timetable and moves nothing.",
    )


def test_merged_names_titles_and_blocks(tmp_path):
    rows = rows_of(
        "Line 1\nBlock,Mill,Market,,Quay\n,,,,\nb1,7:00,7:10,7:12,7:25\n,7:30,7:40,7:42,7:55"
    )
    rows = [[cell or None for cell in row] for row in rows]
    merges = ["A1:E1", "A2:A3", "B2:B3", "C2:D3", "E2:E3", "A4:A5"]
    result = imported(tmp_path, as_xlsx(tmp_path, {"S": rows}, merges))
    assert timetable(result) == WAITS
    assert [trip.block for trip in result.scenario.trips] == ["b1", "b1"]
    assert not warnings(result)


@either_way
@pytest.mark.parametrize(
    "grid",
    [
        "Mill,Market,Quay,,Quay,Market,Mill\n7:00,7:10,7:25,,7:30,7:45,7:55\n"
        "7:30,7:40,7:55,,8:00,8:15,8:25",
        "Mill,Market,Quay,Quay,Market,Mill\n7:00,7:10,7:25,7:30,7:45,7:55\n"
        "7:30,7:40,7:55,8:00,8:15,8:25",
        "Mill,Market,Quay arr,Rec,Quay dep,Market,Mill,Rec\n7:00,7:10,7:25,5,7:30,7:45,7:55,5\n"
        "7:30,7:40,7:55,5,8:00,8:15,8:25,5",
        "Mill,Market,Quay" + ROWS + "\n\nQuay,Market,Mill\n7:30,7:45,7:55\n8:00,8:15,8:25",
    ],
)
def test_both_directions(tmp_path, grid, lay):
    result = imported(tmp_path, lay(rows_of(grid)))
    assert timetable(result) == PLAIN + BACK
    assert list(result.scenario.directions["1"]) == ["to Quay", "to Mill"]


CAPTIONED = """
    ,Outbound,,,Inbound
    Block,Mill,Market,Quay,Quay,Market,Mill
    a,7:00,7:10,7:25,7:30,7:45,7:55
    b,7:30,7:40,7:55,8:00,8:15,8:25
"""


@either_way
def test_captions_name_the_directions_and_a_round_trip_shares_its_block(tmp_path, lay):
    trips = imported(tmp_path, lay(rows_of(CAPTIONED))).scenario.trips
    assert [f"{trip.direction} {trip.block}" for trip in trips] == [
        *("Outbound a", "Outbound b", "Inbound a", "Inbound b")
    ]


def test_one_direction_is_chosen_by_name_or_by_range(tmp_path):
    assert timetable(imported(tmp_path, CAPTIONED, direction="inbound")) == BACK
    assert timetable(imported(tmp_path, CAPTIONED, direction="x", cells="e2:$G$4")) == BACK
    (problem,) = refused(tmp_path, CAPTIONED, direction="north")
    assert '"Outbound" or "Inbound"' in problem.remedy


def test_loops_stay_whole(tmp_path):
    for header, direction in (("Hub,Mill,Quay,Hub", None), ("Hub,Mill,Mill,Hub", "loop")):
        result = imported(tmp_path, header + WAIT_ROWS, direction=direction)
        assert [(t.direction, t.running_time) for t in result.scenario.trips] == [
            ("loop", 1500)
        ] * 2
    assert timetable(imported(tmp_path, "Hub,Hub\n7:00,7:30")) == ["Hub 7:00, Hub 7:30"]


@either_way
def test_other_days_are_never_mixed_in(tmp_path, lay):
    for grid in (
        f"Weekdays\nMill,Market,Quay{ROWS}\nSaturdays\nMill,Market,Quay\n9:00,9:10,9:25",
        f"Mill,Market,Quay{ROWS}\nSunday\n9:00,9:10,9:25",
    ):
        (problem,) = refused(tmp_path, lay(rows_of(grid)))
        assert "--range" in problem.remedy


def test_sheets_of_other_days_ask_for_a_choice(tmp_path):
    rows = rows_of("Mill,Market,Quay" + ROWS)
    path = as_xlsx(tmp_path, {"Cover": [["Our buses"]], "Winter": rows, "Summer": rows[:2]})
    (problem,) = refused(tmp_path, path)
    assert '"Winter" and "Summer"' in problem.message
    assert timetable(imported(tmp_path, path, sheet="winter ")) == PLAIN
    assert '"Cover"' in refused(tmp_path, path, sheet="Spring")[0].remedy


def test_other_lines_are_left_out(tmp_path):
    by_heading = f"Route 1\nMill,Market,Quay{ROWS}\nRoute 2\nMill,Ferry\n9:00,9:10"
    by_column = "Route,Mill,Market,Quay\n1,7:00,7:10,7:25\n2,7:15,7:25,7:40\n1,7:30,7:40,7:55"
    for grid in (by_heading, by_column):
        result = imported(tmp_path, grid)
        assert timetable(result) == PLAIN
        assert "Left out 1 trip of other lines" in said(result)


@either_way
def test_all_errors_come_at_once_with_their_cells(tmp_path, lay):
    grid = "Mill,Market,Quay\n7:00,7:61,7:25\n7:30,7:40,7:35\n8:00,soon,8:25\n9:00,9:10,7.5"
    cells = ["B2", "B4", "C3", "C5"] if lay is list else ["B2", "C3", "D2", "E3"]
    problems = refused(tmp_path, lay(rows_of(grid)))
    assert sorted(problem.cell for problem in problems) == cells
    assert {problem.sheet for problem in problems} == {"grid.csv"}


def test_a_range_keeps_the_cells_their_addresses(tmp_path):
    grid = "x\n,,Mill,Market,Quay\n,,7:00,7:99,7:25"
    assert [problem.cell for problem in refused(tmp_path, grid, cells="C2:E3")] == ["D3"]
    assert "not a range" in refused(tmp_path, grid, cells="top")[0].message
    assert "no timetable" in refused(tmp_path, grid, cells="X1:Z9")[0].message


def test_rows_that_are_left_out_are_named(tmp_path):
    grid = "Mill,Market,Quay\n7:00,7:10,7:25\n7:15,,\ncancelled,,\n7:30,7:40,7:55\n7:30,7:40,7:55"
    result = imported(tmp_path, grid)
    assert timetable(result) == PLAIN
    assert [problem.cell for problem in warnings(result)] == ["A3", "A4", "A6"]


def test_times_are_not_ids_and_footnotes_are_not_trips(tmp_path):
    grid = "Mill,Market,Quay,Run,Train\n7:00,7:10,7:25,0:25,7:32\n7:30,7:40,7:55,0:25,8:02"
    result = imported(tmp_path, grid + "\nValid from,2026\nPrinted at,10:35")
    assert timetable(result) == PLAIN
    assert [(trip.id[-4:], trip.duty) for trip in result.scenario.trips] == [
        ("0700", None),
        ("0730", None),
    ]
    assert timetable(imported(tmp_path, "A,B,C\n3:30,6:00,7:00")) == ["A 3:30, B 6:00, C 7:00"]


@either_way
def test_where_names_do_not_tell_stops_from_trips_the_times_do(tmp_path, lay):
    rows = [
        ["", "11", "12", "13"],
        *([f"t{h}", f"{h}:00", f"{h}:10", f"{h}:25"] for h in range(6, 20)),
    ]
    assert timetable(imported(tmp_path, lay(rows)))[0] == "11 6:00, 12 6:10, 13 6:25"


def test_rows_of_totals_are_not_trips(tmp_path):
    grid = "Trip,Mill,Market,Quay\n1,7:00,7:10,7:25\n2,7:30,7:40,7:55\nAverage,0:10,0:15,0:25"
    assert timetable(imported(tmp_path, grid)) == PLAIN


@either_way
def test_trips_with_names_and_stops_with_codes(tmp_path, lay):
    grid = "Trip,Block,S1,S2\nEarly bird,B1,7:00,7:25\nSchool extra,B2,7:30,7:55"
    assert timetable(imported(tmp_path, lay(rows_of(grid))))[0] == "S1 7:00, S2 7:25"
