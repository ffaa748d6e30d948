"""Improves a plan by swapping stretches of work between two duties, with simulated annealing."""

from typing import NamedTuple

import numpy as np

from planner.solvers.compiled import compiled
from planner.solvers.cut.duty import begin, extend, over_limit, paid, rest_between, shortfall
from planner.solvers.cut.plans import duties_of, renumbered, score
from planner.solvers.cut.watch import Watch
from planner.solvers.cut.work import Limits, Records, Whole, Work

DUTY_COST = 200_000.0
CHANGE_COST = 0.3
STAGES = 20
SLICE = 300_000
MOST_MENDING = 3_000_000


class Weights(NamedTuple):
    """What a duty costs, in seconds of pay.

    `packing` rewards the square of its hours of driving, so that work drains out of the small
    duties. `shortfall` is for each second under Min spread. No other rule is ever broken.
    """

    temperature: float
    pay: float
    packing: float
    shortfall: float


def pack(work: Work, plan: Whole, watch: Watch, moves: int) -> Whole:
    """Try to empty duties, in `moves` for each task, whatever that does to the pay."""
    stages = [Weights(heat, 0.0, 200.0, 0.0) for heat in np.geomspace(1500, 100, STAGES)]
    packed = _run(work, plan, stages, watch.scaled(moves * len(plan)), watch)
    return mend(work, packed, watch) if score(work, packed).left_over else packed


def polish(work: Work, plan: Whole, watch: Watch, moves: int) -> Whole:
    """Lower the paid time."""
    heats = np.geomspace(300, 5, STAGES)
    stages = [Weights(heat, 1.0, 0.0, 5 * 1.4**stage) for stage, heat in enumerate(heats)]
    return _run(work, plan, stages, watch.scaled(moves * len(plan)), watch)


def tidy(work: Work, plan: Whole, watch: Watch, moves: int) -> Whole:
    """Lower the changes of block. It is too cold for the paid time to rise."""
    stages = [Weights(heat, 10.0, 0.0, 1e4) for heat in np.geomspace(0.12, 0.03, STAGES)]
    return _run(work, plan, stages, watch.scaled(moves * len(plan)), watch)


def mend(work: Work, plan: Whole, watch: Watch) -> Whole:
    """Bring duties up to Min spread. This is brief, and runs even when time is up."""
    stages = [Weights(300.0, 0.2, 0.0, weight) for weight in np.geomspace(1, 1000, STAGES)]
    moves = min(MOST_MENDING, 5000 + 500 * len(plan))
    return _run(work, plan, stages, moves, watch, timed=False)


def _run(
    work: Work, plan: Whole, stages: list[Weights], moves: int, watch: Watch, *, timed: bool = True
) -> Whole:
    """The number of duties can only fall. Slices are short, so that Ctrl-C is heard."""
    plan = renumbered(plan)
    members = duties_of(plan)
    sizes = np.array([len(duty) for duty in members], np.int64)
    duties = np.zeros((len(members), min(len(plan), 2 * int(sizes.max()) + 20)), np.int64)
    for row, duty in zip(duties, members, strict=True):
        row[: len(duty)] = duty
    tasks = work.tasks
    soonest = np.searchsorted(tasks["start"], tasks["end"] + tasks["turnaround"])
    slices = 1 + moves // (len(stages) * SLICE)
    for weights in stages:
        for _ in range(slices):
            if timed:
                watch.check()
            count, seed = 1 + moves // (len(stages) * slices), int(watch.random.integers(2**31))
            _anneal(*work, plan, duties, sizes, soonest, weights, count, seed)
    return plan


@compiled
def _cost(
    tasks: Records, travel: Whole, limits: Limits, duty: Whole, size: int, weights: Weights
) -> float:
    if size == 0:
        return 0.0
    tally = begin(tasks, duty[0])
    for at in range(1, size):
        rest = rest_between(tasks, travel, tally.last, duty[at])
        if rest < 0:
            return np.inf
        tally = extend(tasks, limits, tally, duty[at], rest)
    if over_limit(tasks, limits, tally):
        return np.inf
    cost = DUTY_COST + weights.pay * paid(tasks, limits, tally) + CHANGE_COST * tally.pieces
    short = shortfall(tasks, limits, tally)
    if short > 0:
        cost += weights.shortfall * (short + 300 * size)
    return cost - weights.packing * tally.driving * tally.driving / 3600**2


