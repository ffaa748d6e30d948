"""Tells the planner what an export published."""

from collections.abc import Iterator, Sequence

from planner.exchange.gtfs.feed.calendar import WEEKDAYS
from planner.exchange.gtfs.remarks import Remarks
from planner.exchange.gtfs.writing.days import Day
from planner.exchange.gtfs.writing.outgoing import Outgoing
from planner.model.words import counted, listed


def describe(day: Day, trips: Sequence[Outgoing], with_base: bool) -> Iterator[str]:
    scenario = day.scenario
    sizes = [counted(len(trips), "trip")]
    sizes += [counted(len(scenario.blocks), "block")] if scenario.blocks else []
    sizes += [counted(len(scenario.duties), "duty", "duties")] if scenario.duties else []
    weekdays = (WEEKDAYS[index][:3].title() for index in sorted({d.weekday() for d in day.dates}))
    yield (
        f"{day.name}: {listed(sizes)}, on {counted(len(day.dates), 'date')} "
        f"({', '.join(weekdays)}) from {min(day.dates)} to {max(day.dates)}."
    )
    if with_base:
        yield _changes(day, trips)
    if renamed := [trip for trip in trips if trip.id != trip.trip.id]:
        yield (
            f"{counted(len(renamed), 'trip')} got a new id, such as {renamed[0].id}, as the "
            "feed has another trip with the old one."
        )


def _changes(day: Day, trips: Sequence[Outgoing]) -> str:
    known = [trip for trip in trips if trip.source]
    counts = {
        "with new times or stops": sum(not trip.same_times for trip in known),
        "with only a new block": sum(trip.same_times and not trip.same_block for trip in known),
        "added": len(trips) - len(known),
        "deleted": len(day.replaced) - len(known),
    }
    changes = listed(f"{counted(count, 'trip')} {what}" for what, count in counts.items() if count)
    others = {journey.listing.route for journey in day.others}
    return f"Against the base feed: {changes or 'no trip has changed'}." + (
        f" It leaves alone the {counted(len(others), 'line')} that it does not list."
        if others
        else ""
    )


def remark_on_gaps(day: Day, remarks: Remarks) -> None:
    """What is valid in a feed, but may not be what the planner meant."""
    scenario = day.scenario
    running = {trip.line for trip in scenario.trips}
    for journey in day.replaced.values():
        if journey.listing.route not in running:
            message = f"No trips are left on the dates of {day.name} for {{}}"
            remedy = "To keep the base feed's trips, take the line out of the workbook."
            remarks.count("Lines", message, journey.listing.route, noun="line", remedy=remedy)
    if day.others and not day.replaced:
        message = f"The base feed runs none of the lines of {day.name}, so its trips were added."
        remarks.warn("Lines", message, "If they should replace trips, use the feed's route ids.")
    for trip in scenario.trips:
        if scenario.blocks and trip.block is None:
            remarks.count("Trips", "There is no block for {}", trip.id, severity="note")
        if scenario.duties and trip.duty is None:
            remarks.count("Trips", "There is no duty for {}", trip.id, severity="note")
