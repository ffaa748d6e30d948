"""Types timetable grids into files, and shows what was read from them."""

import csv
import io

import pytest
import xlsxwriter

from planner.exchange.grid import import_timetable
from planner.model import InputError, Scenario, clock_text
from planner.workbook.fingerprint import fingerprint
from planner.workbook.reader import read_scenario
from tests.support.typed import book_of


def rows_of(text):
    """Rows from lines of comma-separated cells."""
    lines = text.strip("\n").rstrip(" ").splitlines()
    return [[cell.strip() for cell in line.split(",")] for line in lines]


def turned(rows):
    width = max(map(len, rows))
    return [[row[c] if c < len(row) else "" for row in rows] for c in range(width)]


def as_csv(folder, rows, encoding="utf-8", separator=",", name="grid.csv"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    (folder / name).write_bytes(text.getvalue().encode(encoding))
    return folder / name


def as_xlsx(folder, sheets, merges=(), **options):
    """Times and durations among the values are written as Excel's own."""
    path = folder / "grid.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "h:mm", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for area in merges:
                sheet.merge_range(area, "")
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def assert_reads_back(scenario):
    assert fingerprint(read_scenario(book_of(scenario))) == fingerprint(scenario)


def imported(folder, grid, into=None, **options):
    """`grid` is a path, rows or text. What comes of it must be a sound workbook."""
    grid = rows_of(grid) if isinstance(grid, str) else grid
    path = as_csv(folder, grid) if isinstance(grid, list) else grid
    result = import_timetable(path, into or Scenario(), **{"line": "1", **options})
    assert_reads_back(result.scenario)
    return result


def refused(folder, grid, into=None, **options):
    with pytest.raises(InputError) as caught:
        imported(folder, grid, into, **options)
    return caught.value.problems


def shown(trip, scenario):
    """`Mill 7:00, Market 7:10-7:12, Quay 7:25`"""
    return ", ".join(
        f"{scenario.stop_label(call.stop)} "
        + "-".join(
            dict.fromkeys(clock_text(trip.departure + t) for t in (call.arrive, call.depart))
        )
        for call in trip.pattern.calls
    )


def timetable(result):
    return [shown(trip, result.scenario) for trip in result.scenario.trips]


def departures(result):
    return " ".join(clock_text(trip.departure) for trip in result.scenario.trips)


def said(result):
    return "\n".join([*result.report, *map(str, result.problems)])


def warnings(result):
    return [problem for problem in result.problems if problem.severity == "warning"]
