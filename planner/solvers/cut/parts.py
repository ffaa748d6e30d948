"""Chooses groups of a plan's duties to cut again. A group is given as its tasks."""

from collections.abc import Iterator

import numpy as np

from planner.model import HOUR, MINUTE
from planner.solvers.cut.master import Master
from planner.solvers.cut.plans import duty_scores
from planner.solvers.cut.work import Real, Whole, Work

DISTRICT_TASKS = 700
FEWEST_DUTIES, MOST_DUTIES = 12, 40


def wasteful(master: Master, plan: Whole, random: np.random.Generator) -> Whole:
    """Mostly the duties that are worth least for their cost, with some others for room."""
    left_over, _, paid, _ = duty_scores(master.work, plan).T
    loss = 1 + master.wage * paid - np.bincount(plan, master.prices) + (left_over > 0)
    loss += random.exponential(0.03, len(loss))
    count = random.integers(FEWEST_DUTIES, MOST_DUTIES + 1)
    return np.flatnonzero(np.isin(plan, np.argsort(-loss)[:count]))


def districts(work: Work, plan: Whole, random: np.random.Generator) -> Iterator[Whole]:
    """All the duties, in groups that each work near one place."""
    sizes = np.bincount(plan)
    free = np.ones(len(sizes), bool)
    while free.any():
        centre = random.choice(np.flatnonzero(free[plan]))
        way = np.minimum(work.travel[work.tasks["exit"][centre], work.tasks["entry"]], 3 * HOUR)
        distance: Real = np.bincount(plan, way) / sizes + random.uniform(0, 5 * MINUTE, len(sizes))
        nearest = np.flatnonzero(free)[np.argsort(distance[free])]
        if sizes[free].sum() > 1.4 * DISTRICT_TASKS:
            nearest = nearest[: 1 + np.searchsorted(np.cumsum(sizes[nearest]), DISTRICT_TASKS)]
        free[nearest] = False
        yield np.flatnonzero(np.isin(plan, nearest))
