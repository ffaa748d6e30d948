"""Column generation: prices the tasks, adds the duties worth having, and dives to a plan."""

import math
from typing import NamedTuple

import numpy as np

from planner.model import HOUR
from planner.solvers.cut.master import LEFT_OVER_COST, Master
from planner.solvers.cut.plans import first_plan
from planner.solvers.cut.pricing import Pricing
from planner.solvers.cut.watch import OutOfTime, Watch
from planner.solvers.cut.work import Real, Whole

WAGE = 1 / (50 * HOUR)
"""What a paid second costs, where a duty costs 1."""

MEMORY = 0.85
DIVE_ROUNDS = 3
DIVE_SHARE = 0.06
SURE = 0.9


class Proof(NamedTuple):
    """No legal duty's prices, less `wage` for each paid second, add up to more than `greatest`."""

    prices: Real
    wage: float
    greatest: float

    def least_duties(self, covered: Whole) -> int:
        """Farley's bound, for a proof with no wage."""
        return math.ceil(self.prices[covered].sum() / max(self.greatest, 1e-6) - 1e-9)

    def least_paid(self, covered: Whole, duties: int) -> int:
        return math.floor((self.prices[covered].sum() - duties * self.greatest) / self.wage)


class Generation:
    """Rounds of pricing on one master problem."""

    def __init__(self, master: Master, watch: Watch) -> None:
        self.master, self._watch = master, watch
        self._pricing = Pricing(master.work, master.wage, master.tolls, watch.random)
        self._steady = master.prices.copy()

    def run(self, rounds: int) -> float:
        """Returns how far the cost moved. Stops sooner once the duties found have been few."""
        master, quiet, before = self.master, 0, self.master.cost
        for _ in range(rounds):
            self._watch.check()
            duties = self._pricing.duties(master.prices)
            master.add(duties)
            master.solve()
            self._steady = MEMORY * self._steady + (1 - MEMORY) * master.prices
            quiet = quiet + 1 if len(duties) <= len(master.prices) // 100 and master.settled else 0
            if quiet == 5:
                break
        return abs(master.cost - before)

    def prove(self) -> Proof:
        """A bound from the prices' running mean, which is far nearer the best than the latest."""
        greatest, duties = self._pricing.greatest(self._steady, self._watch.check)
        self.master.add(duties)
        return Proof(self._steady, self.master.wage, greatest)


def dive(master: Master, watch: Watch, most: float = math.inf) -> Whole | None:
    """Fix the duties with the largest shares, solve for the rest, and so on to a plan.

    Gives up once the duties fixed and the shares of the rest come to more than `most`. When
    time runs out, the rest is cut greedily.
    """
    plan = np.zeros(len(master.prices), np.int64)
    left, fixed = np.arange(len(plan)), 0
    while fixed + master.shares.sum() <= most:
        free = np.ones(len(left), bool)
        for duty in _favourites(master):
            plan[left[duty]], free[duty] = fixed, False
            fixed += 1
        if not free.any():
            return plan
        left, master = left[free], master.part(np.flatnonzero(free), master.wage)
        try:
            master.solve()
            Generation(master, watch).run(DIVE_ROUNDS)
        except OutOfTime:
            plan[left] = fixed + first_plan(master.work)
            return plan
    return None


def _favourites(master: Master) -> list[Whole]:
    """Some duties with no task in common. A task is left over only when nothing else is left."""
    wanted = max(1, int(DIVE_SHARE * master.shares.sum()))
    merit = np.where(master.costs < LEFT_OVER_COST, master.shares, -1.0)
    hopeless = merit.max() < 0
    taken = np.zeros(len(master.prices), bool)
    chosen: list[Whole] = []
    for index in np.argsort(-merit, kind="stable"):
        enough = merit[index] <= 0 or (len(chosen) >= wanted and merit[index] < SURE)
        if chosen and enough and not hopeless:
            break
        duty = master.duty(index)
        if not taken[duty].any():
            taken[duty] = True
            chosen.append(duty)
    return chosen
