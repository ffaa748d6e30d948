"""Finds `00:10` typed where `24:10` was meant."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from planner.model import HOUR, Origin, Problem, clock_text
from planner.model.clock import DAY
from planner.workbook.cells import shown
from planner.workbook.reader.findings import Findings
from planner.workbook.reader.rows import BAD, Rows

_SMALL_HOURS = 5 * HOUR
_EVENING = 18 * HOUR
_LONGEST_STEP = 4 * HOUR
"""From the last departure of the evening to the first after midnight."""
_SHORTEST_NIGHT = 3 * HOUR
"""From the last departure after midnight to the first of the morning."""


class _Departure(NamedTuple):
    time: int
    row: int
    origin: Origin


def check_midnight(trips: Rows, findings: Findings) -> None:
    """Looks for a block or duty whose first trips would fit better after its last.

    Listed straight after an evening trip, such a trip is an error. Listed elsewhere it may be a
    night bus that opens the day, and is a warning. Work that goes on through the night is neither.
    """
    reported: set[int] = set()
    for noun in ("block", "duty"):
        groups: dict[str, list[_Departure]] = defaultdict(list)
        for origin, name, time in trips.each(noun, "departure"):
            if name is not None and name is not BAD and time is not BAD:
                groups[name].append(_Departure(time, origin.row, origin))
        for name, listed in groups.items():
            early = [trip for trip in _stranded(listed) if trip.row not in reported]
            if early:
                reported.update(trip.row for trip in early)
                for problem in _problems(f"{noun} {shown(name)}", listed, early):
                    findings.add(problem)


def _stranded(listed: list[_Departure]) -> list[_Departure]:
    """The trips in the small hours that a long gap parts from the rest."""
    ordered = sorted(listed)
    step = ordered[0].time + DAY - ordered[-1].time
    if ordered[0].time >= _SMALL_HOURS or step > _LONGEST_STEP:
        return []
    night, count = max(
        (later.time - earlier.time, count)
        for count, (earlier, later) in enumerate(pairwise(ordered), 1)
        if earlier.time < _SMALL_HOURS
    )
    return ordered[:count] if night >= _SHORTEST_NIGHT and night > step else []


def _problems(work: str, listed: list[_Departure], early: list[_Departure]) -> list[Problem]:
    after_evening = any(
        above.time >= _EVENING and below in early for above, below in pairwise(listed)
    )
    last = clock_text(max(listed).time)
    problems = []
    for trip in early if after_evening else early[:1]:
        time, next_day = clock_text(trip.time), clock_text(trip.time + DAY)
        if after_evening:
            problem = Problem.at(
                trip.origin,
                "Departure",
                f"{time} comes after {last} in {work}, so it could be the start of the service "
                "day or past midnight at its end.",
                f"Type {next_day} if it is past midnight. If it does open the day, sort the rows "
                "by Departure.",
            )
        else:
            problem = Problem.at(
                trip.origin,
                "Departure",
                f"{time} was read as the start of {work}, which then stands for hours and works "
                f"until {last}.",
                f"If the trip is past midnight at the end of the day, type {next_day}.",
                "warning",
            )
        problems.append(problem)
    return problems
