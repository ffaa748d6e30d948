"""The letters by which a spreadsheet names its columns.

The libraries that have these are too slow to import for them.
"""

from functools import cache


@cache
def letters(column: int) -> str:
    """`A` for column 0."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


@cache
def column_number(name: str) -> int:
    """0 for column `A`."""
    return (26 * (column_number(name[:-1]) + 1) if name[1:] else 0) + ord(name[-1].upper()) - 65
