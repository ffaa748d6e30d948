"""Finds duties that are worth more, at given prices for the tasks, than they cost.

The day is searched in windows. All duties that start in a window share one deadline, from Max
spread. Max driving becomes a toll on each second driven, and is checked as a duty is traced.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.solvers.compiled import compiled
from planner.solvers.cut.duty import begin, excess, extend, pay_for, rest_between, shortfall
from planner.solvers.cut.table import BARRED, Grid, Values, fill, grid_for, queues
from planner.solvers.cut.work import NEVER, Limits, Real, Records, Whole, Work

WINDOW = 40 * 60
TRACES = 6
QUICK_STEPS, EXACT_STEPS = 40, 300
SMALL_MAX_UNPAID = 90 * 60
LEAST_PROFIT = 1e-4


class Window(NamedTuple):
    """Duties start with a task from `first` to before `beyond`."""

    first: int
    beyond: int


class Pricing:
    """A duty's worth is the prices of its tasks, less `wage` for each second of its paid time."""

    def __init__(self, work: Work, wage: float, random: np.random.Generator) -> None:
        self.work, self.wage, self.random = work, wage, random
        self.cells = 0
        limits = work.limits
        self._queues = queues(work)
        self._start = work.tasks["start"].astype(np.int64)
        self._driving = work.tasks["driving"].astype(np.float64)
        self._tolls = np.zeros(len(self._start))
        self._quick = grid_for(limits, QUICK_STEPS, safe=False)
        self._exact = grid_for(limits, EXACT_STEPS, safe=True)
        credited = limits.unpaid_break < NEVER and limits.max_unpaid > SMALL_MAX_UNPAID
        self._credit = wage if credited else 0.0
        self._endings = np.zeros(len(self._start))
        self._ahead = self._queued = np.zeros(0, np.float32)

    def duties(self, prices: Real, cost: float) -> list[Whole]:
        """Some legal duties that seem worth more than `cost`; each one found lowers its prices."""
        prices, found = prices.copy(), []
        edges = (self._start + self.random.integers(WINDOW)) // WINDOW
        firsts = np.flatnonzero(np.diff(edges, prepend=-NEVER, append=NEVER))
        for index in self.random.permutation(len(firsts) - 1):
            window = Window(int(firsts[index]), int(firsts[index + 1]))
            toll = self._tolls[window.first]
            worth, last = self._table(window, self._quick, prices, toll)
            best = np.argsort(-worth, kind="stable")[:TRACES]
            best = best[worth[best] > cost + LEAST_PROFIT]
            blocked = 0
            for start in best:
                duty, stopped = self._trace(window, self._quick, last, int(start))
                blocked += stopped
                profit = prices[duty].sum() - cost - self.wage * self._rough_pay(duty)
                if profit > LEAST_PROFIT:
                    prices[duty] -= 0.5 * profit / len(duty)
                    found.append(duty)
            if len(best):
                step = 0.05 * cost / self.work.limits.driving
                rise = step if 2 * blocked > len(best) else -step
                self._tolls[window.first : window.beyond] = max(0.0, toll + rise)
        return found

    def greatest(
        self, prices: Real, enough: float, check: Callable[[], None]
    ) -> tuple[float, list[Whole]]:
        """A worth that no legal duty exceeds, and the duties met on the way to it.

        The window with the highest bound is halved until its starts are all at one time, or
        until its bound is down to `enough`.
        """
        firsts = np.flatnonzero(np.diff(self._start // WINDOW, prepend=-NEVER, append=NEVER))
        found: list[Whole] = []
        windows = [Window(int(a), int(b)) for a, b in zip(firsts, firsts[1:], strict=False)]
        bounds = dict.fromkeys(windows, np.inf)
        measured: set[Window] = set()
        while True:
            check()
            window = max(bounds, key=bounds.__getitem__)
            bound = bounds[window]
            if window not in measured and bound > enough:
                measured.add(window)
                bounds[window] = min(bound, self._bound(window, prices, enough, found))
                continue
            times = np.unique(self._start[window.first : window.beyond])
            if bound <= enough or len(times) == 1:
                return bound + 1e-5 * max(1.0, abs(bound)), found
            middle = int(np.searchsorted(self._start, times[len(times) // 2]))
            del bounds[window]
            bounds[Window(window.first, middle)] = bounds[Window(middle, window.beyond)] = bound

    def _bound(self, window: Window, prices: Real, enough: float, found: list[Whole]) -> float:
        """Any toll gives a bound, which is convex in it: bisect on whether Max driving is met."""
        scale = max(abs(enough), 1e-3) / self.work.limits.driving
        low, high, toll, least = 0.0, 1.5 * scale, 0.0, np.inf
        for _ in range(6):
            worth, last = self._table(window, self._exact, prices, toll)
            least = min(least, float(worth.max()))
            if least <= enough:
                break
            duty, blocked = self._trace(window, self._exact, last, int(worth.argmax()))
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
        _endings(work.tasks, work.limits, earliest, latest, self.wage, self._credit, self._endings)
        gains = prices - toll * self._driving + self._credit * work.tasks["unpaid"]
        reach = (first, last, deadline, self._ahead, self._queued)
        fill(*work, *self._queues, grid, gains, self._endings, self._credit, *reach)
        self.cells += (last - first) * (work.travel.shape[1] + 8) * (width + 60)
        entered = self._ahead[(grid.levels - 1) * grid.steps :: width][: window.beyond - first]
        return entered.astype(np.float64) + toll * work.limits.driving, last

    def _trace(self, window: Window, grid: Grid, last: int, start: int) -> tuple[Whole, bool]:
        reach = (window.first, last, self._ahead)
        return _trace(*self.work, grid, self._endings, self._credit, *reach, window.first + start)

    def _rough_pay(self, duty: Whole) -> float:
        if not self.wage or not len(duty):
            return 0.0
        return (
            float(self.work.tasks["end"][duty[-1]] - self._start[duty[0]])
            if not self._credit
            else 0.0
        )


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
) -> tuple[Whole, bool]:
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
            if value > best and not excess(tasks, limits, longer):
                best, chosen = value, longer
            elif longer.driving > limits.driving:
                barred = max(barred, value)
        blocked = blocked or barred > best + 1e-6
        if chosen.last == tally.last:
            return duty[: 0 if shortfall(tasks, limits, tally) else size].copy(), blocked
        tally = chosen
        duty[size] = tally.last
        size += 1
