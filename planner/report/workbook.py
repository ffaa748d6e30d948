"""All the result sheets of a run, in the order of their tabs."""

from collections.abc import Mapping

from planner.pipeline import Run
from planner.report.layout import Sheet
from planner.report.sheets import (
    allocation,
    blocks,
    diagram,
    duties,
    generation,
    moves,
    plan,
    regularity,
    robustness,
    sizing,
    timetables,
    transfer_changes,
    transfer_scores,
)
from planner.report.sheets.problems import problems_sheet
from planner.report.sheets.summary import summary_sheet

_TOPICS = (
    *(plan, timetables, blocks, duties, transfer_scores, transfer_changes, moves),
    *(regularity, robustness, sizing, allocation, generation, diagram),
)


def result_sheets(run: Run, overrides: Mapping[str, object] | None = None) -> list[Sheet]:
    """`overrides` are the settings that were replaced for this run."""
    sheets = [problems_sheet(run.problems)]
    for topic in _TOPICS:
        sheets += topic.sheets(run)
    return [summary_sheet(run, overrides or {}, [sheet.name for sheet in sheets]), *sheets]
