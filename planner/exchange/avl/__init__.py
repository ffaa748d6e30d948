"""Observed stop times, from vehicle location systems, as running times by time of day."""

from planner.exchange.avl.importer import import_avl

__all__ = ["import_avl"]
