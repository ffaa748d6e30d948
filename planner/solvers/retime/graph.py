"""The problem as the search sees it: nodes that each take a position, joined by edges.

A node is a trip, or a group of trips that move as one. Its positions 0, 1, 2 … are its
possible moves, a minute apart. All that two nodes mean to each other, both transfers and rules,
depends only on the difference of their positions.
"""

from typing import NamedTuple

import numpy as np

from planner.measures.transfers import Floats, Ints

NOTHING = 1e-9
"""Scores closer than this, in units of the mean Importance, are equal."""

GAP = 1e-5
"""A plan this close to a bound, in the same units, is proven best."""


class Graph(NamedTuple):
    """`own` and `minutes` hold each node's score and minutes moved, by position.

    Edge e joins `first[e]` to `second[e]`, and no two edges join the same nodes. Its difference
    is the second's position less the first's. Edges that are alike share a `kind`, which allows
    the differences from `least` to `most` and scores `curves[kind, difference + width - 1]`.
    """

    size: Ints
    own: Floats
    minutes: Floats
    first: Ints
    second: Ints
    kind: Ints
    least: Ints
    most: Ints
    curves: Floats


class Solution(NamedTuple):
    """A position for each node, and a score that no plan can beat."""

    plan: Ints
    bound: float


def width(graph: Graph) -> int:
    """The most positions that a node may have."""
    return int(graph.own.shape[1])


def edge_scores(graph: Graph, plan: Ints) -> Floats:
    return graph.curves[graph.kind, plan[graph.second] - plan[graph.first] + width(graph) - 1]


def node_scores(graph: Graph, plan: Ints) -> Floats:
    """Each node's own score, with that of the edges of which it is the first."""
    count = len(plan)
    edges = np.bincount(graph.first, edge_scores(graph, plan), count)
    return graph.own[np.arange(count), plan] + edges


def score(graph: Graph, plan: Ints) -> float:
    return float(node_scores(graph, plan).sum())


def groups(count: int, first: Ints, second: Ints) -> Ints:
    """Number the connected groups of nodes from 0, in order of their first node."""
    root = np.arange(count)
    while len(first):
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(above := root[root], root):
            root = above
        first, second = root[first], root[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return (np.cumsum(root == np.arange(count)) - 1)[root]


def subgraph(graph: Graph, nodes: Ints, edges: Ints) -> Graph:
    """These nodes, in rising order, and these edges between them."""
    kinds, kind = np.unique(graph.kind[edges], return_inverse=True)
    return Graph(
        graph.size[nodes],
        graph.own[nodes],
        graph.minutes[nodes],
        np.searchsorted(nodes, graph.first[edges]),
        np.searchsorted(nodes, graph.second[edges]),
        kind,
        graph.least[kinds],
        graph.most[kinds],
        graph.curves[kinds],
    )
