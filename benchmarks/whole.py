"""Whole commands as a planner runs them, and the block step beside OR-Tools."""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from benchmarks.harness import SHARED, Process, Row, planner, python
from planner.model import Scenario
from planner.workbook import template
from planner.workbook.file import FileBook
from planner.workbook.reader import read_scenario

REBLOCK = ("--set", "Keep blocks=no", "--set", "Layover everywhere=5")
COPIES = 10


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        whatcom, vilnius = folder / "whatcom.xlsx", folder / "vilnius.xlsx"
        helped = min((planner("--help") for _ in range(5)), key=lambda done: done.seconds)
        yield _row(
            "`--help`", helped, 0.3, baseline=f"bare Python {python(['-c', '']).seconds:.2f} s"
        )
        for book, feed in ((whatcom, "us_whatcom_2026"), (vilnius, "lt_vilnius_2015")):
            imported = planner("import-gtfs", SHARED / "data" / "gtfs" / f"{feed}.zip", book)
            yield _row(f"Import {book.stem.title()}", imported)
        yield _row("Whatcom, as imported", _run(whatcom), 5)
        steps = ("--steps", "block,regularize,retime")
        yield _row("Whatcom, block, regularize and retime", _run(whatcom, *steps), 6)
        one = _run(vilnius, *REBLOCK)
        yield _row("Vilnius, reblocked", one, 30, 1024)
        yield _against_ortools(vilnius, one)
        yield _ten_times(vilnius, one)
        cold = {"NUMBA_CACHE_DIR": str(folder / "cache")}
        yield _row(
            "`demo`, first run, compiling", planner("demo", folder / "a.xlsx", "--json", env=cold)
        )
        yield _row("`demo`, once compiled", planner("demo", folder / "b.xlsx", "--json", env=cold))


def _run(book: Path, *options: str, repeats: int = 3) -> Process:
    """The median of a few runs, after one that compiles whatever needs it."""
    command = ("run", book, "-o", book.with_name("out.xlsx"), "--json", *options)
    if repeats > 1:
        planner(*command)
    runs = sorted((planner(*command) for _ in range(repeats)), key=lambda done: done.seconds)
    return runs[repeats // 2]


def _row(
    case: str,
    done: Process,
    seconds: float | None = None,
    mb: int | None = None,
    baseline: str = "",
) -> Row:
    target = " and ".join(filter(None, (seconds and f"{seconds:g} s", mb and f"{mb:,} MB")))
    met = None if seconds is None else done.seconds <= seconds and done.peak_mb <= (mb or 2**30)
    phases = done.json["seconds"] if done.output.startswith("{") else {}
    return Row(case, f"{done.seconds:.2f} s", baseline, target, met, phases, done.peak_mb)


def _against_ortools(book: Path, ours: Process) -> Row:
    figures = ours.json
    seconds = figures["seconds"]["block"]
    found = figures["vehicles"]["after"], figures["deadhead_minutes"]["after"]
    case, shown = "Vilnius, `block` alone", "{:.2f} s: {} vehicles, {:.0f} deadhead min"
    measured = shown.format(seconds, *found)
    if find_spec("ortools") is None:
        return Row(case, measured, "OR-Tools is not installed", peak_mb=ours.peak_mb)
    peer = python(["-m", "benchmarks.baselines.min_cost_flow", book, 5]).json
    baseline = "OR-Tools " + shown.format(peer["seconds"], peer["vehicles"], peer["deadhead"])
    met = seconds <= peer["seconds"] and found == (peer["vehicles"], peer["deadhead"])
    return Row(case, measured, baseline, "no slower", met, peak_mb=ours.peak_mb)


def _ten_times(book: Path, one: Process) -> Row:
    large = book.with_name("ten.xlsx")
    python(["-m", "benchmarks.whole", book, large])
    ten = _run(large, *REBLOCK, repeats=1)
    time, memory = ten.seconds / one.seconds, ten.peak_mb / one.peak_mb
    return Row(
        f"Ten times Vilnius, {ten.json['trips']['after']:,} trips",
        f"{ten.seconds:.1f} s: {ten.json['vehicles']['after']:,} vehicles",
        f"{time:.1f} times the time of one, {memory:.1f} times the memory",
        "12 times each",
        time <= 12 and memory <= 12,
        ten.json["seconds"],
        ten.peak_mb,
    )


def _copies(city: Scenario) -> Scenario:
    """The city several times over, each copy two degrees further east."""
    lines, stops, patterns, trips, layovers, transfers = {}, {}, {}, [], [], []
    for copy in range(COPIES):

        def renamed(record: Any, *names: str, tag: str = f"{copy}-", **more: Any) -> Any:
            ids = {name: tag + getattr(record, name) for name in names if getattr(record, name)}
            return replace(record, **ids, **more)

        lines |= {new.id: new for new in (renamed(line, "id") for line in city.lines.values())}
        for stop in city.stops.values():
            stops[f"{copy}-{stop.id}"] = renamed(stop, "id", lon=(stop.lon or 0) + 2 * copy)
        own = {
            name: renamed(p, "id", "line", calls=tuple(renamed(call, "stop") for call in p.calls))
            for name, p in city.patterns.items()
        }
        patterns |= {pattern.id: pattern for pattern in own.values()}
        trips += [renamed(t, "id", "block", pattern=own[t.pattern.id]) for t in city.trips]
        layovers += [renamed(row, "line", "stop") for row in city.layovers]
        ends = ("from_line", "from_stop", "to_line", "to_stop")
        transfers += [renamed(row, *ends) for row in city.transfers]
    return Scenario(
        city.settings,
        lines,
        stops,
        patterns,
        trips=tuple(trips),
        layovers=tuple(layovers),
        transfers=tuple(transfers),
    )


if __name__ == "__main__":
    # In a process of its own, as a child's peak memory starts from its parent's.
    source, target = map(Path, sys.argv[1:])
    target.write_bytes(template.build(_copies(read_scenario(FileBook(source).read()))))
