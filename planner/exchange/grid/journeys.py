"""Reads a table's rows as trips, with their times still as typed."""

from collections.abc import Iterable

from planner.exchange.grid import repeats, vocabulary
from planner.exchange.grid.entries import Entry, Kind, entry
from planner.exchange.grid.table import Column, Journey, Repeat, Table
from planner.exchange.grid.vocabulary import Role
from planner.exchange.gtfs.remarks import Remarks
from planner.model import MINUTE
from planner.workbook.cells import CellError, parse_clock, parse_id, shown

_IDS = (Role.TRIP, Role.BLOCK, Role.DUTY, Role.LINE, Role.DIRECTION, Role.DAYS)
_HOW = "Type a time such as 7:05, or a dash for a stop that the trip does not serve."


def read_journeys(table: Table, remarks: Remarks) -> list[Journey]:
    return _Reader(table, remarks).read()


class _Reader:
    def __init__(self, table: Table, remarks: Remarks) -> None:
        self.table, self.page, self.remarks = table, table.page, remarks
        self.stops = table.stops
        indexes = [column.index for column in table.columns]
        self.span = range(min(indexes, default=0), max(indexes, default=-1) + 1)
        self.journeys: list[Journey] = []
        self.half = next(
            (h for h in map(vocabulary.half_of, table.captions) if h is not None), None
        )

    def read(self) -> list[Journey]:
        for column in self.stops:
            self._check_name(column)
        rows = {row: self._cells(row, self.span) for row in self.table.rows}
        timed = [row for row, cells in rows.items() if self._is_trip(cells)]
        trips = set(timed)
        for row, cells in rows.items():
            halves = (vocabulary.half_of(c.text) for c in cells.values() if c.kind is Kind.TEXT)
            self.half = next((half for half in halves if half is not None), self.half)
            try:
                if row in trips:
                    self._trip(row, cells)
                else:
                    self._words(row, cells, inside=bool(timed) and timed[0] < row < timed[-1])
            except CellError as error:
                self._fail(row, next(iter(cells), self.span.start), error)
        return self.journeys

    def _cells(self, row: int, columns: Iterable[int]) -> dict[int, Entry]:
        found = ((column, entry(self.page.value(row, column))) for column in columns)
        return {column: cell for column, cell in found if cell.text}

    def _check_name(self, column: Column) -> None:
        place = self.table.header, column.index
        if not column.name:
            message = "These times have no stop name."
            remedy = "Type the name, or leave them out with --range."
            self.remarks.add(self.page.problem(*place, message, remedy))
        elif not column.heading and not column.side:
            message = f"These times have no stop name, and were taken to leave {column.name}."
            remedy = "If they are another stop's, type its name."
            self.remarks.add(self.page.problem(*place, message, remedy, "warning"))

    def _is_trip(self, cells: dict[int, Entry]) -> bool:
        own = [cells[column.index] for column in self.stops if column.index in cells]
        first = next(iter(cells.values()), None)
        if first and vocabulary.role_of(first.text) is Role.FIGURE and not self.table.exact:
            return False
        times = sum(cell.timelike for cell in own)
        if times < 2 and repeats.speaks_of_repeats(cells):
            return False
        return times > 0 and (times > 1 or len(own) > 1 or own[0].firm)

    def _words(self, row: int, cells: dict[int, Entry], inside: bool) -> None:
        """A row with no trip in it: a repeat, a heading or a footnote."""
        if not cells and not self.page.turned:
            whole = self._cells(row, range(len(self.page.rows[row])))
            cells = whole if repeats.speaks_of_repeats(whole) else {}
        text = repeats.sentence(cells)
        if self.journeys and repeats.speaks_of_repeats(cells):
            follows = row - self.journeys[-1].row <= 2
            if inside or "then" in text or (follows and "until" in text):
                self.journeys[-1].repeat = repeats.read_phrase(cells, row)
        elif inside and text and vocabulary.half_of(text) is None:
            if text not in ("until", "till"):
                message = f"{shown(text)} stands among the trips, and was left out."
                self.remarks.add(self.page.problem(row, min(cells), message, "", "warning"))

    def _trip(self, row: int, cells: dict[int, Entry]) -> None:
        own = {column.index: cells[column.index] for column in self.stops if column.index in cells}
        typed, sound = {}, True
        for column, cell in own.items():
            try:
                if cell.kind is not Kind.SKIP and cell.text != "X":
                    typed[column] = self._time(row, column, own)
            except CellError as error:
                self._fail(row, column, error)
                sound = False
        journey = Journey(self.table, row, typed, self._labels(row), self.half)
        self.half = None
        self._repeat(journey, cells)
        if sound and len(typed) < 2:
            message = "This trip has only one time, and was left out."
            remedy = "A trip needs a time at two stops or more."
            self.remarks.add(self.page.problem(row, min(typed), message, remedy, "warning"))
        elif sound:
            self.journeys.append(journey)

    def _time(self, row: int, column: int, own: dict[int, Entry]) -> Entry:
        cell = own[column]
        if cell.kind is Kind.TIME:
            return cell
        others = [other for other in own.values() if other.kind is Kind.TIME]
        if cell.text.isdecimal() and len(cell.text) < 3 and int(cell.text) < 60:
            if others and all(other.text.isdigit() for other in others):
                return Entry(Kind.TIME, cell.text, int(cell.text) * MINUTE)  # Typed as 0005.
            if cell.text not in ("0", "1") or any(":" in other.text for other in others):
                raise CellError(f"The number {cell.text} is not a clock time.", _HOW)
        try:
            return Entry(Kind.TIME, cell.text, parse_clock(self.page.value(row, column)))
        except CellError as error:
            if cell.kind is Kind.TEXT and error.message.endswith("not a clock time."):
                raise CellError(error.message, _HOW) from None
            raise

    def _labels(self, row: int) -> dict[Role, str | None]:
        labels: dict[Role, str | None] = {}
        for role in _IDS:
            if column := self.table.column(role):
                cell = self.table.entry(row, column)
                blank = not cell.text.strip("" if self.table.exact else "-–—|")
                try:
                    labels[role] = None if blank else parse_id(self.page.value(row, column.index))
                except CellError as error:
                    self._fail(row, column.index, error)
        return labels

    def _repeat(self, journey: Journey, cells: dict[int, Entry]) -> None:
        """From the Every and Until columns, or from words before or after the trip's times."""
        row = journey.row
        every, until = map(self.table.column, (Role.EVERY, Role.UNTIL))
        end = self.table.entry(row, until) if until else None
        if every and self.table.entry(row, every).kind not in (Kind.BLANK, Kind.SKIP):
            try:
                seconds = repeats.interval(self.page.value(row, every.index))
                if end and end.text and end.kind is not Kind.TIME:
                    raise CellError(f"{shown(end.text)} is not a time to repeat until.", _HOW)
                journey.repeat = Repeat(
                    seconds, end if end and end.text else None, row, every.index
                )
            except CellError as error:
                self._fail(row, every.index, error)
        elif until and end and end.timelike:
            self._fail(row, until.index, CellError("This repeat has no interval.", "Fill it in."))
        for column, cell in cells.items():
            if cell.kind is Kind.TEXT and len(cell.text) > 5 and not self.table.exact:
                if repeats.speaks_of_repeats({column: cell}) and column not in journey.typed:
                    repeat = repeats.read_phrase({column: cell}, row)
                    leads = not repeat.until and column < self.stops[0].index and self.journeys
                    (self.journeys[-1] if leads else journey).repeat = repeat

    def _fail(self, row: int, column: int, error: CellError) -> None:
        self.remarks.add(self.page.problem(row, column, error.message, error.remedy))
