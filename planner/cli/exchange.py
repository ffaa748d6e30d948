"""The commands that bring other formats in, and hand the plan on."""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

from planner.cli.console import say_done, working
from planner.cli.setup import macro_workbook

Into = Annotated[
    Path, typer.Argument(metavar="BOOK", help="The workbook to fill; made if it is not there.")
]


def import_gtfs(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder.")],
    book: Into,
    date: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y%m%d", "%Y-%m-%d"], metavar="YYYYMMDD", help="By default, the busiest."
        ),
    ] = None,
    lines: Annotated[str, typer.Option(metavar="a,b", help="Route ids or short names.")] = "",
) -> None:
    """Fill a workbook with one day of a GTFS feed."""
    with working() as progress:
        from planner import newbook
        from planner.exchange import gtfs

        importer = partial(
            gtfs.import_gtfs,
            feed,
            date=date.date() if date else None,
            lines=[name.strip() for name in lines.split(",") if name.strip()],
            progress=progress,
        )
        done = newbook.import_into(book, importer, macro_workbook)
    say_done(done)


def export_gtfs(
    books: Annotated[
        list[Path], typer.Argument(metavar="BOOK...", help="One workbook for each kind of day.")
    ],
    out: Annotated[Path, typer.Option("-o", "--out", metavar="FEED", help="The zip to write.")],
    base: Annotated[
        Path | None,
        typer.Option(metavar="FEED", help="The imported feed, whose other dates are kept."),
    ] = None,
) -> None:
    """Publish workbooks as one GTFS feed."""
    with working() as progress:
        from planner import jobs
        from planner.workbook.file import FileBook

        distinct = len({book.name for book in books}) == len(books)
        named = {book.name if distinct else str(book): FileBook(book) for book in books}
        done = jobs.export(named, out, base, progress)
    say_done(done)


def import_timetable(
    grid: Annotated[Path, typer.Argument(metavar="GRID", help=".xlsx, .xls, .ods or CSV.")],
    book: Into,
    line: Annotated[str, typer.Option(metavar="L", help="The line that the trips belong to.")],
    direction: Annotated[str | None, typer.Option(metavar="D", help="Their direction.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="S", help="The sheet to read.")] = None,
    cells: Annotated[
        str | None, typer.Option("--range", metavar="A1:K40", help="The cells to read.")
    ] = None,
) -> None:
    """Turn a typed timetable into Patterns and Trips."""
    with working():
        from planner import newbook
        from planner.exchange.grid import import_timetable

        importer = partial(
            import_timetable, grid, line=line, direction=direction, sheet=sheet, cells=cells
        )
        done = newbook.import_into(book, importer, macro_workbook)
    say_done(done)


def _column(what: str) -> OptionInfo:
    return typer.Option(metavar="NAME", help=what, rich_help_panel="Columns, if not recognised")


def import_avl(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="TIDES stop_visits, or any CSV.")],
    book: Into,
    percentile: Annotated[
        float | None, typer.Option(metavar="P", help="Such as 85, in place of the mean.")
    ] = None,
    trip_column: Annotated[str, _column("The trip's id.")] = "",
    stop_column: Annotated[str, _column("The stop's id or name.")] = "",
    arrival_column: Annotated[str, _column("The observed arrival.")] = "",
    departure_column: Annotated[str, _column("The observed departure, or the only time.")] = "",
    date_column: Annotated[str, _column("The service date.")] = "",
    line_column: Annotated[str, _column("The line's id or name.")] = "",
    direction_column: Annotated[str, _column("The direction.")] = "",
    sequence_column: Annotated[str, _column("The stop's number along the trip.")] = "",
    scheduled_column: Annotated[str, _column("The scheduled time at the stop.")] = "",
    block_column: Annotated[str, _column("The block, for lines built from the file.")] = "",
) -> None:
    """Turn observed stop times into running times."""
    headings = {
        "trip": trip_column,
        "stop": stop_column,
        "arrival": arrival_column,
        "departure": departure_column,
        "date": date_column,
        "line": line_column,
        "direction": direction_column,
        "sequence": sequence_column,
        "scheduled": scheduled_column,
        "block": block_column,
    }
    with working() as progress:
        from planner import newbook
        from planner.exchange.avl import import_avl

        columns = {role: heading for role, heading in headings.items() if heading}
        importer = partial(
            import_avl, file, percentile=percentile, columns=columns, progress=progress
        )
        done = newbook.import_into(book, importer, macro_workbook)
    say_done(done)
