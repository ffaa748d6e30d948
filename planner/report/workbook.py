"""All the result sheets of a run, in the order of their tabs."""

from collections.abc import Mapping
from importlib import import_module

from planner.pipeline import Run
from planner.report.layout import Sheet
from planner.report.sheets.problems import problems_sheet
from planner.report.sheets.summary import summary_sheet

_MODULES = (
    *("plan", "timetables", "blocks", "duties", "transfer_scores", "transfer_changes", "moves"),
    *("regularity", "robustness", "sizing", "allocation", "generation", "diagram"),
)


def result_sheets(run: Run, overrides: Mapping[str, object] | None = None) -> list[Sheet]:
    """`overrides` are the settings that were replaced for this run."""
    sheets = [problems_sheet(run.problems)]
    for name in _MODULES:
        try:
            module = import_module(f"planner.report.sheets.{name}")
        except ModuleNotFoundError:  # TEMPORARY
            continue
        sheets += module.sheets(run)
    return [summary_sheet(run, overrides or {}, [sheet.name for sheet in sheets]), *sheets]
