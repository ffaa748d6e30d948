"""Layout sheets as a workbook of their own."""

from collections.abc import Mapping, Sequence

from planner.report.layout import Sheet
from planner.workbook.book import Mark
from planner.workbook.file import frames, rows
from planner.workbook.file.marks import stamp
from planner.workbook.file.stylebook import StyleBook


def render(
    sheets: Sequence[Sheet],
    *,
    names: Mapping[str, str] | None = None,
    marks: Mapping[str, Mark] | None = None,
) -> bytes:
    """An .xlsx that holds these sheets alone.

    Sheets that are bound for another workbook take the `names` and `marks` of their Placement.
    """
    sheets = [frames.within_limits(sheet) for sheet in sheets]
    contents = frames.make(sheets, names or {sheet.name: sheet.name for sheet in sheets})
    styles = StyleBook(contents)
    for tab, sheet in zip(contents.tabs, sheets, strict=False):
        rows.fill(contents, tab, frames.spread(sheet), styles)
    styles.save()
    stamp(contents, marks or {})
    contents.save()
    return contents.package.to_bytes()
