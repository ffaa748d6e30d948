"""Keeps the Excel table that a planner has made of a plain result sheet.

Pivot tables and formulas use such a table by its name, so it follows the new rows.
"""

from planner.model.errors import Problem
from planner.report.layout import Sheet
from planner.workbook.file import markup, ranges
from planner.workbook.file.contents import FILTER, Contents, Tab
from planner.workbook.file.markup import Element
from planner.workbook.file.package import SPREADSHEET_TYPE


def take(contents: Contents, tab: Tab, sheet: Sheet) -> tuple[Element, list[Problem]]:
    """The table that fits the new sheet, if any, and a warning for each that will go."""
    headings = [cell and cell.value for cell in sheet.rows[0]] if sheet.plain and sheet.rows else []
    kept, problems = None, []
    for part in contents.package.linked(tab.part, "table"):
        table = contents.package.xml(part)
        names = [column.get("name") for column in table.iterfind("{*}tableColumns/*")]
        if markup.corners(table.get("ref", ""))[:2] == (0, 0) and names == headings:
            kept = table
        else:
            message = f"Your table {table.get('displayName')} went when this sheet was replaced."
            remedy = "Check any formulas that used it, and keep your own work on your own sheets."
            problems.append(Problem(message, remedy, tab.name, severity="warning"))
    return kept, problems


def restore(contents: Contents, tab: Tab, sheet: Sheet, table: Element) -> None:
    """Put the table on the sheet's frame, in place of the sheet's own filter."""
    package = contents.package
    table.attrib.pop("totalsRowCount", None)
    for stale in (*table.iterfind(".//{*}sortState"), *table.iterfind(".//{*}filterColumn")):
        stale.getparent().remove(stale)
    ranges.resize_table(table, (0, 0, max(len(sheet.rows), 2) - 1, len(sheet.rows[0]) - 1), {})
    part = package.free_name("xl/tables/table.xml")
    package.write(part, markup.serialize(table), SPREADSHEET_TYPE.format("table"))
    frame = package.xml(tab.part)
    frame.remove(frame.find("{*}autoFilter"))
    link_id = package.link(tab.part, "table", part)
    markup.add_link(markup.add(frame, "tableParts", count=1), "tablePart", link_id)
    package.write_xml(tab.part, frame)
    contents.define(FILTER, tab, None)
