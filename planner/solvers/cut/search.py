"""Runs the searches in turn, always holding the best plan and bound so far."""

from typing import NamedTuple

import numpy as np

from planner.model import Progress, Settings, Stopped
from planner.solvers.compiled import compile_notice
from planner.solvers.cut import bounds
from planner.solvers.cut.anneal import Annealer, Weights
from planner.solvers.cut.exact import best_plan
from planner.solvers.cut.plans import duties_of, duty_scores, first_plan
from planner.solvers.cut.work import Work


class Found(NamedTuple):
    duties: list[list[int]]
    left_over: list[int]
    least: int
    least_paid: int
    exact: bool
    stopped: Stopped


def search(work: Work, settings: Settings, progress: Progress) -> Found:
    with compile_notice(progress, "the duty search"):
        plan = best_plan(work, settings.time_limit or 1e9)
        exact = plan is not None
        if plan is None:
            annealer = Annealer(work, first_plan(work))
            moves = min(300_000, int(150 * len(work.tasks) * settings.effort) + 1)
            for k, heat in enumerate(np.geomspace(1500, 100, 20)):
                annealer.run(moves, Weights(heat, 0.0, 200.0, 1e7, 0.0), k)
            for k, heat in enumerate(np.geomspace(1000, 10, 20)):
                annealer.run(moves, Weights(heat, 1.0, 0.0, 1e7, 3 * 1.2**k), k)
            plan = annealer.plan
        legal = duty_scores(work, plan)[:, 1]
    duties = [d.tolist() for d, ok in zip(duties_of(plan), legal, strict=True) if ok]
    left = [int(t) for d, ok in zip(duties_of(plan), legal, strict=True) if not ok for t in d]
    least = len(duties) if exact else 0 if left else bounds.least_duties(work)
    return Found(duties, left, least, 0, exact, Stopped.FINISHED if exact else Stopped.EFFORT)
