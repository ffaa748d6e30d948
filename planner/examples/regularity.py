"""A frequent line shaped like the case in Gkiotsalitis and Kumar's paper."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from planner.examples.rostering import disordered, with_blocks, with_duties
from planner.model import MINUTE, Call, Pattern, Period, Scenario, Settings, Trip

ABOUT = (
    "Regularity: a frequent line of 224 trips has uneven headways, and breaks some of its "
    "layovers, meals and headway limits. Run it to mend them all, even out the rest, and see on "
    "the Robustness sheet how both timetables stand up to delays.",
    "The number of trips, the nine timepoints, the layover of 9 minutes, the meal of 23 and the "
    "headway limits are from Gkiotsalitis and Kumar, “Bus Operations Scheduling "
    "Subject to Resource Constraints Using Evolutionary Optimization” (2018), published under the "
    "Creative Commons Attribution License. The running times, departures, blocks and duties are "
    "made up.",
    "Try a Min layover of 15 on the Settings sheet, and read on the Conflicts sheet why some "
    "layovers cannot be mended.",
)

LINE = "1"
STOPS = ("West End", *(f"Timepoint {number}" for number in range(2, 9)), "East End")

# Minutes of the day. The first and last spans have no headway limits; the others are the
# periods of the paper's Table 2.
_SPANS = (325, 390, 510, 1020, 1140, 1380, 1482)
_LIMITS = {
    "east": ((6, 10), (5, 13), (8, 15), (10, 16)),
    "west": ((7, 11), (7, 13), (7, 9), (9, 15)),
}
_TRIPS = {"east": (5, 15, 56, 13, 17, 5), "west": (5, 14, 55, 15, 17, 5)}
_RUNNING = {
    "quiet": (3, 6, 9, 6, 3, 17, 6, 3),
    "day": (3, 6, 10, 6, 3, 18, 6, 3),
    "peak": (3, 6, 11, 7, 3, 19, 6, 3),
}
_TRAFFIC = ("quiet", "peak", "day", "peak", "day", "quiet")


def scenario() -> Scenario:
    patterns = {
        (direction, traffic): _pattern(direction, traffic, minutes)
        for direction in _LIMITS
        for traffic, minutes in _RUNNING.items()
    }
    tidy = Scenario(
        settings=Settings(
            steps=("regularize", "simulate"), min_layover=9 * MINUTE, meal_break=23 * MINUTE
        ),
        patterns={pattern.id: pattern for pattern in patterns.values()},
        periods=tuple(_periods()),
        trips=tuple(
            Trip(f"{direction}-{number}", patterns[direction, traffic], minute * MINUTE)
            for direction, counts in _TRIPS.items()
            for number, (minute, traffic) in enumerate(_departures(counts), start=1)
        ),
    )
    crewed = with_duties(with_blocks(tidy, 32 * MINUTE), (STOPS[0], STOPS[-1]))
    return crewed.with_trips(
        trip
        for seed, trips in enumerate(crewed.trips_by_direction.values())
        for trip in disordered(trips, (-3, -2, -1, 0, 0, 0, 1, 2, 3), seed)
    )


def _pattern(direction: str, traffic: str, minutes: Sequence[int]) -> Pattern:
    way = 1 if direction == "east" else -1
    times = (time * MINUTE for time in accumulate(minutes[::way], initial=0))
    calls = (Call(stop, time, time, True) for stop, time in zip(STOPS[::way], times, strict=True))
    return Pattern(f"{direction} {traffic}", LINE, direction, tuple(calls))


def _periods() -> Iterator[Period]:
    for direction, limits in _LIMITS.items():
        for start, end, (least, most) in zip(_SPANS[1:], _SPANS[2:], limits, strict=False):
            yield Period(
                LINE,
                direction,
                start * MINUTE,
                end * MINUTE,
                min_headway=least * MINUTE,
                max_headway=most * MINUTE,
            )


def _departures(counts: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Evenly within each span, and one more to close the day."""
    for start, end, count, traffic in zip(_SPANS, _SPANS[1:], counts, _TRAFFIC, strict=False):
        yield from ((start + (end - start) * n // count, traffic) for n in range(count))
    yield _SPANS[-1], _TRAFFIC[-1]
