"""Whole seconds, and how planners read them."""

MINUTE = 60
HOUR = 3600
DAY = 86400


def clock_text(seconds: int) -> str:
    """`25:05`, or `7:05:30` where there are seconds."""
    sign = "-" if seconds < 0 else ""
    hours, rest = divmod(abs(seconds), HOUR)
    minutes, left = divmod(rest, MINUTE)
    return f"{sign}{hours}:{minutes:02d}" + (f":{left:02d}" if left else "")


def minutes_text(seconds: float) -> str:
    """A duration in minutes, without needless decimals: `5` or `2.5`."""
    return f"{seconds / MINUTE:.2f}".rstrip("0").rstrip(".")


def ceil_minutes(seconds: int) -> int:
    """The fewest whole minutes that hold this many seconds."""
    return -(-seconds // MINUTE)
