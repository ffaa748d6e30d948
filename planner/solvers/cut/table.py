"""The path search: a table of the best that the rest of a duty can earn from each task on.

It is filled backwards through the tasks, for each number of pieces still allowed and each
amount of driving since the last break. A driver who changes vehicle waits in a queue at a place,
so each task needs one arc to each place, not one to every later task.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.solvers.compiled import compiled
from planner.solvers.cut.work import NEVER, Limits, Real, Records, Whole, Work

Values = NDArray[np.float32]

BARRED = -1e9
MOST_PIECES = 8
"""Above this, the table leaves Max pieces to be checked when a duty is traced."""


class Grid(NamedTuple):
    """A table's row has `levels` for pieces left, each of `steps` for driving since a break.

    Driving is counted in steps of `unit` seconds, after adding `rounding`. With no rounding the
    table never undervalues a legal duty.
    """

    levels: int
    piece_cost: int
    steps: int
    unit: int
    rounding: int


def grid_for(limits: Limits, steps: int, *, safe: bool) -> Grid:
    counted = limits.pieces <= MOST_PIECES
    levels = limits.pieces if counted else 1
    if limits.stint >= min(limits.driving, limits.max_span):
        return Grid(levels, int(counted), 1, NEVER * 10, 0)
    unit = max(1, -(-limits.stint // (60 * steps))) * 60
    rounding = 0 if safe else unit // 2
    return Grid(levels, int(counted), limits.stint // unit + 1, unit, rounding)


def queues(work: Work) -> tuple[Whole, Whole]:
    """Each task's successor at the same place, and where its driver can join each queue.

    `joins[task, place]` holds the first task that can be reached at all, after a break, and
    after an unpaid break. The number of tasks stands for none.
    """
    tasks, limits = work.tasks, work.limits
    count, places = len(tasks), work.travel.shape[1]
    successor = np.full(count, count)
    joins = np.zeros((count, places, 3), np.int32)
    rests = np.maximum(tasks["turnaround"][:, None], [0, limits.meal, limits.unpaid_break])
    for place in range(places):
        queue = np.flatnonzero(tasks["entry"] == place)
        successor[queue[:-1]] = queue[1:]
        there = tasks["end"] + work.travel[tasks["exit"], place]
        reached = np.searchsorted(tasks["start"][queue], there[:, None] + rests)
        later = np.searchsorted(queue, np.arange(count), "right")
        joins[:, place] = np.append(queue, count)[np.maximum(reached, later[:, None])]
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
    deadline: int,
    ahead: Values,
    queued: Values,
) -> None:
    """Fills `ahead` for tasks `first` to `last - 1`, each in a row counted from `first`.

    A duty earns `gains` for its tasks, `endings` for the one that it ends with, and `credit`
    for each second of unpaid break. `queued` is the best of `ahead` from a task on in its queue.
    """
    levels, steps = grid.levels, grid.steps
    width = levels * steps
    after = np.zeros(width, np.float32)
    rested = np.zeros(levels)
    unpaid = np.zeros((last - first, levels))
    for at in range(last - 1, first - 1, -1):
        task, row = tasks[at], (at - first) * width
        for k in range(width):
            after[k] = BARRED
        for level in range(levels):
            rested[level] = endings[at]
        for place in range(joins.shape[1] if task["end"] <= deadline else 0):
            soon, fed, idle = joins[at, place, 0], joins[at, place, 1], joins[at, place, 2]
            if soon >= last:
                continue
            used = 0 if task["unblocked"] and tasks[soon]["unblocked"] else grid.piece_cost
            if soon != fed:
                _lift(after, used * steps, queued, (soon - first) * width, width - used * steps)
            if fed < last:
                for level in range(used, levels):
                    value = queued[(fed - first) * width + (level - used) * steps]
                    rested[level] = max(rested[level], value)
            if credit > 0 and idle < last:
                there = task["end"] + travel[task["exit"], place]
                for level in range(used, levels):
                    value = unpaid[idle - first, level - used] - credit * there
                    rested[level] = max(rested[level], value)
        stay = task["following"]
        if at < stay < last:
            rest = tasks[stay]["start"] - task["end"]
            if rest >= max(task["turnaround"], min(limits.meal, limits.unpaid_break)):
                earned = credit * rest if rest >= limits.unpaid_break else 0.0
                for level in range(levels):
                    value = ahead[(stay - first) * width + level * steps] + earned
                    rested[level] = max(rested[level], value)
            elif rest >= task["turnaround"]:
                _lift(after, 0, ahead, (stay - first) * width, width)
        gain = gains[at] if task["end"] <= deadline else BARRED
        _enter(tasks, at, grid, gain, after, rested, ahead, row)
        for k in range(width):
            queued[np.uint64(row + k)] = ahead[np.uint64(row + k)]
        behind = successor[at]
        if behind < last:
            _lift(queued, row, queued, (behind - first) * width, width)
        for level in range(levels):
            value = ahead[row + level * steps] + credit * task["start"]
            waited = unpaid[behind - first, level] if behind < last else BARRED
            unpaid[at - first, level] = max(value, waited)


@compiled
def _lift(into: Values, start: int, other: Values, other_start: int, count: int) -> None:
    """Unsigned positions need no check for counting from the end, so this runs as vectors."""
    for k in range(count):
        mine, theirs = into[np.uint64(start + k)], other[np.uint64(other_start + k)]
        into[np.uint64(start + k)] = theirs if theirs > mine else mine


@compiled
def _enter(
    tasks: Records,
    at: int,
    grid: Grid,
    gain: float,
    after: Values,
    rested: Real,
    ahead: Values,
    row: int,
) -> None:
    """Turns the values after a task into those before it, by adding its driving."""
    task, steps = tasks[at], grid.steps
    leading = min(steps - 1, (task["first_stint"] + grid.rounding) // grid.unit)
    trailing = min(steps - 1, (task["last_stint"] + grid.rounding) // grid.unit)
    for level in range(grid.levels):
        base, floor, earned = level * steps, np.float32(rested[level]), np.float32(gain)
        if task["has_break"]:
            floor = max(floor, after[base + trailing])
            for step in range(steps):
                after[base + step] = floor
        for step in range(steps - leading):
            value = after[np.uint64(base + step + leading)]
            ahead[np.uint64(row + base + step)] = earned + (value if value > floor else floor)
        for step in range(steps - leading, steps):
            ahead[np.uint64(row + base + step)] = BARRED
