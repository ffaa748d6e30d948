"""Numbers and shares, with a decimal point or a decimal comma."""

import re
from fractions import Fraction

from planner.workbook.cells.text import CellError, Plain, folded, shown

LARGEST = 10**12

_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9][0-9]{0,2}(?P<mark>[ ',.])[0-9]{3}((?P=mark)[0-9]{3})*)"
    r"((?!(?P=mark))[.,](?P<decimals>[0-9]+))?"
)
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PERCENT = re.compile(r"(.*?) ?(%|percent|per cent)|% ?(.*)")

# A bare number up to the first is a share, and from the second a percentage.
_MOST_SHARE, _LEAST_PERCENT = 2, 5


def number_in(text: str) -> float | None:
    """The number that folded text spells, if any. A lone comma or point is the decimal mark."""
    if _DECIMAL.fullmatch(text):
        return float(text.replace(",", "."))
    if match := _GROUPED.fullmatch(text):
        return float(f"{match['whole'].replace(match['mark'], '')}.{match['decimals'] or 0}")
    return None


def parse_number(cell: Plain, *, thousands: bool = False) -> float:
    """With `thousands`, the figure may be so large that `1,250` can be read in two ways."""
    number = cell if isinstance(cell, float) else None
    if isinstance(cell, str):
        text = folded(cell)
        number = number_in(text)
        if thousands and number is not None and _TWO_WAYS.fullmatch(text):
            large = re.sub("[.,]", "", text)
            raise CellError(
                f"{shown(cell)} could mean {large} or {shown(number)}.",
                f"Type {large}, or give it more or fewer than three decimals.",
            )
    if number is None:
        raise _not_a_number(cell)
    if abs(number) > LARGEST:
        raise CellError(f"{shown(cell)} is far too large.", "Type an ordinary number.")
    return number


def _not_a_number(cell: Plain) -> CellError:
    if isinstance(cell, str | bool):
        return CellError(f"{shown(cell)} is not a number.", "Type a number, such as 12 or 2.5.")
    return CellError(
        f"{shown(cell)} is a date or time, where a number is needed.",
        "Format the cell as General, then type the number again.",
    )


def parse_count(cell: Plain) -> int:
    """A whole number, in which `1,250` can only be 1250."""
    text = folded(cell) if isinstance(cell, str) else ""
    if _TWO_WAYS.fullmatch(text) and not text.endswith(".000"):
        return int(re.sub("[.,]", "", text))
    number = parse_number(cell, thousands=True)
    if abs(number - round(number)) > 1e-9:
        below = int(number // 1)
        raise CellError(f"{shown(cell)} is not a whole number.", f"Type {below} or {below + 1}.")
    return round(number)


def exact(number: float) -> Fraction:
    """The fraction that a float stands for: 0.92 is 23/25, and a formula's 1/3 is a third."""
    simple = Fraction(number).limit_denominator(100_000)
    if abs(simple - number) <= abs(number) * 1e-14:
        return simple
    return Fraction(f"{number:.12g}")


def parse_share(cell: Plain, *, below_one: bool = False) -> Fraction:
    """`85%`, `0.85` and `85` are the same. With `below_one`, a bare 2 is 2% and not 200%."""
    if isinstance(cell, str) and (match := _PERCENT.fullmatch(folded(cell))):
        number = number_in(match[1] or match[3] or "")
        if number is None:
            raise CellError(f"{shown(cell)} is not a percentage.", "Type one such as 85%.")
        return exact(parse_number(number)) / 100
    share = exact(parse_number(cell))
    if share >= _LEAST_PERCENT or (below_one and share > 1):
        return share / 100
    if share > _MOST_SHARE or (below_one and share == 1):
        small, large = shown(float(share)), shown(float(share * 100))
        raise CellError(
            f"{small} could mean {small}% or {large}%.",
            f"Type {small}%, or format the cell as General and type {large}.",
        )
    return share
