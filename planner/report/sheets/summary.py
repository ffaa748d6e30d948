"""The Summary sheet: the answers first, then each measure, each step and each line."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from planner.measures.figures import Figures
from planner.model import STEPS, Outcome, Stopped
from planner.model.schedule import sequences
from planner.model.words import counted, listed, natural
from planner.pipeline import Run
from planner.report import styles
from planner.report.builder import Head, SheetBuilder
from planner.report.headlines import headlines, layover_assumed
from planner.report.layout import Cell, Sheet, Style, Value

_NUMBER_WIDTH = 15
_LABEL = Style(bold=True, color=styles.INK, fill=styles.PALE, valign="top", rule_below=True)
_ANSWER = Style(fill=styles.PALE, wrap=True, valign="top", rule_below=True)
_REMARK = styles.TEXT._replace(color=styles.GREY, wrap=True)


class Measure(NamedTuple):
    """`better` is the sign of a good change, or 0. `step` is the one that gives its bound."""

    name: str
    of: Callable[[Figures], float | None]
    style: Style
    better: int = 0
    step: str = ""


def _blocked_hours(part: str) -> Callable[[Figures], float | None]:
    return lambda f: styles.hours(getattr(f.hours, part)) if f.blocks else None


MEASURES = (
    Measure("Trips", lambda f: f.trips, styles.WHOLE),
    Measure("Vehicles", lambda f: f.vehicles, styles.WHOLE, -1, "block"),
    Measure("Blocks", lambda f: len(f.blocks) or None, styles.WHOLE),
    Measure("Duties", lambda f: len(f.duties) or None, styles.WHOLE, -1, "cut"),
    Measure("Transfer score", lambda f: f.transfer_score, styles.HUNDREDTHS, 1, "retime"),
    Measure("Transfer opportunities", lambda f: f.transfer_opportunities, styles.WHOLE, 1),
    Measure("Excess waiting (min)", lambda f: f.excess_wait, styles.THOUSANDTHS, -1),
    Measure("Broken rules", lambda f: len(f.broken), styles.WHOLE, -1),
    Measure("Service hours", lambda f: styles.hours(f.hours.service), styles.TENTHS),
    Measure("Layover hours", _blocked_hours("layover"), styles.TENTHS),
    Measure("Deadhead hours", _blocked_hours("deadhead"), styles.TENTHS, -1),
    Measure("Platform hours", _blocked_hours("platform"), styles.TENTHS),
    Measure("Paid hours", lambda f: f.paid and styles.hours(f.paid), styles.TENTHS, -1),
    Measure("Paid to platform hours", lambda f: f.paid_ratio, styles.THOUSANDTHS, -1),
)


def summary_sheet(run: Run, overrides: Mapping[str, object], others: Sequence[str]) -> Sheet:
    builder = SheetBuilder("Summary", landscape=False)
    builder.title("Summary", _context(run, overrides))
    for label, answer in headlines(run, overrides).items():
        builder.row([Cell(label, _LABEL), Cell(answer, _ANSWER, span=5)])
    builder.row()
    builder.table(_heads("Measure", "Before", "After", "Change", "Bound", "Proof"), _measures(run))
    if run.given.settings.steps:
        builder.heading("Steps")
        builder.table(_heads("Step", "Result", "Bound", "Gap", "Proven best", "Aim"), _steps(run))
    if run.after.trips:
        builder.heading("Lines")
        heads = _heads("Line", "Trips", "First leaves", "Last arrives", "Service hours", "Name")
        builder.table(heads, _lines(run))
    builder.heading("Result sheets")
    for name in others:
        builder.row([Cell(name, Style(color=styles.AFTER), link=(name, "A1"))])
    return builder.finish()


def _heads(first: str, *others: str) -> list[Head]:
    numbers = [Head(title, styles.WHOLE, _NUMBER_WIDTH) for title in others[:-1]]
    return [Head(first, styles.TEXT, 24), *numbers, Head(others[-1], _REMARK, 58)]


def _context(run: Run, overrides: Mapping[str, object]) -> str:
    day = run.given.settings.service_date
    text = f"{counted(len(run.given.directions), 'line')}"
    text += f" on {day:%A} {day.day} {day:%B %Y}." if day else "."
    if run.steps.generate:
        text += " Before includes the generated trips, which had no block or duty yet."
    if overrides:
        settings = (f"{name} = {value}" for name, value in overrides.items())
        text += f" For this run only, in Before as in After: {'; '.join(settings)}."
    return text


def _measures(run: Run) -> Iterator[Sequence[Value | Cell]]:
    outcomes = run.steps.outcomes
    partial = run.steps.generate is not None
    for measure in MEASURES:
        before, after = measure.of(run.figures_before), measure.of(run.figures_after)
        if before is None and after is None:
            continue
        outcome = outcomes.get(measure.step)
        yield (
            measure.name,
            Cell(before, measure.style),
            Cell(after, measure.style._replace(bold=True)),
            None if before is None or after is None else _change(after - before, measure, partial),
            Cell(outcome.bound if outcome else None, measure.style),
            _proof(run, measure, outcome),
        )


def _change(change: float, measure: Measure, partial: bool) -> Cell | None:
    """Green or red, except for resources where Before covers only some of the trips."""
    if abs(change) < 1e-9:
        return None
    shown = measure.style.number_format
    comparable = not partial or measure.better > 0 or measure.name.startswith(("Excess", "Broken"))
    colour = None
    if measure.better and comparable:
        colour = styles.GREEN if change * measure.better > 0 else styles.RED
    return Cell(change, measure.style._replace(number_format=f"+{shown};-{shown}", color=colour))


def _proof(run: Run, measure: Measure, outcome: Outcome | None) -> str | None:
    if measure.name.startswith("Excess") and run.steps.regularize:
        proven = run.steps.regularize.outcome.proven
        return "Proven best for the regularize step's aims." if proven else "Not proven best."
    if measure.name.startswith("Paid to") and (run.figures_after.paid_ratio or 1) < 1:
        return "Below 1 because buses stand with no driver for part of the day."
    if outcome is None or outcome.bound is None:
        return None
    if measure.step == "block":
        proven = outcome.bound == run.figures_after.vehicles
        lead = "Proven the fewest possible" if proven else "Bound: the fewest possible"
        return f"{lead} with {layover_assumed(run.after)}."
    if measure.step == "cut" and run.given.duties and run.given.settings.keep_duties:
        lead = "Proven best" if outcome.proven else "The bound is"
        return f"{lead} for plans that keep the existing duties."
    return (
        "Proven best."
        if outcome.proven
        else "Not proven best: the best possible lies between After and Bound."
    )


def _steps(run: Run) -> Iterator[Sequence[Value | Cell]]:
    outcomes = run.steps.outcomes
    for name in STEPS:
        if outcome := outcomes.get(name):
            value, bound = outcome.value, outcome.bound
            whole = all(figure is None or figure == int(figure) for figure in (value, bound))
            style = styles.WHOLE if whole else styles.HUNDREDTHS
            gap = abs(value - bound) / bound if value is not None and bound else None
            if name == "block" and (value or 0) < (bound or 0):
                gap = None  # Existing blocks that break the layover can undercut the bound.
            ended = "" if outcome.stopped is Stopped.FINISHED else f"; {outcome.stopped}"
            proven = None if bound is None else "yes" if outcome.proven else "no"
            figures = (Cell(value, style), Cell(bound, style), Cell(gap or None, styles.PERCENT))
            yield (name, *figures, proven, outcome.aim + ended)
    if idle := [name for name in run.given.settings.steps if name not in outcomes]:
        yield ("Skipped", Cell(f"{listed(idle, len(idle))}: nothing to do.", _REMARK, span=5))


def _lines(run: Run) -> Iterator[Sequence[Value | Cell]]:
    by_line = sequences(run.after.trips, lambda trip: trip.line)
    for line in sorted(by_line, key=natural):
        trips = by_line[line]
        yield (
            line,
            len(trips),
            Cell(styles.day_fraction(min(trip.departure for trip in trips)), styles.CLOCK),
            Cell(styles.day_fraction(max(trip.arrival for trip in trips)), styles.CLOCK),
            Cell(styles.hours(sum(trip.running_time for trip in trips)), styles.TENTHS),
            run.after.lines[line].name,
        )
