"""A plan is an array that gives each task the number of its duty."""

from typing import NamedTuple

import numpy as np

from planner.solvers.compiled import compiled
from planner.solvers.cut.duty import begin, extend, over_limit, paid, rest_between, shortfall
from planner.solvers.cut.work import Limits, Records, Whole, Work


class Score(NamedTuple):
    """The aims in order; less is better. An illegal duty counts only as trips left over."""

    left_over: int
    duties: int
    paid: int
    changes: int


def renumbered(plan: Whole) -> Whole:
    return np.unique(plan, return_inverse=True)[1].astype(np.int64)


def duties_of(plan: Whole) -> list[Whole]:
    """The tasks of each duty, by rising duty number."""
    order = np.argsort(plan, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(plan[order])) + 1)


def duty_scores(work: Work, plan: Whole) -> Whole:
    """One row for each duty by rising number, with the columns of Score."""
    order = np.argsort(plan, kind="stable")
    starts = np.flatnonzero(np.diff(plan[order], prepend=-1, append=-1))
    return score_each(work, order, starts)


def score(work: Work, plan: Whole) -> Score:
    return Score(*duty_scores(work, plan).sum(axis=0).tolist())


def score_each(work: Work, members: Whole, starts: Whole) -> Whole:
    """Scores the duties `members[starts[k]:starts[k + 1]]`."""
    scores = np.zeros((len(starts) - 1, len(Score._fields)), np.int64)
    _score_each(*work, members, starts, scores)
    return scores


@compiled
def _score_each(
    tasks: Records, travel: Whole, limits: Limits, members: Whole, starts: Whole, scores: Whole
) -> None:
    for duty in range(len(scores)):
        tally = begin(tasks, members[starts[duty]])
        trips, linked = tasks[tally.last]["trips"], True
        for at in range(starts[duty] + 1, starts[duty + 1]):
            rest = rest_between(tasks, travel, tally.last, members[at])
            tally = extend(tasks, limits, tally, members[at], rest)
            trips += tasks[tally.last]["trips"]
            linked = linked and rest >= 0
        if not linked or over_limit(tasks, limits, tally) or shortfall(tasks, limits, tally):
            scores[duty, 0] = trips
        else:
            scores[duty, 1] = 1
            scores[duty, 2] = paid(tasks, limits, tally)
            scores[duty, 3] = tally.pieces - 1


def first_plan(work: Work) -> Whole:
    """Each task in turn stays with its vehicle's driver, or goes to whoever waited least.

    Only Min spread can be broken.
    """
    plan = np.zeros(len(work.tasks), np.int64)
    _assign(*work, plan)
    return plan


@compiled
def _assign(tasks: Records, travel: Whole, limits: Limits, plan: Whole) -> None:
    tallies = [begin(tasks, plan[0])]
    oldest = 0
    for task in range(1, len(tasks)):
        while oldest < len(tallies) and (
            tasks[task]["start"] - tallies[oldest].start > limits.max_span
        ):
            oldest += 1
        best, least_wait, chosen = len(tallies), np.inf, begin(tasks, task)
        for duty in range(oldest, len(tallies)):
            rest = rest_between(tasks, travel, tallies[duty].last, task)
            if rest < 0:
                continue
            last = tasks[tallies[duty].last]
            wait = -1 if last["following"] == task else tasks[task]["start"] - last["end"]
            if wait < least_wait:
                longer = extend(tasks, limits, tallies[duty], task, rest)
                if not over_limit(tasks, limits, longer):
                    best, least_wait, chosen = duty, wait, longer
        if best == len(tallies):
            tallies.append(chosen)
        tallies[best] = chosen
        plan[task] = best
