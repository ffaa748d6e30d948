"""One sheet's cells, parsed column by column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

from planner.model import Origin, Problem
from planner.model.words import listed
from planner.workbook.book import RawSheet
from planner.workbook.cells import CellError, is_blank, parse, shown
from planner.workbook.reader.doubts import first_doubt
from planner.workbook.reader.findings import Findings
from planner.workbook.reader.header import (
    Header,
    Row,
    column_letter,
    find_header,
    is_aside,
    is_empty,
)
from planner.workbook.reader.names import nearest_name
from planner.workbook.schema import Field, Table, key

BAD: Any = object()
"""Stands for a cell whose error is already reported, so that no other check trips over it."""


@dataclass(frozen=True)
class Rows:
    """A table's rows. `columns` holds a list for each attribute, with defaults filled in.

    A sheet is not `readable` when its header is at fault; it then has no rows.
    """

    table: Table
    origins: Sequence[Origin] = ()
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    readable: bool = True

    def column(self, attribute: str) -> Sequence[Any]:
        return self.columns.get(attribute, ())

    def each(self, *attributes: str) -> Iterator[tuple[Any, ...]]:
        """Each row's origin, followed by the values asked for."""
        return zip(self.origins, *map(self.column, attributes), strict=True)

    def sound(self) -> Iterator[dict[str, Any]]:
        """The rows that have no unreadable cell, as arguments for their record."""
        names = ("origin", *self.columns)
        for row in self.each(*self.columns):
            if not any(value is BAD for value in row):
                yield dict(zip(names, row, strict=True))


@dataclass(frozen=True)
class Cells:
    """A table's cells as typed, by column name, without empty rows and repeated headers."""

    origins: Sequence[Origin] = ()
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    readable: bool = True


def read_rows(sheet: RawSheet | None, table: Table, date1904: bool, findings: Findings) -> Rows:
    cells = read_cells(sheet, table, findings)
    columns = {
        column.attribute: _parsed(cells, table, column, date1904, findings)
        for column in table.columns
    }
    _report_blanks(cells, table, columns, findings)
    return Rows(table, cells.origins, columns, cells.readable)


def read_cells(sheet: RawSheet | None, table: Table, findings: Findings) -> Cells:
    if sheet is None or all(map(is_empty, sheet.rows)):
        return Cells()
    header = find_header(sheet.rows, table)
    if not _usable(header, sheet, table, findings) or header is None:
        return Cells(readable=False)
    positions = dict(sorted(header.positions.items(), key=lambda item: item[1]))
    body = sheet.rows[header.bottom + 1 :]
    columns = {name: _column(body, position) for name, position in positions.items()}
    keep = _data_rows(columns, header, sheet.rows)
    letters = {c.name: column_letter(positions[c.name]) for c in table.columns if c.name in columns}
    numbers = compress(range(header.bottom + 2, len(sheet.rows) + 1), keep)
    return Cells(
        [Origin(sheet.name, number, letters) for number in numbers],
        {name: list(compress(values, keep)) for name, values in columns.items()},
        {name: header.labels[position] for name, position in positions.items()},
    )


def _column(body: Sequence[Row], position: int) -> list[Any]:
    values = [row[position] if position < len(row) else None for row in body]
    if bool in set(map(type, values)):
        # Values are parsed once each, and as keys of a dict TRUE and 1 would be the same.
        return [str(value).upper() if isinstance(value, bool) else value for value in values]
    return values


def _data_rows(columns: Mapping[str, list[Any]], header: Header, rows: Sequence[Row]) -> list[bool]:
    """False for a row whose cells in our columns are all blank or repeat their heading."""
    body = range(len(rows) - header.bottom - 1)
    idle: Sequence[int] = body
    for name, position in header.positions.items():
        above = [row[position] for row in rows[header.top : header.bottom + 1] if row[position:]]
        headings = {key(text) for text in (name, *above) if isinstance(text, str)} - {""}
        values = columns[name]
        no_data = {
            value
            for value in {values[index] for index in idle}
            if is_blank(value) or (isinstance(value, str) and _is_heading(value, headings))
        }
        idle = [index for index in idle if values[index] in no_data]
    keep = [True] * len(body)
    for index in idle:
        # A lone word, such as a stop that is called Stop, is data unless it is the whole header.
        filled = sum(not is_blank(values[index]) for values in columns.values())
        keep[index] = filled == 1 < len(columns) and header.top == header.bottom
    return keep


