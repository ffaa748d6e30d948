"""The report's colours, number formats and styles."""

from collections.abc import Iterable

from planner.model.clock import DAY, HOUR, MINUTE
from planner.report.layout import Style

INK = "#1F3A5F"
GREY = "#666666"
PALE = "#EEF2F7"
GREEN = "#1B6E3C"
RED = "#B3261E"
AMBER = "#8A5A00"
BEFORE = "#A6B1BF"
AFTER = "#2F6DB5"
PALETTE = (
    *("#2F6DB5", "#E07B28", "#3A9A5B", "#C8443C", "#8462B5", "#8C5F4A"),
    *("#D268A8", "#2AA5B3", "#A3A02B", "#5F6B7A", "#7FA8DB", "#E3B23C"),
)

TITLE = Style(bold=True, size=16, color=INK)
HEADING = Style(bold=True, size=12, color=INK)
NOTE = Style(color=GREY, wrap=True, valign="top")
HEADER = Style(bold=True, color="#FFFFFF", fill=INK, wrap=True, valign="vcenter")

TEXT = Style(align="left")
PROSE = Style(align="left", wrap=True, valign="top")
CLOCK = Style("[h]:mm", align="right")
CLOCK_SECONDS = Style("[h]:mm:ss", align="right")
WHOLE = Style("#,##0", align="right")
SIGNED = Style("+0;-0;0", align="right")
TENTHS = Style("#,##0.0", align="right")
HUNDREDTHS = Style("#,##0.00", align="right")
THOUSANDTHS = Style("#,##0.000", align="right")
CHANGE = Style("+#,##0.00;-#,##0.00;0", align="right")
PERCENT = Style("0.0%", align="right")


def day_fraction(seconds: float) -> float:
    """A clock time or duration as Excel holds it, to show with CLOCK."""
    return seconds / DAY


def clock_style(times: Iterable[int]) -> Style:
    """CLOCK, with seconds where any of the times has them."""
    return CLOCK_SECONDS if any(time % MINUTE for time in times) else CLOCK


def minutes(seconds: float) -> float:
    return seconds / MINUTE


def hours(seconds: float) -> float:
    return seconds / HOUR


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]
