"""Gathers a line's journeys into patterns."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from xlsxwriter.utility import xl_col_to_name

from planner.exchange.gtfs.feed.timetable import Journey
from planner.exchange.ids import claim
from planner.model import Call, Pattern


def direction_patterns(
    journeys: Sequence[Journey], direction: str, label: str, taken: set[str]
) -> list[tuple[Pattern, list[Journey]]]:
    """One direction's patterns with their journeys, the most-run first.

    In `17-0-B2`, the letter stands for the stops served and the number for the running times.
    A call is a timepoint where the feed makes it one on any trip with these stops.
    """
    alike: dict[tuple[object, ...], list[Journey]] = defaultdict(list)
    exact: dict[tuple[str, ...], set[tuple[bool, ...]]] = defaultdict(set)
    for journey in sorted(journeys, key=lambda journey: (journey.departure, journey.id)):
        course = journey.course
        alike[course.stops, course.arrive, course.depart].append(journey)
        exact[course.stops].add(course.exact)
    by_stops: dict[tuple[str, ...], list[list[Journey]]] = defaultdict(list)
    for group in sorted(alike.values(), key=len, reverse=True):
        by_stops[group[0].course.stops].append(group)
    found = []
    for letter, (stops, groups) in enumerate(by_stops.items()):
        telling = [marks for marks in exact[stops] if not all(marks)] or exact[stops]
        marks = [any(column) for column in zip(*telling, strict=True)]
        for number, group in enumerate(groups, 1):
            name = claim(f"{label}-{direction}-{xl_col_to_name(letter)}{number}", taken)
            course = group[0].course
            calls = tuple(map(Call, stops, course.arrive, course.depart, marks))
            found.append((Pattern(name, group[0].listing.route, direction, calls), group))
    return found


def labels(short_names: Mapping[str, str]) -> dict[str, str]:
    """What each line's pattern ids begin with: its short name, unless another line shares it."""
    uses = Counter(short_names.values())
    return {
        line: short if short and uses[short] == 1 and len(short) <= max(8, len(line)) else line
        for line, short in short_names.items()
    }
