"""The Timetables sheet: per line and direction, timepoints across and trips down."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.model import Pattern, Scenario, Trip
from planner.model.words import natural
from planner.pipeline import Run
from planner.report import styles
from planner.report.builder import PAGE_ROWS, WIDEST, SheetBuilder
from planner.report.layout import Cell, Sheet, Style
from planner.report.timetable_columns import Place, in_reading_order, places

TIME_WIDTH = 13
NARROW_TIME = 8.5
LEGIBLE_WIDTH = 180
"""The widest table sets the scale of every page, so its columns narrow to keep within this."""
PAGE_WIDTH = 135
UPRIGHT_PAGE = (49, 96)
"""The rows and the characters that an upright page holds at full size."""
HEAD_ROWS = 7
"""The room that a table's heading, stop names and stop ids take on a page, in plain rows."""

_NAME = styles.HEADER._replace(align="center", size=9)
_ID = Style(size=8, color=styles.GREY, fill=styles.PALE, align="center", wrap=True)


class TimeColumn(NamedTuple):
    """`side` is "arr" or "dep" where buses wait at the stop, and empty otherwise."""

    place: Place
    side: str


class Table(NamedTuple):
    heading: str
    columns: list[TimeColumn]
    trips: list[Trip]


def sheets(run: Run) -> list[Sheet]:
    plan = run.after
    if not plan.trips:
        return []
    tables = list(_tables(plan))
    builder = SheetBuilder("Timetables")
    builder.title(
        "Timetables",
        "Times past 24:00 are after midnight. A dash is a stop that the trip does not serve."
        + (" Trips that moved are in bold." if any(trip.shift for trip in plan.trips) else ""),
    )
    longest = [
        max(len(getattr(t, name) or "") for t in plan.trips) for name in ("id", "block", "duty")
    ]
    widths = [min(WIDEST, max(7, characters * 1.1 + 2)) for characters in longest]
    across = max(len(table.columns) for table in tables)
    time_width = max(NARROW_TIME, min(TIME_WIDTH, (LEGIBLE_WIDTH - sum(widths)) // across))
    widths += [time_width] * across
    for column, width in enumerate(widths):
        builder.width(column, width)
    builder.sheet.landscape = sum(widths) > PAGE_WIDTH
    rows, width = (PAGE_ROWS, PAGE_WIDTH) if builder.sheet.landscape else UPRIGHT_PAGE
    page = int(rows * max(1, sum(widths) / width))
    room = page - 3
    for table in tables:
        room = _add(builder, plan, table, page, room)
    return [builder.finish()]


def _tables(plan: Scenario) -> Iterator[Table]:
    for line in sorted(plan.directions, key=natural):
        for direction in plan.directions[line]:
            if trips := plan.trips_by_direction.get((line, direction)):
                shown = places(list({trip.pattern.id: trip.pattern for trip in trips}.values()))
                columns = [
                    TimeColumn(place, side)
                    for place in shown
                    for side in (("arr", "dep") if place.dwells else ("",))
                ]
                name = plan.lines[line].name
                heading = f"Line {line}, direction {direction}" + (f": {name}" if name else "")
                yield Table(heading, columns, in_reading_order(trips, shown))


def _add(builder: SheetBuilder, plan: Scenario, table: Table, page: int, room: int) -> int:
    """Add a table, heading it anew on each page. Returns the rows left on the last page."""
    patterns = {trip.pattern.id: trip.pattern for trip in table.trips}
    offsets = {name: _offsets(pattern, table.columns) for name, pattern in patterns.items()}
    done = 0
    while done < len(table.trips):
        left = len(table.trips) - done
        new_page = left + HEAD_ROWS > room and room < page - 3
        room = (page if new_page else room) - HEAD_ROWS
        builder.heading(table.heading + (" (continued)" if done else ""), new_page=new_page)
        _header(builder, plan, table.columns)
        for index, trip in enumerate(table.trips[done : done + room]):
            builder.sheet.rows.append(_row(trip, offsets[trip.pattern.id], index % 2 == 1))
        done, room = done + min(left, room), room - min(left, room)
    return room


def _header(builder: SheetBuilder, plan: Scenario, columns: Sequence[TimeColumn]) -> None:
    names = [plan.stop_label(place.stop) + (side and f" ({side})") for place, side in columns]
    left = styles.HEADER._replace(align="left")
    builder.row(
        [*(Cell(t, left) for t in ("Trip", "Block", "Duty")), *(Cell(n, _NAME) for n in names)]
    )
    builder.row([*[Cell(None, _ID)] * 3, *(Cell(place.stop, _ID) for place, _ in columns)])


def _offsets(pattern: Pattern, columns: Sequence[TimeColumn]) -> list[int | None]:
    """Seconds from the departure to each column. A trip begins by leaving and ends by arriving."""
    offsets: list[int | None] = []
    last = len(pattern.calls) - 1
    for place, side in columns:
        index = place.calls.get(pattern.id)
        if index is None or (index, side) in ((0, "arr"), (last, "dep")):
            offsets.append(None)
        else:
            call = pattern.calls[index]
            offsets.append(call.arrive if side == "arr" or index == last else call.depart)
    return offsets


_STYLES = {
    (shaded, moved): tuple(
        style._replace(fill=styles.PALE if shaded else None, bold=moved)
        for style in (styles.TEXT, styles.CLOCK._replace(align="center"))
    )
    for shaded in (False, True)
    for moved in (False, True)
}


def _row(trip: Trip, offsets: Sequence[int | None], shaded: bool) -> list[Cell | None]:
    text, clock = _STYLES[shaded, trip.shift != 0]
    return [
        *(Cell(value, text) for value in (trip.id, trip.block, trip.duty)),
        *(
            Cell("–" if offset is None else styles.day_fraction(trip.departure + offset), clock)
            for offset in offsets
        ),
    ]
