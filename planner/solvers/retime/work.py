"""Shares jobs between two threads, and stops them at the Time limit or on Ctrl-C."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from planner.model import Progress, Stopped

THREADS = 2
_POLL_SECONDS = 0.2

Result = TypeVar("Result")


class Work:
    """A job looks at `stopped` between short slices, and then returns the best that it has.

    Jobs share nothing that changes, so their results do not depend on which thread ran them.
    """

    def __init__(self, time_limit: float | None, progress: Progress) -> None:
        self.reason: Stopped | None = None
        self._deadline = time.monotonic() + (float("inf") if time_limit is None else time_limit)
        self._progress = progress

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    @property
    def stopped(self) -> bool:
        if self.reason is None and not self.seconds_left:
            self.reason = Stopped.TIME_LIMIT
        return self.reason is not None

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Ctrl-C ends the block and stops the work."""
        try:
            yield
        except KeyboardInterrupt:
            self.reason = Stopped.INTERRUPTED

    def run(self, jobs: Sequence[Callable[[], Result]], message: str) -> list[Result]:
        """Each job's result, in order. Progress is told from the calling thread only."""
        futures: list[Future[Result]] = []
        with ThreadPoolExecutor(THREADS) as pool:
            try:
                while True:
                    with self.interruptible():
                        futures.extend(pool.submit(job) for job in jobs[len(futures) :])
                        if not self.reason:
                            self._progress(message)
                        while wait(futures, _POLL_SECONDS).not_done:
                            pass  # Windows sees Ctrl-C only between waits.
                        return [future.result() for future in futures]
            except BaseException:
                self.reason = Stopped.INTERRUPTED  # Or leaving the pool would wait for the jobs.
                raise
