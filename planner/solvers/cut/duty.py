"""The duty rules of `measures.crew`, compiled. A duty is tallied one task at a time.

No compiled function of the cut returns an array to Python: numba mishandles a Ctrl-C there.
"""

from typing import NamedTuple

from planner.solvers.compiled import compiled
from planner.solvers.cut.work import Limits, Records, Whole


class Tally(NamedTuple):
    """A duty up to the end of its `last` task. `longest` is its longest stint."""

    last: int
    start: int
    driving: int
    stint: int
    pieces: int
    unpaid: int
    longest: int


@compiled
def rest_between(tasks: Records, travel: Whole, first: int, second: int) -> int:
    """The driver's rest between two tasks, or -1 where one cannot follow the other."""
    one, other = tasks[first], tasks[second]
    rest = other["start"] - one["end"]
    if one["following"] != second:
        rest -= travel[one["exit"], other["entry"]]
    return rest if rest >= one["turnaround"] and one["last_rank"] < other["first_rank"] else -1


@compiled
def begin(tasks: Records, first: int) -> Tally:
    task = tasks[first]
    return Tally(
        first,
        task["start"],
        task["driving"],
        task["last_stint"],
        1,
        task["unpaid"],
        0,
    )


@compiled
def extend(tasks: Records, limits: Limits, tally: Tally, following: int, rest: int) -> Tally:
    last, task = tasks[tally.last], tasks[following]
    carried = 0 if rest >= limits.meal else tally.stint
    stint = carried + task["first_stint"]
    stays = last["following"] == following or (last["unblocked"] & task["unblocked"]) == 1
    return Tally(
        following,
        tally.start,
        tally.driving + task["driving"],
        task["last_stint"] if task["has_break"] else stint,
        tally.pieces + (0 if stays else 1),
        tally.unpaid + task["unpaid"] + (rest if rest >= limits.unpaid_break else 0),
        max(tally.longest, stint),
    )


@compiled
def over_limit(tasks: Records, limits: Limits, tally: Tally) -> bool:
    """Whether the duty is over an upper limit. More tasks never mend that."""
    return (
        tally.pieces > limits.pieces
        or tally.longest > limits.stint
        or tally.driving > limits.driving
        or tasks[tally.last]["end"] - tally.start > limits.max_span
    )


@compiled
def shortfall(tasks: Records, limits: Limits, tally: Tally) -> int:
    """How far the duty is under Min spread."""
    return max(0, limits.min_span - (tasks[tally.last]["end"] - tally.start))


@compiled
def pay_for(limits: Limits, span: int, unpaid: int) -> int:
    worked = span + limits.signing - min(unpaid, limits.max_unpaid)
    premium = round(max(0, worked - limits.overtime_after) * limits.premium)
    return max(limits.guarantee, worked + premium)


@compiled
def paid(tasks: Records, limits: Limits, tally: Tally) -> int:
    return pay_for(limits, tasks[tally.last]["end"] - tally.start, tally.unpaid)
