"""GTFS feeds, with their TODS duties, in and out."""

from planner.exchange.gtfs.reading.importer import import_gtfs
from planner.exchange.gtfs.writing.exporter import Exported, export_gtfs

__all__ = ["Exported", "export_gtfs", "import_gtfs"]
