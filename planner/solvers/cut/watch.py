"""Keeps a search to its Time limit and Effort, and the planner informed."""

import math
import time

import numpy as np

from planner.model import Progress, Settings

SECONDS_BETWEEN_REPORTS = 2.0


class OutOfTime(Exception):
    """Unwinds the search, whose best plan then stands."""


class Watch:
    """The clock only ever stops the search. All choices come from `random` and counts."""

    def __init__(self, settings: Settings, progress: Progress) -> None:
        self.random = np.random.default_rng(abs(settings.seed))
        self.status = ""
        self._effort, self._progress = settings.effort, progress
        self._started = time.monotonic()
        self._reported = -math.inf
        self._limit = math.inf if settings.time_limit is None else settings.time_limit

    @property
    def seconds_left(self) -> float:
        return self._limit - (time.monotonic() - self._started)

    def scaled(self, iterations: float) -> int:
        return max(1, round(iterations * self._effort))

    def check(self) -> None:
        if self.seconds_left <= 0:
            raise OutOfTime
        if time.monotonic() - self._reported >= SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            self._progress(self.status)
