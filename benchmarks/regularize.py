"""The regularize step beside a local search and beside the linear programme in HiGHS."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.baselines.regularity import linear_programme, local_search
from benchmarks.harness import SHARED, Row, timed
from planner.examples import regularity
from planner.exchange.gtfs import import_gtfs
from planner.measures.regularity import network_excess
from planner.measures.rules import Rule, broken_rules
from planner.model import MINUTE, Scenario
from planner.solvers.block import block
from planner.solvers.regularize import regularize
from planner.workbook.file import FileBook
from planner.workbook.reader import read_scenario

OPTIMA = {3: 0.49069, 0: 0.42283, 9: 1.25291}
"""The reference line's least excess waiting, by Min layover."""
MENDED = (Rule.LAYOVER, Rule.MEAL, Rule.MIN_HEADWAY, Rule.MAX_HEADWAY)


def run() -> Iterator[Row]:
    raw = FileBook(SHARED / "cases" / "vilnius_regularity.xlsx").read()
    for layover, optimum in OPTIMA.items():
        line = read_scenario(raw, {"Min layover": layover})
        yield _row(f"One Vilnius line, layover {layover}", line, optimum=optimum, peer=True)
    yield _row("The 224-trip example", regularity.scenario(), peer=True)
    whatcom = imported("us_whatcom_2026")
    yield _row("Whatcom, as imported", whatcom, limit=1)
    yield _row("Whatcom, every line free and frequent", _all_lines(whatcom), limit=1, peer=True)
    vilnius = imported("lt_vilnius_2015")
    yield _row("Vilnius, as imported", vilnius, limit=20)
    afresh = replace(vilnius, settings=replace(vilnius.settings, keep_blocks=False))
    yield _row("Vilnius, reblocked across lines", afresh.with_trips(block(afresh).trips), limit=20)


def imported(feed: str) -> Scenario:
    return import_gtfs(SHARED / "data" / "gtfs" / f"{feed}.zip", Scenario()).scenario


def _all_lines(plan: Scenario) -> Scenario:
    lines = {name: replace(line, shift="free") for name, line in plan.lines.items()}
    return replace(plan, lines=lines, settings=replace(plan.settings, frequent_up_to=None))


def _row(
    case: str,
    before: Scenario,
    *,
    limit: float | None = None,
    optimum: float | None = None,
    peer: bool = False,
) -> Row:
    result, seconds = timed(lambda: regularize(before))
    after = before.with_trips(result.trips) if result else before
    proven = result is None or result.outcome.proven
    proof = "no line to work on" if result is None else "proven" if proven else "not proven"
    measured = f"{_figures(after, seconds)}, {proof}"
    baseline = f"before: {_figures(before)}"
    baseline += f"; local search: {_figures(*timed(lambda: local_search(before)))}"
    if peer:
        baseline += f"; HiGHS: {_figures(*timed(lambda: linear_programme(before)))}"
    if optimum is not None:
        met = round(network_excess(after) or 0, 5) == optimum
        return Row(case, measured, baseline, f"{optimum} min", met)
    if limit is not None:
        return Row(case, measured, baseline, f"{limit:g} s", proven and seconds <= limit)
    return Row(case, measured, baseline)


def _figures(plan: Scenario, seconds: float | None = None) -> str:
    broken = sum(found.by for found in broken_rules(plan) if found.rule in MENDED) / MINUTE
    text = f"{network_excess(plan) or 0:.5f} min excess, {broken:,.0f} min broken"
    return text if seconds is None else f"{text}, {seconds:.2f} s"
