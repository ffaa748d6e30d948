"""The path search: a table of the best that the rest of a duty can earn from each task on.

It is filled backwards through the tasks, for each number of pieces still allowed and each
amount of driving since the last break. A driver who changes vehicle waits in a queue at a place,
so each task needs one arc to each place, not one to every later task.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.clock import MINUTE, ceil_minutes
from planner.solvers.compiled import compiled
from planner.solvers.cut.work import NEVER, Limits, Real, Records, Whole, Work

Values = NDArray[np.float32]
Joins = NDArray[np.uint32]

BARRED = -1e9
SOON, BREAK, UNPAID = range(3)
MOST_PIECES = 8
"""Above this, the table leaves Max pieces to be checked when a duty is traced."""

QUICK_STEPS, SAFE_STEPS = 40, 300
NEAR_PLACES = 16
"""A quick table sends a driver only to this many places without a break."""


class Grid(NamedTuple):
    """A table's row has `levels` for pieces left, each of `steps` for driving so far.

    That is the driving since a break where `by_stint`, and else all. It is counted in steps of
    `unit` seconds, after adding `rounding`. A `safe` table never undervalues a legal duty.
    """

    levels: int
    piece_cost: int
    steps: int
    unit: int
    rounding: int
    by_stint: bool
    safe: bool


def grid_for(limits: Limits, *, safe: bool, by_stint: bool) -> Grid:
    counted = limits.pieces <= MOST_PIECES
    levels = limits.pieces if counted else 1
    limit = limits.stint if by_stint else limits.driving
    if limit >= limits.max_span or limit == NEVER:
        return Grid(levels, int(counted), 1, 10 * NEVER, 0, by_stint, safe)
    steps = (SAFE_STEPS if safe else QUICK_STEPS) * (1 if by_stint else 2)
    unit = max(1, ceil_minutes(limit // steps)) * MINUTE
    rounding = 0 if safe else unit // 2
    return Grid(levels, int(counted), limit // unit + 1, unit, rounding, by_stint, safe)


class Queues(NamedTuple):
    """Each task's `successor` at the same place, and where its driver can join each queue.

    `joins[kind, task, place]` is the first task that can be reached SOON, after a BREAK, or
    after an UNPAID break; the number of tasks stands for none. Here places are counted from the
    nearest, and `ways[exit, place]` is the travel to them.
    """

    successor: Whole
    joins: Joins
    ways: Whole


def queues(work: Work) -> Queues:
    tasks, limits = work.tasks, work.limits
    count, places = len(tasks), work.travel.shape[1]
    successor, everyone = np.full(count, count), np.arange(count)
    joins = np.zeros((3, count, places), np.uint32)
    rests = np.maximum(tasks["turnaround"][:, None], [0, limits.meal, limits.unpaid_break])
    nearness = np.argsort(np.argsort(work.travel, kind="stable"))
    for place in range(places):
        queue = np.flatnonzero(tasks["entry"] == place)
        successor[queue[:-1]] = queue[1:]
        there = tasks["end"] + work.travel[tasks["exit"], place]
        reached = np.searchsorted(tasks["start"][queue], there[:, None] + rests)
        joined = np.maximum(reached.T, np.searchsorted(queue, everyone, "right"))
        joins[:, everyone, nearness[tasks["exit"], place]] = np.append(queue, count)[joined]
    return Queues(successor, joins, np.ascontiguousarray(np.sort(work.travel)))


@compiled
def fill(
    tasks: Records,
    limits: Limits,
    waiting: Queues,
    grid: Grid,
    gains: Real,
    endings: Real,
    credit: float,
    first: int,
    last: int,
    ahead: Values,
    queued: Values,
    unpaid: Real,
) -> None:
    """Fills `ahead` for tasks `first` to `last - 1`, each in a row counted from `first`.

    A duty earns `gains` for its tasks, `endings` for the one that it ends with, and `credit`
    for each second of unpaid break. `queued` is the best of `ahead` from a task on in its queue,
    and `rested` and `unpaid` are that for a driver who has had a break, or an unpaid one.
    """
    successor, joins, ways = waiting
    levels, steps = grid.levels, grid.steps
    width = levels * steps
    fresh_after = limits.meal if grid.by_stint else NEVER
    fresh_after = min(fresh_after, limits.unpaid_break) if credit > 0 else fresh_after
    after = np.zeros(steps, np.float32)
    rested = np.full((levels, len(tasks) + 1), BARRED, np.float32)
    for at in range(last - 1, first - 1, -1):
        task, behind = tasks[at], successor[at]
        stay = task["following"]
        rest = tasks[stay]["start"] - task["end"] if at < stay < last else -1
        for level in range(levels):
            row, stay_row = (
                (at - first) * width + level * steps,
                (stay - first) * width + level * steps,
            )
            lower = level - (0 if task["unblocked"] else grid.piece_cost)
            places = joins.shape[2] if lower >= 0 else 0
            # First the best that does not depend on the driving so far: to end, or take a break.
            floor = np.float32(endings[at])
            for place in range(places if grid.by_stint else 0):
                floor = max(floor, rested[lower, joins[BREAK, at, place]])
            for place in range(places if credit > 0 else 0):
                there = task["end"] + ways[task["exit"], place]
                value = unpaid[lower, joins[UNPAID, at, place]] - credit * there
                floor = max(floor, np.float32(value))
            if rest >= max(task["turnaround"], fresh_after):
                value = credit * rest if rest >= limits.unpaid_break else 0.0
                floor = max(floor, np.float32(ahead[stay_row] + value))
            for step in range(steps):
                after[step] = floor
            # Then driving on, with this vehicle or another.
            if rest >= task["turnaround"]:
                _lift(after, 0, ahead, stay_row, steps)
            for place in range(
                places if grid.safe or not grid.by_stint else min(places, NEAR_PLACES)
            ):
                soon = joins[SOON, at, place]
                if rested[lower, soon] > floor:
                    _lift(after, 0, queued, (soon - first) * width + lower * steps, steps)
            _enter(tasks, at, grid, gains[at], after, ahead, row)
            rested[level, at] = max(ahead[row], rested[level, behind])
            unpaid[level, at] = max(ahead[row] + credit * task["start"], unpaid[level, behind])
        row = (at - first) * width
        for k in range(width):
            queued[np.uint64(row + k)] = ahead[np.uint64(row + k)]
        if behind < last:
            _lift(queued, row, queued, (behind - first) * width, width)


@compiled
def _enter(
    tasks: Records, at: int, grid: Grid, gain: float, after: Values, ahead: Values, row: int
) -> None:
    """Turns the values after a task into those before it, by adding its gain and its driving."""
    task, steps, earned = tasks[at], grid.steps, np.float32(gain)
    opening = task["first_stint"] if grid.by_stint else task["driving"]
    leading = step_of(grid, opening)
    if task["has_break"] and grid.by_stint:
        value = after[step_of(grid, task["last_stint"])]
        for step in range(steps):
            after[step] = value
    for step in range(steps - leading):
        ahead[np.uint64(row + step)] = earned + after[np.uint64(step + leading)]
    for step in range(steps - leading, steps):
        ahead[np.uint64(row + step)] = BARRED


@compiled
def step_of(grid: Grid, driving: int) -> int:
    return min(grid.steps - 1, (driving + grid.rounding) // max(1, grid.unit))


@compiled
def _lift(into: Values, start: int, other: Values, other_start: int, count: int) -> None:
    """Unsigned positions need no check for counting from the end, so this runs as vectors."""
    for k in range(count):
        mine, theirs = into[np.uint64(start + k)], other[np.uint64(other_start + k)]
        into[np.uint64(start + k)] = theirs if theirs > mine else mine
