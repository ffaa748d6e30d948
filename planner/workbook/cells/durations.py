"""Durations: minutes in the cell, whole seconds in the model."""

import re

from planner.model.clock import DAY, HOUR, MINUTE, clock_text
from planner.workbook.cells.clocks import excel_seconds
from planner.workbook.cells.numbers import number_in, parse_number
from planner.workbook.cells.text import CellError, folded, plain, shown

LONGEST = 10_000 * MINUTE

HOW = "Type minutes as a number, such as 5 or 2.5, in a cell formatted as General."

_AMOUNT = r"[0-9]{1,9}(?:[.,][0-9]{1,15})?"
_WITH_COLON = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,9})?))?(?: ?h)?")
_HOURS_AND_MINUTES = re.compile(r"([0-9]{1,3}) ?h ?([0-5][0-9])()")
_WITH_UNITS = re.compile(
    rf"(?:({_AMOUNT}) ?(?:h|hrs?|hours?)\.? ?)?"
    rf"(?:({_AMOUNT}) ?(?:m|mn|mins?|minutes?|')\.? ?)?"
    rf"(?:({_AMOUNT}) ?(?:s|secs?|seconds?)\.?)?"
)
_THOUSAND_OR_ONE = re.compile(r"1,[0-4][0-9]{2}")


def parse_minutes(value: object) -> int:
    """A number of minutes, an Excel time, or text such as `0:05`, `5 min` or `1h30`."""
    cell = plain(value)
    if isinstance(cell, bool):
        raise CellError(f"{shown(cell)} is not a number of minutes.", HOW)
    if isinstance(cell, str):
        seconds = _from_text(cell)
    elif isinstance(cell, float):
        seconds = _from_number(parse_number(cell))
    else:
        seconds = excel_seconds(cell, HOW)
        if abs(seconds) >= DAY:
            raise CellError(
                f"The cell is formatted as a time, so its {shown(seconds / DAY)} counts as days.",
                HOW,
            )
    if abs(seconds) > LONGEST:
        raise CellError(
            f"{shown(cell)} is more than {LONGEST // MINUTE:,} minutes.",
            "Type a smaller figure. Where it is a limit, the word none switches it off.",
        )
    return seconds


def _from_text(cell: str) -> int:
    text = folded(cell)
    if number_in(text) is not None:
        return _from_number(parse_number(cell, thousands=bool(_THOUSAND_OR_ONE.fullmatch(text))))
    size = text.removeprefix("-")
    for spelling in (_WITH_COLON, _HOURS_AND_MINUTES, _WITH_UNITS):
        if size and (match := spelling.fullmatch(size)):
            amounts = (float((part or "0").replace(",", ".")) for part in match.groups())
            seconds = sum(n * unit for n, unit in zip(amounts, (HOUR, MINUTE, 1), strict=True))
            return round(seconds if size == text else -seconds)
    raise CellError(f"{shown(cell)} is not a number of minutes.", HOW)


def _from_number(number: float) -> int:
    """Minutes, unless the number can only be an Excel time that has lost its format."""
    if abs(number) < 1 and not _whole(number * MINUTE):
        as_time = round(number * DAY)
        if abs(number * MINUTE) < 1 and _whole(number * DAY) and round(number, 3) != number:
            return as_time
        if _whole(number * DAY / MINUTE) and round(number, 4) != number:
            raise CellError(
                f"{shown(number)} could be that part of a minute, or the Excel time "
                f"{clock_text(as_time)}.",
                f"Type {as_time // MINUTE} or {number:.2f} in a cell formatted as General.",
            )
    return round(round(number * MINUTE, 6))


def _whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-5
