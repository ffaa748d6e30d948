"""The Conflicts sheet: what kept `regularize` from mending each rule that it left broken."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from planner.model.words import listed
from planner.report import styles
from planner.report.builder import Head, SheetBuilder
from planner.report.layout import Sheet, Value

if TYPE_CHECKING:
    from planner.solvers.regularize import Conflict

MOST_ROWS = 2000

_TEXT = styles.TEXT._replace(valign="top")


def conflicts_sheet(conflicts: Sequence[Conflict]) -> Sheet:
    builder = SheetBuilder("Conflicts")
    note = (
        "The regularize step mends as many minutes of broken rules as can be mended. Each rule "
        "here is still broken because the rules beside it have nothing to spare, so one of them "
        "must give. Changing a trip's block or duty may also free it."
    )
    if len(conflicts) > MOST_ROWS:
        note += f" These are the worst {MOST_ROWS:,} of {len(conflicts):,}."
    builder.title("Rules that could not be mended", note)
    heads = (
        *(Head(title, _TEXT) for title in ("Line", "Rule", "From trip", "To trip")),
        Head("Broken by (min)", styles.HUNDREDTHS._replace(valign="top", align="center")),
        Head("Conflicts with", styles.PROSE, 85),
    )
    builder.hold_header(builder.table(heads, map(_row, conflicts[:MOST_ROWS])))
    return builder.finish()


def _row(conflict: Conflict) -> tuple[Value, ...]:
    trips = sorted(conflict.broken.trips, key=lambda trip: trip.planned)
    return (
        listed(dict.fromkeys(trip.line for trip in trips)),
        conflict.broken.rule,
        *(trip.id for trip in trips),
        styles.minutes(conflict.by),
        conflict.reasons,
    )
