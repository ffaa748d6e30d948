"""The cell edits that turn a workbook's inputs into new ones, and leave all else alone."""

from planner.workbook.changes.edits import changes

__all__ = ["changes"]
