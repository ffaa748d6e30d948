"""Checks the calculators' arguments, and names the one at fault."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from numbers import Real
from typing import Any

from planner.model import MINUTE, InputError, Problem

MOST_MINUTES = 3 * 24 * 60
MOST_TRIPS = 10_000


def refusal(message: str) -> InputError:
    return InputError(Problem(message))


def amount(name: str, value: Any, least: float = 0, most: float = 1e7) -> Fraction:
    """The number as it was written, so that 0.85 is exactly 17/20."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise refusal(f"{name} must be a number, not {value!r:.40}.")
    if not least <= float(value) <= most:
        raise refusal(f"{name} must be from {least:,g} to {most:,.0f}, not {float(value):,g}.")
    return value if isinstance(value, Fraction) else Fraction(f"{float(value):.15g}")


def whole(name: str, value: Any, least: int = 0, most: int = MOST_TRIPS) -> int:
    number = amount(name, value, least, most)
    if number.denominator != 1:
        raise refusal(f"{name} must be a whole number, not {float(number):g}.")
    return int(number)


def seconds(name: str, minutes: Any) -> int:
    return round(amount(name, minutes, most=MOST_MINUTES) * MINUTE)


def times(name: str, minutes: Any) -> list[int]:
    """In seconds, earliest first."""
    return sorted(seconds(f"Each of {name}", value) for value in _listed(name, minutes))


def rows(name: str, table: Any, *columns: str) -> list[tuple[str, list[Any]]]:
    """Each row's values, after the words that name it in a message."""
    if hasattr(table, "itertuples"):
        table = table.itertuples(index=False)
    found = []
    for number, row in enumerate(_listed(name, table), 1):
        values = list(row) if _is_list(row) else [row]
        if len(values) != len(columns):
            raise refusal(f"Each row of {name} needs {len(columns)} values: {', '.join(columns)}.")
        found.append((f"In row {number} of {name},", values))
    return found


def spans(periods: Sequence[tuple[str, Sequence[Any]]]) -> list[tuple[int, int]]:
    """The start and end, in seconds, that begin each row. No two may overlap."""
    if not periods:
        raise refusal("periods needs at least one row.")
    found = []
    for where, row in periods:
        start, end = seconds(f"{where} the start", row[0]), seconds(f"{where} the end", row[1])
        if end - start < MINUTE:
            raise refusal(f"{where} the end must be at least a minute after the start.")
        found.append((start, end))
    if any(earlier[1] > later[0] for earlier, later in pairwise(sorted(found))):
        raise refusal("Two of the periods overlap.")
    return found


def stop(name: str, value: Any) -> str:
    if isinstance(value, Real) and float(value).is_integer():
        return str(int(float(value)))
    if not isinstance(value, str) or not value.strip():
        raise refusal(f"{name} must name a stop, not {value!r:.40}.")
    return value.strip()


def _listed(name: str, values: Any) -> list[Any]:
    if not _is_list(values):
        raise refusal(f"{name} must be a list, not {values!r:.40}.")
    return list(values)


def _is_list(values: Any) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | bytes)
