"""Proves a small day: lists every legal duty, and solves an integer programme for each aim."""

import highspy
import numpy as np
from numpy.typing import NDArray

from planner.solvers.compiled import compiled
from planner.solvers.cut.duty import begin, extend, over_limit, rest_between
from planner.solvers.cut.plans import score_each
from planner.solvers.cut.work import Limits, Records, Whole, Work

MOST_DUTIES = 10_000
MOST_NODES = 2_000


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
    count = len(sizes)
    columns, ones = np.arange(count, dtype=np.int32), np.ones(count)
    solver = highspy.Highs()
    options: dict[str, object] = {"output_flag": False, "mip_rel_gap": 0.0, "presolve": "off"}
    options |= {"mip_max_nodes": MOST_NODES, "mip_feasibility_tolerance": 1e-7}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.addRows(tasks, np.ones(tasks), np.ones(tasks), 0, [], [], [])
    starts = np.cumsum(sizes) - sizes
    solver.addCols(
        count, ones, 0 * ones, ones, len(members), starts, members, np.ones(len(members))
    )
    solver.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    chosen = sizes == 1
    for aim in aims.T:
        if not aim.any():
            continue
        costs = (aim // np.gcd.reduce(aim)).astype(np.float64)
        solver.changeColsCost(count, columns, costs)
        solver.setOptionValue("time_limit", max(0.01, seconds - solver.getRunTime()))
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        chosen = np.array(solver.getSolution().col_value) > 0.5
        solver.addRow(-highspy.kHighsInf, costs[chosen].sum() + 0.25, count, columns, costs)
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
