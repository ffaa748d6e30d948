"""From a workbook's cells to a checked Scenario, or to all of its errors at once."""

from planner.workbook.reader.scenario import own_settings, read_scenario

__all__ = ["own_settings", "read_scenario"]