def _is_heading(text: str, headings: set[str]) -> bool:
    return not text[-1].isdigit() and key(text) in headings


def _usable(header: Header | None, sheet: RawSheet, table: Table, findings: Findings) -> bool:
    """Reports what is wrong with the header, and says whether the rows can be read."""
    required = [column.name for column in table.columns if column.required]
    own = "If this sheet is your own, give it another name."
    if header is None:
        message = f"No row has the headings that the {table.name} sheet needs: {listed(required)}."
        findings.add(Problem(message, f"Put them above the data. {own}", sheet.name, "A1"))
        return False

    def at(position: int, message: str, remedy: str, *, error: bool) -> None:
        cell = f"{column_letter(position)}{header.bottom + 1}"
        findings.add(Problem(message, remedy, sheet.name, cell, "error" if error else "warning"))

    usable = all(name in header.matches for name in required)
    for name, first in header.positions.items():
        for other in (place for place in header.matches[name] if place != first):
            copy = is_aside(header.labels[other]) and not is_aside(header.labels[first])
            usable &= copy
            message = f"Column {column_letter(first)} is already the {name} column"
            message += ", so this one is not read." if copy else "."
            at(other, message, "Rename or delete one of the two.", error=not copy)
    missing = [column.name for column in table.columns if column.name not in header.matches]
    ours = {position for places in header.matches.values() for position in places}
    for position, label in enumerate(header.labels):
        if label and position not in ours and (meant := nearest_name(label, missing)):
            missing.remove(meant)
            message = f"There is no {meant} column, and {shown(label)} is not read."
            remedy = f'Did you mean "{meant}"? If so, rename it.'
            at(position, message, remedy, error=meant in required)
    if absent := [name for name in missing if name in required]:
        message = f"The header has no column for {listed(absent)}."
        at(min(ours), message, f"Add what is missing. {own}", error=True)
    return usable


def _parsed(
    cells: Cells, table: Table, column: Field, date1904: bool, findings: Findings
) -> list[Any]:
    """Parses each distinct value once. A blank in a required column is BAD."""
    default = BAD if column.required else table.default(column)
    if column.name not in cells.columns:
        return [default] * len(cells.origins)
    values = cells.columns[column.name]
    read: dict[Any, Any] = {}
    blanks: dict[Any, Any] = {}
    errors: dict[Any, CellError] = {}
    for value in dict.fromkeys(values):
        try:
            if is_blank(value):
                blanks[value] = default
            else:
                read[value] = parse(value, column, date1904)
        except CellError as error:
            errors[value] = error
    if doubt := first_doubt(read, column, cells.labels[column.name]):
        origin = cells.origins[values.index(doubt.value)]
        findings.add(Problem.at(origin, column.name, doubt.message, doubt.remedy, doubt.severity))
        if doubt.severity == "error":
            read = dict.fromkeys(read, BAD)
    if errors:
        for origin, value in zip(cells.origins, values, strict=True):
            if fault := errors.get(value):
                findings.error(origin, column.name, f"{column.name}: {fault.message}", fault.remedy)
    results = read | blanks | dict.fromkeys(errors, BAD)
    return list(map(results.__getitem__, values))


def _report_blanks(
    cells: Cells, table: Table, columns: Mapping[str, Sequence[Any]], findings: Findings
) -> None:
    """One error for each row that lacks required values."""
    lacking: dict[int, list[str]] = {}
    for column in table.columns:
        if column.required and BAD in columns[column.attribute]:
            for index, value in enumerate(cells.columns[column.name]):
                if is_blank(value):
                    lacking.setdefault(index, []).append(column.name)
    for index, names in sorted(lacking.items()):
        findings.error(
            cells.origins[index],
            names[0],
            f"{listed(names)} {'is' if len(names) == 1 else 'are'} blank.",
            "Every row needs its own value, even under a merged cell. If the row is a note or a "
            "total, move it to a column of your own.",
        )
