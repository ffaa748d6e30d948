"""Paired beside separate generation, each blocked, as in Fournier's Table 2."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planner.measures.fleet import Hours, block_days, total_hours
from planner.model import Scenario, Trip
from planner.solvers.allocate import Allocation
from planner.solvers.block import block
from planner.solvers.generate.lines import generate
from planner.solvers.generate.result import Generation
from planner.solvers.size import Sizing


@dataclass(frozen=True, slots=True)
class Blocked:
    trips: int
    vehicles: int
    hours: Hours


@dataclass(frozen=True, slots=True)
class Comparison:
    """One line blocked on its own or, with a `line` of None, all of them together."""

    line: str | None
    paired: Blocked
    separate: Blocked


def compare(
    scenario: Scenario, sizing: Sizing | None, allocation: Allocation | None, made: Generation
) -> list[Comparison]:
    """For the two-way lines that `made` holds. `scenario` is what it was generated from."""
    lines = dict.fromkeys(d.line for d in made.directions if len(scenario.directions[d.line]) > 1)
    other_way = {
        name: replace(line, pairing="separate" if line.pairing == "paired" else "paired")
        for name, line in scenario.lines.items()
    }
    periods = tuple(period for period in scenario.periods if period.line in lines)
    other = generate(replace(scenario, lines=other_way, periods=periods), sizing, allocation)
    if other is None:
        return []
    trips: dict[tuple[str | None, bool], list[Trip]] = {}
    for generation, swapped in ((made, False), (other, True)):
        for direction in generation.directions:
            if direction.line in lines:
                paired = (scenario.lines[direction.line].pairing == "paired") != swapped
                for key in (direction.line, None):
                    trips.setdefault((key, paired), []).extend(direction.trips)
    return [
        Comparison(key, _blocked(scenario, trips[key, True]), _blocked(scenario, trips[key, False]))
        for key in ([*lines, None] if len(lines) > 1 else lines)
    ]


def _blocked(scenario: Scenario, trips: Sequence[Trip]) -> Blocked:
    """The scenario is cut down to these trips' patterns, so a large network costs nothing more."""
    if not trips:
        return Blocked(0, 0, Hours())
    patterns = {trip.pattern.id: trip.pattern for trip in trips}
    alone = replace(scenario, patterns=patterns, periods=(), demand=(), trips=tuple(trips))
    plan = alone.with_trips(block(alone).trips)
    days = block_days(plan)
    return Blocked(len(trips), len(days), total_hours(plan, days))
