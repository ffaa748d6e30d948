"""Reads and writes .xlsx and .xlsm files, changing only the parts that are ours."""

from planner.workbook.file.book import FileBook

__all__ = ["FileBook"]
