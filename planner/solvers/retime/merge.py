"""Merges groups of nodes, so that a search can shift a whole group as one.

Trips that meet well hold each other in place: none can move without a loss, though all of them
might gain by moving together. The merged problem is again a Graph.
"""

from typing import NamedTuple

import numpy as np

from planner.measures.transfers import Floats, Ints
from planner.solvers.compiled import compiled
from planner.solvers.retime.graph import Graph, edge_scores, groups, width

_CLINGS = (0.25, 0.5, 1.0, 2.0)
"""How readily nodes are grouped. Each grouping draws one, so that groups come in all sizes."""


class Merged(NamedTuple):
    """A node's position is its `group`'s plus its `offset`. `plan` is the plan merged from."""

    graph: Graph
    plan: Ints
    group: Ints
    offset: Ints

    def spread(self, plan: Ints) -> Ints:
        """A plan for the groups as one for their nodes."""
        return plan[self.group] + self.offset


def random_groups(graph: Graph, plan: Ints, other: Ints, rng: np.random.Generator) -> Ints:
    """Group nodes that hold each other in place, by a good transfer or by a tight rule.

    Only nodes with the same difference in both plans are grouped, so both survive the merging.
    """
    difference = plan[graph.second] - plan[graph.first]
    least, most = graph.least[graph.kind], graph.most[graph.kind]
    at_limit = (difference == least) | (difference == most)
    hold = edge_scores(graph, plan) + at_limit / 2 + 2 / (most - least + 1)
    same = difference == other[graph.second] - other[graph.first]
    joined = same & (rng.random(len(hold)) < rng.choice(_CLINGS) * hold**2)
    return groups(len(plan), graph.first[joined], graph.second[joined])


def merge(graph: Graph, plan: Ints, group: Ints) -> Merged:
    """The nodes of each group keep the differences that they have in `plan`."""
    count, middle = int(group.max()) + 1, width(graph) - 1
    below, above = np.full(count, middle), np.full(count, middle)
    np.minimum.at(below, group, plan)
    np.minimum.at(above, group, graph.size - 1 - plan)
    offset = plan - below[group]
    own, minutes = np.zeros((2, count, middle + 1))
    ahead = np.ones(len(plan), np.int64)
    _add_rows(own, group, graph.own, np.arange(len(plan)), offset, ahead)
    _add_rows(minutes, group, graph.minutes, np.arange(len(plan)), offset, ahead)

    apart = group[graph.first] != group[graph.second]
    first, second, kind = graph.first[apart], graph.second[apart], graph.kind[apart]
    lower, upper = np.minimum(group[first], group[second]), np.maximum(group[first], group[second])
    ends, edge = np.unique(lower * count + upper, return_inverse=True)
    # An old edge's difference is `lead` plus `sign` times the new edge's.
    lead, sign = offset[second] - offset[first], np.where(group[first] == lower, 1, -1)
    curves = np.zeros((len(ends), 2 * middle + 1))
    _add_rows(curves, edge, graph.curves, kind, lead + middle - sign * middle, sign)
    limits = sign * (graph.least[kind] - lead), sign * (graph.most[kind] - lead)
    least, most = np.full(len(ends), -middle), np.full(len(ends), middle)
    np.maximum.at(least, edge, np.minimum(*limits))
    np.minimum.at(most, edge, np.maximum(*limits))
    edges = ends // count, ends % count, np.arange(len(ends)), least, most, curves
    return Merged(Graph(below + above + 1, own, minutes, *edges), below, group, offset)


@compiled
def _add_rows(total: Floats, to: Ints, rows: Floats, of: Ints, start: Ints, step: Ints) -> None:
    """Add row `of[i]` to `total[to[i]]`, reading it from `start[i]` by `step[i]`, 1 or -1."""
    length = rows.shape[1]
    for index in range(len(to)):
        target, source = total[to[index]], rows[of[index]]
        first, way = start[index], step[index]
        inside = -first if way > 0 else first - length + 1
        for column in range(max(0, inside), min(length, inside + length)):
            target[np.uint64(column)] += source[np.uint64(first + way * column)]
