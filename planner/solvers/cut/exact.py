"""Proves a small day: lists every legal duty, and solves an integer programme for each aim."""

import time

import numpy as np
from numpy.typing import NDArray

from planner.solvers.compiled import compiled
from planner.solvers.cut.duty import begin, extend, over_limit, rest_between
from planner.solvers.cut.plans import score_each
from planner.solvers.cut.work import Limits, Records, Whole, Work

MOST_DUTIES = 10_000
_OPTIONS = {
    "msg": False,
    "gapRel": 0,
    "presolve": "off",
    "mip_max_nodes": 2_000,
    "mip_feasibility_tolerance": 1e-7,
}


def best_plan(work: Work, seconds: float) -> Whole | None:
    """The best plan on all aims, or None where the day is too large to prove in this time."""
    members, starts = np.zeros((2, 12 * MOST_DUTIES), np.int64)
    count = _list_duties(*work, members, starts[: MOST_DUTIES + 1])
    if count < 0:
        return None
    sizes = np.diff(starts[: count + 1])
    aims = score_each(work, members, starts[: count + 1])
    usable = (aims[:, 1] == 1) | (sizes == 1)  # A task that is left over stands alone.
    members = members[: starts[count]][np.repeat(usable, sizes)]
    sizes, aims = sizes[usable], aims[usable]
    chosen = _partition(len(work.tasks), members, sizes, aims, seconds)
    if chosen is None:
        return None
    plan = np.zeros(len(work.tasks), np.int64)
    plan[members[np.repeat(chosen, sizes)]] = np.repeat(np.arange(chosen.sum()), sizes[chosen])
    return plan


def _partition(
    tasks: int, members: Whole, sizes: Whole, aims: Whole, seconds: float
) -> NDArray[np.bool_] | None:
    """Which duties cover each task once. Each aim is held at its best while the next is solved."""
    import highspy
    import pulp

    deadline = time.monotonic() + seconds
    problem = pulp.LpProblem("duties", pulp.LpMinimize)
    used = [problem.add_variable(f"duty{index}", 0, 1, "Integer") for index in range(len(sizes))]
    owners = np.repeat(np.arange(len(sizes)), sizes)
    for task in range(tasks):
        problem += pulp.lpSum(used[duty] for duty in owners[members == task]) == 1
    chosen = sizes == 1
    for aim in aims.T:
        if not aim.any():
            continue
        costs = aim // np.gcd.reduce(aim)
        total = pulp.lpDot(costs.tolist(), used)
        problem.setObjective(total)
        problem.solve(pulp.HiGHS(timeLimit=max(0.01, deadline - time.monotonic()), **_OPTIONS))
        # PuLP 3 and 4 report the status differently, and 3 calls a cut-off search optimal.
        if problem.solverModel.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        chosen = np.array([duty.value() > 0.5 for duty in used])
        problem += total <= int(costs[chosen].sum()) + 0.25
    return chosen


@compiled
def _list_duties(
    tasks: Records, travel: Whole, limits: Limits, members: Whole, starts: Whole
) -> int:
    """Every sequence within the upper limits. Returns how many, or -1 if they do not fit."""
    count = 0
    for first in range(len(tasks)):
        path = [begin(tasks, first)]
        candidate, fresh = first + 1, True
        while path:
            if fresh:
                if count + 1 == len(starts) or starts[count] + len(path) > len(members):
                    return -1
                for at in range(len(path)):
                    members[starts[count] + at] = path[at].last
                starts[count + 1] = starts[count] + len(path)
                count += 1
                fresh = False
            if candidate == len(tasks):
                candidate = path.pop().last
            elif rest_between(tasks, travel, path[-1].last, candidate) >= 0:
                rest = rest_between(tasks, travel, path[-1].last, candidate)
                longer = extend(tasks, limits, path[-1], candidate, rest)
                if not over_limit(tasks, limits, longer):
                    path.append(longer)
                    fresh = True
            candidate += 1
    return count
