"""Six questions that need no workbook: plain numbers in, plain numbers out.

Durations are minutes, and clock times are minutes from the service day's midnight.
"""

from planner.calculators.service import allocate_runs, paired_departures, size_line
from planner.calculators.timetable import excess_wait, least_fleet, transfer_score

__all__ = [
    "allocate_runs",
    "excess_wait",
    "least_fleet",
    "paired_departures",
    "size_line",
    "transfer_score",
]
