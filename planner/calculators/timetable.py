"""Figures of a timetable: its fleet, its regularity and its transfers."""

from collections.abc import Iterable
from itertools import pairwise

from planner.calculators import arguments
from planner.calculators.arguments import refusal, seconds, stop
from planner.measures import regularity
from planner.measures.transfers import total_score, transfer_scores
from planner.model import Call, Connection, Deadhead, Pattern, Scenario, Settings, Transfer, Trip


def least_fleet(
    trips: Iterable[tuple[str, str, float, float]],
    *,
    min_layover: float = 5,
    deadheads: Iterable[tuple[str, str, float]] = (),
) -> int:
    """The fewest vehicles that can run these trips, exactly, as the block step finds them.

    Each trip is (from stop, to stop, departure, arrival), and is followed by `min_layover`.
    Each deadhead is (from stop, to stop, minutes), and serves the reverse way too unless that is
    listed. A vehicle goes from one stop to another only on a trip or a deadhead.

    >>> least_fleet([("A", "B", 420, 445), ("A", "B", 440, 465), ("B", "A", 450, 475)])
    2
    """
    from planner.solvers.block import block

    running = _trips(trips)
    empty = tuple(
        Deadhead(*_ends(where, row), seconds(f"{where} the minutes", row[2]))
        for where, row in arguments.rows("deadheads", deadheads, "from stop", "to stop", "minutes")
    )
    layover = seconds("min_layover", min_layover)
    scenario = Scenario(
        Settings(min_layover=layover, max_deadhead=None, time_limit=None),
        patterns={trip.pattern.id: trip.pattern for trip in running},
        trips=running,
        deadheads=empty,
    )
    return len(block(scenario).new_blocks) if running else 0


def excess_wait(departures: Iterable[float]) -> float:
    """The minutes that uneven gaps add to the mean wait of passengers who come at random.

    For n gaps h between the `departures` from one stop, it is Σh²/(2Σh) − Σh/(2n).

    >>> excess_wait([420, 425, 440])
    1.25
    """
    times = arguments.times("departures", departures)
    if len(times) < 2:
        raise refusal("departures needs at least two times.")
    return regularity.excess_wait([later - earlier for earlier, later in pairwise(times)])


def transfer_score(
    arrivals: Iterable[float],
    departures: Iterable[float],
    min_wait: float,
    ideal_wait: float,
    max_wait: float,
) -> float:
    """The score of one line's `arrivals` with another's `departures`, as the retime step has it.

    Each arrival and departure add the quality of the wait between them. It rises from 0.5 at
    `min_wait` to 1 at `ideal_wait`, falls to 0 at `max_wait`, and is 0 outside those.

    >>> transfer_score([420, 450], [425, 460], 2, 5, 15)
    1.5
    """
    least, ideal = seconds("min_wait", min_wait), seconds("ideal_wait", ideal_wait)
    most = seconds("max_wait", max_wait)
    if not least <= ideal <= most:
        raise refusal("min_wait, ideal_wait and max_wait must be in rising order.")
    events = (
        *(Connection("in", "", arrival=at) for at in arguments.times("arrivals", arrivals)),
        *(Connection("out", "", departure=at) for at in arguments.times("departures", departures)),
    )
    change = Transfer("in", "", "out", "", least, ideal, most)
    return total_score(transfer_scores(Scenario(transfers=(change,), connections=events)))


def _trips(table: Iterable[tuple[str, str, float, float]]) -> tuple[Trip, ...]:
    patterns: dict[tuple[str, str, int], Pattern] = {}
    trips: list[Trip] = []
    for where, row in arguments.rows(
        "trips", table, "from stop", "to stop", "departure", "arrival"
    ):
        first, last = _ends(where, row)
        departure = seconds(f"{where} the departure", row[2])
        running = seconds(f"{where} the arrival", row[3]) - departure
        if running < 0:
            raise refusal(f"{where} the arrival is before the departure.")
        calls = Call(first, 0, 0), Call(last, running, running)
        new = Pattern(str(len(patterns)), "1", "out", calls)
        pattern = patterns.setdefault((first, last, running), new)
        trips.append(Trip(str(len(trips)), pattern, departure))
    return tuple(trips)


def _ends(where: str, row: list[object]) -> tuple[str, str]:
    return stop(f"{where} the from stop", row[0]), stop(f"{where} the to stop", row[1])
