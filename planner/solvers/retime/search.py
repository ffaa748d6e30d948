"""The search: many short runs, of which the better ones are crossed and run again for longer.

A short run settles the broad shape of a timetable, such as the minute at which lines meet at a
hub, largely by luck. The later rounds are too cool to undo that shape, and refine it.
"""

from functools import partial

import numpy as np

from planner.measures.transfers import Ints
from planner.solvers.retime.anneal import Annealer
from planner.solvers.retime.graph import score
from planner.solvers.retime.merge import merge, random_groups
from planner.solvers.retime.plans import better_parts
from planner.solvers.retime.work import Work

_HOT = 0.25
_WARM = 0.18
_FIRST_RUNS = 16
_SWEEPS_A_ROUND = 800
_MERGED_SHARE = 0.3
_MERGED_COVERS = 4
_SMALL_GRAPH = 12_000
FIRSTM = 2
MHOT = 0.25


def search(
    annealer: Annealer, home: Ints, effort: float, rng: np.random.Generator, work: Work
) -> Ints:
    """The best plan found, which is never worse than `home`."""
    graph = annealer.graph
    rounds, sweeps = _rounds(len(home) + len(annealer.tables.other), effort)
    runs = _Runs(annealer, home, work)
    plans: list[Ints] = []
    for number, count in enumerate(rounds, start=1):
        if work.stopped:
            break
        length = max(1, sweeps // count)
        jobs = [
            partial(runs.cross, plans[i], plans[-1 - i], length, own)
            if plans
            else partial(runs.start, i % FIRSTM == 1, length, own)
            for i, own in enumerate(rng.spawn(count))
        ]
        plans = work.run(jobs, f"Retiming: round {number} of {len(rounds)}")
        plans.sort(key=lambda plan: -score(graph, plan))
    best = home
    for plan in plans:
        best = better_parts(graph, best, plan)
    return best


def _rounds(size: int, effort: float) -> tuple[list[int], int]:
    """How many runs each round has, and the sweeps that they share.

    More Effort makes for both more runs and longer ones. A small graph gets more for its Effort.
    """
    effort *= min(2.0, max(1.0, _SMALL_GRAPH / size))
    first = _FIRST_RUNS
    while (2 * first / _FIRST_RUNS) ** 3 <= effort:
        first *= 2
    rounds = [first >> halvings for halvings in range(first.bit_length() - 1)] + [2]
    return rounds, round(_SWEEPS_A_ROUND * effort * 5 / len(rounds))


class _Runs:
    def __init__(self, annealer: Annealer, home: Ints, work: Work) -> None:
        self._annealer, self._graph = annealer, annealer.graph
        self._home, self._work = home, work

    def start(self, grouped: bool, sweeps: int, rng: np.random.Generator) -> Ints:
        """A hot run from today's timetable, perhaps after shifting its groups as they stand."""
        plan = self._home
        if grouped:
            plan = self._shift_groups(plan, plan, sweeps, rng)
        return better_parts(self._graph, self._home, self._anneal(plan, _HOT, sweeps, rng))

    def cross(self, one: Ints, other: Ints, sweeps: int, rng: np.random.Generator) -> Ints:
        """A plan at least as good as both."""
        plan = better_parts(self._graph, one, other)
        plan = better_parts(self._graph, plan, self._shift_groups(plan, other, sweeps, rng))
        return better_parts(self._graph, plan, self._anneal(plan, _WARM, sweeps, rng))

    def _anneal(self, plan: Ints, heat: float, sweeps: int, rng: np.random.Generator) -> Ints:
        return (
            plan
            if self._work.stopped
            else self._annealer.anneal(plan, heat, sweeps, rng, self._work)
        )

    def _shift_groups(self, plan: Ints, other: Ints, sweeps: int, rng: np.random.Generator) -> Ints:
        if self._work.stopped:
            return plan
        merged = merge(self._graph, plan, random_groups(self._graph, plan, other, rng))
        annealer = Annealer(merged.graph, _MERGED_COVERS, rng)
        length = round(sweeps * _MERGED_SHARE)
        return merged.spread(annealer.anneal(merged.plan, MHOT, length, rng, self._work))
