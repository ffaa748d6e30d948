"""The master problem: shares of known duties that cover each task once at least cost.

Days with long duties make this linear programme so degenerate that the simplex method crawls and
its prices leap about. The method of multipliers, with one share adjusted at a time, gives prices
that move little from round to round, which is what column generation needs.
"""

import numpy as np

from planner.solvers.compiled import compiled
from planner.solvers.cut.plans import duties_of, score_each
from planner.solvers.cut.work import Real, Whole, Work

LEFT_OVER_COST = 4.0
"""For each trip."""

UPDATES, SWEEPS, STIFFNESS = 20, 8, 0.03
DUTIES_PER_TASK = 4


class Master:
    """Duty k is `members[starts[k]:starts[k + 1]]`. It costs 1, and `wage` a paid second.

    Each task can also go alone, at a penalty where that is illegal, so a cover always exists.
    """

    def __init__(self, work: Work, wage: float, prices: Real) -> None:
        self.work, self.wage, self.prices = work, wage, prices
        count = len(work.tasks)
        self.members, self.starts = np.arange(count), np.arange(count + 1)
        self.costs = self._costs(self.members, self.starts, LEFT_OVER_COST * work.tasks["trips"])
        self.shares = np.zeros(count)
        self.tolls = np.zeros(count)  # For the pricing, kept here to pass on to each part.

    @classmethod
    def starting_from(cls, work: Work, plan: Whole, wage: float) -> "Master":
        """With the plan's duties in use, and their cost spread over the time worked."""
        duties = duties_of(plan)
        lengths = work.tasks["end"] - work.tasks["start"] + 60.0
        master = cls(work, wage, lengths * (0.9 * len(duties) / lengths.sum()))
        master.add(duties)
        return master

    @property
    def cost(self) -> float:
        return float(self.costs @ self.shares)

    @property
    def settled(self) -> bool:
        """Whether shares and prices agree on the cost, as they do at the optimum."""
        return abs(self.cost - self.prices.sum()) <= 0.02 + 5e-4 * self.cost

    def duty(self, index: int) -> Whole:
        return self.members[self.starts[index] : self.starts[index + 1]]

    def add(self, duties: list[Whole]) -> None:
        if duties:
            sizes = np.array([len(duty) for duty in duties])
            self._append(np.concatenate(duties), sizes, np.zeros(len(duties)))

    def solve(self) -> None:
        """Come nearer to the optimum, from the present shares and prices."""
        pool = (self.members, self.starts, self.costs, self.shares)
        _solve(*pool, self.prices, UPDATES, SWEEPS, STIFFNESS)
        self._prune(1000 + DUTIES_PER_TASK * len(self.prices))

    def _prune(self, most: int) -> None:
        """Drop the unused duties that are worst at the present prices."""
        count = len(self.work.tasks)
        if len(self.costs) - count > most:
            loss = self.costs - np.add.reduceat(self.prices[self.members], self.starts[:-1])
            loss[self.shares > 0] = loss[:count] = -np.inf
            keep = loss <= np.partition(loss, count + most * 3 // 4)[count + most * 3 // 4]
            sizes = np.diff(self.starts)
            self.members = self.members[np.repeat(keep, sizes)]
            self.starts = np.append(0, np.cumsum(sizes[keep]))
            self.costs, self.shares = self.costs[keep], self.shares[keep]

    def part(self, chosen: Whole, wage: float) -> "Master":
        """The problem for some of the tasks, with what is left of each duty if that is legal."""
        part = Master(self.work.part(chosen), wage, self.prices[chosen])
        count = len(self.work.tasks)
        position = np.full(count, -1)
        position[chosen] = np.arange(len(chosen))
        part.shares, part.tolls = self.shares[chosen], self.tolls[chosen]
        members = position[self.members[count:]]
        owners = np.repeat(np.arange(len(self.costs) - count), np.diff(self.starts[count:]))
        sizes = np.bincount(owners[members >= 0], minlength=len(self.costs) - count)
        kept = sizes > 1
        part._append(members[(members >= 0) & kept[owners]], sizes[kept], self.shares[count:][kept])
        return part

    def _append(self, members: Whole, sizes: Whole, shares: Real) -> None:
        costs = self._costs(members, np.append(0, np.cumsum(sizes)), illegal=np.inf)
        legal = np.isfinite(costs)
        self.members = np.append(self.members, members[np.repeat(legal, sizes)])
        self.starts = np.append(self.starts, self.starts[-1] + np.cumsum(sizes[legal]))
        self.costs = np.append(self.costs, costs[legal])
        self.shares = np.append(self.shares, shares[legal])

    def _costs(self, members: Whole, starts: Whole, illegal: Real | float) -> Real:
        _, legal, paid, _ = score_each(self.work, members, starts).T
        return np.where(legal, 1 + self.wage * paid, illegal)


@compiled
def _solve(
    members: Whole,
    starts: Whole,
    costs: Real,
    shares: Real,
    prices: Real,
    updates: int,
    sweeps: int,
    stiffness: float,
) -> None:
    """Each update moves the prices by what is left uncovered, then sweeps through the duties."""
    short = np.zeros(len(prices))
    active = np.zeros(len(costs), np.int64)
    for _ in range(updates):
        for task in range(len(prices)):
            short[task] = 1.0
        for duty in range(len(costs)):
            if shares[duty] > 0:
                for at in range(starts[duty], starts[duty + 1]):
                    short[members[at]] -= shares[duty]
        for task in range(len(prices)):
            prices[task] += stiffness * short[task]
        count = len(costs)
        for duty in range(count):
            active[duty] = duty
        for _ in range(sweeps):
            kept = 0
            for index in range(count):
                duty = active[index]
                low, high = np.uint64(starts[duty]), np.uint64(starts[duty + 1])
                profit = -costs[duty]
                for at in range(low, high):
                    profit += prices[np.uint64(members[at])]
                size = starts[duty + 1] - starts[duty]
                change = max(-shares[duty], profit / (stiffness * size))
                if change != 0:
                    shares[duty] += change
                    for at in range(low, high):
                        prices[np.uint64(members[at])] -= stiffness * change
                if profit > -stiffness or change != 0:
                    active[kept] = duty
                    kept += 1
            count = kept
