"""GTFS feeds, with their TODS duties, in and out."""

from planner.exchange.gtfs.reading.importer import import_gtfs

__all__ = ["import_gtfs"]
