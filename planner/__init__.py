"""Bus timetables, vehicle blocks, driver duties and transfers, from an Excel workbook."""

__version__ = "1.0.0"
