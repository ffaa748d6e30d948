"""Runs the searches in turn, always holding the best plan and bounds so far."""

import math
from typing import NamedTuple

import numpy as np

from planner.model import Progress, Settings, Stopped
from planner.model.words import counted
from planner.solvers.compiled import compile_notice
from planner.solvers.cut import anneal, bounds, parts
from planner.solvers.cut.columns import WAGE, Generation, Proof, dive
from planner.solvers.cut.exact import best_plan
from planner.solvers.cut.master import Master
from planner.solvers.cut.plans import duties_of, duty_scores, first_plan, renumbered, score
from planner.solvers.cut.watch import OutOfTime, Watch
from planner.solvers.cut.work import Whole, Work

MOST_TASKS = 12_000
"""A larger day is cut in parts."""

ROUNDS = 25
"""Of column generation, between two looks at the bound."""

LEAST_GAIN = 0.03
"""In duties. Rounds that change the master's cost by less have nothing left to find."""


class Found(NamedTuple):
    """Duties are positions of tasks. The bounds are for plans that cover the same tasks."""

    duties: list[list[int]]
    left_over: list[int]
    least: int
    least_paid: int
    exact: bool
    stopped: Stopped


def search(work: Work, settings: Settings, progress: Progress) -> Found:
    with compile_notice(progress, "the duty search"):
        state = _Search(work, Watch(settings, progress))
        stopped = None
        try:
            state.run()
        except OutOfTime:
            stopped = Stopped.TIME_LIMIT
        except KeyboardInterrupt:
            stopped = Stopped.INTERRUPTED
        return state.found(stopped)


class _Search:
    def __init__(self, work: Work, watch: Watch) -> None:
        self.work, self.watch = work, watch
        self.exact = False
        self.proofs: list[Proof] = []
        self.plan = first_plan(work)
        self.score = score(work, self.plan)
        self.least = bounds.least_duties(work)
        self._report()

    def run(self) -> None:
        if self.score.left_over:
            self._offer(anneal.mend(self.work, self.plan, self.watch))
        self.watch.check()
        if (proven := best_plan(self.work, self.watch.seconds_left)) is not None:
            self._offer(proven)
            self.exact = True
            return
        self._offer(anneal.pack(self.work, self.plan, self.watch, 200))
        self._polish(200)
        if len(self.plan) > MOST_TASKS:
            self._cut_in_parts()
        else:
            self._cut_whole()
        self._polish(1500)
        self._offer(anneal.tidy(self.work, self.plan, self.watch, 700))

    def found(self, stopped: Stopped | None) -> Found:
        legal = duty_scores(self.work, self.plan)[:, 1] == 1
        duties = [duty.tolist() for index, duty in enumerate(duties_of(self.plan)) if legal[index]]
        has_duty = legal[renumbered(self.plan)]
        best = score(self.work, self.plan)
        least, least_paid = best.duties, best.paid
        if duties and not self.exact:
            least, least_paid = self._bounds(np.flatnonzero(has_duty), len(duties))
        done = self.exact or (least == len(duties) and not best.left_over)
        stopped = stopped or (Stopped.FINISHED if done else Stopped.EFFORT)
        left_over = np.flatnonzero(~has_duty).tolist()
        return Found(duties, left_over, least, least_paid, self.exact, stopped)

    def _bounds(self, covered: Whole, duties: int) -> tuple[int, int]:
        part = self.work.part(covered)
        least, least_paid = bounds.least_duties(part), bounds.least_paid(part, duties)
        for proof in self.proofs:
            if proof.wage:
                least_paid = max(least_paid, proof.least_paid(covered, duties))
            else:
                least = max(least, proof.least_duties(covered))
        return least, least_paid

    def _cut_whole(self) -> None:
        master = Master.starting_from(self.work, self.plan, WAGE)
        generation = Generation(master, self.watch)
        for _ in range(self.watch.scaled(min(8, 30_000 / len(self.plan)))):
            gain = generation.run(ROUNDS)
            if master.settled:
                self.proofs.append(proof := generation.prove())
                if proof.greatest < 1.01 or gain < LEAST_GAIN:
                    break
        self._offer_dive(dive(master, self.watch))
        if self._open and master.shares.sum() > self.least:
            self._raise_bound(master)
        for _ in range(self.watch.scaled(min(25, 2 + len(self.plan) / 60))):
            if not self._open:
                break
            self._recut(master, parts.wasteful(master, self.plan, self.watch.random))

    def _raise_bound(self, paid: Master) -> None:
        """Column generation for the number of duties alone, until no higher bound is in sight."""
        batches = self.watch.scaled(min(10, 12_000 / len(self.plan)))
        if batches < 3 and not paid.settled:
            return  # The prices are too far from the best to prove anything in so few.
        everything = np.arange(len(self.plan))
        master = paid.part(everything, 0.0)
        master.prices *= paid.shares.sum() / paid.cost
        generation = Generation(master, self.watch)
        for _ in range(batches):
            generation.run(ROUNDS)
            self.proofs.append(proof := generation.prove())
            self.least = max(self.least, proof.least_duties(everything))
            self._report()
            if not self._open or (master.settled and math.ceil(master.cost - 0.03) <= self.least):
                break

    def _cut_in_parts(self) -> None:
        self._offer(anneal.pack(self.work, self.plan, self.watch, 1000))
        for _ in range(self.watch.scaled(2)):
            for chosen in parts.districts(self.work, self.plan, self.watch.random):
                if self._open:
                    part = Master.starting_from(self.work.part(chosen), self.plan[chosen], WAGE)
                    Generation(part, self.watch).run(2 * ROUNDS)
                    self._offer_dive(dive(part, self.watch), chosen)
            self._polish(1000)

    def _recut(self, master: Master, chosen: Whole) -> None:
        part = master.part(chosen, master.wage)
        part.add(duties_of(self.plan[chosen]))
        Generation(part, self.watch).run(ROUNDS)
        present = len(np.unique(self.plan[chosen]))
        self._offer_dive(dive(part, self.watch, present + 0.3), chosen)

    def _offer_dive(self, dived: Whole | None, chosen: Whole | None = None) -> None:
        """`dived` is a plan for the `chosen` tasks, or for all."""
        if dived is None:
            return
        chosen = np.arange(len(dived)) if chosen is None else chosen
        plan = self.plan.copy()
        plan[chosen] = dived + plan.max() + 1
        self._offer(plan)
        if score(self.work, plan).left_over:
            self._offer(anneal.mend(self.work, plan, self.watch))

    def _polish(self, moves: int) -> None:
        self._offer(anneal.polish(self.work, self.plan, self.watch, moves))

    @property
    def _open(self) -> bool:
        """Whether more trips might be covered, or fewer duties do."""
        return self.score.left_over > 0 or self.score.duties > self.least

    def _offer(self, plan: Whole) -> None:
        if (offered := score(self.work, plan)) <= self.score:
            self.plan, self.score = renumbered(plan), offered
            self._report()

    def _report(self) -> None:
        duties = counted(self.score.duties, "duty", "duties")
        self.watch.status = f"Cutting: {duties} so far"
        if not self.score.left_over:
            self.watch.status += f", and at least {self.least:,} are needed"