@compiled
def _splice(
    into: Whole, host: Whole, start: int, end: int, guest: Whole, low: int, high: int
) -> int:
    """Writes `host` with `guest[low:high]` in place of `host[start:end]`. Returns the size."""
    for at in range(start):
        into[at] = host[at]
    for at in range(low, high):
        into[start + at - low] = guest[at]
    shift = start + high - low - end
    for at in range(end, len(host)):
        into[at + shift] = host[at]
    return len(host) + shift


@compiled
def _junction(
    tasks: Records, plan: Whole, duties: Whole, sizes: Whole, place: Whole, soonest: Whole
) -> tuple[int, int]:
    """Two tasks to join: often the end of a piece, with its block's next task or one soon after."""
    first, kind = int(np.random.random() * len(tasks)), np.random.random()
    if kind < 0.6:
        duty, at = plan[first], place[first] + 1
        while at < sizes[duty] and tasks[first]["following"] == duties[duty, at]:
            first, at = duties[duty, at], at + 1
    if kind < 0.2 and tasks[first]["following"] >= 0:
        return first, tasks[first]["following"]
    return first, soonest[first] + int(np.random.random() ** 3 * len(tasks) * 0.4)


@compiled
def _stretches(
    tasks: Records, travel: Whole, a: Whole, b: Whole, after: int, before: int
) -> tuple[int, int, int, int]:
    """The slices of duties `a` and `b` to swap, so that `b[before]` comes to follow `a[after]`.

    They are a stretch from there on, a stretch up to there, or both duties' whole ends.
    """
    a_low, a_high, b_low, b_high = after + 1, len(a), before, len(b)
    kind, share = np.random.random(), np.random.random() ** 2
    if kind < 0.35:
        a_high, b_high = a_low, before + 1 + int(share * (len(b) - before))
        while kind < 0.15 and b_high < len(b) and tasks[b[b_high - 1]]["following"] == b[b_high]:
            b_high += 1
        while a_high < len(a) and rest_between(tasks, travel, b[b_high - 1], a[a_high]) < 0:
            a_high += 1
    elif kind < 0.7:
        a_low, a_high, b_high = after - int(share * (after + 1)), after + 1, before
        while kind < 0.5 and a_low > 0 and tasks[a[a_low - 1]]["following"] == a[a_low]:
            a_low -= 1
        while b_low > 0 and rest_between(tasks, travel, b[b_low - 1], a[a_low]) < 0:
            b_low -= 1
    return a_low, a_high, b_low, b_high


@compiled
def _anneal(
    tasks: Records,
    travel: Whole,
    limits: Limits,
    plan: Whole,
    duties: Whole,
    sizes: Whole,
    soonest: Whole,
    weights: Weights,
    moves: int,
    seed: int,
) -> None:
    np.random.seed(seed)
    room = duties.shape[1]
    costs, place = np.zeros(len(duties)), np.zeros(len(tasks), np.int64)
    for duty in range(len(duties)):
        costs[duty] = _cost(tasks, travel, limits, duties[duty], sizes[duty], weights)
        for at in range(sizes[duty]):
            place[duties[duty, at]] = at
    new_a, new_b = np.zeros(2 * room, np.int64), np.zeros(2 * room, np.int64)
    for _ in range(moves):
        first, second = _junction(tasks, plan, duties, sizes, place, soonest)
        if second >= len(tasks) or rest_between(tasks, travel, first, second) < 0:
            continue
        a, b = plan[first], plan[second]
        if a == b:
            continue
        old_a, old_b = duties[a, : sizes[a]], duties[b, : sizes[b]]
        a_low, a_high, b_low, b_high = _stretches(
            tasks, travel, old_a, old_b, place[first], place[second]
        )
        size_b = _splice(new_b, old_b, b_low, b_high, old_a, a_low, a_high)
        cost_b = _cost(tasks, travel, limits, new_b, size_b, weights)
        if cost_b == np.inf:
            continue
        size_a = _splice(new_a, old_a, a_low, a_high, old_b, b_low, b_high)
        cost_a = _cost(tasks, travel, limits, new_a, size_a, weights)
        rise = cost_a + cost_b - costs[a] - costs[b]
        if max(size_a, size_b) > room or rise > weights.temperature * np.random.exponential():
            continue
        costs[a], costs[b], sizes[a], sizes[b] = cost_a, cost_b, size_a, size_b
        for at in range(size_a):
            duties[a, at], plan[new_a[at]], place[new_a[at]] = new_a[at], a, at
        for at in range(size_b):
            duties[b, at], plan[new_b[at]], place[new_b[at]] = new_b[at], b, at
