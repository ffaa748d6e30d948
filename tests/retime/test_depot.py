"""Accepting a moved plan must not change which vehicles go back to the depot."""

import pytest

from planner.measures.moves import forbidden_moves
from planner.model import Connection, Deadhead, Line, Transfer
from planner.solvers.retime import retime
from tests.support.build import at, pattern, scenario, trip

LOOP = pattern("loop", "AA", [0, 30])


@pytest.mark.parametrize(("second", "train", "most"), [("8:58", "9:00", 2), ("9:03", "8:50", -2)])
def test_a_gap_stays_on_its_side_of_depot_after(second, train, most):
    day = scenario(
        [trip("a", LOOP, "7:00", "x", locked=True), trip("b", LOOP, second, "x")],
        lines=[Line("1", depot="D")],
        deadheads=[Deadhead("D", "A", at(5))],
        connections=[Connection("Train", "A", arrival=at(train))],
        transfers=[Transfer("Train", "A", "1", "A", 0, at(5), at(20))],
        settings={"keep_first_and_last": False, "headway_tolerance": None},
    )
    assert retime(day).trips[1].shift == at(most)
    crossed = day.with_trips([day.trips[0], day.trips[1].moved(at(1.5 * most))])
    assert "depot run" in forbidden_moves(day, crossed, retiming=True)[0]
