"""Runs the command line inside the test's own process, and reads what it wrote."""

import json

from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from planner.cli import app


def planner(*arguments, status=0):
    result = CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )
    assert result.exit_code == status, result.output
    assert "Traceback" not in result.output
    return result


def planner_json(*arguments, status=0):
    return json.loads(planner(*arguments, "--json", status=status).stdout)


def cells(path):
    """Every sheet's values, by name."""
    with CalamineWorkbook.from_path(str(path)) as book:
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }


def table(path, sheet):
    """A plain table's rows, as dictionaries."""
    header, *rows = cells(path)[sheet]
    return [dict(zip(header, row, strict=True)) for row in rows]
