"""What every step says about its own result."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from planner.model.errors import Problem

Progress = Callable[[str], None]
"""Takes a short line for the planner about the work under way."""


def silent(message: str) -> None:
    """The progress of a caller who wants none."""


class Stopped(StrEnum):
    FINISHED = "finished"
    EFFORT = "a higher Effort may find better"
    TIME_LIMIT = "reached the Time limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True, slots=True)
class Outcome:
    """`value` and `bound` are figures of `aim`, such as "Vehicles"; no plan can beat `bound`."""

    aim: str
    value: float | None
    bound: float | None
    proven: bool
    stopped: Stopped = Stopped.FINISHED
    problems: tuple[Problem, ...] = ()
