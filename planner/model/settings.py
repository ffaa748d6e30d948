"""The settings and their defaults. A limit of None is switched off."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from planner.model.clock import MINUTE
from planner.model.errors import Origin

FORMAT = 1
STEPS = ("size", "allocate", "generate", "block", "regularize", "retime", "cut", "simulate")

Band = tuple[int, int | None]
"""A band of pauses in whole minutes, both ends included; the last may have no top."""


@dataclass(frozen=True, slots=True)
class Settings:
    format: int = FORMAT
    steps: tuple[str, ...] = STEPS[:6]
    keep_blocks: bool = True
    keep_duties: bool = True

    min_layover: int = 5 * MINUTE
    layover_everywhere: int | None = None
    layover_percent: Fraction = Fraction(0)
    interlining: bool = True
    same_place: float = 200.0
    deadhead_speed: float = 25.0
    detour_factor: float = 1.3
    max_deadhead: int | None = 60 * MINUTE
    depot_after: int | None = 90 * MINUTE

    max_shift: int | None = 10 * MINUTE
    pause_bands: tuple[Band, ...] = ((0, 15), (16, 30), (31, 45), (46, None))
    headway_tolerance: Fraction | None = Fraction(1, 4)
    keep_first_and_last: bool = True
    frequent_up_to: int | None = 15 * MINUTE
    weigh_by_demand: bool = True

    driver_turnaround: int | None = None
    meal_break: int = 30 * MINUTE
    sign_on: int = 10 * MINUTE
    sign_off: int = 10 * MINUTE
    min_spread: int = 0
    max_spread: int | None = 720 * MINUTE
    max_driving: int | None = 540 * MINUTE
    max_driving_without_break: int | None = 270 * MINUTE
    max_pieces: int | None = 3

    daily_guarantee: int = 0
    unpaid_break: int | None = None
    max_unpaid: int | None = None
    overtime_after: int | None = None
    overtime_rate: Fraction = Fraction(3, 2)

    seed: int = 1
    effort: float = 1.0
    time_limit: float | None = 300.0
    simulated_days: int = 1000
    diagram_line: str | None = None

    service_date: date | None = None
    service_days: tuple[int, ...] | None = None
    """Days of the week, Monday being 0."""
    start_date: date | None = None
    end_date: date | None = None
    agency_name: str | None = None
    agency_url: str | None = None
    agency_timezone: str | None = None

    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False, repr=False)
    """The row of each setting that the workbook gives, by field name."""
