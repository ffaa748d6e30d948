"""The `retime` step: moves trips by whole minutes to improve transfers.

The problem is Guihaire and Hao's. docs/retime.md describes the rules and the method.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass

from planner.measures.transfers import total_score, transfer_scores
from planner.model import Outcome, Problem, Progress, Scenario, Stopped, Trip, silent
from planner.model.words import counted, listed, natural
from planner.solvers.retime.build import build_network
from planner.solvers.retime.graph import GAP, Solution
from planner.solvers.shifts import apply_moves

__all__ = ["Retiming", "retime"]


@dataclass(frozen=True)
class Retiming:
    """`trips` are all the scenario's, in the same order."""

    trips: tuple[Trip, ...]
    outcome: Outcome


def retime(
    scenario: Scenario, held: Collection[str] = (), progress: Progress = silent
) -> Retiming | None:
    """Raise the transfer score under the rules for moving trips. The `held` lines stay."""
    if not scenario.trips or not scenario.transfers:
        return None
    progress("Retiming: finding the transfers within reach")
    network = build_network(scenario, held)
    graph = network.graph
    solution, stopped = Solution(network.home, 0.0), None
    if graph.own.any() or graph.curves.any():
        from planner.solvers.retime.solve import solve

        solution, stopped = solve(graph, network.home, scenario.settings, progress)
    trips = apply_moves(scenario, network.moves(solution.plan))
    value = total_score(transfer_scores(scenario.with_trips(trips)))
    bound = network.constant + network.unit * solution.bound
    proven = bound <= value + GAP * network.unit
    if proven and stopped is not Stopped.INTERRUPTED:
        stopped = Stopped.FINISHED
    notes = () if len(graph.size) else (_nothing_can_move(held),)
    stated = value if proven else bound if math.isfinite(bound) else None
    outcome = Outcome("Transfer score", value, stated, proven, stopped or Stopped.EFFORT, notes)
    return Retiming(trips, outcome)


def _nothing_can_move(held: Collection[str]) -> Problem:
    message = "The rules leave retime no trip that it may move."
    remedy = "Look at Max shift, Keep first and last, Locked trips and each line's Shift."
    if held:
        lines = listed(sorted(held, key=natural))
        message += f" Regularize has set the times of {counted(len(held), 'line')}: {lines}."
        remedy += " Lower Frequent up to, to leave more lines to retime."
    return Problem(message, remedy, severity="note")
