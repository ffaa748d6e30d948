"""Finds duties that are worth more than they cost, and proves how much any can be worth."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from planner.model import MINUTE
from planner.solvers.cut.paths import Paths, Window
from planner.solvers.cut.table import grid_for
from planner.solvers.cut.work import NEVER, Real, Whole, Work

WINDOW = 40 * MINUTE
TIGHT_WINDOW = 20 * MINUTE
"""For the starts from which Max spread does not reach the end of the day."""

TRACES = 8
TOLLS_TRIED = 6
TOLL_STEP = 0.05
"""As a share of the toll at which Max driving costs as much as a duty."""

LEAST_PROFIT = 1e-4
ROUNDING_ERROR = 1e-5


class Pricing:
    """A duty costs 1. Its worth is the prices of its tasks, less `wage` for each paid second.

    `tolls` holds the toll on driving that suits each start, and is tuned in place.
    """

    def __init__(self, work: Work, wage: float, tolls: Real, random: np.random.Generator) -> None:
        self._limits, self._wage, self._random = work.limits, wage, random
        self._paths = Paths(work, wage)
        self._start = work.tasks["start"].copy()
        self._tight = self._start + work.limits.max_span < work.tasks["end"].max()
        self._tolls = tolls
        self._full_toll = 1 / max(1, work.limits.driving)

    def duties(self, prices: Real) -> list[Whole]:
        """Legal duties that are worth more than 1. Each lowers its prices, to vary the next."""
        prices, found = prices.copy(), []
        windows = self._windows(self._random.random())
        for index in self._random.permutation(len(windows)):
            found += self._quick(windows[index], prices)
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
                return bound + ROUNDING_ERROR * max(1.0, float(np.abs(prices).max())), found
            middle = int(np.searchsorted(self._start, times[len(times) // 2]))
            del bounds[window]
            bounds[Window(window.first, middle)] = bounds[Window(middle, window.beyond)] = bound

    def _windows(self, offset: float) -> list[Window]:
        edges = np.floor(self._start / np.where(self._tight, TIGHT_WINDOW, WINDOW) + offset)
        firsts = np.flatnonzero(np.diff(edges, prepend=-NEVER, append=NEVER))
        return [Window(int(first), int(beyond)) for first, beyond in pairwise(firsts)]

    def _quick(self, window: Window, prices: Real) -> list[Whole]:
        """Where Max driving has been in the way, half of the searches count all driving."""
        toll = self._tolls[window.first]
        by_stint = toll < 2.5 * TOLL_STEP * self._full_toll or self._random.random() < 0.5
        grid = grid_for(self._limits, safe=False, by_stint=by_stint)
        worth = self._paths.search(window, grid, prices, toll if by_stint else 0.0)
        best = np.argsort(-worth, kind="stable")[: max(TRACES, len(worth) // 5)]
        paths = [self._paths.trace(grid, int(at)) for at in best if worth[at] > 1 + LEAST_PROFIT]
        if paths and by_stint:
            rise = 1 if 2 * sum(path.blocked for path in paths) > len(paths) else -1
            toll = max(0.0, toll + rise * TOLL_STEP * self._full_toll)
            self._tolls[window.first : window.beyond] = toll
        found = []
        for path in paths:
            profit = prices[path.tasks].sum() - self._wage * path.paid - 1
            if profit > LEAST_PROFIT:
                prices[path.tasks] -= 0.5 * profit / len(path.tasks)
                found.append(path.tasks)
        return found

    def _bound(self, window: Window, prices: Real, found: list[Whole]) -> float:
        """The least of several bounds. Each toll gives one, and so does counting all driving."""

        def attempt(toll: float, *, by_stint: bool = True) -> tuple[float, bool]:
            grid = grid_for(self._limits, safe=True, by_stint=by_stint)
            worth = self._paths.search(window, grid, prices, toll)
            path = self._paths.trace(grid, int(worth.argmax()))
            if len(path.tasks):
                found.append(path.tasks)
            return float(worth.max()), path.blocked

        least, blocked = attempt(0.0)
        if blocked and least > 1:
            least = min(least, attempt(0.0, by_stint=False)[0])
            low, high = 0.005 * self._full_toll, 1.5 * self._full_toll
            for _ in range(TOLLS_TRIED):
                if least > 1:
                    toll = (low * high) ** 0.5
                    bound, blocked = attempt(toll)
                    least = min(least, bound)
                    low, high = (toll, high) if blocked else (low, toll)
        return least
