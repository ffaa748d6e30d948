"""Which trips can move, how far, and which rules can still bind them."""

from typing import NamedTuple

import numpy as np

from planner.measures.transfers import Ints
from planner.solvers.retime.graph import groups
from planner.solvers.shifts import ShiftRules


class Nodes(NamedTuple):
    """Each trip's node, and each node's range of moves. A `together` direction is one node.

    One last node, which cannot move, stands for all trips that stay. The limits that remain
    read move[later] − move[earlier] ≥ least.
    """

    of_trip: Ints
    lowest: Ints
    highest: Ints
    earlier: Ints
    later: Ints
    least: Ints

    @property
    def still(self) -> int:
        """The last node's number, which is also how many nodes can move."""
        return len(self.lowest) - 1


def find_nodes(rules: ShiftRules) -> Nodes:
    tied = [(group[0], trip) for group in rules.together for trip in group]
    group = groups(len(rules.lowest), *np.array(tied, dtype=np.int64).reshape(-1, 2).T)
    lowest = np.full(group.max() + 1, min(rules.lowest))
    highest = np.full(group.max() + 1, max(rules.highest))
    np.maximum.at(lowest, group, rules.lowest)
    np.minimum.at(highest, group, rules.highest)
    rows = [(rule.earlier, rule.later, rule.least) for rule in rules.differences]
    earlier, later, least = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    earlier, later = group[earlier], group[later]
    room = None
    while room != (room := (highest - lowest).sum()):
        binds = (earlier != later) & (lowest[later] - highest[earlier] < least)
        earlier, later, least = earlier[binds], later[binds], least[binds]
        np.maximum.at(lowest, later, lowest[earlier] + least)
        np.minimum.at(highest, earlier, highest[later] - least)
    free = lowest < highest
    node = np.where(free, np.cumsum(free) - 1, free.sum())
    ranges = np.append(lowest[free], 0), np.append(highest[free], 0)
    return Nodes(node[group], *ranges, node[earlier], node[later], least)
