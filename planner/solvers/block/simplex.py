"""The network simplex method for arcs without capacities.

One function serves both ways: run as it stands on lists for small networks, where loading a
compiler would take longer than solving, and compiled on arrays for large ones.
"""

from typing import Any

NONE = -1


def pivot(arcs: Any, tree: Any, cursor: int, batch: int, most: int) -> int:
    """Make up to `most` pivots. Returns where to go on pricing, or NONE at the optimum.

    `arcs` is (tail, head, cost). `tree` holds for each node its parent, the arc to it and that
    arc's flow, its depth and potential, its first child, and its two neighbours among its
    parent's children. Tree arcs without flow point at the root, and the choice of the leaving
    arc keeps it so, which prevents cycling.
    """
    tail, head, cost = arcs
    parent, via, flow, depth, potential, child, after, before = tree
    count = len(tail)
    for _ in range(most):
        # Enter the best arc of the first batch that has one that would lower the cost.
        entering, gain, priced = NONE, 0, 0
        while entering == NONE and priced < count:
            end = min(cursor + batch, count)
            for arc in range(cursor, end):
                reduced = cost[arc] + potential[tail[arc]] - potential[head[arc]]
                if reduced < gain:
                    entering, gain = arc, reduced
            priced += end - cursor
            cursor = end if end < count else 0
        if entering == NONE:
            return NONE

        # Flow goes down from the apex to the arc's tail, and up from its head to the apex.
        down, up = tail[entering], head[entering]
        down_cut = up_cut = NONE
        while down != up:
            if depth[down] >= depth[up]:
                against = tail[via[down]] == down
                if against and (down_cut == NONE or flow[down] < flow[down_cut]):
                    down_cut = down
                down = parent[down]
            else:
                against = head[via[up]] == up
                if against and (up_cut == NONE or flow[up] <= flow[up_cut]):
                    up_cut = up
                up = parent[up]
        apex = up
        if down_cut == NONE or (up_cut != NONE and flow[up_cut] <= flow[down_cut]):
            cut, top, hook, change = up_cut, head[entering], tail[entering], gain
        else:
            cut, top, hook, change = down_cut, tail[entering], head[entering], -gain
        amount = flow[cut]
        if amount:
            for node, push in ((tail[entering], -amount), (head[entering], amount)):
                while node != apex:
                    flow[node] += push if tail[via[node]] == node else -push
                    node = parent[node]

        # Hang the cut-off subtree from the entering arc, turning the path to the cut over.
        node, arc = top, entering
        while hook != cut:
            old_parent = parent[node]
            if before[node] == NONE:
                child[old_parent] = after[node]
            else:
                after[before[node]] = after[node]
            if after[node] != NONE:
                before[after[node]] = before[node]
            parent[node], before[node], after[node] = hook, NONE, child[hook]
            if child[hook] != NONE:
                before[child[hook]] = node
            child[hook] = node
            arc, via[node] = via[node], arc
            amount, flow[node] = flow[node], amount
            hook, node = node, old_parent

        node = top
        while True:
            potential[node] += change
            depth[node] = depth[parent[node]] + 1
            if child[node] != NONE:
                node = child[node]
                continue
            while node != top and after[node] == NONE:
                node = parent[node]
            if node == top:
                break
            node = after[node]
    return cursor
