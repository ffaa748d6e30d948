"""Tells the planner where a rarely served timepoint, such as a depot, steers a whole line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from planner.measures.regularity import Timepoint, excess_wait
from planner.model import Problem, Scenario
from planner.model.words import listed

RARE = 0.25
"""The share of the departures at its line's busiest timepoint under which a timepoint is rare."""


def sparse_timepoints(scenario: Scenario, points: Sequence[Timepoint]) -> Iterator[Problem]:
    """One note for all the lines where such timepoints give most of the excess waiting."""
    by_line = defaultdict(list)
    for point in points:
        by_line[point.line].append((excess_wait(point.gaps), point))
    steered = []
    for line, own in by_line.items():
        busiest = max(len(point.leaving) for _, point in own)
        rare = [entry for entry in own if len(entry[1].leaving) < RARE * busiest]
        if 2 * sum(excess for excess, _ in rare) > sum(excess for excess, _ in own):
            _, worst = max(rare, key=lambda entry: entry[0])
            steered.append(f"line {line} at {scenario.stop_label(worst.stop)}")
    if steered:
        yield Problem(
            "Timepoints that few trips serve give most of the excess waiting of "
            f"{listed(steered)}. Every timepoint counts alike, so evening those can make the rest "
            "of the line less even.",
            "If few passengers wait there, clear their Timepoint on the Patterns sheet and mark "
            "stops on the main route instead.",
            severity="note",
        )
