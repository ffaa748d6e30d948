"""The Headways sheet: each gap through the day, before and after, for a few frequent lines."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from planner.measures.regularity import Timepoint
from planner.model import HOUR, Scenario
from planner.model.words import counted
from planner.report import styles
from planner.report.builder import Head, Placed, SheetBuilder
from planner.report.charting import add_chart, fill_chart, finish_printing_to
from planner.report.layout import Axis, Chart, Series, Sheet, Value

MOST_LINES = 6

Pair = tuple[Timepoint, Timepoint]
"""One timepoint, before and after."""


def headways_sheet(plan: Scenario, lines: Sequence[Sequence[Pair]]) -> Sheet:
    """`lines` holds each line's timepoints, in the order of the Regularity sheet."""
    builder = SheetBuilder("Headways")
    note = "Minutes since the bus before, at the first timepoint that has the most departures."
    if len(lines) > MOST_LINES:
        note += f" These are the first {MOST_LINES} of {counted(len(lines), 'frequent line')}."
    builder.title("Headways through the day", note)
    points = [pair for line in lines[:MOST_LINES] for pair in _busiest(line)]
    charts = [add_chart(builder, _chart(plan, *pair)) for pair in points]
    printed = builder.next_row

    builder.heading("The charts' figures")
    clock = styles.clock_style(time for pair in points for p in pair for time in _times(p))
    heads = [Head("Line"), Head("Direction")]
    for when in ("before", "after"):
        heads += [Head(f"Leaves {when}", clock), Head(f"Headway {when}", styles.TENTHS)]
    row = builder.table(heads, (row for pair in points for row in _rows(*pair))).first_row
    for chart, (point, _) in zip(charts, points, strict=True):
        own = Placed(row, row + len(point.leaving) - 2)
        before = Series("Before", own.column(2), own.column(3), styles.BEFORE, markers=True)
        after = Series("After", own.column(4), own.column(5), styles.AFTER, markers=True)
        fill_chart(builder, chart, (before, after))
        row = own.last_row + 1
    return finish_printing_to(builder, printed)


def _busiest(line: Sequence[Pair]) -> Iterator[Pair]:
    for direction in dict.fromkeys(point.direction for point, _ in line):
        own = (pair for pair in line if pair[0].direction == direction)
        yield max(own, key=lambda pair: len(pair[0].leaving))


def _times(point: Timepoint) -> list[int]:
    return sorted(trip.departure + offset for trip, offset in point.leaving)


def _chart(plan: Scenario, before: Timepoint, after: Timepoint) -> Chart:
    times = _times(before) + _times(after)
    first, last = min(times) // HOUR, max(times) // HOUR + 1
    step = 1 if last - first <= 12 else 2
    least, most, step_days = (styles.day_fraction(hours * HOUR) for hours in (first, last, step))
    title = f"Line {after.line}, direction {after.direction}, at {plan.stop_label(after.stop)}"
    x = Axis("", styles.CLOCK.number_format, least, most, step_days)
    return Chart("scatter", title, (), x, Axis("Minutes", least=0))


def _rows(before: Timepoint, after: Timepoint) -> Iterator[list[Value]]:
    for gaps in zip(pairwise(_times(before)), pairwise(_times(after)), strict=True):
        row: list[Value] = [after.line, after.direction]
        for earlier, later in gaps:
            row += [styles.day_fraction(later), styles.minutes(later - earlier)]
        yield row
