"""The run budget shared among a direction's periods for the least waiting (Chen)."""

from planner.solvers.allocate.directions import (
    AllocatedDirection,
    AllocatedPeriod,
    Allocation,
    allocate,
)
from planner.solvers.allocate.loads import MOST_PER_MINUTE, trips_to_carry
from planner.solvers.allocate.sharing import Claim, Point, curve, share

__all__ = [
    "MOST_PER_MINUTE",
    "AllocatedDirection",
    "AllocatedPeriod",
    "Allocation",
    "Claim",
    "Point",
    "allocate",
    "curve",
    "share",
    "trips_to_carry",
]
