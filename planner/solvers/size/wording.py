"""How messages and headings name a period."""

from planner.model import Period, clock_text


def span_text(period: Period) -> str:
    return f"{clock_text(period.start)}–{clock_text(period.end)}"


def period_text(period: Period) -> str:
    return f"Line {period.line}, direction {period.direction}, {span_text(period)}"
