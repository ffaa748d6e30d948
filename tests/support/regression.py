"""What is stored of each example's results. `python -m scripts.refresh` stores it anew."""

from pathlib import Path

from planner.workbook.schema import TABLES
from tests.support.command import cells, planner_json

EXPECTED = Path(__file__).resolve().parents[1] / "examples" / "expected"
WHOLE_SHEETS = ("Summary", "Problems", "Plan", "Sizing", "Allocation", "Duties", "Regularity")


def results_of(book, out):
    """The figures, the main sheets cell by cell, and the length of every other result sheet."""
    figures = planner_json("run", book, "-o", out)
    del figures["seconds"], figures["output"]
    sheets = {
        name: [_line(row) for row in rows] if name in WHOLE_SHEETS else f"{len(rows)} rows"
        for name, rows in cells(out).items()
        if name not in (*TABLES, "Start")
    }
    return {"figures": _rounded(figures), "sheets": sheets}


def _line(row):
    return " | ".join(f"{v:.7g}" if isinstance(v, float) else str(v) for v in row).rstrip(" |")


def _rounded(value):
    if isinstance(value, dict):
        return {key: _rounded(inner) for key, inner in value.items()}
    return round(value, 4) if isinstance(value, float) else value
