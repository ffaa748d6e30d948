"""What a line is asked to carry, period by period."""

from dataclasses import dataclass
from fractions import Fraction

from planner.model.record import Record


@dataclass(frozen=True, slots=True)
class Period(Record):
    """Holds its start and not its end. A `pattern` of None is the direction's first."""

    line: str
    direction: str
    start: int
    end: int
    pattern: str | None = None
    trips: int | None = None
    peak_load: Fraction | None = None
    min_trips: int | None = None
    max_trips: int | None = None
    min_headway: int | None = None
    max_headway: int | None = None

    @property
    def length(self) -> int:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Flow(Record):
    """Passengers from one stop to another, in the period that begins at `start`."""

    line: str
    direction: str
    start: int
    from_stop: str
    to_stop: str
    passengers: Fraction
