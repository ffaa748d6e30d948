"""The worksheet functions under xlwings' real decorators, wrapper generator and call_udf."""

import io
import re
import sys
from datetime import datetime
from types import SimpleNamespace
from unittest import mock

import openpyxl
import pytest
import xlwings as xw
from pyopenvba.interpreter._preprocess import strip_directives

from planner import calculators
from planner.excel import vba
from planner.excel.functions import FUNCTIONS
from tests.support import back_ends
from tests.support.vba import Macros, modules

MODULE = "planner.excel.udfs"
LEFT_OUT = -2147352572
DIVIDED_BY_ZERO, SPILL = -2146826281, -2146826243


@pytest.fixture(scope="module")
def udfs():
    return back_ends.decorated(MODULE)


@pytest.fixture
def call(udfs, monkeypatch):
    """Calls a function as the COM server does, with arguments in COM's types."""
    server, windows = back_ends.udf_server(), back_ends.windows()
    monkeypatch.setattr(xw, "_xlwindows", windows, raising=False)
    monkeypatch.setitem(xw.engines.engines_by_name, "excel", xw.Engine(impl=windows.engine))
    monkeypatch.setitem(sys.modules, "xlwings.com_server", mock.Mock())
    monkeypatch.setitem(server.udf_modules, MODULE, {"module": udfs, "filetime": None})

    def called(name, *arguments):
        missing = len(getattr(udfs, name).__xlfunc__["args"]) - len(arguments)
        return server.call_udf(MODULE, name, (*arguments, *[LEFT_OUT] * missing))

    return called


def procedures(source):
    """Each function's lines as the compiler on Windows sees them."""
    text = strip_directives(source, constants={"App": "Microsoft Excel"})
    found = re.findall(r"(?ms)^Function (\w+)(.*?)^End Function", text)
    return {
        name: [
            line.strip() for line in body.splitlines() if line.strip()[:9] not in ("", "Attribute")
        ]
        for name, body in found
    }


@pytest.mark.parametrize("kind", ["xlsm", "xlam"])
def test_our_wrappers_are_the_ones_that_xlwings_generates(udfs, built, kind):
    generated = io.StringIO()
    host = SimpleNamespace(Name=built[kind].name)
    back_ends.udf_server().generate_vba_wrapper(MODULE, udfs, generated, host)
    wanted = procedures(generated.getvalue())
    assert set(wanted) == set(calculators.__all__)
    assert procedures(modules(built[kind])["PlannerFunctions"]) == wanted


def test_excel_gets_the_help_that_the_decorators_hold(udfs, built, monkeypatch):
    macros = Macros(built["xlsm"], monkeypatch)
    macros.press("Auto_Open")
    assert len(macros.described) == len(FUNCTIONS)
    for macro, summary, _, arguments in macros.described:
        declared = getattr(udfs, macro.removeprefix("'plan.xlsm'!")).__xlfunc__
        texts = [argument["doc"] for argument in declared["args"]]
        assert [summary, *arguments.elements()] == [declared["ret"]["doc"], *texts]
        assert all(20 < len(text) <= 255 for text in (summary, *texts))
        assert not any(text.startswith("Positional") for text in texts)
        assert f'.VB_Description = "{summary}"' in vba.modules(vba.WORKBOOK)["PlannerFunctions"]


def test_on_macos_a_function_says_that_it_needs_windows(built, monkeypatch):
    excel = Macros(built["xlsm"], monkeypatch, mac=True).excel
    assert "Windows" in excel.run("excess_wait", 1)


def test_the_start_sheets_formulas_give_the_answers_that_it_shows(built, call):
    sheet = openpyxl.load_workbook(built["xlsm"])["Start"]
    shown = openpyxl.load_workbook(built["xlsm"], data_only=True)["Start"]

    def values(address):
        return tuple(
            tuple(openpyxl.utils.datetime.to_excel(v) if hasattr(v, "days") else v for v in row)
            for row in shown.iter_rows(*_bounds(address), values_only=True)
        )

    seen = []
    for formula in (cell.value for row in sheet for cell in row if hasattr(cell.value, "ref")):
        name, listed = re.search(r'"yes",(\w+)\((.*?)\)', formula.text).groups()
        given = [values(text) if text[0].isalpha() else float(text) for text in listed.split(",")]
        answer = call(name, *given)
        assert not str(answer[0][0]).startswith("#")
        for row, wanted in zip(answer, values(formula.ref), strict=True):
            assert row == pytest.approx(list(wanted))
        seen.append(name)
    assert sorted(seen) == calculators.__all__


def _bounds(address):
    left, top, right, bottom = openpyxl.utils.range_boundaries(address)
    return top, bottom, left, right


def test_cells_are_read_as_on_the_input_sheets(call):
    assert call("size_line", 90.0, 50.0, 41.0, 41.0, None, 12.0, "75%", 0.92) == [
        [4, 25, 100, 0.75, "ok"]
    ]
    trips = (
        ("From stop", "To stop", "Departure", "Arrival"),
        (7.0, "007", "23:30", datetime(1899, 12, 31, 0, 10)),
        (None, None, None, None),
        ("7", "007", "24:20", 25 / 24),
    )
    assert call("least_fleet", trips) == [[2]]
    assert call("least_fleet", trips, LEFT_OUT, (("007", 7.0, 5.0),)) == [[1]]
    assert call("excess_wait", ((7 / 24, "705a", None, "7h20"),)) == [[1.25]]


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("size_line", ("many", 50.0, 30.0, 30.0), 'peak_load: "many"'),
        ("size_line", (None, 50.0, 30.0, 30.0), "peak_load is empty"),
        ("size_line", (((1.0,), (2.0,)), 50.0, 30.0, 30.0), "one cell"),
        ("size_line", (9e5, 50.0, 30.0, 30.0), "carries only 3,000"),
        ("excess_wait", (((0.3,), (DIVIDED_BY_ZERO,)),), "departures, row 2: .*#DIV/0!"),
        ("excess_wait", (((0.3,), (SPILL,)),), "#SPILL!"),
        ("excess_wait", (0.3,), "at least two"),
        ("allocate_runs", ((("6:00", "7:00"),), 5.0), "3 columns, not 2"),
        ("allocate_runs", ((("6:00", "7:00", 500.0),), 2.0, 50.0), "least that works is 10"),
        ("paired_departures", ((("8:00", "7:00", 1.0, 1.0),), 20.0), "after the start"),
        ("transfer_score", (0.3, 0.31, 9.0, 5.0, 15.0), "rising order"),
    ],
)
def test_a_bad_argument_gives_a_short_message(call, name, arguments, words):
    [[message]] = call(name, *arguments)
    assert re.match(f"#.*{words}", message)
    assert len(message) < 130
