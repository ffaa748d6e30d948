"""The VBA of both built files: analysed, and run in an interpreter as far as the shell."""

import ast
import inspect
import re
import shlex
import shutil
import zipfile
from xml.etree import ElementTree

import pytest
from pyopenvba.interpreter import NOTHING
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_workbook

from planner.excel import build, buttons, desk, machine, vba
from planner.excel.commands import COMMANDS
from tests.support.vba import CANCEL, NO, YES, Macros

AWKWARD = "C:\\Zoë's \"feeds\"\\new & $old `x` 100%;'); 线路.zip"
ASKED = {
    "Accept plan": ([], [YES]),
    "Import GTFS": ([AWKWARD, "20260302", "007, '8"], []),
    "Import timetable": ([AWKWARD, "=A1", "", "Mon!A1:K40"], []),
    "Import running times": ([AWKWARD, "85"], []),
    "Export GTFS": (["base.zip", AWKWARD], [YES]),
}


def python_call(launch):
    """The function that a launch calls, and its arguments, which must suit it."""
    source = re.search(r"from planner\.excel import buttons; (buttons\.\w+\([0-9A-F',]*\))", launch)
    call = ast.parse(source[1], mode="eval").body
    book, host, *answers = (desk.decode(argument.value) for argument in call.args)
    inspect.signature(getattr(buttons, call.func.attr)).bind("press", *answers)
    return call.func.attr, book, host, answers


def controls(built, kind):
    """Each control's label and macro, as the file has them."""
    with zipfile.ZipFile(built[kind]) as package:
        if kind == "xlam":
            ribbon = ElementTree.fromstring(package.read("customUI/customUI14.xml"))
            return {b.get("label"): b.get("onAction") for b in ribbon.findall(".//{*}button")}
        drawing = ElementTree.fromstring(package.read("xl/drawings/vmlDrawing1.vml"))
    return {
        shape.findtext(".//font"): shape.findtext(".//{*}FmlaMacro").removeprefix("[0]!")
        for shape in drawing.findall("{*}shape")
    }


@pytest.mark.parametrize("mac", [False, True], ids=["Windows", "macOS"])
@pytest.mark.parametrize("kind", ["xlsm", "xlam"])
def test_every_control_reaches_its_python_function(built, monkeypatch, kind, mac):
    macros = Macros(built[kind], monkeypatch, mac=mac)
    book = macros.excel.add_workbook() if kind == "xlam" else macros.excel.workbook
    found = controls(built, kind)
    assert list(found) == [command.label for command in COMMANDS]
    for command in COMMANDS:
        replies, clicks = ASKED.get(command.label, ([], []))
        arguments = [NOTHING] if kind == "xlam" else []
        (launch,) = macros.press(found[command.label], *arguments, replies=replies, clicks=clicks)
        answers = replies[::-1] if command.label == "Export GTFS" else replies
        assert python_call(launch) == (command.function, book.name, built[kind].name, answers)
        assert machine.interpreter() in launch


@pytest.mark.parametrize("mac", [False, True], ids=["Windows", "macOS"])
def test_the_workbooks_name_and_folder_stay_out_of_the_shell(built, tmp_path, monkeypatch, mac):
    (tmp_path / "R&D $PATH").mkdir()
    path = shutil.copy(built["xlsm"], tmp_path / "R&D $PATH" / "Zoë's `plan`=2.xlsm")
    (launch,) = Macros(path, monkeypatch, mac=mac).press("PlannerCheck")
    assert python_call(launch)[1] == path.name
    assert not re.search("R.?&D|PATH|Zo|`", launch)


def test_a_character_of_two_utf16_units_is_put_together_again():
    assert desk.decode("0041D83DDE8C") == "A🚌"


def test_the_interpreters_path_is_one_word_for_the_macos_shell(tmp_path, monkeypatch):
    python = "/Users/Zoë O'Neil/bus planner/bin/python"
    monkeypatch.setattr(machine, "interpreter", lambda: python)
    (tmp_path / "a.xlam").write_bytes(build.addin())
    (launch,) = Macros(tmp_path / "a.xlam", monkeypatch, mac=True).press("PlannerCheck")
    assert shlex.split(launch.split("|")[1]) == [python]


def test_an_open_workbook_cannot_choose_the_add_ins_interpreter(built, monkeypatch):
    macros = Macros(built["xlam"], monkeypatch)
    macros.excel.add_workbook().sheets_[0].vba_set("Name", vba.ADDIN.config_sheet)
    macros.excel.sheet(1).set_value("A1", "INTERPRETER_WIN")
    macros.excel.sheet(1).set_value("B1", "other.exe")
    macros.edge.files.add("other.exe")
    (launch,) = macros.press("PlannerCheck")
    assert "other.exe" not in launch


def test_no_or_cancel_starts_nothing(built, monkeypatch):
    macros = Macros(built["xlsm"], monkeypatch)
    macros.edge.files.add("old.zip")
    assert not macros.press("PlannerAcceptPlan", clicks=[NO])
    assert not macros.press("PlannerImportGtfs", replies=[False])
    assert not macros.press("PlannerImportGtfs", replies=["feed.zip", "", False])
    assert not macros.press("PlannerImportTimetable", replies=["grid.csv", " ", False])
    assert not macros.press("PlannerExportGtfs", clicks=[CANCEL])
    assert not macros.press("PlannerExportGtfs", replies=["old"], clicks=[NO, NO])
    (launch,) = macros.press("PlannerExportGtfs", replies=["old"], clicks=[NO, YES])
    assert python_call(launch)[3] == ["old.zip", ""]


def test_a_missing_python_is_named_with_its_remedy(built, monkeypatch):
    macros = Macros(built["xlsm"], monkeypatch)
    macros.edge.files.clear()
    assert not macros.press("PlannerRunAll")
    assert "planner addin install" in macros.excel.dialogs[-1][1]


def test_excel_is_restored_even_if_python_dies_while_writing(built, monkeypatch):
    macros = Macros(built["xlsm"], monkeypatch)
    application = macros.excel.application
    left = {"Calculation": -4135, "ScreenUpdating": False, "EnableEvents": False}
    left |= {"DisplayAlerts": False, "StatusBar": "Writing"}
    before = {name: application.vba_get(name) for name in left}
    macros.edge.meanwhile = lambda: [application.vba_set(*entry) for entry in left.items()]
    assert macros.press("PlannerRunAll")
    assert {name: application.vba_get(name) for name in left} == before


@pytest.mark.parametrize("mac", [False, True], ids=["Windows", "macOS"])
def test_static_analysis_finds_nothing_in_our_modules(built, mac):
    ours = [name for name in vba.modules(vba.ADDIN) if name.startswith("Planner")]
    system = ConditionalCompilationEnvironment(compiler_constants={"Mac": mac, "Win64": not mac})
    found = analyze_workbook(built["xlam"], only=ours, conditional_compilation=system)
    assert set(found) == set(ours)
    assert [(name, fault.message) for name in ours for fault in found[name]] == []
