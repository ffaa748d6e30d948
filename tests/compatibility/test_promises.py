"""What has been released keeps working. Add to the files beside this one; never rebuild them.

format-1.xlsx is a made-up workbook that fills every column and setting of Format 1, and has been
run. format-1.json is what it says, and public.json the names that programs may rely on.
"""

import inspect
import json
import shutil
from pathlib import Path

import pytest
import typer

import planner
from planner.cli import app
from planner.excel.functions import FUNCTIONS
from planner.model import FORMAT
from planner.report.digest import digest
from tests.support import command

HERE = Path(__file__).parent


def said_by(path):
    """Each column's values as text, and each setting's, in an order of no meaning."""
    tables = planner.load(path).tables
    settings = tables.pop("Settings").itertuples(index=False)
    found = {f"Settings!{name}": [str(value)] for name, value in settings}
    for sheet, table in tables.items():
        for column in table:
            found[f"{sheet}!{column}"] = sorted(map(str, table[column].dropna()))
    return found


def public_names():
    names = {f"json {key}" for key in digest(None, ())}
    for name in planner.__all__:
        names.add(f"python {name}")
        if inspect.isfunction(function := getattr(planner, name)):
            arguments = enumerate(inspect.signature(function).parameters)
            names |= {f"python {name} {place} {argument}" for place, argument in arguments}
    for function in FUNCTIONS:
        arguments = enumerate(function.arguments)
        names |= {f"excel {function.name} {place} {argument}" for place, argument in arguments}
    for name, found in typer.main.get_command(app).commands.items():
        flags = (flag for one in found.params for flag in one.opts if flag.startswith("-"))
        names |= {f"command {name}", *(f"command {name} {flag}" for flag in flags)}
    return names


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_released_workbook_reads_whole_runs_and_has_a_plan_to_accept(version, tmp_path):
    book = HERE / f"format-{version}.xlsx"
    expected = json.loads(book.with_suffix(".json").read_text(encoding="utf-8"))
    found = said_by(book)
    assert {name: found.get(name) for name in expected} == expected
    copy = shutil.copy(book, tmp_path)
    command.planner("accept", copy)
    command.planner("run", copy)
    assert not [name for name in command.cells(copy) if name.startswith("Planner ")]


def test_no_public_name_has_gone():
    promised = json.loads((HERE / "public.json").read_text(encoding="utf-8"))
    assert not set(promised) - public_names()
