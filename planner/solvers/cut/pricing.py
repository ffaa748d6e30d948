"""Finds duties that are worth more, at given prices for the tasks, than they cost.

The day is searched in windows. All duties that start in a window share one deadline, from Max
spread. Max driving becomes a toll on each second driven, and is checked as a duty is traced.
"""

from collections.abc import Callable
from itertools import pairwise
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
from planner.solvers.cut.table import BARRED, Grid, Values, fill, grid_for, queues
from planner.solvers.cut.work import NEVER, Limits, Real, Records, Whole, Work

WINDOW = 40 * MINUTE
TIGHT_WINDOW = 20 * MINUTE
"""For the starts from which Max spread does not reach the end of the day."""

TRACES = 8
QUICK_STEPS, EXACT_STEPS = 40, 300
SMALL_MAX_UNPAID = 90 * MINUTE
LEAST_PROFIT = 1e-4


class Window(NamedTuple):
    """Duties start with a task from `first` to before `beyond`."""

    first: int
    beyond: int


class Pricing:
    """A duty's worth is the prices of its tasks, less `wage` for each second of its paid time."""

    def __init__(self, work: Work, wage: float, random: np.random.Generator) -> None:
        self.work, self.wage, self.random = work, wage, random
        limits = work.limits
        self._queues = queues(work)
        self._start = work.tasks["start"].astype(np.int64)
        self._end = work.tasks["end"].astype(np.int64)
        self._driving = work.tasks["driving"].astype(np.float64)
        self._tolls = np.zeros(len(self._start))
        self._quick = grid_for(limits, QUICK_STEPS, safe=False)
        self._exact = grid_for(limits, EXACT_STEPS, safe=True)
        credited = limits.unpaid_break < NEVER and limits.max_unpaid > SMALL_MAX_UNPAID
        self._credit = wage if credited else 0.0
        self._credited = self._credit * work.tasks["unpaid"]
        self._endings = np.zeros(len(self._start))
        self._ahead = self._queued = np.zeros(0, np.float32)

    def duties(self, prices: Real) -> list[Whole]:
        """Legal duties that are worth more than 1. Each lowers its prices, to vary the next."""
        prices, found = prices.copy(), []
        windows = self._windows(self.random.random())
        for index in self.random.permutation(len(windows)):
            window = windows[index]
            toll = self._tolls[window.first]
            worth, last = self._table(window, self._quick, prices, toll)
            best = np.argsort(-worth, kind="stable")[:TRACES]
            best = best[worth[best] > 1 + LEAST_PROFIT]
            blocked = 0
            for start in best:
                duty, pay, barred = self._trace(window, self._quick, last, int(start))
                blocked += barred
                profit = prices[duty].sum() - self.wage * pay - 1
                if profit > LEAST_PROFIT:
                    prices[duty] -= 0.5 * profit / len(duty)
                    found.append(duty)
            if len(best):
                rise = 0.05 / self.work.limits.driving * (1 if 2 * blocked > len(best) else -1)
                self._tolls[window.first : window.beyond] = max(0.0, toll + rise)
        return found

    def greatest(self, prices: Real, check: Callable[[], None]) -> tuple[float, list[Whole]]:
        """A worth that no legal duty exceeds, and the duties met on the way to it.

        The window with the highest bound is halved until its starts are all at one time, or
        until its bound is down to 1.
        """
        found: list[Whole] = []
        bounds = dict.fromkeys(self._windows(0.0), np.inf)
        measured: set[Window] = set()
        while True:
            check()
            window = max(bounds, key=bounds.__getitem__)
            bound = bounds[window]
            if window not in measured and bound > 1:
                measured.add(window)
                bounds[window] = min(bound, self._bound(window, prices, found))
                continue
            times = np.unique(self._start[window.first : window.beyond])
            if bound <= 1 or len(times) == 1:
                return bound + 1e-5 * max(1.0, abs(bound)), found
            middle = int(np.searchsorted(self._start, times[len(times) // 2]))
            del bounds[window]
            bounds[Window(window.first, middle)] = bounds[Window(middle, window.beyond)] = bound

    def _windows(self, offset: float) -> list[Window]:
        tight = self._start + self.work.limits.max_span < self._end.max()
        edges = np.floor(self._start / np.where(tight, TIGHT_WINDOW, WINDOW) + offset)
        firsts = np.flatnonzero(np.diff(edges, prepend=-NEVER, append=NEVER))
        return [Window(int(first), int(beyond)) for first, beyond in pairwise(firsts)]

    def _bound(self, window: Window, prices: Real, found: list[Whole]) -> float:
        """Any toll gives a bound, which is convex in it: bisect on whether Max driving is met."""
        low, high, toll, least = 0.0, 1.5 / self.work.limits.driving, 0.0, np.inf
        for _ in range(6):
            worth, last = self._table(window, self._exact, prices, toll)
            least = min(least, float(worth.max()))
            if least <= 1:
                break
            duty, _, blocked = self._trace(window, self._exact, last, int(worth.argmax()))
            found += [duty] if len(duty) else []
            if not blocked and not toll:
                break
            low, high = (toll, high) if blocked else (low, toll)
            toll = (low + high) / 2
        return least

    def _table(self, window: Window, grid: Grid, prices: Real, toll: float) -> tuple[Real, int]:
        """The most that a duty from each start can be worth, and the end of the tasks in reach."""
        work, first = self.work, window.first
        earliest, latest = int(self._start[first]), int(self._start[window.beyond - 1])
        if grid is self._quick:
            latest = earliest
        deadline = latest + work.limits.max_span
        last = int(np.searchsorted(self._start, deadline, "right"))
        width = grid.levels * grid.steps
        if len(self._ahead) < (last - first) * width:
            self._ahead, self._queued = np.zeros((2, 2 * (last - first) * width), np.float32)
        terms = (earliest, latest, self.wage, self._credit)
        _endings(work.tasks[first:last], work.limits, *terms, self._endings[first:last])
        gains = prices - toll * self._driving + self._credited
        gains[self._end > deadline] = BARRED
        reach = (first, last, self._ahead, self._queued)
        fill(*work, *self._queues, grid, gains, self._endings, self._credit, *reach)
        entered = self._ahead[(grid.levels - 1) * grid.steps :: width][: window.beyond - first]
        later = np.maximum(0, self._start[first : window.beyond] - latest)
        return entered + toll * work.limits.driving + self.wage * later, last

    def _trace(self, window: Window, grid: Grid, last: int, start: int) -> tuple[Whole, int, bool]:
        reach = (window.first, last, self._ahead)
        return _trace(*self.work, grid, self._endings, self._credit, *reach, window.first + start)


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
    grid: Grid,
    endings: Real,
    credit: float,
    first: int,
    last: int,
    ahead: Values,
    start: int,
) -> tuple[Whole, int, bool]:
    """Follows the table from `start` by legal steps. Also says if Max driving barred the best.

    The duty is empty where that ends short of Min spread.
    """
    duty = np.zeros(last - start, np.int64)
    duty[0], size, blocked = start, 1, False
    tally, step = begin(tasks, start), 0
    width = grid.levels * grid.steps
    while True:
        task = tasks[tally.last]
        step = min(grid.steps - 1, (tally.stint + grid.rounding) // grid.unit)
        level = grid.levels - 1 - (tally.pieces - 1) * grid.piece_cost
        best = BARRED / 2 if shortfall(tasks, limits, tally) else endings[tally.last]
        chosen, barred = tally, BARRED
        for at in range(tally.last + 1, last):
            row = (at - first) * width
            if credit == 0 and ahead[row + level * grid.steps] <= best:
                continue
            rest = rest_between(tasks, travel, tally.last, at)
            if rest < 0:
                continue
            longer = extend(tasks, limits, tally, at, rest)
            left = level - (longer.pieces - tally.pieces) * grid.piece_cost
            if left < 0:
                continue
            value = ahead[row + left * grid.steps + (0 if rest >= limits.meal else step)] + 0.0
            value += credit * rest if rest >= limits.unpaid_break else 0.0
            if value > best and not over_limit(tasks, limits, longer):
                best, chosen = value, longer
            elif longer.driving > limits.driving:
                barred = max(barred, value)
        blocked = blocked or barred > best + 1e-6
        if chosen.last == tally.last:
            break
        tally = chosen
        duty[size] = tally.last
        size += 1
    kept = 0 if shortfall(tasks, limits, tally) else size
    return duty[:kept], paid(tasks, limits, tally), blocked
