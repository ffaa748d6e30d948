"""Finds the cheapest flow for one aim after another, within the step's time."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from planner.model import Progress, Stopped
from planner.solvers.block.fleets import Ints
from planner.solvers.block.network import Network
from planner.solvers.block.simplex import NONE, pivot

PARENT, VIA, FLOW, DEPTH, POTENTIAL, CHILD, AFTER, BEFORE = range(8)
PIVOTS_PER_SLICE = 5000


@dataclass
class Budget:
    """The time that the step has, shared by all its fleets, and why it stopped."""

    seconds: float | None
    compile: bool
    progress: Progress
    stopped: Stopped = Stopped.FINISHED
    started: float = field(default_factory=time.monotonic)

    def check(self) -> None:
        if self.seconds is not None and time.monotonic() - self.started > self.seconds:
            self.stopped = Stopped.TIME_LIMIT


def cheapest_flow(network: Network, aims: Sequence[Ints], budget: Budget) -> dict[int, int]:
    """The flow on each arc that has any. Every tree is feasible, so stopping early is safe.

    A later aim may only use the arcs that cost the earlier ones nothing at their optimum.
    """
    tree = _first_tree(network.trips)
    names, tail, head = np.arange(len(network.tail)), network.tail, network.head
    for aim in aims:
        order = _interleaved(len(names))
        names, tail, head = names[order], tail[order], head[order]
        tree[VIA, :-1] = np.argsort(order)[tree[VIA, :-1]]
        cost = aim[names]
        _set_potentials(tree, tail, cost)
        tree = _optimise(tree, (tail, head, cost), budget)
        free = cost + tree[POTENTIAL][tail] - tree[POTENTIAL][head] == 0
        tree[VIA, :-1] = (np.cumsum(free) - 1)[tree[VIA, :-1]]
        names, tail, head = names[free], tail[free], head[free]
    used = tree[FLOW] > 0
    return dict(zip(names[tree[VIA, used]].tolist(), tree[FLOW, used].tolist(), strict=True))


def _interleaved(count: int) -> Ints:
    """An order in which each batch of pricing sees arcs from all over the network."""
    stride = max(1, math.isqrt(count))
    grid = np.arange(-(-count // stride) * stride).reshape(-1, stride).T.ravel()
    return grid[grid < count]


def _first_tree(trips: int) -> Ints:
    """Each trip on a vehicle of its own: every node hangs from the garage."""
    garage = 3 * trips
    nodes = np.arange(garage)
    tree = np.full((8, garage + 1), NONE, dtype=np.int64)
    tree[PARENT, :garage], tree[VIA, :garage] = garage, nodes
    tree[FLOW], tree[DEPTH], tree[POTENTIAL] = 0, 0, 0
    tree[FLOW, : 2 * trips], tree[DEPTH, :garage] = 1, 1
    tree[CHILD, garage], tree[AFTER, : garage - 1], tree[BEFORE, :garage] = 0, nodes[1:], nodes - 1
    return tree


def _set_potentials(tree: Ints, tail: Ints, cost: Ints) -> None:
    """Make every tree arc's reduced cost 0."""
    via, parent = tree[VIA, :-1], tree[PARENT].tolist()
    step = np.where(tail[via] == np.arange(len(via)), -cost[via], cost[via]).tolist()
    potential = [0] * len(parent)
    for node in np.argsort(tree[DEPTH], kind="stable")[1:].tolist():
        potential[node] = potential[parent[node]] + step[node]
    tree[POTENTIAL] = potential


def _optimise(tree: Ints, arcs: tuple[Ints, Ints, Ints], budget: Budget) -> Ints:
    """Each slice works on a copy, so that an interrupt never leaves half a pivot."""
    batch, cursor = max(10, math.isqrt(len(arcs[0]))), 0
    given = arcs if budget.compile else tuple(column.tolist() for column in arcs)
    try:
        solver = _compiled_pivot(budget.progress) if budget.compile else pivot
        while cursor != NONE and budget.stopped is Stopped.FINISHED:
            rows = tuple(tree.copy() if budget.compile else tree.tolist())
            cursor = solver(given, rows, cursor, batch, PIVOTS_PER_SLICE)
            tree = np.array(rows, dtype=np.int64)
            if cursor != NONE:
                budget.check()
    except KeyboardInterrupt:
        budget.stopped = Stopped.INTERRUPTED
    return tree


def _compiled_pivot(progress: Progress) -> Callable[..., int]:
    from planner.solvers.compiled import compile_notice

    solver, row = _compile(), np.zeros(1, dtype=np.int64)
    with compile_notice(progress, "the block solver"):
        solver((row,) * 3, (row,) * 8, 0, 1, 0)
    return solver


@cache
def _compile() -> Callable[..., int]:
    from planner.solvers.compiled import compiled

    return compiled(pivot)
