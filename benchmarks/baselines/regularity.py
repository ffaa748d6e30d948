"""Two other ways to even out headways, under the same bounds as the regularize step."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import highspy
import numpy as np

from planner.measures.regularity import frequent_lines, timepoints
from planner.model import MINUTE, Scenario
from planner.solvers.regularize.bounds import Bounds, bounds, gaps
from planner.solvers.shifts import apply_moves

Gap = tuple[int, int, int, float]
"""The trips on either side, the seconds between them, and the weight of its square."""


def local_search(scenario: Scenario) -> Scenario:
    """Give one trip at a time its best move, until none has a better one."""
    limits = _bounds(scenario)
    rules, squares = defaultdict(list), defaultdict(list)
    for rule in limits.differences:
        for trip in (rule.earlier, rule.later):
            rules[trip].append(rule)
    for gap in _gaps(limits):
        for trip in gap[:2]:
            squares[trip].append(gap)
    moves = [0] * len(scenario.trips)

    def cost(trip: int, move: int) -> tuple[float, float, int]:
        moves[trip] = move
        changes = [(rule, moves[rule.later] - moves[rule.earlier]) for rule in rules[trip]]
        if any(change < rule.least for rule, change in changes):
            return np.inf, 0, 0
        broken = sum(max(0, rule.short - MINUTE * change) for rule, change in changes if rule.mend)
        waiting = sum(w * (h + MINUTE * (moves[b] - moves[a])) ** 2 for a, b, h, w in squares[trip])
        return broken, round(waiting, 9), abs(move)

    while True:
        start = list(moves)
        for trip in filter(limits.movable, range(len(moves))):
            choices = (moves[trip], *range(limits.lowest[trip], limits.highest[trip] + 1))
            moves[trip] = min(choices, key=lambda move: cost(trip, move))
        if moves == start:
            return scenario.with_trips(apply_moves(scenario, moves))


def linear_programme(scenario: Scenario) -> Scenario:
    """One secant a minute, in HiGHS. It solves the first two aims, and not the least movement."""
    limits, highs = _bounds(scenario), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    trips = len(scenario.trips)
    highs.addVars(trips, np.array(limits.lowest, float), np.array(limits.highest, float))

    def above(a: int, b: int, lines: list[tuple[float, float]]) -> int:
        """A new column that is at least each offset + slope · (move[b] − move[a])."""
        highs.addVar(0, highspy.kHighsInf)
        column = highs.getNumCol() - 1
        for offset, slope in lines:
            highs.addRow(offset, highspy.kHighsInf, 3, [column, b, a], [1, -slope, slope])
        return column

    def minimise(columns: list[int]) -> float:
        highs.changeColsCost(len(columns), columns, np.ones(len(columns)))
        highs.run()
        least = highs.getObjectiveValue()
        highs.changeColsCost(len(columns), columns, np.zeros(len(columns)))
        return least

    broken = []
    for rule in limits.differences:
        highs.addRow(rule.least, highspy.kHighsInf, 2, [rule.later, rule.earlier], [1, -1])
        if rule.mend:
            last = rule.short - MINUTE * (rule.mend - 1)
            lines = [(rule.short, -MINUTE), (last * rule.mend, -last)]
            broken.append(above(rule.earlier, rule.later, lines))
    least = minimise(broken)
    highs.addRow(0, round(least), len(broken), broken, np.ones(len(broken)))

    pairs = defaultdict(list)
    for a, b, gap, weight in _gaps(limits):
        pairs[a, b].append((gap, weight))
    waiting = []
    for (a, b), each in pairs.items():
        low, high = limits.lowest[b] - limits.highest[a], limits.highest[b] - limits.lowest[a]
        steps = np.arange(max(low, -(min(each)[0] // MINUTE)), high + 2)
        costs = sum(weight * (gap + MINUTE * steps) ** 2 for gap, weight in each)
        slopes = np.diff(costs)
        waiting.append(
            above(a, b, list(zip(costs[:-1] - slopes * steps[:-1], slopes, strict=True)))
        )
    highs.clearSolver()
    minimise(waiting)
    return scenario.with_trips(
        apply_moves(scenario, np.rint(highs.getSolution().col_value[:trips]))
    )


def _bounds(scenario: Scenario) -> Bounds:
    free = {line for line in frequent_lines(scenario) if scenario.lines[line].shift == "free"}
    return bounds(scenario, [point for point in timepoints(scenario) if point.line in free])


def _gaps(limits: Bounds) -> Iterator[Gap]:
    count = Counter(point.line for point in limits.points)
    for point in limits.points:
        weight = 1 / (2 * (sum(point.gaps) or 1) * count[point.line])
        yield from ((*gap, weight) for gap in gaps(point, limits.position))
