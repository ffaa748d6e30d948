"""One parser for what planners type, whether the cell comes from a file or from Excel itself.

Any value gives a result in the model's units, or a CellError that names the cause.
"""

from planner.workbook.cells.clocks import parse_clock
from planner.workbook.cells.durations import parse_minutes
from planner.workbook.cells.fields import parse
from planner.workbook.cells.text import CellError, clean, is_blank, parse_id, shown

__all__ = [
    "CellError",
    "clean",
    "is_blank",
    "parse",
    "parse_clock",
    "parse_id",
    "parse_minutes",
    "shown",
]
