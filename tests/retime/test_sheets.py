"""The sheets of moves and of transfers gained and lost say what happened."""

import pytest

from planner.model import MINUTE, Connection, Transfer
from planner.pipeline import run
from planner.report.sheets import moves, transfer_changes
from planner.workbook.file.render import render
from tests.support.build import at, pattern, scenario, trip
from tests.support.networks import network
from tests.support.office import assert_valid


def sheets_of(done):
    return {sheet.name: sheet for sheet in (*moves.sheets(done), *transfer_changes.sheets(done))}


def records(sheet, more=0):
    header, last, _ = sheet.main_table
    names, *rows = (
        [cell and cell.value for cell in row] for row in sheet.rows[header : last + 1 + more]
    )
    return [dict(zip(names, row, strict=True)) for row in rows]


def text(sheet):
    return " ".join(str(row[0].value) for row in sheet.rows if row and row[0])


@pytest.fixture(scope="module")
def traded():
    """The last bus gives up the ferry of 7:57 for the train of 8:05, which matters more."""
    waits = at(0), at(3), at(5)
    return run(
        scenario(
            [trip("=last", pattern("out", "AB", [0, 20]), "8:00", "7", "D")],
            settings={"steps": ("retime",), "keep_first_and_last": False, "effort": 0.05},
            transfers=[
                Transfer("Train", "A", "1", "A", *waits, importance=3.0),
                Transfer("Ferry", "A", "1", "A", *waits),
                Transfer("1", "B", "Ferry", "B", *waits),
            ],
            connections=[
                Connection("Train", "A", arrival=at("8:05")),
                Connection("Ferry", "A", arrival=at("7:57")),
                Connection("Ferry", "B", departure=at("8:20")),
            ],
        )
    )


def test_a_moved_trip_is_listed_with_its_gains_and_losses(traded):
    (row,) = records(sheets_of(traded)["Moves"])
    assert (row["Trip"], row["Shift (min)"], row["Moved by"]) == ("=last", 8, "retime")
    assert (row["Was"] * 1440, row["Now"] * 1440) == pytest.approx((480, 488))
    assert (row["Transfers gained"], row["Transfers lost"], row["Score change"]) == (1, 2, 1.5)


def test_losses_come_first_and_say_what_is_left(traded):
    made = sheets_of(traded)
    columns = ("Change", "From line", "Wait before", "Wait after", "Wait for next", "Score change")
    assert [tuple(row[name] for name in columns) for row in records(made["Transfer Changes"])] == [
        ("lost", "Ferry", 3, 11, 11, -1),
        ("lost", "1", 0, -8, "none", -0.5),
        ("gained", "Train", -5, 3, None, 3),
    ]
    assert "For 1 of the losses there is no later departure" in text(made["Transfer Waits"])
    assert_valid(render(list(made.values())))


def test_of_too_many_changes_the_largest_losses_are_kept(traded, monkeypatch):
    monkeypatch.setattr(transfer_changes, "MOST_ROWS", 1)
    made = sheets_of(traded)
    assert [row["Score change"] for row in records(made["Transfer Changes"])] == [-1]
    assert "no room for 2" in text(made["Transfer Waits"])


@pytest.mark.parametrize("seed", range(4))
def test_the_sheets_add_up_to_the_measures(seed):
    steps = ("regularize", "retime")
    done = run(network(seed, 5, 8, steps=steps, max_shift=600, effort=0.02))
    made, before, after = sheets_of(done), done.figures_before, done.figures_after
    changes = [row["Change"] for row in records(made["Transfer Changes"])]
    gained, lost = changes.count("gained"), changes.count("lost")
    assert gained - lost == after.transfer_opportunities - before.transfer_opportunities

    waits = made["Transfer Waits"]
    total = records(waits, more=1)[-1]
    assert (total["Gained"], total["Lost"]) == (gained, lost)
    assert total["Score change"] == pytest.approx(after.transfer_score - before.transfer_score)
    for chart in waits.charts:
        for series, figures in zip(chart.series, (before, after), strict=True):
            column, first, last = series.y
            counts = [row[column].value for row in waits.rows[first : last + 1]]
            assert sum(counts) == figures.transfer_opportunities

    listed = records(made["Moves"])
    shifts = {each.id: each.shift // MINUTE for each in done.after.trips if each.shift}
    assert {row["Trip"]: row["Shift (min)"] for row in listed} == shifts
    evened = done.steps.regularize.lines if done.steps.regularize else ()
    assert all((row["Moved by"] == "regularize") == (row["Line"] in evened) for row in listed)
    by_line = records(made["Moves by Line"])
    assert sum(row["Moved earlier"] + row["Moved later"] for row in by_line) == len(shifts)


def test_moves_without_transfers_have_no_transfer_columns():
    out = pattern("out", "AB", [0, 20])
    trips = [trip(str(minute), out, 480 + minute) for minute in (0, 4, 20)]
    made = sheets_of(run(scenario(trips, settings={"steps": ("regularize",)})))
    assert list(made) == ["Moves", "Moves by Line"]
    (row,) = records(made["Moves"])
    assert (row["Shift (min)"], row["Moved by"]) == (6, "regularize")
    assert "Transfers lost" not in row


def test_there_are_no_sheets_when_nothing_moved():
    assert sheets_of(run(network(1, steps=()))) == {}
