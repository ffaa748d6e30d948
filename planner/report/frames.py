"""A sheet's main table as a DataFrame."""

from collections.abc import Iterable, Sequence

import pandas as pd

from planner.model.clock import DAY
from planner.report.layout import Sheet, Value


def frame(
    titles: Sequence[str], rows: Iterable[Sequence[tuple[Value, str | None]]]
) -> pd.DataFrame:
    """From (value, number format) cells. Clock times become Timedeltas from midnight."""
    return pd.DataFrame([[_typed(*cell) for cell in row] for row in rows], columns=list(titles))


def main_frame(sheet: Sheet) -> pd.DataFrame:
    header, last, count = sheet.main_table or (0, 0, 0)
    cells = [
        [(cell.value, cell.style.number_format) if cell else (None, None) for cell in row[:count]]
        + [(None, None)] * (count - len(row))
        for row in sheet.rows[header : last + 1]
    ]
    return frame([str(title) for title, _ in cells[0]], cells[1:])


def _typed(value: Value, number_format: str | None) -> object:
    if isinstance(value, int | float) and ":mm" in (number_format or ""):
        return pd.Timedelta(seconds=round(value * DAY))
    return value
