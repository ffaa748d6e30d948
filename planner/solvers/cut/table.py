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

BARRED = -1e9
SOON, BREAK, UNPAID = range(3)
MOST_PIECES = 8
"""Above this, the table leaves Max pieces to be checked when a duty is traced."""

QUICK_STEPS, SAFE_STEPS = 40, 300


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


def queues(work: Work) -> tuple[Whole, Whole]:
    """Each task's successor at the same place, and where its driver can join each queue.

    `joins[kind, task, place]` is the first task that can be reached SOON, after a BREAK, or
    after an UNPAID break. The number of tasks stands for none.
    """
    tasks, limits = work.tasks, work.limits
    count, places = len(tasks), work.travel.shape[1]
    successor = np.full(count, count)
    joins = np.zeros((3, count, places), np.int32)
    rests = np.maximum(tasks["turnaround"][:, None], [0, limits.meal, limits.unpaid_break])
    for place in range(places):
        queue = np.flatnonzero(tasks["entry"] == place)
        successor[queue[:-1]] = queue[1:]
        there = tasks["end"] + work.travel[tasks["exit"], place]
        reached = np.searchsorted(tasks["start"][queue], there[:, None] + rests)
        later = np.searchsorted(queue, np.arange(count), "right")
        joins[:, :, place] = np.append(queue, count)[np.maximum(reached.T, later)]
    return successor, joins


@compiled
def fill(
    tasks: Records,
    travel: Whole,
    limits: Limits,
    successor: Whole,
    joins: Whole,
    grid: Grid,
    gains: Real,
    endings: Real,
    credit: float,
    first: int,
    last: int,
    ahead: Values,
    queued: Values,
) -> None:
    """Fills `ahead` for tasks `first` to `last - 1`, each in a row counted from `first`.

    A duty earns `gains` for its tasks, `endings` for the one that it ends with, and `credit`
    for each second of unpaid break. `queued` is the best of `ahead` from a task on in its queue,
    and `rested` and `unpaid` are that for a driver who has had a break, or an unpaid one.
    """
    levels, steps = grid.levels, grid.steps
    width = levels * steps
    fresh_after = limits.meal if grid.by_stint else NEVER
    fresh_after = min(fresh_after, limits.unpaid_break) if credit > 0 else fresh_after
    after = np.zeros(width, np.float32)
    rested = np.full((levels, len(tasks) + 1), BARRED, np.float32)
    unpaid = np.full((levels, len(tasks) + 1), BARRED)
    for at in range(last - 1, first - 1, -1):
        task, row = tasks[at], (at - first) * width
        stay = task["following"]
        rest = tasks[stay]["start"] - task["end"] if at < stay < last else -1
        used = 0 if task["unblocked"] else grid.piece_cost
        opening = task["first_stint"] if grid.by_stint else task["driving"]
        leading = min(steps - 1, (opening + grid.rounding) // grid.unit)
        trailing = min(steps - 1, (task["last_stint"] + grid.rounding) // grid.unit)
        for level in range(levels):
            # The best that does not depend on the driving so far: to end, or to take a break.
            floor, lower = np.float32(endings[at]), level - used
            for place in range(joins.shape[2] if lower >= 0 and grid.by_stint else 0):
                floor = max(floor, rested[lower, np.uint32(joins[BREAK, at, place])])
            for place in range(joins.shape[2] if lower >= 0 and credit > 0 else 0):
                there = task["end"] + travel[task["exit"], place]
                value = unpaid[lower, joins[UNPAID, at, place]] - credit * there
                floor = max(floor, np.float32(value))
            if rest >= max(task["turnaround"], fresh_after):
                value = credit * rest if rest >= limits.unpaid_break else 0.0
                floor = max(
                    floor, np.float32(ahead[(stay - first) * width + level * steps] + value)
                )
            base = level * steps
            for step in range(steps):
                after[np.uint64(base + step)] = floor
            if rest >= task["turnaround"]:
                _lift(after, base, ahead, (stay - first) * width + base, steps)
            for place in range(joins.shape[2] if lower >= 0 else 0):
                soon = np.uint32(joins[SOON, at, place])
                if rested[lower, soon] > floor:
                    _lift(
                        after, base, queued, (np.int64(soon) - first) * width + lower * steps, steps
                    )
            if task["has_break"] and grid.by_stint:
                floor = after[base + trailing]
                for step in range(steps):
                    after[base + step] = floor
            gain = np.float32(gains[at])
            for step in range(steps - leading):
                ahead[np.uint64(row + base + step)] = gain + after[np.uint64(base + step + leading)]
            for step in range(steps - leading, steps):
                ahead[np.uint64(row + base + step)] = BARRED
            behind, fresh = successor[at], ahead[row + base]
            rested[level, at] = max(fresh, rested[level, behind])
            unpaid[level, at] = max(fresh + credit * task["start"], unpaid[level, behind])
        for k in range(width):
            queued[np.uint64(row + k)] = ahead[np.uint64(row + k)]
        if successor[at] < last:
            _lift(queued, row, queued, (successor[at] - first) * width, width)


@compiled
def _lift(into: Values, start: int, other: Values, other_start: int, count: int) -> None:
    """Unsigned positions need no check for counting from the end, so this runs as vectors."""
    for k in range(count):
        mine, theirs = into[np.uint64(start + k)], other[np.uint64(other_start + k)]
        into[np.uint64(start + k)] = theirs if theirs > mine else mine
