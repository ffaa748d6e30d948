"""The best duties that start in one window of time, at given prices for the tasks.

All duties of a window share one deadline, from Max spread. The table counts either the driving
since a break or all driving. In the first case Max driving becomes a toll on each second driven.
Tracing a duty through the table checks every rule.
"""

from typing import NamedTuple

import numpy as np

from planner.model import MINUTE
from planner.solvers.compiled import compiled
from planner.solvers.cut.duty import (
    begin,
    extend,
    over_limit,
    paid,
    pay_for,
    rest_between,
    shortfall,
)
from planner.solvers.cut.table import BARRED, SOON, Grid, Queues, Values, fill, queues, step_of
from planner.solvers.cut.work import NEVER, Limits, Real, Records, Whole, Work

SMALL_MAX_UNPAID = 90 * MINUTE
"""Up to this, the table takes every duty to have its Max unpaid. Beyond, it credits each break."""


class Window(NamedTuple):
    """Duties start with a task from `first` to before `beyond`."""

    first: int
    beyond: int


class Path(NamedTuple):
    """`tasks` is empty for a duty short of Min spread. Max driving `blocked` a better one."""

    tasks: Whole
    paid: int
    blocked: bool


class Paths:
    """A duty's worth is the prices of its tasks, less `wage` for each second of its paid time."""

    def __init__(self, work: Work, wage: float) -> None:
        self._work, self._wage = work, wage
        tasks, limits = work.tasks, work.limits
        self._queues = queues(work)
        self._start, self._end, self._driving, self._unpaid = (
            tasks[name].copy() for name in ("start", "end", "driving", "unpaid")
        )
        credited = limits.unpaid_break < NEVER and limits.max_unpaid > SMALL_MAX_UNPAID
        self._credit = wage if credited else 0.0
        self._endings = np.zeros(len(tasks))
        self._ahead: Values = np.zeros(0, np.float32)
        self._queued: Values = np.zeros(0, np.float32)
        self._ceilings: Real = np.zeros((0, 0))
        self._duty = np.zeros(len(tasks), np.int64)
        self._first = self._last = 0

    def search(self, window: Window, grid: Grid, prices: Real, toll: float) -> Real:
        """What a duty from each start is worth: at most, on a safe grid, or else about.

        A safe search gives every start the deadline of the last, and a quick one of the first.
        """
        work, first = self._work, window.first
        earliest = int(self._start[first])
        latest = int(self._start[window.beyond - 1]) if grid.safe else earliest
        deadline = latest + work.limits.max_span
        last = max(window.beyond, int(np.searchsorted(self._start, deadline, "right")))
        self._first, self._last = first, last
        width = grid.levels * grid.steps
        if len(self._ahead) < (last - first) * width:
            self._ahead, self._queued = np.zeros((2, 2 * (last - first) * width), np.float32)
        terms = (earliest, latest, self._wage, self._credit)
        _endings(work.tasks[first:last], work.limits, *terms, self._endings[first:last])
        gains = prices - toll * self._driving + self._credit * self._unpaid
        gains[self._end > deadline] = BARRED
        table = (gains, self._endings, self._credit, first, last, self._ahead, self._queued)
        self._ceilings = np.full((grid.levels, len(gains) + 1), BARRED)
        fill(work.tasks, work.limits, self._queues, grid, *table, self._ceilings)
        entered = self._ahead[(grid.levels - 1) * grid.steps :: width][: window.beyond - first]
        later = np.maximum(0, self._start[first : window.beyond] - latest)
        return entered + (toll * work.limits.driving + self._wage * later)

    def trace(self, grid: Grid, start: int) -> Path:
        """The duty from one start of the latest search, counted from the window's first."""
        tasks, travel, limits = self._work
        table = (self._endings, self._credit, self._first, self._last, self._ahead, self._ceilings)
        self._duty[0] = self._first + start
        size, pay, blocked = _trace(tasks, travel, limits, self._queues, grid, self._duty, *table)
        return Path(self._duty[:size].copy(), pay, blocked)


@compiled
def _endings(
    tasks: Records,
    limits: Limits,
    earliest: int,
    latest: int,
    wage: float,
    credit: float,
    endings: Real,
) -> None:
    """The least pay of a duty that starts between these times and ends with each task."""
    for at in range(len(tasks)):
        end = tasks[at]["end"]
        span = max(end - latest, limits.min_span)
        if end - earliest < limits.min_span:
            endings[at] = BARRED
        elif credit > 0:
            endings[at] = -wage * (span + limits.signing)
        else:
            endings[at] = -wage * pay_for(limits, span, NEVER if limits.unpaid_break < NEVER else 0)


@compiled
def _trace(
    tasks: Records,
    travel: Whole,
    limits: Limits,
    waiting: Queues,
    grid: Grid,
    duty: Whole,
    endings: Real,
    credit: float,
    first: int,
    last: int,
    ahead: Values,
    ceilings: Real,
) -> tuple[int, int, bool]:
    """Follows the table from `duty[0]`, taking the best legal step each time.

    Fills in `duty`, and returns its size and the other fields of a Path. No task from a given
    one on in its queue can beat its `ceilings`.
    """
    size, blocked = 1, False
    tally = begin(tasks, duty[0])
    successor, joins, _ = waiting
    width = grid.levels * grid.steps
    while True:
        step = step_of(grid, tally.stint if grid.by_stint else tally.driving)
        level = grid.levels - 1 - (tally.pieces - 1) * grid.piece_cost
        best = BARRED / 2 if shortfall(tasks, limits, tally) else endings[tally.last]
        chosen, barred = tally, BARRED
        task = tasks[tally.last]
        for place in range(-1, joins.shape[2]):  # The first turn is for staying with the vehicle.
            left = level - (0 if place < 0 or task["unblocked"] else grid.piece_cost)
            at = task["following"] if place < 0 else joins[SOON, tally.last, place]
            while left >= 0 and 0 <= at < last and ceilings[left, at] - credit * task["end"] > best:
                rest = rest_between(tasks, travel, tally.last, at)
                carried = 0 if grid.by_stint and rest >= limits.meal else step
                value = credit * rest if rest >= limits.unpaid_break else 0.0
                if rest >= 0:
                    value += ahead[(at - first) * width + left * grid.steps + carried]
                if rest >= 0 and value > best:
                    longer = extend(tasks, limits, tally, at, rest)
                    if not over_limit(tasks, limits, longer):
                        best, chosen = value, longer
                    elif longer.driving > limits.driving:
                        barred = max(barred, value)
                at = last if place < 0 else successor[at]
        blocked = blocked or barred > best + 1e-6
        if chosen.last == tally.last:
            break
        tally = chosen
        duty[size] = tally.last
        size += 1
    kept = 0 if shortfall(tasks, limits, tally) else size
    return kept, paid(tasks, limits, tally), blocked
