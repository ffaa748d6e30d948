"""The regularize step's aims, worked out from the measures, and small lines to try it on."""

import itertools
from collections import defaultdict
from fractions import Fraction

from planner.measures.moves import forbidden_moves
from planner.measures.regularity import frequent_lines, timepoints
from planner.measures.rules import Rule, broken_rules
from planner.solvers.shifts import apply_moves
from tests.support.build import pattern, trip

MENDABLE = {
    *(Rule.LAYOVER, Rule.MEAL, Rule.MIN_SPREAD, Rule.MAX_SPREAD),
    *(Rule.MIN_HEADWAY, Rule.MAX_HEADWAY),
}
OUT = pattern("out", "AB", [0, 20])
BACK = pattern("back", "BA", [0, 20], direction="back")


def line(*minutes, route=OUT):
    """Trips that leave so many minutes after 6:00, named by pattern and number."""
    return [trip(f"{route.id}{n}", route, 360 + time) for n, time in enumerate(minutes, start=1)]


def broken_seconds(plan):
    return sum(broken.by for broken in broken_rules(plan) if broken.rule in MENDABLE)


def aims(plan, rate=lambda trip: 1):
    """(broken seconds, waiting, movement), in exact arithmetic."""
    frequent, waiting = frequent_lines(plan), defaultdict(list)
    for point in timepoints(plan):
        if point.line in frequent:
            pairs = zip(point.leaving, point.gaps, strict=False)
            squares = sum(rate(leader) * gap * gap for (leader, _), gap in pairs)
            waiting[point.line].append(Fraction(squares) / (sum(point.gaps) or 1))
    total = sum(sum(figures) / len(figures) for figures in waiting.values())
    return broken_seconds(plan), total, sum(abs(each.shift) for each in plan.trips)


def movable(before):
    """The trips of frequent, free lines that are not first or last at any timepoint."""
    points = timepoints(before)
    ends = {point.leaving[end][0].id for point in points for end in (0, -1)}
    lines = frequent_lines(before) & {point.line for point in points}
    free = {name for name in lines if before.lines[name].shift == "free"}
    return {t.id for t in before.trips if t.line in free and not t.locked and t.id not in ends}


def keeps_order(plan):
    times = ([t.departure + offset for t, offset in point.leaving] for point in timepoints(plan))
    return all(each == sorted(each) for each in times)


def best_by_trying_all(before, rate=lambda trip: 1):
    reach, free = before.settings.max_shift // 60, movable(before)
    choices = [range(-reach, reach + 1) if t.id in free else [0] for t in before.trips]
    plans = (before.with_trips(apply_moves(before, m)) for m in itertools.product(*choices))
    ranked = sorted(((aims(p, rate), p) for p in plans if keeps_order(p)), key=lambda x: x[0])
    return next(s for s, plan in ranked if not forbidden_moves(before, plan, retiming=False))
