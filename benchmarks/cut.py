"""Driver duties on the reference days and on three public feeds, beside a greedy cutter."""

import resource
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.baselines.greedy_cut import greedy_duties
from benchmarks.harness import SHARED, Row, megabytes, planner, timed
from planner import pipeline
from planner.measures.rules import Rule
from planner.model import HOUR, Scenario
from planner.solvers.block import block
from planner.solvers.cut import cut
from planner.workbook.file import FileBook
from planner.workbook.reader import read_scenario

NOT_FOR_DUTIES = (Rule.LAYOVER, Rule.SHARING, Rule.MIN_HEADWAY, Rule.MAX_HEADWAY)


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        books = {}
        for name, feed, date in (
            ("Whatcom", "us_whatcom_2026", 20260615),
            ("Marin", "us_marin_2019", 20190826),
            ("Vilnius", "lt_vilnius_2015", 20150904),
        ):
            books[name] = Path(scratch) / f"{name}.xlsx"
            planner(
                "import-gtfs", SHARED / "data/gtfs" / f"{feed}.zip", books[name], "--date", date
            )
        cut(_read(SHARED / "cases/duties_small.xlsx"))  # Compiles whatever needs it.
        for size, target, gap, seconds in (
            ("small", "8", 0.0, None),
            ("medium", "29", 0.0, None),
            ("large", "within 2% in 120 s", 0.02, 120),
        ):
            day = _read(SHARED / "cases" / f"duties_{size}.xlsx")
            yield _row(f"duties_{size}", day, target, gap, seconds)
        for name in ("Whatcom", "Marin"):
            yield _row(name, _read(books[name]), "within 3% in 60 s", 0.03, 60)
        yield _retimed(_read(SHARED / "cases/marin_transfers.xlsx"))
        yield _row("Vilnius", _read(books["Vilnius"]), "legal in 300 s and 2,048 MB", None, 300)


def _read(book: Path) -> Scenario:
    """With blocks, and set to cut from nothing."""
    scenario = read_scenario(FileBook(book).read())
    settings = replace(scenario.settings, steps=("cut",), keep_duties=False)
    return replace(scenario, settings=settings, trips=block(scenario).trips)


def _legal(done: pipeline.Run) -> bool:
    broken = [found for found in done.figures_after.broken if found.rule not in NOT_FOR_DUTIES]
    return not broken and all(trip.duty for trip in done.after.trips)


def _row(name: str, day: Scenario, target: str, most_gap: float | None, most: int | None) -> Row:
    done = pipeline.run(day)
    assert done.steps.cut and done.steps.cut.outcome.bound
    cutting, seconds = done.steps.cut, done.seconds["cut"]
    count, bound = len(done.figures_after.duties), int(done.steps.cut.outcome.bound)
    gap = count / bound - 1
    peak = megabytes(resource.getrusage(resource.RUSAGE_SELF))
    met = _legal(done) and (most_gap is None or gap <= most_gap) and peak <= 2048
    met = met and (most is None or seconds <= most) and (most is not None or str(count) == target)
    measured = f"{count:,} duties, bound {bound:,} ({gap:.1%}); "
    measured += f"{(done.figures_after.paid or 0) / HOUR:,.0f} paid hours, "
    measured += f"bound {cutting.paid_bound // HOUR:,}"
    greedy, greedy_seconds = timed(lambda: greedy_duties(day))
    baseline = (
        f"greedy {len(greedy):,} duties, {sum(d.paid for d in greedy) / HOUR:,.0f} paid hours"
    )
    if short := sum(duty.spread < day.settings.min_spread for duty in greedy):
        baseline += f", {short} under Min spread"
    phases = {"cut": seconds, "greedy": greedy_seconds}
    return Row(f"{name}, {len(day.trips):,} trips", measured, baseline, target, met, phases, peak)


def _retimed(day: Scenario) -> Row:
    settings = replace(day.settings, steps=("retime",))
    done = pipeline.run(replace(pipeline.run(day).after, settings=settings))
    before, after = (f.transfer_score or 0 for f in (done.figures_before, done.figures_after))
    return Row(
        "Marin's transfers, retimed after the cut",
        f"transfer score {after:.2f}",
        f"{before:.2f} before",
        "a gain, with every duty legal",
        after > before and _legal(done),
        done.seconds,
    )
