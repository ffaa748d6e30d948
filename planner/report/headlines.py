"""A run in four answers: what it needs, what improved, what is wrong, and what to do next."""

from collections import Counter
from collections.abc import Mapping

from planner.measures.links import Links
from planner.measures.rules import Rule
from planner.model import Scenario, minutes_text
from planner.model.words import counted, listed
from planner.pipeline import Run

SAME = 0.0005
NO_RULES = {"steps", "seed", "effort", "time limit", "simulated days", "diagram line"}
"""Settings that an accepted plan is not checked against."""


def headlines(run: Run, overrides: Mapping[str, object]) -> dict[str, str]:
    return {
        "Buses and drivers": _resources(run),
        "What changed": _changes(run),
        "What is wrong": _faults(run),
        "What to do next": _advice(run, overrides),
    }


def layover_assumed(scenario: Scenario) -> str:
    """The layover decides the fleet, so no count of vehicles goes without it."""
    links = Links(scenario)
    terminals = {(trip.line, trip.last_stop) for trip in scenario.trips}
    figures = sorted({links.min_layover(*terminal) for terminal in terminals}) or [0]
    text = f"a layover of {minutes_text(figures[0])} min"
    if len(figures) > 1:
        text = f"layovers of {minutes_text(figures[0])} to {minutes_text(figures[-1])} min"
    if share := scenario.settings.layover_percent:
        text += f" and at least {float(share) * 100:g}% of running time"
    return text


def changes_trips(run: Run) -> bool:
    """Whether accepting the plan would alter the Trips sheet."""
    return run.after.trips != run.given.trips


def _resources(run: Run) -> str:
    after = run.figures_after
    if not after.trips:
        return "There are no trips yet."
    trips, layover = counted(after.trips, "trip"), layover_assumed(run.after)
    text = f"{trips}, not yet given to vehicles."
    if after.vehicles is not None:
        text = f"{trips} use {counted(after.vehicles, 'vehicle')}."
    least = run.steps.block.least if run.steps.block else None
    if least is not None and least == after.vehicles:
        text += f" That is the fewest possible with {layover}."
    elif least is not None:
        moved = any(trip.shift for trip in run.after.trips)
        tense = "before any trip moved was" if moved else "is"
        text += f" With {layover}, the fewest possible {tense} {least:,}."
        short = any(broken.rule is Rule.LAYOVER for broken in after.broken)
        if least > (after.vehicles or 0) and (short or not moved):
            why = "cut some layovers short" if short else "are counted by the most out at once"
            text += f" The existing blocks come to fewer because they {why}."
    elif after.vehicles is not None:
        text += f" The checks assume {layover}."
    if after.duties:
        paid = (after.paid or 0) / 3600
        text += f" Drivers: {counted(len(after.duties), 'duty', 'duties')}, {paid:,.1f} paid hours."
    return text if after.duties else text + " There are no driver duties."


def _changes(run: Run) -> str:
    before, after = run.figures_before, run.figures_after
    parts = []
    if run.steps.generate:
        parts.append(f"{counted(len(run.steps.generate.trips), 'trip')} generated")
    if run.steps.block and run.steps.block.new_blocks:
        parts.append(counted(len(run.steps.block.new_blocks), "new block"))
    if new_duties := run.steps.cut and _new_duties(run):
        parts.append(counted(new_duties, "new duty", "new duties"))
    if moved := sum(trip.shift != 0 for trip in run.after.trips):
        parts.append(f"{counted(moved, 'trip')} moved")
    if not parts and (run.steps.regularize or run.steps.retime):
        return (
            "No trip changed: no move that the rules allow would gain anything. For more room, "
            "raise Max shift or set a line's Shift to free."
        )
    if not parts:
        return "No trip changed: this run measured the timetable as it stands."
    sentences = [f"{listed(parts)}."]
    blocked = all(trip.block is not None for trip in run.before.trips)
    for name, old, new, shown in (
        ("Vehicles", before.vehicles if blocked else None, after.vehicles, ","),
        ("Transfer score", before.transfer_score, after.transfer_score, ",.1f"),
        ("Excess waiting (min)", before.excess_wait, after.excess_wait, ".2f"),
        ("Broken rules", len(before.broken), len(after.broken), ","),
    ):
        if old is not None and new is not None and abs(new - old) > SAME:
            sentences.append(f"{name}: from {old:{shown}} to {new:{shown}}.")
    return " ".join(sentences)


def _new_duties(run: Run) -> int:
    def work(scenario: Scenario) -> set[tuple[str, ...]]:
        return {tuple(trip.id for trip in trips) for trips in scenario.duties.values()}

    return len(work(run.after) - work(run.before))


def _faults(run: Run) -> str:
    broken = Counter(found.rule for found in run.figures_after.broken)
    levels = Counter(problem.severity for problem in run.problems)
    parts = []
    if levels["error"]:
        parts.append(counted(levels["error"], "error"))
    if broken:
        kinds = ", ".join(f"{rule} {count:,}" for rule, count in broken.most_common())
        parts.append(f"{counted(broken.total(), 'broken rule')} ({kinds})")
    if warnings := levels["warning"] - broken.total():
        parts.append(counted(warnings, "other warning" if broken else "warning"))
    if not parts:
        return "Nothing: no rule is broken."
    return f"{listed(parts)}. The Problems sheet says where, and what to do."


def _advice(run: Run, overrides: Mapping[str, object]) -> str:
    after, steps = run.figures_after, run.steps
    if any(problem.severity == "error" for problem in run.problems):
        return "Mend the errors on the Problems sheet, and run again."
    if not after.trips:
        if run.given.periods:
            return "Add generate to Steps, and run again to get a timetable."
        return "Fill in Patterns and either Trips or Periods, or import a feed, and run again."
    advice = []
    if changes_trips(run):
        losses = ", and the losses on Transfer Changes" if steps.retime else ""
        tried = [name for name in overrides if name.strip().casefold() not in NO_RULES]
        also = f", and put {listed(tried)} on the Settings sheet" if tried else ""
        advice.append(f"Read Timetables and Blocks{losses}. To keep this plan, accept it{also}.")
    if not after.blocks:
        advice.append("Add block to Steps to count the vehicles.")
    elif steps.block and steps.block.least and steps.block.least < (after.vehicles or 0):
        advice.append("Set Keep blocks to no to see blocks for the fewest vehicles.")
    if after.transfers and not steps.retime:
        advice.append("Add retime to Steps to improve transfers.")
    if after.excess_wait and "regularize" not in run.given.settings.steps:
        advice.append("Add regularize to even out headways.")
    if after.blocks and not after.duties:
        advice.append("Add cut to Steps to get driver duties.")
    return " ".join(advice[:3]) or "Print the Timetables, or export the plan as GTFS."
