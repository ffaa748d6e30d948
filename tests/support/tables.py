"""Reads values back from a result sheet's layout."""


def main_table(sheet):
    """The main table's rows, each as a dict by heading."""
    header, last, _ = sheet.main_table
    names = [cell.value for cell in sheet.rows[header]]
    body = sheet.rows[header + 1 : last + 1]
    return [dict(zip(names, (cell and cell.value for cell in row), strict=True)) for row in body]


def charted(sheet, cells):
    """The values that a chart takes from this Column; None for an empty cell."""
    rows = sheet.rows[cells.first_row : cells.last_row + 1]
    found = (row[cells.column] if cells.column < len(row) else None for row in rows)
    return [cell and cell.value for cell in found]
