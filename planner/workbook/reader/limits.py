"""Limits that contradict each other, each with the nearest value that would work."""

from collections.abc import Mapping
from fractions import Fraction

from planner.model import Period, Problem, Settings, minutes_text
from planner.model.clock import MINUTE
from planner.model.words import counted
from planner.workbook.cells import shown
from planner.workbook.reader.findings import Findings
from planner.workbook.reader.network import Network
from planner.workbook.reader.rows import BAD, Rows


def check_settings(settings: Settings, unread: frozenset[str], network: Network) -> None:
    def error(attributes: tuple[str, ...], message: str, remedy: str) -> None:
        if unread.isdisjoint(attributes):
            origin = next(filter(None, map(settings.origins.get, attributes)), None)
            network.findings.error(origin, "Value", message, remedy)

    most = settings.max_spread
    if most is not None and settings.min_spread > most:
        error(("min_spread", "max_spread"), *_crossed("spread", settings.min_spread, most))
    elif most is not None and (signing := settings.sign_on + settings.sign_off) > most:
        error(
            ("max_spread", "sign_on", "sign_off"),
            f"Max spread {minutes_text(most)} is less than Sign on and Sign off together.",
            f"Make it more than {minutes_text(signing)}. It counts minutes, so 12 hours is 720.",
        )
    if settings.start_date and settings.end_date and settings.end_date < settings.start_date:
        error(
            ("end_date", "start_date"),
            f"End date {settings.end_date} is before Start date {settings.start_date}.",
            f"Make End date {settings.start_date} or later.",
        )
    line = settings.diagram_line
    if line is not None and line not in network.lines and network.lines.complete:
        network.findings.warn(
            settings.origins.get("diagram_line"),
            "Value",
            f"Diagram line: There is no line {shown(line)}.",
            f"{network.lines.guess(line)}Use a line from the Patterns sheet, or leave it blank.",
        )


def _crossed(what: str, least: int | Fraction, most: int | Fraction) -> tuple[str, str]:
    """The message and remedy for a Min above its Max."""
    if what == "occupancy":
        low, high = (f"{float(share) * 100:g}%" for share in (least, most))
    elif what == "trips":
        low, high = str(least), str(most)
    else:
        low, high = minutes_text(float(least)), minutes_text(float(most))
    return (
        f"Min {what} {low} is more than Max {what} {high}.",
        f"Make Min {what} {high} or less, or Max {what} {low} or more.",
    )


def check_pairs(rows: Rows, kinds: tuple[str, ...], findings: Findings) -> None:
    """Each of a sheet's Min columns against its Max."""
    for what in kinds:
        for origin, least, most in rows.each(f"min_{what}", f"max_{what}"):
            if least not in (None, BAD) and most not in (None, BAD) and least > most:
                findings.error(origin, f"Min {what}", *_crossed(what, least, most))


def check_period_counts(period: Period, findings: Findings) -> None:
    """A period's trips against its limits on trips and headways."""
    most, shortest, longest = period.max_trips, period.min_headway, period.max_headway
    wanted, column = max((period.trips or 0, "Trips"), (period.min_trips or 0, "Min trips"))
    length = f"{minutes_text(period.length)} minutes"
    if most is not None and (period.trips or 0) > most:
        findings.error(
            period.origin,
            "Trips",
            f"Trips {period.trips} is more than Max trips {most}.",
            f"Make Trips {most} or less, or Max trips {period.trips} or more.",
        )
    if period.length <= 0 or (shortest and longest and shortest > longest):
        return
    if shortest and wanted > (room := -(-period.length // shortest)):
        findings.error(
            period.origin,
            column,
            f"{counted(wanted, 'trip')} do not fit into {length} with Min headway "
            f"{minutes_text(shortest)}.",
            f"Make {column} {room} or less, or Min headway "
            f"{(period.length - 1) // (wanted - 1) // MINUTE} or less.",
        )
    if longest and most and most < (needed := -(-period.length // longest)):
        findings.error(
            period.origin,
            "Max trips",
            f"Max trips {most} is too few to cover {length} with Max headway "
            f"{minutes_text(longest)}.",
            f"Make Max trips {needed} or more, or Max headway "
            f"{-(-period.length // (most * MINUTE))} or more.",
        )


def check_loaded_lines(
    tables: Mapping[str, Rows], settings: Settings, unread: frozenset[str], network: Network
) -> None:
    """The lines that size or allocate will work on have what those steps need."""
    if "steps" in unread or not tables["Lines"].readable or BAD in tables["Lines"].column("id"):
        return
    rows = {row[1]: row for row in tables["Lines"].each("id", "capacity")}
    sized = set()
    reported = set()
    for step, sheet, column, attribute in (
        ("size", "Periods", "Peak load", "peak_load"),
        ("allocate", "Demand", "Passengers", "passengers"),
    ):
        for origin, line, load in tables[sheet].each("line", attribute):
            if step not in settings.steps or load is None or line not in network.lines:
                continue
            if step == "size":
                sized.add(line)
            line_origin, _, capacity = rows.get(line, (None, line, None))
            if capacity is None and line not in reported:
                reported.add(line)
                place = (line_origin, "Capacity") if line_origin else (origin, column)
                network.findings.add(
                    Problem.at(
                        *place,
                        f"Line {shown(line)} has no Capacity, which the {step} step needs for its "
                        f"{column} on the {sheet} sheet.",
                        f"Give it a Capacity on the Lines sheet, or take {step} out of Steps.",
                    )
                )
    if settings.layover_everywhere is None and "min_layover" not in unread:
        _inherited_layovers(tables, sized, settings, network)


def _inherited_layovers(
    tables: Mapping[str, Rows], sized: set[str], settings: Settings, network: Network
) -> None:
    """A sized line's Max layover against a Min layover that comes from another sheet."""
    terminals = {
        (row[1], row[2]): row for row in tables["Layovers"].each("line", "stop", "min_layover")
    }
    for origin, line, own, most in tables["Lines"].each("id", "min_layover", "max_layover"):
        if line not in sized or most in (None, BAD):
            continue
        for stop in dict.fromkeys(pattern.last_stop for pattern in network.patterns_of(line)):
            if terminal := terminals.get((line, stop)):
                least, source = terminal[3], f"row {terminal[0].row} of the Layovers sheet"
            else:
                least, source = settings.min_layover if own is None else BAD, "the settings"
            if least is not BAD and least > most:
                message, remedy = _crossed("layover", least, most)
                message += f" That Min layover comes from {source}."
                network.findings.error(origin, "Max layover", message, remedy)
