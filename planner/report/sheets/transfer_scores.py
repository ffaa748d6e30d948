"""The Transfer Scores sheet: each Transfers row, before and after."""

from planner.measures.transfers import TransferScore
from planner.model import Scenario, minutes_text
from planner.pipeline import Run
from planner.report import styles
from planner.report.builder import Head, SheetBuilder
from planner.report.layout import Sheet, Value

_HEADS = (
    *map(Head, ("From line", "From direction", "From stop", "To line", "To direction", "To stop")),
    Head("Min / ideal / max wait"),
    Head("Importance", styles.TENTHS),
    *(Head(f"Opportunities {when}", styles.WHOLE) for when in ("before", "after")),
    *(Head(f"Score {when}", styles.HUNDREDTHS) for when in ("before", "after")),
    Head("Change", styles.CHANGE),
    *(Head(f"Mean wait {when}", styles.TENTHS) for when in ("before", "after")),
)


def sheets(run: Run) -> list[Sheet]:
    before, after = run.figures_before, run.figures_after
    if before.transfer_score is None or after.transfer_score is None:
        return []
    builder = SheetBuilder("Transfer Scores")
    builder.title(
        "Transfer scores",
        "An opportunity is an arrival and a departure whose wait, in minutes, is within the "
        "limits. It scores 1 at the ideal wait and less on either side, times its Importance.",
    )
    total = (
        "Total",
        *[None] * 7,
        before.transfer_opportunities,
        after.transfer_opportunities,
        before.transfer_score,
        after.transfer_score,
        round(after.transfer_score - before.transfer_score, 9),
        None,
        None,
    )
    pairs = zip(before.transfers, after.transfers, strict=True)
    builder.hold_header(builder.table(_HEADS, (_row(run.after, *pair) for pair in pairs), total))
    return [builder.finish()]


def _row(plan: Scenario, before: TransferScore, after: TransferScore) -> tuple[Value, ...]:
    row = after.transfer
    return (
        row.from_line,
        row.from_direction or "both",
        plan.stop_label(row.from_stop),
        row.to_line,
        row.to_direction or "both",
        "the same" if row.to_stop == row.from_stop else plan.stop_label(row.to_stop),
        " / ".join(map(minutes_text, (row.min_wait, row.ideal_wait, row.max_wait))),
        row.importance,
        before.opportunities,
        after.opportunities,
        before.score,
        after.score,
        round(after.score - before.score, 9),
        *(
            styles.minutes(float(s.pairs.wait.mean())) if s.opportunities else None
            for s in (before, after)
        ),
    )
