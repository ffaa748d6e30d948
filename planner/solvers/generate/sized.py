"""Departures at the headways that `size` chose."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

from planner.solvers.generate.slices import Fixed
from planner.solvers.generate.wants import Want
from planner.solvers.size import SizedPeriod


@dataclass(frozen=True, slots=True)
class Beat:
    """Minutes in which trips leave at a sized headway.

    A `lead_in` lies outside the forward periods, and is there to feed a backward one.
    """

    start: int
    end: int
    row: SizedPeriod
    lead_in: bool = False

    @property
    def headway(self) -> int:
        return self.row.choice.headway


def offset(row: SizedPeriod) -> int:
    """The minutes from a forward departure to its backward one."""
    return row.legs[0].shortest + row.spare


def beats(wants: Iterable[Want]) -> list[Beat]:
    found = [Beat(*want.span(row), row) for want in wants for row in want.sized]
    return [beat for beat in found if beat.start < beat.end]


def keep_time(stretches: Sequence[Beat], taken: Collection[int] = ()) -> list[Fixed]:
    """Each stretch carries on from the last, with a gap that lies between their two headways.

    A stretch that starts afresh does so on its first minute, unless a trip has `taken` that.
    """
    fixed: list[Fixed] = []
    last: tuple[int, Beat] | None = None
    for index, beat in enumerate(stretches):
        if last and fixed[-1].end == beat.start:
            minute, before = last
            gap = max(min(before.headway, beat.headway), before.row.limits.min_headway or 0)
            first = max(beat.start, minute + min(gap, before.headway))
        else:
            last, first = None, beat.start + _phase(stretches[index:])
            first += beat.headway if first in taken else 0
        times = tuple(range(first, beat.end, beat.headway))
        last = (times[-1], beat) if times else last
        fixed.append(Fixed(beat.start, beat.end, beat.headway, times))
    return fixed


def in_step(
    stretches: Sequence[Beat], forward: Mapping[int, Fixed], taken: Collection[int]
) -> list[Fixed]:
    """Backward trips that are timed on their own, but in step with the vehicles that arrive.

    `forward` holds the forward stretches by the start of their row of Sizing. Where falling into
    step would leave a gap longer than both headways, one more trip halves it.
    """
    fixed: list[Fixed] = []
    for beat, alone in zip(stretches, keep_time(stretches, taken), strict=True):
        times, lead = alone.departures, forward.get(beat.row.start)
        if lead and lead.departures:
            phase = (lead.departures[0] + offset(beat.row) - beat.start) % beat.headway
            steps = range(beat.start + phase, beat.end, beat.headway)
            times = tuple(minute for minute in steps if minute not in taken) or times
        if times and fixed and fixed[-1].end == beat.start and fixed[-1].departures:
            last = fixed[-1].departures[-1]
            if times[0] - last > max(fixed[-1].headway, beat.headway):
                times = (max(beat.start, (last + times[0]) // 2), *times)
        fixed.append(Fixed(beat.start, beat.end, beat.headway, tuple(sorted(set(times)))))
    return fixed


def _phase(stretches: Sequence[Beat]) -> int:
    """A lead-in starts in step with the Start of the period that it leads to.

    One that stands apart from that period keeps a trip even where none would be in step.
    """
    first = stretches[0]
    end, joined = first.start, True
    for beat in takewhile(lambda beat: beat.headway == first.headway, stretches):
        joined = joined and beat.start == end
        if not beat.lead_in:
            phase = (beat.start - first.start) % first.headway
            return phase if joined or first.start + phase < first.end else 0
        end = beat.end
    return 0
