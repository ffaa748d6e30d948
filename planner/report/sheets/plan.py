"""The Plan sheet: one row a trip."""

from planner.pipeline import Run
from planner.report import styles
from planner.report.builder import Head, plain_table
from planner.report.layout import Sheet


def sheets(run: Run) -> list[Sheet]:
    trips = run.after.trips
    heads = (
        *map(Head, ("Trip", "Pattern", "Line", "Direction", "From stop", "To stop")),
        Head("Departure", styles.clock_style(trip.departure for trip in trips)),
        Head("Arrival", styles.clock_style(trip.arrival for trip in trips)),
        Head("Shift", styles.SIGNED),
        *map(Head, ("Block", "Duty", "Meal after")),
    )
    rows = (
        (
            trip.id,
            trip.pattern.id,
            trip.line,
            trip.direction,
            trip.first_stop,
            trip.last_stop,
            styles.day_fraction(trip.departure),
            styles.day_fraction(trip.arrival),
            round(styles.minutes(trip.shift)),
            trip.block,
            trip.duty,
            "yes" if trip.meal_after else None,
        )
        for trip in trips
    )
    return [plain_table("Plan", heads, rows)] if trips else []
