"""Timetables as people type them, with stops along one side and trips along the other."""

from planner.exchange.grid.importer import import_timetable

__all__ = ["import_timetable"]
