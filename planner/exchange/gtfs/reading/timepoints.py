"""Settles the timepoints of a direction: the feed's, or else a readable handful."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from planner.model import MINUTE, Call, Pattern

_HANDFUL = 8
_STRETCHES = 5
_CLOSEST = 4 * MINUTE


def feed_marks_some(patterns: Iterable[Pattern]) -> bool:
    return any(map(_is_telling, patterns))


def with_timepoints(patterns: Sequence[Pattern], transfers: Mapping[str, int]) -> list[Pattern]:
    """`patterns` are one direction's, the most-run first. `transfers` counts rows by stop."""
    telling = [pattern for pattern in patterns if _is_telling(pattern)]
    chosen = {call.stop for pattern in telling for call in pattern.calls if call.timepoint}
    others = [pattern for pattern in patterns if not _is_telling(pattern)]
    chosen |= {stop for pattern in others for stop in (pattern.first_stop, pattern.last_stop)}
    spacing = max(_CLOSEST, patterns[0].running_time / _STRETCHES)
    routes: dict[object, Pattern] = {}
    for pattern in others:
        routes.setdefault(pattern.visits, pattern)
    for pattern in routes.values():
        if len(pattern.calls) <= _HANDFUL and pattern is patterns[0]:
            chosen |= {call.stop for call in pattern.calls}
        else:
            chosen |= _between(pattern.calls, chosen, spacing, transfers)
    return [_marked(p, None if _is_telling(p) else chosen) for p in patterns]


def _is_telling(pattern: Pattern) -> bool:
    return 0 < sum(call.timepoint for call in pattern.calls) < len(pattern.calls)


def _between(
    calls: Sequence[Call], chosen: set[str], spacing: float, transfers: Mapping[str, int]
) -> set[str]:
    """More stops: the busiest transfer places, then others to split each long stretch evenly."""
    marked = [call for call in calls if call.stop in chosen]
    for call in sorted(calls, key=lambda call: -transfers.get(call.stop, 0)):
        clear = all(abs(call.arrive - other.arrive) >= spacing / 2 for other in marked)
        if transfers.get(call.stop) and clear and len(marked) < _HANDFUL - 2:
            marked.append(call)
    for start, end in pairwise(sorted(call.arrive for call in marked)):
        inside = [call for call in calls if start < call.arrive < end]
        parts = round((end - start) / spacing) if inside else 0
        for part in range(1, parts):
            aim = start + (end - start) * part / parts
            marked.append(min(inside, key=lambda call: abs(call.arrive - aim)))
    return {call.stop for call in marked}


def _marked(pattern: Pattern, chosen: set[str] | None) -> Pattern:
    """The two ends are always timepoints. With None, the feed's other marks stay."""
    last = len(pattern.calls) - 1
    calls = []
    for index, call in enumerate(pattern.calls):
        mark = index in (0, last) or (call.timepoint if chosen is None else call.stop in chosen)
        same = mark == call.timepoint
        calls.append(call if same else Call(call.stop, call.arrive, call.depart, mark))
    return replace(pattern, calls=tuple(calls))
