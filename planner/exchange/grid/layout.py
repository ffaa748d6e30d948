"""Works out whether a page has its stops across or down, and returns its tables."""

from collections.abc import Collection, Mapping, Sequence

from planner.exchange.grid.columns import read_columns
from planner.exchange.grid.header import naming
from planner.exchange.grid.page import Page
from planner.exchange.grid.sections import find_sections
from planner.exchange.grid.splitting import IsOneTrip, split
from planner.exchange.grid.table import Table
from planner.exchange.grid.vocabulary import Role
from planner.exchange.gtfs.remarks import Remarks
from planner.exchange.matching import name_key
from planner.model import Scenario, Stop
from planner.workbook import limits

_CLOSE_CALL = 0.1
_MOST_STOPS = 2000


def find_tables(
    page: Page, into: Scenario, is_one_trip: IsOneTrip, remarks: Remarks
) -> list[Table]:
    known = {name_key(text) for stop in into.stops.values() for text in (stop.id, stop.label)}
    across, stray = _read(page, into.stops)
    score = _score(across, known)
    width = max(map(len, page.rows), default=0)
    tables = across
    if len(page.rows) <= _MOST_STOPS and width * len(page.rows) <= limits.SHEET_CELLS:
        down, turned_stray = _read(page.turn(), into.stops)
        other = _score(down, known)
        if other > score + _CLOSE_CALL / 2:
            tables, stray = down, turned_stray
        if across and down and abs(other - score) < _CLOSE_CALL:
            way = "down the side" if tables is down else "across the top"
            message = f"Either side could name the stops. They were taken to run {way}."
            remarks.warn(page.name, message, "If that is wrong, give the stops names in words.")
    if tables and stray:
        message = "Times with no stop names over them were left out."
        remedy = "If they are trips, give them a header."
        remarks.add(tables[0].page.problem(*stray, message, remedy, "warning"))
    for table in tables:
        if len(table.stops) > _MOST_STOPS:
            found = f"has {len(table.stops):,} columns of stops"
            raise limits.too_large(page.name, found, f"{_MOST_STOPS:,}")
    return [part for table in tables for part in split(table, is_one_trip)]


def _read(page: Page, stops: Mapping[str, Stop]) -> tuple[list[Table], tuple[int, int] | None]:
    """The tables, and the first cell of any times that are in none."""
    tables, stray = [], None
    for section in find_sections(page, stops):
        table = read_columns(page, section, stops) if section.header else None
        if table and len(table.stops) >= 2:
            tables.append(table)
        elif stray is None:
            row = section.trips[0]
            stray = next(((row, c) for c, cell in section.cells[row].items() if cell.firm), None)
    return tables, stray


def _score(tables: Sequence[Table], known: Collection[str]) -> float:
    """How much the headings of the time columns look like the names of stops."""
    total = count = 0.0
    for table in tables:
        names = [place[0].name for place in table.places]
        distinct = {name for name in names if name}
        found = sum(name_key(name) in known and not name.isdigit() for name in distinct)
        repeats = min(2.0, sum(map(bool, names)) / max(1, len(distinct)))
        total += (naming(names) + found) * (repeats if len(distinct) > 1 else 1)
        total += 0.15 * len(names) * any(map(table.column, (Role.BLOCK, Role.DUTY)))
        count += len(names)
    return total / count if count else -1.0
